"""New, Open and Save for the corridor on the Corridor page."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

import scenarios
from ctasep_gui.window.documents.document_filing import DocumentFiling
from ctasep_gui.window.state.corridor_draft import Origin
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.network_tasks import NetworkSource
from scenarios import Corridor
from scenarios.definition.corridor_entries import signal_key
from scenarios.definition.sources import Source
from scenarios.studies.corridor.study import CorridorStudy
from units import UnitSystem

_EVERYDAY = {
    "corridor.cycle": "90 s",
    "corridor.directions": "eastbound, westbound",
    "corridor.usual.lanes": "2",
    "corridor.usual.yellow": "3 s",
    "corridor.usual.through_share": "90 %",
}
_EVERYDAY_SIGNAL = {
    "offset": "0 s",
    "forward.green": "45 s",
    "forward.demand": "1000 veh/h",
    "backward.green": "45 s",
    "backward.demand": "800 veh/h",
}
_MADE_UP = (
    "These are everyday values. Type over them with those of your street, and list its signals in "
    "the order in which the first direction meets them."
)
_LIMITS = {UnitSystem.METRIC: "50 km/h", UnitSystem.US: "35 mph"}
_PLACES = {UnitSystem.METRIC: (0, 400, 750, 1200), UnitSystem.US: (0, 1300, 2500, 4000)}


def everyday_street(system: UnitSystem) -> Corridor:
    """Return four signals under capacity whose greens all start together, to be typed over."""
    entries = _EVERYDAY | {"corridor.usual.speed_limit": _LIMITS[system]}
    for index, place in enumerate(_PLACES[system]):
        signal = {
            "name": f"Signal {index + 1}",
            "at": f"{place} {system.length}",
        } | _EVERYDAY_SIGNAL
        entries |= {signal_key(index, name): text for name, text in signal.items()}
    return Corridor.from_entries(entries)


class CorridorFiling(DocumentFiling[Corridor]):
    """Moves corridors between files and the Corridor page."""

    kind = "Corridor"

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(workspace, workspace.corridor_draft, parent)

    def new(self) -> None:
        if self.may_discard():
            street = everyday_street(self._workspace.preferences.system)
            self.draft.open(street, caption=_MADE_UP)
            self._workspace.corridor_draft.origin = Origin(street, Source.ASSUMED)

    def take_from_network(
        self,
        corridor: Corridor,
        network: NetworkSource | None,
        study: CorridorStudy | None = None,
        signal: int | None = None,
    ) -> bool:
        """Open a corridor that was found in a network file, to which offsets can be written.

        A `study` that is finished already shows at once, and `signal` is the one to select.
        """
        if is_taken := self.take(corridor):
            self._workspace.corridor_draft.network = network
            if study:
                self._workspace.corridor_studies.take(study)
            if signal is not None:
                self._workspace.corridor_draft.signal_wanted.emit(signal)
        return is_taken

    def _load(self, path: Path) -> Corridor:
        return scenarios.load_corridor(path)
