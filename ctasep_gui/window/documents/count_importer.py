"""File → Import counts: from a count file to the scenario's day."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ctasep_gui.window.documents.count_dialog import CountDialog
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job
from scenarios import Counts

_KINDS = "Traffic counts (*.csv *.txt *.tsv *.xlsx *.xls *.CSV *.TXT *.XLSX *.XLS)"


class CountImporter(QObject):
    """Opens the preview of a count file, and makes the chosen series the scenario's day."""

    imported = Signal()

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._window = workspace, parent
        self._job: Job[Counts] = workspace.jobs.add("Reading counts")

    def ask_and_import(self) -> None:
        """Ask for a count file, and open its preview."""
        folder = self._workspace.preferences.folder
        if path := dialogs.ask_file(self._window, "Import counts", folder, _KINDS):
            self.preview(path)

    def preview(self, path: Path) -> None:
        """Open the dialog for this file. Nothing changes until the user accepts it."""
        workspace = self._workspace
        workspace.preferences.folder = path.absolute().parent
        dialog = CountDialog(path, self._job, workspace, self._window)
        dialog.accepted.connect(lambda: self._take(dialog))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _take(self, dialog: CountDialog) -> None:
        if series := dialog.chosen:
            draft = self._workspace.draft
            entries = series.entries_for(draft.scenario) if draft.scenario else series.entries()
            entries["day.behind_queue"] = "yes" if dialog.behind_queue.isChecked() else ""
            draft.apply(entries, "Import counts")
            self._workspace.announced.emit(f"The day's demand is now {series.name[:80]}.")
            self.imported.emit()
