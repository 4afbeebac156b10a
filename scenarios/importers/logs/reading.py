"""Reading the events of CSV and Parquet files, with DuckDB as the column engine."""

import datetime
import gzip
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from core import Work
from core.estimates import Values
from scenarios.errors import UserError, quoted
from scenarios.files.decoding import decode
from scenarios.files.disk import note_inputs, unreadable
from scenarios.files.kinds import WORKBOOK_SUFFIXES
from scenarios.files.log_layout import (
    GZIP_MARK,
    OPENING_BYTES,
    PARQUET_MARK,
    LogColumns,
    log_layout,
    named_columns,
    opening_bytes,
)
from scenarios.files.store import log_examples
from scenarios.importers.counts.dates import Calendar, DateOrder, date_readings
from scenarios.importers.logs.events import Code, Log, SignalLog
from scenarios.importers.logs.spans import DAY, distinct
from units.display import count_text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Engine

MAX_EVENTS = 60_000_000
"""The most events that are read at once. They take about 3 GB."""

_MAX_RECODED_BYTES = 200 * 2**20
"""Text up to this size is read in any encoding. It is more than a spreadsheet can hold."""
_MAX_UNREADABLE_SHARE = 0.05
_POLL_SECONDS = 0.1
_UNNAMED_SIGNAL = "1"
_EXCEL_EPOCH = 25_569
"""The number that a spreadsheet gives to 1 January 1970."""
_EPOCH_ORDINAL = datetime.date(1970, 1, 1).toordinal()
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?")
_ISO_MILLISECONDS = "epoch_ms(TRY_CAST(stamp AS TIMESTAMP))"
_PLAIN_CLOCK = "epoch_ms(TRY_CAST(substr(stamp, strpos(stamp, ':') - 2) AS TIME))"
_ANY_CLOCK = r"""TRY_CAST(1000 * (
    3600 * (CASE regexp_extract(lower(stamp), '([ap])[. ]*m[. ]*$', 1)
        WHEN '' THEN {hour} WHEN 'a' THEN {hour} % 12 ELSE {hour} % 12 + 12 END)
    + 60 * TRY_CAST(split_part(stamp, ':', 2) AS INTEGER)
    + TRY_CAST(translate(regexp_extract(stamp, ':\d+:(\d+([.,:]\d+)?)', 1), ',:', '..') AS DOUBLE)
) AS BIGINT)""".format(hour="TRY_CAST(right(split_part(stamp, ':', 1), 2) AS INTEGER)")
"""The milliseconds of a time of day with AM or PM, a zone, a decimal comma or unpadded numbers."""
_NO_DATE = "since 1970"
_WHOLE_TIME = re.compile(r".{6,}?[ T]\d\d?:\d\d?:\d\d?(?P<rest>.*)")
_EXCEL_TIME = re.compile(r"\d{5}[.,]\d{5,}")
_FEW_EVENTS = 20
_RESAVED = "A spreadsheet drops the date or the seconds when it saves, so use the original file."
_NEEDED = "a date and a time to the second, like 2024-04-15 08:00:04.2"

_QUERY = """
    WITH events AS (
        SELECT signal, stamp, {date} AS date, {milliseconds} AS milliseconds,
            TRY_CAST(code AS INTEGER) AS code, TRY_CAST(parameter AS INTEGER) AS parameter
        FROM ({rows}) WHERE stamp IS NOT NULL OR code IS NOT NULL
    ), sorted_out AS (
        SELECT *, code IN ({codes}) AS is_used,
            code IS NOT NULL AND parameter IS NOT NULL
                AND coalesce(milliseconds BETWEEN 0 AND 5000000000000, false) AS is_read
        FROM events
    )
    SELECT if(is_read, coalesce(trim(signal::VARCHAR), ''), '') AS name,
        coalesce(rtrim(date, ' ,T'), ''),
        if(is_used, code, 0) AS used_code, if(is_used AND is_read, parameter, 0) AS used_parameter,
        list(coalesce(milliseconds, 0)), coalesce(first(stamp)::VARCHAR, '')
    FROM sorted_out GROUP BY signal, is_read, date, used_code, used_parameter
"""
"""Gathers the times of each signal, date, code and parameter.

Rows that cannot be read, or that lie before 1970 or after 2128, get no signal.
"""


