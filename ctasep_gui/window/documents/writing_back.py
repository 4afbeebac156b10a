"""Writing a corridor's offsets for the program that its network came from, in the background."""

from functools import partial
from pathlib import Path
from typing import TypeAlias

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ctasep_gui.window.documents.importing import ask_units
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.network_tasks import NetworkSource, written_back
from scenarios import Corridor
from scenarios.files.disk import check_export
from scenarios.files.kinds import NETWORK_SUFFIXES, SUMO_SUFFIXES
from scenarios.importers.synchro.unit_system import UnitsNeeded
from scenarios.importers.write_back import OffsetChange, how_to_load
from units.display import count_text

_Plans: TypeAlias = Corridor | list[Corridor]
"""One corridor under its new offsets, or all of those that a network's advice retimes."""
_KINDS = f"Synchro and SUMO networks (*{' *'.join(NETWORK_SUFFIXES)})"


def _is_sumo(network: NetworkSource) -> bool:
    return network.path.suffix.lower() in SUMO_SUFFIXES


def can_write_back(corridor: Corridor) -> bool:
    """Whether the corridor came from a network, as the ids of its signals show."""
    return all(signal.id for signal in corridor.signals)


class WritingBack(QObject):
    """Asks for the files, writes the offsets, and tells the user what to do with the result."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._window = workspace, parent
        self._job: Job[list[OffsetChange]] = workspace.jobs.add("Writing the offsets")
        self._job.changed.connect(self._follow_job)
        self._asked: tuple[NetworkSource, _Plans, Path] | None = None

    def write(self, corridor: _Plans, network: NetworkSource | None) -> None:
        """Write the corridor's offsets. Without a `network`, the user is asked which it was."""
        folder = self._workspace.preferences.folder
        if network is None:
            title = "Pick the network that these offsets are for"
            if not (path := dialogs.ask_file(self._window, title, folder, _KINDS)):
                return
            network = NetworkSource(path)
        kind, ending = "Synchro UTDF", network.path.suffix.lower()
        if _is_sumo(network):
            kind, ending = "SUMO additional file", ".add.xml"
        stem = network.path.name.partition(".")[0] if _is_sumo(network) else network.path.stem
        start = network.path.with_name(f"{stem}-new-offsets{ending}")
        kinds = {kind: [ending, start.suffix] if _is_sumo(network) else [ending]}
        if chosen := dialogs.ask_destination(self._window, "Write the offsets", start, kinds):
            with dialogs.showing_errors(self._window):
                check_export(chosen[0])  # the worker does not know what this window has read
                self._start(network, corridor, chosen[0])

    def _start(self, network: NetworkSource, corridor: _Plans, out: Path) -> None:
        self._asked, task = (network, corridor, out), partial(written_back, network, out)
        self._job.start(lambda work, _: work.call_in_process(task, corridor))

    def _follow_job(self) -> None:
        state, changes, error = self._job.state, self._job.result, self._job.error
        if state in (State.IDLE, State.RUNNING) or self._asked is None:
            return
        network, corridor, out = self._asked
        self._job.clear()
        if isinstance(error, UnitsNeeded):
            if units := ask_units(self._window):
                self._start(network._replace(units=units), corridor, out)
        elif error:
            dialogs.show_error(self._window, error)
        elif changes is not None:
            self._workspace.announced.emit(f"Wrote {out}")
            count = count_text(len(changes), "controller")
            then = how_to_load(network.path)
            dialogs.choose(self._window, f"Wrote {out.name}, which moves {count}. {then}", ["OK"])
