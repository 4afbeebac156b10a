"""What both kernels take and give: a stretch of lane, its signal and its control's programme."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.vehicles.drivers import REACTION, Floats

GREEN, OPEN, YELLOW, RED = range(4)
"""The phases of a cycle. OPEN is the green once the first driver has reacted to it."""

NO_CONTROL, VSL, SIGN, IN_VEHICLE = range(4)

WAITED, MARK_TIME, MARK_SPEED, EXIT_TIME, EXIT_SPEED, FUEL, STOP_PLACE = range(7)
"""The rows of a record [row, replica, vehicle], which is NEVER where nothing happened.

WAITED is the time spent outside the entry, FUEL is in grams, and STOP_PLACE is where the vehicle
first fell under the speed that counts as a stop.
"""

NEVER = 1e9
"""A time, place or speed that is not reached. Finite, so that arithmetic on it stays so."""

MARK = 3.5
"""m past the line, where crossings are timed: the rear axle is then on it."""

JOINING = 1.5
"""m/s²: the acceleration of the place in a queue that in-vehicle advice aims at."""


class Lane(NamedTuple):
    """A kernel's numbers. It stops at `until`, or when every vehicle has left."""

    entry: float
    exit: float
    speed_limit: float
    cycle: float
    trust: float
    fade_speed: float
    step: float
    until: float = NEVER


class Programme(NamedTuple):
    """A control as a kernel runs it. `table` has a column for each second of the cycle.

    A VSL shows `speed`. A sign shows the table's first row, or nothing where that is NEVER.
    In-vehicle advice, never under `speed`, aims at a place in the queue: it is at the second row,
    and moves off at the first, counted from the start of the cycle.
    """

    kind: int = NO_CONTROL
    distance: float = 0.0
    speed: float = 0.0
    compliance: float = 0.0
    table: Floats = np.zeros((2, 1))


@dataclass(frozen=True)
class Signal:
    """The signal as drivers see it, in seconds from the start of green."""

    cycle: float
    yellow_at: float
    red_at: float
    green_varies: float = 0.0

    def changes(
        self, random: np.random.Generator, replicas: int, span: float, step: float
    ) -> Floats:
        """When each phase begins, [replica, 4 × cycle + phase]. Kernels repeat them after `span`.

        A kernel notices a change at its next step. Each is therefore made up to a step early, at
        random, so that on average it falls between steps where it should.
        """
        cycles = math.ceil(span / self.cycle) + 1
        varies, dither = random.random((2, replicas, cycles))
        green = self.green_varies * (2 * varies - 1)
        early = step * dither
        phases = [green - early, green + REACTION - early, self.yellow_at - early]
        times = np.stack([*phases, np.full_like(green, self.red_at - step)], axis=2)
        times += self.cycle * np.arange(cycles)[:, None]
        return np.maximum.accumulate(times.reshape(replicas, -1), axis=1)


def constant_green(replicas: int) -> Floats:
    return np.tile([-1.0, -1.0, NEVER, NEVER], (replicas, 1))
