"""The vehicles, trips and flows of SUMO's route files, with their types and routes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from scenarios.importers.sumo.configuration import Configuration
from scenarios.importers.sumo.departures import Flow, flow_of
from scenarios.importers.sumo.index import CAR
from scenarios.importers.sumo.routing import Edges, Router
from scenarios.importers.sumo.xml_files import Attributes, number, required_seconds, seconds

UNDEFINED = ""
"""The class of a type that no file defines."""

_BUILT_IN_TYPES = {
    "DEFAULT_VEHTYPE": CAR,
    "DEFAULT_BIKETYPE": "bicycle",
    "DEFAULT_PEDTYPE": "pedestrian",
    "DEFAULT_TAXITYPE": "taxi",
    "DEFAULT_RAILTYPE": "rail",
}
_VEHICLE_TAGS = "vehicle", "trip", "flow"
_STOPPING_PLACES = "busStop", "trainStop", "containerStop", "parkingArea", "chargingStation"
_TRAVELLERS = "person", "personFlow", "container", "containerFlow"
_NOT_DEMAND = "calibrator", "rerouter", *_TRAVELLERS
_UNTIMED = "triggered", "containerTriggered", "split"
_MAX_ROUTE_LAPS = 1000

Choice = TypeVar("Choice")
Mix = list[tuple[Choice, float]]
"""Choices with their weights."""


class Trip(NamedTuple):
    """Places to pass in turn, each by any one of its edges."""

    places: tuple[Edges, ...]


class _VehicleType(NamedTuple):
    vehicle_class: str
    scale: float = 1
    probability: float = 1


@dataclass
class _RouteElement:
    attributes: Attributes
    departure: float | Flow | None
    routes: Mix[Edges] = field(default_factory=list)
    stops: list[Edges] = field(default_factory=list)
    is_in_order: bool = True


Sink = Callable[[float | Flow | None, str, Edges | Trip, float], None]
"""Takes a departure (None if it has no time), a class of vehicle, its way, and how many go so."""


def _weight(attributes: Attributes, name: str = "probability", default: float = 1) -> float:
    value = number(attributes.get(name))
    return default if value is None else max(0, value)


def _shares(mix: Mix[Choice]) -> Mix[Choice]:
    total = sum(weight for _, weight in mix)
    return [(choice, weight / total) for choice, weight in mix if weight]


def _members(known: dict[str, Mix[Choice]], names: str, weights: str) -> Mix[Choice]:
    """The members of a distribution that lists them by name. Without a weight, each has its own."""
    given = [number(word) for word in weights.split()]
    mix: Mix[Choice] = []
    for place, name in enumerate(names.split()):
        member, weight = known.get(name, []), given[place] if place < len(given) else None
        mix += member if weight is None else [(c, share * weight) for c, share in _shares(member)]
    return mix


class RouteFiles:
    """Listens to additional files and route files, and hands each vehicle or flow to the sink."""

    def __init__(self, run: Configuration, router: Callable[[], Router], sink: Sink) -> None:
        self.undefined_types: set[str] = set()
        self._run, self._router, self._sink = run, router, sink
        self._types = {name: [(_VehicleType(kind), 1.0)] for name, kind in _BUILT_IN_TYPES.items()}
        self._routes: dict[str, Mix[Edges]] = {}
        self._places: dict[tuple[str, str], list[str]] = {}
        self._type_mix: Mix[_VehicleType] | None = None
        self._route_mix: Mix[Edges] | None = None
        self._element: _RouteElement | None = None
        self._interval: Attributes = {}
        self._district = ""
        self._ignoring = 0
        self.open(must_be_sorted=False)

    def open(self, must_be_sorted: bool) -> None:
        """Begin another file."""
        self.unsorted: list[str] = []
        """The ids of this file's vehicles and flows that SUMO ignores for being out of order."""
        self._must_be_sorted, self._last_departure = must_be_sorted, -math.inf

    @property
    def definitions(self) -> int:
        """How many types, routes and places are known so far."""
        return len(self._types) + len(self._routes) + len(self._places)

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take in an element's opening tag: a vehicle, a type, a route or a place."""
        attributes = {key: value.strip() for key, value in attributes.items()}  # as SUMO trims ids
        get, name = attributes.get, attributes.get("id", "")
        if tag in _TRAVELLERS and not self._ignoring:
            self._is_in_order(attributes)
        self._ignoring += tag in _NOT_DEMAND
        if self._ignoring:
            return
        if tag in _VEHICLE_TAGS:
            self._element = _RouteElement(attributes, self._departure(tag, attributes))
            self._element.is_in_order = self._is_in_order(attributes)
        elif tag == "route":
            self._add_route(attributes)
        elif tag == "routeDistribution" and not self._element:
            members = _members(self._routes, get("routes", ""), get("probabilities", ""))
            self._route_mix = self._routes[name] = members
        elif tag == "vType":
            self._add_type(attributes)
        elif tag == "vTypeDistribution":
            kinds = _members(self._types, get("vTypes", ""), get("probabilities", ""))
            self._type_mix = self._types[name] = kinds
        elif tag == "interval":
            self._interval = {key: attributes[key] for key in ("begin", "end") if key in attributes}
        elif tag == "stop" and self._element:
            self._element.stops += filter(None, [self._stop(attributes)])
        else:
            self._add_place(tag, attributes)

    def end(self, tag: str) -> None:
        """Take in a closing tag. A vehicle or a flow is complete at its own."""
        if self._ignoring:
            self._ignoring -= tag in _NOT_DEMAND
        elif tag in _VEHICLE_TAGS and self._element:
            if self._element.is_in_order:
                self._send(self._element)
            else:
                self.unsorted.append(self._element.attributes.get("id", ""))
            self._element = None
        elif tag == "routeDistribution":
            self._route_mix = None
        elif tag == "vTypeDistribution":
            self._type_mix = None
        elif tag == "interval":
            self._interval = {}

    def _add_type(self, attributes: Attributes) -> None:
        """A type takes from the one that `refId` names only what it does not give itself."""
        referred = self._types.get(attributes.get("refId", ""))
        base = referred[0][0] if referred else _VehicleType(CAR)
        kind = _VehicleType(
            attributes.get("vClass", base.vehicle_class),
            _weight(attributes, "scale", base.scale),
            _weight(attributes, "probability", base.probability),
        )
        self._types[attributes.get("id", "")] = [(kind, kind.probability)]
        if self._type_mix is not None:
            self._type_mix.append((kind, kind.probability))

    def _is_in_order(self, attributes: Attributes) -> bool:
        """Whether SUMO takes a vehicle, person or flow, which it does unless one before it in the
        file sets out later. Public transport, which has a `line`, holds up nobody."""
        time = seconds(attributes.get("depart") or {**self._interval, **attributes}.get("begin"))
        if time is None and "depart" not in attributes and "begin" not in attributes:
            time = self._run.begin
        if time is None or not self._must_be_sorted:
            return True
        if time < self._last_departure:
            return False
        if not attributes.get("line"):
            self._last_departure = time
        return True

    def _departure(self, tag: str, attributes: Attributes) -> float | Flow | None:
        if tag == "flow":
            return flow_of({**self._interval, **attributes}, self._run)
        depart = attributes.get("depart", "split")
        if depart in _UNTIMED:
            return None
        named = depart in ("begin", "now")
        return self._run.begin if named else required_seconds(attributes, "depart", 0)

    def _add_route(self, attributes: Attributes) -> None:
        repeats = min(_MAX_ROUTE_LAPS, int(number(attributes.get("repeat")) or 0))
        edges = tuple(attributes.get("edges", "").split()) * (1 + max(0, repeats))
        routes = (
            [(edges, 1.0)] if edges else _shares(self._routes.get(attributes.get("refId", ""), []))
        )
        mix = [(route, share * _weight(attributes)) for route, share in routes]
        if self._element:
            self._element.routes += mix
            return
        if self._route_mix is not None:
            self._route_mix += mix
        if edges and "id" in attributes:
            self._routes[attributes["id"]] = mix

    def _add_place(self, tag: str, attributes: Attributes) -> None:
        name = attributes.get("id", "")
        if tag in _STOPPING_PLACES:
            self._places["stop", name] = [attributes.get("lane", "").rpartition("_")[0]]
        elif tag == "taz":
            self._district = name
            for role in "tazSource", "tazSink":
                self._places[role, name] = attributes.get("edges", "").split()
        elif tag in ("tazSource", "tazSink"):
            self._places.setdefault((tag, self._district), []).append(name)

    def _stop(self, attributes: Attributes) -> Edges:
        if edge := attributes.get("edge") or attributes.get("lane", "").rpartition("_")[0]:
            return (edge,)
        names = (attributes[key] for key in _STOPPING_PLACES if key in attributes)
        return tuple(self._places.get(("stop", next(names, "")), ()))

    def _end_of_trip(self, attributes: Attributes, end: str) -> Sequence[Edges]:
        """The place that `from` or `to` names in any of its forms; no place if it is not given."""
        if end in attributes:
            return [(edge,) for edge in attributes[end].split()] or [()]
        if name := attributes.get(f"{end}Taz") or attributes.get(f"{end}Junction"):
            router, is_start = self._router(), end == "from"
            at_junction = (router.leaving if is_start else router.arriving).get(name, [])
            role = "tazSource" if is_start else "tazSink"
            return [tuple(self._places.get((role, name), at_junction))]
        return [()] if f"{end}XY" in attributes or f"{end}LonLat" in attributes else []

    def _ways(self, element: _RouteElement) -> Sequence[tuple[Edges | Trip, float]]:
        given = element.attributes
        routes = element.routes or self._routes.get(given.get("route", ""), [])
        if routes:
            first, last = (given.get(key, "") for key in ("departEdge", "arrivalEdge"))
            part = slice(
                int(first) if first.isdecimal() else 0, int(last) + 1 if last.isdecimal() else None
            )
            return [
                (route[part] or route, share)
                for route, share in _shares(routes) or [(routes[0][0], 1)]
            ]
        via = [(edge,) for edge in given.get("via", "").split()] or element.stops
        places = *self._end_of_trip(given, "from"), *via, *self._end_of_trip(given, "to")
        return [(Trip(places), 1)]

    def _send(self, element: _RouteElement) -> None:
        name = element.attributes.get("type", "DEFAULT_VEHTYPE")
        if not (kinds := self._types.get(name)):
            self.undefined_types.add(name)
            kinds = [(_VehicleType(UNDEFINED), 1)]
        ways = self._ways(element)
        for (vehicle_class, scale, _), share in _shares(kinds) or [(kinds[0][0], 1)]:
            for way, part in ways:
                count = share * part * scale * self._run.scale
                self._sink(element.departure, vehicle_class, way, count)
