"""A SUMO network streamed into a temporary database, so that memory does not grow with the file."""

import math
import sqlite3
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from scenarios.importers.sumo.xml_files import Attributes, number, positive

CAR = "passenger"

Point = tuple[float, float]

_TABLES = """
CREATE TABLE edge (id PRIMARY KEY, street, start, finish) WITHOUT ROWID;
CREATE TABLE lane (edge, number, length, speed, classes, shape);
CREATE TABLE link (edge, lane, to_edge, to_lane, turn, signal, signal_index, via, state, classes);
CREATE VIEW full_link AS SELECT link.edge, link.lane, to_edge, turn, signal, signal_index, via,
    state, from_lane.length, from_lane.speed,
    from_lane.classes || '|' || link.classes || '|' || next.classes
    FROM link
    CROSS JOIN lane from_lane ON (from_lane.edge, from_lane.number) = (link.edge, link.lane)
    CROSS JOIN lane next ON (next.edge, next.number) = (to_edge, to_lane)
    WHERE link.edge NOT LIKE ':%';
"""
_INDEXES = """
CREATE INDEX lane_by_name ON lane (edge, number);
CREATE INDEX link_by_source ON link (edge, lane);
CREATE INDEX link_by_target ON link (to_edge);
CREATE INDEX edge_by_start ON edge (start) WHERE street != '';
CREATE INDEX edge_by_finish ON edge (finish) WHERE street != '';
"""
_MAX_LANES_IN_A_JUNCTION = 4
_GIVING_WAY = "m", "=", "s", "w"


def _classes(attributes: Attributes) -> str:
    """Who may use a lane or link: + and those allowed, or - and those barred."""
    allowed = attributes.get("allow")
    return f"+ {allowed}" if allowed else f"- {attributes.get('disallow', '')}"


@lru_cache(maxsize=4096)
def _admits(classes: str, vehicle_class: str) -> bool:
    return vehicle_class == "ignoring" or all(
        rule.startswith("+") == bool({vehicle_class, "all"} & set(rule.split()))
        for rule in classes.split("|")
    )


class SumoLink(NamedTuple):
    """A connection across a junction, with the length (m) and speed (m/s) of its first lane."""

    edge: str
    lane: str
    to_edge: str
    turn: str
    signal: str | None
    signal_index: str | None
    via: str | None
    state: str | None
    """Its right of way, as SUMO's letter."""
    length: float | None
    speed: float | None
    classes: str

    def admits(self, vehicle_class: str) -> bool:
        """Whether such a vehicle may use the link and the lanes at both its ends."""
        return _admits(self.classes, vehicle_class)


class InnerLane(NamedTuple):
    """A lane inside a junction, in metres and m/s."""

    length: float
    speed: float
    gives_way: bool


