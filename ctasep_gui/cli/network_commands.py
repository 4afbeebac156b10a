"""The command that imports a network."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import scenarios
from ctasep_gui.cli.flags.files import ImportFlags
from ctasep_gui.cli.flags.shared import NetworkFlags
from ctasep_gui.cli.terminal import answer, warn, working
from ctasep_gui.reports.document import Block, Callout, Cell, Number, Table
from ctasep_gui.reports.json.corridor import of_listing
from ctasep_gui.reports.json.results import of_demand
from ctasep_gui.reports.tables.corridor_inputs import corridors_table
from ctasep_gui.reports.tables.studies import skipped_table
from scenarios import Corridor, Scenario
from scenarios.importers.network_files import CORRIDORS_FOLDER, save_network
from units import UnitSystem
from units.display import count_text
from units.registry import in_unit


def import_options(flags: NetworkFlags) -> dict[str, Any]:
    """The keyword arguments that these flags give to `import_network` and `gather`."""
    return {
        "units": UnitSystem(flags.units) if flags.units else None,
        "additional": flags.additional or (),
        "routes": flags.routes or (),
    }


def _imported_table(written: Sequence[tuple[Scenario, Path]]) -> Table:
    rows: list[list[Cell]] = []
    for scenario, path in written:
        demand = scenario.traffic.demand
        cell = scenario.traffic.no_demand if demand is None else Number(in_unit(demand, "veh/h"), 0)
        rows.append([scenario.name, cell, path.name])
    note = "An unknown demand is simulated as saturated. Give volumes, or routes for SUMO."
    is_unknown = any(scenario.demand_is_unknown for scenario, _ in written)
    return Table(
        "Imported", ["Approach", "Demand (veh/h)", "File"], rows, note if is_unknown else ""
    )


def _corridor_table(corridors: Sequence[Corridor], paths: Sequence[Path]) -> Table:
    table = corridors_table(corridors, corridors[0].unit_system)
    rows = [[*row, path.name] for row, path in zip(table.rows, paths, strict=True)]
    note = "`ctasep corridor FILE` finds the best offsets for one of them."
    return Table(table.title, [*table.header, "File"], rows, note)


def import_(flags: ImportFlags) -> None:
    """Write a network's approaches and corridors as files, and list them and what was left out."""
    out = flags.out
    with working("Reading") as work:
        network = scenarios.import_network(flags.file, work=work, **import_options(flags))
    paths, corridor_paths = save_network(network, out, flags.overwrite)
    corridors = network.corridors
    written = list(zip(network.scenarios, paths, strict=True))
    result = {
        "imported": [
            {"name": scenario.name, "file": str(path)} | of_demand(scenario)
            for scenario, path in written
        ],
        "corridors": [
            listed | {"file": str(path)}
            for listed, path in zip(of_listing(corridors), corridor_paths, strict=True)
        ],
        "chain_breaks": network.chain_breaks,
        "skipped": list(map(asdict, network.skipped)),
        "warnings": network.remarks,
    }
    summary = f"Wrote {count_text(len(paths), 'scenario')} into {out}"
    if corridors:
        summary += f", and {count_text(len(corridors), 'corridor')} into {out / CORRIDORS_FOLDER}"
    blocks: list[Block] = [
        Callout(f"{summary}."),
        *([_corridor_table(corridors, corridor_paths)] if corridors else []),
        _imported_table(written),
    ]
    answer(
        flags.as_json,
        result,
        [*blocks, skipped_table(network.skipped)] if network.skipped else blocks,
    )
    warn(network.remarks)
