"""File → Import: reading a network in the background, and what becomes of the picked approaches."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

import scenarios
from ctasep_gui.window.documents.import_dialog import Choice, ImportDialog
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job
from scenarios import Approaches, Scenario
from scenarios.importers.network_files import destinations, gather, save_scenarios
from scenarios.importers.synchro.network import UnitsNeeded
from units import UnitSystem
from units.display import count_text

NETWORK_KINDS = "Synchro UTDF or SUMO network (*.csv *.sumocfg *.xml *.xml.gz)"
_UNITS = {"Feet and mph": UnitSystem.US, "Metres and km/h": UnitSystem.METRIC}


class Importing(QObject):
    to_screen = Signal(object)
    """`Approaches`"""

    def __init__(
        self, workspace: Workspace, take: Callable[[Scenario], bool], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._workspace, self._take, self._window = workspace, take, parent
        self._job: Job[Approaches] = workspace.jobs.add("Reading")
        self._job.changed.connect(self._follow_job)
        self._paths: Sequence[Path] = ()
        self._additional: list[Path] = []
        self._picks = False

    def ask_and_import(self) -> None:
        folder = self._workspace.preferences.folder
        if path := dialogs.ask_file(self._window, "Import a network", folder, NETWORK_KINDS):
            self.read([path], picks=True)

    def read(self, paths: Sequence[Path], picks: bool) -> None:
        """With `picks`, offer the list of one network's approaches; otherwise screen them all."""
        self._paths, self._additional, self._picks = paths, [], picks
        self._workspace.preferences.folder = paths[0].parent
        self._start()

    def _start(self, units: UnitSystem | None = None) -> None:
        paths, additional, picks = self._paths, tuple(self._additional), self._picks
        self._job.start(
            lambda work, _: (
                scenarios.import_network(paths[0], units=units, additional=additional, work=work)
                if picks
                else gather(paths, units=units, work=work)
            )
        )

    def _follow_job(self) -> None:
        found, error = self._job.result, self._job.error
        if found is None and error is None:
            return
        self._job.clear()
        if isinstance(error, UnitsNeeded):
            question = "The Synchro file does not state its units. Which are they?"
            if units := _UNITS.get(dialogs.choose(self._window, question, [*_UNITS, "Cancel"])):
                self._start(units)
        elif error:
            dialogs.complain(self._window, error)
        elif found and self._picks:
            self._pick(found)
        else:
            self.to_screen.emit(found)

    def _pick(self, found: Approaches) -> None:
        dialog = ImportDialog(found, self._paths[0], self._workspace.preferences, self._window)
        while choice := dialog.ask():
            if self._act(choice, dialog.picked()):
                break
        dialog.deleteLater()

    def _act(self, choice: Choice, picked: Approaches) -> bool:
        """False to go back to the list."""
        folder = self._workspace.preferences.folder
        if choice is Choice.OPEN:
            return self._take(picked.scenarios[0])
        if choice is Choice.SAVE:
            return self._save(picked.scenarios)
        if choice is Choice.SCREEN:
            self.to_screen.emit(picked)
            return True
        files = dialogs.ask_files(
            self._window, "Add programs or routes", folder, "SUMO (*.xml *.gz)"
        )
        if files:
            self._additional += files
            self._start()
        return bool(files)

    def _save(self, picked: Sequence[Scenario]) -> bool:
        start = self._workspace.preferences.folder
        folder = dialogs.ask_folder(self._window, "Save the scenario files into", start)
        if folder is None:
            return False
        taken = sum(path.exists() for path in destinations(picked, folder))
        if taken and not dialogs.may_replace(
            self._window, f"{taken:,} of the files exist already."
        ):
            return False
        with dialogs.complaining(self._window):
            save_scenarios(picked, folder, overwrite=bool(taken))
            count = count_text(len(picked), "scenario")
            self._workspace.announced.emit(f"Wrote {count} into {folder}")
            return True
        return False
