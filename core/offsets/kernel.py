"""Follows flow profiles from stop line to stop line, for many plans at once.

Profiles are arrays [bin, plan]. The innermost loops run over the plans, which do not depend on each
other, so the processor takes several in one instruction.
"""

import numpy as np

from core.compiling import inlined, kernel
from core.offsets.tables import Floats, Indices, KernelTables, Singles

_ZERO, _ONE = np.float32(0), np.float32(1)
_TRICKLE = np.float32(1e-12)
"""A flow added to every bin, since numbers that decay to nearly 0 are very slow to compute with."""


@inlined
def _enter(tables: KernelTables, approach: int, flows: Singles) -> None:
    """Turn what leaves the previous stop line into what enters the road to this one."""
    bins, plans = flows.shape
    carried_on = tables.carried_on[approach]
    for time in range(bins):
        others = tables.other_arrivals[approach, time] + _TRICKLE
        for plan in range(plans):
            flows[time, plan] = carried_on * flows[time, plan] + others


@inlined
def _merge(can_pass: np.float32, flows: Singles, queue: Singles, waiting: Floats) -> None:
    """Hold the flows to what can pass where a lane ends, and add up the waiting there."""
    bins, plans = flows.shape
    queue[:] = 0
    for time in range(bins):  # One cycle from empty settles the queue.
        for plan in range(plans):
            queue[plan] = max(queue[plan] + flows[time, plan] - can_pass, _ZERO)
    for time in range(bins):
        for plan in range(plans):
            passing = min(queue[plan] + flows[time, plan], can_pass)
            queue[plan] += flows[time, plan] - passing
            flows[time, plan] = passing
            waiting[plan] += queue[plan]


@inlined
def _disperse(smoothing: np.float32, entering: Singles, dispersed: Singles, flow: Singles) -> None:
    """Spread what enters a road by Robertson's recurrence, in its cyclic state."""
    bins, plans = entering.shape
    flow[:] = 0
    for lap in range(2):
        for time in range(bins):
            for plan in range(plans):
                flow[plan] += smoothing * (entering[time, plan] - flow[plan])
                dispersed[time, plan] = flow[plan]
        if lap == 0:  # Add what all earlier cycles leave over, which is a geometric series.
            for plan in range(plans):
                flow[plan] /= 1 - (1 - smoothing) ** bins


@inlined
def _delay_by(lags: Floats, dispersed: Singles, arrivals: Singles) -> None:
    """Move each plan's profile round the cycle by its lag, which need not be whole."""
    bins, plans = dispersed.shape
    for plan in range(plans):
        whole = int(lags[plan])
        part = np.float32(lags[plan] - whole)
        whole %= bins
        earlier = dispersed[bins - 1, plan]
        for time in range(bins):
            flow = dispersed[time, plan]
            later = time + whole - (bins if time + whole >= bins else 0)
            arrivals[np.uintp(later), plan] = flow + part * (earlier - flow)
            earlier = flow


@inlined
def _find_leftover(capacity: Singles, arrivals: Singles, leftover: Singles) -> None:
    """Find the queue at the end of green. Under capacity, one cycle from empty settles it."""
    bins, plans = arrivals.shape
    leftover[:] = 0
    for time in range(bins):
        can_cross = capacity[time]
        for plan in range(plans):
            leftover[plan] = max(leftover[plan] + arrivals[time, plan] - can_cross, _ZERO)


@inlined
def _serve(
    tables: KernelTables,
    approach: int,
    green: int,
    arrivals: Singles,
    queue: Singles,
    sums: Singles,
    departures: Singles,
    released: Singles,
) -> None:
    """Run the queue through one cycle with one of the greens, and add up what happens.

    The rows of `sums` get the waiting, the stops, the farthest back of the queue and its present
    back. Vehicles that waited are added to `released`, and the others to `departures`.
    """
    bins, plans = arrivals.shape
    chance, headway = tables.chances[approach, green], tables.headway[approach]
    stops_per_wait = _ONE / tables.full_stop[approach]
    waiting, stops, farthest, back = sums[0], sums[1], sums[2], sums[3]
    for plan in range(plans):
        waiting[plan], stops[plan], farthest[plan], back[plan] = 0, 0, 0, queue[plan]
    for time in range(bins):
        can_cross = tables.capacity[approach, green, time]
        red_left = tables.red_left[approach, green, time]
        for plan in range(plans):
            before, arriving = queue[plan], arrivals[time, plan]
            crossing = min(before + arriving, can_cross)
            from_queue = min(before, crossing)
            queue[plan] = before + arriving - crossing
            released[time, plan] += chance * from_queue
            departures[time, plan] += chance * (crossing - from_queue)
        for plan in range(plans):
            # A driver with a short wait only slows down, which counts as part of a stop.
            wait = red_left + queue[plan] * headway
            stopping = arrivals[time, plan] * min(max(wait * stops_per_wait, _ZERO), _ONE)
            waiting[plan] += queue[plan]
            stops[plan] += stopping
            # The back of a queue moves upstream until the whole queue has dissolved.
            reach = back[plan] + stopping
            farthest[plan] = max(farthest[plan], reach)
            back[plan] = reach if queue[plan] > _ZERO else _ZERO


@kernel
def follow_profiles(
    tables: KernelTables, approaches: Indices, lags: Floats, known: Singles, remember: bool
) -> Floats:
    """Return [figure, approach, plan] for some approaches, given in rising order.

    The figures are a cycle's waiting in vehicle-bins, its stops, and the vehicles up to the back of
    its queue. `known` [approach, bin] has the departures of the approaches that are left out. With
    `remember`, those of the first plan are written to it.
    """
    bins, plans = known.shape[1], lags.shape[1]
    figures = np.zeros((3, len(approaches), plans))
    departures, released = np.zeros((bins, plans), np.float32), np.empty((bins, plans), np.float32)
    dispersed, arrivals = np.empty_like(released), np.empty_like(released)
    leftover, queue = np.empty(plans, np.float32), np.empty(plans, np.float32)
    sums = np.empty((4, plans), np.float32)
    for row, approach in enumerate(approaches):
        if approach > 0 and (row == 0 or approaches[row - 1] != approach - 1):
            for time in range(bins):
                departures[time] = known[approach - 1, time]
        _enter(tables, approach, departures)
        if tables.merge_capacity[approach] > 0:
            _merge(tables.merge_capacity[approach], departures, queue, figures[0, row])
        _disperse(tables.smoothing[approach], departures, dispersed, queue)
        _delay_by(lags[approach], dispersed, arrivals)
        _find_leftover(tables.capacity[approach, 0], arrivals, leftover)
        departures.fill(0)
        released.fill(0)
        for green, chance in enumerate(tables.chances[approach]):
            if chance == 0:
                continue
            for plan in range(plans):
                queue[plan] = leftover[plan]
            _serve(tables, approach, green, arrivals, queue, sums, departures, released)
            for figure in range(3):
                for plan in range(plans):
                    figures[figure, row, plan] += chance * sums[figure, plan]
            # What a late green leaves behind goes first in the next one.
            first = np.argmax(tables.capacity[approach, 0])
            for plan in range(plans):
                released[first, plan] += chance * max(queue[plan] - leftover[plan], _ZERO)
        for time in range(bins):
            later = (time + tables.start_loss[approach]) % bins
            for plan in range(plans):
                departures[later, plan] += released[time, plan]
        if remember:
            for time in range(bins):
                known[approach, time] = departures[time, 0]
    return figures