class _Source(NamedTuple):
    """A file as the engine reads it, with the SQL for its table and for each of its columns."""

    path: Path
    table: str
    fields: Sequence[str]
    columns: LogColumns
    events: float
    """How many it holds, which for text is an estimate."""
    stamps: Sequence[str]
    """Its first few times, as text."""


@contextmanager
def engine() -> Iterator[tuple["Engine", Path]]:
    """Start DuckDB, which may fetch nothing, and yield it with a folder for temporary files."""
    import duckdb  # slow to load, and only logs need it

    with tempfile.TemporaryDirectory(prefix="ctasep-") as folder:
        settings: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "preserve_insertion_order": False,
            "temp_directory": folder,
        }
        with duckdb.connect(config=settings) as connection:
            connection.execute("SET enable_progress_bar = true")
            connection.execute("SET enable_progress_bar_print = false")
            yield connection, Path(folder)


def _literal(path: Path) -> str:
    """Spell a path for the engine, which would take brackets and stars for a pattern."""
    name = re.sub(r"[\[*?]", r"[\g<0>]", str(path.absolute())).replace("'", "''")
    return f"'{name}'"


def parquet_table(path: Path) -> str:
    """Return the SQL for the table in a Parquet file."""
    return f"read_parquet({_literal(path)}, hive_partitioning = false)"


def _not_a_log(path: Path) -> UserError:
    return UserError(
        f"{path} lacks the columns of a controller's log. That has a row for each event, under "
        "headings such as SignalID, Timestamp, EventCode and EventParam."
    )


def _stamp(cells: Sequence[object], columns: LogColumns) -> str:
    places = [columns.time] if columns.date is None else [columns.date, columns.time]
    return " ".join(str(cells[at]).strip() for at in places)


def _parquet_source(connection: "Engine", path: Path) -> _Source:
    table = parquet_table(path)
    first_rows = connection.execute(f"SELECT COLUMNS(*)::VARCHAR FROM {table} LIMIT 100").fetchall()
    headings = connection.sql(f"FROM {table}").columns
    if not (columns := named_columns(headings)):
        raise _not_a_log(path)
    [(events,)] = connection.execute(f"SELECT count(*) FROM {table}").fetchall()
    fields = [f"#{at + 1}" for at in range(len(headings))]
    return _Source(path, table, fields, columns, events, [_stamp(r, columns) for r in first_rows])


def _unpacked_size(path: Path) -> tuple[float, bool]:
    """Estimate a file's size once it is unpacked, and say whether it is gzipped."""
    with path.open("rb") as file:
        if not file.peek().startswith(GZIP_MARK):
            return path.stat().st_size, False
        unpacked = len(gzip.GzipFile(fileobj=file).read(16 * OPENING_BYTES))
        return path.stat().st_size * unpacked / file.tell(), True


def _text_source(path: Path, scratch: Path) -> _Source:
    opening = opening_bytes(path)
    text = decode(opening).text
    if not (layout := log_layout(text)):
        raise _not_a_log(path)
    (size, is_packed), file = _unpacked_size(path), path
    events = size * (text.count("\n") + 1) / len(opening)
    if size < _MAX_RECODED_BYTES and not (opening.isascii() and size > 16 * OPENING_BYTES):
        # A file that was edited by hand or by a spreadsheet may have any encoding and line ends.
        file, is_packed = scratch / f"{len(list(scratch.iterdir()))}.csv", False
        file.write_bytes(decode(opening_bytes(path, -1)).text.encode(errors="replace"))
    fields = [f"c{at}" for at in range(max(map(len, layout.sample), default=4))]
    # Where cells are not quoted, a stray quote must not swallow the rows that follow it.
    quote = '"' if text.count('"') > 1 else ""
    table = (
        f"read_csv({_literal(file)}, delim = '{layout.separator}', skip = {layout.skipped_lines}, "
        f"columns = {dict.fromkeys(fields, 'VARCHAR')}, header = false, auto_detect = false, "
        f"compression = '{'gzip' if is_packed else 'none'}', quote = '{quote}', "
        f"escape = '{quote}', null_padding = true, strict_mode = false, hive_partitioning = false)"
    )
    stamps = [_stamp(row, layout.columns) for row in layout.sample]
    return _Source(path, table, fields, layout.columns, events, stamps)


