"""Timing a sign or in-vehicle advice to the green, so that drivers roll instead of standing.

The idea is that a driver who will have to wait anyway loses nothing by driving slowly. Take two
times for each driver, both at the stop line:

- the *free arrival*, when they would cross it if the signal were always green;
- their *slot*, which is the free arrival plus the delay that the red and the queue cause them.

A driver whom advice makes no later than their slot still has the same place in the discharging
queue, so the advice adds no delay. It moves the waiting upstream and saves the stop.

A timed control cannot see the queue. So the street is first simulated without it, to learn for each
second of free arrival a slot that is early enough to be safe in nine cycles of ten. The control
then gives, for each second of the cycle, the slowest speed that keeps that slot.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from core.vehicles import arrays, drivers
from core.vehicles.arrays import NEVER, TimedControl
from core.vehicles.controls import Control, InVehicle, Presignal, Sign, Vsl
from core.vehicles.drivers import Floats
from core.vehicles.recovery import recovery_seconds
from core.vehicles.street import Calibrated, VehicleStreet, approach_street
from core.vehicles.traffic import period_cycles
from core.vehicles.trial import Stream, Trial

MIN_SHOWING = 4
"""The seconds for which a sign shows any one speed, so that it can be read."""
SIGNALS_BEFORE = 3
"""How many signals before a link are simulated to give its platoons their shape."""

_SHORT_QUEUE_SHARE = 0.1
"""The share of cycles in which the queue is shorter than the control expects."""
_MARGIN = 1.0
"""The seconds by which advice aims ahead of the slot, since drivers differ."""
_PLANNED_CYCLES = 240
"""The cycles that are simulated to learn the slots."""


@dataclass(frozen=True)
class Showing:
    """A line of a sign's timetable, in seconds from the start of green. None is a blank sign."""

    start: float
    end: float
    speed: float | None


@dataclass(frozen=True)
class TimedSign:
    """A `Sign` with the timetable that was planned for it, as another simulator is given it.

    Drivers who comply slow to its speed at `easing` m/s².
    """

    distance: float
    timetable: tuple[Showing, ...]
    compliance: float
    easing: float = drivers.EASING


def _first_slot(model: Calibrated) -> float:
    """The slot of the first driver in the queue, if the green comes as early as it can."""
    starting = float(recovery_seconds(np.zeros(1), model.approach.speed_limit)[0])
    return drivers.REACTION - model.signal.green_varies + starting


@lru_cache(maxsize=512)
def _expected_slots(street: VehicleStreet) -> tuple[Floats, Floats]:
    """Free arrivals at the street's last line, a second apart from one yellow to the next, and the
    slot to aim at for each. Both count from the start of the green between those yellows."""
    link = street.links[-1]
    model, cycle, lanes = link.model, link.model.signal.cycle, link.model.approach.lanes
    cycles = period_cycles(street.cycle) * round(street.cycle / cycle)
    trial = Trial(
        street, Stream(0), math.ceil(_PLANNED_CYCLES / cycles), fuel_models=arrays.NO_FUEL
    )
    meter, last_link = trial.meter, np.flatnonzero(trial.meter.link == street.last)
    on_green, as_timed = trial.drive_on_green(street.last), trial.traffic.drive({})
    free = on_green["crossing_time"][last_link] - arrays.MARK / model.approach.speed_limit
    slots = free + meter.costs(as_timed, last_link)[:, 0] - meter.costs(on_green, last_link)[:, 0]

    arrivals = np.arange(math.floor(model.signal.yellow_at) - cycle, model.signal.yellow_at + 1)
    first = math.ceil((meter.period_at_line(street.last) - link.green_start) / cycle) - 1
    greens = link.green_start + cycle * (first + np.arange(cycles))[:, None]
    # A newcomer queues behind the last vehicle of the shortest lane, which is `lanes` places back
    # among all who arrived earlier, and crosses one headway after it.
    slots_ahead = []
    for replica in range(trial.traffic.replicas):
        among = meter.replica[last_link] == replica
        earlier = np.searchsorted(np.sort(free[among]), greens + arrivals)
        in_order = np.concatenate([np.full(lanes, -NEVER), np.sort(slots[among])])
        slots_ahead.append(in_order[earlier] - greens)
    expected = np.quantile(slots_ahead, _SHORT_QUEUE_SHARE, axis=(0, 1)) + 1 / model.saturation_flow
    expected = np.minimum(expected, model.signal.yellow_at)
    return arrivals, np.maximum(expected, _first_slot(model)) - _MARGIN


def _last_to_clear(model: Calibrated, distance: float) -> float:
    """The last moment of a cycle at which a driver `distance` away may yet cross on the yellow."""
    fastest = drivers.FASTEST * model.approach.speed_limit
    too_close_to_stop = fastest**2 / (2 * drivers.YELLOW_BRAKING) + drivers.SETBACK
    return model.signal.yellow_at + model.approach.step - (distance - too_close_to_stop) / fastest


