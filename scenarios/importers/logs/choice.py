"""Which approach of a log is to be measured, with which detectors, and when."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from scenarios.definition.day_tables import MINUTES, read_clock
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import Entry, QuantityEntry
from scenarios.definition.sections import as_text
from scenarios.errors import UserError, quoted
from scenarios.files.log_layout import PARQUET_MARK, SIGNAL_HEADING, heading_at, opening_bytes
from scenarios.importers.counts.day_choice import parse_days
from scenarios.importers.counts.sheets import read_sheets
from scenarios.importers.logs.reading import engine, log_file, naming_failures, parquet_table
from scenarios.importers.logs.spans import DAY, Spans, weekdays
from units import Quantity, UnitSystem
from units.numbers import ReadingError
from units.reading import is_bare_number
from units.registry import in_unit
from units.unit_names import LENGTH

_DISTANCE = QuantityEntry("", "", "", "400 ft", LENGTH, "m", (0, 2_000), (10, 500_000))
_TABLE_HEADINGS = (
    r"(protected)?phase(no|number)?",
    r"(det|detector)?(channel|parameter)(no|number)?|detector",
    r"(detector|detection)?(function|types?)",
)
_MAX_TABLE_ROWS = 1_000_000
_MAX_RANGE = 64
"""The most channels that a range such as 16-18 may name."""


def _read(entry: Entry, given: object, name: str, flag: str) -> Any:
    text = as_text(entry, given)
    try:
        return entry.read(text)
    except ReadingError as error:
        raise UserError(f"The {name} ({flag}) is {quoted(text)}, {error}") from None


def read_channels(text: str | None) -> tuple[int, ...]:
    """Read detector channels, written like "16,17", "16 17" or "16-18"."""
    channels: list[int] = []
    for part in re.findall(r"[^\s,;+]+", text or ""):
        ends = re.fullmatch(r"(\d{1,5})(?:[-–](\d{1,5}))?", part)
        named = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else ()
        if not 0 < len(named) <= _MAX_RANGE:
            raise UserError(f"{quoted(part)} is no detector channel. Write numbers, like 16,17.")
        channels += named
    return tuple(dict.fromkeys(channels))


@dataclass(frozen=True, kw_only=True)
class LogChoice:
    """One approach in a log. Only the phase is needed for its timings."""

    phase: int
    signal: str | None = None
    """It may be left out if the log holds only one."""
    advance: Sequence[int] = ()
    """The channels of the detectors that count arrivals, some way before the line."""
    distance: str | Quantity | None = None
    """From those to the stop line."""
    stop_bar: Sequence[int] = ()
    """The channels of the detectors that count at the line, one for each lane."""
    lanes: int | str | None = None
    """If it is left out, each channel is taken for a lane."""
    speed_limit: str | Quantity | None = None
    start: str | None = None
    """The time of day from which to measure, such as "07:00". `end` is alike."""
    end: str | None = None
    days: str | Sequence[str] = "all"
    """"all", "weekdays", "weekends", or names like "mon, fri" or "tue-thu"."""

    @property
    def limit(self) -> Quantity | None:
        """The speed limit, if it was given."""
        if self.speed_limit is None:
            return None
        entry = ENTRIES["road.speed_limit"]
        limit: Quantity = _read(entry, self.speed_limit, "speed limit", "--speed-limit")
        return limit

    @property
    def metres(self) -> float | None:
        """The `distance`, if it was given. A bare number is in feet beside a limit in mph."""
        distance, limit = self.distance, self.limit
        if distance is None:
            return None
        if limit is not None and is_bare_number(str(distance)):
            distance = f"{distance} {UnitSystem.of(limit).length}"
        return in_unit(_read(_DISTANCE, distance, "detectors' distance", "--distance"), "m")

    @property
    def drive(self) -> float:
        """The seconds from the advance detectors to the line, at the speed limit."""
        metres, limit = self.metres, self.limit
        if not metres:
            return 0.0
        if limit is None:
            raise UserError("Give the speed limit (--speed-limit), for the drive to the line.")
        return metres / in_unit(limit, "m/s")

    @property
    def lane_count(self) -> int:
        """The `lanes`, or else one for each channel."""
        lanes = max(len(self.advance), len(self.stop_bar), 1) if self.lanes is None else self.lanes
        return int(_read(ENTRIES["road.lanes"], lanes, "number of lanes", "--lanes"))

    @property
    def minutes(self) -> tuple[int, int]:
        """The minutes of the day from and until which to measure."""
        try:
            start = read_clock(self.start or "0")
            end = read_clock(re.sub(r"^24([:.]00)?$", "0", self.end or "0"))
        except ReadingError as error:
            raise UserError(f"Check the times (--from, --to), {error}") from None
        return start, end or MINUTES

    def daily(self, extent: tuple[float, float], start: int = 0, end: int = MINUTES) -> Spans:
        """Return the stretch between two minutes of each chosen day. It may pass midnight."""
        midnights = DAY * np.arange(extent[0] // DAY - 1, extent[1] // DAY + 1)
        midnights = midnights[np.isin(weekdays(midnights), list(parse_days(self.days)))]
        return Spans.of(midnights + 60 * start, midnights + 60 * end + DAY * (end <= start))


class Detector(NamedTuple):
    """A row of an agency's detector table. The signal is None if the table names none."""

    signal: str | None
    phase: int
    channel: int
    function: str


