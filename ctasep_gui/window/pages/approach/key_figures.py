"""The figures of the first screen, from the cells of the report's tables."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ctasep_gui.reports.assessment_tables import gain_cell, measure_cell, measure_unit
from ctasep_gui.reports.document import Number, cell_text
from scenarios import Assessment
from units import UnitSystem


class Reading(NamedTuple):
    text: str
    more: str = ""
    """For the tooltip."""


class KeyFigure(NamedTuple):
    caption: str
    help: str
    read: Callable[[Assessment, UnitSystem], Reading]


def _gain(assessment: Assessment, system: UnitSystem) -> Reading:
    robust = assessment.robust_gain
    cell = gain_cell(robust.percent if robust else None)
    if cell is None:
        return Reading("–", "There is no traffic.")
    capacity = cell_text(measure_cell(assessment.without_vsl, "capacity", system))
    more = f"With its 95 % interval, {cell} %. Without control, the capacity is {capacity} veh/h."
    return Reading(f"{cell.brief} %", more)


def _load(assessment: Assessment, system: UnitSystem) -> Reading:
    if delay := assessment.hcm.delay:
        return Reading(f"{Number(delay.v_c, 2)} · LOS {delay.level_of_service}")
    return Reading(assessment.scenario.traffic.no_demand, "Enter a demand to have a v/c.")


def _change(field: str, assessment: Assessment, system: UnitSystem) -> Reading:
    pair, unit = (assessment.without_vsl, assessment.with_vsl), measure_unit(field, system)
    cells = [measure_cell(outcome, field, system) for outcome in pair]
    if all(cell and cell.at_least for cell in cells):
        return Reading("road is full", "The queue fills the road either way, so none is measured.")
    without, with_vsl = map(cell_text, cells)
    text = " → ".join(cell.brief if cell else "–" for cell in cells)
    return Reading(f"{text} {unit}", f"Without control {without}, and with it {with_vsl} {unit}.")


KEY_FIGURES = {
    "gain": KeyFigure(
        "Capacity gain",
        "Averaged over slightly shorter and longer greens, so that rounding cannot decide.",
        _gain,
    ),
    "v_c": KeyFigure(
        "v/c without control",
        "Volume to capacity, and the level of service by the Highway Capacity Manual.",
        _load,
    ),
    "stops": KeyFigure(
        "Stops", "The share of vehicles that stop at least once.", partial(_change, "stopped_share")
    ),
    "delay": KeyFigure(
        "Delay", "The mean time lost, also to the control.", partial(_change, "delay")
    ),
    "queue": KeyFigure(
        "Queue", "The longest queue of a cycle, 95th percentile.", partial(_change, "queue_95")
    ),
}
