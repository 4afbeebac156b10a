"""The three ways of slowing drivers and the one of holding them back, in metres and seconds.

For each, `distance` is how far before the stop line it begins, and `compliance` is the share of
all drivers who obey it.
"""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Vsl:
    """One lower speed limit up to the line, from each yellow until the next green."""

    distance: float
    speed: float
    compliance: float = 1.0


@dataclass(frozen=True)
class Sign:
    """A sign that shows one of `speeds`, or nothing, according to the second of the cycle."""

    distance: float
    speeds: tuple[float, ...]
    compliance: float = 1.0


@dataclass(frozen=True)
class InVehicle:
    """Advice that is renewed all the time. `compliance` counts those who get it and follow it."""

    distance: float
    lowest_speed: float
    compliance: float = 1.0


@dataclass(frozen=True)
class Presignal:
    """A second signal, at which the queue waits so that it crosses the main line rolling.

    It turns green `lead` seconds before the main signal, and yellow `early_end` seconds before it.
    Everyone obeys it.
    """

    distance: float
    lead: float
    early_end: float


Control: TypeAlias = Vsl | Sign | InVehicle | Presignal
