"""Judging a trial from a log before and one after, and saying how long a trial must run.

The logs are compared at like times of day. Cycles of one day share its weather and its traffic, so
they are not independent: with several days, the interval comes from how much the days differ.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core import Estimate, estimates
from core.estimates import Values
from scenarios.importers.logs.approach import MeasuredApproach
from scenarios.importers.logs.queues import USUAL_START_UP_LOSS
from scenarios.importers.logs.spans import DAY, QUARTER, weekdays

_MIN_FULL_GREENS = 10
_MIN_GROUPS = 4
_MIN_SHARED = 0.25
"""The share of the shorter log's times of day that the other must have too."""
_SHORT_BLOCK = 300
"""s. Logs of less than `_LONG_LOG` are cut into blocks of this, rather than quarters of an hour."""
_LONG_LOG = 5400
_POWER = 2.8
"""The standard errors by which a change must exceed 0 to show in four trials of five."""
_DAY_TO_DAY = 0.02
"""A round figure for how a day's capacity differs from the next, where the log cannot say."""
_MIN_DAYS = 3
"""The fewest days that show how much days differ."""
_NOTABLE_CHANGE = 0.1
"""The share by which the demand or the green may differ between the logs without a remark."""


@dataclass(frozen=True)
class Change:
    """A figure before and after, at like times of day, and the difference with its interval."""

    before: float
    after: float
    change: Estimate

    @property
    def is_clear(self) -> bool:
        """Whether the 95 % interval leaves out zero."""
        return self.change.low > 0 or self.change.high < 0


@dataclass(frozen=True, eq=False)
class TrialResult:
    """What changed between two logs of one approach. A figure is None if either lacks it."""

    before: MeasuredApproach
    after: MeasuredApproach
    vehicles_per_full_green: Change | None
    """Of all lanes, in a green that the queue uses to its end, at one length of green."""
    on_green: Change | None
    delay_s: Change | None
    warnings: tuple[str, ...]


class _Sample(NamedTuple):
    """Values with the time and the lane of each."""

    values: Values
    times: Values
    lanes: Values


def _full_greens(approach: MeasuredApproach) -> tuple[_Sample, Values]:
    """The vehicles of each lane's fully used greens, times the lanes, and those greens' lengths."""
    records = approach.records
    shape = len(records.lanes), len(records.greens)
    is_full = np.reshape([lane.is_full for lane in records.lanes], shape).astype(bool)
    is_full &= records.is_discharge_known & approach.period.hold(records.greens.starts)
    lanes, greens = np.nonzero(is_full)
    vehicles = shape[0] * np.reshape([lane.vehicles for lane in records.lanes], shape)[is_full]
    return _Sample(vehicles, records.greens.starts[greens], lanes), records.greens.lengths[greens]


def _capacity_samples(*approaches: MeasuredApproach) -> list[_Sample] | None:
    """Each log's full greens, with a longer or shorter one brought to the mean length of all."""
    samples, lengths = zip(*map(_full_greens, approaches), strict=True)
    if min(map(len, lengths)) < _MIN_FULL_GREENS:
        return None
    mean_length = np.concatenate(lengths).mean()
    flow = np.concatenate([sample.values for sample in samples]).mean() / mean_length
    return [
        sample._replace(values=sample.values - flow * (length - mean_length))
        for sample, length in zip(samples, lengths, strict=True)
    ]


def _by_vehicle(approach: MeasuredApproach, values: Values) -> _Sample:
    times = approach.records.arrivals.times
    is_used = approach.period.hold(times) & np.isfinite(values)
    return _Sample(values[is_used].astype(float), times[is_used], np.zeros(is_used.sum(), int))


def _table(sample: _Sample, groups: Values, strata: Values, size: int) -> Values:
    """Add up a sample as [sum or count, group, stratum]."""
    rows = np.unique(groups, return_inverse=True)[1]
    cells, shape = rows * size + strata, (rows.max() + 1, size)
    sums = (np.bincount(cells, weights, math.prod(shape)) for weights in (sample.values, None))
    return np.array(list(sums)).reshape(2, *shape)


def _like_means(before: Values, after: Values) -> tuple[Values, Values]:
    """Return the strata's weights and both sides' means in them, from [sum or count, stratum].

    A stratum weighs as much as it says about the difference, so nothing if one side lacks it.
    """
    counts = np.array([before[1], after[1]])
    weights = counts.prod(axis=0) / np.maximum(counts.sum(axis=0), 1)
    return weights, np.array([before[0], after[0]]) / np.maximum(counts, 1)


def _difference(before: Values, after: Values) -> float:
    weights, means = _like_means(before, after)
    return float(weights @ (means[1] - means[0]) / weights.sum()) if weights.any() else math.nan


def _between_groups(before: Values, after: Values) -> Estimate | None:
    """Estimate the difference of two `_table`s by the jackknife, leaving out a group at a time."""
    totals, sizes = (before.sum(axis=1), after.sum(axis=1)), (before.shape[1], after.shape[1])
    without = (
        [_difference(totals[0] - before[:, group], totals[1]) for group in range(sizes[0])],
        [_difference(totals[0], totals[1] - after[:, group]) for group in range(sizes[1])],
    )
    squares = sum(len(side) * (len(side) - 1) ** 2 * np.var(side) for side in without if side[1:])
    if (degrees := sum(sizes) - 2) < 1 or math.isnan(squares):
        return None
    error = math.sqrt(squares / degrees * (1 / sizes[0] + 1 / sizes[1]))
    value, width = _difference(*totals), estimates.student_t(degrees) * error
    return Estimate(value, value - width, value + width, error)


