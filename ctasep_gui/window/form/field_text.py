"""Between an entry and the text in its field: display units, bare numbers and arrow keys."""

import math
from contextlib import suppress
from typing import Any

from scenarios.definition.corridor_entries import corridor_entry
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import CountEntry, Entry, QuantityEntry, ShareEntry
from units import UnitSystem, quantity
from units.numbers import ReadingError, exact_text
from units.reading import is_bare_number, written
from units.registry import in_unit
from units.unit_names import TIME

_STEPS = {"m": 10, "ft": 25, "km/h": 1, "mph": 1, "s": 1, "min": 1, "h": 0.25, "veh/h": 50}
_FINE_KEYS = ("lattice.cell", "lattice.step")
_FINE_STEP = 0.1
_FINE_SHARES = ("traffic.heavy_vehicles", "traffic.peak_hour_factor", "prices.discount_rate")
_SHARE_STEP = 0.05


def _entry(key: str) -> Entry:
    """Return the entry of a scenario's key or of a corridor's."""
    return corridor_entry(key) or ENTRIES[key]


def _value(key: str, text: str) -> Any:
    with suppress(ReadingError):
        return _entry(key).read(text)
    return None


def _symbol(entry: QuantityEntry, system: UnitSystem) -> str:
    return entry.symbol if entry.dimension is TIME else system.symbol_for(quantity(1, entry.symbol))


def _is_by_the_gallon(key: str, system: UnitSystem) -> bool:
    return key == "prices.fuel" and system is UnitSystem.US


def entered(key: str, typed: str, system: UnitSystem) -> str:
    """The entry for what was typed. A bare number is in the unit on display."""
    entry = _entry(key)
    if isinstance(entry, QuantityEntry) and is_bare_number(typed):
        return f"{typed.strip()} {_symbol(entry, system)}"
    if _is_by_the_gallon(key, system) and (price := _value(key, typed)) and not price.per:
        return f"{typed.strip()}/gal"
    return typed


def shown(key: str, text: str, system: UnitSystem) -> str:
    """The entry as it was understood, in the units on display. Unreadable text stays as typed."""
    entry, value = _entry(key), _value(key, text)
    if value is not None and isinstance(entry, ShareEntry):
        return entry.write(value)
    if value is not None and _is_by_the_gallon(key, system) and value.per != "gal":
        return f"{value.metric / system.per_litre:.2f}/gal"
    if value is None or isinstance(value, str) or not isinstance(entry, QuantityEntry):
        return text
    symbol = _symbol(entry, system)
    number = in_unit(value, symbol)
    if written(value).endswith(f" {symbol}"):
        return written(value)
    decimals = 0 if number >= 200 else 1 if number >= 5 else 2
    return f"{exact_text(round(number, decimals))} {symbol}"


def _next_multiple(number: float, step: float, count: int) -> float:
    start = math.floor(number / step + 1e-6) if count > 0 else math.ceil(number / step - 1e-6)
    return round((start + count) * step, 6)


def stepped(key: str, text: str, count: int, system: UnitSystem) -> str | None:
    """The entry so many round steps up or down. None if it has no steps, or none that far."""
    entry = _entry(key)
    value = _value(key, text)
    if value is None:  # an empty or saturated field starts from the example
        value, count = _value(key, entry.example), 0
        if text.strip() and key != "traffic.demand":
            return None
    if isinstance(entry, CountEntry):
        after = str(value + count)
    elif isinstance(entry, ShareEntry):
        step = 0.01 if key in _FINE_SHARES else _SHARE_STEP
        after = entry.write(min(1, max(0, _next_multiple(value, step, count))))
    elif isinstance(entry, QuantityEntry):
        symbol = _symbol(entry, system)
        step = _FINE_STEP if key in _FINE_KEYS else _STEPS[symbol]
        after = f"{exact_text(_next_multiple(in_unit(value, symbol), step, count))} {symbol}"
    else:
        return None
    return None if _value(key, after) is None else after
