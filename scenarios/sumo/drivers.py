"""SUMO's drivers. All but their time gap is left as SUMO has it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from scenarios.errors import UserError, quoted


class Driver(NamedTuple):
    name: str
    label: str
    attributes: Mapping[str, str]


DRIVERS = (
    Driver("krauss", "Krauss", {}),
    Driver("krauss-startup", "Krauss, 1 s start-up delay", {"startupDelay": "1.0"}),
)
"""Those of a second opinion, unless others are asked for."""

ALL_DRIVERS = (*DRIVERS, Driver("idm", "IDM", {"carFollowModel": "IDM"}))

BRAKING = 4.5
"""m/s²: SUMO's cars stop at yellow if they can at this."""
SPEED_SPREAD = 0.1, 0.05
"""SUMO's standard deviation of the desired speed, as a share of the limit: cars, trucks."""
FASTEST = 1 + 2 * SPEED_SPREAD[0]


@dataclass(frozen=True)
class Fit:
    """A driver, and the two numbers that make it carry a street's saturation flow and capacity."""

    driver: Driver
    green: float
    """As SUMO's signal shows it."""
    time_gap: float = 1.0
    """SUMO's tau."""
    saturation_flow: float | None = None
    """What a lane then discharged, in vehicles a second. None if it was not fitted."""


def drivers_named(names: Iterable[str]) -> list[Driver]:
    known = {driver.name: driver for driver in ALL_DRIVERS}
    try:
        return [known[name] for name in dict.fromkeys(each.casefold() for each in names)]
    except KeyError as error:
        raise UserError(
            f"--driver is {quoted(error.args[0])}. Give one of {', '.join(known)}."
        ) from None