def _targets(street: VehicleStreet, distance: float) -> tuple[Floats, Floats]:
    """For a driver who is `distance` from the line in each second of the cycle: the start of the
    green in which they will cross, and their slot. Both count from the start of this cycle.

    Whoever might still clear on the yellow is left to this cycle's green, since slowing them would
    cost them a whole red.
    """
    model = street.links[-1].model
    cycle = model.signal.cycle
    seconds = np.arange(math.ceil(cycle), dtype=float)
    greens = cycle * (1 + np.floor((seconds - _last_to_clear(model, distance)) / cycle))
    arrivals = seconds + distance / model.approach.speed_limit - greens
    return greens, greens + np.interp(arrivals, *_expected_slots(street))


def _spans(speeds: Floats) -> list[tuple[int, int]]:
    """The first second, and the one after the last, of each stretch of one speed."""
    return list(pairwise([0, *(np.flatnonzero(np.diff(speeds)) + 1).tolist(), len(speeds)]))


def _readable(speeds: Floats) -> Floats:
    """A speed that would be shown too briefly to read gives way to the faster one beside it."""
    speeds = speeds.copy()
    while brief := [
        (start, end)
        for start, end in _spans(speeds)
        if end - start < MIN_SHOWING and speeds[start] < NEVER
    ]:
        start, end = brief[0]
        beside = speeds[[start - 1, end % len(speeds)]]
        speeds[start:end] = beside[beside > speeds[start]].min(initial=NEVER)
    return speeds


def _sign_table(street: VehicleStreet, sign: Sign) -> Floats:
    """For each second, the slowest speed that keeps a driver's slot if held until the green."""
    model = street.links[-1].model
    limit, cycle = model.approach.speed_limit, model.signal.cycle
    greens, slots = _targets(street, sign.distance)
    read_at = np.minimum(np.arange(len(slots)) + 1, cycle) - 0.5
    speeds = np.array([speed for speed in sign.speeds if speed < limit])[:, None]
    held_for = cycle - model.signal.green_varies - read_at
    easing_for = (limit - speeds) / drivers.EASING
    # Each second at a lower speed loses 1 − v/limit seconds, and half of that while easing down to
    # it. Regaining the limit afterwards loses some more.
    lost = (1 - speeds / limit) * (held_for - easing_for / 2) + recovery_seconds(speeds, limit)
    keeps_slot = read_at + sign.distance / limit + lost <= slots
    # A speed is shown only if there is time to reach it, and never once the green may have begun:
    # whoever read it then would hold it for a whole cycle.
    is_useful = (greens == cycle) & (held_for > easing_for + 1 + model.approach.step)
    shown = np.where(keeps_slot & is_useful, speeds, NEVER).min(axis=0, initial=NEVER)
    return np.stack([_readable(shown)] * 2)


def _in_vehicle_table(street: VehicleStreet, advice: InVehicle) -> Floats:
    """For each second, when the place in the queue that has the driver's slot moves off, and how
    far before the line that place is."""
    model = street.links[-1].model
    greens, slots = _targets(street, advice.distance)
    behind_first = slots - greens - _first_slot(model)
    back = model.queue_length(1) * np.maximum(behind_first, 0) * model.saturation_flow
    first_moves_off = greens + drivers.REACTION - model.signal.green_varies
    moves_off = first_moves_off + behind_first - back / model.approach.speed_limit
    return np.stack([moves_off, drivers.SETBACK + back])


def timed_control(street: VehicleStreet, index: int, control: Control) -> TimedControl:
    """A control on link `index` as the kernels run it, timed to that link's signal and traffic."""
    if isinstance(control, Presignal):
        lead, early_end = control.lead, control.early_end
        return TimedControl(arrays.PRESIGNAL, control.distance, lead=lead, early_end=early_end)
    distance, compliance = float(control.distance), float(control.compliance)
    if isinstance(control, Vsl):
        return TimedControl(arrays.VSL, distance, float(control.speed), compliance)
    street = street.part(max(index - SIGNALS_BEFORE, 0), index)
    if isinstance(control, Sign):
        return TimedControl(arrays.SIGN, distance, 0.0, compliance, _sign_table(street, control))
    table = _in_vehicle_table(street, control)
    return TimedControl(arrays.IN_VEHICLE, distance, float(control.lowest_speed), compliance, table)


def planning_street(model: Calibrated) -> VehicleStreet:
    """The street for which an approach's control is timed. Over capacity, every cycle is full."""
    demand = model.approach.demand
    return approach_street(
        model.with_demand(model.capacity if demand is None else min(demand, model.capacity))
    )


def approach_control(model: Calibrated, control: Control) -> TimedControl:
    """A control timed to one approach's signal and demand."""
    street = planning_street(model)
    return timed_control(street, street.last, control)


def timetable(sign: TimedControl, cycle: float) -> tuple[Showing, ...]:
    """What a timed sign shows through one cycle, in order."""
    speeds = sign.table[0]
    return tuple(
        Showing(
            float(start),
            min(float(end), cycle),
            float(speeds[start]) if speeds[start] < NEVER else None,
        )
        for start, end in _spans(speeds)
    )
