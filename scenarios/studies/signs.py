"""Which settings can be posted on a sign."""

import math
from dataclasses import dataclass

from scenarios.errors import UserError
from units import Quantity, UnitSystem, quantity
from units.display import quantity_text
from units.registry import in_unit, symbol_of

_FINEST_STEP = quantity(0.5, "km/h")


def speed_ladder(step: Quantity, lowest: Quantity, below: Quantity) -> list[Quantity]:
    """The multiples of `step` above zero, from `lowest` and short of `below`."""
    first = max(1, math.ceil(in_unit(lowest / step, "") - 1e-9))
    end = math.ceil(in_unit(below / step, "") - 1e-9)
    return [quantity(round(n * step.magnitude, 9), symbol_of(step)) for n in range(first, end)]


@dataclass(frozen=True)
class SignRules:
    """A postable speed is a multiple of `speed_step` and at least `min_speed`."""

    min_speed: Quantity
    speed_step: Quantity
    max_length: Quantity | None = None

    def __post_init__(self) -> None:
        if self.speed_step < _FINEST_STEP:
            raise UserError(
                f"The speed step is {quantity_text(self.speed_step)}. "
                f"Give {quantity_text(_FINEST_STEP)} or more."
            )

    @classmethod
    def usual(cls, system: UnitSystem) -> "SignRules":
        """From 10 km/h or 5 mph, in steps of 5."""
        lowest = 5 if system is UnitSystem.US else 10
        return cls(quantity(lowest, system.speed), quantity(5, system.speed))
