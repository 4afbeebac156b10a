"""The state that the parts of one window share. None of it is a widget."""

from contextlib import ExitStack

from PySide6.QtCore import QObject, QSettings, Signal

from ctasep_gui.window.state.corridor_draft import CorridorDraft
from ctasep_gui.window.state.corridor_studies import CorridorStudies
from ctasep_gui.window.state.pins import Pins
from ctasep_gui.window.state.preferences import Preferences
from ctasep_gui.window.state.scenario_draft import ScenarioDraft
from ctasep_gui.window.state.scenario_studies import ScenarioStudies
from ctasep_gui.workers.jobs import Jobs
from scenarios.files.disk import protecting_inputs


class Workspace(QObject):
    """The preferences, the two drafts, their studies and the jobs that compute them."""

    announced = Signal(str)
    """Sent with a line for the status bar."""

    def __init__(self, settings: QSettings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._until_closed = ExitStack()
        self._until_closed.enter_context(protecting_inputs())
        self.preferences = Preferences(settings, self)
        self.draft = ScenarioDraft(self)
        self.corridor_draft = CorridorDraft(self)
        self.jobs = Jobs(self)
        self.studies = ScenarioStudies(self.draft, self.jobs, self)
        self.corridor_studies = CorridorStudies(self.corridor_draft, self.jobs, self)
        self.pins = Pins(self.preferences.own_folder / "pinned", self.jobs, self)

    def close(self) -> None:
        """Stop all work and wait for it, before the window is destroyed."""
        self.studies.close()
        self.corridor_studies.want(False)
        self.jobs.close()
        self._until_closed.close()
