"""Finds the columns of times in a sheet, the table that belongs to each, and every row's time."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.bare_times import spelled_as_clock
from scenarios.importers.counts.cells import (
    DAY_S,
    HOUR_S,
    NOON_S,
    TimeStamp,
    is_missing,
    is_named,
    numbers_of,
    stamp_of,
)
from scenarios.importers.counts.dates import is_date
from scenarios.importers.counts.headings import words_for_ends
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.sheets import TOP_ROWS, Sheet

_SAMPLE_ROWS = 500

Stamps: TypeAlias = list[TimeStamp | None]
"""The time of each row of the sheet, or None for a row that has none."""


@dataclass(frozen=True, eq=False)
class TimeColumn:
    """The column of times of one table. Several tables may stand side by side on a sheet."""

    index: int
    span: range
    """The table's columns."""
    others: Sequence[int]
    """The table's columns that hold no times."""
    stamps: Stamps
    note: str
    """Any words above the times that say that they mark the ends of their intervals."""


def _is_clock(cells: Sequence[str]) -> bool:
    sample = {*cells[:_SAMPLE_ROWS], *cells[:: 1 + len(cells) // _SAMPLE_ROWS]}
    times = [stamp.start for cell in sample if (stamp := stamp_of(cell))]
    return len(set(times)) > 1 and len(times) > sum(bool(numbers_of(cell)) for cell in sample)


def _bare_times(
    sheet: Sheet, columns: dict[int, Sequence[str]], is_chosen: bool
) -> dict[int, Sequence[str]]:
    summaries = {
        index
        for index, row in enumerate(sheet.rows)
        if words.SUMMARY.matches(next(filter(None, row), ""))
    }
    clocks = {}
    for column, cells in columns.items():
        body = ["" if at in summaries and numbers_of(c) else c for at, c in enumerate(cells)]
        if (spelled := spelled_as_clock(body, is_chosen)) and _is_clock(spelled):
            clocks[column] = spelled
    named = [
        column for column in clocks if any(map(words.TIME.found_in, columns[column][:TOP_ROWS]))
    ]
    hours = [column for column in named if any(map(words.HOUR.matches, columns[column][:TOP_ROWS]))]
    return {column: clocks[column] for column in hours or named or list(clocks)[:1]}


def _stamps(cells: Sequence[str]) -> Stamps:
    stamps = list(map(stamp_of, cells))
    for index in range(1, len(cells)):  # the hour may be written only once, as in 7:00, :15, :30
        minutes = not stamps[index] and re.fullmatch(r":([0-5]\d)", cells[index])
        if minutes and (above := stamps[index - 1]):
            start = above.start // HOUR_S * HOUR_S + 60 * int(minutes[1])
            stamps[index] = above._replace(start=start) if start > above.start else None
    if not any(stamp and stamp.date for stamp in stamps):
        return stamps
    for index, cell in enumerate(cells):  # spreadsheets leave midnight out
        if not stamps[index] and is_date(cell) and any(stamps[max(0, index - 1) : index + 2]):
            stamps[index] = TimeStamp(0, date=cell)
    timed = list(filter(None, stamps))
    if 0 < 2 * sum(stamp.end is not None for stamp in timed) < len(timed):
        return [stamp and stamp._replace(end=None) for stamp in stamps]  # 04:45-05:00 has a zone
    return stamps


def _rises_evenly(stamps: Stamps) -> bool:
    """Whether there are four times or more, and most follow each other at one round step."""
    times = dict.fromkeys(stamp.start for stamp in stamps if stamp)
    steps = [later - earlier for earlier, later in pairwise(times)]
    usual = max(set(steps), key=steps.count, default=0)
    is_round = usual > 0 and HOUR_S % usual == 0 and all(time % usual == 0 for time in times)
    return is_round and steps.count(usual) >= max(3, 0.7 * len(steps))


def _stamps_by_column(sheet: Sheet, hints: CountHints, may_be_bare: bool) -> dict[int, Stamps]:
    name = hints.time_column
    columns: dict[int, Sequence[str]] = {
        column: cells
        for column, cells in enumerate(zip(*sheet.rows, strict=True))
        if not name or any(is_named(column, cell, name) for cell in cells[:TOP_ROWS])
    }
    clocks = {column: cells for column, cells in columns.items() if _is_clock(cells)}
    filled = sum(sum(map(bool, row)) > 1 for row in sheet.rows)
    if may_be_bare and all(4 * sum(map(bool, map(stamp_of, c))) < filled for c in clocks.values()):
        clocks |= _bare_times(sheet, columns, bool(name))
    stamps = {column: _stamps(clocks[column]) for column in sorted(clocks)}
    counts = {column: len(times) - times.count(None) for column, times in stamps.items()}
    # A column with far fewer times is a note on the peak hour, unless it is a shorter table's.
    longest = max(counts.values(), default=0)
    return {
        c: times for c, times in stamps.items() if 2 * counts[c] > longest or _rises_evenly(times)
    }


def _with_ends(starts: Stamps, ends: Stamps) -> Stamps | None:
    """Turn starts and ends into ranges, or return None if the second column holds no ends."""
    pairs = zip(starts, ends, strict=True)
    lengths = [(b.start - a.start) % DAY_S if a and b else 0 for a, b in pairs]
    if sum(0 < length <= HOUR_S for length in lengths) < 0.7 * sum(map(bool, starts)):
        return None
    is_dated = any(start and start.date for start in starts)
    if is_dated and set(lengths) <= {0, HOUR_S}:  # the same moments in another zone
        return None
    return [  # on a 12-hour clock, 12:45 to 1:00 seems to last over twelve hours
        start._replace(end=start.start + (length % NOON_S or length)) if start and length else start
        for start, length in zip(starts, lengths, strict=True)
    ]


def find_time_columns(sheet: Sheet, hints: CountHints, may_be_bare: bool) -> list[TimeColumn]:
    """Return a time column for each table on the sheet, from left to right.

    `may_be_bare` allows times like 615, if no column has them like 06:15.
    """
    stamps_in = _stamps_by_column(sheet, hints, may_be_bare)
    times = {column: {stamp.start for stamp in stamps_in[column] if stamp} for column in stamps_in}

    def heading(column: int) -> str:
        first = next(index for index, stamp in enumerate(stamps_in[column]) if stamp)
        return sheet.rows[first - 1][column] if first else ""

    groups: list[list[int]] = []
    for column in stamps_in:
        first = groups[-1][0] if groups else column
        is_alike = heading(column) == heading(first) or times[column].isdisjoint(times[first])
        untimed, untimed_in_first = stamps_in[column].count(None), stamps_in[first].count(None)
        is_shorter = 2 * untimed > len(sheet.rows) + untimed_in_first
        if not groups or (column > first + 1 and (is_alike or is_shorter)):
            groups.append([])
        groups[-1].append(column)
    edges = [0, *(group[0] - (groups[0][0] > 0) for group in groups[1:]), len(sheet.rows[0])]
    time_columns = []
    for group, left, right in zip(groups, edges, edges[1:], strict=False):
        in_utc = {column for column in group if any(s and s.is_utc for s in stamps_in[column])}
        local = [column for column in group if column not in in_utc] or group
        max_times = max(len(times[column]) for column in local)
        local = [column for column in local if 2 * len(times[column]) > max_times]
        start, *ends = sorted(local, key=lambda column: words.END.found_in(heading(column)))
        ranges = filter(None, (_with_ends(stamps_in[start], stamps_in[column]) for column in ends))
        others = [column for column in range(left, right) if column not in group]
        stamps = next(ranges, stamps_in[start])
        top = next(index for index, stamp in enumerate(stamps) if stamp)
        note = words_for_ends(sheet.rows[:top], range(start, start + 1))
        time_columns.append(TimeColumn(start, range(left, right), others, stamps, note))
    return time_columns


def likely_time_column(sheet: Sheet) -> int | None:
    """Return a column of bare numbers that could be times, though nothing says that they are."""
    not_times = words.DAY, words.MONTH, words.YEAR, words.DATE, words.IDENTIFIER, words.ROW_NUMBER
    for column, cells in enumerate(zip(*sheet.rows[: 5 * TOP_ROWS], strict=True)):
        is_headed_otherwise = any(kind.found_in(cell) for kind in not_times for cell in cells[:5])
        spelled = None if is_headed_otherwise else spelled_as_clock(cells, is_chosen=True)
        if spelled and _rises_evenly(list(map(stamp_of, spelled))):
            return column
    return None


def _label(row: Sequence[str]) -> tuple[str, ...]:
    """Return the row's words, or else its first cell, which may be a lane's number."""
    filled = list(filter(None, row))
    return tuple([c for c in filled if not numbers_of(c) and not is_missing(c)] or filled[:1])


def _has_numbers(row: Sequence[str]) -> bool:
    return any(map(numbers_of, row))


def _rows_below(sheet: Sheet, column: TimeColumn, timed: int, is_last: bool) -> Iterator[int]:
    """Yield the rows of numbers under a time, up to the next time or the end of the table.

    The table ends at a heading like "Totals", or at an empty row under its last time.
    """
    seen = set()
    for index in range(timed + 1, len(sheet.rows)):
        row = sheet.rows[index]
        label, first = _label(row), next(filter(None, row), "")
        if column.stamps[index] or (label and (first, label) in seen):
            return
        seen.add((first, label))
        is_summary = any(map(words.SUMMARY.found_in, label))
        if not _has_numbers(row) and (is_summary or (is_last and len(seen) > 1 and not label)):
            return
        if _has_numbers(row) and not is_summary:
            yield index


def with_times_carried_down(sheet: Sheet, time_columns: Sequence[TimeColumn]) -> Sheet | None:
    """Return the sheet with a time on every row of counts, or None if it has another layout.

        07:00-07:15                       07:00  Town bound  47
        Town bound   47         or               Lake bound  33
        Lake bound   33                   07:15  Town bound  51

    The layout is recognised by a label that comes again under more than half of the times. Labels
    that stood in the time column move to a new last column, so that the counts keep their cells.
    """
    if len(time_columns) != 1:
        return None
    column = time_columns[0]
    if 2 * column.stamps.count(None) < len(column.stamps) - column.stamps.count(None):
        return None
    timed = [index for index, stamp in enumerate(column.stamps) if stamp]
    owners = {
        index: time
        for time in timed
        for index in _rows_below(sheet, column, time, time == timed[-1])
    }
    labels = Counter(_label(sheet.rows[index]) for index in owners)
    if 2 * max(labels.values(), default=0) <= len(timed):
        return None
    rows = [[*row, ""] for row in sheet.rows]
    for index, time in owners.items():
        row, time_row = rows[index], sheet.rows[time]
        row[-1], row[column.index] = row[column.index], time_row[column.index]
        for at, cell in enumerate(time_row):
            is_name = at < column.index and not numbers_of(cell)
            if not row[at] and (is_name or stamp_of(cell) or is_date(cell)):
                row[at] = cell
    for time in set(owners.values()):
        if not _has_numbers(rows[time][column.index + 1 :]):
            rows[time] = [""] * len(rows[time])
    return replace(sheet, rows=rows)
