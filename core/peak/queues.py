"""A day's queue at one signal, and its peaks.

The *queue* is what is left after a green, in all lanes. A minute is *overloaded* if its demand
exceeds its capacity. A *peak* runs from an overloaded minute until the queue has cleared.

*Congestion* says how far a minute belongs to this model, and not to one that drives vehicles. It
rises from 0 at a v/c of 0.9 to 1 at capacity, and keeps its level for as long as the queue stands.
A sum that is split by it counts nothing twice, and does not jump as the demand passes capacity.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from core.estimates import Values

MINUTES = 24 * 60
NEAR_CAPACITY = 0.9
"""The v/c from which a signal begins to count as congested."""

_DAYS = 256
"""How many days the means are taken over."""
_SHUFFLES = 2053
"""How many cycles pass before their random order repeats. It is a prime."""
_SAME_PEAK_MINUTES = 30
"""A queue that returns within this time belongs to the same peak."""
_ROUNDING = 1e-9


@cache
def _shuffles() -> Values:
    """The same random numbers for every queue, so that chance cancels in a comparison."""
    ranks = np.tile(np.arange(_DAYS, dtype=np.uint8), (_SHUFFLES, 1))
    return np.random.default_rng(0).permuted(ranks, axis=1)


@dataclass(frozen=True, eq=False)
class DayQueue:
    """A value for each minute of the day, as the mean of many days."""

    capacity: Values
    """The capacity in veh/h. It is infinite while the signal is off."""
    left: Values
    """The vehicles in the queue as the minute begins."""
    congestion: Values
    diverted: Values
    """The vehicles that find the queue too long, and go elsewhere."""
    delay: Values
    """The vehicle-hours that are spent in a congested queue, and the longest wait for each vehicle
    that is diverted. The wait for the first green, which every signal causes, is left out."""
    uncleared: Values
    """The share of days on which the queue of an overload is still there."""


@dataclass(frozen=True)
class PeakQueue:
    """The queue of one peak. The longest is the highest point of the mean of many days."""

    longest_queue: float
    """In vehicles, of all lanes."""
    longest_wait: float
    """In s."""
    clears_at: int | None
    """The minute of the day by which it has gone on half of the days. None if it never clears."""
    queue_delay: float
    """In vehicle-hours, with the longest wait for each vehicle that is diverted."""
    diverted: float


@dataclass(frozen=True, eq=False)
class PeakTimes:
    """When a peak happens, in minutes of the day."""

    starts_at: int
    overload_ends_at: int
    minutes: Values
    """The part of the day that is counted with it. A day's peaks share all of its minutes."""

    def queue(self, day: DayQueue) -> PeakQueue:
        """Sum up this peak's part of a day's queue."""
        later = (self.overload_ends_at + np.arange(MINUTES)) % MINUTES
        cleared = later[day.uncleared[later] < 0.5]
        return PeakQueue(
            longest_queue=float(day.left[self.minutes].max()),
            longest_wait=3600 * float((day.left / day.capacity)[self.minutes].max()),
            clears_at=int(cleared[0]) if cleared.size else None,
            queue_delay=float(day.delay[self.minutes].sum()),
            diverted=float(day.diverted[self.minutes].sum()),
        )


