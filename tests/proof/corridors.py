"""Offsets judged in SUMO: `python -m tests.proof.corridors FILE... --out DIR`.

Each corridor runs under its own offsets, those of SUMO's tlsCoordinator.py, and the advised ones.
"""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from core import Work
from ctasep_gui.cli.flags.shared import Threads
from ctasep_gui.cli.streams import tolerate_any_encoding
from ctasep_gui.cli.terminal import show, tell
from ctasep_gui.reports.document import Number, Table
from ctasep_gui.reports.formats.spreadsheets import csv_bytes
from scenarios import UserError, study_corridor
from scenarios.importers.network_files import gather
from scenarios.studies.corridor.sumo_check import sumo_case
from scenarios.sumo.drivers import drivers_named
from scenarios.sumo.opinion import MIN_RUNS, compare_plans
from tests.proof.coordinator import coordinator_offsets
from tests.proof.remembering import remembered_trial

HEADER = ["Corridor", "Plan", "Delay (veh-h)", "Change (%)", "Foreseen (%)", "Stops' change (%)"]
HEADER += ["Foreseen (%)", "Offsets (s)"]


def _percent(before, after):
    return Number(100 * (after.value / before.value - 1), 1, signed=True)


def corridor_rows(corridor, rivals, driver, cache, work, **length):
    """Yield a row for each plan. Ours is the best that was found, whether or not it is advised."""
    study = study_corridor(corridor, offsets_only=True, work=work)
    plans = {"file": corridor.offsets, "tlsCoordinator": coordinator_offsets(corridor)}
    plans |= {f"rival-{number}": offsets for number, offsets in enumerate(rivals, 1)}
    plans["ours"] = study.new_offsets.offsets if study.new_offsets else corridor.offsets
    plans = {name: corridor.with_offsets(offsets) for name, offsets in plans.items()}
    run = partial(remembered_trial, cache)
    cases = {name: sumo_case(plan) for name, plan in plans.items()}
    opinion = compare_plans(cases, work=work, drivers=[driver], run=run, **length)
    (result,) = opinion.drivers
    for name, plan in plans.items():
        changes = result.delay_change_percent.get(name), result.stops_change_percent.get(name)
        delay, stops = (each and Number.of(each, 1, signed=True) for each in changes)
        our_delay = our_stops = None
        if name == "ours" and study.is_retimed:
            our_delay = _percent(study.now.delay, study.retimed.delay)
            our_stops = _percent(study.now.stops, study.retimed.stops)
        level = Number.of(result.hours[name].delay_veh_h, 1)
        offsets = " ".join(f"{offset:.0f}" for offset in plan.offsets)
        yield [corridor.name, name, level, delay, our_delay, stops, our_stops, offsets]


def _plain(cell):
    return cell.value if isinstance(cell, Number) else cell


def prove(
    files: Annotated[list[Path], Argument(help="Corridor files or networks.")],
    out: Annotated[Path, Option(metavar="DIR", help="For the table and SUMO's results.")],
    rival: Annotated[
        list[str] | None, Option(metavar="'0 59 67'", help="Other offsets to try. May be repeated.")
    ] = None,
    each: Annotated[int, Option(min=1, help="Corridors to take of a file, busiest first.")] = 1,
    driver: Annotated[str, Option(help="krauss, krauss-startup or idm.")] = "krauss",
    runs: Annotated[int, Option(min=MIN_RUNS, help="Runs in SUMO.")] = MIN_RUNS,
    minutes: Annotated[int, Option(min=1, help="The length of each.")] = 15,
    threads: Threads = None,
):
    """Compare plans of offsets in SUMO. A second start resumes the first."""
    (model,), work, rows = drivers_named([driver]), Work(threads=threads), []
    rivals = [list(map(float, text.split())) for text in rival or ()]
    for file in files:
        for corridor in gather([file]).corridors[:each]:
            tell(corridor.name)
            fitting = [offsets for offsets in rivals if len(offsets) == len(corridor.signals)]
            rows += corridor_rows(
                corridor, fitting, model, out / "cache", work, runs=runs, minutes=minutes
            )
    if not rows:
        raise UserError("The files hold no corridor.")
    (out / "offsets.csv").write_bytes(csv_bytes([HEADER, *(map(_plain, row) for row in rows)]))
    show([Table(f"An hour in SUMO, {model.label}", HEADER, rows)])


if __name__ == "__main__":
    tolerate_any_encoding()
    try:
        typer.run(prove)
    except UserError as error:
        sys.exit(str(error))
