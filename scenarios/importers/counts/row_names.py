"""Names the series of each row of a table, from the columns beside its counts.

A "key" is a column whose values tell series apart, such as the station or the direction.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts.cells import column_letter, numbers_of
from scenarios.importers.counts.columns import SheetColumn, join_names
from scenarios.importers.counts.dates import UNKNOWN_WEEKDAY, Calendar
from scenarios.importers.counts.intervals import Integers, rows_by_number

_MIN_WEEKDAYS = 3
"""With fewer, a column that follows the weekday may as well name places counted once a week."""
_MANY_SERIES = 10
_MANY_UNDATED_SERIES = 50


class RowPlaces(NamedTuple):
    """When each row of a table was counted."""

    calendar: Calendar
    days: Integers
    """Numbers in the calendar."""
    moments: Integers
    """Equal for rows of the same caption, day and time, which one series cannot both have."""


def _split(groups: Integers, numbers: Integers) -> tuple[Integers, int]:
    """Split the rows' groups by these numbers. Return each row's new group, and their count."""
    distinct, refined = np.unique(groups * (numbers.max() + 1) + numbers, return_inverse=True)
    return refined, len(distinct)


def follows_from(column: SheetColumn, groups: Integers) -> bool:
    """Whether the column has only one value in each of these groups of rows."""
    return _split(groups, column.numbers)[1] == len(np.unique(groups))


def _follows_the_weekday(column: SheetColumn, places: RowPlaces) -> bool:
    """Whether the dates prove that a column gives the day of the week, in whatever language.

    That takes more than a week, since places that were counted in turn follow from the date too.
    """
    if column.is_identifier or len(column.distinct) < 2 or len(places.calendar.texts) <= 7:
        return False
    return any(
        UNKNOWN_WEEKDAY not in weekdays
        and len(set(weekdays)) >= _MIN_WEEKDAYS
        and follows_from(column, np.array(weekdays)[places.days])
        for weekdays in places.calendar.weekdays.values()
    )


def _doubts(keys: Sequence[SheetColumn], groups: Integers, places: RowPlaces) -> Iterator[str]:
    """Name each key that may be splitting one series by its days, and the flag that joins them."""
    series, day_count = len(np.unique(groups)), len(places.calendar.texts)
    are_short = series >= _MANY_SERIES and _split(groups, places.days)[1] < 2 * series
    for key in keys:
        others = np.zeros_like(groups)
        for other in keys:
            if other is not key:
                others = _split(others, other.numbers)[0]
        fewer, letter = len(np.unique(others)), column_letter(key.index)
        if fewer >= series or key.is_year:
            continue
        heading = f" ({quoted(key.heading)})" if key.heading else ""
        cause = f"Column {letter}{heading} makes {series:,} series out of {fewer:,}"
        if day_count == 1:
            are_like_dates = all(len(re.findall(r"\d+", cell)) == 3 for cell in key.distinct)
            are_many = len(key.distinct) >= _MANY_UNDATED_SERIES
            if not key.is_identifier and (are_like_dates or are_many):
                yield (
                    f"{cause}, each of one day. If it holds days, leave it out "
                    f"(--ignore-column {letter}) and average them (--repeats mean)."
                )
        elif (are_short or not key.is_identifier) and follows_from(
            key, _split(others, places.days)[0]
        ):
            yield (
                f"{cause}, which were counted on different days. If it only describes the day "
                f"or the survey, leave it out (--ignore-column {letter})."
            )


def row_names(
    sure: Sequence[SheetColumn],
    possible: Sequence[SheetColumn],
    places: RowPlaces,
    remarks: list[str],
    stray: int = 0,
) -> tuple[list[str], list[SheetColumn]]:
    """Return the name of each row's series, and the columns that the names come from.

    A `sure` column is used if it tells any series apart. A `possible` one is used only if it
    separates rows that would share a moment. A value that occurs on no more than `stray` rows is
    taken for a slip, and tells nothing apart.
    """
    weekly = [column for column in sure if _follows_the_weekday(column, places)]
    remarks += [
        f"{quoted(column.name)} follows the day of the week, so it makes no series of its own."
        for column in weekly
    ]
    sure, moments = [column for column in sure if column not in weekly], places.moments
    keys: list[SheetColumn] = []
    groups, count = np.zeros(len(moments), np.int64), 1
    for column in sorted(sure, key=lambda column: column.is_numeric and not column.is_identifier):
        refined, new_count = _split(groups, column.numbers)
        if not column.is_identifier:
            new_count = int(np.count_nonzero(np.bincount(refined) > stray))
        if new_count > count:
            groups, count = refined, int(refined.max()) + 1
            keys.append(column)
    for column in possible:
        before = _split(groups, moments)[1]
        if before == len(moments):
            break
        refined = _split(groups, column.numbers)[0]
        parted, repeated = _split(refined, moments)[1] - before, len(moments) - before
        # A rare turn has few rows, but its name then accounts for all the times that repeat.
        explains_repeats = not column.is_numeric and parted >= max(3, 0.9 * repeated, before / 100)
        if parted > 0.2 * before or explains_repeats:
            groups = refined
            keys.append(column)
    remarks += _doubts(keys, groups, places)
    if keys:  # a place's name, its direction and the year are worth showing beside its code
        texts = [column for column in sure if not column.is_numeric and len(column.distinct) > 1]
        shown = sorted(texts, key=_letters)[-1:] + [c for c in texts if c.is_identifier][:3]
        keys += [c for c in sure if (c in shown or c.is_year) and c not in keys]
    keys.sort(key=lambda key: key.index)
    middle_rows = (rows[len(rows) // 2] for rows in rows_by_number(groups))
    names = [join_names(*(_label(key, key.cells[row]) for key in keys)) for row in middle_rows]
    return [names[group] for group in groups.tolist()], keys


def _letters(column: SheetColumn) -> int:
    return max(sum(map(str.isalpha, cell)) for cell in column.distinct)


def _label(column: SheetColumn, cell: str) -> str:
    return f"{column.heading} {cell}".strip() if numbers_of(cell) and not column.is_year else cell
