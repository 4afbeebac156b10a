"""A street and the cases to compare on it, as SUMO is given them.

A *case* is the street under one plan: its links in each direction, with their offsets and their
controls. The cases of one comparison share their roads and their traffic.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from core.vehicles import InVehicle, Presignal, Vsl
from core.vehicles.timing import TimedSign
from core.vehicles.traffic import PERIOD, period_cycles
from scenarios.definition.corridor import Direction
from scenarios.errors import UserError
from scenarios.sumo.drivers import CAR_SPACING, DriverFit
from scenarios.sumo.roads import RoadLink, road_links
from scenarios.sumo.signal_times import SignalTiming, safe_yellow
from scenarios.to_models.street import Arrivals, Link, Signal, Street

SumoControl: TypeAlias = Vsl | TimedSign | InVehicle | Presignal
SumoCase: TypeAlias = Mapping[Direction, Street]
Place: TypeAlias = tuple[Direction, int]
"""A link's direction, and its index in that direction's driving order."""

_BUSY = 0.8
"""From this v/c on, a link's exact capacity matters more than its exact green."""
_FITTING_GREENS = (25.0, 60.0)
"""The seconds of green that show a settled discharge without making the fit slow."""
_FITTING_RED = 40.0
"""The seconds of red that go with them."""
_MAX_FEEDER = 1500.0
"""The longest feeder, in metres. Whoever finds no room waits outside, and that time counts."""


@dataclass(frozen=True)
class SumoStreet:
    """The roads of a street, and its cases by name. The others are compared with the first."""

    cases: Mapping[str, SumoCase]
    roads: Mapping[Direction, tuple[RoadLink, ...]]
    typical: Link
    """The link to which SUMO's drivers are fitted."""
    is_approach: bool
    """Whether only the last link is studied. If not, it is a corridor, and all of them are."""

    @property
    def today(self) -> SumoCase:
        """The case with which the others are compared."""
        return next(iter(self.cases.values()))

    @property
    def links(self) -> dict[Place, Link]:
        """Today's links."""
        return links_of(self.today)

    @property
    def studied(self) -> list[Place]:
        """The links whose stops and delay are measured."""
        return [*self.links][-1:] if self.is_approach else [*self.links]

    @property
    def all_controls(self) -> list[tuple[Place, SumoControl]]:
        """The controls of all cases."""
        return [pair for case in self.cases.values() for pair in controls_of(case).items()]

    @property
    def cycle(self) -> float:
        """The time after which all signals repeat, in seconds."""
        cycles = np.array([link.signal.cycle for link in self.links.values()])
        spans = cycles.max() * np.arange(1, 100)
        repeats = spans[:, None] / cycles
        return float(spans[np.isclose(repeats, repeats.round()).all(axis=1).argmax()])

    @property
    def is_saturated(self) -> bool:
        """Whether its queue never ends, so that it has a capacity to measure and no delay."""
        return math.isinf(self.today[Direction.FORWARD][0].arrivals.demand)

    def periods_in(self, minutes: float) -> tuple[int, int]:
        """Divide a run into periods. Return their number, and the whole cycles in one.

        Delay near capacity grows with a period's length, so that length is the vehicle model's.
        """
        seconds = 60 * minutes
        return max(round(seconds / PERIOD), 1), period_cycles(self.cycle, min(seconds, PERIOD))

    def timing(self, link: Link, fit: DriverFit) -> SignalTiming:
        """Time a stop line so that SUMO's drivers get its effective green.

        A driver keeps one time gap along the whole street, so every link has the typical
        saturation flow. Where that would matter, the green is stretched to give the right capacity.
        """
        signal, typical = link.signal, self.typical
        flow = fit.saturation_flow or typical.saturation_flow
        lost = fit.green - typical.signal.effective_green * typical.saturation_flow / flow
        stretch = link.saturation_flow / flow
        if link.v_c * max(stretch, 1) < _BUSY and not self.is_approach:
            stretch = 1.0
        return SignalTiming(
            cycle=signal.cycle,
            first_green=signal.green_start - signal.cycle,
            green=min(max(stretch * signal.effective_green + lost, 1.0), signal.cycle - 1),
            yellow=safe_yellow(signal.yellow, link.speed_limit),
            green_varies=signal.green_varies,
        )


def links_of(case: SumoCase) -> dict[Place, Link]:
    """Return a case's links, the forward ones first."""
    return {(way, index): link for way in case for index, link in enumerate(case[way])}


def controls_of(case: SumoCase) -> dict[Place, SumoControl]:
    """Return a case's controls. Its signs must have been given their timetables."""
    links = links_of(case).items()
    return {place: link.control for place, link in links if isinstance(link.control, SumoControl)}


def _feeder(link: Link) -> float:
    """Return the metres to add before a street's first link, for its queue and for braking."""
    spacing = CAR_SPACING * (1 + link.arrivals.heavy_share)
    if math.isinf(link.arrivals.demand):
        # The road need hold only a little more than a green serves.
        in_a_green = link.saturation_flow * link.signal.effective_green
        return max(1.2 * in_a_green * spacing - link.length, 0) + 60
    demand, capacity = link.arrivals.demand / link.lanes, link.capacity / link.lanes
    in_a_cycle, left_over = demand * link.signal.cycle, max(demand - 0.9 * capacity, 0) * PERIOD
    queue = spacing * (in_a_cycle + 2 * math.sqrt(in_a_cycle) + left_over)
    return min(max(queue - link.length, 0) + 30 + link.speed_limit**2 / 6, _MAX_FEEDER)


