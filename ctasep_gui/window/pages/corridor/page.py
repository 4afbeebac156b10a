"""The Corridor page: the street's inputs on the left, and the answer and its tabs on the right."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from ctasep_gui.window.documents.corridor_filing import CorridorFiling
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.scenario_filing import ScenarioFiling
from ctasep_gui.window.documents.writing_back import WritingBack, can_write_back
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import button, card, column
from ctasep_gui.window.pages.corridor.advice_tabs import ADVICE_TABS, AdviceTab
from ctasep_gui.window.pages.corridor.inputs import CorridorInputs
from ctasep_gui.window.pages.corridor.opened_approach import opened_approach
from ctasep_gui.window.pages.corridor.summary import CorridorSummary
from ctasep_gui.window.pages.corridor.time_space import CorridorTimeSpaceTab
from ctasep_gui.window.pages.page import MIN_PAGE_SIZE, WindowPage
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Corridor
from scenarios.definition.corridor import Direction
from scenarios.files.store import corridor_examples

_APPLY = "Put the new offsets and the controls that pay into the table. Ctrl+Z undoes it."
_REPORT = "Report"
_WHAT_TO_EXPORT = (
    "Export a report, or write offsets back for Synchro or SUMO? They go into a new file, and the "
    "network's own stays as it is."
)
_NO_ADVICE_YET = "The advised offsets can be written once the search has found them."
_MOVED = (
    "You have moved offsets on the diagram. The report will take those in the table as today's, "
    "and measure every saving against them. To report on the street as it runs, undo your moves."
)
_ALONE = (
    "Alone, this approach sees only one signal upstream. Where its advice differs from the "
    "corridor's, go by the corridor's."
)
_INPUT_CHARACTERS = 76


class CorridorPage(WindowPage):
    """Shows the bundled example until the user has opened or started a corridor."""

    approach_opened = Signal()
    """Sent when one of the corridor's approaches has been put into the Approach page's form."""

    def __init__(
        self,
        workspace: Workspace,
        filing: ScenarioFiling,
        corridor_filing: CorridorFiling,
        exporting: Exporting,
    ) -> None:
        super().__init__()
        self._workspace, self._filing, self._corridor_filing = workspace, filing, corridor_filing
        self._exporting, self._writing_back = exporting, WritingBack(workspace, self)
        self.inputs, self.time_space = CorridorInputs(workspace), CorridorTimeSpaceTab(workspace)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Results for the corridor")
        self.tabs.addTab(self.time_space, "Time-space")
        for title, contents in ADVICE_TABS.items():
            self.tabs.addTab(AdviceTab(workspace, title, contents), title)
        self.apply_button = button("Apply the advice", workspace.corridor_studies.apply, _APPLY)
        self.tabs.setCornerWidget(self.apply_button)
        self.summary = CorridorSummary(workspace)
        self._results = column(QWidget(), self.summary, self.tabs, grows=self.tabs, spacing=3)
        self._splitter = QSplitter(handleWidth=8)
        self._card = card(self.inputs)
        self._splitter.addWidget(self._card)
        self._splitter.addWidget(self._results)
        self._splitter.setStretchFactor(1, 1)
        self.turn = Switch("Inputs or results", {"inputs": "Inputs", "results": "Results"})
        self.turn.chosen.connect(self._take_turn)
        self._inputs_width = _INPUT_CHARACTERS * self.fontMetrics().horizontalAdvance("x")
        self._is_narrow: bool | None = None
        column(self, self.turn, self._splitter, grows=self._splitter, spacing=3)
        workspace.corridor_draft.opened.connect(self._start)
        self.inputs.table.signal_chosen.connect(self.time_space.select_signal)
        self.time_space.signal_chosen.connect(self.inputs.table.select_signal)
        workspace.corridor_draft.signal_wanted.connect(self.inputs.table.select_signal)
        workspace.corridor_studies.changed.connect(self._offer_advice)
        self.inputs.approach_chosen.connect(self._open_approach)
        self.time_space.approach_chosen.connect(self._open_approach)

    def minimumSizeHint(self) -> QSize:
        return MIN_PAGE_SIZE

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_narrow = self.width() < self._inputs_width + MIN_PAGE_SIZE.width() + 20
        if is_narrow != self._is_narrow:
            self._is_narrow = is_narrow
            self.turn.setVisible(is_narrow)
            self._take_turn(self.turn.choice)
            self._splitter.setSizes([self._inputs_width, self.width() - self._inputs_width])

    def _take_turn(self, part: str) -> None:
        """In a narrow window, show either the inputs or the results."""
        self.turn.show_choice(part)
        self._card.setVisible(part == "inputs" or not self._is_narrow)
        self._results.setVisible(part == "results" or not self._is_narrow)

    def _start(self) -> None:
        """A new street waits to be named, and one that was opened to be looked at."""
        is_new = "name" not in self._workspace.corridor_draft.texts
        self._take_turn("inputs" if is_new else "results")
        self.tabs.setCurrentWidget(self.time_space)
        name = self.inputs.essentials.fields["name"].editor
        (name if is_new else self.time_space.diagram).setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        draft = self._workspace.corridor_draft
        if not draft.texts and not draft.is_modified:
            self._corridor_filing.open(next(iter(corridor_examples().values())))
        self._workspace.corridor_studies.want(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._workspace.corridor_studies.want(False)

    def _open_approach(self, index: int, direction: str) -> None:
        """Under the offsets and controls of the plan that the diagram shows."""
        if not (entered := self._corridor_filing.valid("opening an approach")):
            return
        plan, origin = self.time_space.plan or entered, self._workspace.corridor_draft.origin
        scenario = opened_approach(plan, entered, origin, index, Direction(direction))
        if self._filing.take(scenario, _ALONE):
            self.approach_opened.emit()

    def _offer_advice(self) -> None:
        study = self._workspace.corridor_studies.study
        added = study and any(not control.is_entered for control in study.controls)
        self.apply_button.setEnabled(bool(study and (study.is_retimed or added)))

    def advise(self) -> None:
        """Show the advised plan on the diagram, as soon as there is one."""
        self.resume()
        self._take_turn("results")
        self.tabs.setCurrentWidget(self.time_space)
        self.time_space.show_advice()

    def subject(self) -> str:
        return "corridor"

    def export(self) -> None:
        """Write the report or, for a corridor from a network, whichever the user prefers.

        The table's offsets are not offered while they are the network's own.
        """
        if not (corridor := self._corridor_filing.valid("exporting")):
            return
        draft, study = self._workspace.corridor_draft, self._workspace.corridor_studies.study
        plans, answer = {}, _REPORT
        if study and study.is_retimed:
            plans["Write back the advised offsets"] = study.retimed.corridor
        if (
            not (draft.network and draft.origin)
            or draft.origin.corridor.offsets != corridor.offsets
        ):
            plans["Write back the table's offsets"] = corridor
        if can_write_back(corridor) and (plans or not study):
            question = _WHAT_TO_EXPORT + ("" if study else f" {_NO_ADVICE_YET}")
            answer = dialogs.choose(self, question, [_REPORT, *plans, "Cancel"])
        reported = self._workspace.corridor_studies.applied or study
        subject = reported.corridor if reported else corridor
        if answer == _REPORT and self._may_report_on(subject):
            self._exporting.export_corridor(subject, reported)
        elif answer in plans:
            self._writing_back.write(plans[answer], draft.network)

    def _may_report_on(self, corridor: Corridor) -> bool:
        """Ask first if offsets were moved, as savings against a trial plan could pass for real."""
        if self._workspace.corridor_draft.offsets_before_moves in (None, corridor.offsets):
            return True
        return dialogs.choose(self, _MOVED, ["Export", "Cancel"]) == "Export"

    def resume(self) -> None:
        self._workspace.corridor_studies.resume()
