"""Who arrives where and when: replicas of a quarter of an hour, or of a queue that never ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from core.vehicles import drivers, two_lines
from core.vehicles.arrays import ALL_FUEL, NO_FUEL, KernelInput
from core.vehicles.drivers import Floats
from core.vehicles.street import (
    Calibrated,
    StreetLink,
    TimedControls,
    VehicleStreet,
    link_array,
    with_controls,
)

PERIOD = 900.0
"""The seconds of arrivals that are measured, as in the Highway Capacity Manual."""

_WARM_UP_CYCLES = 3
WARM_UP_LOAD = 0.8
"""The highest v/c of the warm-up, so that the period starts without a queue left over."""
_MIXING_LENGTH = 600.0
"""The metres of a road that are always simulated. Fast drivers catch up with slow ones in it."""
_LONGEST_QUEUE = 5000.0
"""The most metres of road that are simulated for a queue."""
_TURNING_LOAD = 0.7
"""Traffic turns in at no more than this share of the saturation flow."""
_LONGEST_RUN = 48 * 3600.0
"""The seconds after which a run ends, even if vehicles are left."""


@dataclass(frozen=True)
class Traffic:
    """Independent replicas of the vehicles and the signal times on one street."""

    street: VehicleStreet
    feeder: float
    """The metres of road that are simulated before the first line."""
    fleet: Floats
    """An array of `VEHICLE`, in order of replica, then of entrance, then of arrival."""
    first_vehicles: Floats
    """[replica, link]: where the vehicles of each entrance begin, and one more for their end."""
    counted: Floats
    """For each vehicle, whether it is measured, as opposed to warming up or following on."""
    signal_draws: Floats
    """Uniform random numbers [link, 2, replica, cycle], from which the signal times follow."""
    start: float
    """The measured period, as times at the first entrance."""
    end: float
    until: float = _LONGEST_RUN
    fuel_models: int = ALL_FUEL

    @property
    def links(self) -> Floats:
        """The street as an array of `LINK`."""
        return link_array(self.street, self.feeder)

    @property
    def replicas(self) -> int:
        return len(self.first_vehicles)

    @property
    def step(self) -> float:
        """The model's time step in s."""
        return float(self.street.links[0].model.approach.step)

    @property
    def lags(self) -> Floats:
        """For each link, how much later than the first one's its measured period is."""
        return _entrance_lags(self.street, self.links)

    @cached_property
    def changes(self) -> Floats:
        """When each phase of each signal begins, [replica, link, 4 × cycle + phase]."""
        pairs = zip(self.street.links, self.signal_draws, strict=True)
        by_link = [
            link.model.signal.changes(draws, link.green_start, self.step) for link, draws in pairs
        ]
        return np.stack(by_link, axis=1)

    def kernel_input(self, controls: TimedControls) -> KernelInput:
        """This traffic with these controls, as either kernel takes it."""
        links, tables = with_controls(self.links, controls)
        arrays = self.fleet, self.first_vehicles, self.changes
        first_counted = float(self.fleet["arrival"].min(where=self.counted, initial=self.until))
        fuel = self.fuel_models, first_counted
        run = KernelInput(links, tables, *arrays, self.step, float(self.until), *fuel)
        return two_lines.split(run, controls)

    def drive(self, controls: TimedControls) -> Floats:
        """Run every replica and return an array of `PASSAGE`."""
        # Imported late: numba takes long to load, and checking a scenario never needs it.
        from core.vehicles import fast_kernel

        run = self.kernel_input(controls)
        passages = fast_kernel.drive(run)
        return two_lines.joined(run, passages) if len(run.links) > len(self.links) else passages


def period_cycles(cycle: float, seconds: float = PERIOD) -> int:
    """The number of whole cycles that comes nearest to so many seconds."""
    return max(round(seconds / cycle), 1)


def feeder_length(model: Calibrated, reach: float) -> float:
    """Enough road before the first line for its queue, a control, and braking for either."""
    approach, demand, capacity = model.approach, model.approach.demand or 0.0, model.capacity
    in_a_cycle, load = demand * approach.cycle, min(demand / capacity, 1)
    by_chance = 3 * math.sqrt(in_a_cycle) + 3 * math.sqrt(demand * PERIOD) * load**8
    queued = in_a_cycle + by_chance + 2 * max(demand - capacity, 0) * PERIOD
    queue = min(model.queue_length(queued), _LONGEST_QUEUE)
    braking = approach.speed_limit**2 / (2 * drivers.VSL_BRAKING)
    return max(min(approach.length, _MIXING_LENGTH), reach, queue) + braking + approach.run_in


