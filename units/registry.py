"""The one pint registry, with vehicles, cells and steps, and figures that carry a unit."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

import pint

from core import Estimate

registry: Any = pint.UnitRegistry()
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
    """`quantity(50, "km/h")`. The symbol goes to pint's parser, so never pass users' text."""
    result: Quantity = registry.Quantity(magnitude, _unit(symbol))
    return result


@cache
def _symbol(unit: Any) -> str:
    return f"{unit:~C}"


def symbol_of(value: Quantity) -> str:
    return _symbol(value.units)


def converted(value: Quantity, symbol: str) -> Quantity:
    return quantity(in_unit(value, symbol), symbol)


@cache
def _factor(unit: Any, symbol: str) -> float:
    return float(registry.convert(1.0, unit, _unit(symbol)))


def in_unit(value: Quantity, symbol: str) -> float:
    """The magnitude in another unit. A plot asks for hundreds, so pint's factor is kept."""
    return float(value.magnitude) * _factor(value.units, symbol)


@cache
def _is_compatible(unit: Any, symbol: str) -> bool:
    return bool(unit.dimensionality == _unit(symbol).dimensionality)


def first_compatible(value: Quantity, symbols: Iterable[str]) -> str | None:
    return next((each for each in symbols if _is_compatible(value.units, each)), None)


@dataclass(frozen=True)
class Measured:
    """A simulated figure, its 95 % interval and its unit."""

    estimate: Estimate
    symbol: str

    @classmethod
    def of(cls, estimate: Estimate, one: Quantity) -> "Measured":
        """An estimate that counts in multiples of `one`."""
        return cls(estimate.scaled(float(one.magnitude)), symbol_of(one))

    @property
    def value(self) -> Quantity:
        return quantity(self.estimate.value, self.symbol)

    def to(self, symbol: str) -> Estimate:
        return self.estimate.scaled(in_unit(quantity(1, self.symbol), symbol))
