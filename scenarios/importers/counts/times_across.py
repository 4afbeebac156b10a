"""Finds a row of times, and reads the counts under it, with a row for each day or series."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, product
from typing import NamedTuple

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.bare_times import on_24_hours, spelled_as_clock
from scenarios.importers.counts.cells import (
    DAY_S,
    TimeStamp,
    column_letter,
    filled_down,
    is_missing,
    numbers_of,
    range_text,
    stamp_of,
)
from scenarios.importers.counts.checks import is_subtotal, listed
from scenarios.importers.counts.column_roles import row_names
from scenarios.importers.counts.columns import (
    RowDays,
    SheetColumn,
    describes_conditions,
    join_names,
    number_texts,
    read_dates,
    row_days,
)
from scenarios.importers.counts.dates import is_date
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
from scenarios.importers.counts.sheets import TOP_ROWS, Sheet
from scenarios.importers.counts.values import read_numbers

_MIN_TIMES = 4
_PAIRED = re.compile(r"\D*(\d{1,4})_(?:\D+_)?(\d{1,4})\D*")
_NUMBERED = re.compile(r"(\D*)(\d\d? ?[-–] ?\d\d?|\d{1,4})(\D*)")


class TimeRow(NamedTuple):
    """A row of the sheet whose cells are times, with counts in the rows below it."""

    row: int
    times: dict[int, TimeStamp]
    """The time of each column that has one."""
    subheadings: dict[int, str]
    """Each column's own heading, such as NB, if a time stands over several. Otherwise empty."""


