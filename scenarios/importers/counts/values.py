"""Says what the numbers in the count columns mean: vehicles or veh/h, totals, gaps or zeros."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import chain

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts.cells import DAY_S, HOUR_S, is_missing, numbers_of
from scenarios.importers.counts.checks import listed_names
from scenarios.importers.counts.hints import CountHints, HintNeeded
from scenarios.importers.counts.intervals import (
    Booleans,
    CountedIntervals,
    Floats,
    Integers,
    RowTimes,
    rows_by_number,
)
from scenarios.importers.counts.vocabulary import (
    FLOW,
    HOUR_SUMS,
    PER_MINUTES,
    RATE,
    ROLLING,
    TOTAL,
    TURN,
)

_SAMPLE_ROWS = 400
_NEARBY_COLUMNS = 20
_MAX_PARTS = 200
_FAULT_CODES = (9999, 65535, 99999, 999999)
_MAX_SPARSE_MEAN = 3

_NEARLY_ZERO = 3
_SIDE_INTERVALS = 4
"""How far to look on each side of a gap, though never further than the gap is long."""
_MAX_BESIDE_SERIES = 20
"""Vehicles on either side of a gap in one series, while other series show that counting went on."""
_MAX_BESIDE_TABLE = 12
"""The same for a gap of up to an hour in the whole table, where nothing shows that."""
_MIN_SINGLE_VEHICLES = 3
"""Such a gap also needs this many rows with a count of 1, which make a 0 likely."""

_SAMPLE_VALUES = 2000
_MIN_ODDS = 10_000
"""The odds against counts all being multiples of one number by chance, from which it is noted."""


def _decimal_mark(texts: set[str], hints: CountHints, remarks: list[str]) -> str:
    """Decide from the other counts how to read 1,234, and ask if they do not tell."""
    unclear = sorted(text for text in texts if len(numbers_of(text)) > 1)
    if hints.decimal or not unclear:
        return "," if hints.decimal == "comma" else "."
    clear = [text for text in texts if len(numbers_of(text)) == 1]
    marks = {m[1] for text in clear if (m := re.search(r"([.,])(\d\d?|\d{4,})$", text))}
    marks |= {m[1] for text in clear if (m := re.match(r"(?:0|\d{4,})([.,])\d", text))}
    if len(marks) == 1:
        return marks.pop()
    used = {"," if "," in text else "." for text in unclear}
    small, large = numbers_of(unclear[0])
    largest = max((numbers_of(text)[0] for text in clear), default=0)
    if marks or len(used) > 1 or largest < large / 10:
        raise HintNeeded(
            f"The count {quoted(unclear[0])} could be {small:g} or {large:g}.",
            "--decimal point or --decimal comma",
        )
    remarks.append(f"{quoted(unclear[0])} was read as {large:g}, since the other counts are whole.")
    return "." if used == {","} else ","


def read_numbers(columns: Sequence[Sequence[str]], hints: CountHints, remarks: list[str]) -> Floats:
    """Return the numbers as an array with a column for each column.

    An empty cell is NaN. A cell that holds no count, such as a word or a fault code, is -1.
    """
    texts = set().union(*columns)
    mark, values = _decimal_mark(texts, hints, remarks), {}
    for text in texts:
        meanings = numbers_of(text) or (np.nan if is_missing(text) else -1,)
        value = meanings[0] if mark in text else meanings[-1]
        values[text] = -1 if value < 0 or value in _FAULT_CODES else value
    if odd := sorted(text for text, value in values.items() if value == -1):
        examples = ", ".join(map(quoted, odd[:3]))
        remarks.append(f"Cells that hold no count were left as gaps, such as {examples}.")
    cells = map(values.__getitem__, chain.from_iterable(columns))
    return np.fromiter(cells, float, sum(map(len, columns))).reshape(len(columns), -1).T


def _mostly_equal(actual: Floats, expected: Floats) -> bool:
    telling = actual > 0
    agreeing = np.count_nonzero(np.abs(actual - expected)[telling] < 0.011)
    return bool(agreeing >= max(2, 0.85 * np.count_nonzero(telling)))


def rolling_hours(values: Floats, per_hour: int) -> set[int]:
    """Return the columns that sum another one over an hour's rows, on every row or once an hour."""
    sample, rolling = np.nan_to_num(values[:_SAMPLE_ROWS]), set()
    if not 1 < per_hour < len(sample):
        return set()
    running = np.pad(sample, ((per_hour + 1, per_hour), (0, 0))).cumsum(axis=0)
    sums = running[per_hour:] - running[:-per_hour]
    peaks, summed_peaks = sample.max(axis=0), sums.max(axis=0)
    for column in range(sample.shape[1]):
        near = range(max(0, column - _NEARBY_COLUMNS), min(len(peaks), column + _NEARBY_COLUMNS))
        if any(
            _mostly_equal(sample[:, column], sums[lead : lead + len(sample), other])
            for other in near
            if peaks[other] < peaks[column] <= summed_peaks[other] < 1.5 * peaks[column]
            for lead in (0, 1, per_hour)
        ):
            rolling.add(column)
    return rolling


