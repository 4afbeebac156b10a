"""Open and Save for either kind of document, without losing a change made here or in its file.

A change that another program makes to the open file is taken in as soon as it is noticed, and
merged with any unsaved edits. Only where the two clash is the user asked, and only on saving.
"""

from pathlib import Path
from typing import ClassVar, Generic

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QWidget

from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.entry_draft import Content, EntryDraft
from ctasep_gui.window.state.workspace import Workspace
from scenarios import UserError
from scenarios.definition.corridor_entries import signal_key
from scenarios.errors import quoted
from scenarios.files.disk import file_stem, write_all
from scenarios.files.merging import Clash, merged
from scenarios.files.store import SUFFIXES, is_example, locate, yaml_bytes

_SETTLING_MILLISECONDS = 300  # an editor may empty or remove a file before it writes it
_MAX_CLASHES_SHOWN = 8
_KEEP_BOTH = "Keep both…"


class DocumentFiling(QObject, Generic[Content]):
    """Moves documents between files and one draft, and asks before any change would be lost."""

    kind: ClassVar[str]
    """What the file chooser calls these files."""

    def __init__(self, workspace: Workspace, draft: EntryDraft[Content], parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._parent = workspace, parent
        self.draft: EntryDraft[Content] = draft
        self._watcher = QFileSystemWatcher(self)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MILLISECONDS)
        self._settling.timeout.connect(self.follow_file)
        self._watcher.fileChanged.connect(self._look_soon)
        # Not every network drive reports changes, so the file is also read on each return here.
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.focusWindowChanged.connect(self._look_soon)

    def _look_soon(self) -> None:
        self._settling.start()

    def new(self) -> None:
        """Start on an everyday document, in the units on display."""
        raise NotImplementedError

    def _load(self, path: Path) -> Content:
        raise NotImplementedError

    def take(self, content: Content, caption: str = "") -> bool:
        """Open a document that has no file. Returns False if the user keeps what is there."""
        if is_taken := self.may_discard():
            self.draft.open(content, caption=caption)
        return is_taken

    def open(self, name: Path) -> None:
        """Open a file, or a bundled example, which Save then never overwrites."""
        try:
            path = locate(name).absolute()
            content: Content = self._load(path)
            was_modified = self.draft.is_modified
            if not self.may_discard():
                return
            if was_modified:  # the prompt may have saved this very file
                content = self._load(path)
        except UserError as error:
            dialogs.show_error(self._parent, error)
            return
        if is_example(path):  # its notes must not end up in a client's report
            self.draft.open(content.changed({"notes": None}), caption=content.notes)
        else:
            self.draft.open(content, path)
            self._watch(path)
            self._workspace.preferences.add_recent(path)

    def valid(self, purpose: str) -> Content | None:
        """Return the document, or else tell the user what to mend before `purpose`."""
        self.draft.collecting.emit()
        if self.draft.content is None:
            faults: list[str] = list(map(self.draft.sentence, self.draft.problems))
            opening = f"Correct this before {purpose}:"
            dialogs.show_error(self._parent, "\n".join([opening, *faults]))
        return self.draft.content

    def save(self) -> bool:
        """Save to the document's own file, asking for one if it has none. True if it was saved."""
        return self._save(self.draft.path) if self.draft.path else self.save_as()

    def save_as(self) -> bool:
        """Save to a file that the user picks. True if it was saved."""
        return self._ask_and_save(self.draft.path)

    def _ask_and_save(self, start: Path | None) -> bool:
        if (content := self.valid("saving")) is None:
            return False
        folder = self._workspace.preferences.folder
        start = start or folder / f"{file_stem(content.name)}.yaml"
        chosen = dialogs.ask_destination(self._parent, "Save as", start, {self.kind: SUFFIXES})
        return chosen is not None and self._save(chosen[0])

    def _save(self, path: Path) -> bool:
        is_open_file = self.draft.path is not None and path.resolve() == self.draft.path.resolve()
        if is_open_file and self.valid("saving") is None:
            return False
        answer = self._settle_with(path) if is_open_file and path.exists() else None
        if answer == _KEEP_BOTH:
            return self._ask_and_save(path.with_stem(f"{path.stem}-mine"))
        if answer == "Cancel" or (content := self.valid("saving")) is None:
            return False
        with dialogs.showing_errors(self._parent):
            write_all({path: yaml_bytes(content, self.draft.path or path)}, is_save=True)
            self.draft.mark_saved(path, self._load(path))
            self._watch(path)
            self._workspace.preferences.add_recent(path)
            self._workspace.announced.emit(f"Saved {path}")
            return True
        return False

    def _watch(self, path: Path) -> None:
        """Watch this file alone. One that was replaced, as by a save, has to be added again."""
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        self._watcher.addPath(str(path))

    def _merge(self, changed: Content) -> list[Clash]:
        """Take in the file's changes, unless they clash with the draft's: then return how."""
        draft, theirs = self.draft, self.draft.entries_of(changed)
        if theirs == draft.in_file:
            return []
        draft.collecting.emit()
        if draft.content is None:  # it is merged once it is mended, at the latest on saving
            return []
        texts, clashes = merged(draft.in_file, draft.entries_of(draft.content), theirs)
        if not clashes:
            outcome = "merged with yours" if draft.is_modified else "shown here"
            draft.follow_file(changed, texts)
            self._workspace.announced.emit(f"The file was changed. Its changes are {outcome}.")
        return clashes

    def follow_file(self) -> None:
        """Take in what another program has changed in the open file, without asking anything."""
        path = self.draft.path
        if path is None or QApplication.activeModalWidget() or not path.exists():
            return
        self._watch(path)
        try:
            trouble = "clashes with your edits" if self._merge(self._load(path)) else ""
        except UserError:
            trouble = "cannot be read"
        if trouble:
            words = f"{path.name} was changed, and now {trouble}. Saving will ask what to keep."
            self._workspace.announced.emit(words)

    def _settle_with(self, path: Path) -> str | None:
        """Take in the file's changes before saving. Returns the answer, if it took a question."""
        draft, opening = self.draft, f"{path.name} was changed by another program or window"
        keeping_both = "To keep both, save yours under another name."
        try:
            changed: Content = self._load(path)
        except UserError as error:
            fault = str(error).splitlines()[0]
            question = f"{opening}, and cannot be read:\n\n{fault}\n\n{keeping_both}"
            return dialogs.choose(self._parent, question, [_KEEP_BOTH, "Replace it", "Cancel"])
        if not (clashes := self._merge(changed)):
            return None
        lines: list[str] = list(map(self._clash_text, clashes[:_MAX_CLASHES_SHOWN]))
        if len(clashes) > _MAX_CLASHES_SHOWN:
            lines.append(f"and {len(clashes) - _MAX_CLASHES_SHOWN} more")
        ending = f"{keeping_both} Or choose whose values to use here; all other changes are merged."
        question = "\n".join([f"{opening}, and these values clash:", "", *lines, "", ending])
        answers = [_KEEP_BOTH, "Use mine", "Use the file's", "Cancel"]
        answer = dialogs.choose(self._parent, question, answers)
        if answer in answers[1:3] and draft.content:
            sides = draft.entries_of(draft.content), draft.entries_of(changed)
            preferred, other = sides if answer == "Use mine" else reversed(sides)
            draft.follow_file(changed, merged(draft.in_file, preferred, other)[0])
        return answer

    def _clash_text(self, clash: Clash) -> str:
        key = signal_key(0, clash.key) if clash.signal else clash.key
        subject = ", ".join(filter(None, [clash.signal[:60], clash.key and self.draft.label(key)]))
        ours, theirs = (quoted(text) if text else "removed" for text in (clash.ours, clash.theirs))
        return f"{subject}: {ours} here, and {theirs} in the file"

    def may_discard(self) -> bool:
        """Whether the draft may go: it is unchanged, has just been saved, or was given up."""
        self.draft.collecting.emit()
        if not self.draft.is_modified:
            return True
        question = f"Save the changes to “{self.draft.name}”?"
        answer = dialogs.choose(self._parent, question, ["Save", "Discard", "Cancel"])
        return self.save() if answer == "Save" else answer == "Discard"
