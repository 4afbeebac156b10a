"""An approach as a road: its through lanes, and what lies upstream of them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scenarios.importers.approach_values import (
    LONGEST_STUB_METRES,
    MAX_NAME_LENGTH,
    ApproachValues,
    length_at_line,
    prevailing,
)
from scenarios.importers.sumo.index import CAR, Point, SumoIndex, SumoLink

_LONGEST_ROAD_METRES = 1500
_LONGEST_BAY_METRES = 400
_DIAGONAL_DEGREES = 12
"""A road this close to a diagonal runs northeast, say, rather than north or east."""


class RoadPiece(NamedTuple):
    """One edge with the junction that follows it, in metres and m/s."""

    link: SumoLink
    length: float
    speed: float
    lanes: int


@dataclass(frozen=True)
class ApproachRoad:
    """The road that leads to one signalised edge. One with turns only has nothing but `links`."""

    links: Sequence[SumoLink]
    """All that leave its last edge, for any class of vehicle."""
    through: Sequence[SumoLink]
    pieces: Sequence[RoadPiece]
    """From the stop line upstream."""
    feeders: Sequence[SumoLink]
    """The links into its first edge, if it starts at a signal."""

    @property
    def length(self) -> float:
        """The metres from its start to the stop line."""
        return sum(piece.length for piece in self.pieces)

    def links_for(self, to_edge: str, vehicle_class: str) -> list[SumoLink]:
        """The links on which such a vehicle leaves for that edge. Buses keep to their own lane."""
        links = [link for link in self.links if link.to_edge == to_edge]
        links = [link for link in links if link.admits(vehicle_class or CAR)] or links
        if vehicle_class == "bus" and not all(link.admits(CAR) for link in links):
            return [link for link in links if not link.admits(CAR)]
        return links

    @property
    def limits(self) -> list[tuple[float, float]]:
        """Each piece's speed limit with its length."""
        return [(piece.speed, piece.length) for piece in self.pieces]

    @property
    def speed(self) -> float:
        """The limit in m/s at the line if it holds for 300 m, or else the prevailing one."""
        is_stub = length_at_line(self.limits) < LONGEST_STUB_METRES
        return prevailing(self.limits) if is_stub else self.pieces[0].speed


def _onward(links: Sequence[SumoLink]) -> list[SumoLink]:
    return [link for link in links if link.admits(CAR) and link.turn not in ("t", "T")]


def straightest(links: Sequence[SumoLink]) -> list[SumoLink]:
    """Of the links out of one edge or into one, those that continue the road, round a bend too."""
    links = _onward(links)
    if straight := [link for link in links if link.turn == "s"]:
        return straight
    if len({(link.edge, link.to_edge) for link in links}) == 1:
        return links
    return widest([link for link in links if link.turn in ("L", "R")])


def widest(links: Sequence[SumoLink]) -> list[SumoLink]:
    """The links of the movement that has the most of them, and so the most lanes."""
    movements = Counter((link.edge, link.to_edge) for link in links).most_common(1)
    return [link for link in links if (link.edge, link.to_edge) == movements[0][0]]


def _piece(links: Sequence[SumoLink], junction: float) -> RoadPiece:
    speed = round(max(link.speed or 0 for link in links), 2)
    lanes = len({link.lane for link in links})
    return RoadPiece(links[0], (links[0].length or 0) + junction, speed, lanes)


def _reaches_line(index: SumoIndex, edge: str, bay: SumoLink, metres: float) -> list[SumoLink]:
    """The links with which the road from `edge` on meets the bay's junction within this length."""
    while metres > 0 and (links := _onward(index.links_from(edge))):
        metres -= max(1, links[0].length or 0)
        is_there = index.end_of(edge) == index.end_of(bay.edge)
        if metres > 0 and (
            is_there or any(onward_link.signal == bay.signal for onward_link in links if bay.signal)
        ):
            return links
        if not (onward := straightest(links)):
            break
        edge = onward[0].to_edge
    return []


