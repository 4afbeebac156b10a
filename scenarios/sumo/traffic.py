"""The vehicles of a SUMO run, and the length of road that they need.

SUMO gets each vehicle by name, so that the same drivers arrive at the same times without a control
and with it.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.estimates import Values
from core.vehicles import Approach, Upstream
from core.vehicles.traffic import turning_times
from scenarios.sumo.drivers import SPEED_SPREAD
from scenarios.sumo.plan import SumoPlan

WARM_UP_CYCLES = 2
WARM_UP_LOAD, _UPSTREAM_LOAD = 0.8, 0.95
"""The highest v/c of the warm-up and at the upstream signal, as in the vehicle model."""
_SPACING = 7.5
"""The metres that one of SUMO's cars takes in a queue."""
_MAX_FEEDER = 1500.0
"""The longest feeder, in metres. Whoever finds no room waits outside, and that time counts."""
_OVERFEED = 1.6
"""What a saturated lane is offered, over its capacity. The paper's ceiling is 1.5."""


class SumoVehicle(NamedTuple):
    """One vehicle and its driver. It `departs` so many seconds after the run begins."""

    departs: float
    is_heavy: bool
    speed_percent: int
    """The desired speed, in percent of the limit."""
    compliance_draw: float
    """A random number from 0 to 1. The driver obeys a control whose compliance is above it."""
    turns_in: bool = False
    on_red: bool = False
    """Whether it turns in during the upstream signal's red, and so has the right of way."""
    period: int = -1
    """The period in which it is counted, or -1 if it is not counted."""


@dataclass(frozen=True)
class SumoTraffic:
    """What one start of SUMO simulates. Time 0 is the start of a green."""

    vehicles: tuple[SumoVehicle, ...]
    windows: Values
    """Rows of (from, to), in which crossings of the line count as throughput."""
    end: float
    lanes: int
    feeder: float
    """The metres of road before the approach, and before its upstream signal if it has one."""
    length: float
    upstream: Upstream | None
    is_saturated: bool
    seed: int


def draw_drivers(random: np.random.Generator, heavy: Values) -> list[list[int]]:
    """Draw a driver for each vehicle. The lists are `is_heavy`, desired speeds and draws."""
    spread = np.where(heavy, SPEED_SPREAD[1], SPEED_SPREAD[0])
    speed_percent = 100 + 2 * np.rint(50 * spread * random.standard_normal(heavy.size).clip(-2, 2))
    return [heavy.tolist(), speed_percent.astype(int).tolist(), random.random(heavy.size).tolist()]


def poisson_times(random: np.random.Generator, rate: float, start: float, end: float) -> Values:
    """Draw the times, in no order, of random arrivals at `rate` a second."""
    return random.uniform(start, end, random.poisson(rate * (end - start)))


def _arrivals(
    plan: SumoPlan, random: np.random.Generator, rate: float, start: float, end: float
) -> list[tuple[float, bool, bool]]:
    """Draw times of arrival, each with its `turns_in` and `on_red`."""
    upstream, cycle = plan.approach.upstream, plan.upstream_cycle
    if upstream is None:
        return [(t, False, False) for t in poisson_times(random, plan.lanes * rate, start, end)]
    max_through = _UPSTREAM_LOAD * plan.saturation_flow * min(upstream.green / cycle, 1)
    through = min(rate * upstream.through_share, max_through)
    turning = poisson_times(random, plan.lanes * (rate - through), start, end)
    passing = poisson_times(random, plan.lanes * through, start, end)
    red = max(cycle - upstream.green - plan.yellow, 0)
    if upstream.green < cycle:
        turning = turning_times(turning, cycle, red, rate - through, plan.saturation_flow)
    shift = -upstream.offset % cycle
    return [(t + shift, False, False) for t in passing] + [
        (t + shift, True, bool(t % cycle >= cycle - red)) for t in turning
    ]


def feeder_length(approach: Approach, demand: float, capacity: float, period: float) -> float:
    """Return the metres to add before the approach, for the queue and for braking to it.

    The flows are those of one lane, and the demand lasts for `period` seconds.
    """
    per_cycle, left_over = demand * approach.cycle, max(demand - 0.9 * capacity, 0) * period
    queue = (
        _SPACING * (1 + approach.heavy_share) * (per_cycle + 2 * math.sqrt(per_cycle) + left_over)
    )
    beyond = queue if approach.upstream else max(queue - approach.length, 0)
    return min(beyond + 30 + approach.speed_limit**2 / 6, _MAX_FEEDER)


