"""The commands that can rank many approaches: `screen` by throughput, `advise` by money."""

from dataclasses import replace
from itertools import chain

import scenarios
from core import Cancelled
from ctasep_gui.cli.flags.studies import AdviseFlags, RankingFlags, ScreenFlags
from ctasep_gui.cli.network_commands import import_options
from ctasep_gui.cli.scenario_commands import ScenarioRequest, save_report, shown_units
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.contents import (
    Report,
    ranking_blocks,
    ranking_report,
    screening_blocks,
    screening_report,
)
from ctasep_gui.reports.document import Block, Heading
from ctasep_gui.reports.formats.export import check_destination
from ctasep_gui.reports.json.advice import of_recommendation
from ctasep_gui.reports.tables.alternatives import alternatives_table
from ctasep_gui.reports.tables.options import advice_tables, recommendation_callout
from scenarios import Approaches, UserError
from scenarios.importers.network_files import gather, is_network, source_files
from scenarios.studies.advising.advice_warnings import warnings
from scenarios.studies.advising.alternatives import alternatives
from scenarios.studies.network.ranking_words import contents_text, crossing_warnings
from units import UnitSystem


def _read(flags: RankingFlags, corridors_suffice: bool = False) -> Approaches:
    """Read the files, and raise a UserError if they hold nothing to study."""
    if flags.report:
        sources = [*source_files(flags.files), *(flags.additional or ()), *(flags.routes or ())]
        check_destination(flags.report, sources)
    with working("Reading") as work:
        network = gather(flags.files, work=work, **import_options(flags))
    if not (network.scenarios or (corridors_suffice and network.corridors)):
        reasons = [f"{left_out.name}: {left_out.reason}" for left_out in network.skipped]
        reasons += [
            f"{corridor.name} is a corridor. `ctasep corridor` studies it."
            for corridor in network.corridors
        ]
        raise UserError("\n".join(["No approach can be assessed.", *reasons]))
    return network


def _finish(report: Report, is_complete: bool, flags: RankingFlags, system: UnitSystem) -> None:
    """Save the report, though a cancelled ranking replaces none that exists already."""
    if not is_complete and flags.report and flags.report.exists():
        tell(f"{flags.report} was left as it is, since the ranking is not complete.")
    else:
        save_report(report, flags, system)
    if not is_complete:
        raise Cancelled


def screen(flags: ScreenFlags) -> None:
    """Assess every approach of the files, and print them in order of the throughput gained."""
    network = _read(flags)
    with working(f"Screening {len(network.scenarios):,}", flags.threads) as work:
        screening = scenarios.screen(network, seed=flags.seed, work=work)
    system = shown_units(flags.units, network.scenarios[0])
    result = screening_report(screening, system)
    answer(flags.as_json, result.json, screening_blocks(screening, system))
    warn(network.remarks)
    _finish(result, screening.complete, flags, system)


def _advise_one(flags: AdviseFlags) -> None:
    request = ScenarioRequest.read(flags.files[0], flags.units, flags)
    scenario, system = request.scenario, request.system
    with working("Advising", flags.threads) as work:
        advised = scenarios.advise(scenario, seed=flags.seed, work=work)
    blocks: list[Block] = [Heading(scenario.name), recommendation_callout(advised, system)]
    if rows := alternatives(advised, system):
        blocks.append(alternatives_table(rows, advised.prices.currency, system))
    answer(flags.as_json, of_recommendation(advised), [*blocks, *advice_tables(advised, system)])
    warn(warnings(advised, system))
    if flags.report:
        if advised.options and not scenario.has_control:
            request = request.with_found_control(advised.options[0].entries())
        request.write_report(replace(request.assess(), recommendation=advised))


def advise(flags: AdviseFlags) -> None:
    """Print the options for one scenario, or the advice for a network with its corridors first."""
    if not is_network(flags.files):
        _advise_one(flags)
        return
    network = _read(flags, corridors_suffice=True)
    with working(f"Advising on {contents_text(network)}", flags.threads) as work:
        ranking = scenarios.advise_network(network, seed=flags.seed, work=work)
    system = shown_units(flags.units, (network.scenarios or network.corridors)[0])
    result = ranking_report(ranking, system)
    answer(flags.as_json, result.json, ranking_blocks(ranking, system))
    crossings = (crossing_warnings(study, ranking) for study in ranking.corridors)
    warn(chain(network.remarks, *crossings))
    _finish(result, ranking.complete, flags, system)
