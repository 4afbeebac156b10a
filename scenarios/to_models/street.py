"""The one street that a scenario and a corridor both become, in metres, seconds and vehicles.

A *street* is one direction of travel: a row of *links*, each of which is the road that leads to one
stop line. The vehicle model, the flow profiles and SUMO are all given this street, with every
default filled in.
"""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

from core.vehicles.calibration import USUAL_CAR_FLOW
from core.vehicles.controls import Control
from core.vehicles.timing import TimedSign
from scenarios.definition.corridor import Corridor, Direction
from scenarios.definition.scenario import USUAL_HEAVY_SHARE, Scenario
from units import Quantity
from units.registry import in_unit

_CARS_PER_HEAVY_VEHICLE = 2.0
"""The Highway Capacity Manual's value for a level through lane."""


@dataclass(frozen=True, kw_only=True)
class Signal:
    """What one stop line is shown, in seconds."""

    index: int = 0
    """Its place in `Corridor.signals`. Both directions' stop lines at a junction share it."""
    cycle: float
    """The signal's own cycle, which is a corridor's divided by the times that it repeats."""
    offset: float = 0.0
    start: float = 0.0
    """When the green starts after the offset, within the signal's own cycle."""
    shown_green: float
    """It is the whole cycle where the line is always green."""
    effective_green: float
    yellow: float = 0.0
    """The yellow, or 0 if none was entered."""
    green_varies: float = 0.0
    """Each green starts up to this much early or late."""
    always_green: bool = False

    @property
    def green_start(self) -> float:
        """When the green first starts on the street's clock."""
        return (self.offset + self.start) % self.cycle


@dataclass(frozen=True, kw_only=True)
class Arrivals:
    """The traffic that comes to one stop line, in vehicles a second on all lanes together."""

    demand: float
    """It is infinite for a queue that never ends."""
    through_share: float = 0.0
    """The share that came through the signal before. The rest turns in during that signal's red
    or, on a street's first link, comes at random."""
    heavy_share: float = 0.0
    electric_share: float = 0.0
    peak_hour_factor: float = 1.0
    shares: tuple[float, ...] = ()
    """On a first link, the share that reaches the line in each equal slice of the cycle, from the
    start of green. If it is empty, the traffic comes at random."""

    @property
    def through_flow(self) -> float:
        """The part of the demand that came through the signal before."""
        return self.demand * self.through_share if self.through_share else 0.0


@dataclass(frozen=True, kw_only=True)
class Link:
    """The road that leads to one stop line, with its signal, its arrivals and its control."""

    position: float = 0.0
    """Its stop line's distance from the street's first."""
    length: float
    """The road from the stop line before or, for the first link, the road leading in."""
    lanes: int = 1
    speed_limit: float
    """What the mean driver keeps to. A corridor's running speed takes the posted limit's place."""
    given_saturation_flow: float | None
    """The saturation flow of one lane, with its heavy vehicles, if that is known."""
    signal: Signal
    arrivals: Arrivals
    control: Control | TimedSign | None = None

    @property
    def saturation_flow(self) -> float:
        """The given saturation flow, or else the usual one of cars, lowered for heavy vehicles."""
        cars_per_vehicle = 1 + self.arrivals.heavy_share * (_CARS_PER_HEAVY_VEHICLE - 1)
        return self.given_saturation_flow or USUAL_CAR_FLOW / cars_per_vehicle

    @property
    def capacity(self) -> float:
        """The flow that all lanes together can discharge."""
        return self.lanes * self.saturation_flow * self.signal.effective_green / self.signal.cycle

    @property
    def v_c(self) -> float:
        """The demand over the capacity."""
        return self.arrivals.demand / self.capacity

    @property
    def running_time(self) -> float:
        """The seconds that it takes to drive the link without any delay."""
        return self.length / self.speed_limit


Street: TypeAlias = tuple[Link, ...]
"""The links of one direction, in driving order."""


def _seconds(value: Quantity | None) -> float:
    return 0.0 if value is None else in_unit(value, "s")


def _flow(value: Quantity | None) -> float | None:
    return None if value is None else in_unit(value, "veh/s")


