"""Stretches of time, which can be joined, cut and asked what they hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from core.estimates import Values

DAY = 86_400
QUARTER = 900
"""The seconds in a quarter of an hour."""
QUARTERS = DAY // QUARTER

_LISTED = 3


def moment(time: float) -> datetime:
    """Return the date and time of day that a log's time stands for."""
    return datetime(1970, 1, 1) + timedelta(seconds=float(time))


def distinct(series: Iterable[Values]) -> Values:
    """Merge times into order, each once. Unlike `np.unique`, it is quick on sorted runs."""
    times = np.sort(np.concatenate([np.empty(0), *series]), kind="stable")
    return np.asarray(times[np.append(True, times[1:] > times[:-1])[: len(times)]])


def weekdays(times: Values) -> Values:
    """Return each time's day of the week, with Monday as 0. 1970 began on a Thursday."""
    return np.asarray((times // DAY + 3) % 7, int)


def quarters(times: Values) -> Values:
    """Return each time's quarter of an hour of the day, from 0 to 95."""
    return np.asarray(times % DAY // QUARTER, int)


@dataclass(frozen=True, eq=False)
class Spans:
    """Stretches in order, which do not overlap. Each holds its start, but not its end."""

    starts: Values
    ends: Values

    @classmethod
    def of(cls, starts: Any = (), ends: Any = ()) -> "Spans":
        """Make spans from stretches in any order, joining those that touch or overlap."""
        order = np.argsort(starts)
        starts = np.asarray(starts, float)[order]
        ends = np.maximum.accumulate(np.asarray(ends, float)[order])
        is_first = starts > np.append(-np.inf, ends[:-1])
        return cls(starts[is_first], ends[np.roll(is_first, -1)])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Values) -> "Spans":
        return Spans(self.starts[which], self.ends[which])

    def __or__(self, other: "Spans") -> "Spans":
        return Spans.of(np.append(self.starts, other.starts), np.append(self.ends, other.ends))

    def __sub__(self, other: "Spans") -> "Spans":
        edges = np.unique(np.concatenate([self.starts, self.ends, other.starts, other.ends]))
        is_kept = self.hold(edges[:-1]) & ~other.hold(edges[:-1])
        return Spans.of(edges[:-1][is_kept], edges[1:][is_kept])

    def __and__(self, other: "Spans") -> "Spans":
        return self - (self - other)

    @property
    def lengths(self) -> Values:
        """The seconds that each stretch lasts."""
        return np.asarray(self.ends - self.starts)

    @property
    def seconds(self) -> float:
        """The seconds that all stretches last together."""
        return float(self.lengths.sum())

    def hold(self, times: Values) -> Values:
        """Return whether each time lies in one of the stretches."""
        edges = np.ravel([self.starts, self.ends], "F")
        return np.asarray(np.searchsorted(edges, times, "right") & 1, bool)

    def count(self, times: Values) -> int:
        """Return how many of some times, which must be in order, lie in the stretches."""
        return int(np.sum(np.searchsorted(times, self.ends) - np.searchsorted(times, self.starts)))

    def contain(self, others: "Spans") -> Values:
        """Return whether each of the `others` lies wholly in one of the stretches."""
        ends = np.append(-np.inf, self.ends)[np.searchsorted(self.starts, others.starts, "right")]
        return np.asarray(others.ends <= ends)

    def meet(self, others: "Spans") -> Values:
        """Return whether each of the `others` overlaps one of the stretches."""
        begun = np.searchsorted(self.starts, others.ends)
        return np.asarray(begun > np.searchsorted(self.ends, others.starts, "right"))

    def elapsed(self, times: Values) -> Values:
        """Read, at each time, a clock that runs only during the stretches."""
        if not len(self):
            return np.zeros(len(times))
        readings = np.repeat(np.append(0, np.cumsum(self.lengths)), 2)[1:-1]
        return np.asarray(np.interp(times, np.ravel([self.starts, self.ends], "F"), readings))

    def __str__(self) -> str:
        """Name the first few, as in "from 2024-04-15 12:10 to 12:40"."""
        named = []
        for start, end in zip(self.starts[:_LISTED], self.ends[:_LISTED], strict=True):
            until = "%H:%M" if start // DAY == end // DAY else "%Y-%m-%d %H:%M"
            named.append(f"from {moment(start):%Y-%m-%d %H:%M} to {moment(end):{until}}")
        more = f", and {len(self) - _LISTED:,} more times" if len(self) > _LISTED else ""
        return ", ".join(named) + more
