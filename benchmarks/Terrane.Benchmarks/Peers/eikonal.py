"""Times scikit-fmm or fteikpy from one surface source in a linear gradient. Prints seconds and RMS error in seconds."""

import importlib.util
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np


def best_of_three(solve: Callable[[], Any]) -> tuple[float, Any]:
    seconds = float("inf")
    for _ in range(3):
        start = time.perf_counter()
        times = solve()
        seconds = min(seconds, time.perf_counter() - start)
    return seconds, times


def main() -> None:
    if importlib.util.find_spec(sys.argv[1]) is None:
        sys.exit(1)

    numbers = [float(text) for text in sys.argv[2:]]
    size, spacing = numbers[0:3], numbers[3:6]
    velocity, gradient, source_x, source_y = numbers[6:]
    axes = [np.arange(round(length / step) + 1) * step for length, step in zip(size, spacing)]
    x, y, z = (np.squeeze(values) for values in np.meshgrid(*axes, indexing="ij"))
    steps = [step for length, step in zip(size, spacing) if length > 0]
    horizontal = np.hypot(x - source_x, y - source_y) + 1e-9
    distance = np.hypot(horizontal, z)
    radius = max(steps)

    if sys.argv[1] == "skfmm":
        import skfmm

        # It starts from a contour, so the source is a small sphere, and the time to cross that is added back.
        front, speed = distance - radius, velocity + gradient * z
        seconds, times = best_of_three(lambda: skfmm.travel_time(front, speed, dx=steps, order=2))
        times = times + radius / velocity
    else:
        import fteikpy

        # It takes velocities in cells, with depth as the first axis, and makes its default two sweeps.
        middles = (velocity + gradient * (z + steps[-1] / 2))[(slice(-1),) * z.ndim]
        solver = fteikpy.Eikonal3D if z.ndim == 3 else fteikpy.Eikonal2D
        model = solver(np.moveaxis(middles, -1, 0).copy(), gridsize=(steps[-1], *steps[:-1]))
        seconds, solved = best_of_three(lambda: model.solve((0.0, source_x, source_y)[: z.ndim]))
        times = np.moveaxis(solved.grid, 0, -1)

    height = velocity / gradient
    exact = np.arccosh(1 + distance**2 / (2 * height * (height + z))) / gradient
    centre = (horizontal**2 + z * (z + 2 * height)) / (2 * horizontal)
    inside = (distance > radius) & ((centre >= horizontal) | (np.hypot(centre, height) - height <= size[2]))
    print(seconds, float(np.sqrt(np.mean((times - exact)[inside] ** 2))))


main()
