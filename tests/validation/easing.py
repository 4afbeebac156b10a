"""How real drivers slow without stopping: `python -m tests.validation.easing FOLDER`.

FOLDER is `resources/cycles/cmap_subset` of the fastsim 2.1.5 package (NREL, Apache-2.0), which
holds GPS traces of cars round Chicago, a row a second.
"""

import csv
import sys
from datetime import datetime
from pathlib import Path

import numpy as np

MPH, KM_H = 0.44704, 1 / 3.6


def unbroken_traces(file):
    rows = list(csv.DictReader(file.read_text("utf-8").splitlines()))
    times = [datetime.fromisoformat(row["timestamp"]).timestamp() for row in rows]
    speeds = MPH * np.array([float(row["speed_mph"]) for row in rows])
    return np.split(speeds, np.flatnonzero(np.diff(times) != 1) + 1)


def slow_downs(speeds, least):
    """The mean rate of each unbroken fall of over `least` m/s², from 40–100 km/h by 15 km/h or
    more, that stays above 20 km/h."""
    edges = np.diff(np.diff(speeds) < -least, prepend=0, append=0)
    for start, end in zip(np.flatnonzero(edges > 0), np.flatnonzero(edges < 0), strict=True):
        high, low = speeds[[start, end]] / KM_H
        if 40 <= high <= 100 and 20 <= low <= high - 15:
            yield (speeds[start] - speeds[end]) / (end - start)


if __name__ == "__main__":
    traces = [each for file in Path(sys.argv[1]).glob("*/2*.csv") for each in unbroken_traces(file)]
    for least in 0, 0.1, 0.2:
        rates = [rate for speeds in traces for rate in slow_downs(speeds, least)]
        quartiles = np.percentile(rates, [25, 50, 75]).round(2)
        print(f"Over {least} m/s²: {len(rates)} slow-downs, quartiles {quartiles} m/s²")
