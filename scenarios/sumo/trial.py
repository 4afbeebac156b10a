"""One start of SUMO: a case of a street, its traffic and a fitted driver, as SUMO's files."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import jinja2
import numpy as np

from core.estimates import Values
from core.vehicles import InVehicle, Presignal, Vsl
from core.vehicles.arrays import MARK
from core.vehicles.drivers import TURNING_SPEED
from core.vehicles.traffic import turning_times
from scenarios.sumo.drivers import SLOWEST, DriverFit
from scenarios.sumo.roads import RoadEdge, RoadLink, junctions_of
from scenarios.sumo.signal_times import STEP, SignalTiming, SumoPhase, brought_forward, phases_of
from scenarios.sumo.steering import SteeredControl, Steering
from scenarios.sumo.street import Place, SumoControl, SumoStreet, controls_of, links_of
from scenarios.sumo.traffic import SumoTraffic, Trip, through_flows

_MAX_SPEED = 55.0
"""A maxSpeed in m/s that is high enough never to bind."""
_SLOWEST_SIGN = 0.01
"""The lowest VSL in m/s. Drivers ignore a VSL by multiplying it, which would not work with 0."""


class Departure(NamedTuple):
    """When and how a trip begins. `number` is its place among the trips, and its id in SUMO."""

    time: float
    number: int
    trip: Trip
    turning_speed: float | None = None
    """The speed in m/s at which it turns in. None if it enters at the start of the street."""
    on_red: bool = False
    """Whether it turns in during the red of the signal before, and so has the right of way."""


class SpeedSign(NamedTuple):
    """A VSL as SUMO's own sign, which sets the limit of some edges for some spans of time."""

    vsl: Vsl
    edges: tuple[RoadEdge, ...]
    spans: list[tuple[float, float]]


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("scenarios.sumo"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )


@dataclass(frozen=True)
class SumoTrial:
    """Everything from which the files of one start of SUMO are written."""

    street: SumoStreet
    traffic: SumoTraffic
    fit: DriverFit
    case: str
    stays_green: bool = False
    """Whether the signals that are studied stay green, which makes it the baseline of delay."""
    counts_stops: bool = True
    """Counting stops makes SUMO write every vehicle's speed in every second, which is slow."""

    def road(self, place: Place) -> RoadLink:
        """Return the edges of one link."""
        return self.street.roads[place[0]][place[1]]

    @cached_property
    def timings(self) -> dict[Place, SignalTiming]:
        """The timing of every stop line that ever shows red."""
        kept_green = self.street.studied if self.stays_green else []
        return {
            place: self.street.timing(link, self.fit)
            for place, link in links_of(self.street.cases[self.case]).items()
            if not (link.signal.always_green or place in kept_green)
        }

    @cached_property
    def changes(self) -> dict[Place, Values]:
        """For the same lines, a row for each cycle: when its green, yellow and red begin.

        A junction's two greens start early or late together, since the same side street decides.
        """
        traffic, links = self.traffic, self.street.links
        return {
            place: timing.changes(traffic.end, [traffic.seed, links[place].signal.index])
            for place, timing in self.timings.items()
        }

    def phases(self, place: Place) -> list[SumoPhase]:
        """List a stop line's phases for the whole run."""
        if place in self.changes:
            return phases_of(self.changes[place])
        return [SumoPhase("G", self.traffic.end)]

    @cached_property
    def controls(self) -> dict[Place, SumoControl]:
        """The case's controls. One before a line that stays green would do nothing."""
        controls = controls_of(self.street.cases[self.case])
        return {place: control for place, control in controls.items() if place in self.timings}

    @cached_property
    def speed_sign(self) -> SpeedSign | None:
        """An approach's VSL, which is on from each yellow until the next green.

        Drivers can be made to ignore such a sign only on a street with one speed limit. A
        corridor's VSLs are therefore steered.
        """
        place = self.street.studied[-1]
        if not (self.street.is_approach and isinstance(vsl := self.controls.get(place), Vsl)):
            return None
        spans = zip(self.changes[place][:-1, 1], self.changes[place][1:, 0], strict=True)
        return SpeedSign(
            replace(vsl, speed=round(max(vsl.speed, _SLOWEST_SIGN), 3)),
            self.road(place).zone(vsl.distance),
            [(float(on), float(off)) for on, off in spans if on < off],
        )

    @cached_property
    def presignal(self) -> tuple[str, list[SumoPhase]] | None:
        """The id and the phases of an approach's pre-signal, which follows the main signal."""
        place = self.street.studied[-1]
        if not isinstance(control := self.controls.get(place), Presignal):
            return None
        earlier = control.lead, control.early_end, control.early_end
        name = self.road(place).presignal_edge(control.distance).name
        return name, phases_of(brought_forward(self.changes[place], earlier))

    def max_speed(self, speed_percent: int) -> float:
        """Return a driver's maxSpeed in m/s.

        On an approach it is their desired speed, which holds those who ignore its `speed_sign`.
        """
        desired = self.street.typical.speed_limit * speed_percent / 100
        return desired if self.street.is_approach else _MAX_SPEED

    @property
    def steering(self) -> Steering | None:
        """What must be done while SUMO runs, for the controls that no file can describe."""
        steered = [
            SteeredControl(
                control,
                [edge.name for edge in self.road(place).zone(control.distance)],
                self.timings[place],
                self.changes[place],
            )
            for place, control in self.controls.items()
            if not (isinstance(control, InVehicle | Presignal) or self.speed_sign)
        ]
        if not steered:
            return None
        draws = [trip.compliance_draw for trip in self.traffic.trips]
        speeds = [self.max_speed(trip.speed_percent) for trip in self.traffic.trips]
        return Steering(steered, draws, speeds, self.traffic.end)

    @cached_property
    def _advice(self) -> dict[Place, InVehicle]:
        controls = self.controls.items()
        return {place: control for place, control in controls if isinstance(control, InVehicle)}

    def advice_range(self, place: Place) -> float | None:
        """Return the range of a signal's in-vehicle advice, in m. None if no signal has any."""
        if place in self._advice:
            return self._advice[place].distance
        return 0 if self._advice else None

    @property
    def widest_advice(self) -> InVehicle | None:
        """SUMO equips a vehicle for its whole trip, so all signals share the highest compliance."""
        if not self._advice:
            return None
        most_obeyed = max(self._advice.values(), key=lambda advice: advice.compliance)
        return replace(most_obeyed, distance=max(one.distance for one in self._advice.values()))

    def _turning_speed(self, place: Place) -> float:
        """SUMO lets nobody enter faster than they may drive, so a VSL on a whole link lowers it."""
        road, limits = self.road(place), [self.street.links[place].speed_limit]
        for _, control in self.street.all_controls if self.street.is_approach else ():
            if isinstance(control, Vsl) and road.zone(control.distance) == road.edges:
                limits.append(control.speed)
        return min(TURNING_SPEED, 0.75 * min(limits))

    def _turning_in(self, place: Place, numbers: list[int]) -> list[Departure]:
        """Time the trips that join a link past the signal before it."""
        (way, index), link, trips = place, self.street.links[place], self.traffic.trips
        times = np.array([trips[number].due for number in numbers])
        on_red, speed = np.zeros(times.size, bool), self._turning_speed(place)
        if before := self.timings.get((way, index - 1)):
            cycle, red = before.cycle, before.cycle - before.green - before.yellow
            flow = link.arrivals.demand - through_flows(self.street.today[way])[index][0]
            turns = turning_times(times, cycle, red, flow, link.lanes * link.saturation_flow)
            times = (times // cycle * cycle + (before.first_green + turns) % cycle).round(2)
            on_red = np.searchsorted(self.changes[way, index - 1].ravel(), times, "right") % 3 == 0
        return [
            Departure(round(time, 2), number, trips[number], speed, is_red)
            for time, number, is_red in zip(times.tolist(), numbers, on_red.tolist(), strict=True)
        ]

    @cached_property
    def departures(self) -> list[Departure]:
        """Every trip's departure, in the order of time."""
        departures, turning = [], dict[Place, list[int]]()
        for number, trip in enumerate(self.traffic.trips):
            if trip.first == 0:
                departures.append(Departure(round(trip.due, 2), number, trip))
            else:
                turning.setdefault((trip.direction, trip.first), []).append(number)
        for place, numbers in turning.items():
            departures += self._turning_in(place, numbers)
        return sorted(departures)

    @property
    def name(self) -> str:
        """The name of this trial's `.sumocfg` file, without that ending."""
        return f"{self.fit.driver.name}-{self.case}".replace("_", "-")

    def files(self, with_detectors: bool = False) -> dict[str, str]:
        """Return the text of each of SUMO's files, by name. What is steered is in none of them."""
        driver, trips, roads = self.fit.driver.name, self.traffic.trips, self.street.roads
        names = "street.net.xml", f"{self.name}.rou.xml", f"{self.name}.add.xml"
        if self.street.is_approach:  # whose cases can share their trips and their signals
            names = "road.net.xml", f"{driver}.rou.xml", f"{driver}-signals.add.xml"
        templates = dict(
            zip(names, ("street.net.xml", "trips.rou.xml", "signals.add.xml"), strict=True)
        )
        if self.speed_sign:
            templates[f"{driver}-vsl.add.xml"] = "vsl.add.xml"
        if self.presignal:
            templates[f"{driver}-presignal.add.xml"] = "presignal.add.xml"
        if with_detectors:
            templates["detectors.add.xml"] = "detectors.add.xml"
        values = {
            "trial": self,
            "links": roads,
            "junctions": {way: junctions_of(links) for way, links in roads.items()},
            "types": sorted({(trip.is_heavy, trip.speed_percent) for trip in trips}),
            "routes": sorted({(trip.direction, trip.first, trip.last) for trip in trips}),
            "files": list(templates),
            "step": STEP,
            "mark": MARK,
            "slowest": SLOWEST,
        }
        templates[f"{self.name}.sumocfg"] = "run.sumocfg"
        return {
            name: _templates().get_template(template).render(values)
            for name, template in templates.items()
        }
