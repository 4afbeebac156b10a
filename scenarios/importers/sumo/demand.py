"""Counting the vehicles that cross each stop line."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from core import Work
from scenarios.importers.sumo.configuration import Configuration
from scenarios.importers.sumo.departures import DepartureSpan, Flow, SimulatedPeriod
from scenarios.importers.sumo.index import CAR, SumoIndex
from scenarios.importers.sumo.roads import ApproachRoad
from scenarios.importers.sumo.route_files import RouteFiles, Trip
from scenarios.importers.sumo.routing import Edges, Router
from scenarios.importers.sumo.xml_files import HOUR, clock

_LONGEST_PEAK_SECONDS = 3 * HOUR
_MAX_HOURS = 24 * 31
_NOT_MOTOR_TRAFFIC = (
    *("pedestrian", "bicycle", "scooter", "wheelchair", "ship", "aircraft", "drone"),
    *("tram", "rail", "subway", "cable_car", "lightrail", "cityrail", "container"),
)

_When = int | Flow
"""The hour of the simulation in which single vehicles set out, or a flow."""


class Passage(NamedTuple):
    """One way over a stop line."""

    edge: str
    to_edge: str
    feeder: str | None
    """The edge on which it came to the signal at the road's start, if it did."""
    vehicle_class: str


@dataclass(frozen=True)
class NetworkDemand:
    """The vehicles an hour over each stop line, and the period in which they were counted."""

    per_hour: Mapping[str, Mapping[Passage, float]]
    """By the edge of the stop line."""
    period: SimulatedPeriod
    notes: tuple[str, ...]


def _vehicles(counts: Mapping[_When, float], period: SimulatedPeriod) -> float:
    """The vehicles in a period, which is one clock hour or covers all single vehicles."""
    is_hour = period.seconds == HOUR and period.begin % HOUR == 0
    return sum(
        count * when.vehicles(period)
        if isinstance(when, Flow)
        else count * (not is_hour or when * HOUR == period.begin)
        for when, count in counts.items()
    )


def _tally() -> defaultdict[_When, float]:
    return defaultdict(float)