def _time_sql(source: _Source, remarks: list[str]) -> tuple[str, str]:
    """Return the SQL for a row's date as text, and for its milliseconds since that date began.

    Where the engine can read the whole time, the date is `_NO_DATE`.
    """
    stamps = [stamp for stamp in source.stamps if re.search(r"\d", stamp)]
    if not stamps:
        raise UserError(f"{source.path} holds no events.")
    if 2 * sum(bool(_ISO_TIME.fullmatch(stamp)) for stamp in stamps) > len(stamps):
        return f"'{_NO_DATE}'", _ISO_MILLISECONDS
    if any(map(_EXCEL_TIME.fullmatch, stamps)):
        days = f"TRY_CAST(replace(stamp, ',', '.') AS DOUBLE) - {_EXCEL_EPOCH}"
        return f"'{_NO_DATE}'", f"100 * TRY_CAST(({days}) * {10 * DAY} AS BIGINT)"
    endings = [parts["rest"] for stamp in stamps if (parts := _WHOLE_TIME.fullmatch(stamp))]
    if 2 * len(endings) <= len(stamps):
        raise UserError(
            f"{source.path} has times like {quoted(stamps[0])}, but each must be {_NEEDED}. "
            f"{_RESAVED}"
        )
    if re.search(r"(Z|UTC|\+00(:?00)?)$", endings[0]):
        remarks.append(f"The times of {source.path.name} are in UTC, and so is every time of day.")
    is_plain = all(re.fullmatch(r"(\.\d+)?", ending) for ending in endings)
    clock = f"coalesce({_PLAIN_CLOCK}, {_ANY_CLOCK})" if is_plain else _ANY_CLOCK
    return "left(stamp, strpos(stamp, ':') - 3)", clock


def _gathered(connection: "Engine", source: _Source, remarks: list[str], work: Work) -> list[Any]:
    """Run `_QUERY` on one file and return its rows, while `work` follows it and can cancel it."""
    fields, columns = source.fields, source.columns
    stamp = fields[columns.time]
    if columns.date is not None:
        stamp = f"trim({fields[columns.date]}::VARCHAR) || ' ' || trim({stamp}::VARCHAR)"
    signal = f"'{_UNNAMED_SIGNAL}'" if columns.signal is None else fields[columns.signal]
    date, milliseconds = _time_sql(source, remarks)
    stamp += "" if milliseconds == _ISO_MILLISECONDS else "::VARCHAR"
    rows = (
        f"SELECT {signal} AS signal, {stamp} AS stamp, {fields[columns.code]} AS code, "
        f"{fields[columns.parameter]} AS parameter FROM {source.table}"
    )
    codes = ", ".join(str(code.value) for code in Code if code)
    query = _QUERY.format(rows=rows, date=date, milliseconds=milliseconds, codes=codes)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(lambda: connection.execute(query).fetchnumpy())
        try:
            while not wait([running], _POLL_SECONDS).done:
                work.report(max(connection.query_progress(), 0) / 100)
        finally:
            connection.interrupt()
    return list(zip(*running.result().values(), strict=True))


def _midnights(dates: set[str], order: DateOrder | None, remarks: list[str]) -> dict[str, int]:
    """Return the time at which each readable date began.

    Where the day and the month could be either way round, the dates are read so that they lie
    closest together, and else with the month first, as where these logs are kept.
    """
    texts = sorted(filter(date_readings, dates))
    readings = []
    for possible in sorted(Calendar(texts, order).weekdays, key="month-first".__ne__):
        written = {text: date_readings(text).get(possible) for text in texts}
        days = {text: day for text, date in written.items() if date and (day := date.ordinal())}
        readings.append((max(days.values(), default=0) - min(days.values(), default=0), days))
    span, days = min(readings, key=lambda reading: reading[0])
    if any(other_span == span and other != days for other_span, other in readings):
        date = datetime.date.fromordinal(days[texts[0]])
        remarks.append(
            f"The date {quoted(texts[0])} was read as {date:%A} {date.day} {date:%B %Y}. If that "
            "is wrong, say which number comes first (--dates)."
        )
    return {_NO_DATE: 0} | {text: DAY * (day - _EPOCH_ORDINAL) for text, day in days.items()}


