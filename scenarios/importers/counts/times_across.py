"""Reads the counts of tables whose times run across, with a row for each day or series."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.bare_times import on_24_hours
from scenarios.importers.counts.cells import (
    DAY_S,
    column_letter,
    numbers_of,
    range_text,
)
from scenarios.importers.counts.checks import is_subtotal, listed
from scenarios.importers.counts.columns import (
    SheetColumn,
    describes_conditions,
    join_names,
    number_texts,
    read_dates,
    with_weekdays,
)
from scenarios.importers.counts.dates import Calendar
from scenarios.importers.counts.headings import (
    BlockHeader,
    block_labels,
    read_block_header,
    words_for_ends,
)
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import (
    Booleans,
    CountedIntervals,
    Integers,
    RowTimes,
    rows_by_number,
    starts_and_lengths,
    times_are_ends,
    usual_step,
)
from scenarios.importers.counts.row_names import RowPlaces, row_names
from scenarios.importers.counts.sheets import Sheet
from scenarios.importers.counts.time_rows import TimeRow, empty_series_rows, time_row_at
from scenarios.importers.counts.values import read_numbers


def _names(
    columns: Sequence[SheetColumn],
    first_time: int,
    labels: Sequence[str],
    dates: Sequence[str],
    is_dated: bool,
    remarks: list[str],
) -> list[str]:
    """Name each row's series from its caption's label and the columns beside the counts.

    `is_dated` means that the rows have dates of their own, rather than a caption's.
    """
    sure, possible = [], []
    for column in columns:
        is_before = column.index < first_time
        is_index = words.ROW_NUMBER.matches(column.heading) and len(column.distinct) == len(labels)
        if is_dated and (is_index or column.is_year):
            continue
        if describes_conditions(column):  # it makes series only if rows would otherwise clash
            if is_before and not all(map(words.WEEKDAY.matches, column.distinct)):
                possible.append(column)
        elif is_before and not column.is_numeric:
            sure.append(replace(column, cells=column.filled_down()).with_one_spelling())
        elif column.is_identifier or column.is_year:
            sure.append(column)
        elif not words.SUMMARY.found_in(column.heading) and (is_before or not column.is_numeric):
            possible.append(column)
    possible.sort(key=lambda each: len(each.distinct) == len(labels))  # a row's number comes last
    calendar = Calendar(dates)
    days = np.array([calendar.numbers[date] for date in dates])
    moments = number_texts(list(map(join_names, labels, dates if is_dated else labels)))[1]
    names, keys = row_names(sure, possible, RowPlaces(calendar, days, moments), remarks)
    if not keys:
        texts = [each.cells[0] for each in sure if not each.is_numeric and len(each.distinct) == 1]
        names = [join_names(*texts[:2])] * len(labels)
    return [join_names(*pair) for pair in zip(labels, names, strict=True)]


def _read_intervals(
    sheet: Sheet,
    time_row: TimeRow,
    rows: Sequence[tuple[int, str, str]],
    hints: CountHints,
    remarks: list[str],
) -> Iterator[CountedIntervals]:
    """Yield the counts under one row of times.

    `rows` give each row's index in the sheet, and the label and the date of its caption.
    """
    top, first = sheet.rows[time_row.row], min(time_row.times)
    under = sheet.rows[time_row.row + 1]  # the times may stand above the other headings
    headings = under if rows[0][0] > time_row.row + 1 and under[first] else top
    cells = list(zip(*(sheet.rows[index] for index, _, _ in rows), strict=True))
    beside = [
        SheetColumn(at, headings[at], cells[at]).with_weekdays_spelled()
        for at in range(len(top))
        if at not in time_row.times
    ]
    beside = [each for each in beside if not each.is_among(hints.ignored_columns)]
    between = [c for c in beside if first < c.index < max(time_row.times) and c.is_numeric]
    if unused := [column_letter(c.index) for c in between if not words.SUMMARY.found_in(c.heading)]:
        remarks.append(
            f"Columns of numbers with no time above them are left out: {listed(unused)}."
        )
    dates, date_columns = read_dates(beside)
    labels = [label for _, label, _ in rows]
    for column in date_columns:  # a total or a mean of days is no further day
        sums = [cell if words.SUMMARY.found_in(cell) else "" for cell in column.cells]
        labels = list(map(join_names, labels, sums))
        dates = dates and [total or date for total, date in zip(sums, dates, strict=True)]
    is_dated, dates = bool(dates), with_weekdays(dates or [date for _, _, date in rows], beside)
    naming = [column for column in beside if column.distinct and column not in date_columns]
    names = _names(naming, first, labels, dates, is_dated, remarks)
    stamps = on_24_hours(list(time_row.times.values()), remarks)
    column_dates, column_days = number_texts([each.date for each in stamps])
    times = RowTimes.of(stamps, column_days)
    step = usual_step(times)
    corner = top[first - 1] if first and headings is under else ""
    above = [*sheet.rows[: time_row.row][-2:], [*top[:first], ""]]
    corner = words_for_ends(above, range(first + 1)) or corner
    are_ends = times_are_ends(times, step, corner, hints, remarks)
    starts, lengths = starts_and_lengths(times, step, are_ends, remarks)
    starts = starts if any(column_dates) else starts % DAY_S
    values = read_numbers([cells[each] for each in time_row.times], hints, remarks)
    values[values < 0] = np.nan
    columns = np.array(list(time_row.times))
    rows_by_name = _indices_by_text(names)
    columns_by_subheading = _indices_by_text(
        [time_row.subheadings.get(c, "") for c in time_row.times]
    )
    for (name, own), (subheading, at) in product(rows_by_name, columns_by_subheading):
        cell_range = range_text([rows[row][0] for row in own], columns[at[0]], columns[at[-1]])
        yield CountedIntervals(
            join_names(name, subheading),
            [date or dates[row] for row in own for date in column_dates],
            (len(column_dates) * np.arange(len(own))[:, None] + column_days[at]).ravel(),
            np.tile(starts[at], len(own)),
            np.tile(lengths[at], len(own)),
            values[np.ix_(own, at)].ravel(),
            cell_range + f" under {quoted(subheading)}" * bool(subheading),
            f"row {time_row.row + 1}",
            subheading,
        )


def _indices_by_text(texts: Sequence[str]) -> list[tuple[str, Integers]]:
    distinct, numbers = number_texts(texts)
    return list(zip(distinct, rows_by_number(numbers), strict=True))


def read_times_across(
    sheet: Sheet, first: TimeRow, hints: CountHints, remarks: list[str], is_used: Booleans
) -> Iterator[CountedIntervals]:
    """Yield the counts of each series under a row of times, and mark their rows in `is_used`.

    A further row of times, as for the afternoon, holds for the rows under it.
    """
    time_rows, rows = [first], defaultdict(list)
    headers: list[BlockHeader] = []
    empty_rows, after = empty_series_rows(sheet, first), 0
    for index, row in enumerate(sheet.rows[first.row + 1 :], first.row + 1):
        top, counted = sheet.rows[time_rows[-1].row], list(time_rows[-1].times)
        if all(row[each] == top[each] for each in counted):
            continue
        if not any(row[: counted[0]]) and is_subtotal(sheet, index, counted):
            is_used[index] = True
        elif index in empty_rows or any(numbers_of(row[each]) for each in counted):
            if index > after:
                above, span = range(after, index), range(len(row))
                headers.append(read_block_header(sheet, above, span, counted, top))
            rows[len(time_rows) - 1].append((index, len(headers) - 1))
            is_used[index], after = True, index + 1
        elif rows and (further := time_row_at(sheet, index)):
            time_rows.append(further)
    labels, date = block_labels(headers), ""
    dates = [date := header.date or date for header in headers]
    for number, own in rows.items():
        described = [(index, labels[header], dates[header]) for index, header in own]
        yield from _read_intervals(sheet, time_rows[number], described, hints, remarks)