def _parts(sample: Floats, total: int, pool: list[int], min_parts: int) -> list[int]:
    """Return the widest run of columns in `pool` that adds up to the column `total`."""
    running = np.pad(sample[:, pool], ((0, 0), (1, 0))).cumsum(axis=1)
    sums, wanted = running.sum(axis=0), sample[:, total].sum()
    close = np.argwhere(np.abs(sums[None, :] - sums[:, None] - wanted) < 0.03 * wanted)
    for first, last in sorted(close.tolist(), key=lambda ends: ends[0] - ends[1]):
        parts = pool[first:last]
        if np.count_nonzero(sample[:, parts].any(axis=0)) >= min_parts and _mostly_equal(
            sample[:, total], running[:, last] - running[:, first]
        ):
            return parts
    return []


def find_totals(values: Floats, headings: Sequence[str]) -> dict[int, list[int]]:
    """Return, for each column that is a total, the columns that it adds up."""
    sample = np.nan_to_num(values[:_SAMPLE_ROWS]).clip(0)
    columns = range(len(headings) if len(headings) <= _MAX_PARTS else 0)
    named = [column for column in columns if TOTAL.found_in(headings[column])]
    totals: dict[int, list[int]] = {}
    for column in columns:
        candidates = [
            other for other in columns if other != column and other not in (*totals, *named)
        ]
        parts = _parts(sample, column, candidates, 1 if column in named else 2)
        subtotals = [] if parts else _parts(sample, column, list(totals), 2)
        if parts := parts or [part for subtotal in subtotals for part in totals[subtotal]]:
            totals[column] = parts
    return totals


def settle_blanks(
    values: Floats,
    headings: Sequence[str],
    totals: dict[int, list[int]],
    total_rows: Floats,
    remarks: list[str],
) -> None:
    """Turn the empty cells that totals prove into zeros, and all that is unknown into NaN.

    A spreadsheet's sum skips a dead detector too. So totals are proof only in a turning count, or
    among counts of next to nothing; elsewhere the total is as much a gap as its part.
    """
    blank, known = np.isnan(values), np.nan_to_num(values).clip(0)
    parts = [column for column in range(len(headings)) if column not in totals]
    was_counted = ~blank[:, parts].all(axis=1, keepdims=True)
    is_turning = sum(map(TURN.found_in, headings)) >= 2
    may_be_zero = blank & was_counted
    if not is_turning:
        filled = np.maximum(1, (~blank).sum(axis=0))
        may_be_zero &= (known.sum(axis=0) <= _MAX_SPARSE_MEAN * filled) & (values != 0).all(axis=0)
    elif len(total_rows):
        stated = np.nan_to_num(np.vstack([total_rows, np.nansum(total_rows, axis=0)]))
        values[may_be_zero & (np.abs(stated - known.sum(axis=0)) < 0.011).any(axis=0)] = 0
    agree = {t: np.abs(known[:, p].sum(axis=1) - known[:, t]) < 0.011 for t, p in totals.items()}
    for total, summed in totals.items():
        proven = agree[total] & (~blank[:, total] | is_turning)
        for column in *summed, total:
            values[may_be_zero[:, column] & proven, column] = 0
    if (blank & (values == 0)).any():
        remarks.append("Empty cells were read as 0 where the totals prove it.")
    values[values < 0] = np.nan
    for total, summed in totals.items():
        values[agree[total] & np.isnan(values[:, summed]).any(axis=1), total] = np.nan


def _quiet_gaps(
    timeline: Integers, slots: Integers, counts: Floats, max_beside: int, max_length: float
) -> Booleans:
    """Mark the slots of the timeline that have no row, in gaps with few vehicles on both sides."""
    size, present = len(timeline), np.searchsorted(timeline, slots)
    is_absent = np.bincount(present, minlength=size) == 0
    first, after = np.flatnonzero(np.diff(is_absent, prepend=False, append=False)).reshape(-1, 2).T
    passed = np.append(0, np.bincount(present, counts, size).cumsum())
    side = np.minimum(after - first, _SIDE_INTERVALS)
    beside = np.maximum(
        passed[first] - passed[np.maximum(first - side, 0)],
        passed[np.minimum(after + side, size)] - passed[after],
    )
    is_quiet = (beside <= max_beside) & (after - first <= max_length)
    is_absent[is_absent] = np.repeat(is_quiet, after - first)
    return np.asarray(is_absent)