class DemandCounter:
    """Counts the vehicles of route files over the stop lines.

    Stream the additional and route files to `files`, and then ask for the `demand`.
    """

    def __init__(
        self, index: SumoIndex, roads: Mapping[str, ApproachRoad], run: Configuration
    ) -> None:
        self.remarks: list[str] = []
        self.entries = 0
        """The vehicles and flows that the files held so far, counted or not."""
        self._router = cache(lambda: Router(index))
        self.files = RouteFiles(run, self._router, self._add)
        self._roads, self._run, self._span = roads, run, DepartureSpan()
        self._whole = SimulatedPeriod(run.begin, math.inf if run.end is None else run.end)
        self._passages: defaultdict[Passage, defaultdict[_When, float]] = defaultdict(_tally)
        self._trips: defaultdict[tuple[str, Trip], defaultdict[_When, float]] = defaultdict(_tally)
        self._all, self._lost, self._routed = _tally(), _tally(), _tally()
        self._untimed = 0.0
        self._crossings = lru_cache(maxsize=4096)(self._crossings_of)

    def _add(
        self, departure: float | Flow | None, vehicle_class: str, way: Edges | Trip, count: float
    ) -> None:
        self.entries += 1
        if vehicle_class.startswith(_NOT_MOTOR_TRAFFIC):
            return
        when: _When
        if departure is None:
            self._untimed += count
            return
        if isinstance(departure, Flow):
            if not departure.vehicles(self._whole):
                return
            self._span.add_flow(when := departure)
        elif self._whole.begin <= departure < self._whole.end:
            self._span.add_vehicle(departure)
            when = int(departure // HOUR)
        else:
            return
        self._all[when] += count
        if isinstance(way, Trip):
            self._trips[vehicle_class, way][when] += count
        elif (crossings := self._crossings(way)) is None:
            self._trips[vehicle_class, Trip(tuple((edge,) for edge in way))][when] += count
        else:
            for crossing in crossings:
                self._passages[Passage(*crossing, vehicle_class)][when] += count

    def _crossings_of(self, route: Edges) -> list[tuple[str, str, str | None]] | None:
        """The stop lines that a route crosses. None if it has gaps, or edges of another network."""
        router = self._router()
        if route[0] not in router.edges or not router.movements.issuperset(pairwise(route)):
            return None
        crossings = []
        for place, (edge, to_edge) in enumerate(pairwise(route)):
            if road := self._roads.get(edge):
                start = place - len(road.pieces)
                is_fed = (
                    road.pieces and start >= 0 and route[start + 1] == road.pieces[-1].link.edge
                )
                crossings.append((edge, to_edge, route[start] if is_fed else None))
        return crossings

    def _routes_of_trips(self, work: Work) -> Iterator[tuple[tuple[str, Trip], Edges]]:
        """Each trip's route, which is empty if there is no way.

        Trips are routed leg by leg, with one search for all that stand at one place.
        """
        routes: dict[tuple[str, Trip], Edges] = dict.fromkeys(self._trips, ())
        leg = 0
        while routes:
            leg += 1
            waiting = defaultdict(list)
            for key, route in routes.items():
                waiting[key[0], route[-1:] or (*key[1].places, ())[0]].append((key, route))
            routes = {}
            for done, ((vehicle_class, origins), trips) in enumerate(waiting.items()):
                work.report(done / len(waiting) if leg == 1 else 1)
                goals = {(*key[1].places, (), ())[leg] for key, _ in trips}
                ways = self._router().ways(vehicle_class or CAR, origins, goals - {()})
                for key, route in trips:
                    way = ways.get((*key[1].places, (), ())[leg], ())
                    if way and leg + 1 < len(key[1].places):
                        routes[key] = route[:-1] + way
                    else:
                        yield key, way and route[:-1] + way

    def _route_trips(self, work: Work) -> None:
        for key, route in self._routes_of_trips(work):
            crossings = self._crossings(route) if route else None
            for when, count in self._trips[key].items():
                (self._lost if crossings is None else self._routed)[when] += count
                for crossing in crossings or ():
                    self._passages[Passage(*crossing, key[0])][when] += count

    def _busiest_hour(self, period: SimulatedPeriod) -> SimulatedPeriod:
        first = math.ceil(period.begin / HOUR)
        last = min(first + _MAX_HOURS, int(period.end // HOUR))
        hours = (SimulatedPeriod(hour * HOUR, (hour + 1) * HOUR) for hour in range(first, last))
        return max(hours, key=lambda hour: round(_vehicles(self._all, hour), 6))

    def _unknown(self, reason: str) -> None:
        self.remarks.append(f"{reason} The demand stays unknown.")

    def demand(self, work: Work) -> NetworkDemand | None:
        """The demand of all that was read. None if it is unknown, and then `remarks` says why."""
        if not self._all:
            if self.entries:
                until = "" if self._run.end is None else f" to {clock(self._run.end)}"
                self._unknown(f"No motor vehicle sets out from {clock(self._run.begin)}{until}.")
            return None
        if (whole := self._span.period(self._run)) is None:
            self._unknown("All vehicles set out within a minute; give a .sumocfg with the period.")
            return None
        self._route_trips(work)
        is_long = whole.seconds > _LONGEST_PEAK_SECONDS
        period = self._busiest_hour(whole) if is_long else whole
        total, lost, routed = (
            _vehicles(counts, period) for counts in (self._all, self._lost, self._routed)
        )
        no_way = f"{lost:,.0f} of {total:,.0f} vehicles have no route through this network"
        if lost > total / 2:
            self._unknown(f"{no_way}. Are the routes for it? If they are trips, run duarouter.")
            return None
        if lost:
            self.remarks.append(f"{no_way}, and are not counted.")
        if self._untimed:
            self.remarks.append(f"{self._untimed:,.0f} without a departure time are not counted.")
        notes = [
            f"The demand is that which sets out from {clock(period.begin)} to {clock(period.end)}"
            + (", the network's busiest hour." if is_long else "."),
            *(["Trips take the fastest way through the empty network."] if routed else []),
            *self.remarks,
        ]
        if names := ", ".join(sorted(self.files.undefined_types)[:5]):
            self.remarks.append(
                f"No file defines the vehicle types {names}, so the share of heavy vehicles is "
                "unknown. Add their file, with --additional or under Files in the window."
            )
        per_hour: defaultdict[str, dict[Passage, float]] = defaultdict(dict)
        for passage, counts in self._passages.items():
            per_hour[passage.edge][passage] = _vehicles(counts, period) * HOUR / period.seconds
        return NetworkDemand(per_hour, period, tuple(notes))
