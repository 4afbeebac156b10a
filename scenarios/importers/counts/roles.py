"""Telling a table's counts from the columns that name them, and from other measurements."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import is_named, numbers_of
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.keys import Column, is_circumstance, is_steady, joined, row_names


def _numbers_the_rows(column: Column, time: int, moments: Sequence[tuple[int, int]]) -> bool:
    """Such as an index or the interval's number, in whatever order the rows are."""
    if column.index > time and not words.ROW_NUMBER.occur_in(column.heading):
        return False
    if not all(cell.isdecimal() for cell in column.distinct) or len(column.distinct) < 3:
        return False
    if words.COUNT.occur_in(column.heading) or column.is_identity:
        return len(column.distinct) == len(moments) and column.is_identity
    values = sorted(map(int, column.distinct))
    is_one_a_time = len(set(zip(column.cells, (t for _, t in moments), strict=True))) == len(values)
    return is_one_a_time and all(b - a == 1 for a, b in pairwise(values))


def _is_measure(column: Column) -> bool:
    values = [value for cell in column.distinct for value in numbers_of(cell)[:1]]
    is_all_lanes = words.COUNT.occur_in(column.heading) and "lanes" in words.plain(column.heading)
    return (
        words.MEASURE.occur_in(
            column.heading.casefold().replace("lanes", "") if is_all_lanes else column.heading
        )
        or words.INTERVAL_LENGTH.are(column.heading)
        or 2 * sum(value < 0 for value in values) > len(values) > 2
    )


def _named_on_first_rows(column: Column, moments: Sequence[tuple[int, int]]) -> Column:
    """With a name that stands only where its rows begin repeated on each of them."""
    given = [row for row, cell in enumerate(column.cells) if cell]
    if given[0] == 0 and 4 * len(given) <= len(moments):
        begins = (
            moments[r][1] < moments[r - 1][1] or moments[r][0] != moments[r - 1][0]
            for r in given[1:]
        )
        if all(begins):
            return replace(column, cells=column.filled_down())
    return column


def sort_columns(
    columns: Sequence[Column],
    time: int,
    moments: Sequence[tuple[int, int]],
    labels: Sequence[str],
    is_dated: bool,
    hints: CountHints,
) -> tuple[list[str], list[Column], list[Column]]:
    """Each row's series, the columns of counts, and those of other measurements.

    `time` is the time's column, `moments` each row's day and time, and `labels` its caption.
    """
    sure, possible, counted, others, steady_numbers = [], [], [], [], []
    for column in (each for each in columns if each.distinct):
        if any(is_named(column.index, column.heading, name) for name in hints.count_columns):
            counted.append(column)
            continue
        if not column.is_numeric or column.index < time:
            column = _named_on_first_rows(column, moments)
        if column.is_year:
            sure += [] if is_dated else [column]
        elif column.is_numeric and _numbers_the_rows(column, time, moments):
            continue
        elif column.is_numeric and _is_measure(column) and not column.is_identity:
            others += [column] if len(column.distinct) > 1 else []
        elif is_circumstance(column) and not (
            column.is_numeric and words.COUNT.occur_in(column.heading)
        ):
            possible += [column] if is_steady(column.cells, moments) else []
        elif not column.is_numeric:
            is_key = column.is_identity or is_steady(column.cells, moments)
            if 2 * len(column.distinct) <= len(moments):
                (sure if is_key else possible).append(column)
        elif words.COUNT.occur_in(column.heading) and not column.is_identity:
            counted.append(column)
        elif not is_steady(column.cells, moments):
            is_key = column.is_identity and 4 * len(column.distinct) <= len(moments)
            (sure if is_key and len(set(moments)) < len(moments) else counted).append(column)
        elif column.is_identity or column.index < time:
            sure.append(column)
        else:
            steady_numbers.append(column)
    labelled = list(zip(labels, moments, strict=True))
    names, keys = row_names(sure, [*possible, *steady_numbers], labelled)
    if not hints.count_columns:
        counted += [each for each in steady_numbers if each not in keys]
    else:
        counted = [
            e for e in counted if any(is_named(e.index, e.heading, n) for n in hints.count_columns)
        ]
        others = []
    names = [joined(*pair) for pair in zip(labels, names, strict=True)]
    return names, sorted(counted, key=lambda each: each.index), others
