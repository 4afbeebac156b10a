"""The report on one approach: the answer, the control at work, the options, inputs and method."""

from collections.abc import Iterator
from dataclasses import replace

from ctasep_gui.plots.approach_sketch import SKETCH_HEIGHT, approach_sketch
from ctasep_gui.plots.crossing_chart import crossing_chart
from ctasep_gui.plots.day_charts import demand_chart
from ctasep_gui.plots.vehicle_charts import offset_charts, vehicle_path_charts
from ctasep_gui.plots.worth_chart import worth_chart
from ctasep_gui.reports.contents import method
from ctasep_gui.reports.contents.capacity import CHART_HEIGHT, capacity_section
from ctasep_gui.reports.contents.front_page import cautions, front_page
from ctasep_gui.reports.contents.report import Report, attached_scenario, headed
from ctasep_gui.reports.document import Block, Bullets, ChartRow, Heading, PageBreak, Paragraph
from ctasep_gui.reports.json import advice as json_advice
from ctasep_gui.reports.tables.assessment import hcm_table, inputs_table
from ctasep_gui.reports.tables.inputs import day_inputs_table, sourced_inputs_table
from ctasep_gui.reports.tables.options import (
    day_table,
    option_details_table,
    prices_table,
    retiming_table,
)
from ctasep_gui.reports.tables.studies import curve_table
from ctasep_gui.reports.tables.sumo import sumo_table
from ctasep_gui.reports.tables.throughput import measured_table, peaks_table, throughput_table
from ctasep_gui.reports.tables.timetables import presignal_table, timetable_table, timetables_table
from ctasep_gui.reports.tables.vehicles import fuel_models_table, offsets_table, vehicles_table
from scenarios.studies.advising import advice_warnings, words
from scenarios.studies.advising.findings import Findings
from scenarios.studies.approach import verdict
from scenarios.studies.approach.vehicle_words import what_it_is
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.input_warnings import InputWarning
from units import UnitSystem

_PATHS_HEIGHT = 270
_READING_THE_PLOTS = (
    "In the space-time plots, each line is a vehicle in one lane, on its way to the stop line at "
    "the top. Where the line is level, it stands."
)


def _warnings(findings: Findings, system: UnitSystem) -> list[InputWarning]:
    """Return every warning of the assessment and of the advice, once."""
    warnings = verdict.warnings(findings.assessment, system)
    if not findings.concerns_a_vsl:
        warnings = [warning for warning in warnings if "lattice" not in f"{warning.key} {warning}"]
    if (advised := findings.recommendation) and advised.day:
        warnings += advice_warnings.warnings(advised, system)
    return list(dict.fromkeys(warnings))


