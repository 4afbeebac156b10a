"""The arrays that both kernels take and give."""

from typing import NamedTuple

import numpy as np

from core.vehicles.drivers import Floats

NEVER = 1e9
"""A time, place or speed that is not reached. It is finite, so that arithmetic on it stays so."""

MARK = 3.5
"""How many metres past the line a crossing is timed. A car's rear axle is then on the line."""

TAPER_STAGGER = 0.5
"""Where several lanes end together, each ends so many metres before the one on its right. A driver
who stands at the very end of a lane then still has room to move into the next."""

LANE_CHANGE_INTERVAL = 1.0
"""Every so many seconds drivers consider a lane change, to the left and to the right in turn."""

GREEN, MOVING, YELLOW, RED = range(4)
"""The phases of a cycle. MOVING is the green once the first driver has reacted to it."""

NO_CONTROL, VSL, SIGN, IN_VEHICLE, PRESIGNAL = range(5)

NO_FUEL, CIRCLES_FUEL, ALL_FUEL = 0, 1, 3
"""By how many of the fuel models a run counts. All three take a fifth of the time."""

LINK = np.dtype(
    [
        ("lanes", "i8"),
        ("entrance", "f8"),
        ("taper", "f8"),
        ("line", "f8"),
        ("end", "f8"),
        ("speed_limit", "f8"),
        ("fade_speed", "f8"),
        ("time_gap_factor", "f8"),
        ("braking_ratio", "f8"),
        ("cycle", "f8"),
        ("green_start", "f8"),
        ("control", "i8"),
        ("control_start", "f8"),
        ("control_speed", "f8"),
        ("compliance", "f8"),
    ]
)
"""One link of a street. Places are in metres along the street, with the last stop line at 0.

Vehicles join the link at its `entrance`. Lanes of the link before that this one lacks stop at its
`taper`. Its `end` lies past its stop `line`: there a passage is recorded, and a vehicle either
leaves the street or takes on the next link's speed limit and time gaps.
"""

PASSAGE = np.dtype(
    [
        ("start_time", "f4"),
        ("start_speed", "f4"),
        ("waited", "f4"),
        ("crossing_time", "f4"),
        ("stop_place", "f4"),
        ("end_time", "f4"),
        ("end_speed", "f4"),
        ("circles", "f4"),
        ("moves", "f4"),
        ("bowyer", "f4"),
    ]
)
"""What happened to one vehicle on one link. A field is NEVER where that did not happen.

`waited` is the time spent outside the entrance, and `stop_place` is where the vehicle first
stopped. The last three fields are the fuel burnt on the road, in mL, by each fuel model.
"""

PLACE, SPEED, LANE, ADVICE = range(4)
"""The rows of a history [row, step, vehicle]: NaN where a vehicle is off the road or unadvised."""


class TimedControl(NamedTuple):
    """A control as a kernel runs it. `table` has a column for each second of the signal's cycle.

    A VSL shows `speed`. A sign shows the table's first row, or nothing where that is NEVER.
    In-vehicle advice, which is never under `speed`, aims at a place in the queue. The first row
    says when that place moves off, and the second how far it is from the line. A pre-signal turns
    green `lead` seconds before the main signal, and yellow `early_end` seconds before it.
    """

    kind: int = NO_CONTROL
    distance: float = 0.0
    speed: float = 0.0
    compliance: float = 0.0
    table: Floats = np.zeros((2, 1))
    lead: float = 0.0
    early_end: float = 0.0


class KernelInput(NamedTuple):
    """Independent replicas of the traffic on one street."""

    links: Floats
    """An array of `LINK`."""
    tables: Floats
    """The controls' tables, [link, row, second]."""
    fleet: Floats
    """An array of `VEHICLE`, in order of replica, then of entrance, then of arrival."""
    first_vehicles: Floats
    """[replica, link]: where the vehicles of each entrance begin, and one more for their end."""
    changes: Floats
    """[replica, link, 4 × cycle + phase]: when each phase begins. They repeat once used up."""
    step: float
    until: float
    """A kernel stops at this time, or when every vehicle has left."""
    fuel_models: int = ALL_FUEL
    fuel_from: float = 0.0
    """Fuel that is burnt before this time, as in a warm-up, is left out of the passages."""


def empty_passages(run: KernelInput) -> Floats:
    """Room for a passage of every vehicle over each of its links."""
    counts = np.diff(run.first_vehicles, axis=1).sum(axis=0)
    total = int(run.fleet["last_link"].sum() + len(run.fleet) - counts @ np.arange(len(counts)))
    return np.full((total, PASSAGE.itemsize // 4), NEVER, np.float32).view(PASSAGE).reshape(total)
