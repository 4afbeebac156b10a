"""Finding the stretches of a log that cannot be trusted: gaps, clock changes and bad detectors."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from core.estimates import Values
from scenarios.importers.logs.spans import DAY, QUARTER, Spans, distinct, moment

_HOUR = 3600
_SHORTEST_GAP = 120.0
"""s. A controller may be silent for this long at any time."""
_CERTAIN_GAP = 3000.0
"""s. A longer silence is a gap even at night."""
_GAP_FACTOR = 5.0
"""A gap is this many times as long as the longest ordinary silences around it."""
_NEIGHBOURS = 100
"""The events on either side that show what is ordinary."""
_SHORTEST_OUTAGE = 480.0
"""s. A queue can keep a detector from counting for a cycle or two."""
_MISSED_VEHICLES = 50
"""A detector has failed if so many vehicles were to be expected while it counted none."""
_RATE_VEHICLES = 30
"""The vehicles before and after a silence that give the flow to expect."""
_MAX_PER_MINUTE = 60
"""No lane carries more vehicles in a minute."""


class Fault(NamedTuple):
    """What is wrong, as the start of a sentence, and when. One without words goes unnamed."""

    words: str
    spans: Spans

    def __str__(self) -> str:
        return f"{self.words} {self.spans}. That time is left out."


def spoiled(faults: Iterable[Fault]) -> Spans:
    """Return the times of all these faults."""
    return reduce(or_, (fault.spans for fault in faults), Spans.of())


def _gaps(times: Values, certain: float = np.inf) -> Spans:
    """Find the silences that are far longer than those around them, or longer than `certain`."""
    silences = np.diff(times)
    gaps = []
    for at in np.flatnonzero(silences > _SHORTEST_GAP):
        around = np.sort(silences[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS])
        # The longest is this one, and the next may be another gap.
        if silences[at] > min(_GAP_FACTOR * around[-3:][0], certain):
            gaps.append(at)
    # The event before a gap is still sound.
    return Spans.of(times[gaps] + 1e-3, times[1:][gaps])


def _out_of_order(starts: Values, ends: Values) -> Spans:
    """Find where a phase keeps turning green twice, or yellow twice, without the other between."""
    doubled = np.sort(
        np.concatenate(
            [
                times[1:][np.diff(np.searchsorted(others, times)) == 0]
                for times, others in ((starts, ends), (ends, starts))
            ]
        )
    )
    is_dense = doubled[3:] - doubled[:-3] < QUARTER
    return Spans.of(doubled[:-3][is_dense] - _SHORTEST_GAP, doubled[3:][is_dense] + _SHORTEST_GAP)


def _hours_run_twice(times: Values) -> Spans:
    """The small hours of the Sundays on which North America's and Europe's clocks go back."""
    starts, ends = [], []
    for midnight in DAY * np.arange(times[0] // DAY, times[-1] // DAY + 1):
        date = moment(midnight)
        is_american = date.month == 11 and date.day <= 7
        is_european = date.month == 10 and (date + timedelta(7)).month == 11
        if date.weekday() == 6 and (is_american or is_european):
            starts.append(midnight + _HOUR)
            ends.append(midnight + (2 if is_american else 3) * _HOUR)
    hours = Spans.of(starts, ends)
    return hours[np.searchsorted(times, hours.starts) < np.searchsorted(times, hours.ends)]


def of_log(times: Values, phases: Sequence[tuple[Values, Values]]) -> list[Fault]:
    """Find one signal's faults, from all its events' times and each phase's greens and yellows."""
    gaps = _gaps(times, _CERTAIN_GAP)
    changes = distinct(times for pair in phases for times in pair)
    stills = _gaps(changes)
    is_skipped_hour = (abs(gaps.lengths - _HOUR) < QUARTER) & (gaps.ends % DAY < 4.5 * _HOUR)
    # A log may have been exported for the same few hours of each day.
    misses = (np.array([gaps.starts - times[-1], gaps.ends - times[0]]) + QUARTER) % DAY
    is_by_design = (misses < 2 * QUARTER).all(axis=0) & ((gaps.lengths + _HOUR) % DAY > 3 * _HOUR)
    disorder = reduce(or_, (_out_of_order(*pair) for pair in phases if len(pair[1])), Spans.of())
    faults = [
        Fault("", gaps[is_by_design]),
        Fault("The log has a gap", gaps[~is_skipped_hour & ~is_by_design]),
        Fault("The clock was probably put forward, leaving a gap", gaps[is_skipped_hour]),
        Fault("No phase changes, as in flashing or a gap,", stills[~gaps.meet(stills)]),
        Fault("Greens overlap, as when the clock is put back or rows are lost,", disorder),
        Fault("Clocks go back on this night, so two hours may be mixed", _hours_run_twice(times)),
    ]
    return [fault for fault in faults if len(fault.spans)]


def outages(channel: int, ons: Values, offs: Values, logged: Spans) -> list[Fault]:
    """Find where a detector counted nothing, though it is busy before and after."""
    ons = ons[logged.hold(ons)]
    edges = np.concatenate([logged.starts[:1], ons, logged.ends[-1:]])
    clock = logged.elapsed(edges)
    silences = np.diff(clock)
    at = np.flatnonzero(silences > _SHORTEST_OUTAGE)
    # The quieter side gives the headway to expect. At the log's ends there is only one side.
    earlier, later = np.maximum(at - _RATE_VEHICLES, 0), np.minimum(at + _RATE_VEHICLES, len(ons))
    before = (clock[at] - clock[earlier]) / np.maximum(at - earlier, 1)
    after = (clock[later + 1] - clock[at + 1]) / np.maximum(later - at, 1)
    at = at[silences[at] > _MISSED_VEHICLES * np.maximum(before, after)]
    dead = Spans(edges[at], edges[at + 1])
    went_off = np.searchsorted(offs, dead.starts + _SHORTEST_OUTAGE)
    is_stuck = (went_off == np.searchsorted(offs, dead.starts)) & (at > 0) & (len(offs) > 0)
    faults = [
        Fault(f"Channel {channel} is stuck on", dead[is_stuck]),
        Fault(f"Channel {channel} is silent", dead[~is_stuck]),
    ]
    return [fault for fault in faults if len(fault.spans)]


def chatter(channel: int, ons: Values, lanes: int) -> list[Fault]:
    """Find the minutes in which a detector counted more than its `lanes` can carry."""
    minutes, counts = np.unique(ons // 60, return_counts=True)
    starts = 60 * minutes[counts > _MAX_PER_MINUTE * lanes]
    words = f"Channel {channel} chatters, counting more than its lanes can carry,"
    return [Fault(words, Spans.of(starts - 60, starts + 120))] if len(starts) else []
