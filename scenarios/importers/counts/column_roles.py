"""Tells a table's counts from the columns that name them, and from other measurements.

A "key" is a column whose values tell series apart, such as the station or the direction.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import column_letter, filled_down, numbers_of
from scenarios.importers.counts.columns import (
    RowDays,
    SheetColumn,
    describes_conditions,
    join_names,
    number_texts,
)
from scenarios.importers.counts.dates import UNKNOWN_WEEKDAY
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import Integers, rows_by_number
from scenarios.importers.counts.table import CountTable

_MIN_WEEKDAYS = 3
"""With fewer, a column that follows the weekday may as well name places counted once a week."""
_MANY_SERIES = 10
_MANY_UNDATED_SERIES = 50

_STRAY_ROWS = 2
_MIN_ROWS_OF_A_CODE = 12
"""A count may stay the same for a few intervals, but hardly for this many on every day."""


def _split(groups: Integers, numbers: Integers) -> tuple[Integers, int]:
    """Split the rows' groups by these numbers. Return each row's new group, and their count."""
    distinct, refined = np.unique(groups * (numbers.max() + 1) + numbers, return_inverse=True)
    return refined, len(distinct)


def _follows_from(column: SheetColumn, groups: Integers) -> bool:
    """Whether the column has only one value in each of these groups of rows."""
    return _split(groups, column.numbers)[1] == len(np.unique(groups))


def _follows_the_weekday(column: SheetColumn, days: RowDays) -> bool:
    """Whether the dates prove that a column gives the day of the week, in whatever language.

    That takes more than a week, since places that were counted in turn follow from the date too.
    """
    if column.is_identifier or len(column.distinct) < 2 or len(days.calendar.texts) <= 7:
        return False
    return any(
        UNKNOWN_WEEKDAY not in weekdays
        and len(set(weekdays)) >= _MIN_WEEKDAYS
        and _follows_from(column, np.array(weekdays)[days.numbers])
        for weekdays in days.calendar.weekdays.values()
    )


def _doubts(keys: Sequence[SheetColumn], groups: Integers, days: RowDays) -> Iterator[str]:
    """Name each key that may be splitting one series by its days, and the flag that joins them."""
    series, day_count = len(np.unique(groups)), len(days.calendar.texts)
    are_short = series >= _MANY_SERIES and _split(groups, days.numbers)[1] < 2 * series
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
        elif (are_short or not key.is_identifier) and _follows_from(
            key, _split(others, days.numbers)[0]
        ):
            yield (
                f"{cause}, which were counted on different days. If it only describes the day "
                f"or the survey, leave it out (--ignore-column {letter})."
            )


def row_names(
    sure: Sequence[SheetColumn],
    possible: Sequence[SheetColumn],
    days: RowDays,
    moments: Integers,
    remarks: list[str],
    stray: int = 0,
) -> tuple[list[str], list[SheetColumn]]:
    """Return the name of each row's series, and the columns that the names come from.

    A `sure` column is used if it tells any series apart. A `possible` one is used only if it
    separates rows that would share one of the `moments`, which stand for a caption, a day and a
    time. A value on no more than `stray` rows is taken for a slip, and tells nothing apart.
    """
    weekly = [column for column in sure if _follows_the_weekday(column, days)]
    remarks += [
        f"{quoted(column.name)} follows the day of the week, so it makes no series of its own."
        for column in weekly
    ]
    sure = [column for column in sure if column not in weekly]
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
    remarks += _doubts(keys, groups, days)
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


class ColumnRoles(NamedTuple):
    """What a table's columns turned out to be: names of series, counts, or other measurements."""

    names: list[str]
    """The name of each row's series."""
    counts: list[SheetColumn]
    measures: list[SheetColumn]
    unchanging: list[SheetColumn]
    """Numbers that stay the same all day and tell no series apart, which were taken for codes."""


class _Role(Enum):
    COUNT = auto()
    MEASURE = auto()
    KEY = auto()
    KEY_IF_NEEDED = auto()
    KEY_OR_COUNT = auto()
    KEY_BY_PLACE = auto()
    NONE = auto()


def _numbers_the_rows(column: SheetColumn, table: CountTable) -> bool:
    """Whether a column is an index, the hour or the interval's number, in any order of the rows."""
    heading = column.heading
    is_headed = words.ROW_NUMBER.found_in(heading) or words.TIME.matches(heading)
    if column.index > table.time_column and not is_headed:
        return False
    if not all(cell.isdecimal() for cell in column.distinct) or len(column.distinct) < 3:
        return False
    if column.is_identifier:
        is_unique = len(column.distinct) == len(column.cells)
        return is_unique and words.ROW_NUMBER.found_in(heading)
    if words.COUNT.found_in(heading):
        return False
    values = sorted(map(int, column.distinct))
    pairs = set(zip(column.cells, table.times.tolist(), strict=True))
    is_of_the_time = len(pairs) == len({time for _, time in pairs}) and words.TIME.matches(heading)
    is_counting_up = len(pairs) == len(values) and all(b - a == 1 for a, b in pairwise(values))
    return is_counting_up or (is_of_the_time and values[-1] < 60)


