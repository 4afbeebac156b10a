"""From the times in a table to the intervals that were counted: where each starts and ends.

All times and lengths are whole seconds. A "group" is the rows of one series on one day.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scenarios.definition.day_tables import clock_text
from scenarios.errors import UserError, quoted
from scenarios.importers.counts.cells import DAY_S, HOUR_S, TimeStamp
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.vocabulary import END, START

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Booleans: TypeAlias = NDArray[np.bool_]

ONE_ROW_A_VEHICLE = "If each row is one vehicle, count them by the quarter of an hour first."
_MIN_STEP_S = 10
_MAX_GAP_SPREAD = 6
"""The 90th percentile of the gaps over the 10th. Random arrivals give 22, signal cycles up to 4."""
_NEIGHBOURS = 6
_MAX_STRETCH = 1.9
"""A gap this many times as long as the longer ones around it is a record that is missing."""


@dataclass(frozen=True)
class CountedIntervals:
    """The counts of one series in one table. The arrays have an element for each interval."""

    name: str
    dates: Sequence[str]
    """The texts of the days, as `dates.Calendar` takes them."""
    days: Integers
    """Indices into `dates`."""
    starts: Integers
    """Seconds from the midnight of that day."""
    lengths: Integers
    values: Floats
    """Vehicles, or veh/h if `is_rate`. NaN is a gap."""
    cells: str
    """Where the counts stand in the sheet, such as "B2:B97"."""
    times_place: str
    """Where their times stand, such as "column A"."""
    heading: str
    """The part of the name that heads the counts' columns, as opposed to labelling their rows."""
    includes: frozenset[str] = frozenset()
    """The names of the series of which this one is the total."""
    is_rate: bool = False


class RowTimes(NamedTuple):
    """The time of each row of a table, as arrays."""

    times: Integers
    stated_lengths: Integers
    """The length of a range like 07:00-07:15, and 0 for a row that has only one time."""
    groups: Integers

    @classmethod
    def of(cls, stamps: Sequence[TimeStamp], groups: Integers) -> "RowTimes":
        """Collect the times of the stamps, reading 07:00-07:14 as a whole quarter of an hour.

        The same goes for 07:01-07:15.
        """
        times = np.array([stamp.start for stamp in stamps])
        lengths = np.array(
            [0 if stamp.end is None else stamp.end - stamp.start for stamp in stamps]
        )
        is_range = lengths > 0
        for short_by, unit in (60, 300), (1, 60):
            is_short = (
                is_range & ((lengths + short_by) % unit == 0) & np.isin(times % unit, (0, short_by))
            )
            if is_short.sum() > is_range.sum() / 2:
                times, lengths = times - times % unit * is_short, lengths + short_by * is_short
        return cls(times, lengths, groups)


