"""Times scikit-fmm on a file of speeds. Reads a request as JSON and prints the seconds; see python-peers.ts."""

import json
import sys
import time

import numpy as np
import skfmm


def measure(speeds, times, size, source, runs):
    speed = np.fromfile(speeds, np.float32).astype(np.float64).reshape(size[::-1])
    front = np.ones_like(speed)
    front[tuple(source[::-1])] = 0
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        field = skfmm.travel_time(front, speed, order=1)
        seconds.append(time.perf_counter() - start)
    # Walls, and what they shut off, come back masked.
    np.ma.filled(field, np.inf).tofile(times)
    return seconds


json.dump(measure(**json.load(sys.stdin)), sys.stdout)
