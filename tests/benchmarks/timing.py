"""Wall-clock times."""

import time
from statistics import median


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def medians(*measurements, rounds=7):
    """The measurements take turns, so that a busy machine slows them all alike."""
    results = [[measure() for measure in measurements] for _ in range(rounds)]
    return [median(column) for column in zip(*results, strict=True)]
