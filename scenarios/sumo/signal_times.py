"""When SUMO's signals change. Every cycle is written out, since greens can vary."""

import math
from typing import NamedTuple

import numpy as np

from core.estimates import Values
from scenarios.sumo.drivers import BRAKING, FASTEST

STEP = 0.5
"""SUMO's time step in seconds, which is the vehicle model's."""

_USUAL_YELLOW = 3.0
"""The yellow in seconds where none was entered."""
_GOLDEN = (math.sqrt(5) - 1) / 2
"""Multiples of the golden ratio have fractions that spread evenly from 0 to 1."""


class SumoPhase(NamedTuple):
    """One phase of a SUMO signal. Its colour is SUMO's letter: G, y or r."""

    colour: str
    seconds: float


def safe_yellow(entered: float | None, speed_limit: float) -> float:
    """Return the entered yellow, lengthened if a driver who cannot stop would not clear in it."""
    to_clear = STEP * math.ceil(FASTEST * speed_limit / (2 * BRAKING) / STEP + 1)
    return max(entered or _USUAL_YELLOW, to_clear)


class SignalTiming(NamedTuple):
    """The timing of one stop line, in seconds."""

    cycle: float
    first_green: float
    """When the first green starts, on average. It may lie before the run begins."""
    green: float
    yellow: float
    green_varies: float = 0.0

    def changes(self, end: float, seed: list[int]) -> Values:
        """Return a row for each cycle until past `end`: when its green, yellow and red begin.

        SUMO switches only at a step, so the yellow is dithered to be right on average.
        """
        count = np.arange(math.ceil(end / self.cycle) + 3)
        starts, varies = self.first_green + self.cycle * count, self.green_varies
        late = np.random.default_rng(seed).uniform(-varies, varies, count.size)
        yellows = np.floor((starts + self.green) / STEP + count * _GOLDEN % 1)
        greens = np.rint((starts + late) / STEP)
        following = np.append(greens[1:], np.inf)
        reds = yellows + math.ceil(self.yellow / STEP)
        changes = np.minimum(np.column_stack([greens, yellows, reds]), following[:, None])
        return STEP * np.maximum.accumulate(changes.clip(0).ravel()).reshape(-1, 3)


def brought_forward(changes: Values, seconds: tuple[float, float, float]) -> Values:
    """Begin each green, yellow and red so much earlier: by whole steps, and right on average."""
    dither = np.arange(len(changes))[:, None] * math.sqrt(2) % 1  # unrelated to the yellow's own
    earlier = changes - STEP * np.floor(np.divide(seconds, STEP) + dither)
    return np.maximum.accumulate(earlier.clip(0).ravel()).reshape(-1, 3)


def phases_of(changes: Values) -> list[SumoPhase]:
    """Turn rows of the times at which green, yellow and red begin into phases, from a red."""
    lengths = np.diff(changes.ravel(), prepend=0.0)
    return [
        SumoPhase("rGy"[n % 3], float(length)) for n, length in enumerate(lengths) if length > 0
    ]
