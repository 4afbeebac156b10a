"""An approach, and a street as a chain of links: their signals, and where their entrances lie."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from core.vehicles import drivers
from core.vehicles.arrays import LINK, NEVER, TimedControl
from core.vehicles.drivers import Floats
from core.vehicles.recovery import recovery_distance

TimedControls: TypeAlias = Mapping[int, TimedControl]
"""The controls of a street, by the index of their link."""

UPSTREAM_LOAD = 0.95
"""The highest v/c at an approach's upstream signal. What it cannot serve must have turned in."""

JUNCTION = 20.0
"""Traffic turns in this far past a line, so that a truck is clear of those who wait at it."""
_SHORTEST_LINK = 45.0
"""A shorter link is lengthened to this, to hold a junction and one truck."""
_TURN_OFF = 100.0
"""How far past a line traffic turns off, where the next link is long enough."""
_TAPER = 200.0
"""How far past it a lane ends, likewise."""


@dataclass(frozen=True)
class Upstream:
    """The signal at the start of the road, which sends the traffic in platoons. Times are in s."""

    green: float
    """Its effective green."""
    offset: float
    """The approach's green starts this long after the upstream one."""
    through_share: float = 1.0
    """The share of the demand that comes through the upstream green. The rest turns in."""
    cycle: float | None = None
    """Given only if one of the two signals runs several times in the other's cycle."""


@dataclass(frozen=True)
class Approach:
    """A road and its signal, in metres and seconds. Flows are vehicles a second on one lane."""

    length: float
    speed_limit: float
    cycle: float
    green: float
    """The effective green, under its released name. Read it as `effective_green`."""
    demand: float | None = None
    """The flow that arrives. None stands for a queue that never ends."""
    saturation_flow: float | None = None
    """The saturation flow with trucks. If None, cars get the usual one and the trucks lower it."""
    yellow: float | None = None
    green_varies: float = 0.0
    """Each green starts up to this much early or late."""
    heavy_share: float = 0.0
    electric_share: float = 0.0
    upstream: Upstream | None = None
    step: float = 0.5
    run_in: float = 100.0
    """Extra road that is simulated before the longest queue and the start of a control."""
    lanes: int = 1
    """The number of lanes, each of which carries `demand`."""
    arrival_shares: tuple[float, ...] = ()
    """In place of `upstream`: the share of the traffic that would reach the line in each equal
    slice of the cycle, from the usual start of green."""
    arrivals_offset: float = 0.0
    """The green starts this much later than it did when those shares were measured."""

    @property
    def offset(self) -> float | None:
        """The offset from the platoons, or None if the traffic arrives at random."""
        if self.upstream:
            return self.upstream.offset
        return self.arrivals_offset if self.arrival_shares else None

    @property
    def effective_green(self) -> float:
        """The seconds of a cycle in which a queue leaves at the saturation flow."""
        return self.green


@dataclass(frozen=True)
class SignalTimes:
    """A signal as drivers see it. Its times are in seconds from the usual start of green."""

    cycle: float
    yellow_at: float = NEVER
    red_at: float = NEVER
    green_varies: float = 0.0

    @property
    def is_always_green(self) -> bool:
        return self.yellow_at >= NEVER

    def changes(self, draws: Floats, green_start: float, step: float) -> Floats:
        """When each phase begins, [replica, 4 × cycle + phase], from a cycle before time 0.

        `draws` holds uniform random numbers [2, replica, cycle]. The first of each pair makes a
        green early or late. A kernel notices a change only at its next step, so the second makes
        the change up to a step early, and on average it falls where it should.
        """
        varies, dither = draws
        if self.is_always_green:
            times = np.full((len(varies), varies[0].size * 4), NEVER)
            times[:, :2] = -1.0
            return times
        green, early = self.green_varies * (2 * varies - 1), step * dither
        phases = [green - early, green + drivers.REACTION - early, self.yellow_at - early]
        times = np.stack([*phases, np.full_like(green, self.red_at - step)], axis=2)
        times += green_start % self.cycle + self.cycle * (np.arange(times.shape[1]) - 1)[:, None]
        return np.maximum.accumulate(times.reshape(len(times), -1), axis=1)


@dataclass(frozen=True)
class Calibrated:
    """An approach with the drivers and the signal that give it its saturation flow and capacity."""

    approach: Approach
    time_gap_factor: float
    """Every driver's time gap is multiplied by it."""
    signal: SignalTimes
    saturation_flow: float
    """The saturation flow that the drivers reach, in vehicles a second on one lane."""
    headways: tuple[float, ...] = ()
    """The seconds between vehicles leaving a queue. The first counts from the start of green."""

    @property
    def capacity(self) -> float:
        """s·g/C, in vehicles a second on one lane."""
        return self.saturation_flow * self.approach.effective_green / self.approach.cycle

    def queue_length(self, vehicles: float) -> float:
        """The metres that so many vehicles take when they queue in one lane."""
        return vehicles * drivers.QUEUE_SPACING * (1 + self.approach.heavy_share)

    def with_demand(self, demand: float) -> "Calibrated":
        """The same approach with so many vehicles a second on each lane."""
        return replace(self, approach=replace(self.approach, demand=demand))