def _paired_times(row: Sequence[str]) -> dict[int, TimeStamp]:
    """Read a whole day of headings with two numbers, like 00_01 to 23_24 or Q_1_1 to Q_24_4."""
    matches = {at: m for at, cell in enumerate(row) if (m := _PAIRED.fullmatch(cell))}
    pairs = [(int(match[1]), int(match[2])) for match in matches.values()]
    hours, others = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    is_day = len(pairs) in (24, 48, 96) and len(hours) == 24 and len(others) > 1
    if not is_day or pairs != sorted(set(pairs)) or (pairs[0][0] and pairs[0] != (1, 1)):
        return {}
    return {column: TimeStamp(at * DAY_S // len(pairs)) for at, column in enumerate(matches)}


def _clock_times(row: Sequence[str]) -> dict[int, TimeStamp]:
    are_minutes = len(_paired_times(row)) != 24

    def stamp(cell: str) -> TimeStamp | None:
        if words.SUMMARY.found_in(cell):
            return None
        clock = cell.replace("_", ":") if are_minutes else cell
        return stamp_of(cell) or stamp_of(re.sub(r"^\D+(?=\d\d?:)", "", clock))

    return {column: time for column, cell in enumerate(row) if (time := stamp(cell))}


def _numbered_times(row: Sequence[str]) -> dict[int, TimeStamp]:
    """Read headings like V00 to V95, H1 to H24 or 0 to 2300, which number a day's intervals."""
    parts = [(column, _NUMBERED.fullmatch(cell)) for column, cell in enumerate(row)]
    for affix, group in groupby(parts, lambda part: part[1] and part[1][1] + part[1][3]):
        numbers = {column: match[2] for column, match in group if match}
        if len(numbers) < _MIN_TIMES or words.IDENTIFIER.found_in(affix or ""):
            continue
        corner = row[min(numbers) - 1] if min(numbers) else ""
        is_whole_day = len(numbers) in (24, 48, 96, 288)
        heading = "hour" if words.HOUR.matches(affix or corner) else "time" if is_whole_day else ""
        spelled = spelled_as_clock([heading, *numbers.values()]) or [""]
        stamps = zip(numbers, map(stamp_of, spelled[1:]), strict=False)
        times = {column: stamp for column, stamp in stamps if stamp}
        if times and all(a.start < b.start for a, b in pairwise(times.values())):
            return times
    return _paired_times(row)


def _with_subheadings(sheet: Sheet, index: int, times: dict[int, TimeStamp]) -> TimeRow:
    """Extend each time over the columns after it, if the row below gives them names that repeat."""
    row, below = sheet.rows[index], sheet.rows[min(index + 1, len(sheet.rows) - 1)]
    extended = dict(times)
    for column in range(min(times) + 1, len(row)):
        if not row[column] and below[column] and column - 1 in extended:
            extended[column] = extended[column - 1]
    names = {column: below[column] for column in sorted(extended)}
    is_shared = 3 * sum(extended.get(at - 1) == extended[at] for at in extended) > len(extended)
    are_names = all(name and not numbers_of(name) for name in names.values())
    if is_shared and are_names and 2 * len(set(names.values())) <= len(names):
        return TimeRow(index, {column: extended[column] for column in names}, names)
    return TimeRow(index, times, {})


def _time_row_at(sheet: Sheet, index: int, is_numbered: bool = False) -> TimeRow | None:
    """Read one row as times like 07:15, or with `is_numbered` as intervals like V29."""
    times = (_numbered_times if is_numbered else _clock_times)(sheet.rows[index])
    has_enough = len({stamp.start for stamp in times.values()}) >= _MIN_TIMES
    return _with_subheadings(sheet, index, times) if has_enough else None


def find_time_row(sheet: Sheet, is_numbered: bool) -> TimeRow | None:
    """Return the first row of times that has numbers under it."""
    for index in range(min(TOP_ROWS, len(sheet.rows))):
        if time_row := _time_row_at(sheet, index, is_numbered):
            for below in sheet.rows[index + 1 : index + TOP_ROWS]:
                numbers = sum(bool(numbers_of(below[at])) for at in time_row.times)
                if 2 * numbers > len(time_row.times):
                    return time_row
    return None


def _kinds(label: Sequence[str]) -> tuple[str, ...]:
    """Say of each cell whether it is empty, a date, a number, a code with digits, or words."""

    def kind(cell: str) -> str:
        if not cell or is_date(cell):
            return cell and "date"
        return "number" if numbers_of(cell) else "code" if re.search(r"\d", cell) else "words"

    return tuple(map(kind, label))


def _shape(label: Sequence[str]) -> str:
    return re.sub(r"\d+", "#", "|".join(label))


def _empty_series_rows(sheet: Sheet, first: TimeRow) -> set[int]:
    """Find the rows without counts that are dead detectors or empty days, not titles.

    Such a row is labelled like the rows that have counts. A title is taken to be one only if it
    looks different, or if the labels repeat, so that titles are needed to tell the rows apart.
    """
    label_end, counted, others = min(first.times), [], []
    for index, row in enumerate(sheet.rows[first.row + 1 :], first.row + 1):
        if any(numbers_of(row[column]) for column in first.times):
            counted.append(tuple(row[:label_end]))
        elif any(row[:label_end]) and len({row[column] for column in first.times}) < _MIN_TIMES:
            others.append(index)
    labels = set(counted) if others else set()
    kinds, shapes = set(map(_kinds, labels)), set(map(_shape, labels))

    def is_series(row: Sequence[str]) -> bool:
        label = row[:label_end]
        is_blank = all(is_missing(row[column]) for column in first.times)
        needs_no_title = len(labels) == len(counted) or "date" in _kinds(label)
        return _shape(label) in shapes or (is_blank and needs_no_title and _kinds(label) in kinds)

    return {index for index in others if is_series(sheet.rows[index])}


def _names(
    columns: Sequence[SheetColumn],
    first_time: int,
    labels: Sequence[str],
    days: RowDays,
    remarks: list[str],
) -> list[str]:
    """Name each row's series from its caption's label and the columns beside the counts."""
    sure, possible = [], []
    for column in columns:
        is_before = column.index < first_time
        is_index = words.ROW_NUMBER.matches(column.heading) and len(column.distinct) == len(labels)
        if days.are_given and (is_index or column.is_year):
            continue
        if describes_conditions(column):  # it makes series only if rows would otherwise clash
            if is_before and not all(map(words.WEEKDAY.matches, column.distinct)):
                possible.append(column)
        elif is_before and not column.is_numeric:
            sure.append(replace(column, cells=filled_down(column.cells)).with_one_spelling())
        elif column.is_identifier or column.is_year:
            sure.append(column)
        elif not words.SUMMARY.found_in(column.heading) and (is_before or not column.is_numeric):
            possible.append(column)
    possible.sort(key=lambda column: len(column.distinct) == len(labels))  # rows' numbers last
    moments = number_texts(labels)[1]
    if days.are_given:
        moments = moments * len(days.calendar.texts) + days.numbers
    names, keys = row_names(sure, possible, days, moments, remarks)
    if not keys:
        texts = [
            column.cells[0]
            for column in sure
            if not column.is_numeric and len(column.distinct) == 1
        ]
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
    beside = [column for column in beside if not column.is_among(hints.ignored_columns)]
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
    days = row_days(dates, [date for _, _, date in rows], beside)
    naming = [column for column in beside if column.distinct and column not in date_columns]
    names = _names(naming, first, labels, days, remarks)
    stamps = on_24_hours(list(time_row.times.values()), remarks)
    column_dates, column_days = number_texts([stamp.date for stamp in stamps])
    times = RowTimes.of(stamps, column_days)
    step = usual_step(times)
    corner = top[first - 1] if first and headings is under else ""
    above = [*sheet.rows[: time_row.row][-2:], [*top[:first], ""]]
    corner = words_for_ends(above, range(first + 1)) or corner
    are_ends = times_are_ends(times, step, corner, hints, remarks)
    starts, lengths = starts_and_lengths(times, step, are_ends, remarks)
    starts = starts if any(column_dates) else starts % DAY_S
    values = read_numbers([cells[column] for column in time_row.times], hints, remarks)
    values[values < 0] = np.nan
    columns = np.array(list(time_row.times))
    rows_by_name = _indices_by_text(names)
    columns_by_subheading = _indices_by_text(
        [time_row.subheadings.get(c, "") for c in time_row.times]
    )
    for (name, members), (subheading, at) in product(rows_by_name, columns_by_subheading):
        cell_range = range_text([rows[row][0] for row in members], columns[at[0]], columns[at[-1]])
        yield CountedIntervals(
            join_names(name, subheading),
            [
                date or days.calendar.texts[day]
                for day in days.numbers[members]
                for date in column_dates
            ],
            (len(column_dates) * np.arange(len(members))[:, None] + column_days[at]).ravel(),
            np.tile(starts[at], len(members)),
            np.tile(lengths[at], len(members)),
            values[np.ix_(members, at)].ravel(),
            f"{cell_range} under {quoted(subheading)}" if subheading else cell_range,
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
    empty_rows, after = _empty_series_rows(sheet, first), 0
    for index, row in enumerate(sheet.rows[first.row + 1 :], first.row + 1):
        top, counted = sheet.rows[time_rows[-1].row], list(time_rows[-1].times)
        if all(row[column] == top[column] for column in counted):
            continue
        if not any(row[: counted[0]]) and is_subtotal(sheet, index, counted):
            is_used[index] = True
        elif index in empty_rows or any(numbers_of(row[column]) for column in counted):
            if index > after:
                above, span = range(after, index), range(len(row))
                headers.append(read_block_header(sheet, above, span, counted, top))
            rows[len(time_rows) - 1].append((index, len(headers) - 1))
            is_used[index], after = True, index + 1
        elif rows and (further := _time_row_at(sheet, index)):
            time_rows.append(further)
    labels, dates = block_labels(headers), filled_down(header.date for header in headers)
    for number, members in rows.items():
        described = [(index, labels[header], dates[header]) for index, header in members]
        yield from _read_intervals(sheet, time_rows[number], described, hints, remarks)
