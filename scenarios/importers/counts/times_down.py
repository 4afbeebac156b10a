"""Reads the counts of tables whose times run down.

A heading may hold a part of the time or of the day, as ":15", "PM" and "Mon NB" do.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import (
    HOUR_S,
    NOON_S,
    amount_in,
    column_letter,
    range_text,
)
from scenarios.importers.counts.checks import listed_names
from scenarios.importers.counts.column_roles import ColumnRoles, find_roles
from scenarios.importers.counts.columns import SheetColumn, join_names, number_texts
from scenarios.importers.counts.dates import spelled_weekdays, split_day
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import (
    CountedIntervals,
    Floats,
    RowTimes,
    rows_by_number,
    starts_and_lengths,
    times_are_ends,
    usual_step,
)
from scenarios.importers.counts.table import CountTable, RowBlock, read_table
from scenarios.importers.counts.values import (
    find_totals,
    omitted_zero_rows,
    read_numbers,
    rolling_hours,
    settle_blanks,
)

_PART_OF_HOUR = re.compile(r"(?:(.+?) )??((?:0?0?:)?(\d\d?)(?::00| ?- ?:?\d.*| ?min)?)")
_PARTS_PER_HOUR = (12, 6, 4, 3, 2)
_HALF_OF_DAY = re.compile(r"(?i)\b([ap]\.?m\b\.?|morning|afternoon)")

_SAMPLE_ROWS = 5000


class _HeadingTime(NamedTuple):
    """What a heading adds to the time of its column's rows.

    `shift` is the seconds to add to each row's time. `date` and `length`, in seconds, replace the
    row's own if they are given.
    """

    title: str
    """What is left of the heading. Columns with the same title are one series."""
    date: str = ""
    shift: int = 0
    length: int | None = None


def _divide_an_hour(parts: Sequence[re.Match[str]]) -> bool:
    """Whether these headings are the starts or the ends of equal parts of one hour.

    Without a colon, only quarters are believed, and not after a word like `Loop`.
    """
    is_numbered = words.IDENTIFIER.closes(parts[0][1] or "")
    is_marked = all(":" in part[2] for part in parts) or (len(parts) == 4 and not is_numbered)
    starts = list(range(0, 60, 60 // len(parts)))
    return is_marked and [int(part[3]) % 60 for part in parts] in (starts, [*starts[1:], 0])


def _parts_of_hours(columns: Sequence[SheetColumn]) -> dict[SheetColumn, _HeadingTime]:
    """Read the columns that divide an hour evenly, headed like :00, :15, :30 and :45.

    Words before the minutes, such as a direction or a day, hold for all the parts of that hour.
    """
    times = {}
    parts = [(column, _PART_OF_HOUR.fullmatch(column.heading)) for column in columns]
    for prefix, group in groupby(parts, lambda pair: pair[1] and (pair[1][1] or "")):
        matched = [(column, part) for column, part in group if part]
        runs = (matched[at : at + n] for n in _PARTS_PER_HOUR for at in range(len(matched) - n + 1))
        hour = next((run for run in runs if _divide_an_hour([part for _, part in run])), [])
        for at, (column, _) in enumerate(hour):
            length = HOUR_S // len(hour)
            times[column] = _HeadingTime(*split_day(prefix or ""), length * at, length)
    return times


def _heading_times(
    columns: Sequence[SheetColumn], is_hourly: bool, has_halves: bool
) -> list[_HeadingTime]:
    """Split each column's heading into a title and what it says of the time.

    `is_hourly` means that the table has a row for each hour. `has_halves` means that its times
    serve columns for both the morning and the afternoon.
    """
    parts = _parts_of_hours(columns) if is_hourly else {}
    weekdays = spelled_weekdays([column.name for column in columns])
    split = [split_day(weekdays.get(column.name, column.name)) for column in columns]
    if sum(bool(date) for _, date in split) < 2 and split[0][0]:
        split = [(column.name, "") for column in columns]
    uses, times = Counter(column.name for column in columns), []
    for column, (title, date) in zip(columns, split, strict=True):
        shift = NOON_S * (has_halves and words.AFTERNOON.found_in(title))
        if has_halves:
            title = " ".join(_HALF_OF_DAY.sub("", title).split())
        if uses[column.name] > 1:
            title = f"{title} (column {column_letter(column.index)})".strip()
        times.append(parts.get(column) or _HeadingTime(title, date, shift))
    return times


def _hour_sums(
    table: CountTable, roles: ColumnRoles, step: int, hints: CountHints
) -> list[SheetColumn]:
    """Find the columns that sum shorter intervals by the hour, from their values or headings."""
    rows = range(min(len(roles.names), _SAMPLE_ROWS))
    order = sorted(rows, key=lambda row: (roles.names[row], table.moments[row]))
    cells = [[column.cells[row] for row in order] for column in roles.counts]
    rolling = rolling_hours(read_numbers(cells, hints, []), HOUR_S // step)
    headed = [
        column
        for column in roles.counts
        if words.ROLLING.found_in(column.heading)
        or (words.HOURLY.found_in(column.heading) and not words.RATE.found_in(column.heading))
    ]
    if len(headed) == len(roles.counts):  # as under "24 hour count"
        headed = [column for column in headed if words.ROLLING.found_in(column.heading)]
    return [column for at, column in enumerate(roles.counts) if at in rolling or column in headed]


def _count_columns(
    table: CountTable,
    roles: ColumnRoles,
    step: int,
    sheet_name: str,
    hints: CountHints,
    remarks: list[str],
) -> list[SheetColumn]:
    """Return the columns to read as counts, and name in a remark those that are left out."""
    if hints.count_columns:
        return roles.counts
    left_out = list(roles.measures)
    if roles.counts and step < HOUR_S:
        left_out += _hour_sums(table, roles, step, hints)
    if words.MEASURE.found_in(sheet_name) and not words.COUNT.found_in(sheet_name):
        left_out += [column for column in roles.counts if not words.TOTAL.found_in(column.heading)]
    if left_out:
        names = listed_names(list(dict.fromkeys(column.name for column in left_out)))
        remarks.append(f"Left out as hourly sums or other measurements: {names}.")
    if roles.unchanging:
        remarks.append(
            "Left out as codes, since they stay the same all day: "
            f"{listed_names([column.name for column in roles.unchanging])}. "
            "If they are counts, name them (--count-column)."
        )
    if table.empty_headings:
        remarks.append(f"Left out as empty, with no counts: {listed_names(table.empty_headings)}.")
    return [column for column in roles.counts if column not in left_out]


def _values(
    table: CountTable, columns: Sequence[SheetColumn], hints: CountHints, remarks: list[str]
) -> tuple[Floats, dict[int, list[int]]]:
    """Return the columns' numbers, and for each column of totals the columns that it adds up."""
    headings = [column.name for column in columns]
    values = read_numbers([column.cells for column in columns], hints, remarks)
    totals = find_totals(values, headings)
    stated = [[amount_in(row[c.index]) for c in columns] for row in table.total_rows]
    settle_blanks(values, headings, totals, np.array(stated), remarks)
    return values, totals


