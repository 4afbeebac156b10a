"""Fitting the drivers and the signal to an approach's saturation flow s and effective green g.

Two numbers are fitted, on fixed random numbers. First the drivers' time gaps are scaled until a
queue discharges at s from its 5th vehicle to its 13th. Then the start of yellow is moved until a
saturated approach carries s·g/C, since the model's own lost time need not be the entered one.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.vehicles import drivers
from core.vehicles.drivers import Floats
from core.vehicles.street import Approach, Calibrated, SignalTimes
from core.vehicles.traffic import queued_traffic, saturated_flows, saturated_traffic

USUAL_CAR_FLOW = 1900 / 3600
"""The Highway Capacity Manual's base saturation flow, in cars a second."""
QUEUE_POSITIONS = 10
"""For how many queue positions the headways are reported."""
MIN_RED = 3.0
"""The shortest effective red, in s, at which simulated drivers can stop."""

_TOLERANCE = 0.02
"""A fit that misses by more than this share has failed."""
_AIM = 0.002
"""One that misses by less is not improved further."""
_TIME_GAP_FACTORS = (0.15, 20.0)
"""The lowest and the highest that are tried."""
_SETTLED_FROM = 4
"""Headways are measured behind so many vehicles, as in the Highway Capacity Manual."""
_QUEUE = 13
"""The vehicles in each queue that is measured."""
_QUEUES = 192
"""The number of those queues."""
_MAX_LANES = 3
"""More lanes than this are fitted as this many, since their capacity per lane is the same."""


class CalibrationError(ValueError):
    """The vehicle model cannot represent this approach. `field` names the value at fault."""

    def __init__(self, field: str, reachable: float = 0.0) -> None:
        super().__init__(f"The vehicle model cannot be calibrated to this {field}.")
        self.field = field
        self.reachable = reachable
        """The nearest saturation flow that it reaches, if that is the fault."""


def _solve(
    error: Callable[[float], float], start: float, slope: float, bounds: tuple[float, float]
) -> tuple[float, float]:
    """Find where a rising, slightly noisy function is nearest to 0, and its value there."""
    (low, high), at = bounds, min(max(start, bounds[0]), bounds[1])
    tried: dict[float, float] = {}
    while at not in tried and len(tried) < 10:
        tried[at] = value = error(at)
        if abs(value) < _AIM:
            break
        low, high = (at, high) if value < 0 else (low, at)
        if low in tried and high in tried and high > low:
            if high - low < _AIM / slope:  # what error is left is noise
                break
            secant = (tried[high] - tried[low]) / (high - low)
        else:
            secant = slope
        at = min(max(at - value / secant, low), high)
    return min(tried.items(), key=lambda trial: abs(trial[1]))


def _signal(approach: Approach, yellow_at: float) -> SignalTimes:
    """The signal with a yellow long enough that whoever cannot stop crosses before the red."""
    fastest = drivers.FASTEST * approach.speed_limit
    needed = max(fastest / (2 * drivers.YELLOW_BRAKING) + 2 * approach.step, 3.0)
    red_at = min(yellow_at + max(approach.yellow or 0.0, needed), approach.cycle)
    return SignalTimes(approach.cycle, yellow_at, red_at, approach.green_varies)


def _headways(approach: Approach, time_gap_factor: float, expected: float) -> Floats:
    """The mean headway at each position of standing queues in one lane."""
    green = math.ceil(1.5 * _QUEUE * expected + 10)
    feeder = 1.2 * _QUEUE * drivers.QUEUE_SPACING * (1 + approach.heavy_share) + 50
    red = math.ceil(2 * _QUEUE * expected + 2 * feeder / approach.speed_limit)
    alone = replace(approach, cycle=green + red + 10.0, green=green)
    model = Calibrated(alone, time_gap_factor, _signal(alone, green), 1 / expected)
    traffic = queued_traffic(model, np.random.default_rng(0), _QUEUES, _QUEUE, feeder)
    traffic.fleet["arrival"] = green + 10  # as the red begins, so that all stand by the next green
    crossed = replace(traffic, until=alone.cycle + green).drive({})["crossing_time"]
    times = crossed.reshape(_QUEUES, _QUEUE).astype(float) - alone.cycle
    cleared = times[times[:, -1] <= green]
    if len(cleared) < _QUEUES / 2:
        return np.full(_QUEUE, 1.5 * expected)
    return np.asarray(np.diff(cleared, prepend=0.0).mean(axis=0))


