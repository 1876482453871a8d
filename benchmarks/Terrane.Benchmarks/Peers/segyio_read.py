"""Times segyio decoding every trace of a file, in each of its usual ways. Prints name, seconds, peak MB and a checksum."""

import resource
import sys
import time
from collections.abc import Callable

import segyio

BLOCK = 256


def by_trace(path: str) -> float:
    with segyio.open(path, ignore_geometry=True) as file:
        return sum(float(trace[-1]) for trace in file.trace)


def by_block(path: str, mapped: bool = False) -> float:
    with segyio.open(path, ignore_geometry=True) as file:
        if mapped:
            file.mmap()
        blocks = (file.trace.raw[first:first + BLOCK] for first in range(0, file.tracecount, BLOCK))
        return sum(float(block[:, -1].sum(dtype="float64")) for block in blocks)


def report(name: str, read: Callable[[], float]) -> None:
    best, checksum = float("inf"), 0.0
    for _ in range(3):
        start = time.perf_counter()
        checksum = read()
        best = min(best, time.perf_counter() - start)
    print(name, best, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000, checksum, sep="\t")


if __name__ == "__main__":
    report("segyio, trace by trace", lambda: by_trace(sys.argv[1]))
    report("segyio, in blocks", lambda: by_block(sys.argv[1]))
    report("segyio, in blocks, mapped", lambda: by_block(sys.argv[1], mapped=True))
