"""Each approach to a signal of a Synchro UTDF file (version 8, one CSV), imported or listed."""

from functools import partial
from pathlib import Path

from core import Work
from scenarios.errors import UserError
from scenarios.files.decoding import decode
from scenarios.files.disk import read_bytes
from scenarios.importers.approaches import Approaches, Skipped, Unrepresentable
from scenarios.importers.synchro.approach import approach_entries
from scenarios.importers.synchro.controllers import Controllers
from scenarios.importers.synchro.links import Link, links_into
from scenarios.importers.synchro.movements import Movement
from scenarios.importers.synchro.tables import Tables
from scenarios.importers.synchro.unit_system import UnitsNeeded, unit_system
from units import UnitSystem

__all__ = ["MAX_MEGABYTES", "MAX_SIGNALS", "UnitsNeeded", "read_utdf"]

MAX_MEGABYTES = 30
MAX_SIGNALS = 5_000


def _through(link: Link, legs: int) -> Movement | None:
    """Where the road only bends, its one way on is the through movement, whatever its name."""
    movements = [movement for movement in link.movements if movement.turn != "U"]
    if legs == 2 and len(movements) == 1:
        return movements[0]
    return next((movement for movement in movements if movement.turn == "T"), None)


def _add_signal(
    found: Approaches, links: list[Link], controllers: Controllers, source: str, remark: str
) -> None:
    legs = sum(
        bool(link.tables.node("Links", "Up ID", link.node, link.direction)) for link in links
    )
    approaches = [link for link in links if link.movements or link.has_lanes()]
    if not approaches:
        raise Unrepresentable("The file gives no lanes at this signal.")
    for link in approaches:
        name = f"{link.street() or 'Unnamed street'}, {link.node} {link.direction}"
        if through := _through(link, legs):
            origin = f"Imported from {source}, node {link.node}, lane group {through.column}."
            entries = partial(approach_entries, link, through, controllers, origin + remark)
            found.add(name + through.turn, entries)
        elif turns := ", ".join(movement.column for movement in link.movements):
            reason = f"It has turns only ({turns}), and the model is of through traffic."
            found.skipped.append(Skipped(name, reason))
        else:
            found.skipped.append(Skipped(name, "[Lanes] gives it no lane group."))


def _signals(tables: Tables, controllers: Controllers, found: Approaches) -> list[str]:
    signals = []
    for node in dict.fromkeys(tables.nodes("Nodes") + tables.nodes("Lanes")):
        try:
            if controllers.is_signal(node):
                signals.append(node)
        except Unrepresentable as error:
            found.skipped.append(Skipped(f"Node {node}", str(error)))
    return signals


def read_utdf(path: Path, units: UnitSystem | None, work: Work) -> Approaches:
    decoded = decode(read_bytes(path, MAX_MEGABYTES))
    tables = Tables(decoded.text, str(path), work)
    if not tables.has("Lanes"):
        raise UserError(f"{path} has no [Lanes] section. Export the combined UTDF file.")
    try:
        system, remarks = unit_system(tables, str(path), units)
        controllers = Controllers(tables)
    except Unrepresentable as error:
        raise UserError(f"{path}: {error}") from None
    found = Approaches(remarks=[*decoded.remarks, *remarks])
    signals = _signals(tables, controllers, found)
    if len(signals) > MAX_SIGNALS:
        raise UserError(
            f"{path} has {len(signals):,} signals, and {MAX_SIGNALS:,} are read at most. "
            "Export the network in parts."
        )
    remark = "".join(f" {each}" for each in remarks)
    for index, node in enumerate(signals):
        work.report(index / len(signals))
        try:
            _add_signal(found, links_into(tables, system, node), controllers, path.name, remark)
        except Unrepresentable as error:
            found.skipped.append(Skipped(f"Node {node}", str(error)))
    return found
