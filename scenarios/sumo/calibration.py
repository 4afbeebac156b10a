"""Fitting SUMO's drivers to a street, never to our model's answer.

As in the vehicle model, two numbers are fitted. The time gap changes until a queue discharges at
the saturation flow s from its 5th vehicle on. The green then changes until a lane carries s·g/C.
"""

import math
from dataclasses import replace

import numpy as np

from core import Work
from scenarios.sumo.drivers import Driver, DriverFit
from scenarios.sumo.plan import SumoPlan
from scenarios.sumo.runs import Runner
from scenarios.sumo.signal_times import STEP
from scenarios.sumo.traffic import saturated
from scenarios.sumo.trial import SumoTrial

_SETTLED_FROM, _MIN_QUEUE = 4, 10
"""Headways are measured behind the first four vehicles, in queues of ten or more."""
_VEHICLES = 250
"""About so many vehicles cross the line in each round of the fit."""
_MIN_RED = 12.0
"""The seconds of red that it takes for a standing queue to form."""
_SPACING_SECONDS = 0.7
"""A headway is about this many seconds longer than the time gap. It gives the first guess."""
_GAP_ROUNDS, _GREEN_ROUNDS = 3, 6
_NEAR = 0.03
"""Once the error is under this share, one more correction is as good as the noise allows."""


def _discharge(
    run: Runner, plan: SumoPlan, fit: DriverFit, work: Work
) -> tuple[float | None, float]:
    """Run a saturated lane. Return its settled headway, and the vehicles that a green serves."""
    per_green = plan.capacity * plan.approach.cycle
    traffic = saturated(plan, min(max(math.ceil(_VEHICLES / per_green), 4), 40), seed=0)
    record = run(SumoTrial(plan, traffic, fit), work, False)
    crossed = np.sort(record.crossed)
    queues = [crossed[first:last] for first, last in np.searchsorted(crossed, traffic.windows)]
    headways = np.concatenate([np.diff(queue[_SETTLED_FROM - 1 :]) for queue in queues])
    served = float(record.served(traffic.windows).mean())
    return float(headways.mean()) if headways.size else None, served


def _fit_time_gap(
    run: Runner, plan: SumoPlan, driver: Driver, work: Work
) -> tuple[DriverFit, bool]:
    """Fit the time gap, correcting the green on the way. Also return whether both now fit."""
    approach, wanted = plan.approach, 1 / plan.saturation_flow
    # A queue starts no faster than its start-up delay lets it, however short the time gap.
    min_gap = float(driver.attributes.get("startupDelay", STEP))
    fit = DriverFit(driver, approach.effective_green, max(wanted - _SPACING_SECONDS, min_gap))
    for round_ in range(_GAP_ROUNDS):
        share = work.part(round_ / _GAP_ROUNDS, (round_ + 1) / _GAP_ROUNDS)
        headway, served = _discharge(run, plan, fit, share)
        if headway is None:
            break
        time_gap = max(fit.time_gap + wanted - headway, min_gap)
        expected = headway + time_gap - fit.time_gap
        green = fit.green + approach.effective_green / wanted * expected - served * headway
        green = min(max(green, 1.0), approach.cycle - 1)
        is_near = max(abs(expected / headway - 1), abs(green / fit.green - 1)) < _NEAR
        fit = DriverFit(driver, green, time_gap, 1 / expected)
        if is_near:
            return fit, True
    return fit, False


def _fit_green(run: Runner, plan: SumoPlan, fit: DriverFit, work: Work) -> DriverFit:
    """Fit the green alone, until it serves the plan's capacity.

    Each new green lies between those already tried, because the flow can jump: a very short red
    stops nobody.
    """
    wanted, flow = plan.capacity * plan.approach.cycle, fit.saturation_flow or plan.saturation_flow
    low, high, green, missed = 1.0, plan.approach.cycle - 1, fit.green, {}
    for round_ in range(_GREEN_ROUNDS):
        share = work.part(round_ / _GREEN_ROUNDS, (round_ + 1) / _GREEN_ROUNDS)
        missed[green] = excess = _discharge(run, plan, replace(fit, green=green), share)[1] - wanted
        if abs(excess) < _NEAR / 2 * wanted:
            break
        low, high = (low, green) if excess > 0 else (green, high)
        if low in missed and high in missed:
            flow = (missed[high] - missed[low]) / (high - low)
        green -= excess / flow
        green = green if low < green < high else (low + high) / 2
    return replace(fit, green=min(missed, key=lambda each: abs(missed[each])))


def fit_driver(run: Runner, plan: SumoPlan, driver: Driver, work: Work) -> DriverFit:
    """Find the time gap and the green with which a driver has the plan's flow and capacity.

    A green that is too short, or a red too short, to show a settled discharge is replaced by a
    longer one while the time gap is fitted.
    """
    approach = replace(plan.approach, green_varies=0.0)
    plan = queues = replace(plan, controls=(), approach=approach)
    green, enough = approach.effective_green, _MIN_QUEUE / plan.saturation_flow
    if green < enough or approach.cycle - green < _MIN_RED:  # it shows no settled discharge
        long = max(min(green, 2 * enough), enough)
        queues = replace(plan, approach=replace(approach, green=long, cycle=long + 20))
    fit, is_done = _fit_time_gap(run, queues, driver, work.part(0, 0.6))
    if green >= approach.cycle:
        return replace(fit, green=green)
    if is_done and queues is plan:
        return fit
    shown = min(max(fit.green + green - queues.approach.effective_green, 1.0), approach.cycle - 1)
    return _fit_green(run, plan, replace(fit, green=shown), work.part(0.6, 1))
