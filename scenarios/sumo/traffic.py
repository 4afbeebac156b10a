"""The trips in one start of SUMO.

SUMO gets each vehicle by name, so that the same drivers make the same trips in every case.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from core.estimates import Values
from core.vehicles.traffic import WARM_UP_LOAD, platoon_times
from scenarios.definition.corridor import Direction
from scenarios.sumo.drivers import CAR_SPACING, SPEED_SPREAD
from scenarios.sumo.street import SumoStreet
from scenarios.to_models.street import Street

_WARM_UP_CYCLES = 2
"""The cycles of traffic before the first period, beyond those that fill the street."""
_MAX_STEADY_LOAD = 0.95
"""Up to this v/c a queue does not keep growing, so that one period can follow another."""
_OVERFEED = 1.6
"""What a saturated lane is offered, over its capacity. The paper's ceiling is 1.5."""
_BATCH_SECONDS = 3 * 3600
"""The longest time that one start of SUMO measures, which keeps its files small."""


class Trip(NamedTuple):
    """One vehicle. It crosses the stop lines `first` to `last` of its direction, counted from 0."""

    due: float
    """When it enters the street, in seconds. A vehicle that turns in keeps to this cycle of the
    signal before, but comes during its red."""
    direction: Direction
    first: int
    last: int
    period: int
    """The period in which it is counted, or -1 if its time of entry puts it in none."""
    is_heavy: bool
    speed_percent: int
    """The desired speed, in percent of the limit."""
    compliance_draw: float
    """A random number from 0 to 1. The driver obeys a control whose compliance is above it."""


@dataclass(frozen=True)
class SumoTraffic:
    """The trips of some measured periods, with others before and after. Times are in seconds."""

    trips: tuple[Trip, ...]
    bounds: Values
    """When each period begins at the last forward stop line, and when the last one ends."""
    end: float
    """When the run ends. Unless the street is saturated, every trip should then be over."""
    seed: int


def _draw_drivers(random: np.random.Generator, heavy: Values) -> list[list[Any]]:
    """Draw a driver for each vehicle. The lists are the last three fields of `Trip`."""
    spread = np.where(heavy, SPEED_SPREAD[1], SPEED_SPREAD[0])
    speed_percent = 100 + 2 * np.rint(50 * spread * random.standard_normal(heavy.size).clip(-2, 2))
    return [heavy.tolist(), speed_percent.astype(int).tolist(), random.random(heavy.size).tolist()]


def _poisson_times(random: np.random.Generator, rate: float, start: float, end: float) -> Values:
    """Draw the times, in no order, of random arrivals at `rate` a second."""
    return random.uniform(start, end, random.poisson(rate * (end - start)))


def through_flows(street: Street) -> list[tuple[float, float]]:
    """List each link's through flow, and its share of what the signal before carries."""
    flows = [(0.0, 0.0)]
    for before, link in pairwise(street):
        carried = min(before.arrivals.demand, before.capacity)
        through = min(link.arrivals.through_flow, carried)
        flows.append((through, through / carried if carried else 0.0))
    return flows


