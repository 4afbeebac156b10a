"""The road that leads to a stop line, which may consist of several links.

Synchro splits a road into links wherever it curves or gains a lane, at a *bend* node. Traffic
neither stops nor joins there, so the road carries on through it.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from scenarios.importers.approach_values import (
    LONGEST_STUB_METRES,
    MAX_NAME_LENGTH,
    ApproachValues,
    length_at_line,
    prevailing,
)
from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.synchro.movements import DIRECTIONS, Movement, movements
from scenarios.importers.synchro.tables import Tables
from scenarios.importers.synchro.unit_system import length_a_second
from units import UnitSystem, quantity
from units.registry import in_unit

_OPPOSITE = str.maketrans("NSEW", "SNWE")
_COMPASS = {"N": ("north", 1j), "S": ("south", -1j), "E": ("east", 1), "W": ("west", -1)}
_BEND = 2  # the TYPE of a node


@dataclass(frozen=True)
class SynchroLink:
    """One column of [Links] at one node. Lengths and speeds are in the file's units."""

    tables: Tables
    system: UnitSystem
    node: str
    direction: str

    def has_lanes(self) -> bool:
        """Whether [Links] gives it any lane towards the node."""
        return bool(self._text("Lanes").strip("*'0.,"))

    def up_node(self) -> str:
        """The node at its start, or "" if the file names none."""
        if listed := self.tables.node("Links", "Up ID", self.node, self.direction):
            return listed
        columns = self.tables.row("Lanes", "Up Node", self.node)
        its_columns = (column for column in columns if column.startswith(self.direction.lower()))
        return next(
            filter(None, (self.tables.node("Lanes", "Up Node", self.node, c) for c in its_columns)),
            "",
        )

    def _text(self, record: str) -> str:
        return self.tables.text("Links", record, self.node, self.direction)

    def _number(self, record: str, lane_record: str) -> float | None:
        value = self.tables.number("Links", record, self.node, self.direction)
        return value or Movement(self.tables, self.node, self.direction, "T").number(lane_record)

    def length(self, notes: list[str]) -> float:
        """Its `Distance` or else, with a sentence in `notes`, the distance between its nodes."""
        if length := self._number("Distance", "Distance"):
            return length
        start, end = self._point(self.up_node()), self._point(self.node)
        if start is None or end is None or start == end:
            raise Unrepresentable("The file gives no Distance for it.")
        notes.append("The file gives no Distance, so the length is that between its nodes.")
        return round(abs(end - start))

    def speed(self, notes: list[str]) -> float:
        """Its `Speed` or else, with a sentence in `notes`, what its travel time implies."""
        if speed := self._number("Speed", "Speed"):
            return speed
        length, time = self._number("Distance", "Distance"), self._number("Time", "TravelTime")
        if not length or not time:
            raise Unrepresentable("The file gives no Speed for it.")
        notes.append("The file gives no Speed, so it is Distance / Time.")
        return round(length / time / length_a_second(1, self.system))

    def seconds(self) -> float:
        """The seconds that the drive along it takes at its speed limit."""
        return self.length([]) / length_a_second(self.speed([]), self.system)

    def street(self) -> str:
        """Its name, or else that of the road which carries on beyond the node."""
        return self._text("Name") or self._opposite()._text("Name")

    def _opposite(self) -> "SynchroLink":
        return replace(self, direction=self.direction.translate(_OPPOSITE))

    def _cross_street(self) -> str:
        along = self.direction, self._opposite().direction
        names: dict[str, str] = {}
        for direction in DIRECTIONS:
            name = self.tables.text("Links", "Name", self.node, direction)
            if direction not in along and name.casefold() not in ("", self.street().casefold()):
                names.setdefault(name.casefold(), name)
        return " / ".join(names.values())

    def _point(self, node: str) -> complex | None:
        with suppress(Unrepresentable):  # a bad coordinate costs only the place on the map
            x, y = (self.tables.number("Nodes", "", node, axis) for axis in "XY")
            if node and x is not None and y is not None:
                return complex(x, y)
        return None

    def position(self) -> tuple[float, float] | None:
        """The x and y of the node at its end, if the file gives them."""
        point = self._point(self.node)
        return None if point is None else (point.real, point.imag)

    def _line(self, start_node: str, length: float) -> tuple[float, ...] | None:
        start, end = self._point(start_node), self._point(self.node)
        if end is None:
            return None
        if start is None or start == end:
            heading = sum(_COMPASS[letter][1] for letter in self.direction.removesuffix("B"))
            start = end - length * heading / abs(heading)
        numbers = start.real, start.imag, end.real, end.imag
        digits = max(0, 2 - math.floor(math.log10(abs(end - start))))  # for degrees and the like
        return tuple(round(number, digits) + 0.0 for number in numbers)

    def site(self, start_node: str, length: float) -> ApproachValues:
        """The values of `site`, for a road of this length from `start_node` to the link's end."""
        heading = "".join(_COMPASS[letter][0] for letter in self.direction.removesuffix("B"))
        return {
            "site.street": self.street()[:MAX_NAME_LENGTH],
            "site.cross_street": self._cross_street()[:MAX_NAME_LENGTH],
            "site.direction": f"{heading}bound",
            "site.line": self._line(start_node, length),
        }


