"""From the counted intervals of one series to its mean flow in each hour of the day."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from scenarios.definition.day_tables import clock_text
from scenarios.errors import UserError, quoted
from scenarios.importers.counts.cells import DAY_S, HOUR_S, QUARTER_S, QUARTERS
from scenarios.importers.counts.dates import Calendar
from scenarios.importers.counts.hints import CountHints, HintNeeded
from scenarios.importers.counts.intervals import (
    ONE_ROW_A_VEHICLE,
    Booleans,
    CountedIntervals,
    Floats,
    Integers,
)

MIN_COUNTED_SHARE = 0.5
"""An hour or a quarter of an hour of which less than this share was ever counted is a gap."""

_MAX_BRIDGED_QUARTERS = 2
"""A gap this short has the flow of its hour, since a queue would otherwise seem to drain in it."""
_MAX_CONFLICT_SHARE = 0.05
"""Up to this share of the times may have two counts, as when the clocks go back."""
_MIN_OUTAGE_VEHICLES = 100
_MIN_OUTAGE_VEH_H = 10


class FlowRecords(NamedTuple):
    """The intervals of one series that have a count, with an element for each in every array."""

    days: Integers
    """Numbers in the sheet's calendar."""
    starts: Integers
    """Seconds from that day's midnight. The interval that ends at 00:00 starts below 0."""
    lengths: Integers
    flows: Floats
    """In veh/h."""

    @property
    def moments(self) -> Integers:
        """A number for each start that sorts by day and time, and keeps the days well apart."""
        return self.days * 4 * DAY_S + self.starts

    def take(self, which: Booleans | Integers) -> "FlowRecords":
        """Return the records at these indices, or where this mask is true."""
        return FlowRecords._make(array[which] for array in self)


def _are_not_totals(records: FlowRecords) -> Booleans:
    """False for an interval that holds shorter ones, and for rolling ones off their own grid."""
    moments, lengths = records.moments, records.lengths
    keep = lengths <= HOUR_S
    if (np.diff(moments) >= lengths[:-1]).all():
        return keep
    for length in np.unique(lengths[keep]):
        has_length, shorter = lengths == length, moments[lengths < length]
        starts = moments[has_length]
        is_kept = np.searchsorted(shorter, starts + length) == np.searchsorted(shorter, starts)
        on_grid, gaps = records.starts[has_length] % length == 0, np.diff(np.unique(starts))
        if on_grid.any() and 2 * np.count_nonzero(gaps < 0.8 * length) > len(gaps):
            is_kept &= on_grid
        keep[has_length] = is_kept
    return keep


def gather(parts: Sequence[CountedIntervals], calendar: Calendar) -> FlowRecords:
    """Join the parts of a series in the order of time, without gaps and without rows of totals."""
    records = FlowRecords(
        np.concatenate([calendar.days_of(part.dates)[part.days] for part in parts]),
        np.concatenate([part.starts for part in parts]),
        np.concatenate([part.lengths for part in parts]),
        np.concatenate([p.values * (1 if p.is_rate else HOUR_S / p.lengths) for p in parts]),
    )
    order = np.argsort(records.moments, kind="stable")
    records = records.take(order[~np.isnan(records.flows[order])])
    return records.take(_are_not_totals(records))


def _repeats_error(name: str, time: str, repeats: Integers) -> UserError:
    """Days or lanes repeat every time equally often. Nothing else should be averaged or added."""
    cause = f"{quoted(name)} has different counts for {time}, and nothing tells them apart."
    if np.count_nonzero(np.diff(repeats)) > max(4, len(repeats) / 10):
        return UserError(
            f"{cause} Some times have more rows than others, so they are neither days nor lanes. "
            f"Add a column that names each row's series. {ONE_ROW_A_VEHICLE}"
        )
    return HintNeeded(
        f"{cause} If they are directions or places, add a column that names them. "
        "Otherwise they could be days to average, or lanes to add up.",
        "--repeats mean or --repeats sum",
    )