def _entrance_lags(street: VehicleStreet, links: Floats) -> Floats:
    """About how long after the first entrance the same traffic passes each of the others."""
    driving = np.diff(links["entrance"]) / links["speed_limit"][:-1]
    approaches = [link.model.approach for link in street.links[:-1]]
    waiting = [(road.cycle - road.effective_green) ** 2 / (2 * road.cycle) for road in approaches]
    return np.append(0.0, np.cumsum(driving + waiting))


def turning_times(
    times: Floats | float, cycle: float, red: float, flow: float, saturation_flow: float
) -> Floats:
    """Move evenly spread arrivals into the red of a signal whose green starts at time 0.

    That is when its cross street goes. If the red is too short for so many, they begin during the
    green before it, as from a driveway or a ramp. Give both flows for the same lanes.
    """
    span = min(max(red, cycle * flow / (_TURNING_LOAD * saturation_flow)), cycle)
    cycles, share = np.divmod(times / cycle, 1)
    return np.asarray((cycles + 1) * cycle - (1 - share) * span)


def platoon_times(times: Floats, cycle: float, shares: Sequence[float], lead: float) -> Floats:
    """Bunch evenly spread times, each within its cycle, so that they have these `shares` of equal
    slices of the cycle once they are `lead` s later."""
    moments = np.linspace(0, 2 * cycle, 2 * len(shares) + 1)
    arrived, lead = np.append(0, np.cumsum(np.tile(shares, 2))) / sum(shares), lead % cycle
    cycles, share = np.divmod(times / cycle, 1)
    bunched = np.interp(np.interp(lead, moments, arrived) + share, arrived, moments)
    return np.asarray(cycles * cycle + bunched - lead)


def _as_measured(times: Floats, link: StreetLink, feeder: float, desired_shares: Floats) -> Floats:
    """When to enter `feeder` m before a line, so as to reach it as its `arrival_shares` say."""
    approach = link.model.approach
    drive = feeder / approach.speed_limit
    lead = drive + approach.arrivals_offset - link.green_start
    times = platoon_times(times, approach.cycle, approach.arrival_shares, lead)
    # A slow driver sets off earlier. Else the platoons, which were measured at the line, would
    # spread out a second time on the way there.
    return np.asarray(np.maximum(times + drive * (1 - 1 / desired_shares), 0))


def _during_red(times: Floats, before: StreetLink, link: StreetLink) -> Floats:
    """The `turning_times` of a link's traffic, on the street's clock."""
    signal, model, start = before.model.signal, link.model, before.green_start
    if signal.is_always_green:
        return times
    flow, saturation = link.flow - link.through_flow, model.saturation_flow * model.approach.lanes
    red = signal.cycle - signal.red_at
    return start + turning_times(times - start, signal.cycle, red, flow, saturation)


def _last_links(street: VehicleStreet, entrances: Floats, random: np.random.Generator) -> Floats:
    """Past which signal each vehicle turns off, so that the right flow goes on at every one."""
    going_on = [
        after.through_flow / link.served_flow if link.flow else 0.0
        for link, after in pairwise(street.links)
    ]
    hazard = np.append(0.0, np.cumsum(-np.log(np.clip(going_on, 1e-12, 1))))
    reached = hazard[entrances] + random.standard_exponential(len(entrances))
    return np.asarray(np.searchsorted(hazard, reached, side="right") - 1)


def _signal_draws(
    street: VehicleStreet, random: np.random.Generator, replicas: int, span: float
) -> Floats:
    cycles = math.ceil(span / min(link.model.signal.cycle for link in street.links)) + 2
    return random.random((len(street.links), 2, replicas, cycles))


def _first_vehicles(counts: Floats) -> Floats:
    """`Traffic.first_vehicles` for so many vehicles [replica, link]."""
    ends = np.cumsum(counts).reshape(counts.shape)
    return np.column_stack([ends[:, 0] - counts[:, 0], ends])


