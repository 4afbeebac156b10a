"""The pint registry, typed values, the lattice scale and display formats."""

from units.display import UnitSystem
from units.registry import Measured, Quantity, quantity, registry
from units.scale import Scale

__all__ = ["Measured", "Quantity", "Scale", "UnitSystem", "quantity", "registry"]
