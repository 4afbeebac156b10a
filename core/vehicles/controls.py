"""The three ways of slowing drivers. `distance` is how far before the line each begins."""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Vsl:
    """One lower limit up to the line, whenever it is not effective green."""

    distance: float
    speed: float
    compliance: float = 1.0


@dataclass(frozen=True)
class Sign:
    """A sign that shows one of `speeds`, or nothing, by the second of the cycle."""

    distance: float
    speeds: tuple[float, ...]
    compliance: float = 1.0


@dataclass(frozen=True)
class InVehicle:
    """Continuous advice. `compliance` is the share of all vehicles that get it and follow it."""

    distance: float
    lowest_speed: float
    compliance: float = 1.0


Control: TypeAlias = Vsl | Sign | InVehicle
