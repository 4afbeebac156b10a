"""Each approach to a signal of a Synchro UTDF file (version 8, one CSV), imported or listed."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from core import Work
from scenarios.errors import UserError
from scenarios.files.decoding import decode
from scenarios.files.disk import read_bytes
from scenarios.importers.approaches import Approaches, NetworkReading, Unrepresentable
from scenarios.importers.corridors.stop_lines import StopLine
from scenarios.importers.synchro.approach import approach_values
from scenarios.importers.synchro.controllers import Controllers
from scenarios.importers.synchro.movements import movements
from scenarios.importers.synchro.offset_rows import utdf_with_offsets
from scenarios.importers.synchro.roads import links_into, road_through_bends, through_movement
from scenarios.importers.synchro.stop_lines import stop_line
from scenarios.importers.synchro.tables import Tables
from scenarios.importers.synchro.unit_system import unit_system
from units import UnitSystem

MAX_MEGABYTES = 25
MAX_SIGNALS = 5_000

_SECTIONS = ("Network", "Nodes", "Links", "Lanes", "Timeplans", "Phases")


@dataclass(frozen=True)
class _Network:
    tables: Tables
    system: UnitSystem
    controllers: Controllers
    source: str
    remarks: list[str]
    """On the units, which every scenario's notes repeat."""

    def add_signal(self, node: str, approaches: Approaches) -> list[StopLine]:
        """Add the node's approaches, and return its through traffic's stop lines."""
        every, links = movements(self.tables, node), links_into(self.tables, self.system, node)
        if not every:
            raise Unrepresentable("The file gives no lanes at this signal.")
        lines = []
        for link in links:
            on_link = [movement for movement in every if movement.direction == link.direction]
            if not on_link and not link.has_lanes():
                continue
            road = road_through_bends(link)
            name = f"{road.street() or 'Unnamed street'}, {node} {link.direction}"
            if through := through_movement(link):
                origin = f"Imported from {self.source}, node {node}, lane group {through.column}."
                notes = [origin, *self.remarks]
                read = partial(approach_values, road, through, self.controllers, notes)
                added = approaches.add(name + through.turn, read)
                values, fault = ({}, added) if isinstance(added, str) else (added, "")
                lines.append(stop_line(road, through, self.controllers, values, fault))
            elif turns := ", ".join(movement.column for movement in on_link):
                reason = f"It has turns only ({turns}), and the model is of through traffic."
                approaches.skip(name, reason)
            else:
                approaches.skip(name, "[Lanes] gives it no lane group.")
        return lines


def _signals(
    tables: Tables, controllers: Controllers, approaches: Approaches, path: Path
) -> list[str]:
    signals = []
    for node in dict.fromkeys(tables.nodes("Nodes") + tables.nodes("Lanes")):
        try:
            if controllers.is_signal(node):
                signals.append(node)
        except Unrepresentable as error:
            approaches.skip(f"Node {node}", error)
        if len(signals) + len(approaches.skipped) > MAX_SIGNALS:
            raise UserError(
                f"{path} has over {MAX_SIGNALS:,} signals. Export the network in parts."
            )
    return signals


def _check_sections(tables: Tables, path: Path) -> None:
    """Refuse a part of a network, such as one of the files that a split export writes."""
    missing = [name for name in _SECTIONS if not tables.has(name)]
    kinds = (tables.text("Nodes", "", node, "TYPE") for node in tables.nodes("Nodes"))
    has_no_signal = tables.has("Nodes") and all(kind.strip("*'0.,") for kind in kinds)
    if "Lanes" in missing or (not has_no_signal and {"Timeplans", "Phases"} & set(missing)):
        *others, last = (f"[{name}]" for name in missing)
        names = f"sections {', '.join(others)} and {last}" if others else f"section {last}"
        raise UserError(
            f"{path} lacks the {names}. Export the whole network from Synchro as one combined "
            "UTDF file, not as a file for each table."
        )


def read_utdf(path: Path, units: UnitSystem | None, work: Work) -> NetworkReading:
    """Read a combined UTDF file. `units` is needed only if it neither states nor proves its own."""
    data = read_bytes(path, MAX_MEGABYTES)
    decoded = decode(data)
    tables = Tables(decoded.text, str(path), work)
    _check_sections(tables, path)
    try:
        system, remarks = unit_system(tables, str(path), units)
        controllers = Controllers(tables)
    except Unrepresentable as error:
        raise UserError(f"{path}: {error}") from None
    approaches = Approaches(remarks=[*decoded.remarks, *remarks])
    signals = _signals(tables, controllers, approaches, path)
    network = _Network(tables, system, controllers, path.name, remarks)
    lines = []
    for index, node in enumerate(signals):
        work.report(index / len(signals))
        try:
            lines += network.add_signal(node, approaches)
        except Unrepresentable as error:
            approaches.skip(f"Node {node}", error)
    return NetworkReading(approaches, lines, partial(utdf_with_offsets, data, tables, str(path)))
