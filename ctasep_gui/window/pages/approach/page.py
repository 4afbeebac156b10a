"""The form, the answer and the tabs. In a narrow window, the form and the tabs take turns."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QTabWidget

from ctasep_gui.window.documents.count_importer import CountImporter
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.scenario_filing import ScenarioFiling
from ctasep_gui.window.form.form import Form
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import card
from ctasep_gui.window.pages.approach.alternatives import AlternativesTab
from ctasep_gui.window.pages.approach.capacity import CapacityTab
from ctasep_gui.window.pages.approach.day import DayTab
from ctasep_gui.window.pages.approach.details import DetailsTab
from ctasep_gui.window.pages.approach.space_time import SpaceTimeTab
from ctasep_gui.window.pages.approach.summary import Summary
from ctasep_gui.window.pages.page import MIN_PAGE_SIZE, WindowPage
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace

_FORM_CHARACTERS = 58


class ApproachPage(WindowPage):
    """The page for one approach, which holds the form, the banner and the tabs of results."""

    def __init__(
        self,
        workspace: Workspace,
        filing: ScenarioFiling,
        exporting: Exporting,
        count_importer: CountImporter,
    ) -> None:
        super().__init__()
        self._workspace, self._filing, self._exporting = workspace, filing, exporting
        self.form, self.summary = Form(workspace), Summary(workspace)
        self.space_time = SpaceTimeTab(workspace)
        self.alternatives = AlternativesTab(workspace, filing, exporting, self.reveal)
        self.capacity = CapacityTab(workspace, self.reveal)
        self.day = DayTab(workspace, self.reveal, count_importer.ask_and_import)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Results")
        studied = self.space_time, self.day, self.alternatives, self.capacity
        for tab in *studied, DetailsTab(workspace):
            self.tabs.addTab(tab, tab.title)
        self.tabs.currentChanged.connect(self.view_changed)
        self.turn = Switch("Inputs or results", {"form": "Inputs", "tabs": "Results"})
        self.turn.chosen.connect(self._take_turn)
        self._card, self._is_narrow = card(self.form), False
        self._form_width = _FORM_CHARACTERS * self.fontMetrics().horizontalAdvance("x")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(3)
        self._grid.setRowStretch(2, 1)
        self._grid.setColumnStretch(1, 1)
        self._arrange()

    def minimumSizeHint(self) -> QSize:
        return MIN_PAGE_SIZE

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_narrow = self.width() < self._form_width + MIN_PAGE_SIZE.width() + 20
        if is_narrow != self._is_narrow:
            self._is_narrow = is_narrow
            self._arrange()

    def _arrange(self) -> None:
        beside = (0, 0, 3, 1), (0, 1, 1, 1), (1, 1, 1, 1), (2, 1, 1, 1)
        in_turn = (2, 0, 1, 2), (0, 0, 1, 2), (1, 0, 1, 2), (2, 0, 1, 2)
        widgets = self._card, self.summary, self.turn, self.tabs
        for widget, place in zip(widgets, in_turn if self._is_narrow else beside, strict=True):
            self._grid.removeWidget(widget)
            self._grid.addWidget(widget, *place)
        self._grid.setColumnMinimumWidth(0, self._form_width)
        self._card.setMaximumWidth(self.maximumWidth() if self._is_narrow else self._form_width)
        self.turn.setVisible(self._is_narrow)
        self._take_turn(self.turn.choice)

    def _take_turn(self, part: str) -> None:
        self.turn.show_choice(part)
        self._card.setVisible(part == "form" or not self._is_narrow)
        self.tabs.setVisible(part == "tabs" or not self._is_narrow)
        self.view_changed.emit()

    def show_tab(self, index: int) -> None:
        """Bring a tab into view, even if a narrow window is showing the form."""
        self.tabs.setCurrentIndex(index)
        self._take_turn("tabs")

    def reveal(self, section: str) -> None:
        """Unfold the form's section of this title, and go to its first field."""
        self._take_turn("form")
        self.form.reveal(section)

    def subject(self) -> str:
        """Name what Export would write."""
        return "approach"

    def export(self) -> None:
        """Ask for a file and write the report on the approach."""
        if scenario := self._filing.valid("exporting"):
            self._exporting.export_scenario(scenario)

    def resume(self) -> None:
        """Start again whatever was cancelled or has failed."""
        tab = self.tabs.currentWidget()
        assert isinstance(tab, Tab)
        self._workspace.studies.resume()
        tab.resume()
