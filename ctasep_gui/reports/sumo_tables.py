"""SUMO's second opinion as tables."""

from ctasep_gui.reports.assessment_tables import gain_cell, measure_cell
from ctasep_gui.reports.document import Cell, Number, Table
from scenarios import Assessment, SecondOpinion
from scenarios.sumo.opinion import SumoOutcome
from units import Measured, UnitSystem


def _sumo_cells(outcome: SumoOutcome) -> list[Cell]:
    def cell(figure: Measured | None, decimals: int) -> Number | None:
        return Number.of(figure.estimate, decimals) if figure else None

    return [
        cell(outcome.throughput, 0),
        cell(outcome.travel_time, 1),
        cell(outcome.stopped_share, 1),
    ]


def sumo_table(assessment: Assessment, opinion: SecondOpinion) -> Table:
    fields = "throughput", "travel_time", "stopped_share"
    without, with_vsl = (
        [measure_cell(outcome, field, UnitSystem.METRIC) for field in fields]
        for outcome in (assessment.without_vsl, assessment.with_vsl)
    )
    rows: list[list[Cell]] = [
        ["ctasep", "without", *without, None],
        ["ctasep", "with", *with_vsl, gain_cell(assessment.gain_percent)],
    ]
    for result in opinion.drivers:
        name = f"SUMO: {result.driver.label}"
        rows += [
            [name, "without", *_sumo_cells(result.without_vsl), None],
            [name, "with", *_sumo_cells(result.with_vsl), gain_cell(result.gain_percent)],
        ]
    header = ["Model", "VSL", "Throughput (veh/h)", "Travel time (s)", "Stops (%)", "Gain (%)"]
    note = " ".join([f"SUMO ran on {opinion.runs} seeds.", *opinion.plan.assumptions])
    return Table("Second opinion from SUMO", header, rows, note)