def _signals(rows: list[Any], order: DateOrder | None, remarks: list[str]) -> list[SignalLog]:
    """Merge the rows of `_QUERY` from all files. Rows that repeat exactly are kept once."""
    midnights = _midnights({row[1] for row in rows}, order, remarks)
    parts: dict[str, dict[tuple[int, int], list[Values]]] = defaultdict(lambda: defaultdict(list))
    total, unread, example = sum(len(row[4]) for row in rows), 0, ""
    while rows:  # one by one, so that no time is held twice
        signal, date, code, parameter, times, stamp = rows.pop()
        if signal and date in midnights:
            parts[signal.removesuffix(".0")][int(code), int(parameter)].append(
                np.asarray(times) + 1000 * midnights[date]
            )
        else:
            unread, example = unread + len(times), stamp
    unreadable_rows = f"{count_text(unread, 'row')} of {total:,}, such as at {quoted(example)},"
    if unread > max(_MAX_UNREADABLE_SHARE * total, 3) or not parts:
        raise UserError(
            f"{unreadable_rows} cannot be read. Each needs a signal, a code, a parameter and "
            f"{_NEEDED}, spelled alike throughout a file."
        )
    read = (times for series in parts.values() for pieces in series.values() for times in pieces)
    if total > _FEW_EVENTS and not any((times % 60_000).any() for times in read):
        raise UserError(f"Every time falls on the minute, but each must be {_NEEDED}. {_RESAVED}")
    if unread:
        remarks.append(f"{unreadable_rows} held no event that could be read.")
    return [
        SignalLog(name, {key: distinct(series.pop(key)) / 1000 for key in [*series]})
        for name, series in sorted(parts.items(), key=lambda part: (len(part[0]), part[0]))
    ]


@contextmanager
def naming_failures(path: Path) -> Iterator[None]:
    """Turn an error of the system or the engine into one that names the file and the cause."""
    import duckdb

    note_inputs(path)
    try:
        yield
    except (OSError, EOFError) as error:
        raise unreadable(path, error) from None
    except duckdb.Error as error:
        cause = str(error).partition("\n")[0].partition(": ")[2].rstrip(".")[:200]
        raise UserError(
            f"{path} cannot be read: {cause}. Export it again, as Parquet or as CSV in UTF-8."
        ) from None


def log_file(name: str | os.PathLike[str]) -> Path:
    """Return the file of this name or, if there is none, the bundled log."""
    return Path(name) if Path(name).is_file() else log_examples().get(str(name), Path(name))


def read_log(
    *files: str | os.PathLike[str], dates: DateOrder | None = None, work: Work | None = None
) -> Log:
    """Read and merge a controller's high-resolution logs: CSV, gzipped CSV or Parquet files.

    `dates` says which number comes first in a date like 03/04/24. `work` receives the progress,
    and can cancel. Raises a UserError that names the cause if a file cannot be read as a log.
    """
    paths, work = list(dict.fromkeys(map(log_file, files))), work or Work()
    sources, rows = [], []
    remarks: list[str] = []
    with engine() as (connection, scratch):
        for path in paths:
            work.report(0.0)
            with naming_failures(path):
                is_parquet = opening_bytes(path, 4) == PARQUET_MARK
                if path.suffix.lower() in WORKBOOK_SUFFIXES:
                    raise UserError(
                        f"{path} is a workbook. Use the log's original file, or save it as CSV "
                        f"with {_NEEDED}."
                    )
                source = (
                    _parquet_source(connection, path) if is_parquet else _text_source(path, scratch)
                )
            sources.append(source)
            if (events := sum(source.events for source in sources)) > MAX_EVENTS:
                raise UserError(
                    f"The log holds about {events / 1e6:,.0f} million events or more, and at most "
                    f"{MAX_EVENTS // 10**6} million are read. Export fewer signals or days."
                )
        for number, source in enumerate(sources):
            with naming_failures(source.path):
                part = work.part(number / len(sources), (number + 1) / len(sources))
                rows += _gathered(connection, source, remarks, part)
    name = paths[0].name + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
    try:
        return Log(name, tuple(_signals(rows, dates, remarks)), tuple(remarks))
    except UserError as error:
        raise UserError(f"{name}: {error}") from None
