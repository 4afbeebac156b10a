"""Reading a network, or many scenario files, in the background."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core import Work
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job
from ctasep_gui.workers.network_tasks import NetworkSource, read_together, restated
from scenarios import Approaches
from scenarios.files.disk import FilesExist, note_inputs
from scenarios.files.kinds import NETWORK_SUFFIXES, SUMO_SUFFIXES
from scenarios.importers.network_files import is_for_import, save_network
from scenarios.importers.synchro.unit_system import UnitsNeeded
from units import UnitSystem
from units.display import count_text

_KINDS = f"Networks and scenarios (*{' *'.join(NETWORK_SUFFIXES)} *.yaml *.yml)"
_ADDITIONAL = re.compile(r"\.(add|tll|rou|trips|flows)\.xml(\.gz)?$", re.IGNORECASE)
_UNITS = {"Feet and mph": UnitSystem.US, "Metres and km/h": UnitSystem.METRIC}


def ask_units(parent: QWidget) -> UnitSystem | None:
    """Ask for the units of a Synchro file that does not state them. None if the user cancels."""
    question = "The Synchro file does not state its units. Which are they?"
    return _UNITS.get(dialogs.choose(parent, question, [*_UNITS, "Cancel"]))


class _Files(NamedTuple):
    paths: Sequence[Path]
    additional: Sequence[Path]
    units: UnitSystem | None = None

    def extended(self, more: Sequence[Path]) -> "_Files":
        """The same network with more additional files, each of them once."""
        return _Files(self.paths, list(dict.fromkeys([*self.additional, *more])))


class Importing(QObject):
    """Reads what is to go on the Network page, and saves its approaches as scenario files."""

    found = Signal(object)
    """Sent with the `Approaches` that have been read."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._window = workspace, parent
        self._job: Job[Approaches] = workspace.jobs.add("Reading")
        self._job.changed.connect(self._follow_job)
        self._asked = self._open = _Files((), ())

    def ask_files(self) -> None:
        """Ask for a network or several scenario files, and start reading them."""
        folder = self._workspace.preferences.folder
        if paths := dialogs.ask_files(self._window, "Open a network", folder, _KINDS):
            self.read(paths)

    def ask_folder(self) -> None:
        """Ask for a folder of scenario files, and start reading it."""
        start = self._workspace.preferences.folder
        if folder := dialogs.ask_folder(self._window, "Rank the scenario files in", start):
            self.read([folder])

    @property
    def is_sumo(self) -> bool:
        """Whether the open network is SUMO's, and so can take additional files."""
        return any(path.suffix.lower() in SUMO_SUFFIXES for path in self._open.paths)

    @property
    def source(self) -> NetworkSource | None:
        """The open network's file, or None unless exactly one network was opened."""
        paths, additional, units = self._open
        is_one = len(paths) == 1 and is_for_import(paths[0])
        return NetworkSource(paths[0].absolute(), additional, units) if is_one else None

    def ask_additional(self) -> None:
        """Ask for SUMO's signal programs or routes, and read the open network again with them."""
        folder, kinds = self._workspace.preferences.folder, "SUMO (*.xml *.gz)"
        if paths := dialogs.ask_files(self._window, "Add to the network", folder, kinds):
            self._asked = self._open.extended(paths)
            self._start()

    def read(self, paths: Sequence[Path]) -> None:
        """Start reading files.

        SUMO's programs and routes go with the network that is among the files, or else with the one
        that is open.
        """
        extras = [path for path in paths if _ADDITIONAL.search(path.name)]
        if networks := [path for path in paths if path not in extras]:
            self._asked = _Files(networks, extras)
        else:
            self._asked = self._open.extended(extras) if self.is_sumo else _Files(paths, ())
        self._workspace.preferences.folder = paths[0].absolute().parent
        self._start()

    def restate(self, network: Approaches, entries: Mapping[str, str | None]) -> None:
        """Find the open network again, with these entries at every approach."""
        self._asked = self._open
        self._job.start(lambda work, _: work.call_in_process(partial(restated, entries), network))

    def _start(self, units: UnitSystem | None = None) -> None:
        self._asked = self._asked._replace(units=units)
        read = partial(read_together, units, self._asked.additional)
        paths = self._asked.paths

        def task(work: Work, _: object) -> Approaches:
            network, inputs = work.call_in_process(read, paths)
            note_inputs(*inputs)
            return network

        self._job.start(task)

    def _follow_job(self) -> None:
        network, error = self._job.result, self._job.error
        if network is None and error is None:
            return
        self._job.clear()
        if isinstance(error, UnitsNeeded):
            if units := ask_units(self._window):
                self._start(units)
        elif error:
            dialogs.show_error(self._window, error)
        else:
            self._open = self._asked
            self.found.emit(network)

    def save(self, picked: Approaches) -> None:
        """Save each scenario and each corridor as a file, in a folder that the user picks."""
        start = self._workspace.preferences.folder
        folder = dialogs.ask_folder(self._window, "Save the scenario files into", start)
        if folder is None:
            return
        with dialogs.showing_errors(self._window):
            try:
                save_network(picked, folder)
            except FilesExist:
                if not dialogs.may_replace(self._window, "Some of the files exist already."):
                    return
                save_network(picked, folder, overwrite=True)
            counts = [count_text(len(picked.scenarios), "scenario")]
            counts += [count_text(len(picked.corridors), "corridor")] if picked.corridors else []
            self._workspace.announced.emit(f"Wrote {' and '.join(counts)} into {folder}")