@dataclass(frozen=True)
class StreetLink:
    """The road that leads to one signal of a street."""

    model: Calibrated
    green_start: float = 0.0
    """When its green usually starts, in s on the street's clock."""
    through_flow: float = 0.0
    """The vehicles a second, of all lanes, that come from the link before. The rest turn in."""

    @property
    def flow(self) -> float:
        """Its demand in vehicles a second, of all lanes."""
        return (self.model.approach.demand or 0.0) * self.model.approach.lanes

    @property
    def served_flow(self) -> float:
        """The part of `flow` that its signal can serve."""
        return min(self.flow, self.model.capacity * self.model.approach.lanes)


@dataclass(frozen=True)
class VehicleStreet:
    """One direction of travel, with its calibrated links in driving order."""

    links: tuple[StreetLink, ...]

    @property
    def cycle(self) -> float:
        """The common cycle, in which some signals may run more than once."""
        return max(link.model.signal.cycle for link in self.links)

    @property
    def last(self) -> int:
        """The index of the last link, which is an approach's own."""
        return len(self.links) - 1

    def part(self, first: int, last: int) -> "VehicleStreet":
        """The links from `first` to `last`. All traffic of the first then arrives at random."""
        head, *rest = self.links[first : last + 1]
        return VehicleStreet((replace(head, through_flow=0.0), *rest))

    def with_signal(self, index: int, signal: SignalTimes) -> "VehicleStreet":
        """The same street and traffic, with one link's signal timed otherwise."""
        links = list(self.links)
        links[index] = replace(links[index], model=replace(links[index].model, signal=signal))
        return VehicleStreet(tuple(links))


def approach_street(model: Calibrated) -> VehicleStreet:
    """An approach as a street, whose own green starts at time 0.

    An upstream signal gets the same drivers, lanes and lost time, and only the through traffic.
    """
    approach, signal = model.approach, model.signal
    if (upstream := approach.upstream) is None:
        return VehicleStreet((StreetLink(model),))
    cycle = upstream.cycle or approach.cycle
    green = min(upstream.green, cycle)
    yellow_at = min(
        max(signal.yellow_at + green - approach.effective_green, drivers.REACTION + 2), cycle
    )
    times = SignalTimes(cycle, yellow_at, min(yellow_at + signal.red_at - signal.yellow_at, cycle))
    capacity = model.saturation_flow * green / cycle
    through = min((approach.demand or 0.0) * upstream.through_share, UPSTREAM_LOAD * capacity)
    before = replace(approach, length=0.0, run_in=0.0, cycle=cycle, green=green, demand=through)
    feeding = replace(model, approach=before, signal=times if green < cycle else SignalTimes(cycle))
    return VehicleStreet(
        (StreetLink(feeding, -upstream.offset), StreetLink(model, 0.0, through * approach.lanes))
    )


@lru_cache(maxsize=256)
def link_array(street: VehicleStreet, feeder: float) -> Floats:
    """The street as an array of `LINK` without controls, starting `feeder` m before its first
    line. The array is shared, so copy it to change it."""
    models = [link.model for link in street.links]
    limits = [model.approach.speed_limit for model in models]
    lengths = np.array([max(model.approach.length, _SHORTEST_LINK) for model in models[1:]])
    links = np.zeros(len(models), LINK)
    links["line"] = lines = np.append(-np.cumsum(lengths[::-1])[::-1], 0.0)
    links["entrance"] = np.append(lines[0] - feeder, lines[:-1] + JUNCTION)
    links["taper"] = np.append(lines[0] - feeder, lines[:-1] + np.minimum(0.6 * lengths, _TAPER))
    past_lines = np.minimum(0.4 * lengths, _TURN_OFF)
    links["end"] = lines + np.append(past_lines, recovery_distance(limits[-1]))
    links["lanes"] = [model.approach.lanes for model in models]
    links["speed_limit"], links["fade_speed"] = limits, list(map(drivers.fade_speed, limits))
    links["time_gap_factor"] = [model.time_gap_factor for model in models]
    links["braking_ratio"] = [drivers.braking_ratio(model.time_gap_factor) for model in models]
    links["cycle"] = [model.signal.cycle for model in models]
    links["green_start"] = [link.green_start % link.model.signal.cycle for link in street.links]
    links.flags.writeable = False
    return links


def with_controls(links: Floats, controls: TimedControls) -> tuple[Floats, Floats]:
    """A copy of an array of `LINK` that holds these controls, and their tables."""
    links = links.copy()
    tables = np.zeros((len(links), 2, int(np.ceil(links["cycle"].max()))))
    for index, control in controls.items():
        link = links[index]
        link["control"], link["control_start"] = control.kind, link["line"] - control.distance
        link["control_speed"], link["compliance"] = control.speed, control.compliance
        tables[index, :, : control.table.shape[1]] = control.table
    return links, tables