def _at_demand(street: SumoStreet, periods: int, seconds: float, seed: int) -> SumoTraffic:
    """Draw random trips that give every link its demand and its through share.

    Traffic runs before the periods until the street is full, and after them until their vehicles
    have left. Near or over capacity it is lighter then, so that the period starts without a queue
    left over, as in the vehicle model.
    """
    random, trips, cycle = np.random.default_rng(seed), [], street.cycle
    drive = max(sum(link.running_time for link in links) for links in street.today.values())
    start = cycle * (_WARM_UP_CYCLES + math.ceil(drive / cycle))
    finish = start + periods * seconds
    last_entry = finish + cycle + 1.3 * drive
    for direction, links in street.today.items():
        load, flows = max(link.v_c for link in links), through_flows(links)
        lighter = 1.0 if load <= _MAX_STEADY_LOAD else WARM_UP_LOAD / load
        spans = (lighter, 0.0, start), (1.0, start, finish), (lighter, finish, last_entry)
        going_on = np.array([share for _, share in flows[1:]] + [0.0])
        for first, (link, (through, _)) in enumerate(zip(links, flows, strict=True)):
            rate = max(link.arrivals.demand - through, 0)
            times = np.concatenate([_poisson_times(random, k * rate, a, b) for k, a, b in spans])
            leaves = random.random((times.size, len(links) - first)) >= going_on[first:]
            period = np.where(times < finish, np.maximum((times - start) // seconds, -1), -1)
            drivers = _draw_drivers(random, random.random(times.size) < link.arrivals.heavy_share)
            if shares := link.arrivals.shares:
                # As in the vehicle model, each sets off so as to reach the line as was measured.
                roads = street.roads[direction][first].edges
                lead = sum((edge.end - edge.start) / edge.speed_limit for edge in roads)
                times = platoon_times(
                    times, link.signal.cycle, shares, lead - link.signal.green_start
                )
                times = np.maximum(times + lead * (1 - 100 / np.array(drivers[1])), 0)
            rows = zip(times, first + leaves.argmax(axis=1), period, *drivers, strict=True)
            trips += [
                Trip(float(due), direction, first, int(last), int(number), *driver)
                for due, last, number, *driver in rows
            ]
    edges = [edge for road in street.roads[Direction.FORWARD] for edge in road.edges]
    to_the_line = sum((edge.end - edge.start) / edge.speed_limit for edge in edges)
    load = max(link.v_c for link in street.links.values())
    end = math.ceil(last_entry + 5 * max(drive, to_the_line) + 10 * cycle + 3 * load * seconds)
    bounds = start + to_the_line + seconds * np.arange(periods + 1)
    return SumoTraffic(tuple(trips), bounds, end, seed)


def _saturated(street: SumoStreet, cycles: int, seed: int) -> SumoTraffic:
    """Make traffic that keeps a saturated lane always fed. Each cycle is a period."""
    random, link = np.random.default_rng(seed), street.typical
    roads = street.roads[Direction.FORWARD]
    cycle, flow, heavy_share = street.cycle, link.saturation_flow, link.arrivals.heavy_share
    length = roads[-1].edges[-1].end - roads[0].edges[0].start
    stored = length / CAR_SPACING
    filling = stored / max(flow - link.capacity, 0.3 * flow)
    warm_up = math.ceil((filling + length / link.speed_limit) / cycle)
    early = link.signal.green_varies + 1  # SUMO's first driver can cross in the step before green.
    bounds = cycle * np.arange(warm_up, warm_up + cycles + 1) - early
    order = np.arange(math.ceil(stored + _OVERFEED * link.capacity * bounds[-1]))
    times = np.maximum(order - stored, 0) / (_OVERFEED * link.capacity)
    # One truck in each run of vehicles, or their number would be most of a capacity's noise.
    trucks = np.arange(math.ceil(heavy_share * order.size))
    places = (trucks + random.random(trucks.size)) / (heavy_share or 1)
    drivers = _draw_drivers(random, np.isin(order, places.astype(int)))
    trips = (
        Trip(due, Direction.FORWARD, 0, len(roads) - 1, -1, *driver)
        for due, *driver in zip(times.tolist(), *drivers, strict=True)
    )
    return SumoTraffic(tuple(trips), bounds, math.ceil(bounds[-1]), seed)


def draw_traffic(street: SumoStreet, periods: int, cycles: int, seed: int) -> SumoTraffic:
    """Draw the trips of so many periods, one after the other and `cycles` long."""
    if street.is_saturated:
        return _saturated(street, periods * cycles, seed)
    return _at_demand(street, periods, cycles * street.cycle, seed)


def draw_batches(street: SumoStreet, periods: int, cycles: int, seed: int) -> list[SumoTraffic]:
    """Share so many periods among starts of SUMO, and draw the trips of each start.

    Where a queue builds up, every period needs a start of its own.
    """
    starts = min(math.ceil(periods * cycles * street.cycle / _BATCH_SECONDS), periods)
    load = max(link.v_c for link in street.links.values())
    if load > _MAX_STEADY_LOAD and not street.is_saturated:
        starts = periods
    seeds = np.random.SeedSequence([seed, 0 if street.is_saturated else 2]).generate_state(starts)
    return [
        draw_traffic(street, (periods + index) // starts, cycles, start_seed)
        for index, start_seed in enumerate((seeds >> 1).tolist())  # SUMO's seed is a signed int.
    ]
