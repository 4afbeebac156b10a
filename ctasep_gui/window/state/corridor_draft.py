"""The corridor being edited on the Corridor page."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal

from ctasep_gui.window.state.entry_draft import EntryDraft
from ctasep_gui.workers.network_tasks import NetworkSource
from scenarios import Corridor
from scenarios.definition.corridor import direction_names
from scenarios.definition.corridor_entries import (
    SIGNALS,
    corridor_entry,
    signal_key,
    split_signal_key,
)
from scenarios.definition.corridor_parts import Direction
from scenarios.definition.corridor_values import signal_count
from scenarios.definition.entry_kinds import Entry
from scenarios.definition.sources import Source
from scenarios.errors import Problem
from units.numbers import ReadingError


class Origin(NamedTuple):
    """A corridor before the user's edits, and where its values came from."""

    corridor: Corridor
    source: Source


class CorridorDraft(EntryDraft[Corridor]):
    """A corridor's entries. Its signals and names can be asked for even while it has problems."""

    signal_wanted = Signal(int)
    """Sent with the index of a signal that the page is to select."""

    network: NetworkSource | None = None
    """The Synchro or SUMO file that the corridor came from, to which offsets can be written."""

    origin: Origin | None = None
    """What was imported, or made up for a new street. None if the user entered everything."""

    @property
    def corridor(self) -> Corridor | None:
        """The corridor, or None while its entries have problems."""
        return self.content

    @property
    def count(self) -> int:
        """The number of signals."""
        return signal_count(self.texts)

    @property
    def headings(self) -> dict[Direction, str]:
        """What each direction is called, with a capital letter."""
        given = None
        with suppress(ReadingError):
            given = self.entry("corridor.directions").read(
                self.texts.get("corridor.directions", "")
            )
        names = (name[0].upper() + name[1:] for name in direction_names(given))
        return dict(zip(Direction, names, strict=True))

    def changes_to(self, corridor: Corridor) -> dict[str, str]:
        """Return the entries that turn the draft's corridor into this one."""
        before, after = self.content.entries() if self.content else {}, corridor.entries()
        return {
            key: after.get(key, "") for key in before | after if before.get(key) != after.get(key)
        }

    def signal_name(self, index: int) -> str:
        """Return the signal's name, which defaults to its number."""
        return self.texts.get(signal_key(index, "name"), "").strip() or f"Signal {index + 1}"

    def open(self, content: Corridor, path: Path | None = None, caption: str = "") -> None:
        """Start afresh on a corridor. Its notes tell whether it was imported."""
        super().open(content, path, caption)
        if content.notes.startswith("Imported from "):
            self.origin = Origin(content, Source.IMPORTED)

    def entry(self, key: str) -> Entry:
        if entry := corridor_entry(key):
            return entry
        raise KeyError(key)

    def label(self, key: str) -> str:
        """Name a key as the window does, with its direction but without its signal."""
        entry, (_, name) = corridor_entry(key), split_signal_key(key) or (0, "")
        direction = name.partition(".")[0]
        if direction in self.headings:
            heading = self.headings[Direction(direction)]
            words = entry.label if entry else ""
            return f"{heading} {words if words.startswith('VSL') else words.lower()}".strip()
        return entry.label if entry else "The street" if key == SIGNALS else ""

    def sentence(self, problem: Problem) -> str:
        parts = split_signal_key(problem.key)
        place = f"{self.signal_name(parts[0])[:60]}: " if parts else ""
        return place + f"{self.label(problem.key)} {problem.complaint}".strip()

    def _start(self, texts: dict[str, str], path: Path | None, caption: str) -> None:
        self.network = self.origin = None
        super()._start(texts, path, caption)

    def _read(self, texts: Mapping[str, str], remarks: tuple[str, ...]) -> Corridor:
        return Corridor.from_entries(texts, remarks)

    def _passing_remarks(self, content: Corridor) -> tuple[Problem, ...]:
        again = set(content.changed({}).assumptions)
        return tuple(
            remark for remark in content.assumptions if not remark.key or remark not in again
        )
