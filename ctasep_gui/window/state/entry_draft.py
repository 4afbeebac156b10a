"""A scenario or a corridor being edited: its entries as typed, valid or not, with undo."""

from collections.abc import Mapping
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from scenarios import Corridor, Scenario, ScenarioError
from scenarios.definition.entry_kinds import Entry
from scenarios.errors import Problem

Content = TypeVar("Content", Scenario, Corridor)

_NO_BURST = -1


class _Edit(QUndoCommand):
    """One step of the history. Edits with the same `burst` number are undone as one."""

    def __init__(
        self, draft: "EntryDraft[Content]", after: dict[str, str], label: str, burst: int
    ) -> None:
        super().__init__(label)
        self._show, self._before, self._after, self._burst = draft._show, draft.texts, after, burst

    def id(self) -> int:
        return self._burst

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        self._after = other._after
        return True

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class EntryDraft(QObject, Generic[Content]):
    """Keeps the text of every entry, and reads them all again after each edit."""

    changed = Signal()
    opened = Signal()
    """Sent when another document has taken the place of this one."""
    collecting = Signal()
    """Sent before the entries are saved or given up, so that an open cell hands in its text."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.texts: dict[str, str] = {}
        self.content: Content | None = None
        """What the entries describe, or None while they have problems."""
        self.problems: tuple[Problem, ...] = ()
        self.path: Path | None = None
        """Where Save writes, and whose comments it keeps."""
        self.in_file: dict[str, str] = {}
        """The entries that the file had when it was last read or written."""
        self.caption = ""
        """What to say about the example that was opened."""
        self.history = QUndoStack(self)
        self._saved: dict[str, str] = {}
        self._remarks: tuple[Problem, ...] = ()
        self._burst = 0
        self._burst_of: str | None = None

    def entry(self, key: str) -> Entry:
        """Return the entry that reads a key. Raises a KeyError if this kind has no such key."""
        raise NotImplementedError

    def label(self, key: str) -> str:
        """Name a key as the window does."""
        return self.entry(key).label

    def sentence(self, problem: Problem) -> str:
        """Word a problem with the labels that the window uses, rather than a file's keys."""
        return f"{self.label(problem.key)} {problem.complaint}"

    def _read(self, texts: Mapping[str, str], remarks: tuple[str, ...]) -> Content:
        raise NotImplementedError

    def entries_of(self, content: Content) -> dict[str, str]:
        """Return the texts to show for a document."""
        return content.entries()

    def _passing_remarks(self, content: Content) -> tuple[Problem, ...]:
        """Return the remarks on a document's file, which reading its entries would not bring."""
        raise NotImplementedError

    @property
    def name(self) -> str:
        """What to call the document in a title or a question."""
        return self.texts.get("name", "Untitled")[:200]

    @property
    def is_modified(self) -> bool:
        """Whether the entries differ from those that were opened or last saved."""
        return self.texts != self._saved

    def open(self, content: Content, path: Path | None = None, caption: str = "") -> None:
        """Start afresh on a document, with an empty history."""
        self.in_file = self._saved = self.entries_of(content)
        self._remarks = self._passing_remarks(content)
        self._start(self._saved, path, caption)

    def restore(
        self, texts: dict[str, str], path: Path | None, in_file: dict[str, str] | None = None
    ) -> None:
        """Start afresh on entries that were never saved, so that they count as modified."""
        self._saved, self._remarks, self.in_file = {}, (), in_file or {}
        self._start(texts, path, "")

    def mark_saved(self, path: Path, saved: Content) -> None:
        """Note that the entries as they stand are now in this file, which reads as `saved`."""
        self._saved, self._remarks, self.path, self.caption = self.texts, (), path, ""
        self.in_file = self.entries_of(saved)
        self.finish_typing()
        self._show(self.texts)

    def follow_file(self, changed: Content, texts: dict[str, str]) -> None:
        """Note that the file now holds `changed`, and show `texts` as a step to undo."""
        self.in_file = self._saved = self.entries_of(changed)
        self._remarks = self._passing_remarks(changed)
        if texts == self.texts:
            self._show(texts)
        else:
            self.replace(texts, "Changes from the file")

    def type(self, key: str, text: str) -> None:
        """Change one entry. Keystrokes in one field are undone together."""
        self.apply_in_burst({key: text}, self.entry(key).label, key)

    def apply_in_burst(self, changes: Mapping[str, str], label: str, subject: str) -> None:
        """Make changes that are undone together with those just before on the same `subject`."""
        if subject != self._burst_of:
            self._burst, self._burst_of = self._burst + 1, subject
        self._push(changes, label, self._burst)

    def finish_typing(self) -> None:
        """End the burst, so that the next edit is a step of its own."""
        self._burst_of = None

    def apply(self, changes: Mapping[str, str], label: str) -> None:
        """Make changes as one step, which the Undo menu calls `label`. Blank removes an entry."""
        self.finish_typing()
        self._push(changes, label, _NO_BURST)

    def replace(self, texts: Mapping[str, str], label: str) -> None:
        """Put other entries in place of all that there are, as one step."""
        self.apply(dict.fromkeys(self.texts, "") | dict(texts), label)

    def _push(self, changes: Mapping[str, str], label: str, burst: int) -> None:
        after = {key: text for key, text in (self.texts | dict(changes)).items() if text}
        if after != self.texts:
            self.history.push(_Edit(self, after, label, burst))

    def _start(self, texts: dict[str, str], path: Path | None, caption: str) -> None:
        self.path, self.caption = path, caption
        self.history.clear()
        self.finish_typing()
        self._show(texts)
        self.opened.emit()

    def _show(self, texts: dict[str, str]) -> None:
        self.texts = texts
        remarks = tuple(
            remark.sentence()
            for remark in self._remarks
            if texts.get(remark.key) == self._saved.get(remark.key)  # until that value is edited
        )
        try:
            self.content, self.problems = self._read(texts, remarks), ()
        except ScenarioError as error:
            self.content, self.problems = None, error.problems
        self.changed.emit()