@dataclass(frozen=True, eq=False)
class SignalDay:
    """A signal's demand, capacity and cycle in each minute of a day that repeats."""

    demand: Values
    """In veh/h, of all lanes."""
    capacity: Values
    """In veh/h, of all lanes and without control. It is infinite while the signal is off."""
    cycle: Values
    """In s."""
    longest_wait: float
    """In s. Nobody joins a queue that would take longer than this without control. Drivers judge
    by its length, so the same length turns them away with a control too."""

    @property
    def is_overloaded(self) -> Values:
        """For each minute, whether its demand exceeds its capacity."""
        return np.asarray(self.demand > self.capacity * (1 + _ROUNDING))

    @cached_property
    def _congestion(self) -> Values:
        share = (self.demand / self.capacity - NEAR_CAPACITY) / (1 - NEAR_CAPACITY)
        return np.where(share > _ROUNDING, np.minimum(share, 1.0), 0.0)

    @property
    def is_congested(self) -> bool:
        """Whether the demand comes near the capacity at any time."""
        return bool(self._congestion.any())

    @cached_property
    def _cycle_edges(self) -> Values:
        """The second at which each cycle begins, and the day's end. A new plan cuts one short."""
        is_new = (self.cycle[1:] != self.cycle[:-1]) | (self.capacity[1:] != self.capacity[:-1])
        starts = [0, *(np.flatnonzero(is_new) + 1)]
        plans = zip(starts, [*starts[1:], MINUTES], strict=True)
        edges = [np.arange(60 * start, 60 * end - 1e-6, self.cycle[start]) for start, end in plans]
        return np.concatenate([*edges, [60.0 * MINUTES]])

    @cached_property
    def without_control(self) -> DayQueue:
        """The queue at the signal's own capacity."""
        return self._queue(self.capacity)

    def with_gain(self, percent: Values) -> DayQueue:
        """The queue if a control changes each congested minute's capacity by so many percent."""
        gain = np.where(self.without_control.congestion > 0, percent, 0.0)
        return self._queue(self.capacity * (1 + gain / 100)) if gain.any() else self.without_control

    def _queue(self, capacity: Values) -> DayQueue:
        # Imported late: numba takes long to load, and checking a scenario never needs it.
        from core.peak import kernel

        edges, minute_edges = self._cycle_edges, 60.0 * np.arange(MINUTES + 1)
        hours, minute = np.diff(edges) / 3600, ((edges[:-1] + edges[1:]) // 120).astype(np.intp)
        arrived = np.interp(edges, minute_edges, np.append(0.0, np.cumsum(self.demand / 60)))
        cycles = (
            np.diff(arrived),
            capacity[minute] * hours,
            self.capacity[minute] * self.longest_wait / 3600,
            self._congestion[minute],
            self.is_overloaded[minute],
        )
        days = np.zeros((3, _DAYS))
        means = kernel.follow(*cycles, _shuffles(), days)
        if days[1].any():  # the queue stands at midnight, so the day begins with it
            means = kernel.follow(*cycles, _shuffles(), days)

        def as_minutes_begin(row: int) -> Values:
            at_edges = np.append(means[row, -1], means[row])
            return np.asarray(np.interp(minute_edges[:-1], edges, at_edges))

        def by_minute(amounts: Values) -> Values:
            totals = np.interp(minute_edges, edges, np.append(0.0, np.cumsum(amounts)))
            return np.asarray(np.diff(totals))

        diverted = by_minute(means[kernel.DIVERTED])
        queued = by_minute(means[kernel.CONGESTED_QUEUE] * hours)
        return DayQueue(
            capacity=capacity,
            left=as_minutes_begin(kernel.LEFT),
            congestion=np.clip(60 * by_minute(means[kernel.CONGESTION] * hours), 0, 1).round(9),
            diverted=diverted,
            delay=queued + diverted * self.longest_wait / 3600,
            uncleared=as_minutes_begin(kernel.UNCLEARED),
        )

    @cached_property
    def peaks(self) -> tuple[PeakTimes, ...]:
        """The peaks in the order of the day. Two peaks share the time between them equally."""
        overloaded = self.is_overloaded
        if not overloaded.any():
            return ()
        queued = np.flatnonzero(overloaded | (self.without_control.uncleared >= 0.5))
        gaps = np.diff(queued, prepend=queued[-1] - MINUTES)
        firsts = np.flatnonzero(gaps > _SAME_PEAK_MINUTES)
        if not firsts.size:  # the queue hardly ever goes, so the peak starts after its lowest point
            lowest = int(self.without_control.left.argmin())
            return (self._peak(lowest, lowest + MINUTES),)
        bounds = queued[firsts] - gaps[firsts] // 2
        ends = [*bounds[1:], bounds[0] + MINUTES]
        return tuple(self._peak(start, end) for start, end in zip(bounds, ends, strict=True))

    def _peak(self, start: int, end: int) -> PeakTimes:
        minutes = np.arange(start, end) % MINUTES
        overloaded = minutes[self.is_overloaded[minutes]]
        return PeakTimes(int(overloaded[0]), int(overloaded[-1] + 1) % MINUTES, minutes)
