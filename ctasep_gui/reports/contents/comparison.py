"""The report that sets pinned scenarios against one base."""

from ctasep_gui.plots.worth_chart import alternatives_chart
from ctasep_gui.reports.contents.front_page import advice_callout
from ctasep_gui.reports.contents.method import both_models
from ctasep_gui.reports.contents.report import Report, attached_scenario, headed
from ctasep_gui.reports.document import Block, Bullets, Callout, ChartRow
from ctasep_gui.reports.json.advice import of_alternative
from ctasep_gui.reports.json.results import of_assessment
from ctasep_gui.reports.tables.alternatives import alternatives_table
from ctasep_gui.reports.tables.studies import compared_inputs_table
from scenarios.studies.advising.alternatives import best_for_throughput
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.prices import Prices
from scenarios.studies.approach import verdict
from units import UnitSystem

_MAX_SCENARIOS_UPRIGHT = 4
_CHART_MARGINS = 90  # pixels
_CHART_ROW = 32  # pixels


def comparison_callout(findings: Findings, system: UnitSystem) -> Callout:
    """Recommend one row of the alternatives: by money or, if nothing is priced, by throughput."""
    if findings.recommendation and findings.recommendation.options:
        return advice_callout(findings, system)
    return Callout(best_for_throughput(findings.alternatives(system)))


def comparison_report(findings: Findings, system: UnitSystem) -> Report:
    """Return the report on the alternatives with every pin, and their inputs side by side."""
    base, rows = findings.assessment.scenario, findings.alternatives(system)
    named = findings.with_the_pins(system)
    assessments = [assessment for _, assessment in named]
    currency = Prices.of(base).currency
    blocks: list[Block] = [
        comparison_callout(findings, system),
        alternatives_table(rows, currency, system),
    ]
    if chart := alternatives_chart(rows, currency):
        blocks.append(ChartRow([chart], _CHART_MARGINS + _CHART_ROW * len(rows), 1))
    blocks.append(compared_inputs_table(findings, system))
    holders: dict[str, list[str]] = {}
    for name, assessment in named:
        for warning in verdict.warnings(assessment, system):
            holders.setdefault(warning, []).append(name)
    warnings = [
        warning if len(names) > 1 else f"{names[0]}: {warning}"
        for warning, names in holders.items()
    ]
    blocks += [Bullets("Warnings", warnings)] if warnings else []
    blocks += both_models(assessments)
    scenarios = [assessment.scenario for assessment in assessments]
    blocks += [attached_scenario(scenario, f"{n}-") for n, scenario in enumerate(scenarios, 1)]
    landscape = len(scenarios) > _MAX_SCENARIOS_UPRIGHT
    document = headed(base.name, "Comparison of alternatives", scenarios, blocks, landscape)
    results = {
        "alternatives": list(map(of_alternative, rows)),
        "scenarios": list(map(of_assessment, assessments)),
    }
    return Report(document, results)