def scenario_street(scenario: Scenario) -> Street:
    """Return a scenario's street, without its control. Its own green starts at time 0.

    The approach is the last link. If its traffic comes in platoons, a link of no length leads to
    the signal before, which has the same lanes and lost time, and only the through traffic.
    """
    road, cycle = scenario.road, _seconds(scenario.signal.cycle)
    green, demand = min(_seconds(scenario.effective_green), cycle), _flow(scenario.traffic.demand)
    link = Link(
        length=in_unit(road.length, "m"),
        lanes=road.lanes,
        speed_limit=in_unit(road.speed_limit, "m/s"),
        given_saturation_flow=_flow(road.saturation_flow),
        signal=Signal(
            cycle=cycle,
            shown_green=_seconds(scenario.signal.green),
            effective_green=green,
            yellow=_seconds(scenario.signal.yellow),
            green_varies=_seconds(scenario.signal.green_varies),
            always_green=green == cycle,
        ),
        arrivals=Arrivals(
            demand=math.inf if demand is None else demand,
            heavy_share=scenario.heavy_share,
            electric_share=scenario.traffic.electric_vehicles or 0.0,
            peak_hour_factor=scenario.peak_hour_factor,
            shares=scenario.arrival_shares,
        ),
    )
    if not scenario.has_platoons:
        return (link,)
    platoons = replace(link.arrivals, through_share=scenario.through_share)
    cycle, green = _seconds(scenario.upstream_cycle), _seconds(scenario.upstream.green)
    signal_before = Signal(
        index=1,
        cycle=cycle,
        offset=-_seconds(scenario.upstream.offset),
        shown_green=green,
        effective_green=green,
        yellow=link.signal.yellow,
        always_green=green >= cycle,
    )
    through = replace(link.arrivals, demand=platoons.through_flow)
    return (
        replace(link, length=0.0, signal=signal_before, arrivals=through),
        replace(link, position=link.length, arrivals=platoons),
    )


def corridor_link(corridor: Corridor, index: int, direction: Direction) -> Link:
    """Return the link that leads to the signal `index` of a corridor, without its control."""
    junction, first = corridor.signals[index], corridor.driving_order(direction)[0]
    approach, cycle = junction.approach(direction), _seconds(corridor.cycle) / junction.repeats
    heavy_share = approach.heavy_vehicles
    return Link(
        position=abs(in_unit(junction.at, "m") - in_unit(corridor.signals[first].at, "m")),
        length=in_unit(approach.length, "m"),
        lanes=approach.lanes,
        speed_limit=in_unit(approach.speed, "m/s"),
        given_saturation_flow=_flow(approach.saturation_flow),
        signal=Signal(
            index=index,
            cycle=cycle,
            offset=_seconds(junction.offset),
            start=_seconds(approach.start) % cycle,
            shown_green=cycle if approach.always_green else _seconds(approach.green),
            effective_green=cycle if approach.always_green else _seconds(approach.effective_green),
            yellow=_seconds(approach.yellow),
            green_varies=_seconds(approach.green_varies),
            always_green=approach.always_green,
        ),
        arrivals=Arrivals(
            demand=in_unit(approach.demand, "veh/s"),
            through_share=corridor.through_share(index, direction),
            heavy_share=USUAL_HEAVY_SHARE if heavy_share is None else heavy_share,
            electric_share=corridor.traffic.electric_vehicles or 0.0,
            peak_hour_factor=approach.peak_hour_factor or 1.0,
        ),
    )


def corridor_street(corridor: Corridor, direction: Direction) -> Street:
    """Return one direction of a corridor, without controls. A one-way street has none backward."""
    order = corridor.driving_order(direction) if direction in corridor.travel_directions else ()
    return tuple(corridor_link(corridor, index, direction) for index in order)


def metered(street: Street) -> Street:
    """Return the street with only the traffic that can reach each link, which the models take.

    A signal over capacity holds back part of its demand, and the same part of those who would have
    gone on through the next signals. The traffic that turns in is not affected.
    """
    links, held_share = [], 0.0
    for link in street:
        entered = reaching = link.arrivals
        if held := held_share * entered.through_flow:
            demand = entered.demand - held
            share = (entered.through_flow - held) / demand
            reaching = replace(entered, demand=demand, through_share=share)
        links.append(replace(link, arrivals=reaching))
        served = min(reaching.demand, link.capacity)
        held_share = 1 - served / entered.demand if entered.demand else 0.0
    return tuple(links)
