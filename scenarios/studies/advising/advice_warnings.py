"""Warnings that must be read with a recommendation."""

from collections.abc import Iterator

from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.options import Recommendation
from scenarios.studies.approach.measured import about_the_arrivals
from scenarios.studies.approach.peak_words import about_an_assumed_day, about_the_peak
from scenarios.studies.approach.presignal_words import about_the_presignal
from scenarios.studies.approach.vehicle_words import about_the_vehicles
from scenarios.studies.approach.verdict import HARD_BRAKING
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.input_warnings import (
    InputWarning,
    about_the_compliance,
    about_the_reading,
    steep_drop,
)
from units import UnitSystem

_UNPRICED = {
    "gap": InputWarning("No saving is claimed for the times of day without a count.", "day.demand"),
    "plan": InputWarning(
        "A plan's green or red is too short to simulate. No saving is claimed for its hours.",
        "day.plans",
    ),
}
GENTLE_VSL = InputWarning(
    "A fixed VSL saves this only if drivers ease down to it, and those who can clear on yellow "
    "go on. If they brake hard for it, it can cost fuel and time instead.",
    "vsl.speed",
)
MIXED_CURRENCIES = InputWarning(
    "Default prices are in US dollars, and are not converted. Enter your own.", "prices.currency"
)
_MANY_TRUCKS = 0.08
"""From about this share on, trucks burn a good part of the fuel that a control saves."""
_ONE_TRUCK_MODEL = InputWarning(
    "Much of this saving is the fuel of heavy vehicles. They are all taken to be 25 t trucks and "
    "have only one fuel model, so the range leaves that doubt out.",
    "traffic.heavy_vehicles",
)


def about_the_day(day: DayLevels) -> Iterator[InputWarning]:
    """Warn of a day that is assumed, or of hours that are left out."""
    yield from about_an_assumed_day(day.minutes) if day.minutes else ()
    yield from (warning for cause, warning in _UNPRICED.items() if cause in day.unpriced)


def _warnings(advised: Recommendation, system: UnitSystem) -> Iterator[InputWarning]:
    scenario, best = advised.scenario, advised.recommended
    yield from about_the_reading(scenario, system)
    if advised.not_modelled:
        yield advised.not_modelled
    if advised.is_hardly_ever_red or advised.on_corridor or advised.not_modelled:
        return  # a corridor has its own warnings
    if advised.day is None:
        cause = "unknown" if scenario.demand_is_unknown else "saturated"
        yield InputWarning(f"The demand is {cause}, so nothing is priced.", "traffic.demand")
        return
    yield from about_the_compliance(scenario)
    yield from about_the_day(advised.day)
    if advised.options:
        yield from about_the_arrivals(scenario, advised.options[0].at_demand)
        yield from about_the_peak(advised.options[0].peak, system)
    if not scenario.has_fixed_cycle:
        yield InputWarning(
            "With no fixed cycle, no speed can be timed to the green.", "signal.timing"
        )
    if advised.prices.mixes_currencies:
        yield MIXED_CURRENCIES
    if best is None:
        return
    about_the_best = about_the_vehicles(scenario, best.at_demand, system)
    yield from (warning for warning in about_the_best if warning.key == "road.length")
    yield from about_the_presignal(scenario, best.at_demand)
    if drop := steep_drop(scenario, best.setting.speed, system):
        yield InputWarning(drop, "signs.min_speed")
    if best.kind is ControlKind.VSL:
        yield HARD_BRAKING if best.setting.peak_only else GENTLE_VSL
    if scenario.heavy_share >= _MANY_TRUCKS and not best.setting.peak_only:
        yield _ONE_TRUCK_MODEL


def warnings(advised: Recommendation, system: UnitSystem | None = None) -> list[InputWarning]:
    """Return every warning about the inputs, the day and the recommended control."""
    return list(dict.fromkeys(_warnings(advised, system or advised.scenario.unit_system)))
