"""A day's timing plans, found from the rhythm of the events rather than from what a log claims.

In a coordinated signal, some event comes at the same second of every cycle. That is the *beat*.
It is usually the end of the main street's green, while the starts of greens move with demand.
"""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from core.estimates import Values
from scenarios.importers.logs.events import Code, SignalLog, following
from scenarios.importers.logs.spans import QUARTERS, Spans, quarters

_TOLERANCE = 1.05
"""s by which a beat may miss its time, since some logs have whole seconds."""
_MAX_CYCLE = 600.0
_MAX_CYCLES = 12
"""The most cycle lengths that are tried."""
_STEADY_SHARE = 0.65
"""The share of a quarter of an hour that keeps the beat, if the signal is coordinated."""
_SHORTEST_PLAN = 3
"""Quarters of an hour. A shorter stretch beside a plan is the change from one to another."""
_BEAT_CODES = (Code.GREEN, Code.YELLOW, Code.CYCLE_STATE, Code.YIELD_POINT)


@dataclass(frozen=True, eq=False)
class Plan:
    """A stretch of the day, in minutes, with its cycle in s. That is None if the signal is free."""

    start: int
    end: int
    cycle: float | None
    beats: Values

    def seconds_in_cycle(self, times: Values) -> Values:
        """Return how long after the last beat each time is, within one cycle."""
        last = np.maximum(np.searchsorted(self.beats, times, "right") - 1, 0)
        return np.asarray((times - self.beats[last]) % self.cycle)

    def middle(self, greens: Spans) -> float:
        """Return the mean, taken round the cycle, of all the seconds of green after the beat."""
        assert self.cycle
        turn = 2j * np.pi / self.cycle
        starts, ends = (
            np.exp(turn * self.seconds_in_cycle(t)) for t in (greens.starts, greens.ends)
        )
        return float(np.angle(np.sum((ends - starts) / turn)) / abs(turn))


def _steady_intervals(times: Values) -> Values:
    """The intervals between events that are as long as the one before."""
    intervals = np.diff(times)
    is_steady = (abs(np.diff(intervals)) <= _TOLERANCE) & (intervals[1:] <= _MAX_CYCLE)
    return np.asarray(intervals[1:][is_steady])


def _beat_times(signal: SignalLog, phase: int) -> Values:
    """The times of the signal's steadiest event. The phase's own yellow is preferred."""
    candidates = [times for (code, _), times in signal.events.items() if code in _BEAT_CODES]
    steadiest = max(candidates, key=lambda times: _steady_intervals(times).sum())
    yellows = signal.times(Code.YELLOW, phase)
    is_as_good = _steady_intervals(yellows).sum() >= 0.95 * _steady_intervals(steadiest).sum()
    return yellows if is_as_good else steadiest


def _likely_cycles(times: Values) -> list[float]:
    """The lengths that steady intervals most often have, from the shortest."""
    intervals, cycles = _steady_intervals(times), []
    for _ in range(_MAX_CYCLES):
        if len(intervals):
            commonest = np.bincount(np.rint(intervals).astype(int), intervals).argmax()
            is_near = abs(intervals - commonest) <= 2 * _TOLERANCE
            cycles.append(round(float(np.median(intervals[is_near])), 1))
            intervals = intervals[~is_near]
    return sorted(cycles)


def _keeps_beat(times: Values, cycle: float) -> Values:
    """Whether each event has another one cycle before or after it."""
    earlier, later = (
        following(due - _TOLERANCE, times) <= due + _TOLERANCE
        for due in (times - cycle, times + cycle)
    )
    return np.asarray(earlier | later)


def _plan_numbers(signal: SignalLog, times: Values) -> list[int]:
    """The plan that the controller most often says it runs in each quarter, or else 0."""
    numbers, since = np.zeros(len(times), int), np.full(len(times), -np.inf)
    for number in signal.parameters(Code.PLAN):
        changes = signal.times(Code.PLAN, number)
        last = np.append(-np.inf, changes)[np.searchsorted(changes, times, "right")]
        numbers[last > since], since = max(number, 0), np.maximum(last, since)
    of_day = quarters(times)
    return [int(np.bincount(numbers[of_day == q], minlength=1).argmax()) for q in range(QUARTERS)]


def find_plans(signal: SignalLog, phase: int, logged: Spans) -> list[Plan]:
    """Return the plans that ran during `logged`, by quarters of an hour, with all days pooled."""
    times = _beat_times(signal, phase)
    beats = {cycle: _keeps_beat(times, cycle) for cycle in _likely_cycles(times)}
    intervals = Spans(times[:-1], times[1:])
    is_used = logged.hold(intervals.starts) & ~signal.unsound.meet(intervals)
    used = intervals[is_used]

    def by_quarter(seconds: Values) -> Values:
        return np.bincount(quarters(used.starts), seconds, QUARTERS)

    totals, cycles = by_quarter(used.lengths), np.zeros(QUARTERS)
    for cycle, keeps in beats.items():  # the shortest first, since its beats fit its double too
        steady = by_quarter(np.minimum(used.lengths, cycle) * keeps[:-1][is_used])
        cycles[(cycles == 0) & (steady > _STEADY_SHARE * totals)] = cycle
    numbers = _plan_numbers(signal, used.starts)
    labels = {q: (float(cycles[q]), numbers[q] if cycles[q] else 0) for q in np.flatnonzero(totals)}
    runs = [list(run) for _, run in groupby(labels, labels.get)]
    lasting = [
        q for run in runs if len(run) >= min(_SHORTEST_PLAN, max(map(len, runs))) for q in run
    ]
    plans = []
    for (cycle, _), run in groupby(
        labels, lambda q: labels[min(lasting, key=lambda n: abs(n - q))]
    ):
        first, *_, last = 2 * [*map(int, run)]
        plans.append(Plan(15 * first, 15 * last + 15, cycle or None, times[beats.get(cycle, [])]))
    # A quarter in which no beat happens to fall still belongs to a plan.
    starts = [0, *(plan.start for plan in plans[1:]), 15 * QUARTERS]
    return [replace(plan, start=starts[n], end=starts[n + 1]) for n, plan in enumerate(plans)]
