"""A SUMO network streamed into a temporary database, so that memory does not grow with the file."""

import gzip
import math
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from core import Work
from scenarios.errors import UserError
from scenarios.files.disk import unreadable

GZIP_MARK = b"\x1f\x8b"

_CHUNK_BYTES = 2**18
_TABLES = """
CREATE TABLE lane (edge, number, street, length, speed, PRIMARY KEY (edge, number)) WITHOUT ROWID;
CREATE TABLE link (edge, lane, to_edge, to_lane, turn, signal, signal_index);
CREATE INDEX link_by_target ON link (to_edge);
CREATE VIEW car_link AS SELECT link.*, lane.street, lane.length, lane.speed FROM link
    JOIN lane ON (lane.edge, lane.number) = (link.edge, link.lane)
    WHERE EXISTS (SELECT 1 FROM lane WHERE (edge, number) = (link.to_edge, link.to_lane));
"""


class Link(NamedTuple):
    """A connection that cars may use, with the lane that it starts from. SI units."""

    edge: str
    lane: str
    to_edge: str
    to_lane: str
    turn: str
    signal: str | None
    signal_index: str | None
    street: str
    length: float | None
    speed: float | None


@dataclass
class Program:
    name: str
    kind: str
    phases: list[Mapping[str, str]] = field(default_factory=list)


def positive_number(text: str | None) -> float | None:
    try:
        number = float(text or "")
    except ValueError:
        return None
    return number if 0 < number < math.inf else None


def _takes_cars(lane: Mapping[str, str]) -> bool:
    cars = {"passenger", "all"}
    if lane.get("allow"):
        return bool(cars & set(lane["allow"].split()))
    return not cars & set(lane.get("disallow", "").split())


class SumoIndex:
    """The lanes and links open to cars, and each signal's last program, as SUMO would run it."""

    def __init__(self) -> None:
        self.programs: dict[str, Program] = {}
        self._database = sqlite3.connect("")  # on disk, and gone when closed
        self._database.executescript(_TABLES)
        self._root = ""
        self._edge: Mapping[str, str] | None = None
        self._program = Program("", "")

    def discard(self) -> None:
        self._database.close()

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        """Called by the XML parser for each element."""
        get = attributes.get
        self._root = self._root or tag
        if tag == "edge":
            self._edge = None if get("id", ":").startswith(":") else attributes
        elif tag == "lane" and self._edge and _takes_cars(attributes):
            length, speed = positive_number(get("length")), positive_number(get("speed"))
            number = get("index") or get("id", "").rpartition("_")[2]
            lane = self._edge["id"], number, self._edge.get("name", ""), length, speed
            self._database.execute("INSERT OR REPLACE INTO lane VALUES (?, ?, ?, ?, ?)", lane)
        elif tag == "connection" and not get("from", ":").startswith(":"):
            names = "from", "fromLane", "to", "toLane", "dir", "tl", "linkIndex"
            self._database.execute("INSERT INTO link VALUES (?,?,?,?,?,?,?)", [*map(get, names)])
        elif tag == "tlLogic":
            self._program = Program(get("programID", "0"), get("type", "static"))
            self._signal = get("id", "")
        elif tag == "phase":  # a tlLogic without phases only moves the offset of an earlier one
            self._program.phases.append(attributes)
            self.programs[self._signal] = self._program

    def read(self, path: Path, work: Work) -> str:
        """Add a plain or gzipped file, and return the name of its root element."""
        self._root = self._signal = ""
        parser = DefusedXMLParser(target=self)
        try:
            with path.open("rb") as raw:
                size = max(1, path.stat().st_size)
                stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(GZIP_MARK) else raw
                while chunk := stream.read(_CHUNK_BYTES):
                    parser.feed(chunk)
                    work.report(min(1.0, raw.tell() / size))
            parser.close()
        except DefusedXmlException:
            raise UserError(f"{path} declares XML entities, which are refused.") from None
        except (ParseError, ValueError, LookupError) as error:
            raise UserError(f"{path} is not well-formed XML ({error}). Export it again.") from None
        except (OSError, EOFError, zlib.error, sqlite3.Error) as error:
            raise unreadable(path, error) from None
        return self._root

    def signal_links(self) -> Iterator[Link]:
        """In order of their edge."""
        query = "SELECT * FROM car_link WHERE signal IS NOT NULL ORDER BY edge, lane"
        return map(Link._make, self._database.execute(query))

    def links_into(self, edge: str) -> list[Link]:
        query = "SELECT * FROM car_link WHERE to_edge = ?"
        return list(map(Link._make, self._database.execute(query, [edge])))
