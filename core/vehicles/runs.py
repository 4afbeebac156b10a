"""Running a fleet through a lane: the way to the fast kernel, and a lane whose queue never ends."""

import math
from dataclasses import dataclass

import numpy as np

from core.vehicles import drivers
from core.vehicles.approach import Approach
from core.vehicles.drivers import Floats
from core.vehicles.lane import NEVER, Lane, Programme, Signal


@dataclass(frozen=True)
class Model:
    """An approach with its drivers' caution and the signal that they see."""

    approach: Approach
    caution: float
    signal: Signal

    def lane(self, entry: float, exit: float, until: float = NEVER) -> Lane:
        approach, limit = self.approach, self.approach.speed_limit
        habits = drivers.trust(self.caution), drivers.fade_speed(limit)
        numbers = (entry, exit, limit, approach.cycle, *habits, approach.step, until)
        return Lane(*map(float, numbers))

    def fleet(self, random: np.random.Generator, arrivals: Floats) -> Floats:
        limit, heavy_share = self.approach.speed_limit, self.approach.heavy_share
        return drivers.draw_fleet(random, arrivals, limit, heavy_share, self.caution)

    def queue_length(self, vehicles: float) -> float:
        return vehicles * drivers.QUEUE_SPACING * (1 + self.approach.heavy_share)

    def room_to_recover(self) -> float:
        """The distance in which a slow car goes from rest to the limit."""
        speeds = np.linspace(0, self.approach.speed_limit, 20)
        acceleration = 0.8 * drivers.ACCELERATION_AT_REST[0] * drivers.pull(speeds, speeds[-1])
        return max(float(np.trapezoid(speeds / acceleration, speeds)), 60.0)


def drive(fleet: Floats, changes: Floats, lane: Lane, control: Programme) -> Floats:
    # Imported late: numba takes long to load, and checking a scenario never needs it.
    from core.vehicles import fast_kernel

    return fast_kernel.drive(fleet, changes, lane, control)


def saturated_record(
    model: Model,
    saturation_flow: float,
    random: np.random.Generator,
    replicas: int,
    cycles: int,
    control: Programme,
    reach: float = 0.0,
    queued: int | None = None,
) -> tuple[Floats, tuple[float, float]]:
    """The record of a lane that is always fed, and the span of its `cycles` full cycles.

    With `queued`, only so many come, and the signal is red until they all stand.
    """
    approach = model.approach
    a_green = queued or saturation_flow * approach.green
    length = max(model.queue_length(1.2 * a_green), reach) + 50
    travel = length / approach.speed_limit
    if queued:
        warm_up = math.ceil((2 * queued / saturation_flow + 2 * travel) / approach.cycle)
    else:  # until the queue is longer than a green can serve
        gained = saturation_flow * (approach.cycle - approach.green)
        warm_up = math.ceil(travel / approach.cycle + min(a_green / gained, 4)) + 1
    start, end = warm_up * approach.cycle, (warm_up + cycles) * approach.cycle
    count = queued or math.ceil((warm_up + cycles) * (1.6 * a_green + 3) + length / 4)
    fleet = model.fleet(random, np.zeros((replicas, count)))
    changes = model.signal.changes(random, replicas, end, approach.step)
    if queued:
        changes[:, : 4 * warm_up] = -1.0
    lane = model.lane(-length, model.room_to_recover(), end)
    return drive(fleet, changes, lane, control), (start, end)
