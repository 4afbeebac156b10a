"""A copy of unsaved entries on disk, which the next start offers back after a crash.

Each window holds a lock beside its copy. A copy whose lock is free has lost its window.
"""

import json
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.entry_draft import EntryDraft
from ctasep_gui.window.state.workspace import Workspace
from scenarios import UserError
from scenarios.files.disk import make_folder, write_atomically

_DELAY_MILLISECONDS = 500


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock


def _has_key(draft: EntryDraft[Any], key: str) -> bool:
    with suppress(KeyError):
        return draft.entry(key) is not None
    return False


def _read(
    copy: Path, draft: EntryDraft[Any]
) -> tuple[dict[str, str], Path | None, dict[str, str]] | None:
    """Return the entries that the draft knows, its file, and the entries that this then had.

    None if the copy is damaged.
    """
    try:
        kept = json.loads(copy.read_bytes())
        texts, in_file = (
            {key: str(text) for key, text in entries.items() if _has_key(draft, key)}
            for entries in (kept["entries"], kept.get("in_file", {}))
        )
        return texts, Path(kept["path"]) if kept["path"] else None, in_file
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


class Recovery(QObject):
    """Keeps the copy of one draft. Each kind of draft has a `folder` of its own for its copies."""

    def __init__(
        self, workspace: Workspace, draft: EntryDraft[Any], folder: str, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._workspace, self._draft, self._window = workspace, draft, parent
        self._copy = workspace.preferences.own_folder / folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._copy)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._keep)
        self._draft.changed.connect(self._timer.start)

    def _keep(self) -> bool:
        """Write the copy if there are unsaved changes, and return whether there is one now."""
        if not self._draft.is_modified:
            self.forget()
            return False
        draft = self._draft
        kept = {"entries": draft.texts, "path": str(draft.path or ""), "in_file": draft.in_file}
        try:
            make_folder(self._copy.parent)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._copy, json.dumps(kept).encode())
        except UserError as error:
            self._workspace.announced.emit(f"No recovery copy is kept. {error}")
            return False
        return True

    def forget(self) -> None:
        """Delete this window's copy, once its changes are saved or given up."""
        self._timer.stop()
        with suppress(OSError):
            self._copy.unlink()
        self._lock.unlock()

    def offer(self) -> None:
        """Ask about each copy that has lost its window, until the user restores one."""
        for copy in sorted(self._copy.parent.glob("*.json")):
            lock = _lock_for(copy)
            if not lock.tryLock(0):
                continue
            answer = "Later"
            if kept := _read(copy, self._draft):
                name = kept[0].get("name", "Untitled")[:200]
                question = f"ctasep closed without saving the changes to “{name}”. Restore them?"
                answer = dialogs.choose(self._window, question, ["Restore", "Discard", "Later"])
                if answer == "Restore":
                    self._draft.restore(*kept)
                if answer == "Discard" or (answer == "Restore" and self._keep()):
                    copy.unlink(missing_ok=True)
            lock.unlock()
            if answer == "Restore":
                return
