"""SUMO's second opinion as a table, with a column for each model."""

from collections.abc import Sequence
from dataclasses import replace

from core import Estimate
from ctasep_gui.reports.document import Cell, Number, Table
from scenarios import Assessment, SecondOpinion
from scenarios.studies.approach.sumo_agreement import checks_of, known_causes, sentence
from scenarios.studies.approach.verdict import is_about_vehicles
from scenarios.studies.capacity.outcome import Outcome
from units import Measured, UnitSystem

_ROWS = (  # field, name, unit, decimals, the unit of its change
    ("stopped_share", "Vehicles that stop", "%", 1, "points"),
    ("delay", "Delay", "s", 1, "s"),
    ("co2", "CO2", "g", 1, "g"),
    ("travel_time", "Travel time", "s", 1, None),
    ("throughput", "Throughput", "veh/h", 0, None),
    ("capacity", "Capacity", "veh/h", 0, "%"),
)

_Column = tuple[object, object, dict[str, Measured | None]]
"""A model's figures without control and with it, and its changes by field."""


def _as_reported(assessment: Assessment) -> Outcome:
    """The lattice's figures with VSL, with the headline's flows in place of the exact green's."""
    flow, capacity = assessment.throughput, assessment.capacity
    if flow is None or capacity is None:
        return assessment.with_vsl
    return replace(
        assessment.with_vsl,
        throughput=Measured(flow.after, "veh/h"),
        capacity=Measured(capacity.after, "veh/h"),
    )


def _columns(assessment: Assessment, opinion: SecondOpinion) -> dict[str, _Column]:
    columns: dict[str, _Column] = {}
    if not is_about_vehicles(assessment) and not assessment.setting.kind.is_timed:
        gain = assessment.capacity_gain
        changes = {"capacity": Measured(gain, "%") if gain else None}
        columns["Lattice"] = assessment.without_vsl, _as_reported(assessment), changes
    if ours := assessment.vehicles:
        columns["Vehicle model"] = ours.without_control, ours.with_control, vars(ours.change)
    for result in opinion.drivers:
        columns[f"SUMO: {result.driver.label}"] = (
            result.without_vsl,
            result.with_vsl,
            vars(result.change),
        )
    return columns


def _cells(estimates: Sequence[Estimate | None], decimals: int, signed: bool = False) -> list[Cell]:
    return [Number.of(estimate, decimals, signed) if estimate else None for estimate in estimates]


def sumo_table(
    assessment: Assessment, opinion: SecondOpinion, system: UnitSystem = UnitSystem.METRIC
) -> Table:
    """Tabulate SUMO's results beside our models'. The note begins with whether SUMO agrees."""
    columns = _columns(assessment, opinion)
    *sides, changes = zip(*columns.values(), strict=True)
    rows: list[list[Cell]] = []
    for field, name, unit, decimals, change_unit in _ROWS:
        if getattr(opinion.drivers[0].without_vsl, field) is None:
            continue
        shown, factor = unit, 1.0
        if field == "co2" and system is UnitSystem.US:
            shown, factor = system.mass("g a vehicle")
        for word, side in zip(("without", "with"), sides, strict=True):
            figures = [getattr(model, field, None) for model in side]
            levels = [figure and figure.to(unit).scaled(factor) for figure in figures]
            rows.append([f"{name}, {word} ({shown})", *_cells(levels, decimals)])
        figures = [by_field.get(field) for by_field in changes]
        if change_unit and any(figures):
            moved = [figure and figure.estimate.scaled(factor) for figure in figures]
            heading = f"{name}, change ({shown if change_unit == unit else change_unit})"
            rows.append([heading, *_cells(moved, 1, signed=True)])
    checks = checks_of(assessment, opinion)
    causes = known_causes(checks, assessment.setting.kind)
    said = [sentence(checks), *causes, f"SUMO ran {opinion.runs} times."]
    if "Lattice" in columns:
        said.append("The lattice's change is the average over three neighbouring greens.")
    note = " ".join([*said, *opinion.plan.assumptions])
    return Table("Second opinion from SUMO", ["Measure", *columns], rows, note)
