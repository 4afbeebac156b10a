"""The command that advises: on one scenario, or on many at once."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument

import scenarios
from core import DEFAULT_SEED, Cancelled
from ctasep_gui.cli.network_commands import _Additional, _FileUnits
from ctasep_gui.cli.options import AsJson, Page, ReportFile, Seed, Threads
from ctasep_gui.cli.scenario_commands import ScenarioRequest
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.advice_tables import advice_tables, recommendation_callout
from ctasep_gui.reports.contents import ranking_blocks, ranking_report
from ctasep_gui.reports.document import Block, Heading
from ctasep_gui.reports.export import PageSize, check_destination, write_report
from ctasep_gui.reports.json_advice import of_recommendation
from scenarios import UserError
from scenarios.importers.network_files import NETWORK_SUFFIXES, gather, source_files
from scenarios.studies.advising.words import warnings


def _advise_one(request: ScenarioRequest, as_json: bool) -> None:
    scenario, system = request.scenario, request.system
    with working("Advising", request.threads) as work:
        advised = scenarios.advise(scenario, seed=request.seed, work=work)
    blocks: list[Block] = [Heading(scenario.name), recommendation_callout(advised, system)]
    answer(as_json, of_recommendation(advised), [*blocks, *advice_tables(advised, system)])
    warn(warnings(advised, system))
    if request.report:
        if advised.options:
            request = replace(
                request, scenario=scenario.changed(advised.options[0].setting.entries())
            )
        request.write_report(replace(request.assess(), recommendation=advised))


def advise(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE_OR_DIR...", help="Scenario files, folders of them, or networks."),
    ],
    report: ReportFile = None,
    additional: _Additional = None,
    units: _FileUnits = None,
    as_json: AsJson = False,
    page: Page = None,
    seed: Seed = DEFAULT_SEED,
    threads: Threads = None,
) -> None:
    """Say which control pays, where, and what it is worth in a year.

    One scenario gets its options, and a report on the best of them. A network, a folder or several
    files get a ranking by net benefit; Ctrl-C stops that early and keeps what is done.
    """
    first = files[0]
    if len(files) == 1 and not first.is_dir() and first.suffix.lower() not in NETWORK_SUFFIXES:
        _advise_one(ScenarioRequest.read(first, units, seed, threads, report, page), as_json)
        return
    if report:
        check_destination(report, [*source_files(files), *(additional or ())])
    with working("Reading") as work:
        found = gather(files, units=units, additional=additional or (), work=work)
    if not found.scenarios:
        reasons = [f"{each.name}: {each.reason}" for each in found.skipped]
        raise UserError("\n".join(["No approach can be assessed.", *reasons]))
    with working(f"Advising on {len(found.scenarios):,}", threads) as work:
        ranking = scenarios.advise_network(found, seed=seed, work=work)
    system = units or found.scenarios[0].unit_system
    result = ranking_report(ranking, system)
    answer(as_json, result.json, ranking_blocks(ranking, system))
    warn(found.remarks)
    if not ranking.complete and report and report.exists():
        tell(f"{report} was left as it is, since the ranking is not complete.")
    elif report:
        write_report(result, report, page or PageSize.usual(system))
        tell(f"Wrote {report}")
    if not ranking.complete:
        raise Cancelled
