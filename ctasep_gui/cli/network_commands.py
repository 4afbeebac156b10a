"""The commands for many approaches at once."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import scenarios
from core import DEFAULT_SEED, Cancelled
from ctasep_gui.cli.options import AsJson, Overwrite, Page, ReportFile, Seed, Threads
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.contents import screening_blocks, screening_report
from ctasep_gui.reports.document import Block, Callout, Cell, Number, Table
from ctasep_gui.reports.export import PageSize, check_destination, write_report
from ctasep_gui.reports.json_results import of_demand
from ctasep_gui.reports.study_tables import skipped_table
from scenarios import Scenario, UserError
from scenarios.importers.network_files import gather, save_scenarios, source_files
from units import UnitSystem
from units.display import count_text
from units.registry import in_unit

_Additional = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE", help="A SUMO file of signal programs or vehicle types. May be repeated."
    ),
]
_Routes = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="A SUMO route file, for the demand. May be repeated."),
]
_FileUnits = Annotated[
    UnitSystem | None,
    Option(case_sensitive=False, help="The units of a Synchro file that does not state its own."),
]


def _imported_table(written: Sequence[tuple[Scenario, Path]]) -> Table:
    rows: list[list[Cell]] = []
    for scenario, path in written:
        demand = scenario.traffic.demand
        cell = scenario.traffic.no_demand if demand is None else Number(in_unit(demand, "veh/h"), 0)
        rows.append([scenario.name, cell, path.name])
    note = "An unknown demand is simulated as saturated. Give volumes, or routes for SUMO."
    is_unknown = any(scenario.demand_is_unknown for scenario, _ in written)
    return Table("Imported", ["Approach", "Demand (veh/h)", "File"], rows, note * is_unknown)


def import_(
    file: Annotated[Path, Argument(help="A Synchro UTDF .csv, or a SUMO .sumocfg or .net.xml.")],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the scenario files.")],
    additional: _Additional = None,
    routes: _Routes = None,
    units: _FileUnits = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
) -> None:
    """Write a scenario file for each approach of a network.

    It reads Synchro UTDF and SUMO files, and lists what the model cannot represent.
    """
    with working("Reading") as work:
        found = scenarios.import_network(
            file, units=units, additional=additional or (), routes=routes or (), work=work
        )
    paths = save_scenarios(found.scenarios, out, overwrite) if found.scenarios else []
    written = list(zip(found.scenarios, paths, strict=True))
    result = {
        "imported": [
            {"name": each.name, "file": str(path)} | of_demand(each) for each, path in written
        ],
        "skipped": list(map(asdict, found.skipped)),
        "warnings": found.remarks,
    }
    blocks: list[Block] = [
        Callout(f"Wrote {count_text(len(paths), 'scenario')} into {out}."),
        _imported_table(written),
    ]
    answer(as_json, result, [*blocks, skipped_table(found.skipped)] if found.skipped else blocks)
    warn(found.remarks)


def screen(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE_OR_DIR...", help="Scenario files, folders of them, or networks."),
    ],
    report: ReportFile = None,
    additional: _Additional = None,
    routes: _Routes = None,
    units: _FileUnits = None,
    as_json: AsJson = False,
    page: Page = None,
    seed: Seed = DEFAULT_SEED,
    threads: Threads = None,
) -> None:
    """Rank many approaches by the vehicles per hour that a VSL gains.

    Ctrl-C stops early and keeps what is done. --units also sets the units to show.
    """
    if report:
        check_destination(report, [*source_files(files), *(additional or ()), *(routes or ())])
    with working("Reading") as work:
        found = gather(
            files, units=units, additional=additional or (), routes=routes or (), work=work
        )
    if not found.scenarios:
        reasons = [f"{each.name}: {each.reason}" for each in found.skipped]
        raise UserError("\n".join(["No approach can be assessed.", *reasons]))
    with working(f"Screening {len(found.scenarios):,}", threads) as work:
        screening = scenarios.screen(found, seed=seed, work=work)
    system = units or found.scenarios[0].unit_system
    result = screening_report(screening, system)
    answer(as_json, result.json, screening_blocks(screening, system))
    warn(found.remarks)
    if not screening.complete and report and report.exists():
        tell(f"{report} was left as it is, since the screening is not complete.")
    elif report:
        write_report(result, report, page or PageSize.usual(system))
        tell(f"Wrote {report}")
    if not screening.complete:
        raise Cancelled
