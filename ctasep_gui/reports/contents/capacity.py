"""The section of an approach's report that checks a VSL's gain, and varies it."""

from collections.abc import Iterator
from dataclasses import replace

from ctasep_gui.plots.study_charts import curve_chart, gain_map
from ctasep_gui.reports.contents import method
from ctasep_gui.reports.document import Block, Bullets, ChartRow, Heading, Paragraph
from ctasep_gui.reports.tables.assessment import measures_table
from ctasep_gui.reports.tables.studies import optimum_table
from ctasep_gui.reports.tables.throughput import cross_checks_table, throughput_table
from scenarios import Curve
from scenarios.studies.advising.findings import Findings
from scenarios.studies.approach import verdict
from scenarios.studies.capacity.robust_gain import SMALLEST_EFFECT
from scenarios.studies.capacity.sensitivity import DEMAND
from units import UnitSystem

CHART_HEIGHT = 220
"""The height of a small chart in a report, in pixels."""

_MAP_HEIGHT = 270


def _has_effect(curve: Curve) -> bool:
    return any(gain and abs(gain.value) >= SMALLEST_EFFECT for gain in curve.gains_percent)


def _curves(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    # The curve by demand is at exactly the entered green, so it would show a second gain.
    curves = [curve for curve in findings.curves if curve.key != DEMAND]
    if charts := [curve_chart(curve, system) for curve in curves if _has_effect(curve)]:
        yield Heading("Appendix: what the gain depends on")
        yield Paragraph(
            f"Each plot varies one input, and shows the likely gain. {method.BREAK_EVEN}"
        )
        pairs = (charts[n : n + 2] for n in range(0, len(charts), 2))
        yield from (ChartRow(pair, CHART_HEIGHT, 1 / len(pair)) for pair in pairs)
    if flat := [curve.finding(system) for curve in curves if not _has_effect(curve)]:
        yield Bullets("Inputs that make no difference", flat)


def capacity_section(findings: Findings, system: UnitSystem) -> Iterator[Block | None]:
    """Yield a VSL's gain by other methods, how it responds to the inputs, and the best setting.

    Where the demand is served anyway, only spreadsheets get the tables.
    """
    assessment, optimum = findings.assessment, findings.optimum
    is_aside = not verdict.is_about_the_lattice(assessment)
    if findings.concerns_a_vsl:
        if checks := cross_checks_table(assessment, system, findings.second_opinion):
            yield replace(checks, data_only=is_aside)
        # The vehicle model's stops and delay are the better ones, wherever it has run.
        yield replace(measures_table(assessment, system), data_only=assessment.vehicles is not None)
    if verdict.is_about_vehicles(assessment) and (table := throughput_table(assessment)):
        yield replace(table, data_only=True)
    if not is_aside:
        yield from _curves(findings, system)
    if optimum:
        yield Paragraph(optimum.recommendation(system))
        yield replace(optimum_table(optimum, system), data_only=optimum.best is None)
        if optimum.best:
            chart = gain_map(optimum.grid, optimum, assessment.conversion, system)
            yield ChartRow([chart], _MAP_HEIGHT, 1)
