"""Tells a table's counts from the columns that name them, and from other measurements."""

from collections import Counter, defaultdict
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import numbers_of
from scenarios.importers.counts.columns import (
    SheetColumn,
    describes_conditions,
    join_names,
    number_texts,
)
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import Integers
from scenarios.importers.counts.row_names import RowPlaces, follows_from, row_names
from scenarios.importers.counts.table import CountTable

_STRAY_ROWS = 2
_MIN_ROWS_OF_A_CODE = 12
"""A count may stay the same for a few intervals, but hardly for this many on every day."""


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
        starts_again = (np.diff(table.days) != 0) | (np.diff(table.times) < 0)
        if all(starts_again[row - 1] for row in given[1:]):
            return replace(column, cells=column.filled_down())
    return column


def _role_of_text(column: SheetColumn, table: CountTable) -> _Role:
    if 2 * len(column.distinct) > len(column.cells):
        return _Role.NONE
    if describes_conditions(column):
        return _Role.KEY_IF_NEEDED if table.is_steady(column) else _Role.NONE
    is_remark = 2 * column.cells.count("") > len(column.cells)
    days = table.days.tolist()
    if len(np.unique(table.moments)) == len(days):  # like `heavy` at some hours, `light` at others
        is_remark |= len(set(zip(column.cells, days, strict=True))) >= 2 * len(set(days))
    is_key = column.is_identifier or (not is_remark and table.is_steady(column))
    return _Role.KEY if is_key else _Role.KEY_IF_NEEDED


def _role_of_numbers(column: SheetColumn, table: CountTable) -> _Role:
    if column.is_year:
        return _Role.NONE if table.is_dated else _Role.KEY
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
    steady = [column for column in counts if follows_from(column, groups)]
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
    if any(each.index < table.time_column for each in having[_Role.COUNT]):
        having[_Role.KEY_OR_COUNT] += having.pop(_Role.KEY_BY_PLACE, [])  # the place says nothing
    sure = having[_Role.KEY] + having[_Role.KEY_BY_PLACE]
    possible = having[_Role.KEY_IF_NEEDED] + having[_Role.KEY_OR_COUNT]
    label_numbers = number_texts(table.labels)[1]
    moments = label_numbers * (table.moments.max() + 1) + table.moments
    places = RowPlaces(table.calendar, table.days, moments)
    names, keys = row_names(sure, possible, places, remarks, _STRAY_ROWS)
    names = list(map(cache(join_names), table.labels, names))
    counts = having[_Role.COUNT] + [c for c in having[_Role.KEY_OR_COUNT] if c not in keys]
    codes = _codes(counts, names, table.days)
    counts = sorted(set(counts) - set(codes), key=lambda column: column.index)
    return ColumnRoles(
        names,
        chosen if hints.count_columns else counts,
        having[_Role.MEASURE],
        [column for column in having[_Role.KEY_BY_PLACE] if len(column.distinct) == 1] + codes,
    )