def _at_work(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    """Yield what the first page's control is, and the tables behind its figures."""
    assessment, option = findings.assessment, findings.own_option
    scenario, study = assessment.scenario, assessment.vehicles
    yield Heading("How it works")
    yield Paragraph(f"{what_it_is(assessment.setting, system)} {_READING_THE_PLOTS}")
    yield ChartRow([approach_sketch(scenario, assessment.setting, system)], SKETCH_HEIGHT, 1)
    if not verdict.is_about_vehicles(assessment):
        record = findings.space_time if findings.concerns_a_vsl else findings.paths
        if record and (chart := crossing_chart(assessment, record)):
            yield ChartRow([chart], CHART_HEIGHT, 1)
        yield throughput_table(assessment)
    yield peaks_table(assessment, system)
    yield measured_table(assessment)
    if study:
        yield vehicles_table(study, scenario.traffic.compliance, system)
        delivered = option and timetables_table(option.timetables, option.setting, system)
        yield delivered or timetable_table(study, system)
    if findings.offsets:
        yield ChartRow(offset_charts(findings.offsets), CHART_HEIGHT)
        yield offsets_table(findings.offsets)


def _better_option(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    """Yield the section on the recommended control, if the first page shows another one."""
    if (option := findings.better_option) is None:
        return
    scenario = findings.assessment.scenario
    yield Heading("The recommended control")
    yield Paragraph(what_it_is(option.setting, system))
    sketch = approach_sketch(scenario, option.setting, system, "The approach, as recommended")
    yield ChartRow([sketch], SKETCH_HEIGHT, 1)
    if findings.option_paths:
        yield ChartRow(vehicle_path_charts(findings.option_paths, system), _PATHS_HEIGHT)
    title = "The timetables as recommended"
    yield timetables_table(option.timetables, option.setting, system, title)
    yield presignal_table(option.at_demand, system)


def _worth(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    advised = findings.recommendation
    if advised is None or advised.day is None or not advised.options:
        return
    best, currency = advised.options[0], advised.prices.currency
    yield Heading("What it is worth")
    yield Paragraph(words.beyond_the_figures(advised))
    yield option_details_table(advised, system)
    yield retiming_table(advised, system)
    by_compliance = [worth_chart(best, currency)] if best.by_compliance else []
    charts = [demand_chart(advised.day), *by_compliance]
    yield ChartRow(charts, CHART_HEIGHT, 1 / len(charts))
    shown = findings.own_option or best
    yield replace(day_table(advised.day, shown.hourly, currency, system), data_only=True)


def _inputs(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    assessment, advised = findings.assessment, findings.recommendation
    scenario, warnings = assessment.scenario, _warnings(findings, system)
    yield Heading("Appendix: inputs")
    if scenario.notes:
        yield Paragraph(scenario.notes)
    yield sourced_inputs_table(assessment, system)
    yield day_inputs_table(scenario)
    if advised and advised.options:
        yield prices_table(advised.prices, system)
    if further := [warning for warning in warnings if warning not in cautions(warnings)]:
        yield Bullets("Further warnings", further)


def _checks(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    assessment = findings.assessment
    yield Heading("Appendix: cross-checks")
    yield hcm_table(assessment)
    if assessment.vehicles:
        yield fuel_models_table(assessment.vehicles, system)
    if findings.second_opinion:
        yield sumo_table(assessment, findings.second_opinion, system)
    yield from capacity_section(findings, system)


def _method(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    assessment, advised = findings.assessment, findings.recommendation
    has_lattice = verdict.is_about_the_lattice(assessment) or assessment.vehicles is None
    models = [method.LATTICE] if has_lattice else []
    models += [method.PEAK] if assessment.peak_study else []
    models += method.VEHICLES if assessment.vehicles else []
    kinds = [assessment.setting.kind, *(x.kind for x in (advised.options if advised else ()))]
    models += [method.PRESIGNAL] if ControlKind.PRESIGNAL in kinds else []
    models += [method.VALUE] if advised and advised.options else []
    runs = method.lattice_runs([assessment]) if has_lattice else ""
    yield from method.method_blocks(models, assessment.seed, runs)
    if findings.concerns_a_vsl:
        on_the_lattice = inputs_table(assessment.conversion, system)
        yield replace(on_the_lattice, title="Inputs on the lattice", data_only=not has_lattice)
    attachment = attached_scenario(assessment.scenario)
    yield Paragraph(f"The scenario is attached as {attachment.name}, which ctasep can open.")
    yield attachment


def _blocks(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    yield from front_page(findings, _warnings(findings, system), system)
    yield PageBreak()
    for section in _at_work, _better_option, _worth, _inputs, _checks, _method:
        yield from section(findings, system)
    yield from (curve_table(curve, system, data_only=True) for curve in findings.curves)


def improvement_report(findings: Findings, system: UnitSystem) -> Report:
    """Return the report on one approach, in the units of `system`."""
    scenario = findings.assessment.scenario
    blocks = list(filter(None, _blocks(findings.featured or findings, system)))
    document = headed(scenario.name, "Speed control report", [scenario], blocks)
    return Report(document, json_advice.of_report(findings))
