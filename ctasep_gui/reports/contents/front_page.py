"""The first page of an approach's report, which must stand alone."""

from collections.abc import Iterator, Sequence

from ctasep_gui.plots.approach_sketch import SKETCH_HEIGHT, approach_sketch
from ctasep_gui.plots.space_time_charts import space_time_charts
from ctasep_gui.reports.advice_tables import recommendation_callout
from ctasep_gui.reports.assessment_tables import gain_cell, gained_cell, measure_cell, v_c_cell
from ctasep_gui.reports.document import (
    Block,
    Bullets,
    Callout,
    Cell,
    Figures,
    Number,
    Paragraph,
    Table,
    Tiles,
)
from ctasep_gui.reports.vehicle_tables import change_cell, vehicles_table
from scenarios import Assessment, Optimum, Verdict
from scenarios.cautions import Caution
from scenarios.studies import verdict
from scenarios.studies.advising import words
from scenarios.studies.advising.options import Option
from scenarios.studies.findings import Findings
from scenarios.studies.vehicles import VehicleStudy
from units import UnitSystem
from units.display import brief_text, count_text

_WEIGHTY = ("day.demand", "traffic.demand", "road.length", "prices.currency", "signs.min_speed")
"""The keys whose warnings bear on a yearly saving, most of all the first."""


def verdict_callout(
    assessment: Assessment, system: UnitSystem, optimum: Optimum | None = None
) -> Callout:
    """Once it is known that nothing postable gains, that is the answer to lead with."""
    rules = optimum.rules if optimum else None
    sentences = [
        verdict.headline(assessment, rules, system),
        verdict.explanation(assessment, system, rules),
        verdict.extra_green_text(assessment, rules),
    ]
    if not verdict.is_about_the_lattice(assessment):
        return Callout(sentences[0], " ".join(filter(None, sentences[1:])))
    sentences.append(f"Assessed: {assessment.setting.text(system)} while the signal is not green.")
    is_served = assessment.verdict is Verdict.UNDER_CAPACITY
    nothing_to_post = optimum is not None and optimum.best_postable is None
    if nothing_to_post and not is_served and not verdict.is_worthwhile(assessment, rules):
        sentences.insert(0, "No VSL that can be posted adds capacity here.")
    return Callout(sentences[0], " ".join(filter(None, sentences[1:])))


def as_paragraph(callout: Callout, opening: str = "") -> Paragraph:
    return Paragraph(" ".join(filter(None, [opening, callout.headline, callout.text])))


def _tiles(cells: dict[str, Cell]) -> Tiles:
    known = {name: cell for name, cell in cells.items() if cell is not None}
    return Tiles(Table("Key figures", ["Figure", "Value"], [*map(list, known.items())]))


def _capacity_tiles(assessment: Assessment, system: UnitSystem) -> Tiles:
    return _tiles(
        {
            "Capacity gain (%)": gain_cell(assessment.capacity_gain),
            "Vehicles gained (veh/h)": gained_cell(assessment),
            "Capacity without VSL (veh/h)": measure_cell(
                assessment.without_vsl, "capacity", system
            ),
            "v/c": v_c_cell(assessment.scenario, assessment.v_c),
        }
    )


def _vehicle_tiles(findings: Findings, study: VehicleStudy, option: Option | None) -> Tiles:
    cells: dict[str, Cell] = {}
    if option and findings.recommendation:
        money = f"Net benefit ({findings.recommendation.tariff.currency} a year)"
        cells[money] = Number.of(option.net_benefit, 0, signed=True)
    cells |= {
        "Stops (per 100 vehicles)": change_cell(study, "stopped_share"),
        "Delay (s a vehicle)": change_cell(study, "delay"),
        "Fuel (mL a vehicle)": change_cell(study, "fuel"),
        "Capacity (%)": change_cell(study, "capacity"),
        "v/c": v_c_cell(findings.assessment.scenario, study.v_c),
    }
    return _tiles(cells)


def _caveats(findings: Findings, warnings: Sequence[Caution]) -> Bullets:
    assessment = findings.assessment
    obeying = brief_text(100 * assessment.scenario.traffic.compliance)
    items = [f"The figures assume that {obeying} % of drivers obey. Only a trial can confirm that."]
    if verdict.is_about_the_lattice(assessment):
        items.append(
            "The effect on capacity is that of a simple model, whose vehicles neither brake nor "
            "accelerate. Other models give other gains, so seek a second opinion before investing."
        )
        weighty = [each for each in warnings if each.key == "road.saturation_flow"]
    else:
        items.append(words.NOT_VALUED)
        weighty = [each for key in _WEIGHTY for each in warnings if each.key == key]
    items += [each for each in weighty if each != assessment.not_modelled][:1]
    if warnings:
        items.append(f"See {count_text(len(warnings), 'warning')} under Inputs and checks.")
    return Bullets("Before you decide", items)


def _on_capacity(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    assessment, advised = findings.assessment, findings.recommendation
    yield verdict_callout(assessment, system, findings.optimum)
    yield _capacity_tiles(assessment, system)
    yield Figures(
        [approach_sketch(assessment.scenario, assessment.setting, system)], SKETCH_HEIGHT, 1
    )
    if findings.space_time:
        yield Figures(space_time_charts(findings.space_time, system), 255)
    if findings.optimum:
        yield Paragraph(findings.optimum.recommendation(system))
    if advised and advised.options:
        yield Paragraph(
            f"Valuing time, fuel and CO2 over a year: {words.headline(advised, system)}"
        )


def _on_vehicles(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    assessment, advised, option = findings.assessment, findings.recommendation, findings.featured
    study = option.at_demand if option else assessment.vehicles
    if advised and advised.options:
        yield recommendation_callout(advised, system)
    else:
        yield verdict_callout(assessment, system)
    title = "The approach, with the control that was assessed"
    if option:
        role = "control that comes nearest to paying" if option.objection else "recommended control"
        title = f"The approach, with the {role}"
    setting = option.setting if option else assessment.setting
    yield Figures([approach_sketch(assessment.scenario, setting, system, title)], SKETCH_HEIGHT, 1)
    if study:
        yield _vehicle_tiles(findings, study, option)
        yield vehicles_table(study, system)
    if advised and advised.options and not option:
        yield as_paragraph(verdict_callout(assessment, system))


def front_page(
    findings: Findings, warnings: Sequence[Caution], system: UnitSystem
) -> Iterator[Block]:
    is_lattice = verdict.is_about_the_lattice(findings.assessment)
    yield from (_on_capacity if is_lattice else _on_vehicles)(findings, system)
    yield _caveats(findings, warnings)
