"""Fitting SUMO's drivers to a street, never to our model's answer.

As in the vehicle model, two numbers are fitted. The time gap changes until a queue discharges at
the saturation flow s from its 5th vehicle on. The green then changes until a lane carries s·g/C.
"""

import math
from dataclasses import replace

import numpy as np

from core import Work
from scenarios.sumo.drivers import Driver, DriverFit
from scenarios.sumo.runs import Runner
from scenarios.sumo.signal_times import STEP
from scenarios.sumo.street import saturated_lane
from scenarios.sumo.traffic import draw_traffic
from scenarios.sumo.trial import SumoTrial
from scenarios.to_models.street import Link

_SETTLED_FROM = 4
"""Headways are measured behind so many vehicles."""
_MIN_QUEUE = 10
"""They are measured in queues of so many vehicles or more."""
_VEHICLES = 250
"""About so many vehicles cross the line in each round of the fit."""
_MIN_RED = 12.0
"""The seconds of red that it takes for a standing queue to form."""
_SPACING_SECONDS = 0.7
"""A headway is about this many seconds longer than the time gap. It gives the first guess."""
_GAP_ROUNDS = 3
"""The most runs of SUMO in which the time gap is fitted."""
_GREEN_ROUNDS = 6
"""The most in which the green is."""
_NEAR = 0.03
"""Once the error is under this share, one more correction is as good as the noise allows."""


def _discharge(run: Runner, lane: Link, fit: DriverFit, work: Work) -> tuple[float | None, float]:
    """Run a saturated lane. Return its settled headway, and the vehicles that a green serves."""
    street, in_a_green = saturated_lane(lane), lane.capacity * lane.signal.cycle
    traffic = draw_traffic(street, min(max(math.ceil(_VEHICLES / in_a_green), 4), 40), 1, seed=0)
    trial = SumoTrial(street, traffic, fit, next(iter(street.cases)), counts_stops=False)
    crossed = np.sort(run(trial, work).crossed)
    queues = np.split(crossed, np.searchsorted(crossed, traffic.bounds))[1:-1]
    headways = np.concatenate([np.diff(queue[_SETTLED_FROM - 1 :]) for queue in queues])
    served = float(np.mean([queue.size for queue in queues]))
    return float(headways.mean()) if headways.size else None, served


def _fit_time_gap(run: Runner, lane: Link, driver: Driver, work: Work) -> tuple[DriverFit, bool]:
    """Fit the time gap, correcting the green on the way. Also return whether both now fit."""
    signal, wanted = lane.signal, 1 / lane.saturation_flow
    # A queue starts no faster than its start-up delay lets it, however short the time gap.
    min_gap = float(driver.attributes.get("startupDelay", STEP))
    fit = DriverFit(driver, signal.effective_green, max(wanted - _SPACING_SECONDS, min_gap))
    for round_ in range(_GAP_ROUNDS):
        share = work.part(round_ / _GAP_ROUNDS, (round_ + 1) / _GAP_ROUNDS)
        headway, served = _discharge(run, lane, fit, share)
        if headway is None:
            break
        time_gap = max(fit.time_gap + wanted - headway, min_gap)
        expected = headway + time_gap - fit.time_gap
        green = fit.green + signal.effective_green / wanted * expected - served * headway
        green = min(max(green, 1.0), signal.cycle - 1)
        is_near = max(abs(expected / headway - 1), abs(green / fit.green - 1)) < _NEAR
        fit = DriverFit(driver, green, time_gap, 1 / expected)
        if is_near:
            return fit, True
    return fit, False


def _fit_green(run: Runner, lane: Link, fit: DriverFit, work: Work) -> DriverFit:
    """Fit the green alone, until it serves the lane's capacity.

    Each new green lies between those already tried, because the flow can jump: a very short red
    stops nobody.
    """
    wanted, flow = lane.capacity * lane.signal.cycle, fit.saturation_flow or lane.saturation_flow
    low, high, green, missed = 1.0, lane.signal.cycle - 1, fit.green, {}
    for round_ in range(_GREEN_ROUNDS):
        share = work.part(round_ / _GREEN_ROUNDS, (round_ + 1) / _GREEN_ROUNDS)
        missed[green] = excess = _discharge(run, lane, replace(fit, green=green), share)[1] - wanted
        if abs(excess) < _NEAR / 2 * wanted:
            break
        low, high = (low, green) if excess > 0 else (green, high)
        if low in missed and high in missed:
            flow = (missed[high] - missed[low]) / (high - low)
        green -= excess / flow
        green = green if low < green < high else (low + high) / 2
    return replace(fit, green=min(missed, key=lambda tried: abs(missed[tried])))


def fit_driver(run: Runner, link: Link, driver: Driver, work: Work) -> DriverFit:
    """Find the time gap and the green with which a driver has a link's flow and capacity.

    A green that is too short, or a red too short, to show a settled discharge is replaced by a
    longer one while the time gap is fitted.
    """
    signal = replace(link.signal, green_varies=0.0)
    lane = queues = replace(link, lanes=1, signal=signal)
    green, enough = signal.effective_green, _MIN_QUEUE / lane.saturation_flow
    if green < enough or signal.cycle - green < _MIN_RED:  # it shows no settled discharge
        long = max(min(green, 2 * enough), enough)
        longer = replace(signal, effective_green=long, cycle=long + 20, always_green=False)
        queues = replace(lane, signal=longer)
    fit, is_done = _fit_time_gap(run, queues, driver, work.part(0, 0.6))
    if signal.always_green:
        return replace(fit, green=green)
    if is_done and queues is lane:
        return fit
    shown = min(max(fit.green + green - queues.signal.effective_green, 1.0), signal.cycle - 1)
    return _fit_green(run, lane, replace(fit, green=shown), work.part(0.6, 1))
