"""How drivers behave, and how they differ. docs/vehicles.md gives the source of each figure.

The functions here take numbers or numpy arrays, and the fast kernel compiles the very same ones
for its vectors. Speeds are in m/s, accelerations in m/s², distances in m and times in s.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Numbers = float | Floats

BRAKING = 1.65
"""The deceleration at which a driver plans to stop: b in Gipps's safe speed."""
YELLOW_BRAKING = 3.0
"""A driver stops for a yellow if that takes no harder braking than this."""
VSL_BRAKING = 1.15
"""The deceleration with which a posted limit is met where its zone begins."""
EASING = 0.65
"""The deceleration to an advised speed, which need not be met at any one place."""
REACTION = 1.6
"""The time from the start of green until the first driver acts on it."""
SETBACK = 1.0
"""How far before the line the first driver stops."""
AT_THE_LINE = 0.02
"""A driver this near the stopping place has reached it, whatever the rounding."""
CREEP = 0.5
"""A driver whose safe speed is lower than this stands still."""
MOVE_OFF = 1.8
"""A standing driver waits until the safe speed is this high."""
STOPPED = 5 / 3.6
"""A vehicle that falls under this speed counts as having stopped."""
TURNING_SPEED = 6.0
"""The speed of a vehicle that has just turned in from a cross street."""
FASTEST = 1.2
"""The highest desired speed, as a share of the limit, and two standard deviations above it. The
Highway Capacity Manual's platoon dispersion implies that running times vary by about 15 %."""
QUEUE_SPACING = 7.3
"""The road that a queued car takes, on average."""
JOINING = 1.5
"""The acceleration that in-vehicle advice expects of the place in a queue that it aims at."""

# MOBIL's rule for changing lane, with the values of Kesting, Treiber and Helbing (2007).
POLITENESS = 0.5
"""The weight that a driver gives to the loss of the driver whom they would cut in on."""
WORTHWHILE_ACCELERATION = 0.1
"""The gain below which a driver keeps their lane."""
SAFE_BRAKING = 4.0
"""The hardest braking that a lane change may force on anyone."""
LOOK_AHEAD = 2.0
"""The time over which a driver compares the speeds that two lanes allow."""
LANE_CHANGE_TIME = 4.0
"""The time after a lane change in which a driver makes no other."""
MERGING_BRAKING = 1.15
"""The deceleration with which drivers open a gap where a lane ends, as for an everyday stop."""
PASSING_SPEED = 4.0
"""Nobody slows to less than this for a vehicle that is alongside."""

ACCELERATION_AT_REST = (1.85, 1.0)
"""The acceleration from rest of a car and of a truck. The next two pairs are in that order too."""
_SPACING = (7.0, 14.0)  # a queued driver stops about 0.3 m short of it
_TIME_GAP = (0.85, 1.1)
_MIN_ACCELERATION_SHARE = 0.33
"""Acceleration never fades to less than this share of the one from rest."""
_FADE_SPEED = 21.8
"""The speed at which it would have faded to nothing, on a street with the `_SURVEYED_LIMIT`."""
_SURVEYED_LIMIT = 50 / 3.6
_LEADERS_EXTRA_BRAKING = 0.19
"""How far the `braking_ratio` of ordinary drivers is under 1."""
_BOLD_TIME_GAP_FACTOR = 0.6
"""Under this time gap factor, that ratio rises towards 1."""

# The limits of the CIRCLES truck, whose source is given in fuel.py.
_TRUCK_MAX_ACCELERATION = 2.4229  # m/s², its b1
_TRUCK_POWER = 8.4463  # W/kg, its b2
_TRUCK_DRAG = 0.00026269  # 1/m, its b3
_MIN_TRUCK_ACCELERATION = 0.1  # m/s², our own floor, so that a truck reaches any limit