def _table_rows(name: str | os.PathLike[str]) -> list[list[str]]:
    path = log_file(name)
    with naming_failures(path):
        if opening_bytes(path, 4) != PARQUET_MARK:
            return [row for sheet in read_sheets(path)[0] for row in sheet.rows]
        with engine() as (connection, _):
            table = connection.sql(f"FROM {parquet_table(path)} LIMIT {_MAX_TABLE_ROWS}")
            return [table.columns, *(list(map(str, row)) for row in table.fetchall())]


def read_detectors(path: str | os.PathLike[str]) -> list[Detector]:
    """Read an agency's table of detectors, from CSV, a workbook or Parquet."""
    rows = _table_rows(path)
    for number, headings in enumerate(rows, 1):
        phase, channel, function = (heading_at(headings, words) for words in _TABLE_HEADINGS)
        if phase is None or channel is None or function is None:
            continue
        signal = heading_at(headings, SIGNAL_HEADING)
        cells = ([cell.strip().removesuffix(".0") for cell in row] for row in rows[number:])
        return [
            Detector(
                None if signal is None else row[signal].lstrip("0"),
                int(row[phase]),
                int(row[channel]),
                row[function].casefold(),
            )
            for row in cells
            if len(row) == len(headings) and row[phase].isdecimal() and row[channel].isdecimal()
        ]
    raise UserError(
        f"{path} is not a table of detectors. That has headings such as Signal, Phase, Channel "
        "and Function, where the function is Advance or Stop bar count."
    )


def with_detectors(choice: LogChoice, signal: str, table: Sequence[Detector]) -> LogChoice:
    """Fill in the channels that a choice lacks from a table. Presence detectors do not count."""
    rows = [d for d in table if d.phase == choice.phase and d.signal in (None, signal.lstrip("0"))]
    counting = [d for d in rows if "count" in d.function or "presence" not in d.function]
    advance = {d.channel for d in counting if "advance" in d.function}
    stop_bar = {d.channel for d in counting if re.search("stop|lane.by.lane", d.function)} - advance
    if not advance | stop_bar:
        raise UserError(
            f"The table lists no advance or stop-bar count detector for phase {choice.phase} of "
            f"signal {signal}. Give the channels by hand (--advance, --stop-bar)."
        )
    return replace(
        choice,
        advance=choice.advance or tuple(sorted(advance)),
        stop_bar=choice.stop_bar or tuple(sorted(stop_bar)),
    )
