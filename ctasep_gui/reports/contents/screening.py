"""The report on many approaches, in order of the throughput that a VSL gains."""

from ctasep_gui.reports.contents.method import both_models
from ctasep_gui.reports.contents.network import input_checks, network_document
from ctasep_gui.reports.contents.report import Report
from ctasep_gui.reports.document import Block, Callout
from ctasep_gui.reports.json.results import of_screening
from ctasep_gui.reports.tables.studies import screening_table, skipped_table
from scenarios import Screening
from scenarios.studies.approach import verdict
from scenarios.studies.network.ranking_words import approaches_text, left_out_text
from units import UnitSystem


def screening_callout(screening: Screening) -> Callout:
    """Say at how many approaches a VSL gains, and what qualifies that count."""
    total = len(screening.approaches)
    gaining = sum(map(verdict.is_worthwhile, screening.approaches))
    notes = [] if screening.complete else ["The screening was stopped before it was complete."]
    notes += [left_out_text(screening)] if screening.skipped else []
    if unknown := sum(assessment.scenario.demand_is_unknown for assessment in screening.approaches):
        notes.append(
            f"The demand is unknown at {unknown:,}: a gain there holds only if the approach is "
            "saturated, and no saving of stops or fuel is claimed."
        )
    if doubtful := sum(map(verdict.has_doubtful_demand, screening.approaches)):
        notes.append(f"Check the demand of the {doubtful:,} with v/c over {verdict.DOUBTFUL_V_C}.")
    return Callout(f"VSL gains at {gaining:,} of {approaches_text(total)}.", " ".join(notes))


def screening_blocks(screening: Screening, system: UnitSystem) -> list[Block]:
    """Return a screening's headline, its table, and the approaches that were left out."""
    blocks: list[Block] = [screening_callout(screening), screening_table(screening, system)]
    return [*blocks, skipped_table(screening.skipped)] if screening.skipped else blocks


def screening_report(screening: Screening, system: UnitSystem) -> Report:
    """Return the whole report on a screening, with the inputs, the warnings and the method."""
    assessed = screening.approaches
    warnings = (verdict.warnings(assessment, system) for assessment in assessed)
    checks = input_checks([assessment.scenario for assessment in assessed], warnings, system)
    blocks = [*screening_blocks(screening, system), *checks, *both_models(assessed)]
    document = network_document("VSL screening", screening, blocks, landscape=True)
    return Report(document, of_screening(screening))
