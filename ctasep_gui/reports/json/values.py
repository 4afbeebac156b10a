"""Numbers, quantities and estimates as JSON."""

import json
from typing import Any

from core import Estimate
from units import Quantity
from units.registry import in_unit

Json = dict[str, Any]


def json_text(result: Json) -> str:
    """Return indented JSON. NaN and infinity are refused, since JSON has no way to write them."""
    return json.dumps(result, indent=2, allow_nan=False) + "\n"


def tidy(value: float) -> float:
    """Round to 12 digits, which removes the noise that converting units leaves."""
    return float(f"{value:.12g}") + 0.0


def value_in(value: Quantity | None, symbol: str) -> float | None:
    """Return a quantity's size in the unit `symbol`, or None for None."""
    return None if value is None else tidy(in_unit(value, symbol))


def of_estimate(estimate: Estimate | None) -> Json | None:
    """Return an estimate's value and the ends of its 95 % interval, or None for None."""
    if estimate is None:
        return None
    return {part: tidy(getattr(estimate, part)) for part in ("value", "low", "high")}


def named_estimates(
    figures: object, names: dict[str, tuple[str, str]]
) -> dict[str, Estimate | None]:
    """Return the `Measured` fields of `figures` by JSON name. `names` gives each field and unit."""
    return {
        name: (figure := getattr(figures, field)) and figure.to(unit)
        for name, (field, unit) in names.items()
    }


def with_intervals(estimates: dict[str, Estimate | None]) -> Json:
    """Return each estimate as a plain number, and their 95 % intervals under `intervals`."""
    return {name: estimate and tidy(estimate.value) for name, estimate in estimates.items()} | {
        "intervals": {name: [tidy(e.low), tidy(e.high)] for name, e in estimates.items() if e}
    }