def omitted_zero_rows(
    rows: RowTimes, series: Integers, days: Integers, values: Floats, step: int
) -> tuple[Integers, Integers, Integers]:
    """Return the series, the day and the time of each row of zeros that the table left out.

    A missing row is usually a gap. It is a zero only if the table never writes a 0, the series
    comes close to 0 elsewhere, and very few vehicles passed on both sides of the gap.
    `series` and `days` number each row's series and day, and `values` are its counts.
    """
    none = np.zeros(0, np.int64)
    counts, is_counted = np.nansum(values, axis=1), np.asarray(~np.isnan(values).all(axis=1))
    phase = rows.times[0] % step
    is_regular = ((rows.times % step == phase) & np.isin(rows.stated_lengths, [0, step])).all()
    if not is_regular or not 0 < counts[is_counted].min(initial=np.inf) <= _NEARLY_ZERO:
        return none, none, none
    slots_a_day = DAY_S // step + 2
    slots = days * slots_a_day + rows.times // step
    grid = np.concatenate(
        [np.arange(slots[day].min(), slots[day].max() + 1) for day in rows_by_number(days)]
    )
    is_silent = _quiet_gaps(grid, slots, counts, _MAX_BESIDE_TABLE, HOUR_S / step)
    is_silent &= np.count_nonzero(counts == 1) >= _MIN_SINGLE_VEHICLES
    timeline = np.union1d(slots, grid[is_silent])
    added_series, added_slots = [none], [none]
    for members in rows_by_number(series):
        if counts[members][is_counted[members]].min(initial=np.inf) <= _NEARLY_ZERO:
            on_its_days = timeline[np.isin(timeline // slots_a_day, days[members])]
            is_zero = _quiet_gaps(
                on_its_days, slots[members], counts[members], _MAX_BESIDE_SERIES, np.inf
            )
            added_slots.append(on_its_days[is_zero])
            added_series.append(np.full(is_zero.sum(), series[members[0]]))
    zero_days, zero_slots = np.divmod(np.concatenate(added_slots), slots_a_day)
    return np.concatenate(added_series), zero_days, zero_slots * step + phase


class _Evidence(StrEnum):
    """What speaks for veh/h, worded as the remark on the series that it concerns."""

    STATED = "Read as veh/h, as their headings say: {}."
    PROVEN = (
        "Read as veh/h, since they are called flows and every number is a whole count scaled up "
        "to an hour: {}. If they are vehicles in the interval, say so (--values vehicles)."
    )
    DOUBTFUL = (
        "Read as vehicles in the interval, though the sheet's words or numbers suggest veh/h: {}. "
        "If they are veh/h, the flows are several times too high, so say so (--values veh/h). "
        "That holds for every series in the file."
    )


def _are_scaled_counts(part: CountedIntervals) -> bool:
    """Whether the numbers go in steps of 4 at quarters of an hour, of 12 at 5 minutes and so on."""
    values, per_hour = part.values[:_SAMPLE_VALUES], HOUR_S // int(part.lengths[0])
    distinct = np.unique(values[(values > 0) & (values < 2**31)])
    is_telling = per_hour > 1 and per_hour ** len(distinct) >= _MIN_ODDS
    return is_telling and not (distinct % 1).any() and np.gcd.reduce(np.int64(distinct)) == per_hour


def _evidence(part: CountedIntervals, title_says_rate: bool) -> _Evidence | None:
    if part.lengths.min() >= HOUR_S:
        return None
    if RATE.found_in(part.name) or ROLLING.found_in(part.heading):
        return _Evidence.STATED
    is_called_flow = title_says_rate or (
        FLOW.found_in(part.heading or part.name) and not PER_MINUTES.found_in(part.name)
    )
    is_called_flow |= HOUR_SUMS.found_in(part.name)
    is_scaled = _are_scaled_counts(part)
    if is_called_flow and is_scaled:
        return _Evidence.PROVEN
    return _Evidence.DOUBTFUL if is_called_flow or is_scaled else None


def with_units(
    parts: Sequence[CountedIntervals],
    top_rows: Sequence[Sequence[str]],
    hints: CountHints,
    remarks: list[str],
) -> list[CountedIntervals]:
    """Mark the parts that are in veh/h. `top_rows` are the sheet's, down to its first counts.

    A mistake here makes quarter-hour counts four times too high or too low, so doubts are voiced.
    """
    if hints.values:
        return [replace(part, is_rate=hints.values == "veh/h") for part in parts]
    title_says_rate = any(RATE.found_in(cell) for row in top_rows for cell in row)
    title_says_rate &= not any(RATE.found_in(part.name) for part in parts)
    marked, names = [], defaultdict(list)
    for part in parts:
        if evidence := _evidence(part, title_says_rate):
            names[evidence].append(part.name or "Count")
        marked.append(replace(part, is_rate=evidence in (_Evidence.STATED, _Evidence.PROVEN)))
    remarks += [
        text.format(listed_names(list(dict.fromkeys(listed)))) for text, listed in names.items()
    ]
    return marked