@lru_cache(maxsize=1024)
def _fit_time_gaps(queue: Approach) -> tuple[float, float, tuple[float, ...]]:
    """The time gap factor, the saturation flow that it gives, and the first headways."""
    wanted = 1 / (queue.saturation_flow or USUAL_CAR_FLOW)
    fitted = queue if queue.saturation_flow else replace(queue, heavy_share=0.0)
    known: dict[float, Floats] = {}

    def error(factor: float) -> float:
        known[factor] = _headways(fitted, factor, wanted)
        return float(known[factor][_SETTLED_FROM:].mean() / wanted - 1)

    factor, missed = _solve(error, (wanted - 0.8) / 1.25, 1.1 / wanted, _TIME_GAP_FACTORS)
    headways = known[factor]
    if fitted != queue or abs(missed) > _TOLERANCE:
        slowest = drivers.QUEUE_SPACING / queue.speed_limit
        headways = _headways(queue, factor, 2 * wanted + 2 * slowest)
        wanted = float(headways[_SETTLED_FROM:].mean())
    return factor, 1 / wanted, tuple(headways[:QUEUE_POSITIONS].tolist())


@lru_cache(maxsize=1024)
def _fit(approach: Approach) -> tuple[Calibrated, str]:
    """Return the nearest model, and the name of any field that it misses by over 2 %."""
    queue = replace(approach, cycle=0.0, green=0.0, yellow=None, green_varies=0.0, lanes=1)
    factor, flow, headways = _fit_time_gaps(queue)
    model = Calibrated(approach, factor, SignalTimes(approach.cycle), flow, headways)
    if approach.cycle - approach.effective_green < MIN_RED:
        return model, "cycle"
    cycles = math.ceil(min(16, 150 / (flow * approach.effective_green)))
    traffic = saturated_traffic(model, np.random.default_rng(0), 32 // approach.lanes, cycles)

    def error(yellow_at: float) -> float:
        street = traffic.street.with_signal(0, _signal(approach, yellow_at))
        return float(
            saturated_flows(replace(traffic, street=street), {}).mean() / model.capacity - 1
        )

    bounds = (drivers.REACTION, approach.cycle - 1.0)
    yellow_at, missed = _solve(
        error, approach.effective_green, 1 / approach.effective_green, bounds
    )
    model = replace(model, signal=_signal(approach, yellow_at))
    if approach.saturation_flow and flow != 1 / (1 / approach.saturation_flow):
        return model, "saturation_flow"
    return model, "" if abs(missed) <= _TOLERANCE else "green" if missed > 0 else "cycle"


def calibrate_nearest(approach: Approach) -> tuple[Calibrated, CalibrationError | None]:
    """The model that comes nearest to the approach, and what is wrong if that is over 2 % off.

    A signal whose red is too short to stop at is always green in that model.
    """
    bare = replace(approach, length=0.0, run_in=0.0, demand=None, electric_share=0.0, upstream=None)
    model, field = _fit(replace(bare, arrival_shares=(), lanes=min(approach.lanes, _MAX_LANES)))
    error = CalibrationError(field, model.saturation_flow) if field else None
    return replace(model, approach=approach), error


def calibrate(approach: Approach) -> Calibrated:
    """The model of an approach. Raises a CalibrationError if it cannot come within 2 %."""
    model, error = calibrate_nearest(approach)
    if error:
        raise error
    return model
