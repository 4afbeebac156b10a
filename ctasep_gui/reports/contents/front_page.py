"""The first page of an approach's report, which must stand alone.

It gives one recommendation. Its figures and plots are about the control that was entered or, where
none was, about the best one.
"""

from collections.abc import Iterator, Sequence

from ctasep_gui.plots.day_charts import queue_chart
from ctasep_gui.plots.space_time_charts import space_time_charts
from ctasep_gui.plots.vehicle_charts import vehicle_path_charts
from ctasep_gui.reports.document import Block, Bullets, Callout, ChartRow, Paragraph, Tiles
from ctasep_gui.reports.tables.alternatives import alternatives_table
from ctasep_gui.reports.tables.key_figures import key_figures
from scenarios import Assessment, Optimum, Verdict
from scenarios.studies.advising import words
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.prices import Prices
from scenarios.studies.approach import verdict
from scenarios.studies.approach.vehicle_words import what_it_is
from scenarios.to_models.input_warnings import InputWarning
from units import UnitSystem
from units.display import lower_first

_PLOT_HEIGHT = 290
_QUEUE_HEIGHT = 185
_MOST_CAUTIONS = 3
_CAUTION_KEYS = (
    "measured.delay",
    "advice.lead",
    "advice.early_end",
    "advice.kind",
    "signal.lost_time",
    "traffic.demand",
    "day.behind_queue",
    "prices.currency",
    "day.demand",
    "vsl.speed",
    "traffic.arrivals",
    "road.length",
    "signs.min_speed",
    "road.saturation_flow",
    "traffic.compliance",
    "traffic.heavy_vehicles",
)
"""The keys of the warnings that may stand on this page, the weightiest first."""


def verdict_callout(
    assessment: Assessment, system: UnitSystem, optimum: Optimum | None = None
) -> Callout:
    """Give the headline on the assessed control, and what must be read with it."""
    rules = optimum.rules if optimum else None
    sentences = [
        verdict.explanation(assessment, system, rules),
        verdict.extra_green_text(assessment, rules),
    ]
    headline = verdict.headline(assessment, rules, system)
    is_served = assessment.verdict is Verdict.UNDER_CAPACITY
    nothing_to_post = optimum is not None and optimum.best_postable is None
    is_vain = nothing_to_post and not is_served and not verdict.is_worthwhile(assessment, rules)
    if is_vain and verdict.is_about_the_lattice(assessment):
        sentences.insert(0, headline)
        headline = "No VSL that can be posted adds capacity here."
    return Callout(headline, " ".join(filter(None, sentences)))


def advice_callout(findings: Findings, system: UnitSystem) -> Callout:
    """Give the recommendation in one sentence. Where nothing is priced, give the gain instead."""
    advised = findings.recommendation
    if advised is None or not advised.options:
        return verdict_callout(findings.assessment, system, findings.optimum)
    headline = words.headline(advised, system)
    if advised.recommended:
        headline = f"Recommended: {lower_first(headline)}"
    return Callout(headline, words.with_the_headline(advised))


def _subject_text(findings: Findings, system: UnitSystem) -> str:
    """Say which control the tiles and the plots show."""
    assessment, advised = findings.assessment, findings.recommendation
    if advised is None or not advised.options:
        return what_it_is(assessment.setting, system)
    role = "As entered"
    if not assessment.scenario.has_entered_control:
        role = "As recommended" if advised.recommended else "The nearest to paying"
        role = "The best VSL for capacity" if findings.better_option else role
    subject = lower_first(assessment.setting.subject(system))
    return f"{role}: {subject}, {assessment.condition}".rstrip(", ") + "."


def _plots(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    assessment = findings.assessment
    if findings.space_time and verdict.is_about_the_lattice(assessment):
        yield ChartRow(space_time_charts(findings.space_time, system), _PLOT_HEIGHT)
    elif findings.paths:
        yield ChartRow(vehicle_path_charts(findings.paths, system), _PLOT_HEIGHT)
    if assessment.peak_study and assessment.peaks:
        chart = queue_chart(assessment.peak_study, assessment.condition, system)
        yield ChartRow([chart], _QUEUE_HEIGHT, 1)


def cautions(warnings: Sequence[InputWarning]) -> list[InputWarning]:
    """Choose the few warnings that bear most on the decision. A report lists the rest later."""
    weighty = [warning for key in _CAUTION_KEYS for warning in warnings if warning.key == key]
    return weighty[:_MOST_CAUTIONS]


def front_page(
    findings: Findings, warnings: Sequence[InputWarning], system: UnitSystem
) -> Iterator[Block]:
    """Yield the recommendation, the control at work, the alternatives and the cautions."""
    assessment = findings.assessment
    yield advice_callout(findings, system)
    yield Paragraph(_subject_text(findings, system))
    if figures := key_figures(assessment, system):
        yield Tiles({figure.caption: figure.text for figure in figures.values()})
    yield from _plots(findings, system)
    rows = findings.alternatives(system)
    if any(row.worth for row in rows) or findings.pins:
        yield alternatives_table(rows, Prices.of(assessment.scenario).currency, system)
    if weighty := cautions(warnings):
        yield Bullets("Cautions", weighty)
