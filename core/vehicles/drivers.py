"""How drivers behave, and how they differ. docs/vehicles.md gives the source of each figure."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]

BRAKING = 1.65
"""m/s²: what a driver plans to stop at, b in Gipps's safe speed."""
YELLOW_BRAKING = 3.0
VSL_BRAKING = 1.15
"""m/s²: to meet a limit where its zone begins, as for a stop."""
EASING = 0.65
"""m/s²: slowing to an advised speed, which need not be met at any one place."""
REACTION = 1.6
"""s from the start of green until the first driver acts on it."""
SETBACK = 1.0
"""m before the line, where the first driver stops."""
CREEP = 0.5
"""m/s: a driver whose safe speed is less stands still."""
MOVE_OFF = 1.8
"""m/s: a standing driver waits until the safe speed is this much."""
STOPPED = 5 / 3.6
"""m/s: whoever falls under it has stopped."""
LEAST_PULL = 0.33
"""Acceleration falls from its value at rest towards 0 at `fade_speed`, but not under this share."""
FASTEST = 1.1
"""The highest desired speed, as a share of the limit."""
QUEUE_SPACING = 7.3

ACCELERATION_AT_REST = (1.85, 1.0)
"""m/s², for a car and for a truck, as are the pairs below."""
_SPACING = (7.0, 14.0)  # a queued driver stops about 0.3 m short of it
_TIME_GAP = (0.85, 1.1)
_LEADERS_EXTRA_BRAKING, _BOLD = 0.19, 0.6
_FADE_SPEED, _SURVEYED_LIMIT = 21.8, 50 / 3.6

ARRIVAL, ENTRY_SPEED, DESIRED, ACCELERATION, TIME_GAP, SPACING, HEAVY, DEFIANCE = range(8)
"""The rows of a fleet [row, replica, vehicle], whose vehicles are in order of arrival.

ARRIVAL is the time at the entry, and NEVER where a replica has no more vehicles. SPACING is
the road that the vehicle takes in a queue. A driver obeys if DEFIANCE is under the compliance.
"""


def trust(caution: float) -> float:
    """b / b̂ in Gipps's safe speed: a driver's own braking over that expected of the leader.

    Under 1, time gaps grow with speed, so a queue discharges no faster as it gathers speed. Only
    the boldest drivers, who are needed for very high saturation flows, trust their leader more.
    """
    return 1 - _LEADERS_EXTRA_BRAKING * min(caution / _BOLD, 1.0)


def fade_speed(limit: float) -> float:
    """As in Gipps's law, drivers who are heading for a higher speed keep accelerating longer."""
    return _FADE_SPEED * max(limit / _SURVEYED_LIMIT, 1.0)


def pull(speed: Floats, limit: float) -> Floats:
    """The share of the acceleration at rest that is left at a speed."""
    return np.maximum(1 - speed / fade_speed(limit), LEAST_PULL)


def draw_fleet(
    random: np.random.Generator,
    arrivals: Floats,
    speed_limit: float,
    heavy_share: float,
    caution: float,
) -> Floats:
    """Drivers for arrival times [replica, vehicle]. `caution` scales their time gaps."""
    normal = random.standard_normal((4, *arrivals.shape), dtype=np.float32).clip(-2, 2)
    kind, defiance = random.random((2, *arrivals.shape), dtype=np.float32)
    heavy = kind < heavy_share

    def by_class(values: tuple[float, float]) -> Floats:
        return np.where(heavy, np.float32(values[1]), np.float32(values[0]))

    fleet = np.empty((8, *arrivals.shape), np.float32)
    fleet[ARRIVAL] = arrivals
    fleet[DESIRED] = fleet[ENTRY_SPEED] = speed_limit * (1 + (FASTEST - 1) / 2 * normal[0])
    fleet[ACCELERATION] = by_class(ACCELERATION_AT_REST) * np.where(heavy, 1, 1 + 0.1 * normal[1])
    fleet[TIME_GAP] = caution * by_class(_TIME_GAP) * np.exp(0.4 * normal[2] - 0.4**2 / 2)
    fleet[SPACING] = by_class(_SPACING) + 1.4 * normal[3].clip(-1.8, 1.8)
    fleet[HEAVY], fleet[DEFIANCE] = heavy, defiance
    return fleet
