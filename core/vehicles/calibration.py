"""Fitting drivers and signal to a lane's saturation flow s and effective green g.

Two numbers are fitted, on fixed random numbers. `caution` scales the drivers' time gaps until a
queue discharges at s from its 5th vehicle to its 13th. The yellow then moves until a saturated lane
carries s·g/C, since the model's own lost time need not be the one that was entered.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.vehicles import drivers
from core.vehicles.approach import Approach
from core.vehicles.drivers import Floats
from core.vehicles.lane import MARK_TIME, Programme, Signal
from core.vehicles.runs import Model, saturated_record

USUAL_CAR_FLOW = 1900 / 3600
QUEUE_POSITIONS = 10

_TOLERANCE, _AIM = 0.02, 0.002
_CAUTIONS = (0.15, 20.0)
_SETTLED_FROM, _QUEUE = 4, 13
_LEAST_RED = 3.0


class CalibrationError(ValueError):
    """The vehicle model cannot represent this approach. `field` is the Approach's at fault."""

    def __init__(self, field: str, reachable: float = 0.0) -> None:
        super().__init__(f"The vehicle model cannot be calibrated to this {field}.")
        self.field = field
        self.reachable = reachable
        """The nearest saturation flow that it reaches, if that is the fault."""


@dataclass(frozen=True)
class Calibrated(Model):
    saturation_flow: float
    headways: tuple[float, ...]
    """By queue position; the first from the start of green."""

    @property
    def capacity(self) -> float:
        """s·g/C."""
        return self.saturation_flow * self.approach.green / self.approach.cycle


def _solve(
    error: Callable[[float], float], start: float, slope: float, bounds: tuple[float, float]
) -> tuple[float, float]:
    """Where a rising, slightly noisy function is nearest to 0, and its value there."""
    (low, high), at = bounds, min(max(start, bounds[0]), bounds[1])
    tried: dict[float, float] = {}
    while at not in tried and len(tried) < 10:
        tried[at] = value = error(at)
        if abs(value) < _AIM:
            break
        low, high = (at, high) if value < 0 else (low, at)
        if low in tried and high in tried and high > low:
            slope = (tried[high] - tried[low]) / (high - low)
        at = min(max(at - value / slope, low), high)
    return min(tried.items(), key=lambda trial: abs(trial[1]))


def _signal(approach: Approach, yellow_at: float) -> Signal:
    """With a yellow long enough that whoever cannot stop crosses before the red."""
    fastest = drivers.FASTEST * approach.speed_limit
    needed = max(fastest / (2 * drivers.YELLOW_BRAKING) + 2 * approach.step, 3.0)
    red_at = min(yellow_at + max(approach.yellow or 0.0, needed), approach.cycle)
    return Signal(approach.cycle, yellow_at, red_at, approach.green_varies)


def _headways(approach: Approach, caution: float, headway: float) -> Floats:
    """The mean headway at each position of standing queues."""
    positions = _QUEUE
    green = math.ceil(1.5 * positions * headway + 10)
    alone = replace(approach, cycle=green + 20.0, green=green, yellow=None, green_varies=0.0)
    model = Model(alone, caution, _signal(alone, green))
    replicas = math.ceil(2500 / positions)
    record, (start, _) = saturated_record(
        model, 1 / headway, np.random.default_rng(0), replicas, 1, Programme(), queued=positions
    )
    times = record[MARK_TIME, :, :positions].astype(float) - start
    crossed = times[times[:, -1] < alone.cycle]
    if len(crossed) < replicas / 2:
        return np.full(positions, 1.5 * headway)
    return np.asarray(np.diff(crossed, prepend=0.0).mean(axis=0))


@lru_cache(maxsize=256)
def _discharge(queue: Approach) -> tuple[float, float, tuple[float, ...]]:
    """The caution, the saturation flow and the first headways."""
    wanted = 1 / (queue.saturation_flow or USUAL_CAR_FLOW)
    fitted = queue if queue.saturation_flow else replace(queue, heavy_share=0.0)
    known: dict[float, Floats] = {}

    def error(caution: float) -> float:
        known[caution] = _headways(fitted, caution, wanted)
        return float(known[caution][_SETTLED_FROM:].mean() / wanted - 1)

    caution, missed = _solve(error, (wanted - 0.8) / 1.25, 1.1 / wanted, _CAUTIONS)
    if queue.saturation_flow and abs(missed) > _TOLERANCE:
        raise CalibrationError("saturation_flow", 1 / (wanted * (1 + missed)))
    headways = known[caution]
    if fitted != queue or abs(missed) > _TOLERANCE:
        slowest = drivers.QUEUE_SPACING / queue.speed_limit
        headways = _headways(queue, caution, 2 * wanted + 2 * slowest)
        wanted = float(headways[_SETTLED_FROM:].mean())
    return caution, 1 / wanted, tuple(headways[:QUEUE_POSITIONS].tolist())


@lru_cache(maxsize=256)
def _calibrate(approach: Approach) -> Calibrated:
    if approach.cycle - approach.green < _LEAST_RED:
        raise CalibrationError("cycle")
    queue = replace(approach, cycle=0.0, green=0.0, yellow=None, green_varies=0.0)
    caution, flow, headways = _discharge(queue)
    cycles = math.ceil(min(16, 150 / (flow * approach.green)))

    def error(yellow_at: float) -> float:
        model = Model(approach, caution, _signal(approach, yellow_at))
        record, (start, end) = saturated_record(
            model, flow, np.random.default_rng(0), 32, cycles, Programme()
        )
        served = np.mean(np.sum((record[MARK_TIME] >= start) & (record[MARK_TIME] < end), axis=1))
        return float(served / (cycles * flow * approach.green) - 1)

    bounds = (drivers.REACTION, approach.cycle - 1.0)
    yellow_at, missed = _solve(error, approach.green, 1 / approach.green, bounds)
    if abs(missed) > _TOLERANCE:
        raise CalibrationError("green" if missed > 0 else "cycle")
    return Calibrated(approach, caution, _signal(approach, yellow_at), flow, headways)


def calibrate(approach: Approach) -> Calibrated:
    """Raises CalibrationError if the model cannot come within 2 %."""
    bare = replace(approach, length=0.0, run_in=0.0, lanes=1)
    bare = replace(bare, demand=None, electric_share=0.0, upstream=None)
    return replace(_calibrate(bare), approach=approach)
