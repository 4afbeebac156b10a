"""New, Open and Save for the scenario on the Approach page."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

import scenarios
from ctasep_gui.window.documents.document_filing import DocumentFiling
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Scenario
from scenarios.definition.sources import Source
from units import UnitSystem

_EVERYDAY = {
    "road.lanes": "2",
    "road.saturation_flow": "1800 veh/h",
    "signal.cycle": "90 s",
    "signal.green": "42 s",
    "signal.yellow": "3 s",
    "traffic.demand": "1200 veh/h",
}
_EVERYDAY_ROAD = {
    UnitSystem.METRIC: {"road.length": "450 m", "road.speed_limit": "50 km/h"},
    UnitSystem.US: {"road.length": "1500 ft", "road.speed_limit": "35 mph"},
}


class ScenarioFiling(DocumentFiling[Scenario]):
    """Moves scenarios between files and the form of the Approach page."""

    kind = "Scenario"

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(workspace, workspace.draft, parent)

    def new(self) -> None:
        road = _EVERYDAY_ROAD[self._workspace.preferences.system]
        entries = road | _EVERYDAY
        self.take(Scenario.from_entries(entries).with_source(Source.ASSUMED, entries))

    def _load(self, path: Path) -> Scenario:
        return scenarios.load_scenario(path)
