"""The other studies as tables: optimum, sensitivity, comparison, screening and the paper."""

from collections.abc import Sequence

from core.lattice.paper.reproduction import Claim
from ctasep_gui.plots.study_charts import curve_headings, heading
from ctasep_gui.reports.document import Cell, Number, Table, cell_text
from ctasep_gui.reports.tables.assessment import (
    gain_cell,
    measure_cell,
    quantity_cell,
    v_c_cell,
    verdict_word,
)
from ctasep_gui.reports.tables.inputs import sourced_inputs_table
from ctasep_gui.reports.tables.vehicles import change_cell, measure_heading
from scenarios import Assessment, Curve, Optimum, Screening
from scenarios.importers.approaches import Skipped
from scenarios.studies.advising.findings import Findings
from scenarios.studies.network.screening import stops_saved_an_hour
from scenarios.to_models.controls import ControlKind
from units import UnitSystem

SCREENING_NOTE = (
    "Ranked by vehicles gained, up to the demand, and then by stops saved an "
    "hour. Stops, delay and fuel are changes by the vehicle model: stops in percentage points, the "
    "others per vehicle unless the heading says otherwise. An approach without a VSL of its own "
    "gets the postable one that gains most or, where none gains vehicles, a short zone that saves "
    "stops. Where the demand is unknown, the gain is only in capacity."
)
_CHANGES = "stopped_share", "delay", "fuel"


def ranges_text(optimum: Optimum, system: UnitSystem) -> str:
    """Say over which speeds and lengths a VSL keeps 95 % of the best gain."""
    spans = [
        " to ".join(dict.fromkeys(map(system.text, span)))
        for span in (optimum.speed_range, optimum.length_range)
        if span
    ]
    return f"95 % of the best gain is kept at {' and over '.join(spans)}." if spans else ""


def optimum_table(optimum: Optimum, system: UnitSystem) -> Table:
    """Tabulate the best postable VSL, the best of all, and the one by the paper's formulas."""
    settings = {
        "Best postable": optimum.best_postable,
        "Best": optimum.best,
        "The paper's formulas": optimum.theory,
    }
    rows: list[list[Cell]] = [
        [
            name,
            quantity_cell(setting.speed, system),
            quantity_cell(setting.length, system),
            Number(setting.robust_gain.percent.value, 2, signed=True),
        ]
        if setting
        else [name, None, None, "no gain"]
        for name, setting in settings.items()
    ]
    header = ["Setting", heading("speed", system.speed), heading("length", system.length)]
    return Table(
        "Best settings",
        [*header, "Likely gain in capacity (%)"],
        rows,
        ranges_text(optimum, system),
    )


def curve_table(curve: Curve, system: UnitSystem, data_only: bool = False) -> Table:
    """Tabulate the gain at each value of one input. With `data_only`, pages leave it out."""
    header = list(curve_headings(curve, system))
    rows: list[list[Cell]] = [
        [quantity_cell(value, system), gain_cell(gain)]
        for value, gain in zip(curve.values, curve.gains_percent, strict=True)
    ]
    if curve.outcomes:
        header += ["Delay without (s)", "Delay with (s)", "Stops without (%)", "Stops with (%)"]
        for row, pair in zip(rows, curve.outcomes, strict=True):
            row += [
                measure_cell(o, field, system) for field in ("delay", "stopped_share") for o in pair
            ]
    return Table(f"Gain by {curve.noun}", header, rows, curve.finding(system), data_only=data_only)


def _side_by_side(title: str, names: Sequence[str], columns: Sequence[dict[str, Cell]]) -> Table:
    """A column for each scenario. A cell is marked where it reads unlike the first column's."""
    labels: list[str] = []
    for cells in columns:  # a label that earlier columns lack follows its own neighbour
        place = 0
        for label in cells:
            if label not in labels:
                labels.insert(place, label)
            place = labels.index(label) + 1
    labels = [label for label in labels if any(cells.get(label) is not None for cells in columns)]
    rows = [[label, *(column.get(label) for column in columns)] for label in labels]
    shown = [[c.brief if isinstance(c, Number) else cell_text(c) for c in row] for row in rows]
    marked = {
        (index, column)
        for index, row in enumerate(shown)
        for column in range(2, len(row))
        if row[column] != row[1]
    }
    note = "Marked cells differ from the first scenario." if marked else ""
    return Table(title, ["", *names], rows, note, marked)


