"""Reads the counts of tables whose times run down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.blocks import RowBlock
from scenarios.importers.counts.cells import HOUR_S, column_letter, numbers_of, range_text
from scenarios.importers.counts.checks import listed_names
from scenarios.importers.counts.column_roles import ColumnRoles, find_roles
from scenarios.importers.counts.columns import SheetColumn, join_names, number_texts
from scenarios.importers.counts.heading_times import heading_times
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
from scenarios.importers.counts.table import CountTable, read_table
from scenarios.importers.counts.values import (
    find_totals,
    read_numbers,
    rolling_hours,
    settle_blanks,
)
from scenarios.importers.counts.zero_rows import omitted_zero_rows

_SAMPLE_ROWS = 5000


def _hour_sums(
    table: CountTable, roles: ColumnRoles, step: int, hints: CountHints
) -> list[SheetColumn]:
    """Find the columns that sum shorter intervals by the hour, from their values or headings."""
    rows = range(min(len(roles.names), _SAMPLE_ROWS))
    order = sorted(rows, key=lambda row: (roles.names[row], table.moments[row]))
    cells = [[each.cells[row] for row in order] for each in roles.counts]
    rolling = rolling_hours(read_numbers(cells, hints, []), HOUR_S // step)
    headed = [
        each
        for each in roles.counts
        if words.ROLLING.found_in(each.heading)
        or (words.HOURLY.found_in(each.heading) and not words.RATE.found_in(each.heading))
    ]
    if len(headed) == len(roles.counts):  # as under "24 hour count"
        headed = [each for each in headed if words.ROLLING.found_in(each.heading)]
    return [each for at, each in enumerate(roles.counts) if at in rolling or each in headed]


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
        left_out += [each for each in roles.counts if not words.TOTAL.found_in(each.heading)]
    if left_out:
        names = listed_names(list(dict.fromkeys(each.name for each in left_out)))
        remarks.append(f"Left out as hourly sums or other measurements: {names}.")
    if roles.unchanging:
        remarks.append(
            "Left out as codes, since they stay the same all day: "
            f"{listed_names([each.name for each in roles.unchanging])}. "
            "If they are counts, name them (--count-column)."
        )
    if table.empty_headings:
        remarks.append(f"Left out as empty, with no counts: {listed_names(table.empty_headings)}.")
    return [each for each in roles.counts if each not in left_out]


def _values(
    table: CountTable, columns: Sequence[SheetColumn], hints: CountHints, remarks: list[str]
) -> tuple[Floats, dict[int, list[int]]]:
    """Return the columns' numbers, and for each column of totals the columns that it adds up."""
    headings = [each.name for each in columns]
    values = read_numbers([each.cells for each in columns], hints, remarks)
    totals = find_totals(values, headings)
    stated = [[sum(numbers_of(row[c.index])[-1:]) for c in columns] for row in table.total_rows]
    settle_blanks(values, headings, totals, np.array(stated), remarks)
    return values, totals


def _read_intervals(
    table: CountTable, sheet_name: str, hints: CountHints, remarks: list[str]
) -> Iterator[CountedIntervals]:
    """Yield the counts of each column, for each of the series that the rows name."""
    roles = find_roles(table, hints, remarks)
    names, series = number_texts(roles.names)
    days, day_count = table.days, len(table.calendar.texts)
    times = RowTimes.of(table.stamps, series * day_count + days)
    step = usual_step(times)
    columns = _count_columns(table, roles, step, sheet_name, hints, remarks)
    if not columns:
        return
    are_ends = times_are_ends(times, step, table.time_heading, hints, remarks)
    if any(each.is_utc for each in table.stamps) and not hints.shift:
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
    headed = heading_times(columns, step == HOUR_S, table.has_halves)
    for name, rows in zip(names, rows_by_number(series), strict=True):
        sheet_rows = table.sheet_rows[rows[rows < len(table.sheet_rows)]].tolist()
        own_days, day_indices = np.unique(days[rows], return_inverse=True)
        dates, own_starts, own_lengths = (
            [table.calendar.texts[d] for d in own_days],
            starts[rows],
            lengths[rows],
        )
        for at, (column, heading) in enumerate(zip(columns, headed, strict=True)):
            yield CountedIntervals(
                join_names(name, heading.title),
                [heading.date] * len(dates) if heading.date else dates,
                day_indices,
                own_starts + heading.shift if heading.shift else own_starts,
                np.full(len(rows), heading.length) if heading.length else own_lengths,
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
    for own in tables.values():
        table = read_table(own, remarks)
        if len({each.start for each in table.stamps}) > 1:
            yield from _read_intervals(table, sheet_name, hints, remarks)
