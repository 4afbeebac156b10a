"""The size of a cell and a step, and conversion between road and lattice in both directions."""

import math
from dataclasses import dataclass
from typing import Any

from core import theory
from units.registry import Quantity, converted, in_unit, quantity

_CELL = quantity(1, "cell")
_STEP = quantity(1, "step")
_VEHICLE = quantity(1, "veh")
_STANDARD_FROM = quantity(46, "km/h")  # the standard lattice's 54 km/h, less 15 %


def _nearest(count: float) -> int:
    """Halves go up, also where floating point has made one 0.499999999999."""
    return math.floor(count + 0.5 + 1e-9)


@dataclass(frozen=True)
class Scale:
    cell: Quantity
    step: Quantity

    @classmethod
    def standard(cls) -> "Scale":
        """The paper's: 7.5 m and 0.5 s."""
        return cls(quantity(7.5, "m"), quantity(0.5, "s"))

    @classmethod
    def automatic(
        cls, speed_limit: Quantity, saturation_flow: Quantity | None, restart_probability: float
    ) -> "Scale":
        """The scale that matches queue spacing and, if given, the saturation flow per lane.

        Two scales cannot match speed as well. Capacity, queue length and the best VSL speed
        follow from the other two, so a high limit does not stretch the cell.
        """
        standard = cls.standard()
        if saturation_flow is not None:
            headway = 3600 / in_unit(saturation_flow, "veh/h")
            step = headway * theory.critical_density(restart_probability)
            cell = min(in_unit(standard.cell, "m"), in_unit(speed_limit, "m/s") * step)
            return cls(quantity(cell, "m"), quantity(step, "s"))
        if in_unit(speed_limit / _STANDARD_FROM, "") >= 1 - 1e-12:
            return standard
        return cls(standard.cell, (standard.cell / speed_limit).to("s"))

    @property
    def _per_cell(self) -> Any:
        return self.cell / _CELL

    @property
    def _per_step(self) -> Any:
        return self.step / _STEP

    def cells(self, length: Quantity) -> int:
        return _nearest(in_unit(length, "m") / in_unit(self.cell, "m"))

    def steps(self, time: Quantity) -> int:
        return _nearest(in_unit(time, "s") / in_unit(self.step, "s"))

    def hop_probability(self, speed: Quantity) -> float:
        """The speed in cells per step, at most 1."""
        return min(1.0, in_unit(speed * self._per_step / self._per_cell, "cell/step"))

    def per_step(self, flow: Quantity) -> float:
        return in_unit(flow * self._per_step, "veh/step")

    def length(self, cells: float) -> Quantity:
        return converted(cells * _CELL * self._per_cell, "m")

    def time(self, steps: float) -> Quantity:
        return converted(steps * _STEP * self._per_step, "s")

    def speed(self, hop_probability: float = 1.0) -> Quantity:
        return converted(self.length(hop_probability) / self.time(1), "km/h")

    def flow(self, per_step: float) -> Quantity:
        return converted(per_step * _VEHICLE / self.time(1), "veh/h")

    def saturation_flow(self, restart_probability: float) -> Quantity:
        """What one lane of this lattice discharges in an hour of green."""
        return self.flow(theory.critical_density(restart_probability))