def merge_repeats(
    name: str, records: FlowRecords, hints: CountHints, remarks: list[str]
) -> tuple[FlowRecords, int]:
    """Leave one record for each moment. Also return how many days each record now stands for."""
    moments, flows = records.moments, records.flows
    if np.diff(moments).all():
        return records, 1
    _, first, which, repeats = np.unique(
        moments, return_index=True, return_inverse=True, return_counts=True
    )
    merged, sums = records.take(first), np.bincount(which, flows).astype(float)
    if hints.repeats == "sum":
        return merged._replace(flows=sums), 1
    differing = np.unique(moments[flows != flows[first][which]])
    if not len(differing):
        remarks.append("Rows that repeat a time with the same count were counted once.")
    elif not hints.repeats:
        time = clock_text(int(differing[0] % DAY_S) // 60)
        if len(differing) > _MAX_CONFLICT_SHARE * len(first):
            raise _repeats_error(name, time, repeats)
        remarks.append(f"A few times, such as {time}, have two counts. Their mean was taken.")
    return merged._replace(flows=sums / repeats), int(np.median(repeats)) if hints.repeats else 1


def find_outages(records: FlowRecords) -> Booleans:
    """Mark the stretches of zeros in which a detector must have been out, or the road closed.

    Such a stretch lasts an hour or more, and the series' own mean for those hours of the day, the
    zeros included, would have brought so many vehicles that none at all cannot be chance.
    """
    is_zero = records.flows == 0
    if not is_zero.any():
        return np.asarray(is_zero)
    hours, durations = records.starts % DAY_S // HOUR_S, records.lengths / HOUR_S
    counted = np.bincount(hours, durations)
    usual = np.bincount(hours, records.flows * durations)[hours] / counted[hours]
    stretches = np.cumsum(~is_zero)  # the zeros of one stretch share a number
    expected = np.bincount(stretches, usual * durations * is_zero)
    seconds = np.bincount(stretches, records.lengths * is_zero)
    needed = np.maximum(_MIN_OUTAGE_VEHICLES, _MIN_OUTAGE_VEH_H * seconds / HOUR_S)
    return np.asarray(is_zero & ((seconds >= HOUR_S) & (expected >= needed))[stretches])


class MeanDay(NamedTuple):
    """A series' mean flows in veh/h from 00:00, with NaN for a gap."""

    hours: Floats
    hour_shares: Floats
    """The share of each hour that was ever counted."""
    quarters: Floats
    is_measured: Booleans
    """Whether each quarter of an hour was itself counted, in intervals no longer than it."""


def mean_day(records: FlowRecords, shift_s: int) -> MeanDay:
    """Average the records by the hour and by the quarter of an hour.

    Each moment of the day is the mean of the days that counted it, so a gap weighs nothing. An
    interval that lies across two hours or quarters is shared between them by time.
    """
    starts = (records.starts + shift_s) % DAY_S
    tick = int(np.gcd.reduce([QUARTER_S, np.gcd.reduce(starts), np.gcd.reduce(records.lengths)]))
    ticks, first, last = DAY_S // tick, starts // tick, (starts + records.lengths) // tick

    def sum_at_each_tick(weights: Floats | Booleans) -> Floats:
        # Two days of ticks are folded into one, since an interval may run past midnight.
        changes = np.bincount(first, weights, 2 * ticks) - np.bincount(last, weights, 2 * ticks)
        return np.asarray(changes.cumsum().reshape(2, -1).sum(axis=0), float)

    days = sum_at_each_tick(np.ones(len(starts)))
    flows = np.where(days > 0, np.abs(sum_at_each_tick(records.flows)) / np.maximum(days, 1), 0)

    def means_and_shares(periods: int) -> tuple[Floats, Floats]:
        counted = np.count_nonzero(days.reshape(periods, -1), axis=1)
        means = flows.reshape(periods, -1).sum(axis=1) / np.maximum(counted, 1)
        shares = counted * periods / ticks
        return np.where(shares >= MIN_COUNTED_SHARE, means, np.nan), shares

    hours, hour_shares = means_and_shares(24)
    quarters, _ = means_and_shares(QUARTERS)
    has_long_intervals = sum_at_each_tick(records.lengths > QUARTER_S).reshape(QUARTERS, -1)
    is_measured = ~np.isnan(quarters) & ~has_long_intervals.any(axis=1)
    for is_gap, stretch in groupby(range(QUARTERS), np.isnan(quarters).__getitem__):
        if is_gap and len(missing := np.array(list(stretch))) <= _MAX_BRIDGED_QUARTERS:
            quarters[missing] = hours[missing // 4]
    return MeanDay(hours, hour_shares, quarters, is_measured)
