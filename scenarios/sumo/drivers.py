"""SUMO's driver models. Everything but their time gap is left as SUMO has it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from scenarios.errors import UserError, quoted


class Driver(NamedTuple):
    """A car-following model: its name in `--driver`, its label, and its `vType` attributes."""

    name: str
    label: str
    attributes: Mapping[str, str]


DRIVERS = (
    Driver("krauss", "Krauss", {}),
    Driver("krauss-startup", "Krauss, 1 s start-up delay", {"startupDelay": "1.0"}),
)
"""The drivers of a second opinion, unless others are asked for."""

ALL_DRIVERS = (*DRIVERS, Driver("idm", "IDM", {"carFollowModel": "IDM"}))

BRAKING = 4.5
"""SUMO's default deceleration in m/s². Its cars stop at yellow if they can at this rate."""
CAR_SPACING = 7.5
"""The metres that one of SUMO's cars takes in a queue, by default."""
SPEED_SPREAD = 0.1, 0.05
"""SUMO's standard deviation of the desired speed, as a share of the limit: cars, trucks."""
FASTEST = 1 + 2 * SPEED_SPREAD[0]
"""The highest desired speed that is drawn, as a share of the limit."""
SLOWEST = 1 - 2 * SPEED_SPREAD[0]
"""The lowest."""


@dataclass(frozen=True)
class DriverFit:
    """A driver with the green and time gap, in seconds, that give it a street's capacity."""

    driver: Driver
    green: float
    """The green that SUMO's signal shows."""
    time_gap: float = 1.0
    """The time that drivers keep to the vehicle ahead, which SUMO calls tau."""
    saturation_flow: float | None = None
    """What a lane then discharged, in vehicles a second. None if it was not fitted."""


def drivers_named(names: Iterable[str]) -> list[Driver]:
    """Look up the drivers that were asked for with `--driver`, each of them once."""
    known = {driver.name: driver for driver in ALL_DRIVERS}
    try:
        return [known[name] for name in dict.fromkeys(map(str.casefold, names))]
    except KeyError as error:
        raise UserError(
            f"--driver is {quoted(error.args[0])}. Give one of {', '.join(known)}."
        ) from None
