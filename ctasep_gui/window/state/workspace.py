"""The state that the parts of one window share. None of it is a widget."""

from PySide6.QtCore import QObject, QSettings, Signal

from ctasep_gui.window.state.draft import Draft
from ctasep_gui.window.state.pins import Pins
from ctasep_gui.window.state.preferences import Preferences
from ctasep_gui.window.state.studies import Studies
from ctasep_gui.workers.jobs import Jobs


class Workspace(QObject):
    announced = Signal(str)
    """A line for the status bar."""

    def __init__(self, settings: QSettings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.preferences = Preferences(settings, self)
        self.draft = Draft(self)
        self.jobs = Jobs(self)
        self.studies = Studies(self.draft, self.jobs, self)
        self.pins = Pins(self.preferences.own_folder / "pinned", self.jobs, self)
        self.draft.opened.connect(self._suggest_units)

    def _suggest_units(self) -> None:
        if scenario := self.draft.scenario:
            self.preferences.suggest_units(scenario.unit_system)

    def close(self) -> None:
        self.studies.close()
        self.jobs.close()
