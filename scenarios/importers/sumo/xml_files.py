"""SUMO's XML files as a stream of elements, and its spellings of numbers and times."""

import gzip
import math
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Protocol
from xml.parsers.expat import ExpatError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from core import Work
from scenarios.errors import UserError
from scenarios.files.disk import note_inputs, unreadable

GZIP_MARK = b"\x1f\x8b"
HOUR = 3600
DAY = 24 * HOUR

Attributes = Mapping[str, str]

MAX_TAG_MEGABYTES = 10
"""The longest shapes and routes take a hundredth of this. Parsing takes a tag's length squared."""

_CHUNK_BYTES = 2**18
_DEEPEST_INCLUDE = 10
_LONGEST_TIME = 2**63 / 1000
"""SUMO counts milliseconds in 64 bits."""


def number(text: str | None) -> float | None:
    """The finite number that the text spells, also in hexadecimal, or else None."""
    text = text or ""
    try:
        value = float.fromhex(text) if "x" in text.lower() else float(text)
    except (ValueError, OverflowError):
        return None
    return value if math.isfinite(value) else None


def positive(text: str | None) -> float | None:
    """The number that the text spells, or None unless it is above zero."""
    value = number(text)
    return value if value and value > 0 else None


def seconds(text: str | None) -> float | None:
    """The seconds that a time spells as a number, H:M:S or D:H:M:S, or else None.

    Like SUMO, it refuses 1:30, which has two readings.
    """
    parts = (text or "").split(":")
    if len(parts) not in (1, 3, 4):
        return None
    total = 0.0
    for part, unit in zip(reversed(parts), (1, 60, HOUR, DAY), strict=False):
        if (value := number(part)) is None:
            return None
        total += value * unit
    return total if abs(total) < _LONGEST_TIME else None


def clock(time: float) -> str:
    """A time of the simulation as H:MM or H:MM:SS. Its hours go on past 24."""
    minutes, rest = divmod(round(time), 60)
    return f"{minutes // 60}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def is_true(text: str | None) -> bool:
    """Whether the text is one of SUMO's spellings of true."""
    return (text or "").strip().lower() in ("true", "t", "yes", "on", "1", "x")


class BadValue(Exception):
    """A listener cannot go on. The message gets the file's name and the line."""


def required_seconds(attributes: Attributes, name: str, default: float) -> float:
    """An attribute's time, or the default if it is absent. Raises `BadValue` if it is no time."""
    if not attributes.get(name):
        return default
    if (value := seconds(attributes[name])) is None:
        raise BadValue(f"{name} is {attributes[name][:40]!r}. Write seconds, or H:M:S.")
    return value


class Listener(Protocol):
    """Something that is told of each element while an XML file is streamed."""

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take in an element's opening tag."""

    def end(self, tag: str) -> None:
        """Take in an element's closing tag."""


class _Relay:
    """Hands each element to the listeners, with included files in their place."""

    def __init__(self, path: Path, listeners: tuple[Listener, ...], work: Work, depth: int) -> None:
        self.root = ""
        self._path, self._listeners, self._work, self._depth = path, listeners, work, depth

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition("}")[2]
        self.root = self.root or tag
        if tag == "include" and "href" in attributes:
            if self._depth == _DEEPEST_INCLUDE:
                raise BadValue("the files include each other in a circle. Remove an <include>.")
            included = self._path.parent / attributes["href"]
            read_xml(included, *self._listeners, work=self._work, depth=self._depth + 1)
        for listener in self._listeners:
            listener.start(tag, attributes)

    def end(self, tag: str) -> None:
        tag = tag.rpartition("}")[2]
        for listener in self._listeners:
            listener.end(tag)


def read_xml(path: Path, *listeners: Listener, work: Work, depth: int = 0) -> str:
    """Stream a plain or gzipped file to the listeners, and return the name of its root element."""
    note_inputs(path)
    relay = _Relay(path, listeners, work, depth)
    expat = DefusedXMLParser().parser  # its guards stay; ElementTree's slow handlers are replaced
    expat.ordered_attributes = False
    expat.CharacterDataHandler = expat.DefaultHandlerExpand = None
    expat.StartElementHandler, expat.EndElementHandler = relay.start, relay.end
    try:
        with path.open("rb") as raw:
            if not raw.peek(1):
                raise UserError(f"{path} is empty. Export it again.")
            size = max(1, path.stat().st_size)
            stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(GZIP_MARK) else raw
            tag_bytes = 0  # since the last <, which no attribute may hold
            while chunk := stream.read(_CHUNK_BYTES):
                _, opening, rest = chunk.rpartition(b"<")
                tag_bytes = len(rest) + (0 if opening else tag_bytes)
                if tag_bytes > MAX_TAG_MEGABYTES * 10**6:
                    raise BadValue(
                        f"one element is longer than {MAX_TAG_MEGABYTES} MB, the most that is "
                        "read. Look for a missing quotation mark, or export the file again."
                    )
                expat.Parse(chunk, False)
                work.report(min(1.0, raw.tell() / size))
        expat.Parse(b"", True)
    except UserError:
        raise
    except BadValue as error:
        raise UserError(f"{path}, line {expat.CurrentLineNumber}: {error}") from None
    except DefusedXmlException:
        raise UserError(f"{path} declares XML entities, which are refused.") from None
    except (ExpatError, ValueError, LookupError) as error:
        raise UserError(f"{path} is not well-formed XML ({error}). Export it again.") from None
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(path, error) from None
    return relay.root