class SumoIndex:
    """Listens to a network file. After `finish`, it answers questions about lanes and links."""

    def __init__(self) -> None:
        self.level_crossings: set[str] = set()
        self._database = sqlite3.connect("")  # on disk, and gone when closed
        self._database.executescript(_TABLES)
        self._edge = ""

    def close(self) -> None:
        """Delete the temporary database."""
        self._database.close()

    def start(self, tag: str, attributes: Attributes) -> None:
        """Store an edge, a lane or a connection as its opening tag is read."""
        get, execute = attributes.get, self._database.execute
        if tag == "lane":
            inside = self._edge.startswith(":")
            lane = self._edge, get("index") or get("id", "").rpartition("_")[2]
            sizes = positive(get("length")), positive(get("speed"))
            rest = _classes(attributes), "" if inside else get("shape", "")
            execute("INSERT INTO lane VALUES (?,?,?,?,?,?)", (*lane, *sizes, *rest))
        elif tag == "connection":
            names = "from", "fromLane", "to", "toLane", "dir"
            signal = get("tl") or None if get("linkIndex") != "-1" else None
            rest_of_link = signal, get("linkIndex"), get("via"), get("state"), _classes(attributes)
            execute(
                "INSERT INTO link VALUES (?,?,?,?,?,?,?,?,?,?)", (*map(get, names), *rest_of_link)
            )
        elif tag == "edge":
            self._edge = get("id", ":")
            if not self._edge.startswith(":"):
                edge = self._edge, get("name", "").strip(), get("from"), get("to")
                execute("INSERT OR REPLACE INTO edge VALUES (?,?,?,?)", edge)
        elif tag == "junction" and get("type") in ("rail_crossing", "rail_signal"):
            self.level_crossings.add(get("id", ""))

    def end(self, tag: str) -> None:
        """Ignore a closing tag, since the opening one says all."""

    def finish(self) -> None:
        """Index the tables, once the whole network has been read."""
        self._database.executescript(_INDEXES)

    def _links(self, condition: str, *values: str) -> Iterator[SumoLink]:
        query = f"SELECT * FROM full_link WHERE {condition}"
        return map(SumoLink._make, self._database.execute(query, values))

    def links(self) -> Iterator[SumoLink]:
        """Every link between two ordinary edges."""
        return self._links("1")

    def links_from(self, edge: str) -> list[SumoLink]:
        """The links that leave the edge, in the order of its lanes."""
        return list(self._links("edge = ? ORDER BY lane", edge))

    def links_into(self, edge: str) -> list[SumoLink]:
        """The links by which traffic enters the edge, for following a road upstream."""
        return list(self._links("to_edge = ? ORDER BY edge, lane", edge))

    def signalised_edges(self) -> list[str]:
        """The edges that end at a signal, in the order of their ids."""
        query = "SELECT DISTINCT edge FROM full_link WHERE signal IS NOT NULL ORDER BY edge"
        return [edge for (edge,) in self._database.execute(query)]

    def edges(self) -> Iterator[tuple[str, str, str]]:
        """Each edge with the junctions at its start and its end."""
        return self._database.execute("SELECT id, start, finish FROM edge")

    def end_of(self, edge: str) -> str:
        """The junction at which the edge ends."""
        row = self._database.execute("SELECT finish FROM edge WHERE id = ?", [edge]).fetchone()
        return str(row[0]) if row else ""

    def street(self, edge: str) -> str:
        """The edge's street name, which is empty if it has none."""
        row = self._database.execute("SELECT street FROM edge WHERE id = ?", [edge]).fetchone()
        return str(row[0]) if row else ""

    def streets_at_end_of(self, edge: str) -> list[tuple[str, str]]:
        """The named edges at the junction where this one ends, each with its street.

        Those that arrive there come first.
        """
        query = """SELECT other.id, other.street FROM edge JOIN edge other
            ON other.{} = edge.finish AND other.street != '' WHERE edge.id = ? ORDER BY other.id"""
        ends = "finish", "start"
        return [row for end in ends for row in self._database.execute(query.format(end), [edge])]

    def shape(self, link: SumoLink) -> list[Point]:
        """The points of the lane that the link starts from. Empty if they cannot be read."""
        query = "SELECT shape FROM lane WHERE (edge, number) = (?, ?)"
        (text,) = self._database.execute(query, [link.edge, link.lane]).fetchone()
        pairs = (f"{word},".split(",")[:2] for word in text.split())
        points = ((number(x), number(y)) for x, y in pairs)
        return [(x, y) for x, y in points if x is not None and y is not None]

    def across_junction(self, link: SumoLink) -> list[InnerLane]:
        """The lanes that carry the link through its junction, in turn."""
        query = """SELECT length, speed, via, state FROM lane LEFT JOIN link
            ON (link.edge, link.lane) = (lane.edge, number) WHERE (lane.edge, number) = (?, ?)"""
        lanes: list[InnerLane] = []
        via, state = link.via, link.state
        while via and len(lanes) < _MAX_LANES_IN_A_JUNCTION:
            if not (row := self._database.execute(query, via.rpartition("_")[::2]).fetchone()):
                break
            lanes.append(InnerLane(row[0] or 0, row[1] or math.inf, state in _GIVING_WAY))
            via, state = row[2:]
        return lanes