def _change(samples: list[_Sample], block: int, has_like_times: bool) -> Change | None:
    """Compare a sample before and one after, in strata of one lane and one `block` of the day."""
    blocks = DAY // block if has_like_times else 1
    size = blocks * (1 + max(sample.lanes.max() for sample in samples))
    before, after = (
        _table(
            sample,
            sample.times // (DAY if has_like_times else block),
            sample.lanes * blocks + (sample.times // block % blocks).astype(int),
            size,
        )
        for sample in samples
    )
    weights, means = _like_means(before.sum(axis=1), after.sum(axis=1))
    change = _between_groups(before, after)
    if change is None and has_like_times:  # one day on each side, so the blocks are the groups
        sums, counts = (
            v.reshape(-1, blocks).sum(axis=0)
            for v in (weights * np.diff(means, axis=0)[0], weights)
        )
        if np.count_nonzero(counts) >= _MIN_GROUPS:
            change = estimates.ratio(sums[counts > 0], counts[counts > 0])
    if change is None or not weights.any():
        return None
    first, second = means @ weights / weights.sum()
    return Change(float(first), float(second), change)


def _green_times(approach: MeasuredApproach) -> Values:
    starts = approach.records.greens.starts
    return np.asarray(starts[approach.period.hold(starts)])


def day_count(approach: MeasuredApproach) -> int:
    """Return the number of days on which an approach was measured."""
    return len(np.unique(_green_times(approach) // DAY))


def judge_trial(before: MeasuredApproach, after: MeasuredApproach) -> TrialResult:
    """Compare an approach before and after a change, each as `measure_approach` gives it."""
    sides, warnings = (before, after), []
    if (before.period & after.period).seconds > QUARTER:
        warnings.append("The logs before and after overlap in time, which hides any change.")
    block = (
        QUARTER
        if min(side.period.seconds / day_count(side) for side in sides) >= _LONG_LOG
        else _SHORT_BLOCK
    )
    logged = [np.unique(_green_times(side) % DAY // block) for side in sides]
    enough = max(_MIN_GROUPS, _MIN_SHARED * min(map(len, logged)))
    if not (has_like_times := len(np.intersect1d(logged[0], logged[1])) >= enough):
        warnings.append("The logs are of different times of day, which may explain any change.")
    elif day_count(before) == day_count(after) == 1:
        warnings.append(
            "Each log has one day. Days differ by more than the intervals allow, so log several."
        )
    if len({frozenset(weekdays(_green_times(side)) >= 5) for side in sides}) > 1:
        warnings.append("Only one log has weekends. Take like days from both (--days).")
    for name, field in ("demand", "demand_veh_h"), ("mean green", "mean_green_s"):
        first, second = (getattr(side.figures, field) for side in sides)
        if first and second and abs(second / first - 1) > _NOTABLE_CHANGE:
            warnings.append(
                f"The {name} differs by {100 * (second / first - 1):+.0f} % between the logs, "
                "which by itself changes the delay."
            )
    capacity = _capacity_samples(*sides)
    on_green = delay = None
    if all(side.figures.on_green is not None for side in sides):
        on_green = [_by_vehicle(side, side.records.on_green) for side in sides]
    if all(side.figures.delay_s is not None for side in sides):
        delay = [_by_vehicle(side, side.records.delays) for side in sides]
    changes = (
        (samples and _change(samples, block, has_like_times)) or None
        for samples in (capacity, on_green, delay)
    )
    common = [warning for warning in before.warnings if warning in after.warnings]
    for name, side in ("Before", before), ("After", after):
        warnings += [f"{name}: {warning}" for warning in side.warnings if warning not in common]
    return TrialResult(
        before, after, next(changes), next(changes), next(changes), (*warnings, *common)
    )


def presignal_gain(approach: MeasuredApproach) -> float:
    """Return the share of capacity that a pre-signal can add, by recovering the start-up loss."""
    loss = approach.figures.start_up_loss_s
    recovered = USUAL_START_UP_LOSS if loss is None else min(loss, USUAL_START_UP_LOSS)
    return recovered / approach.busiest.figures.mean_green_s


def days_needed(approach: MeasuredApproach, gain: float) -> int | None:
    """Return the days that must be logged, both before and after, to show a gain in capacity.

    `gain` is a share, such as 0.05. It then shows in four trials of five. Returns None if there is
    no gain, or if the log has too few fully used greens to tell.
    """
    if gain <= 0 or not (samples := _capacity_samples(approach)):
        return None
    values, days = samples[0].values, np.unique(samples[0].times // DAY, return_inverse=True)[1]
    counts, logged = np.bincount(days), day_count(approach)
    by_chance = values.var(ddof=1) * logged / len(values)
    if len(counts) >= _MIN_DAYS and (mean := estimates.ratio(np.bincount(days, values), counts)):
        variance = max(mean.standard_error**2 * logged, by_chance)
    else:
        variance = by_chance + (_DAY_TO_DAY * values.mean()) ** 2
    # One day more makes up for the wider interval of a few days.
    return max(math.ceil(2 * variance * (_POWER / (gain * values.mean())) ** 2) + 1, _MIN_DAYS)
