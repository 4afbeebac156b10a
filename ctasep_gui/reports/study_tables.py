"""The other studies as tables: optimum, sensitivity, comparison, screening and the paper."""

from collections.abc import Sequence

from core.lattice.paper.claims import Claim
from ctasep_gui.plots.study_charts import curve_headings, heading
from ctasep_gui.reports.assessment_tables import (
    VERDICT_WORDS,
    gain_cell,
    gained_cell,
    gains_table,
    inputs_table,
    measure_cell,
    measures_table,
    quantity_cell,
)
from ctasep_gui.reports.document import Cell, Number, Table, cell_text
from scenarios import Assessment, Curve, Optimum, Screening
from scenarios.entries import ENTRIES
from scenarios.importers.approaches import Skipped
from units import UnitSystem

SCREENING_NOTE = (
    "Ranked by vehicles gained, as far as there is demand for them, and then by stops saved. Stops "
    "and delay are changes; stops in percentage points of all vehicles. An approach without a VSL "
    "of its own gets the postable one that gains most or, where none gains vehicles, a short zone "
    "that saves stops. Where v/c is unknown, so is the demand, and the gain is only in capacity."
)


def ranges_text(optimum: Optimum, system: UnitSystem) -> str:
    spans = [
        " to ".join(dict.fromkeys(map(system.text, span)))
        for span in (optimum.speed_range, optimum.length_range)
        if span
    ]
    return f"95 % of the best gain is kept at {' and over '.join(spans)}." if spans else ""


def optimum_table(optimum: Optimum, system: UnitSystem) -> Table:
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
            gain_cell(setting.robust_gain.percent),
        ]
        if setting
        else [name, None, None, "no gain"]
        for name, setting in settings.items()
    ]
    header = ["Setting", heading("speed", system.speed), heading("length", system.length)]
    return Table("Best settings", [*header, "Robust gain (%)"], rows, ranges_text(optimum, system))


def curve_table(curve: Curve, system: UnitSystem, data_only: bool = False) -> Table:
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
    labels = dict.fromkeys(label for column in sorted(columns, key=len)[::-1] for label in column)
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


def _column(table: Table, column: int, suffix: str = "") -> dict[str, Cell]:
    return {f"{row[0]}{suffix}": row[column] for row in table.rows}


def _results(assessment: Assessment, system: UnitSystem) -> dict[str, Cell]:
    measures, delay = measures_table(assessment, system), assessment.hcm.delay
    pairs = zip(
        *(_column(measures, n, s).items() for n, s in ((1, ", without"), (2, ", with"))),
        strict=True,
    )
    return (
        {"Verdict": VERDICT_WORDS[assessment.verdict]}
        | _column(gains_table(assessment), 1)
        | dict(item for pair in pairs for item in pair)
        | {"Level of service without control": delay.level_of_service if delay else None}
    )


def _inputs(assessment: Assessment, system: UnitSystem) -> dict[str, Cell]:
    """As entered, with the VSL that was used even where theory supplied it."""
    conversion = assessment.conversion
    used = {"vsl.speed": conversion.vsl_speed, "vsl.length": conversion.vsl_length}
    return _column(inputs_table(conversion, system, always_green=True), 1) | {
        heading(ENTRIES[key].label, system.symbol_for(value)): quantity_cell(value, system)
        for key, value in used.items()
    }


def comparison_tables(assessments: Sequence[Assessment], system: UnitSystem) -> list[Table]:
    names = [each.scenario.name for each in assessments]
    return [
        _side_by_side("Inputs", names, [_inputs(each, system) for each in assessments]),
        _side_by_side("Results", names, [_results(each, system) for each in assessments]),
    ]


def screening_header(system: UnitSystem) -> list[str]:
    header = ["Approach", "Gained (veh/h)", "Robust gain (%)", "v/c", "Verdict", "Stops (points)"]
    return [*header, "Delay (s)", heading("VSL", system.speed), heading("over", system.length)]


def screening_row(assessment: Assessment, system: UnitSystem) -> list[Cell]:
    robust, delay, conversion = assessment.robust_gain, assessment.hcm.delay, assessment.conversion
    changes = assessment.stops_change, assessment.delay_change
    return [
        assessment.scenario.name,
        gained_cell(assessment),
        gain_cell(robust.percent if robust else None),
        Number(delay.v_c, 2) if delay else assessment.scenario.traffic.no_demand,
        VERDICT_WORDS[assessment.verdict],
        *(Number.of(change.estimate, 1, signed=True) if change else None for change in changes),
        quantity_cell(conversion.vsl_speed, system),
        Number(system.magnitude(conversion.vsl_length), 0),
    ]


def screening_table(screening: Screening, system: UnitSystem) -> Table:
    rows = [screening_row(each, system) for each in screening.approaches]
    return Table("Approaches", screening_header(system), rows, SCREENING_NOTE)


def skipped_table(skipped: Sequence[Skipped]) -> Table:
    return Table("Left out", ["Approach", "Reason"], [[each.name, each.reason] for each in skipped])


def claims_table(claims: Sequence[Claim]) -> Table:
    rows = [[c.subject, c.stated, c.measured, "yes" if c.agrees else "no"] for c in claims]
    return Table(
        "The paper's claims",
        ["Claim", "Stated", "Measured", "Agrees"],
        rows,
        "Brackets after an optimum hold the values whose 95 % intervals overlap the best one's.",
        {(index, 3) for index, claim in enumerate(claims) if not claim.agrees},
    )
