"""What each report says, and in which order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from core.lattice.paper.reproduction import REFERENCE
from ctasep_gui.plots.space_time_charts import space_time_charts
from ctasep_gui.plots.study_charts import curve_charts, gain_map
from ctasep_gui.reports import json_advice, json_results
from ctasep_gui.reports.advice_tables import (
    advice_tables,
    ranking_callout,
    ranking_table,
    recommendation_callout,
)
from ctasep_gui.reports.assessment_tables import (
    gains_table,
    hcm_table,
    inputs_table,
    measures_table,
)
from ctasep_gui.reports.document import (
    Block,
    Bullets,
    Callout,
    Document,
    Figures,
    Heading,
    Listing,
    Paragraph,
)
from ctasep_gui.reports.study_tables import (
    comparison_tables,
    curve_table,
    optimum_table,
    screening_table,
    skipped_table,
)
from ctasep_gui.reports.sumo_tables import sumo_table
from ctasep_gui.reports.vehicle_tables import vehicle_tables
from ctasep_gui.version import __version__
from scenarios import Assessment, Optimum, Ranking, Screening, Verdict
from scenarios.files.yaml_writing import scenario_yaml
from scenarios.studies import verdict
from scenarios.studies.findings import Findings
from scenarios.studies.robust_gain import SMALLEST_EFFECT
from units import UnitSystem
from units.display import count_text

METHOD = (
    "The road is a row of cells, each holding at most one vehicle, and time runs in steps. A "
    "vehicle moves one cell a step if the next is free, and hesitates after it has been blocked. "
    "While the signal is not green, the variable speed limit (VSL) slows obeying vehicles before "
    "the stop line. Fewer then stand in the queue, and more can cross in the next green. Both "
    "cases are run to a steady state on the same arrivals, on many independent replicas, whose "
    "spread gives the 95 % intervals.",
    "The model suits screening, not final design. It has one kind of vehicle, no acceleration, no "
    "lane changes, no turns and a fixed signal plan with no neighbours. The intervals cover chance "
    "alone, not the model's error. Other driver models give other gains, so seek a second opinion "
    f"before investing. An effect under {SMALLEST_EFFECT} % counts as none.",
    f"The model is the controlled TASEP of {REFERENCE}",
)
BREAK_EVEN = f"Break-even is where the gain falls below {SMALLEST_EFFECT} %, the least that counts."
_ROWS_UNDER_THE_VERDICT = 18


@dataclass(frozen=True)
class Report:
    document: Document
    json: dict[str, Any]


def _subtitle(kind: str) -> str:
    return f"{kind} · {date.today().isoformat()}"


def setting_text(assessment: Assessment, system: UnitSystem) -> str:
    conversion = assessment.conversion
    speed, length = system.text(conversion.vsl_speed), system.text(conversion.vsl_length)
    return f"{speed} over the last {length}"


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
    if assessment.setting.kind.is_timed or verdict.is_about_vehicles(assessment):
        return Callout(sentences[0], " ".join(filter(None, sentences[1:])))
    sentences.append(f"Assessed: {setting_text(assessment, system)} while the signal is not green.")
    is_served = assessment.verdict is Verdict.UNDER_CAPACITY
    nothing_to_post = optimum is not None and optimum.best_postable is None
    if nothing_to_post and not is_served and not verdict.is_worthwhile(assessment, rules):
        sentences.insert(0, "No VSL that can be posted adds capacity here.")
    return Callout(sentences[0], " ".join(filter(None, sentences[1:])))


def _method(assessments: Sequence[Assessment], new_page: bool = False) -> Iterator[Block]:
    yield Heading("Method and limits", new_page)
    yield from map(Paragraph, METHOD)
    if assessments:
        shortest, longest = (pick(each.cycles for each in assessments) for pick in (min, max))
        cycles = " to ".join(dict.fromkeys(f"{count:,}" for count in (shortest, longest)))
        warm_up = max(each.warm_up_cycles for each in assessments)
        yield Paragraph(
            f"Computed by ctasep {__version__} with seed {assessments[0].seed}, over {cycles} "
            f"measured cycles a run, after up to {warm_up:,} cycles of warm-up in each replica."
        )


def _plots(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    if findings.space_time:
        yield Heading("Vehicles in space and time", new_page=True)
        yield Paragraph(
            "Each line is a vehicle on its way to the stop line at the top. The numbers count the "
            "vehicles served in each green."
        )
        yield Figures(space_time_charts(findings.space_time, system), 300)
    charts = [chart for curve in findings.curves for chart in curve_charts(curve, system)]
    if charts:
        yield Heading("Speed and length")
        yield Paragraph(BREAK_EVEN)
        yield Figures(charts[:2], 235)
    if optimum := findings.optimum:
        yield Figures(
            [gain_map(optimum.grid, optimum, findings.assessment.conversion, system)], 270, 1
        )
    if charts:
        yield Heading("Sensitivity")
        yield from (Figures(charts[n : n + 2], 225) for n in range(2, len(charts), 2))
        yield from (curve_table(curve, system, data_only=True) for curve in findings.curves)


def _improvement(findings: Findings, system: UnitSystem) -> Iterator[Block]:
    assessment, scenario = findings.assessment, findings.assessment.scenario
    warnings = verdict.warnings(assessment, system)
    yield verdict_callout(assessment, system, findings.optimum)
    yield from vehicle_tables(assessment.vehicles, system)
    if advised := findings.recommendation:
        yield recommendation_callout(advised, system)
        yield from advice_tables(advised, system)
    yield measures_table(assessment, system)
    yield gains_table(assessment)
    if findings.optimum:
        yield Heading("Best setting for capacity")
        yield Paragraph(findings.optimum.recommendation(system))
        yield optimum_table(findings.optimum, system)
    else:
        yield Paragraph("The best speed and length were not searched for in this report.")
    if warnings:
        yield Paragraph(f"See also {count_text(len(warnings), 'warning')} under Inputs and checks.")
    yield from _plots(findings, system)
    yield Heading("Inputs and checks")
    if scenario.notes:
        yield Paragraph(scenario.notes)
    yield inputs_table(assessment.conversion, system)
    yield hcm_table(assessment)
    if findings.second_opinion:
        yield sumo_table(assessment, findings.second_opinion)
    if warnings:
        yield Bullets("Warnings", warnings)
    yield from _method([assessment], new_page=True)
    yield Listing("The scenario, to save as a .yaml file", scenario_yaml(scenario))


def improvement_report(findings: Findings, system: UnitSystem) -> Report:
    name, blocks = findings.assessment.scenario.name, list(_improvement(findings, system))
    document = Document(name, _subtitle("VSL improvement report"), blocks)
    advised = findings.recommendation
    advice = json_advice.of_recommendation(advised) if advised else {}
    found = json_results.of_findings(findings)
    warnings = list(dict.fromkeys([*found["warnings"], *advice.get("warnings", ())]))
    return Report(document, advice | found | {"warnings": warnings})


def comparison_report(assessments: Sequence[Assessment], system: UnitSystem) -> Report:
    verdicts = [f"{each.scenario.name}: {verdict.headline(each)}" for each in assessments]
    warnings = [
        f"{each.scenario.name}: {warning}"
        for each in assessments
        for warning in verdict.warnings(each, system)
    ]
    blocks: list[Block] = [Bullets("Verdicts", verdicts), *comparison_tables(assessments, system)]
    blocks += [Bullets("Warnings", warnings)] if warnings else []
    blocks += _method(assessments)
    blocks += [Listing(each.scenario.name, scenario_yaml(each.scenario)) for each in assessments]
    title = f"Comparison of {count_text(len(assessments), 'scenario')}"
    document = Document(title, _subtitle("VSL comparison report"), blocks, len(assessments) > 4)
    return Report(document, {"scenarios": list(map(json_results.of_assessment, assessments))})


def screening_callout(screening: Screening) -> Callout:
    total = len(screening.approaches)
    gaining = sum(map(verdict.is_worthwhile, screening.approaches))
    notes = [] if screening.complete else ["The screening was stopped before its end."]
    notes += [f"Left out: {len(screening.skipped):,}."] if screening.skipped else []
    if doubtful := sum(map(verdict.has_doubtful_demand, screening.approaches)):
        notes.append(f"Check the demand of the {doubtful:,} with v/c over {verdict.DOUBTFUL_V_C}.")
    noun = "approach" if total == 1 else "approaches"
    return Callout(f"VSL gains at {gaining:,} of {total:,} {noun}.", " ".join(notes))


def screening_blocks(screening: Screening, system: UnitSystem) -> list[Block]:
    blocks: list[Block] = [screening_callout(screening), screening_table(screening, system)]
    return [*blocks, skipped_table(screening.skipped)] if screening.skipped else blocks


def screening_report(screening: Screening, system: UnitSystem) -> Report:
    (callout, *tables), method = screening_blocks(screening, system), _method(screening.approaches)
    is_long = len(screening.approaches) > _ROWS_UNDER_THE_VERDICT  # it starts a page of its own
    blocks = [callout, *method, *tables] if is_long else [callout, *tables, *method]
    title = "Network screening"
    if 0 < len(screening.sources) <= 3:
        title = f"Screening of {', '.join(screening.sources)}"
    document = Document(title, _subtitle("VSL screening report"), blocks, landscape=True)
    return Report(document, json_results.of_screening(screening))


def ranking_blocks(ranking: Ranking, system: UnitSystem) -> list[Block]:
    blocks: list[Block] = [ranking_callout(ranking), ranking_table(ranking, system)]
    return [*blocks, skipped_table(ranking.skipped)] if ranking.skipped else blocks


def ranking_report(ranking: Ranking, system: UnitSystem) -> Report:
    blocks = ranking_blocks(ranking, system)
    document = Document("Network advice", _subtitle("Speed control report"), blocks, landscape=True)
    return Report(document, json_advice.of_ranking(ranking))