def draw_traffic(
    street: VehicleStreet,
    random: np.random.Generator,
    replicas: int,
    reach: float = 0.0,
    seconds: float | None = None,
) -> Traffic:
    """Random arrivals at every entrance: a warm-up, and then the measured period.

    Each entrance starts as much later as traffic takes to get there, so that a long street needs
    no longer a warm-up than a short one. `reach` is the length of any control on the first link,
    and `seconds` replaces the `PERIOD`. The same random numbers give the same drivers whatever
    the offsets are.
    """
    cycle, count = street.cycle, len(street.links)
    start = _WARM_UP_CYCLES * cycle
    end = start + (seconds or period_cycles(cycle) * cycle)
    # On a longer street, traffic that turns in later can get ahead of the last who are measured.
    last_arrival = end + cycle * (count > 1)
    load = max((link.model.approach.demand or 0.0) / link.model.capacity for link in street.links)
    warm_up = start * min(1.0, WARM_UP_LOAD / max(load, 1e-9))
    span = warm_up + last_arrival - start  # the seconds at full demand that bring as many
    flows = np.array([max(link.flow - link.through_flow, 0.0) for link in street.links])
    counts = random.poisson(flows * span, (replicas, count))
    groups = np.repeat(np.arange(counts.size), counts.ravel())
    clock = np.sort(groups + random.random(groups.size)) - groups
    born = np.interp(clock * span, [0, warm_up, span], [0, start, last_arrival])

    entrances, feeder = groups % count, feeder_length(street.links[0].model, reach)
    heavy_shares = np.array([link.model.approach.heavy_share for link in street.links])
    fleet = drivers.draw_fleet(random, groups.size, heavy_shares[entrances])
    lags = _entrance_lags(street, link_array(street, feeder))
    arrivals = born + lags[entrances]
    for index in range(1, count):
        turning = entrances == index
        arrivals[turning] = _during_red(arrivals[turning], *street.links[index - 1 : index + 1])
    if street.links[0].model.approach.arrival_shares:
        first, speeds = entrances == 0, fleet["desired_share"].astype(float)
        arrivals[first] = _as_measured(born[first], street.links[0], feeder, speeds[first])
        order = np.lexsort((arrivals, groups))
        fleet, born, arrivals = fleet[order], born[order], arrivals[order]
    fleet["arrival"], fleet["last_link"] = arrivals, _last_links(street, entrances, random)
    passages = fleet["last_link"] - entrances + 1
    fleet["first_passage"] = np.cumsum(passages) - passages
    draws = _signal_draws(street, random, replicas, last_arrival + lags[-1] + 2 * cycle)
    counted = (born >= start) & (born < end)
    return Traffic(street, feeder, fleet, _first_vehicles(counts), counted, draws, start, end)


def queued_traffic(
    model: Calibrated, random: np.random.Generator, replicas: int, vehicles: int, feeder: float
) -> Traffic:
    """So many vehicles that all wait to enter an approach at time 0. The caller sets the period."""
    street = VehicleStreet((StreetLink(model),))
    fleet = drivers.draw_fleet(random, replicas * vehicles, model.approach.heavy_share)
    fleet["first_passage"] = np.arange(len(fleet))
    first_vehicles = _first_vehicles(np.full((replicas, 1), vehicles))
    served_in = vehicles / (model.capacity * model.approach.lanes)
    draws = _signal_draws(street, random, replicas, served_in)
    counted = np.ones(len(fleet), bool)
    return Traffic(
        street, feeder, fleet, first_vehicles, counted, draws, 0.0, 0.0, fuel_models=NO_FUEL
    )


def saturated_traffic(
    model: Calibrated,
    random: np.random.Generator,
    replicas: int,
    cycles: int,
    reach: float = 0.0,
    full: bool = False,
) -> Traffic:
    """An approach whose queue never ends, with `reach` metres of road for a control.

    Its period is `cycles` cycles at the stop line. It begins once the queue is longer than a green
    can serve or, with `full`, once the queue has filled the whole road.
    """
    approach = model.approach
    in_a_green = model.saturation_flow * approach.effective_green
    feeder = max(model.queue_length(1.2 * in_a_green), reach) + 50
    # A queue that is fed at the saturation flow grows by what each red holds back.
    held_back = model.saturation_flow * (approach.cycle - approach.effective_green)
    filling = (
        min(feeder / model.queue_length(held_back), 60) if full else min(in_a_green / held_back, 4)
    )
    warm_up = math.ceil(feeder / approach.speed_limit / approach.cycle + filling) + 1
    in_a_lane = (warm_up + cycles) * (1.6 * in_a_green + 3) + feeder / 4
    traffic = queued_traffic(model, random, replicas, math.ceil(in_a_lane * approach.lanes), feeder)
    start, end = warm_up * approach.cycle, (warm_up + cycles) * approach.cycle
    return replace(traffic, start=start, end=end, until=end)


def saturated_flows(traffic: Traffic, controls: TimedControls) -> Floats:
    """The vehicles a second that one lane serves in each replica of `saturated_traffic`."""
    crossed = traffic.drive(controls)["crossing_time"].reshape(traffic.replicas, -1)
    served = np.sum((crossed >= traffic.start) & (crossed < traffic.end), axis=1)
    return np.asarray(served / (traffic.end - traffic.start) / traffic.links["lanes"][0])
