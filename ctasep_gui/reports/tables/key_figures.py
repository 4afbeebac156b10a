"""The few figures that stand under the headline, in the window and on a report's first page."""

from typing import NamedTuple

from ctasep_gui.reports.document import Number, cell_text
from ctasep_gui.reports.tables.vehicles import change_cell, level_cell, measure_unit
from scenarios import Assessment
from scenarios.studies.advising import words
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.worth import Investment
from scenarios.studies.approach import verdict
from scenarios.studies.approach.gain import FlowChange, GainRange
from scenarios.studies.approach.peak_words import clearing_text, queue_length
from scenarios.studies.approach.space_time import vehicles_a_green
from scenarios.studies.approach.vehicle_words import stop_definition, stop_speed_text
from scenarios.studies.approach.vehicles import VehicleStudy
from units import UnitSystem
from units.display import number_text, percent_text, two_digits
from units.money import money_text

KEY_FIGURE_COUNT = 5
"""The most figures that any of the functions here returns."""

_ARROW = "Without control, and with it."


class KeyFigure(NamedTuple):
    """One figure with its caption, and a sentence or two of help for a tooltip."""

    caption: str
    text: str
    help: str = ""


def _flow(flow: FlowChange, name: str) -> KeyFigure:
    return KeyFigure(f"{name.capitalize()} (veh/h)", flow.text, f"All lanes together. {_ARROW}")


def _load(v_c: float) -> KeyFigure:
    help_text = "The demand divided by the capacity. Over 1, the queue grows."
    return KeyFigure("v/c without control", str(Number(v_c, 2)), help_text)


def _on_throughput(
    assessment: Assessment, gain: GainRange, system: UnitSystem
) -> dict[str, KeyFigure]:
    help_text = "The likely gain. Its range is that of different models of drivers."
    caption = f"Gain ({gain.range_text})" if gain.range_text else "Gain"
    figures = {"gain": KeyFigure(caption, percent_text(gain.likely), help_text)}
    if assessment.peak_study and (peak := assessment.peak_study.worst):
        sides = peak.without_control, peak.with_control
        lengths = " → ".join(number_text(queue_length(peak, side, system)) for side in sides)
        left = f"What is left after a green, in the day's worst peak. {_ARROW}"
        return figures | {
            "queue": KeyFigure(f"Longest queue ({system.length})", lengths, left),
            "clears": KeyFigure("Queue clears at", " → ".join(map(clearing_text, sides)), _ARROW),
        }
    if (greens := vehicles_a_green(assessment)) is not None:
        pair = " → ".join(number_text(vehicles, 2) for vehicles in greens)
        help_text = f"The vehicles that one lane serves in a cycle, on average. {_ARROW}"
        figures["per_green"] = KeyFigure("Vehicles per green", pair, help_text)
    return figures


def _per_vehicle(study: VehicleStudy, system: UnitSystem) -> dict[str, KeyFigure]:
    is_us = system is UnitSystem.US
    captions = {  # key: field of VehicleFigures, caption, help
        "stops": (
            "stopped_share",
            f"Stops (below {stop_speed_text(system)})",
            stop_definition(system),
        ),
        "delay": ("delay", "Delay per vehicle", "The mean time lost, also to the control."),
        "fuel": (
            "fuel",
            "Fuel per 1,000 veh" if is_us else "Fuel per vehicle",
            "The fuel burnt on this approach.",
        ),
    }
    figures = {}
    for key, (field, caption, help_text) in captions.items():
        sides = study.without_control, study.with_control
        cells = [cell.brief for side in sides if (cell := level_cell(side, field, system))]
        if cells:
            unit = measure_unit(field, system).split()[0]
            change = cell_text(change_cell(study, field, system))
            more = f"{help_text} {_ARROW} The change is {change}."
            figures[key] = KeyFigure(caption, f"{' → '.join(cells)} {unit}", more)
    return figures


def investment_figures(measure: Investment, prices: Prices) -> dict[str, KeyFigure]:
    """Return what a council asks about a measure, by key, with the stops saved first."""
    ratio, years = words.shown_benefit_cost(measure), words.shown_payback(measure)
    stops = words.shown_stops(measure)
    return {
        "stops": KeyFigure(
            "Stops saved a year",
            "no clear change" if stops is None else number_text(two_digits(stops)),
        ),
        "worth": KeyFigure(
            f"Net benefit a year ({words.range_text(measure.worth, prices)})",
            prices.text(measure.worth.likely),
        ),
        "outlay": KeyFigure("Outlay", money_text(measure.outlay, prices.currency, 0)),
        "ratio": KeyFigure(
            "Benefit-cost ratio", "no cost" if ratio is None else words.short_number(ratio)
        ),
        "payback": KeyFigure(
            "Payback", "not repaid" if years is None else f"{words.short_number(years)} years"
        ),
    }


def key_figures(assessment: Assessment, system: UnitSystem) -> dict[str, KeyFigure]:
    """Return the figures that bear out the headline, by key. None of them is a blank."""
    flow, gain, study = assessment.throughput, assessment.throughput_gain, assessment.vehicles
    if flow is None or gain is None:
        return {}
    figures = {"throughput": _flow(flow, verdict.flow_name(assessment))}
    if study and verdict.is_about_vehicles(assessment):
        figures = _per_vehicle(study, system) | figures
    else:
        figures |= _on_throughput(assessment, gain, system)
    return figures if assessment.v_c is None else figures | {"v_c": _load(assessment.v_c)}
