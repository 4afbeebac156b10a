"""Timing a pre-signal, and measuring how a queue that it holds crosses the main line.

A queue loses time as it starts, because its first vehicles cross slowly. Held back at a pre-signal,
it does its starting during the main signal's red. That must take nothing from the clearance between
conflicting greens, so the timing follows from two rules, both for a queue that never ends:

- the *lead* is the longest with which the first vehicle crosses no earlier than it does today;
- the *early end* is the shortest with which the last one crosses no later, and few are *caught*
  between the lines.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.vehicles import arrays
from core.vehicles.arrays import NEVER, TimedControl
from core.vehicles.controls import Presignal
from core.vehicles.drivers import Floats
from core.vehicles.street import Calibrated, SignalTimes
from core.vehicles.traffic import Traffic, saturated_traffic
from core.vehicles.trial import Stream

FEW_CAUGHT = 0.1
"""The share of full greens after which a found timing may leave someone between the lines."""

_TICKS = 10
"""A controller's times are keyed in tenths of a second."""
_REPLICAS = 8
_LANE_GREENS = 320
"""So many greens of one lane time a crossing to about 0.04 s."""
_SEARCHED_PHASE = 25.0
"""A search cuts the green and the red to so many seconds. A queue has settled by then."""
_SLOWEST_PLATOON = 4.0
"""In m/s. No platoon takes longer from one line to the other than at this speed."""
_WORTH_THE_ROOM = 0.2
"""The seconds of green that a pre-signal must gain to stand farther from the line."""


@dataclass(frozen=True)
class RollingStart:
    """How full greens begin and end at the main line. Times are means, in s from the green."""

    first_without: float
    first_with: float
    """When the first vehicle crosses, without the pre-signal and with it."""
    last_later: float
    """How much later the last one crosses with it."""
    speed: float
    """The first vehicle's speed at the line with it, in m/s."""
    caught_share: float
    """The share of greens after which someone stands between the lines."""

    @property
    def borrowed(self) -> float:
        """The seconds of a cycle that it takes from the clearance. They are no gain."""
        return max(self.first_without - self.first_with, 0.0) + max(self.last_later, 0.0)


class _Greens(NamedTuple):
    """Means over the greens of a run: two times of crossing, a share, a count and a speed."""

    first: float
    last: float
    caught_share: float
    served: float
    first_end_speed: float


def room_for_a_green(model: Calibrated, distance: float) -> float:
    """The metres of road that hold a pre-signal and, behind it, the queue that a green serves."""
    return distance + model.queue_length(model.saturation_flow * model.approach.effective_green)


def _full_greens(model: Calibrated, distance: float, stream: Stream) -> Traffic:
    cycles = math.ceil(_LANE_GREENS / (_REPLICAS * model.approach.lanes))
    reach = room_for_a_green(model, distance)
    return saturated_traffic(model, stream.generator(), _REPLICAS, cycles, reach)


def _greens(traffic: Traffic, control: TimedControl, ends_at_line: bool = False) -> _Greens:
    """Drive full greens. If the road `ends_at_line`, the speed at its end is the speed there."""
    from core.vehicles import fast_kernel  # late, as numba takes long to load

    run = traffic.kernel_input({0: control})
    if ends_at_line:
        run.links["end"][-1] = arrays.MARK
    passages = fast_kernel.drive(run).reshape(traffic.replicas, -1, len(run.links))
    cycle = traffic.street.cycle
    measured = slice(round(traffic.start / cycle) + 1, round(traffic.end / cycle) + 1)
    rows: list[tuple[Floats, ...]] = []
    for vehicles, changes in zip(passages, run.changes[:, -1], strict=True):
        vehicles = vehicles[np.argsort(vehicles["crossing_time"][:, -1])]
        released, crossed = vehicles["crossing_time"][:, [0, -1]].T
        starts = changes[arrays.GREEN :: 4]
        firsts = np.searchsorted(crossed, np.append(starts, NEVER))
        starts, first, after = starts[measured], firsts[measured], firsts[1:][measured]
        was_released = np.searchsorted(np.sort(released), starts - control.lead)
        crossings = crossed[first] - starts, crossed[after - 1] - starts
        speed = vehicles["end_speed"][first, -1]
        rows.append((*crossings, was_released > first, after - first, speed))
    greens: Floats = np.concatenate(rows, axis=1)
    is_used = greens[3] > 0  # a very short green may serve nobody
    return _Greens(*greens[:, is_used].mean(axis=1).tolist())