def rows_by_number(numbers: Integers) -> list[Integers]:
    """Return the indices at which each number occurs, for the numbers in rising order."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)


def _gaps(times: Integers, groups: Integers) -> Integers:
    order = np.lexsort((times, groups))
    gaps = np.diff(times[order])
    return np.asarray(gaps[(gaps > 0) & (np.diff(groups[order]) == 0)])


def _shortest_common(gaps: Integers) -> int:
    """Rows may be missing, so the step is the shortest gap that is common, not the commonest."""
    minutes = np.rint(gaps / 60).astype(np.int64) * 60
    counts = Counter(np.where(8 * np.abs(minutes - gaps) <= gaps, minutes, gaps).tolist())
    common = [gap for gap, count in counts.items() if count >= max(2, len(gaps) / 10)]
    return int(min(common or counts) if common or len(gaps) <= 10 else np.median(gaps))


def _snapped(times: Integers, step: int) -> Integers:
    """Move 06:59:59 to 07:00, if nearly all times are that close to the clock's own grid."""
    nearest = np.rint(times / step).astype(np.int64) * step
    is_near = np.abs(nearest - times) <= min(120, step // 5)
    is_on_grid = HOUR_S % step == 0 and is_near.mean() >= 0.9
    return np.where(is_near, nearest, times) if is_on_grid else times


def usual_step(rows: RowTimes) -> int:
    """Return the table's usual interval, and refuse times that cannot be those of intervals."""
    is_range = rows.stated_lengths > 0
    if is_range.mean() > 0.5:
        return _shortest_common(rows.stated_lengths[is_range])
    gaps = _gaps(rows.times, rows.groups)
    gaps = gaps if len(gaps) else _gaps(rows.times, np.zeros_like(rows.groups))
    step = _shortest_common(gaps) if len(gaps) else DAY_S
    if step > HOUR_S:
        raise UserError("Its counts are more than an hour apart, so they give no day by the hour.")
    is_regular = 2 * np.count_nonzero(_snapped(gaps, step) % step) <= len(gaps)
    short, long = np.percentile(gaps, [10, 90])
    if step < _MIN_STEP_S or (not is_regular and long > _MAX_GAP_SPREAD * short):
        raise UserError(f"Its times follow no regular interval. {ONE_ROW_A_VEHICLE}")
    return step


def _reason_for_ends(rows: RowTimes, step: int, heading: str) -> str:
    """Say why the times seem to mark the ends of their intervals, or return ""."""
    if START.found_in(heading):
        return ""
    if END.found_in(heading):
        return f"The times are headed {quoted(heading)}"
    short_by = -rows.times % step
    if step >= 300 and short_by.min() > 0 and np.median(short_by) <= 60:
        return "The times fall just short of round ones"
    times = _snapped(rows.times, step)
    if (times.max() == DAY_S and times.min() > 0) or (times[0], times[-1]) == (step, 0):
        return f"The times run from {clock_text(int(times[times > 0].min()) // 60)} to midnight"
    # Surveys begin and end on the hour. A single hour from 07:15 may be a peak hour, though.
    limits = ((times[group].min(), times[group].max()) for group in rows_by_number(rows.groups))
    if all(a % HOUR_S == step and b % HOUR_S == 0 and b - a > HOUR_S for a, b in limits):
        first, last = (clock_text(int(time) // 60) for time in (times.min(), times.max()))
        return f"The times run from {first} to {last}"
    return ""


def times_are_ends(
    rows: RowTimes, step: int, heading: str, hints: CountHints, remarks: list[str]
) -> bool:
    """Decide whether a time marks the end of its interval, and give the reason in a remark."""
    if rows.stated_lengths[0]:
        return False
    if hints.times:
        return hints.times == "end"
    if reason := _reason_for_ends(rows, step, heading):
        remarks.append(f"{reason}, so each was read as the end of its interval.")
    return bool(reason)


def _regular_lengths(times: Integers, step: int) -> Integers:
    """A gap longer than the step is missing rows, unless several such gaps follow each other.
    Then counting went on at a longer interval, as by the hour outside the peaks."""
    lengths: list[int] = []
    for gap, equal in groupby(np.diff(times).tolist()):
        count = len(list(equal))
        is_kept_up = gap <= HOUR_S and count >= (2 if gap == HOUR_S else 4)
        before = lengths[-1] if lengths and times[len(lengths)] % lengths[-1] == 0 else step
        lengths += [gap if is_kept_up else min(gap, max(before, step))] * count
    return np.array([*lengths, max([step, *lengths[-1:]])])


def _uneven_lengths(times: Integers) -> Integers:
    """Each record lasts until the next, unless that is much later than is usual around it."""
    gaps = np.diff(times)
    around = sliding_window_view(np.pad(gaps, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    usual, long = np.percentile(around, [50, 75], axis=1, method="lower")
    lengths = np.append(np.where(gaps > _MAX_STRETCH * long, usual, gaps), usual[-1])
    return np.asarray(np.minimum(lengths, HOUR_S), np.int64)


def _are_cycles_without_seconds(gaps: Integers) -> bool:
    """Whether gaps of one and two minutes are signal cycles whose stamps lost their seconds.

    If the two-minute gaps were rows missing by chance, some gaps would last three minutes.
    """
    twos, threes = np.count_nonzero(gaps == 120), np.count_nonzero(gaps == 180)
    expected_threes = twos**2 / max(1, len(gaps))
    return bool((gaps == 60).any() and expected_threes >= 3 and threes < expected_threes / 10)


def _lengths(times: Integers, step: int) -> tuple[Integers, bool]:
    """Return the lengths for one group's sorted times, and whether they are uneven."""
    gaps = np.diff(times)
    if len(gaps) >= 8 and HOUR_S % (group_step := _shortest_common(gaps)) == 0:
        step = group_step
    if np.count_nonzero(gaps % step) >= 3:
        return _uneven_lengths(times), True
    if step == 60 and _are_cycles_without_seconds(gaps):
        return np.append(np.where(gaps > 120, step, gaps), step), True
    return _regular_lengths(times, step), False


def starts_and_lengths(
    rows: RowTimes, step: int, are_ends: bool, remarks: list[str]
) -> tuple[Integers, Integers]:
    """Return where the interval of each row starts, and how long it lasts."""
    times, lengths = _snapped(rows.times, step).copy(), rows.stated_lengths.copy()
    sign = -1 if are_ends else 1  # with time running backwards, ends are starts
    known: dict[bytes, tuple[Integers, bool]] = {}  # most days have the same times
    for group in rows_by_number(rows.groups):
        if are_ends:  # a 00:00 after 23:45 under the same date is that day's 24:00
            later = group[1:]
            times[later[(times[later] == 0) & (times[group[:-1]] >= DAY_S - HOUR_S)]] = DAY_S
        unstated = group[lengths[group] == 0]
        if len(unstated):
            group_times = np.unique(sign * times[group])
            if (key := group_times.tobytes()) not in known:
                known[key] = _lengths(group_times, step)
            lengths[unstated] = known[key][0][np.searchsorted(group_times, sign * times[unstated])]
    if any(is_uneven for _, is_uneven in known.values()):
        reach = "from the one before it" if are_ends else "until the next"
        remarks.append(f"The records are of uneven length. Each was taken to last {reach}.")
    return times - lengths * are_ends, lengths
