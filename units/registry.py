"""The one pint registry, with vehicles, cells and steps, and figures that carry a unit."""

import copyreg
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

import pint

from core import Estimate


def _default_units() -> Any:
    """pint's own units, whose definitions are slow to parse unless they are in its cache."""
    try:
        units: Any = pint.UnitRegistry(cache_folder=":auto:")
        units._build_cache()  # After reading its cache, pint would know no `compatible_units`.
    except Exception:  # The cache is read-only, half written, or names a folder that has gone.
        with suppress(OSError):  # pint never replaces such a file, so every start would be slow.
            cached: Any = pint.UnitRegistry(None, cache_folder=":auto:").cache_folder
            for file in cached.glob("*.pickle"):
                file.unlink()
        return pint.UnitRegistry()
    return units


registry = _default_units()
registry.define("vehicle = [vehicle] = veh")
registry.define("cell = [lattice_length]")
registry.define("step = [lattice_time]")

if TYPE_CHECKING:
    Quantity: TypeAlias = pint.facets.plain.PlainQuantity[Any]
else:
    Quantity = registry.Quantity


@cache
def _unit(symbol: str) -> Any:
    return registry.Unit(symbol)


def quantity(magnitude: Any, symbol: str) -> Quantity:
    """Make a quantity, as in `quantity(50, "km/h")`.

    The symbol goes to pint's parser, so never pass a user's text. `units.reading` is for that.
    """
    result: Quantity = registry.Quantity(magnitude, _unit(symbol))
    return result


@cache
def _unit_of_powers(powers: tuple[tuple[str, float], ...]) -> Any:
    return registry.Unit(registry.UnitsContainer(powers))


def _unpickled(magnitude: Any, powers: tuple[tuple[str, float], ...]) -> Quantity:
    result: Quantity = registry.Quantity(magnitude, _unit_of_powers(powers))
    return result


# Quantities travel to and from worker processes. Left to itself, pint would unpickle them into its
# default registry, which knows no vehicles.
copyreg.pickle(registry.Quantity, lambda value: (_unpickled, value.to_tuple()))


@cache
def _symbol(unit: Any) -> str:
    return f"{unit:~C}"


def symbol_of(value: Quantity) -> str:
    """Return the short symbol of a quantity's unit, such as "km/h", which `quantity` accepts."""
    return _symbol(value.units)


def converted(value: Quantity, symbol: str) -> Quantity:
    """Return the same quantity in another unit. This is faster than pint's own `to`."""
    return quantity(in_unit(value, symbol), symbol)


@cache
def _factor(powers: Any, symbol: str) -> float:
    return float(registry.Quantity.from_tuple((1.0, powers)).m_as(_unit(symbol)))


def in_unit(value: Quantity, symbol: str) -> float:
    """Return a quantity's magnitude in another unit. The symbol "" gives a plain ratio.

    A plot needs hundreds of conversions, so pint's factor for each pair of units is cached.
    """
    powers = tuple(value.unit_items())  # much quicker to look up than pint's own unit
    return float(value.magnitude) * _factor(powers, symbol)


@cache
def _is_compatible(unit: Any, symbol: str) -> bool:
    return bool(unit.dimensionality == _unit(symbol).dimensionality)


def first_compatible(value: Quantity, symbols: Iterable[str]) -> str | None:
    """Return the first of the units that the quantity can be converted to, or None."""
    return next((symbol for symbol in symbols if _is_compatible(value.units, symbol)), None)


@dataclass(frozen=True)
class Measured:
    """A simulated figure with its 95 % interval, in the unit that `symbol` names."""

    estimate: Estimate
    symbol: str

    @classmethod
    def of(cls, estimate: Estimate, one: Quantity) -> "Measured":
        """Give a unit to an estimate that counts in multiples of `one`, such as cells of 7.5 m."""
        return cls(estimate.scaled(float(one.magnitude)), symbol_of(one))

    @property
    def value(self) -> Quantity:
        """The figure as a quantity, without its interval."""
        return quantity(self.estimate.value, self.symbol)

    def to(self, symbol: str) -> Estimate:
        """Return the figure and its interval as plain numbers in another unit."""
        return self.estimate.scaled(in_unit(quantity(1, self.symbol), symbol))
