"""Who arrives when: a quarter hour of random arrivals or of platoons, and the road for them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.vehicles import drivers as d
from core.vehicles.approach import Upstream
from core.vehicles.calibration import Calibrated
from core.vehicles.drivers import Floats
from core.vehicles.lane import MARK_SPEED, MARK_TIME, NEVER, Lane, Programme, constant_green
from core.vehicles.runs import drive

PERIOD = 900.0
"""s of arrivals that are measured, to the nearest whole cycle."""
TURNING_SPEED = 6.0

_WARM_UP_CYCLES = 3
_WARM_UP_LOAD = 0.8
"""The highest v/c of the warm-up, so that the period starts without a queue left over."""
_UPSTREAM_LOAD = 0.95
"""The highest v/c at the upstream signal. Whoever it cannot serve must have turned in."""
_MIXING_LENGTH = 600.0
"""m of the road that are always simulated. Fast drivers have caught up with slow ones by then."""
_LONGEST_QUEUE = 5000.0

Rates = tuple[float, float]
"""Vehicles a second on one lane, in the warm-up and in the period."""


@dataclass(frozen=True)
class Traffic:
    """Replicas of one period. The vehicles that are `counted` arrive between `start` and `end`."""

    fleet: Floats
    counted: Floats
    changes: Floats
    lane: Lane
    start: float
    end: float

    def drive(self, control: Programme) -> Floats:
        return drive(self.fleet, self.changes, self.lane, control)

    def drive_on_green(self) -> Floats:
        return drive(self.fleet, constant_green(len(self.changes)), self.lane, Programme())


def period_cycles(cycle: float) -> int:
    return max(round(PERIOD / cycle), 1)


def _queue_room(model: Calibrated, demand: float, capacity: float) -> float:
    """More road than a queue will take."""
    cycle, load = model.approach.cycle, demand / capacity
    chance = 3 * math.sqrt(demand * cycle) + 3 * math.sqrt(demand * PERIOD) * min(load, 1) ** 8
    vehicles = demand * cycle + chance + 2 * max(demand - capacity, 0) * PERIOD
    return min(model.queue_length(vehicles), _LONGEST_QUEUE)


def _entry(model: Calibrated, demand: float, reach: float) -> float:
    approach = model.approach
    if approach.upstream:
        return -approach.length
    stretch = max(min(approach.length, _MIXING_LENGTH), reach)
    stretch = max(stretch, _queue_room(model, demand, model.capacity))
    return -(stretch + approach.speed_limit**2 / (2 * d.VSL_BRAKING) + approach.run_in)


def _arrivals(
    random: np.random.Generator, replicas: int, lanes: int, rates: Rates, start: float, end: float
) -> Floats:
    """Times [replica, vehicle] at one rate until `start` and another until `end`.

    They are Poisson on the whole approach, whose lanes take turns, since drivers join the shortest
    queue. Lanes that each met chance alone would have several times the manual's random delay.
    """
    expected = rates[0] * start, rates[0] * start + rates[1] * (end - start)
    count = math.ceil(expected[1] + 5 * math.sqrt(expected[1]) + 4)
    gaps = random.standard_gamma(lanes, (replicas, count))
    if lanes > 1:
        gaps[:, 0] = random.standard_gamma(random.integers(1, lanes, replicas, endpoint=True))
    clock = gaps.cumsum(axis=1) / lanes
    clock = clock[:, : max(np.sum(clock.min(axis=0) < expected[1]), 1)]
    return np.where(clock < expected[1], np.interp(clock, [0, *expected], [0, start, end]), NEVER)


def _random_fleet(
    model: Calibrated,
    random: np.random.Generator,
    replicas: int,
    rates: Rates,
    start: float,
    end: float,
) -> Floats:
    return model.fleet(random, _arrivals(random, replicas, model.approach.lanes, rates, start, end))


def _platoons(
    model: Calibrated,
    upstream: Upstream,
    random: np.random.Generator,
    replicas: int,
    rates: Rates,
    start: float,
    end: float,
) -> tuple[Floats, Floats]:
    """The fleet that leaves the upstream signal, on that signal's clock, and who is counted."""
    approach, signal = model.approach, model.signal
    cycle, green = approach.cycle, min(upstream.green, approach.cycle)
    capacity = model.saturation_flow * green / cycle
    through = [min(rate * upstream.through_share, _UPSTREAM_LOAD * capacity) for rate in rates]
    passing = _random_fleet(model, random, replicas, (through[0], through[1]), start, end)
    turning_rates = (rates[0] - through[0], rates[1] - through[1])
    turning = _random_fleet(model, random, replicas, turning_rates, start, end)
    born = np.concatenate([passing[d.ARRIVAL], turning[d.ARRIVAL]], axis=1)

    yellow_at = min(max(signal.yellow_at + green - approach.green, d.REACTION + 2), cycle)
    red_at = min(yellow_at + signal.red_at - signal.yellow_at, cycle)
    own = replace(signal, yellow_at=yellow_at, red_at=red_at, green_varies=0.0)
    changes = own.changes(random, replicas, end, approach.step)
    room = _queue_room(model, through[1], capacity) + approach.speed_limit**2 / (2 * d.VSL_BRAKING)
    record = drive(passing, changes, model.lane(-room, model.room_to_recover()), Programme())
    passing[d.ARRIVAL], passing[d.ENTRY_SPEED] = record[MARK_TIME], record[MARK_SPEED]

    cycles, share = np.divmod(turning[d.ARRIVAL] / cycle, 1)
    in_red = cycles * cycle + red_at + share * (cycle - red_at)
    turning[d.ARRIVAL] = np.where(turning[d.ARRIVAL] < NEVER, in_red, NEVER)
    turning[d.ENTRY_SPEED] = np.minimum(turning[d.DESIRED], TURNING_SPEED)

    fleet = np.concatenate([passing, turning], axis=2)
    order = np.argsort(fleet[d.ARRIVAL], axis=1, kind="stable")
    born = np.take_along_axis(born, order, axis=1)
    fleet = np.ascontiguousarray(np.take_along_axis(fleet, order[None], axis=2))
    return fleet, (born >= start) & (born < NEVER)


def draw_traffic(
    model: Calibrated, demand: float, random: np.random.Generator, replicas: int, reach: float
) -> Traffic:
    """Traffic on a road with room for a control that begins `reach` before the line."""
    approach = model.approach
    start = _WARM_UP_CYCLES * approach.cycle
    end = start + period_cycles(approach.cycle) * approach.cycle
    rates = (min(demand, _WARM_UP_LOAD * model.capacity), demand)
    if upstream := approach.upstream:
        fleet, counted = _platoons(model, upstream, random, replicas, rates, start, end)
        shift = -upstream.offset % approach.cycle
        fleet[d.ARRIVAL] += np.where(fleet[d.ARRIVAL] < NEVER, shift, 0)
        start, end = start + shift, end + shift
    else:
        fleet = _random_fleet(model, random, replicas, rates, start, end)
        counted = (fleet[d.ARRIVAL] >= start) & (fleet[d.ARRIVAL] < NEVER)
    changes = model.signal.changes(random, replicas, end + PERIOD, approach.step)
    lane = model.lane(_entry(model, demand, reach), model.room_to_recover())
    return Traffic(fleet, counted, changes, lane, start, end)
