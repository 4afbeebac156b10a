"""Timing advice to the green.

A driver's *slot* is the time at which they would cross the line had they driven at the limit all
the way and only started later: their free arrival plus their delay. Advice that does not make a
driver later than their slot adds no delay; it only moves the waiting upstream and turns it into
rolling. A timed control cannot see the queue, so it aims at a slot that the queue seldom beats.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from core.vehicles import drivers as d
from core.vehicles import lane as ln
from core.vehicles.calibration import Calibrated
from core.vehicles.controls import Control, InVehicle, Sign, Vsl
from core.vehicles.drivers import Floats
from core.vehicles.lane import NEVER, Programme
from core.vehicles.measures import Yardstick
from core.vehicles.recovery import recovery
from core.vehicles.traffic import draw_traffic, period_cycles

_SELDOM = 0.1
"""The share of cycles in which the queue is shorter than the control expects."""
_MARGIN = 1.0
"""s by which advice aims ahead of the slot, since drivers differ."""
_PLANNED_CYCLES = 240
LEAST_SHOWING = 4
"""s for which a sign shows any one speed."""


@dataclass(frozen=True)
class Showing:
    """A line of a sign's timetable, in seconds from the start of green. None is a blank sign."""

    start: float
    end: float
    speed: float | None


def _lost_regaining(model: Calibrated, speed: Floats) -> Floats:
    return np.asarray(recovery(speed, np.array(False), model.approach.speed_limit)[0])


def _last_to_clear(model: Calibrated, distance: float) -> float:
    """The last moment of a cycle at which a driver `distance` away may yet clear on yellow."""
    fastest = d.FASTEST * model.approach.speed_limit
    too_close = fastest**2 / (2 * d.YELLOW_BRAKING) + d.SETBACK
    return model.signal.yellow_at + model.approach.step - (distance - too_close) / fastest


@lru_cache(maxsize=512)
def _slots(model: Calibrated) -> tuple[Floats, Floats]:
    """Free arrivals at the line, from a yellow on, and the slots to expect for them. Both count
    from the green that follows that yellow, which is taken to come as early as it can."""
    approach, signal = model.approach, model.signal
    cycle, early = approach.cycle, signal.green_varies
    demand = min(model.capacity if approach.demand is None else approach.demand, model.capacity)
    cycles = period_cycles(cycle)
    replicas = math.ceil(_PLANNED_CYCLES / cycles)
    certain = replace(model, signal=replace(signal, green_varies=0.0))
    traffic = draw_traffic(certain, demand, np.random.default_rng(0), replicas, 0.0)
    traffic.changes.reshape(replicas, -1, 4)[:, :, : ln.YELLOW] -= early
    yardstick = Yardstick(model, traffic)
    free = yardstick.record[ln.MARK_TIME].astype(float) - ln.MARK / approach.speed_limit
    slots = free + yardstick.delays(traffic.drive(Programme()))

    arrivals = np.arange(math.floor(signal.yellow_at) - cycle, signal.yellow_at + 1)
    first = math.ceil((traffic.start - traffic.lane.entry / approach.speed_limit) / cycle) - 1
    greens = cycle * (first + np.arange(cycles))[:, None]
    behind = np.empty((replicas, cycles, arrivals.size))
    for replica in range(replicas):
        ahead = np.searchsorted(free[replica], greens + arrivals)
        behind[replica] = np.concatenate([[-NEVER], slots[replica]])[ahead] - greens
    expected = np.quantile(behind, _SELDOM, axis=(0, 1)) + 1 / model.saturation_flow
    expected = np.minimum(expected, signal.yellow_at)
    return arrivals, np.maximum(expected, _first_slot(model)) - _MARGIN


def _first_slot(model: Calibrated) -> float:
    starting = float(_lost_regaining(model, np.zeros(1))[0])
    return d.REACTION - model.signal.green_varies + starting


def _aims(model: Calibrated, distance: float) -> tuple[Floats, Floats, Floats]:
    """For each second of the cycle at `distance`: its end, the green aimed at, and the slot."""
    cycle = model.approach.cycle
    seconds = np.arange(math.ceil(cycle), dtype=float)
    greens = cycle * (1 + np.floor((seconds - _last_to_clear(model, distance)) / cycle))
    arrivals = seconds + distance / model.approach.speed_limit - greens
    return np.minimum(seconds + 1, cycle), greens, greens + np.interp(arrivals, *_slots(model))


def _runs(speeds: Floats) -> list[tuple[int, int]]:
    return list(pairwise([0, *(np.flatnonzero(np.diff(speeds)) + 1).tolist(), len(speeds)]))


def _steadied(speeds: Floats) -> Floats:
    """A speed that would be shown too briefly to read gives way to the faster one beside it."""
    speeds = speeds.copy()
    while brief := [
        (start, end)
        for start, end in _runs(speeds)
        if end - start < LEAST_SHOWING and speeds[start] < NEVER
    ]:
        start, end = brief[0]
        beside = speeds[[start - 1, end % len(speeds)]]
        speeds[start:end] = beside[beside > speeds[start]].min(initial=NEVER)
    return speeds


def _sign_table(model: Calibrated, sign: Sign) -> Floats:
    """The slowest speed that keeps the slot when it is held until the green."""
    limit, cycle = model.approach.speed_limit, model.approach.cycle
    ends, greens, slots = _aims(model, sign.distance)
    speeds = np.array([speed for speed in sign.speeds if speed < limit])[:, None]
    held = cycle - model.signal.green_varies - (ends - 0.5)
    easing = (limit - speeds) / d.EASING
    lost = (1 - speeds / limit) * (held - easing / 2) + _lost_regaining(model, speeds)
    keeps_slot = ends - 0.5 + sign.distance / limit + lost <= slots
    # A speed is shown only if there is time to reach it, and never once the green may have begun:
    # whoever read it then would hold it for a whole cycle.
    is_useful = (greens == cycle) & (held > easing + 1 + model.approach.step)
    shown = np.where(keeps_slot & is_useful, speeds, NEVER).min(axis=0, initial=NEVER)
    return np.stack([_steadied(shown)] * 2)


def _in_vehicle_table(model: Calibrated, advice: InVehicle) -> Floats:
    """The place in the queue that has the slot, and when it moves off."""
    _, greens, slots = _aims(model, advice.distance)
    behind_first = slots - greens - _first_slot(model)
    back = model.queue_length(1) * np.maximum(behind_first, 0) * model.saturation_flow
    moves_off = greens + d.REACTION - model.signal.green_varies + behind_first
    return np.stack([moves_off - back / model.approach.speed_limit, -d.SETBACK - back])


def programme(model: Calibrated, control: Control | None) -> Programme:
    """A control as the kernels run it, timed to the approach's signal and demand."""
    if control is None:
        return Programme()
    distance, compliance = float(control.distance), float(control.compliance)
    if isinstance(control, Vsl):
        return Programme(ln.VSL, distance, float(control.speed), compliance)
    if isinstance(control, Sign):
        return Programme(ln.SIGN, distance, 0.0, compliance, _sign_table(model, control))
    table = _in_vehicle_table(model, control)
    return Programme(ln.IN_VEHICLE, distance, float(control.lowest_speed), compliance, table)


def timetable(sign: Programme, cycle: float) -> tuple[Showing, ...]:
    speeds = sign.table[0]
    return tuple(
        Showing(
            float(start),
            min(float(end), cycle),
            float(speeds[start]) if speeds[start] < NEVER else None,
        )
        for start, end in _runs(speeds)
    )