def _is_turn_bay(index: SumoIndex, link: SumoLink) -> bool:
    """Whether an edge that only turns has just branched off a road that meets the same junction.

    Without such a road beside it, the turn is a bend in the road. A slight turn is a bay only
    beside a road that goes straight on.
    """
    edge, metres = link.edge, link.length or 0
    while link.turn != "s" and metres < _LONGEST_BAY_METRES:
        if not (before := _onward(index.links_into(edge))):
            break
        sources = dict.fromkeys(feeder.edge for feeder in before)
        forks = (fork for source in sources for fork in _onward(index.links_from(source)))
        branches = dict.fromkeys(fork.to_edge for fork in forks if fork.to_edge != edge)
        for branch in branches:
            beside = _reaches_line(index, branch, link, 1.5 * metres + 30)
            if any(link.turn in ("l", "r") or other.turn == "s" for other in beside):
                return True
        if branches or len(sources) > 1:
            break
        edge, metres = before[0].edge, metres + max(1, before[0].length or 0)
    return False


def road_of(index: SumoIndex, edge: str, max_metres: float = _LONGEST_ROAD_METRES) -> ApproachRoad:
    """The road that ends with this edge.

    It is followed upstream to the previous signal, to where no road leads on to it, or for
    `max_metres`.
    """
    leaving = index.links_from(edge)
    if not (through := straightest(leaving)) or _is_turn_bay(index, through[0]):
        return ApproachRoad(leaving, (), (), ())
    pieces = [_piece(through, 0)]
    room = max_metres - pieces[0].length
    while room > 0:
        links = _onward(index.links_into(pieces[-1].link.edge))
        if any(link.signal and link.signal not in index.level_crossings for link in links):
            return ApproachRoad(leaving, through, pieces, links)
        before = widest(straightest(links))
        if not before or any(piece.link.edge == before[0].edge for piece in pieces):
            break
        ways = map(index.across_junction, before)
        piece = _piece(before, min(sum(lane.length for lane in way) for way in ways))
        if not (before[0].length and piece.speed):
            break
        pieces.append(piece._replace(length=min(room, piece.length)))
        room -= piece.length
    return ApproachRoad(leaving, through, pieces, ())


def street_of(index: SumoIndex, road: ApproachRoad) -> str:
    """The road's name. A short last edge often has none, and then that of the one before counts."""
    near = road.pieces[: 2 if road.pieces and road.pieces[0].length < 50 else 1]
    links = [piece.link for piece in near] or road.links[:1]
    return next(filter(None, (index.street(link.edge) for link in links)), "")


def _direction(bearing: float) -> str:
    if abs(bearing % 90 - 45) < _DIAGONAL_DEGREES:
        return ("northeast", "southeast", "southwest", "northwest")[int(bearing // 90)] + "bound"
    return ("north", "east", "south", "west")[round(bearing / 90) % 4] + "bound"


def _points(index: SumoIndex, road: ApproachRoad) -> list[Point]:
    """The road's shape, from the stop line upstream."""
    return [point for piece in road.pieces for point in reversed(index.shape(piece.link))]


def bearing_of(index: SumoIndex, road: ApproachRoad) -> float | None:
    """The direction of its last 30 m in degrees clockwise from north, if it has a shape."""
    if len(set(points := _points(index, road))) < 2:
        return None
    line = points[0]
    behind = next((point for point in points if math.dist(point, line) > 30), points[-1])
    return math.degrees(math.atan2(line[0] - behind[0], line[1] - behind[1])) % 360


def site_values(index: SumoIndex, road: ApproachRoad) -> ApproachValues:
    """The values of the scenario's `site`: its names, its direction and its line on the map."""
    last, street = road.pieces[0].link, street_of(index, road)
    ahead = {link.to_edge for link in road.through}
    meeting = [
        named_edge for named_edge in index.streets_at_end_of(last.edge) if named_edge[1] != street
    ]
    onward = {name for edge, name in meeting if edge in ahead}
    names = list(dict.fromkeys(name for _, name in meeting))
    crossing = [name for name in names if name not in onward] or names
    site: ApproachValues = {"site.street": street[:MAX_NAME_LENGTH]}
    site["site.cross_street"] = " / ".join(crossing[:2])[:MAX_NAME_LENGTH]
    if (bearing := bearing_of(index, road)) is not None:
        points = _points(index, road)
        line = points[0]
        start = [point for point in points if math.dist(point, line) <= road.length + 30][-1]
        start = points[1] if start == line else start
        site["site.direction"] = _direction(bearing)
        site["site.line"] = tuple(map(round, (*start, *line)))
    return site
