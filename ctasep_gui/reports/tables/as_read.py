"""The values of a file as they were read, so that `check` shows any that was misunderstood."""

from ctasep_gui.reports.document import Cell, Table
from scenarios import Corridor, Scenario
from scenarios.definition.corridor_entries import corridor_entry
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import PriceEntry, TextEntry
from scenarios.definition.unit_checks import as_read

_IN_A_CORRIDORS_TABLES = frozenset(
    {"cycle", "hours", "at", "offset", "locked", "repeats", "position", "start", "green", "yellow"}
    | {"lanes", "speed_limit", "demand", "saturation_flow"}
)


def as_read_table(content: Scenario | Corridor) -> Table:
    """Tabulate every value but free text, and for a corridor but those that its tables have."""
    is_scenario = isinstance(content, Scenario)
    texts = content.given_entries() if isinstance(content, Scenario) else content.entries()
    rows: list[list[Cell]] = []
    for key, text in texts.items():
        entry = corridor_entry(key) or ENTRIES[key]
        is_shown_already = not is_scenario and key.rpartition(".")[2] in _IN_A_CORRIDORS_TABLES
        is_free_text = isinstance(entry, TextEntry) and key != "corridor.favour"
        if not (is_shown_already or is_free_text):
            is_price = isinstance(entry, PriceEntry)
            rows.append([key, as_read(entry, entry.read(text)) if is_price else text])
    return Table("As read" if is_scenario else "Other values, as read", ["Key", "Value"], rows)
