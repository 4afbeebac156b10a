"""The vehicle model's results as tables, for the window, the terminal and the reports alike."""

from typing import NamedTuple

from core import Estimate
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import PerVehicle
from ctasep_gui.plots.study_charts import heading
from ctasep_gui.reports.document import Cell, Number, Table
from scenarios.studies.approach.offset_curve import OffsetCurve
from scenarios.studies.approach.vehicle_words import (
    condition_of,
    fuel_factor,
    stop_definition,
)
from scenarios.studies.approach.vehicles import VehicleFigures, VehicleStudy
from units import Measured, UnitSystem


class _ShownMeasure(NamedTuple):
    name: str
    unit: str
    decimals: int


MEASURES = {
    "stopped_share": _ShownMeasure("vehicles that stop", "%", 1),
    "delay": _ShownMeasure("delay", "s", 1),
    "fuel": _ShownMeasure("fuel", "mL", 1),
    "co2": _ShownMeasure("CO2", "g", 1),
    "queue_95": _ShownMeasure("queue, 95th percentile", "m", 0),
    "throughput": _ShownMeasure("throughput", "veh/h", 0),
    "capacity": _ShownMeasure("capacity", "veh/h", 0),
}
"""How each field of `VehicleFigures` is named and shown."""


FUEL_MODEL_NAMES = {
    FuelModel.CIRCLES: "CIRCLES",
    FuelModel.MOVES: "MOVES",
    FuelModel.BOWYER: "Bowyer",
}

_FLOWS = "throughput", "capacity"


def measure_unit(field: str, system: UnitSystem) -> str:
    """Return the unit in which a field of VehicleFigures is shown."""
    if field == "fuel" and system is UnitSystem.US:
        return "gal per 1,000 vehicles"
    if field == "co2" and system is UnitSystem.US:
        return system.mass("g a vehicle")[0]
    return system.length if MEASURES[field].unit == "m" else MEASURES[field].unit


def measure_heading(field: str, system: UnitSystem) -> str:
    """Name a field of VehicleFigures with its unit, for a row or a column."""
    return heading(MEASURES[field].name, measure_unit(field, system))


def _shown(field: str, figure: Measured, system: UnitSystem) -> Estimate:
    if field == "fuel":
        return figure.to("mL").scaled(fuel_factor(system))
    if field == "co2":
        return figure.to("g").scaled(system.mass("g a vehicle")[1])
    return figure.to(system.length) if MEASURES[field].unit == "m" else figure.estimate


def level_cell(figures: VehicleFigures, field: str, system: UnitSystem) -> Number | None:
    """Return one figure without or with control, or None if it was not measured."""
    figure: Measured | None = getattr(figures, field)
    return Number.of(_shown(field, figure, system), MEASURES[field].decimals) if figure else None


def change_cell(study: VehicleStudy, field: str, system: UnitSystem) -> Number | None:
    """Return a figure's change: in percent for capacity, in points for stops, else in its unit."""
    figure: Measured | None = getattr(study.change, field)
    return Number.of(_shown(field, figure, system), 1, signed=True) if figure else None


def fuel_models_table(study: VehicleStudy, system: UnitSystem) -> Table | None:
    """Tabulate the change of CO2 by each fuel model. None unless the demand is under capacity."""
    if not study.is_under_capacity:
        return None
    mass, per_gram = system.mass("g a vehicle")
    rows: list[list[Cell]] = [
        [name, Number(study.co2_change_by_model[model] * per_gram, 1, signed=True)]
        for model, name in FUEL_MODEL_NAMES.items()
    ]
    note = "They disagree on how much a stop costs. All other figures are by the first."
    return Table("CO2 by three fuel models", ["Fuel model", f"Change of CO2 ({mass})"], rows, note)


def vehicles_table(study: VehicleStudy, compliance: float, system: UnitSystem) -> Table | None:
    """Tabulate stops, delay and fuel without and with control, at the entered demand.

    Over capacity there is no such table, since those figures grow for as long as the queue does.
    """
    if not study.is_under_capacity:
        return None
    pair = study.without_control, study.with_control
    rows: list[list[Cell]] = [
        [
            measure_heading(field, system),
            *(level_cell(figures, field, system) for figures in pair),
            change_cell(study, field, system) if field != "queue_95" else None,
        ]
        for field in MEASURES
        if getattr(study.without_control, field) and field not in _FLOWS
    ]
    per_vehicle = "Delay is" if system is UnitSystem.US else "Delay, fuel and CO2 are"
    note = (
        f"{per_vehicle} per vehicle, at the entered demand. ± is the 95 % interval. "
        f"{stop_definition(system)}"
    )
    header = ["Measure", "Without control", "With control", "Change"]
    title = f"Stops, delay and fuel {condition_of(study.setting, compliance)}"
    return Table(title.strip(), header, rows, note)


def offsets_table(curve: OffsetCurve) -> Table:
    """Tabulate stops and delay at each offset for spreadsheets; pages show them as charts."""

    def cells(figures: PerVehicle) -> list[Cell]:
        stops, delay = figures.stopped_share, figures.delay
        return [
            Number.of(estimate, 1) if estimate else None
            for estimate in (stops and stops.scaled(100), delay)
        ]

    sides = zip(curve.offsets, curve.without_control, curve.with_control, strict=True)
    rows = [[Number(offset), *cells(before), *cells(after)] for offset, before, after in sides]
    header = ["Stops without (%)", "Delay without (s)", "Stops with (%)", "Delay with (s)"]
    return Table("Stops and delay by offset", ["Offset (s)", *header], rows, data_only=True)
