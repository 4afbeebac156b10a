"""How queues leave at the stop bar, and how long vehicles wait in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.estimates import Values
from scenarios.importers.logs.events import following
from scenarios.importers.logs.spans import Spans

QUEUE_SPACING = 7.3
"""m from one queued vehicle to the next, as measured in the NGSIM data."""
USUAL_START_UP_LOSS = 2.0
"""s, the Highway Capacity Manual's default."""

_USED_YELLOW = 2.0
"""s of the yellow in which drivers still cross, the Highway Capacity Manual's default."""
_ACCELERATION = 1.15
"""m/s², the mean of starts in GPS traces from Chicago."""
_LATEST_FIRST = 7.0
"""s into a green by which a vehicle that was waiting has crossed."""
_LONGEST_HEADWAY = 4.0
"""s. A longer headway ends a queue's discharge."""
_SETTLED_FROM = 4
"""The vehicles of a queue that leave before the saturation flow is reached."""
_MIN_HEADWAYS = 30
_STOPPED_DELAY = 4.0
"""s. A vehicle that waits longer has stopped."""


@dataclass(frozen=True, eq=False)
class Discharge:
    """What left one lane in each green. Each array has a value for each green."""

    vehicles: Values
    is_full: Values
    """Whether a queue was still leaving, without a break, as the green ended."""
    settled_at: Values
    """The seconds until the 4th queued vehicle crossed, or NaN if the queue was shorter."""
    headways: Values
    """How many queued vehicles followed the 4th."""
    seconds: Values
    """The time that those took."""


def crossings(ons: Values, occupied: Spans, greens: Spans) -> Values:
    """Return when vehicles crossed the line. One that waited on the detector left in the green."""
    starts = following(occupied.starts, greens.starts)
    waited = starts < occupied.ends
    times = ons.copy()
    times[np.searchsorted(ons, occupied.starts[waited])] = (starts + occupied.ends)[waited] / 2
    return np.sort(times)


def discharge(times: Values, greens: Spans, clearance: float) -> Discharge:
    """Measure one lane's `crossings`. Vehicles count until `clearance` s after each green."""
    first = np.searchsorted(times, greens.starts)
    after_green = np.searchsorted(times, greens.ends)
    times = np.append(times, np.full(_SETTLED_FROM + 1, times.max(initial=0) + 1e9))
    was_waiting = times[first] - greens.starts <= _LATEST_FIRST
    breaks = np.append(np.flatnonzero(np.diff(times) > _LONGEST_HEADWAY), len(times) - 1)
    last_of_queue = breaks[np.searchsorted(breaks, first)]
    settled, last = first + _SETTLED_FROM - 1, np.minimum(last_of_queue, after_green - 1)
    has_queue = was_waiting & (last >= settled)
    return Discharge(
        vehicles=np.searchsorted(times, greens.ends + clearance) - first,
        is_full=was_waiting & (times[last_of_queue] >= greens.ends - _LONGEST_HEADWAY / 2),
        settled_at=np.where(has_queue, times[settled] - greens.starts, np.nan),
        headways=np.where(has_queue, last - settled, 0),
        seconds=np.where(has_queue, times[last] - times[settled], 0),
    )


def saturation(lanes: Sequence[Discharge], which: Values) -> tuple[float, float] | None:
    """Return the saturation headway and the start-up loss in s, over `which` greens.

    As in the Highway Capacity Manual, the headway is the mean from the 5th queued vehicle on, and
    the loss is what the first four take beyond it. Returns None if too few queues were so long.
    """
    headways = sum(lane.headways[which].sum() for lane in lanes)
    if headways < _MIN_HEADWAYS:
        return None
    headway = float(sum(lane.seconds[which].sum() for lane in lanes) / headways)
    settled_at = np.nanmean([lane.settled_at[which] for lane in lanes])
    return headway, max(float(settled_at) - _SETTLED_FROM * headway, 0.0)


def rebuilt_queue(
    arrivals: Values, greens: Spans, lanes: int, headway: float, loss: float
) -> tuple[Values, Values]:
    """Queue the real arrivals against the real greens, with the lanes taken in turn.

    Returns each vehicle's wait in s, and its place in its lane's queue or 0 if it did not stop.
    The wait is NaN where the log ends before the vehicle is served.
    """
    opens = greens.starts + loss + headway
    usable = Spans.of(opens, np.maximum(greens.ends + _USED_YELLOW + headway / 2, opens + 0.1))
    # On a clock that runs only while vehicles can cross, each leaves as it arrives, or one headway
    # after the vehicle ahead.
    due, served = usable.elapsed(arrivals), np.empty(len(arrivals))
    for lane in range(lanes):
        ahead = headway * np.arange(len(due[lane::lanes]))
        served[lane::lanes] = np.maximum.accumulate(due[lane::lanes] - ahead) + ahead
    opened = usable.elapsed(usable.starts)
    green = np.searchsorted(opened, served + 1e-4, "right") - 1
    waits = np.maximum(usable.starts[green] + served - opened[green] - arrivals, 0)
    waits[served > usable.seconds - 1e-4] = np.nan
    first_green = np.minimum(np.searchsorted(usable.ends, arrivals), len(usable) - 1)
    return waits, np.where(waits > _STOPPED_DELAY, 1 + (served - opened[first_green]) / headway, 0)


def speeding_up(places: Values, speed_limit: float) -> Values:
    """Return the seconds that a vehicle from each place in the queue still loses past the line."""
    at_line = np.sqrt(2 * _ACCELERATION * QUEUE_SPACING * np.maximum(places - 0.5, 0))
    lost = np.maximum(speed_limit - at_line, 0) ** 2 / (2 * _ACCELERATION * speed_limit)
    return np.where(places > 0, lost, 0)


def timed_waits(arrivals: Values, departures: Values, cleared: Values) -> tuple[Values, float]:
    """Time the waits between the advance and the stop-bar detectors.

    Between two moments at which the queue had `cleared`, the mean wait is the mean time of the
    departures less that of the arrivals, even if some vehicles turned off. Each arrival gets that
    mean, or NaN. Also returned is how closely the two counts rise and fall together, from −1 to 1.
    """
    arrived, left = (np.searchsorted(cleared, times) for times in (arrivals, departures))
    size, origin = len(cleared) + 1, arrivals[:1].sum()
    counts = np.array([np.bincount(stretch, None, size) for stretch in (arrived, left)])
    sums = (
        np.bincount(arrived, arrivals - origin, size),
        np.bincount(left, departures - origin, size),
    )
    means = np.divide(sums, counts, out=np.full(counts.shape, np.nan), where=counts > 0)
    # Differences from one stretch to the next, per second of each, leave out the time of day.
    changes = np.diff(counts[:, 1:-1] / np.diff(cleared)) * np.diff(cleared)[1:]
    can_tell = changes.shape[1] >= _MIN_HEADWAYS and changes.std(axis=1).min() > 1
    return (means[1] - means[0])[arrived], float(np.corrcoef(changes)[0, 1]) if can_tell else 1.0