def _gained(assessment: Assessment) -> Number | None:
    """Return the vehicles gained, or None for a timed control, which the lattice does not have."""
    flow = assessment.throughput
    return (
        None
        if flow is None or assessment.setting.kind.is_timed
        else Number(flow.gained.value, 1, True)
    )


def _inputs(assessment: Assessment, system: UnitSystem) -> dict[str, Cell]:
    """Return the inputs by label, including the control that was tried if none was entered."""
    inputs = {str(name): cell for name, cell, _ in sourced_inputs_table(assessment, system).rows}
    if assessment.scenario.lattice.cell is not None:
        scale = assessment.conversion.scale
        inputs["Lattice"] = f"{system.text(scale.cell)}, {system.text(scale.step)}"
    return inputs


def screening_header(system: UnitSystem) -> list[str]:
    """Return the headings of the cells of `screening_row`."""
    header = ["Approach", "Gained (veh/h)", "Capacity gain (%)", "Its range", "v/c", "Verdict"]
    header += [
        "Stops saved an hour",
        "Stops (points)",
        "Delay (s)",
        measure_heading("fuel", system),
    ]
    return [*header, heading("VSL", system.speed), heading("over", system.length)]


def screening_row(assessment: Assessment, system: UnitSystem) -> list[Cell]:
    """Return what the control does at one approach, as a row of the screening table."""
    study, setting, gain = assessment.vehicles, assessment.setting, assessment.gain_range
    has_stops, is_vsl = study and study.change.stopped_share, setting.kind is ControlKind.VSL
    return [
        assessment.scenario.name,
        _gained(assessment),
        Number(gain.likely, 1, signed=True) if gain else None,
        (gain.range_text or None) if gain else None,
        v_c_cell(assessment.scenario, assessment.v_c),
        verdict_word(assessment),
        Number(stops_saved_an_hour(assessment), 0) if has_stops else None,
        *(change_cell(study, field, system) if study else None for field in _CHANGES),
        quantity_cell(setting.speed, system) if is_vsl else setting.kind.label,
        Number(system.magnitude(setting.distance), 0),
    ]


def screening_table(screening: Screening, system: UnitSystem) -> Table:
    """Tabulate the approaches of a network in order of the vehicles that a VSL gains."""
    rows = [screening_row(assessment, system) for assessment in screening.approaches]
    return Table("Approaches", screening_header(system), rows, SCREENING_NOTE, compact=True)


def skipped_table(skipped: Sequence[Skipped]) -> Table:
    """Tabulate the approaches that were left out, each with its reason."""
    return Table(
        "Left out",
        ["Approach", "Reason"],
        [[left_out.name, left_out.reason] for left_out in skipped],
    )


def claims_table(claims: Sequence[Claim]) -> Table:
    """Tabulate the paper's claims beside what was measured, and mark those that disagree."""
    rows = [[c.subject, c.stated, c.measured, "yes" if c.agrees else "no"] for c in claims]
    return Table(
        "The paper's claims",
        ["Claim", "Stated", "Measured", "Agrees"],
        rows,
        "Brackets after an optimum hold the values whose 95 % intervals overlap the best one's.",
        {(index, 3) for index, claim in enumerate(claims) if not claim.agrees},
    )


def compared_inputs_table(findings: Findings, system: UnitSystem) -> Table:
    """Tabulate the inputs, with a column for the assessed scenario and one for each pin."""
    named = findings.with_the_pins(system)
    columns = [_inputs(assessment, system) for _, assessment in named]
    return _side_by_side("Inputs", [name for name, _ in named], columns)