def at_demand(plan: SumoPlan, demand: float, periods: int, seed: int) -> SumoTraffic:
    """Draw periods of random arrivals, each with a warm-up and time for its queue to clear."""
    approach, random = plan.approach, np.random.default_rng(seed)
    cycle = approach.cycle
    warm_up, span = WARM_UP_CYCLES * cycle, plan.period_cycles * cycle
    longer = replace(approach, cycle=max(cycle, plan.upstream_cycle))
    feeder = feeder_length(longer, demand, plan.capacity, span)
    travel = (feeder + approach.length) / approach.speed_limit
    clearing = span * max(1.3 * demand / plan.capacity - 1, 0)
    slot = warm_up + span + cycle * math.ceil(clearing / cycle + 1)
    starts, rows = warm_up + slot * np.arange(periods), []
    for period, start in enumerate(starts):
        early = min(demand, WARM_UP_LOAD * plan.capacity)
        rows += [(*each, -1) for each in _arrivals(plan, random, early, start - warm_up, start)]
        rows += [(*each, period) for each in _arrivals(plan, random, demand, start, start + span)]
    drivers = zip(
        *draw_drivers(random, random.random(len(rows)) < approach.heavy_share), strict=True
    )
    vehicles = tuple(
        SumoVehicle(round(float(time), 2), bool(heavy), speed, draw, turns_in, on_red, period)
        for (time, turns_in, on_red, period), (heavy, speed, draw) in zip(
            sorted(rows), drivers, strict=True
        )
    )
    due = (
        starts
        + travel
        + (-approach.upstream.offset % plan.upstream_cycle if approach.upstream else 0)
    )
    return SumoTraffic(
        vehicles=vehicles,
        windows=np.column_stack([due, due + span]),
        end=math.ceil((periods + 4) * slot + 10 * travel),
        lanes=plan.lanes,
        feeder=feeder,
        length=approach.length,
        upstream=approach.upstream,
        is_saturated=False,
        seed=seed,
    )


def saturated(plan: SumoPlan, cycles: int, seed: int, length: float | None = None) -> SumoTraffic:
    """Make traffic that keeps one lane always fed, with a measuring window for each cycle.

    By default the lane is only as long as the controls and a green's queue need.
    """
    approach, random = plan.approach, np.random.default_rng(seed)
    cycle, per_green = approach.cycle, plan.saturation_flow * approach.effective_green
    length = length or max([20.0, *(control.distance for control in plan.controls)])
    feeder = max(1.2 * per_green * _SPACING * (1 + approach.heavy_share) - length, 0) + 60
    stored = (feeder + length) / _SPACING
    filling = stored / max(plan.saturation_flow - plan.capacity, 0.3 * plan.saturation_flow)
    warm_up = math.ceil((filling + (feeder + length) / approach.speed_limit) / cycle)
    early = approach.green_varies + 1  # SUMO's first driver can cross in the step before the green
    edges = cycle * np.arange(warm_up, warm_up + cycles + 1) - early
    order = np.arange(math.ceil(stored + _OVERFEED * plan.capacity * edges[-1]))
    times = np.maximum(order - stored, 0) / (_OVERFEED * plan.capacity)
    # One truck in each run of vehicles, or their number would be most of a capacity's noise.
    trucks = np.arange(math.ceil(approach.heavy_share * order.size))
    places = (trucks + random.random(trucks.size)) / (approach.heavy_share or 1)
    heavy = np.isin(order, places.astype(int))
    rows = zip(times.round(2).tolist(), *draw_drivers(random, heavy), strict=True)
    return SumoTraffic(
        vehicles=tuple(SumoVehicle(*row) for row in rows),
        windows=np.column_stack([edges[:-1], edges[1:]]),
        end=math.ceil(edges[-1]),
        lanes=1,
        feeder=feeder,
        length=length,
        upstream=None,
        is_saturated=True,
        seed=seed,
    )