def _timed(distance: float, lead: float, early_end: float) -> TimedControl:
    return TimedControl(arrays.PRESIGNAL, distance, lead=lead, early_end=early_end)


def rolling_start(model: Calibrated, control: TimedControl, stream: Stream) -> RollingStart:
    """Measure the ends of full greens, with the same drivers without a pre-signal and with it."""
    traffic = _full_greens(model, control.distance, stream)
    without, held = _greens(traffic, TimedControl()), _greens(traffic, control)
    speed = _greens(traffic, control, ends_at_line=True).first_end_speed
    return RollingStart(
        without.first, held.first, held.last - without.last, speed, held.caught_share
    )


def _shortened(model: Calibrated) -> Calibrated:
    """The same drivers at a signal whose greens are quick to simulate, and never vary."""
    approach, signal = model.approach, model.signal
    cut = max(approach.effective_green - _SEARCHED_PHASE, 0.0)
    cycle = min(signal.cycle, signal.red_at + _SEARCHED_PHASE) - cut
    bare = replace(approach, length=0.0, demand=None, upstream=None, green_varies=0.0)
    return replace(
        model,
        approach=replace(bare, cycle=cycle, green=approach.effective_green - cut),
        signal=SignalTimes(cycle, signal.yellow_at - cut, signal.red_at - cut),
    )


def _first_tick(holds: Callable[[float], bool], longest: float) -> float:
    """The shortest time up to `longest` from which on something holds, in s."""
    ticks = range(math.floor(longest * _TICKS + 1e-9))
    return bisect_left(ticks, True, key=lambda tick: holds(tick / _TICKS)) / _TICKS


@lru_cache(maxsize=256)
def _search(
    model: Calibrated, distance: float, longest_lead: float, lead: float | None, end: float | None
) -> tuple[Presignal, float]:
    """Return the timing, and the seconds of green that it gains on the search's own traffic."""
    traffic = _full_greens(model, distance, Stream(0))
    without = _greens(traffic, TimedControl())

    def safe_end(lead: float) -> float:
        """An early end with which nobody is caught, and which leaves half of the green."""
        return min(distance / _SLOWEST_PLATOON, lead + model.signal.yellow_at / 2)

    def is_the_longest(lead: float) -> bool:
        return (
            _greens(traffic, _timed(distance, lead + 1 / _TICKS, safe_end(lead))).first
            < without.first
        )

    if lead is None:
        lead = _first_tick(is_the_longest, min(longest_lead, distance / _SLOWEST_PLATOON + 2))

    def is_early_enough(end: float) -> bool:
        greens = _greens(traffic, _timed(distance, lead, end))
        return greens.last <= without.last and greens.caught_share <= FEW_CAUGHT

    if end is None:
        end = _first_tick(is_early_enough, safe_end(lead))
    gained = _greens(traffic, _timed(distance, lead, end)).served / without.served - 1
    return Presignal(distance, lead, end), gained * model.approach.effective_green


def timed_presignal(
    model: Calibrated,
    distance: float,
    longest_lead: float,
    lead: float | None = None,
    early_end: float | None = None,
) -> Presignal:
    """Return a pre-signal at this distance, with the lead and the early end found unless given."""
    if lead is not None and early_end is not None:
        return Presignal(distance, lead, early_end)
    return _search(_shortened(model), distance, longest_lead, lead, early_end)[0]


def best_distance(model: Calibrated, distances: Sequence[float], longest_lead: float) -> int:
    """Return the index of the nearest of these rising distances that gains about the most."""
    gains = [_search(_shortened(model), at, longest_lead, None, None)[1] for at in distances]
    return next(index for index, gain in enumerate(gains) if gain >= max(gains) - _WORTH_THE_ROOM)
