"""The vehicle model's rules, one vehicle at a time. It draws the trajectories, and the fast kernel
is tested against it. docs/vehicles.md states the rules in words."""

import math

import numpy as np

from core.compiling import inlined, kernel
from core.vehicles import drivers as d
from core.vehicles import lane as ln
from core.vehicles.drivers import Floats
from core.vehicles.lane import NEVER, Lane, Programme

PLACE, SPEED, ADVICE = range(3)
"""The rows of a history [row, step, vehicle]: NaN where a vehicle is off the road or unadvised."""


@inlined
def _safe_speed(gap: float, leader_speed: float, time_gap: float, trust: float) -> float:
    """Gipps's: the driver can stop behind the leader, should the leader brake to a halt."""
    lag = d.BRAKING * time_gap
    return math.sqrt(lag**2 + trust * leader_speed**2 + 2 * d.BRAKING * gap) - lag


@inlined
def _safe_gap(speed: float, leader_speed: float, time_gap: float, lane: Lane) -> float:
    braking = (speed**2 - lane.trust * leader_speed**2) / (2 * d.BRAKING)
    return max(speed * time_gap + braking, speed * lane.step)


@inlined
def _speed_for_the_line(place: float, speed: float, step: float) -> float:
    """Stop comfortably or, if the yellow came too late for that, as hard as it takes."""
    room = -d.SETBACK - place
    if room < 1e-3:
        return 0.0
    comfortable = _safe_speed(room, 0.0, step / 2, 0.0)
    return min(max(comfortable, speed - speed**2 / (2 * room) * step), room / step)


@inlined
def _can_stop(place: float, speed: float) -> bool:
    return speed**2 <= 2 * d.YELLOW_BRAKING * (1e-3 - d.SETBACK - place)


@inlined
def _speed_to_join(place: float, slot: float, wait: float, lowest: float) -> float:
    """The steady speed that meets the place `slot` of a queue, which moves off after `wait`, just
    as that has gathered the same speed."""
    if place >= slot:
        return NEVER
    lag = ln.JOINING * wait
    return max(math.sqrt(lag**2 + 2 * ln.JOINING * (slot - place)) - lag, lowest)


@inlined
def _phase(changes: Floats, time: float, cycle: float) -> int:
    span, passed = changes.size // 4 * cycle, 0
    while time >= changes[passed % changes.size] + passed // changes.size * span:
        passed += 1
    return passed - 1


@kernel
def _trace(fleet: Floats, changes: Floats, lane: Lane, control: Programme, history: Floats) -> None:
    count, step = fleet.shape[1], lane.step
    x, v = np.zeros(count), np.zeros(count)
    held, slot, slot_time = np.full(count, NEVER), np.full(count, -NEVER), np.zeros(count)
    is_informed = np.zeros(count, np.bool_)
    obeys = fleet[d.DEFIANCE] < control.compliance
    left = entered = 0
    stopper, last_change = count, -1  # the stopper is the first who will not cross in this cycle
    for tick in range(history.shape[1]):
        time = tick * step
        change = _phase(changes, time, lane.cycle)
        phase = change % 4
        for begun in range(last_change + 1, change + 1):
            if begun % 4 == ln.GREEN:
                held[:] = NEVER
            elif begun % 4 == ln.OPEN:
                stopper = count
            elif begun % 4 == ln.RED:
                stopper = left + int(np.sum(x[left:entered] >= 0))
        last_change = change

        while entered < count and fleet[d.ARRIVAL, entered] <= time:
            n, own = entered, fleet[d.ENTRY_SPEED, entered]
            gap, leader = NEVER, own
            if n > left:
                gap, leader = x[n - 1] - fleet[d.SPACING, n - 1] - lane.entry, v[n - 1]
            spare = gap - _safe_gap(min(own, leader), leader, fleet[d.TIME_GAP, n], lane)
            if spare < 0:
                break
            driven = min(spare, own * min(time - fleet[d.ARRIVAL, n], step))
            x[n] = lane.entry + driven
            v[n] = min(own, _safe_speed(gap - driven, leader, fleet[d.TIME_GAP, n], lane.trust))
            if n == stopper:
                v[n] = min(v[n], _speed_for_the_line(x[n], 0.0, step))
            entered += 1

        for n in range(left, entered):
            if phase == ln.YELLOW and n < stopper and _can_stop(x[n], v[n]):
                stopper = n
            if obeys[n] and not is_informed[n] and x[n] >= -control.distance:
                is_informed[n] = True
                second = min(int(time % lane.cycle), control.table.shape[1] - 1)
                if control.kind == ln.SIGN:
                    held[n] = control.table[0, second]
                elif control.kind == ln.IN_VEHICLE:
                    slot_time[n] = time - time % lane.cycle + control.table[0, second]
                    slot[n] = control.table[1, second]

        for n in range(entered - 1, left - 1, -1):  # from the back, so each sees the old leader
            history[PLACE, tick, n], history[SPEED, tick, n] = x[n], v[n]
            pull = max(1 - v[n] / lane.fade_speed, d.LEAST_PULL)
            speed = min(v[n] + fleet[d.ACCELERATION, n] * pull * step, fleet[d.DESIRED, n])

            advice = min(held[n], _speed_to_join(x[n], slot[n], slot_time[n] - time, control.speed))
            if advice < lane.speed_limit:
                history[ADVICE, tick, n] = advice
                speed = min(speed, max(advice, v[n] - d.EASING * step))
            if control.kind == ln.VSL and obeys[n] and phase >= ln.YELLOW and n >= stopper:
                before_zone = max(-control.distance - x[n], 0.0)
                allowed = math.sqrt(control.speed**2 + 2 * d.VSL_BRAKING * before_zone)
                speed = min(speed, max(allowed, v[n] - d.VSL_BRAKING * step))

            if n == stopper:
                speed = min(speed, _speed_for_the_line(x[n], v[n], step))
            if n > left:
                gap = max(x[n - 1] - fleet[d.SPACING, n - 1] - x[n], 0.0)
                safe = _safe_speed(gap, v[n - 1], fleet[d.TIME_GAP, n], lane.trust)
                stands = safe < (d.CREEP if v[n] > 0 else d.MOVE_OFF)
                speed = 0.0 if stands else min(speed, safe, gap / step)
            v[n] = speed
            x[n] += speed * step

        while left < entered and x[left] >= lane.exit:
            left += 1


def trace(fleet: Floats, changes: Floats, lane: Lane, control: Programme) -> Floats:
    """The history of one replica's fleet [row, vehicle] until `lane.until`."""
    history = np.full((3, math.ceil(lane.until / lane.step), fleet.shape[1]), np.nan, np.float32)
    _trace(fleet.astype(np.float64), changes, lane, control, history)
    return history