VEHICLE = np.dtype(
    [
        ("arrival", "f4"),
        ("desired_share", "f4"),
        ("acceleration", "f4"),
        ("time_gap", "f4"),
        ("spacing", "f4"),
        ("compliance_draw", "f4"),
        ("is_heavy", "i4"),
        ("last_link", "i4"),
        ("first_passage", "i4"),
    ]
)
"""One vehicle of a *fleet*.

It comes to its entrance at the time `arrival`, and leaves the street past the signal of
`last_link`. `desired_share` is its desired speed over the limit, `acceleration` is the one from
rest, and `spacing` is the road that it takes in a queue. Its driver obeys a control whose
compliance is above `compliance_draw`. What happens to it is recorded from `first_passage` on.
"""


def braking_ratio(time_gap_factor: float) -> float:
    """b / b̂ in Gipps's safe speed: a driver's own braking over that expected of the leader.

    Under 1, time gaps grow with speed, so a queue discharges no faster as it gathers speed. Only
    the boldest drivers, who are needed for very high saturation flows, come nearer to 1.
    """
    return 1 - _LEADERS_EXTRA_BRAKING * min(time_gap_factor / _BOLD_TIME_GAP_FACTOR, 1.0)


def safe_speed(gap: Any, leader_speed: Any, time_gap: Any, ratio: Any) -> Any:
    """Gipps's (1981) highest speed from which a driver can stop behind a leader who brakes to a
    halt. `gap` is the free road between them, and `ratio` is the `braking_ratio`."""
    lag = BRAKING * time_gap
    return np.sqrt(lag * lag + ratio * leader_speed * leader_speed + 2 * BRAKING * gap) - lag


def fade_speed(limit: float) -> float:
    """The speed towards which acceleration fades. As in Gipps's law, drivers who are heading for
    a higher speed keep accelerating for longer."""
    return _FADE_SPEED * max(limit / _SURVEYED_LIMIT, 1.0)


def acceleration_share(share_of_fade_speed: Any) -> Any:
    """The share of the acceleration from rest that is left at a speed."""
    return np.maximum(1.0 - share_of_fade_speed, _MIN_ACCELERATION_SHARE)


def truck_acceleration_cap(speed: Any) -> Any:
    """What the engine of the CIRCLES truck allows: its power over the speed, less air drag."""
    cap = _TRUCK_POWER / np.maximum(speed, 1.0) - _TRUCK_DRAG * speed * speed
    return np.maximum(np.minimum(cap, _TRUCK_MAX_ACCELERATION), _MIN_TRUCK_ACCELERATION)


def usual_acceleration(speeds: Floats, limit: float, is_heavy: bool) -> Floats:
    """The acceleration of an average car or truck on a free road."""
    rates = ACCELERATION_AT_REST[is_heavy] * acceleration_share(speeds / fade_speed(limit))
    return np.asarray(np.minimum(rates, truck_acceleration_cap(speeds)) if is_heavy else rates)


def draw_fleet(random: np.random.Generator, count: int, heavy_share: float | Floats) -> Floats:
    """Random vehicles and drivers. The caller says when they arrive and where they go."""
    normal = random.standard_normal((4, count), dtype=np.float32).clip(-2, 2)
    kind, compliance_draw = random.random((2, count), dtype=np.float32)
    is_heavy = kind < heavy_share

    def by_class(values: tuple[float, float]) -> Floats:
        return np.where(is_heavy, np.float32(values[1]), np.float32(values[0]))

    fleet = np.zeros(count, VEHICLE)
    fleet["desired_share"] = 1 + (FASTEST - 1) / 2 * normal[0]
    vigour = np.where(is_heavy, 1, 1 + 0.1 * normal[1])
    fleet["acceleration"] = by_class(ACCELERATION_AT_REST) * vigour
    fleet["time_gap"] = by_class(_TIME_GAP) * np.exp(0.4 * normal[2] - 0.4**2 / 2)
    fleet["spacing"] = by_class(_SPACING) + 1.4 * normal[3].clip(-1.8, 1.8)
    fleet["is_heavy"], fleet["compliance_draw"] = is_heavy, compliance_draw
    return fleet