def _mean_link(links: Sequence[Link]) -> Link:
    """Return a link with the mean values of these, weighted by their demand."""
    rows = [
        (
            link.speed_limit,
            link.saturation_flow,
            link.signal.effective_green,
            link.signal.yellow,
            link.arrivals.heavy_share,
        )
        for link in links
    ]
    means = np.average(rows, axis=0, weights=[link.arrivals.demand for link in links])
    limit, flow, green, yellow, heavy_share = means.tolist()
    green = round(float(np.clip(green, *_FITTING_GREENS)))
    return Link(
        length=0.0,
        speed_limit=limit,
        given_saturation_flow=flow,
        signal=Signal(
            cycle=green + _FITTING_RED, shown_green=green, effective_green=green, yellow=yellow
        ),
        arrivals=Arrivals(demand=math.inf, heavy_share=heavy_share),
    )


def sumo_street(cases: Mapping[str, SumoCase], is_approach: bool = False) -> SumoStreet:
    """Lay out one street for cases by name, which may differ only in timings and controls."""
    today = next(iter(cases.values()))
    links = list(links_of(today).values())
    if 3600 * max(link.arrivals.demand for link in links) < 1:
        demand = "traffic.demand" if is_approach else "Every demand"
        raise UserError(f"{demand} is under 1 veh/h, so SUMO has no traffic to simulate.")
    # An approach is also cut where it begins, since its travel time is measured from there.
    cuts = {
        place: {link.length} if is_approach else set() for place, link in links_of(today).items()
    }
    controls = [pair for case in cases.values() for pair in controls_of(case).items()]
    for place, control in controls:
        cuts[place].add(control.distance)
    # Only an approach has a pre-signal, which moves its queue back by as much.
    held_at = tuple(control.distance for _, control in controls if isinstance(control, Presignal))
    room = max(held_at, default=0.0)
    roads = {
        way: road_links(
            way,
            street,
            [cuts[way, n] for n in range(len(street))],
            round(_feeder(street[0]) + room),
        )
        for way, street in today.items()
    }
    if held_at:
        *before, road = roads[Direction.FORWARD]
        roads[Direction.FORWARD] = (*before, replace(road, presignals=held_at))
    return SumoStreet(cases, roads, links[-1] if is_approach else _mean_link(links), is_approach)


def approach_in_sumo(street: Street, controls: Sequence[SumoControl] = ()) -> SumoStreet:
    """Lay out an approach, with a case without control and then one for each of `controls`."""
    cases = {"without-vsl": {Direction.FORWARD: street}}
    for number, control in enumerate(controls):
        controlled = (*street[:-1], replace(street[-1], control=control))
        cases[f"with-vsl{number or ''}"] = {Direction.FORWARD: controlled}
    return sumo_street(cases, is_approach=True)


def saturated_lane(
    link: Link, controls: Sequence[SumoControl] = (), length: float = 0
) -> SumoStreet:
    """Lay out one lane of a link whose queue never ends.

    Without a `length` in metres, it is only as long as the controls need.
    """
    length = length or max([20.0, *(control.distance for control in controls)])
    arrivals = replace(link.arrivals, demand=math.inf, through_share=0.0)
    lane = replace(link, position=0.0, length=length, lanes=1, arrivals=arrivals)
    return approach_in_sumo((lane,), controls)


def assumptions_of(street: SumoStreet) -> list[str]:
    """Write the sentences on where SUMO's street and drivers are not the vehicle model's."""
    flow = "the saturation flow" if street.is_approach else "the street's mean saturation flow"
    notes = [
        f"SUMO's time gaps are fitted to {flow}, and its greens to the effective greens. Its "
        "drivers keep their own acceleration and braking, which are harder than ours, so more of "
        "them reach a queue in time to stop."
    ]
    entered = street.typical.signal.yellow
    if (
        street.is_approach
        and (yellow := safe_yellow(entered, street.typical.speed_limit)) > entered
    ):
        notes.append(f"A yellow of {yellow:g} s is assumed, so that nobody brakes in emergency.")
    if not street.is_saturated:
        notes.append(
            "SUMO's CO2 is by its own model, HBEFA 4, in which a stop costs about half as much as "
            "in ours and idling three times as much."
        )
    controls = [control for _, control in street.all_controls]
    if any(isinstance(control, Vsl) for control in controls):
        notes.append(
            "In SUMO drivers brake hard for the VSL, and it also slows those who cross on yellow. "
            "Both add delay and CO2."
            if street.is_approach
            else "In SUMO a VSL also slows those who cross on yellow."
        )
    advice = [control for control in controls if isinstance(control, InVehicle)]
    if advice:
        notes.append(
            "In-vehicle advice is SUMO's own GLOSA device. It aims at the start of green whatever "
            "the queue, and knows that moment even where the green varies."
        )
    if len({control.compliance for control in advice}) > 1:
        notes.append("The highest equipped share at any signal holds for them all.")
    return notes
