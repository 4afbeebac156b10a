"""Recognising a controller's log by its first lines, and finding its columns."""

import csv
import gzip
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

PARQUET_MARK = b"PAR1"
GZIP_MARK = b"\x1f\x8b"
OPENING_BYTES = 262_144  # more than a scenario's longest notes

SIGNAL_HEADING = r"(signal|device|location|intersection|controller|int)(id|identifier|no|number)?"
_HEADINGS = {
    "code": r"event(code|id|type|typeid|no|number)?|code",
    "parameter": r"(event)?param(eter)?",
    "time": r"(event|local)?(date)?time(stamp)?(local|utc)?|ts",
    "date": r"date",
    "signal": SIGNAL_HEADING,
}
_SEPARATORS = ",;\t|"
MAX_TITLE_LINES = 40
_SAMPLED_LINES = 400
_CODE_HEADING = re.compile(r'^(?=.*timestamp)(.*[,;\t])?"?event[ _]?(code|id)"?([,;\t]|$)', re.I)
_CLOCK = re.compile(r"\d:\d\d?:(\d\d?)")


@dataclass(frozen=True)
class LogColumns:
    """The place of each column, counted from 0. The log of one controller may name no signal."""

    code: int
    parameter: int
    time: int
    date: int | None = None
    signal: int | None = None


@dataclass(frozen=True)
class LogLayout:
    """How the text of a log is laid out. `sample` is its first rows of events."""

    separator: str
    skipped_lines: int
    columns: LogColumns
    sample: Sequence[Sequence[str]]


def heading_at(headings: Sequence[str], pattern: str) -> int | None:
    """Return the first column whose heading fits, whatever its case and punctuation."""
    words = [re.sub(r"[\W_]", "", heading.casefold()) for heading in headings]
    return next((at for at, word in enumerate(words) if re.fullmatch(pattern, word)), None)


def named_columns(headings: Sequence[str]) -> LogColumns | None:
    """Return the columns that these headings name, or None if they are not a log's."""
    code, parameter, time, date, signal = (heading_at(headings, p) for p in _HEADINGS.values())
    if time is None:
        time, date = date, None
    if code is None or parameter is None or time is None:
        return None
    return LogColumns(code, parameter, time, date, signal)


def _unnamed_columns(rows: Sequence[Sequence[str]]) -> LogColumns | None:
    """Find the columns of rows in the usual order: any signal, and then the code and parameter.

    Unlike a count sheet's, the times seldom fall on the minute, and the codes come in their pairs.
    """
    width = len(rows[-1])
    clocks = [at for at, cell in enumerate(rows[-1]) if _CLOCK.search(cell)]
    if width not in (3, 4) or len(clocks) != 1:
        return None
    *signal, code, parameter = (at for at in range(width) if at != clocks[0])
    events = [row for row in rows if len(row) == width and _CLOCK.search(row[clocks[0]])]
    seconds = {second for row in events for second in _CLOCK.findall(row[clocks[0]])}
    codes = {row[code].strip() for row in events}
    if len(seconds) < 3 or not ({"81", "82"} <= codes or {"1", "8", "10"} <= codes):
        return None
    return LogColumns(code, parameter, clocks[0], signal=signal[0] if signal else None)


def log_layout(opening: str) -> LogLayout | None:
    """Return the layout of the log that starts with this text, or None if it is no log."""
    lines = opening.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES]
    for separator in _SEPARATORS:
        try:
            rows = [next(csv.reader([line], delimiter=separator)) for line in lines]
        except csv.Error:
            return None
        for number, row in enumerate(rows[:MAX_TITLE_LINES], 1):
            if columns := named_columns(row):
                sample = [cells for cells in rows[number:] if len(cells) >= len(row)]
                return LogLayout(separator, number, columns, sample)
        if any(rows) and (columns := _unnamed_columns(sample := list(filter(None, rows)))):
            sample = [row for row in sample if len(row) == len(sample[-1])]
            first = next(row for row in sample if row[columns.code].strip().isdigit())
            return LogLayout(separator, rows.index(first), columns, sample)
    return None


def is_log(opening: str) -> bool:
    """Return whether a text starts like a log, if only like one that lacks a column."""
    head = opening.split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES]
    return any(map(_CODE_HEADING.search, head)) or log_layout(opening) is not None


def opening_bytes(path: Path, size: int = OPENING_BYTES) -> bytes:
    """Read the start of a file, unpacked if it is gzipped. Raises an OSError if that fails."""
    with path.open("rb") as file:
        if not file.peek().startswith(GZIP_MARK):
            return file.read(size)
        try:
            return gzip.GzipFile(fileobj=file).read(size)
        except (EOFError, zlib.error):
            raise OSError("it is damaged or cut short") from None
