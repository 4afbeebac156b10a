"""Fitting SUMO's drivers to a street, never to our model's answer.

As in the vehicle model, two numbers are fitted. The time gap changes until a queue discharges at
the saturation flow s from its 5th vehicle on. The green then changes until a lane carries s·g/C.
"""

import math
from dataclasses import replace

import numpy as np

from core import Work
from scenarios.sumo.drivers import Driver, Fit
from scenarios.sumo.plan import STEP, Plan
from scenarios.sumo.runs import Runner
from scenarios.sumo.traffic import saturated
from scenarios.sumo.trial import Trial

_SETTLED_FROM, _LEAST_QUEUE = 4, 10
_VEHICLES = 250
_LEAST_RED = 12.0
_SPACING_SECONDS = 0.7
"""A headway is the time gap and about this much, which hardly depends on it."""
_GAP_ROUNDS, _GREEN_ROUNDS = 3, 6
_NEAR = 0.03
"""From so near, one more correction is as good as the noise allows."""


def _discharge(run: Runner, plan: Plan, fit: Fit, work: Work) -> tuple[float | None, float]:
    """The settled headway, and the vehicles that a green serves."""
    a_green = plan.capacity * plan.approach.cycle
    traffic = saturated(plan, min(max(math.ceil(_VEHICLES / a_green), 4), 40), seed=0)
    record = run(Trial(plan, traffic, fit), work, False)
    crossed = np.sort(record.crossed)
    queues = [crossed[first:last] for first, last in np.searchsorted(crossed, traffic.windows)]
    headways = np.concatenate([np.diff(queue[_SETTLED_FROM - 1 :]) for queue in queues])
    served = float(record.served(traffic.windows).mean())
    return float(headways.mean()) if headways.size else None, served


def _fit_time_gap(run: Runner, plan: Plan, driver: Driver, work: Work) -> tuple[Fit, bool]:
    """The green follows along. Also returns whether that needs no more fitting."""
    approach, wanted = plan.approach, 1 / plan.saturation_flow
    # A queue starts no faster than its start-up delay lets it, however short the time gap.
    least = float(driver.attributes.get("startupDelay", STEP))
    fit = Fit(driver, approach.green, max(wanted - _SPACING_SECONDS, least))
    for round_ in range(_GAP_ROUNDS):
        share = work.part(round_ / _GAP_ROUNDS, (round_ + 1) / _GAP_ROUNDS)
        headway, served = _discharge(run, plan, fit, share)
        if headway is None:
            break
        time_gap = max(fit.time_gap + wanted - headway, least)
        expected = headway + time_gap - fit.time_gap
        green = fit.green + approach.green / wanted * expected - served * headway
        green = min(max(green, 1.0), approach.cycle - 1)
        is_near = max(abs(expected / headway - 1), abs(green / fit.green - 1)) < _NEAR
        fit = Fit(driver, green, time_gap, 1 / expected)
        if is_near:
            return fit, True
    return fit, False


def _fit_green(run: Runner, plan: Plan, fit: Fit, work: Work) -> Fit:
    """Between greens already tried, if any: a very short red stops nobody, so the flow can jump."""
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


def fit_driver(run: Runner, plan: Plan, driver: Driver, work: Work) -> Fit:
    approach = replace(plan.approach, green_varies=0.0)
    plan = queues = replace(plan, controls=(), approach=approach)
    green, enough = approach.green, _LEAST_QUEUE / plan.saturation_flow
    if green < enough or approach.cycle - green < _LEAST_RED:  # it shows no settled discharge
        long = max(min(green, 2 * enough), enough)
        queues = replace(plan, approach=replace(approach, green=long, cycle=long + 20))
    fit, is_done = _fit_time_gap(run, queues, driver, work.part(0, 0.6))
    if green >= approach.cycle:
        return replace(fit, green=green)
    if is_done and queues is plan:
        return fit
    shown = min(max(fit.green + green - queues.approach.green, 1.0), approach.cycle - 1)
    return _fit_green(run, plan, replace(fit, green=shown), work.part(0.6, 1))
