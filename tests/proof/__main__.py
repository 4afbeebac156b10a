"""The vehicle model against SUMO on real approaches: `python -m tests.proof FILE... --out DIR`."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from core import Work
from ctasep_gui.cli.flags.shared import Additional, Routes, Threads
from ctasep_gui.cli.streams import tolerate_any_encoding
from ctasep_gui.cli.terminal import show, tell, warn
from ctasep_gui.qt_start import application
from ctasep_gui.reports.formats.spreadsheets import csv_bytes
from scenarios import UserError
from scenarios.importers.network_files import gather
from scenarios.studies.approach.sumo_agreement import MEASURES
from scenarios.sumo.drivers import ALL_DRIVERS, drivers_named
from scenarios.sumo.opinion import MIN_RUNS
from scenarios.to_models.controls import SPEED_CONTROLS, ControlKind
from tests.proof.cases import RULE, advised_trials, cases_of, standard_trials
from tests.proof.summary import agreement_table, data_rows, scatter
from units import UnitSystem


def _draw(cases, out):
    from PySide6.QtCore import QSize

    from ctasep_gui.plots.pictures import png

    application(windowed=False)
    for measure in MEASURES:
        chart = scatter(cases, measure)
        (out / f"{chart.name}.png").write_bytes(png(chart, QSize(330, 300)))


def prove(
    files: Annotated[list[Path], Argument(help="Networks, scenario files or folders of them.")],
    out: Annotated[Path, Option(metavar="DIR", help="For the plots, the data and SUMO's results.")],
    control: Annotated[list[ControlKind], Option(help="May be repeated.")] = (
        ControlKind.VSL,
        ControlKind.SIGN,
    ),
    driver: Annotated[
        list[str], Option(help=f"{', '.join(each.name for each in ALL_DRIVERS)}. May be repeated.")
    ] = tuple(each.name for each in ALL_DRIVERS),
    advised: Annotated[
        bool, Option("--advised", help="Try each site's recommended control instead.")
    ] = False,
    max_approaches: Annotated[int, Option(min=1, help="Approaches to try, evenly spread.")] = 60,
    runs: Annotated[int, Option(min=MIN_RUNS, help="Quarter hours in SUMO.")] = MIN_RUNS,
    additional: Additional = None,
    routes: Routes = None,
    units: Annotated[UnitSystem | None, Option(help="For a Synchro file without units.")] = None,
    threads: Threads = None,
):
    """Compare the vehicle model's changes with SUMO's. A second start resumes the first."""
    drivers, work, cases = drivers_named(driver), Work(threads=threads), []
    found = gather(files, units=units, additional=additional or (), routes=routes or ())
    if advised:
        trials = advised_trials(found.scenarios, max_approaches, work)
    else:
        trials = standard_trials(found.scenarios, control, max_approaches)
    if not trials:
        need = "a control that pays" if advised else "a fixed cycle"
        reasons = [f"{each.name}: {each.reason}" for each in found.skipped]
        raise UserError("\n".join([f"No approach has {RULE}, and {need}.", *reasons]))
    (out / "cache").mkdir(parents=True, exist_ok=True)
    for count, (scenario, settings) in enumerate(trials, 1):
        tell(f"{count} of {len(trials)}: {scenario.name}")
        try:
            cases += cases_of(scenario, settings, drivers, runs, out / "cache", work)
        except UserError as error:
            warn([f"{scenario.name} is left out. {error}"])
    (out / "changes.csv").write_bytes(csv_bytes(data_rows(cases)))
    for kind in SPEED_CONTROLS:
        if own := [case for case in cases if case.ours.setting.kind is kind]:
            show([agreement_table(own)])
            _draw(own, out)


if __name__ == "__main__":
    tolerate_any_encoding()
    try:
        typer.run(prove)
    except UserError as error:
        sys.exit(str(error))
