"""The edges that stand for a street in SUMO.

Each direction is a road of its own, since through traffic does not meet the other direction. Past
every stop line a side edge takes those who turn off, and gives them room to regain their speed.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from scenarios.definition.corridor import Direction
from scenarios.to_models.street import Street

_ROOM_TO_TURN_IN = 20.0
"""The minimum length of a link's first edge, in metres."""
_LANE_DROP = 150.0
"""A lane that does not go on ends so many metres past the stop line, or half way to the next."""


class RoadEdge(NamedTuple):
    """A stretch of road. Its ends are in metres past its direction's first stop line."""

    name: str
    start: float
    end: float
    lanes: int
    speed_limit: float


@dataclass(frozen=True)
class RoadLink:
    """The road that leads to one stop line. `name` is also the id of its signal in SUMO."""

    name: str
    edges: tuple[RoadEdge, ...]
    exit: RoadEdge
    """The edge beyond the line for those who leave the street."""
    presignals: tuple[float, ...] = ()
    """The distances from the line at which some case has a pre-signal."""

    def presignal_edge(self, distance: float) -> RoadEdge:
        """Return the edge that ends at a pre-signal's line. Its name is also that signal's id."""
        return self.edges[-len(self.zone(distance)) - 1]

    def zone(self, distance: float) -> tuple[RoadEdge, ...]:
        """Return the edges from the cut that is nearest to `distance` metres before the line."""
        begins = self.edges[-1].end - distance
        first = min(self.edges, key=lambda edge: abs(edge.start - begins))
        return self.edges[self.edges.index(first) :]


def road_links(
    direction: Direction, street: Street, cuts: Sequence[Iterable[float]], feeder: float
) -> tuple[RoadLink, ...]:
    """Lay out one direction, with `feeder` metres added before its first link.

    Each link is cut at its `cuts`, which are distances from its line, as where a control begins.
    """
    roads = []
    for index, (link, distances) in enumerate(zip(street, cuts, strict=True)):
        name, line, limit = f"{direction[0]}{index}", link.position, link.speed_limit
        start = line - link.length - (feeder if index == 0 else 0)
        lanes_before = street[max(index - 1, 0)].lanes
        merge = start + min(_LANE_DROP, link.length / 2) if lanes_before > link.lanes else start
        begins = (line - round(distance) for distance in distances)
        places = {start, merge, line} | {at for at in begins if at >= start + _ROOM_TO_TURN_IN}
        ends = [pair for pair in pairwise(sorted(places)) if pair[1] - pair[0] > 0.01]
        edges = tuple(
            RoadEdge(f"{name}.{part}", a, b, lanes_before if b <= merge else link.lanes, limit)
            for part, (a, b) in enumerate(ends)
        )
        exit_edge = RoadEdge(f"exit-{name}", line, line + max(limit**2 / 2, 100), link.lanes, limit)
        roads.append(RoadLink(name, edges, exit_edge))
    return tuple(roads)


class LaneConnection(NamedTuple):
    """A way from a lane of one edge to a lane of the next."""

    lane: int
    to_edge: str
    to_lane: int


class RoadJunction(NamedTuple):
    """The end of an edge, with the id of its signal if it has one."""

    edge: RoadEdge
    signal: str | None
    connections: list[LaneConnection]


def _connections(edge: RoadEdge, following: RoadEdge) -> list[LaneConnection]:
    """Lanes go straight on. A new lane branches off the last, and a dropped one leads nowhere."""
    return [
        LaneConnection(min(lane, edge.lanes - 1), following.name, lane)
        for lane in range(following.lanes)
    ]


def junctions_of(links: Sequence[RoadLink]) -> list[RoadJunction]:
    """List the junction at the end of every edge of one direction but its exits."""
    junctions = []
    for number, link in enumerate(links):
        held = {link.presignal_edge(distance) for distance in link.presignals}
        junctions += [
            RoadJunction(edge, edge.name if edge in held else None, _connections(edge, following))
            for edge, following in pairwise(link.edges)
        ]
        last, onward = link.edges[-1], [after.edges[0] for after in links[number + 1 : number + 2]]
        ways = [way for edge in (link.exit, *onward) for way in _connections(last, edge)]
        junctions.append(RoadJunction(last, link.name, sorted(ways, key=lambda way: way.lane)))
    return junctions
