"""The commands that run SUMO."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

import scenarios
from core import DEFAULT_SEED
from ctasep_gui.cli.options import AsJson, File, Overwrite, Page, ReportFile, Seed, Threads, Units
from ctasep_gui.cli.scenario_commands import ScenarioRequest
from ctasep_gui.cli.terminal import tell, warn, working
from ctasep_gui.reports.sumo_tables import sumo_table
from scenarios import UserError
from scenarios.sumo.opinion import LEAST_RUNS
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo
from scenarios.sumo.project import plan_for, write_project


def sumo(
    file: File,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write the SUMO project into this folder.")
    ] = None,
    runs: Annotated[int, Option(min=LEAST_RUNS, max=1000, help="Seeds to run.")] = LEAST_RUNS,
    minutes: Annotated[int, Option(min=1, max=1440, help="Simulated minutes to measure.")] = 30,
    overwrite: Overwrite = False,
    report: ReportFile = None,
    as_json: AsJson = False,
    units: Units = None,
    page: Page = None,
    seed: Seed = DEFAULT_SEED,
    threads: Threads = None,
) -> None:
    """Get a second opinion from the SUMO microsimulator."""
    request = ScenarioRequest.read(file, units, seed, threads, report, page)
    if out:
        write_project(plan_for(request.scenario, minutes), out, overwrite)
        tell(f"Wrote the SUMO project into {out}")
    if not find_sumo():
        if not out:
            raise UserError(HOW_TO_GET_SUMO)
        warn([HOW_TO_GET_SUMO])
        request.present(request.assess(), as_json, [])
        return
    with working("Running SUMO", threads) as work:
        opinion = scenarios.second_opinion(
            request.scenario, runs=runs, minutes=minutes, seed=seed, work=work
        )
    findings = replace(request.assess(), second_opinion=opinion)
    request.present(findings, as_json, [sumo_table(findings.assessment, opinion)])