def links_into(tables: Tables, system: UnitSystem, node: str) -> list[SynchroLink]:
    """The node's link in each of the eight directions, whether or not it has a road there."""
    return [SynchroLink(tables, system, node, direction) for direction in DIRECTIONS]


def through_movement(link: SynchroLink) -> Movement | None:
    """The movement that goes straight on from the link, if it has one.

    Where the road only bends, its one way on is the through movement, whatever its name.
    """
    movements_from = (
        movement
        for movement in movements(link.tables, link.node)
        if movement.direction == link.direction
    )
    onward = [movement for movement in movements_from if movement.turn != "U"]
    legs = (leg for leg in links_into(link.tables, link.system, link.node) if leg.up_node())
    if len(onward) == 1 and (onward[0].turn == "T" or len(list(legs)) == 2):
        return onward[0]
    return next((movement for movement in onward if movement.turn == "T"), None)


@dataclass(frozen=True)
class SynchroRoad:
    """Links in a row. Lengths and speeds are in the file's units."""

    links: tuple[SynchroLink, ...]
    """From the stop line upstream."""

    @property
    def start_node(self) -> str:
        """The node at which the road begins, or "" if the file names none."""
        return self.links[-1].up_node()

    def length(self, notes: list[str]) -> float:
        """The length of all its links. What had to be assumed is added to `notes`."""
        last, *earlier = self.links
        last_length = last.length(notes)
        if earlier:
            bends = "bends" if len(earlier) > 1 else "bend"
            nodes = ", ".join(link.node for link in earlier)
            notes.append(
                f"The last link is {last_length:g} {last.system.length} long; the road was "
                f"followed upstream through the {bends} at node {nodes}."
            )
        return last_length + sum(link.length([]) for link in earlier)

    def speed(self, notes: list[str]) -> float:
        """The limit at the line if it holds for 300 m, or else the one that holds longest."""
        last, system = self.links[0], self.links[0].system
        at_line = last.speed(notes)
        pieces = [(link.speed([]), link.length([])) for link in self.links]
        is_stub = length_at_line(pieces) < in_unit(
            quantity(LONGEST_STUB_METRES, "m"), system.length
        )
        speed = prevailing(pieces) if is_stub else at_line
        if len(speeds := dict(pieces)) > 1:
            limits = " and ".join(f"{limit:g}" for limit in speeds)
            notes.append(
                f"Its links have speed limits of {limits} {system.speed}; "
                f"{speed:g} {system.speed} is used for all."
            )
        return speed

    def seconds(self) -> float:
        """The time to drive it, at each link's own speed."""
        return sum(link.seconds() for link in self.links)

    def extra_seconds(self) -> float:
        """How much longer the drive really takes than at the one speed that is used for all."""
        pace = length_a_second(self.speed([]), self.links[0].system)
        return self.seconds() - self.length([]) / pace

    def street(self) -> str:
        """The name of the nearest link that has one."""
        return next(filter(None, (link.street() for link in self.links)), "")


def _before_bend(link: SynchroLink) -> SynchroLink | None:
    """The link that leads into this one, if they meet at a bend and it can be read."""
    up = link.up_node()
    try:
        if not up or link.tables.number("Nodes", "", up, "TYPE") != _BEND:
            return None
        others = links_into(link.tables, link.system, up)
        before = [other for other in others if other.up_node() not in ("", link.node)]
        return before[0] if len(before) == 1 and before[0].seconds() > 0 else None
    except Unrepresentable:  # a fault upstream never costs the approach
        return None


def road_through_bends(link: SynchroLink) -> SynchroRoad:
    """Follow the link upstream to the first node that is no bend."""
    links = {link.node: link}
    while (before := _before_bend(link)) and before.node not in links:
        links[before.node] = link = before
    return SynchroRoad(tuple(links.values()))


def ends_at_bend(road: SynchroRoad) -> bool:
    """Whether the road goes on upstream, through a bend whose other link cannot be read."""
    tables = road.links[0].tables
    return tables.text("Nodes", "", road.start_node, "TYPE").strip("*'").startswith(str(_BEND))
