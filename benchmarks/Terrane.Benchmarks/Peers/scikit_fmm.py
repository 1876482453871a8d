"""Times scikit-fmm (order 2) from one surface source in a linear gradient. Prints seconds and RMS error in seconds."""

import sys
import time

import numpy as np
import skfmm


def main() -> None:
    numbers = [float(text) for text in sys.argv[1:]]
    size, spacing = numbers[0:3], numbers[3:6]
    velocity, gradient, source_x, source_y = numbers[6:]
    axes = [np.arange(round(length / step) + 1) * step for length, step in zip(size, spacing)]
    x, y, z = (np.squeeze(values) for values in np.meshgrid(*axes, indexing="ij"))
    steps = [step for length, step in zip(size, spacing) if length > 0]
    horizontal = np.hypot(x - source_x, y - source_y) + 1e-9
    distance = np.hypot(horizontal, z)

    # It starts from a contour, so the source is a small sphere, and the time to cross that is added back.
    radius = max(steps)
    front, speed = distance - radius, velocity + gradient * z
    seconds = float("inf")
    for _ in range(3):
        start = time.perf_counter()
        times = skfmm.travel_time(front, speed, dx=steps, order=2)
        seconds = min(seconds, time.perf_counter() - start)

    height = velocity / gradient
    exact = np.arccosh(1 + distance**2 / (2 * height * (height + z))) / gradient
    centre = (horizontal**2 + z * (z + 2 * height)) / (2 * horizontal)
    inside = (front > 0) & ((centre >= horizontal) | (np.hypot(centre, height) - height <= size[2]))
    error = (times + radius / velocity - exact)[inside]
    print(seconds, float(np.sqrt(np.mean(error**2))))


main()