def _is_measure(column: SheetColumn) -> bool:
    values = [value for cell in column.distinct for value in numbers_of(cell)[:1]]
    return (
        words.MEASURE.found_in(column.heading)
        or words.INTERVAL_LENGTH.matches(column.heading)
        or 2 * sum(value < 0 for value in values) > len(values) > 2
    )


def _filled(column: SheetColumn, table: CountTable) -> SheetColumn:
    """Repeat a name on each of its rows, if it is written only on the first of them."""
    if column.is_numeric and column.index > table.time_column:
        return column
    given = [row for row, cell in enumerate(column.cells) if cell]
    if given[0] == 0 and 4 * len(given) <= len(column.cells):
        starts_again = (np.diff(table.days.numbers) != 0) | (np.diff(table.times) < 0)
        if all(starts_again[row - 1] for row in given[1:]):
            return replace(column, cells=filled_down(column.cells))
    return column


def _role_of_text(column: SheetColumn, table: CountTable) -> _Role:
    if 2 * len(column.distinct) > len(column.cells):
        return _Role.NONE
    if describes_conditions(column):
        return _Role.KEY_IF_NEEDED if table.is_steady(column) else _Role.NONE
    is_remark = 2 * column.cells.count("") > len(column.cells)
    days = table.days.numbers.tolist()
    if len(np.unique(table.moments)) == len(days):  # like `heavy` at some hours, `light` at others
        is_remark |= len(set(zip(column.cells, days, strict=True))) >= 2 * len(set(days))
    is_key = column.is_identifier or (not is_remark and table.is_steady(column))
    return _Role.KEY if is_key else _Role.KEY_IF_NEEDED


def _role_of_numbers(column: SheetColumn, table: CountTable) -> _Role:
    if column.is_year:
        return _Role.NONE if table.days.are_given else _Role.KEY
    if _numbers_the_rows(column, table):
        return _Role.NONE
    if not column.is_identifier and _is_measure(column):
        return _Role.MEASURE if len(column.distinct) > 1 else _Role.NONE
    says_count = words.COUNT.found_in(column.heading)
    if says_count and not column.is_identifier:
        return _Role.COUNT
    if not table.is_steady(column):
        is_few = 4 * len(column.distinct) <= len(column.cells)
        may_be_key = column.is_identifier and is_few and not says_count
        return _Role.KEY_OR_COUNT if may_be_key else _Role.COUNT
    if column.is_identifier:
        return _Role.KEY
    if describes_conditions(column):
        return _Role.KEY_IF_NEEDED
    is_mostly_zero = Counter(column.cells).most_common(1)[0][0] == "0"
    is_key = column.index < table.time_column and not is_mostly_zero
    return _Role.KEY_BY_PLACE if is_key else _Role.KEY_OR_COUNT


def _codes(counts: list[SheetColumn], names: list[str], days: Integers) -> list[SheetColumn]:
    """Find the numbers that follow from the series and the day, beside others that do not.

    One number on every row may be a timetable's buses, unless it is far above all the counts.
    """
    groups = number_texts(names)[1] * (days.max() + 1) + days
    steady = [column for column in counts if _follows_from(column, groups)]
    has_few_rows = len(names) < _MIN_ROWS_OF_A_CODE * len(np.unique(groups))
    if has_few_rows or len(steady) in (0, len(counts)):
        return []
    ceiling = 10 * max(_largest(column) for column in counts if column not in steady)
    return [
        column
        for column in steady
        if (len(column.distinct) > 1 or _largest(column) > ceiling)
        and not words.COUNT.found_in(column.heading)
    ]


def _largest(column: SheetColumn) -> float:
    return max((number for cell in column.distinct for number in numbers_of(cell)), default=0)


def find_roles(table: CountTable, hints: CountHints, remarks: list[str]) -> ColumnRoles:
    """Decide what each column holds, mostly from how its values change over the day."""
    having, chosen = defaultdict(list), []
    for given in table.columns:
        if given.is_among(hints.count_columns):
            chosen.append(given)
        elif not given.is_among(hints.ignored_columns):
            column = _filled(given if given.is_numeric else given.with_one_spelling(), table)
            role_of = _role_of_numbers if column.is_numeric else _role_of_text
            having[role_of(column, table)].append(column)
    if any(column.index < table.time_column for column in having[_Role.COUNT]):
        having[_Role.KEY_OR_COUNT] += having.pop(_Role.KEY_BY_PLACE, [])  # the place says nothing
    sure = having[_Role.KEY] + having[_Role.KEY_BY_PLACE]
    possible = having[_Role.KEY_IF_NEEDED] + having[_Role.KEY_OR_COUNT]
    label_numbers = number_texts(table.labels)[1]
    moments = label_numbers * (table.moments.max() + 1) + table.moments
    names, keys = row_names(sure, possible, table.days, moments, remarks, _STRAY_ROWS)
    names = list(map(cache(join_names), table.labels, names))
    counts = having[_Role.COUNT] + [c for c in having[_Role.KEY_OR_COUNT] if c not in keys]
    codes = _codes(counts, names, table.days.numbers)
    counts = sorted(set(counts) - set(codes), key=lambda column: column.index)
    return ColumnRoles(
        names,
        chosen if hints.count_columns else counts,
        having[_Role.MEASURE],
        [column for column in having[_Role.KEY_BY_PLACE] if len(column.distinct) == 1] + codes,
    )