def _read_intervals(
    table: CountTable, sheet_name: str, hints: CountHints, remarks: list[str]
) -> Iterator[CountedIntervals]:
    """Yield the counts of each column, for each of the series that the rows name."""
    roles = find_roles(table, hints, remarks)
    names, series = number_texts(roles.names)
    days, day_count = table.days.numbers, len(table.days.calendar.texts)
    times = RowTimes.of(table.stamps, series * day_count + days)
    step = usual_step(times)
    columns = _count_columns(table, roles, step, sheet_name, hints, remarks)
    if not columns:
        return
    are_ends = times_are_ends(times, step, table.time_heading, hints, remarks)
    if any(stamp.is_utc for stamp in table.stamps) and not hints.shift:
        remarks.append("The times are in UTC. Shift them if the local clock differs.")
    values, totals = _values(table, columns, hints, remarks)
    zero_series, zero_days, zero_times = omitted_zero_rows(times, series, days, values, step)
    if added := len(zero_times):
        remarks.append(
            f"The table never writes a 0, so {added:,} missing rows between small counts were "
            "read as 0. If they are gaps, add them as rows with an empty count."
        )
        series, days = np.append(series, zero_series), np.append(days, zero_days)
        values = np.pad(values, ((0, added), (0, 0)))
        stated = np.pad(times.stated_lengths, (0, added), constant_values=step)
        times = RowTimes(np.append(times.times, zero_times), stated, series * day_count + days)
    starts, lengths = starts_and_lengths(times, step, are_ends, remarks)
    headed = _heading_times(columns, step == HOUR_S, table.has_halves)
    for name, rows in zip(names, rows_by_number(series), strict=True):
        sheet_rows = table.sheet_rows[rows[rows < len(table.sheet_rows)]].tolist()
        counted_days, day_indices = np.unique(days[rows], return_inverse=True)
        dates = [table.days.calendar.texts[day] for day in counted_days]
        row_starts, row_lengths = starts[rows], lengths[rows]
        for at, (column, heading) in enumerate(zip(columns, headed, strict=True)):
            yield CountedIntervals(
                join_names(name, heading.title),
                [heading.date] * len(dates) if heading.date else dates,
                day_indices,
                row_starts + heading.shift if heading.shift else row_starts,
                np.full(len(rows), heading.length) if heading.length else row_lengths,
                values[rows, at],
                range_text(sheet_rows, column.index, column.index),
                f"column {column_letter(table.time_column)}",
                heading.title,
                frozenset(join_names(name, headed[part].title) for part in totals.get(at, ())),
            )


def read_times_down(
    blocks: Sequence[RowBlock], sheet_name: str, hints: CountHints, remarks: list[str]
) -> Iterator[CountedIntervals]:
    """Yield the counts of each series in these blocks."""
    tables = defaultdict(list)
    for block in blocks:
        tables[block.time_column, block.headings].append(block)
    for members in tables.values():
        table = read_table(members, remarks)
        if len({stamp.start for stamp in table.stamps}) > 1:
            yield from _read_intervals(table, sheet_name, hints, remarks)
