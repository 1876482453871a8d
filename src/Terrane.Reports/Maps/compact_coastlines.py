"""Makes Data/coast-*.bin from the land outlines of npm's world-atlas 2.0.2 (Natural Earth, public domain).

Usage: compact_coastlines.py land-10m.json Data/coast-fine.bin   (and land-50m.json for coast-coarse.bin)

The output is a run of rings. Each has its west, east, south and north limits, its point count and its length in bytes, then its
points as steps in longitude and latitude. Every number is a zigzag varint, and angles are in units of 0.002 degrees.
Longitudes run on past 180 degrees, so that no ring jumps, and a ring around a pole ends a full turn from where it began.
"""
import json
import sys
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path

UNIT = 0.002
TURN = round(360 / UNIT)


def varints(numbers: Iterable[int]) -> bytes:
    out = bytearray()
    for number in numbers:
        bits = 2 * number if number >= 0 else -2 * number - 1
        while bits >= 128:
            out.append(bits % 128 + 128)
            bits //= 128
        out.append(bits)
    return bytes(out)


def encode(points: list[tuple[int, int]]) -> bytes:
    steps = [points[0]] + [
        ((b[0] - a[0] + TURN // 2) % TURN - TURN // 2, b[1] - a[1]) for a, b in zip(points, points[1:]) if a != b]
    if len(steps) < 4 or len({point[1] for point in points}) == 1:
        return b""
    lons, lats = list(accumulate(step[0] for step in steps)), [point[1] for point in points]
    body = varints(number for step in steps for number in step)
    return varints([min(lons), max(lons), min(lats), max(lats), len(steps), len(body)]) + body


def main(source: str, target: str) -> None:
    topology = json.loads(Path(source).read_text())
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [
        [(round((x * scale[0] + shift[0]) / UNIT), round((y * scale[1] + shift[1]) / UNIT))
         for x, y in zip(accumulate(step[0] for step in arc), accumulate(step[1] for step in arc))]
        for arc in topology["arcs"]]
    rings = [ring for land in topology["objects"]["land"]["geometries"] for polygon in land["arcs"] for ring in polygon]
    Path(target).write_bytes(b"".join(
        encode([point for index in ring for point in (arcs[index] if index >= 0 else arcs[~index][::-1])]) for ring in rings))


if __name__ == "__main__":
    main(*sys.argv[1:])
