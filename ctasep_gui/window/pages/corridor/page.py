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
from ctasep_gui.window.look.widgets import button, card, column, row
from ctasep_gui.window.pages.corridor.advice_tabs import ADVICE_TABS, AdviceTab
from ctasep_gui.window.pages.corridor.inputs import CorridorInputs
from ctasep_gui.window.pages.corridor.opened_approach import opened_approach
from ctasep_gui.window.pages.corridor.summary import CorridorSummary
from ctasep_gui.window.pages.corridor.time_space import CorridorTimeSpaceTab
from ctasep_gui.window.pages.page import MIN_PAGE_SIZE, WindowPage
from ctasep_gui.window.state.corridor_studies import PlanName
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Corridor
from scenarios.definition.corridor import Direction
from scenarios.files.store import corridor_examples

_APPLY = (
    "Put the advised offsets into the table as your plan, with the controls that pay. Under With "
    "controls, your own offsets stay. Ctrl+Z undoes it."
)
_ADOPT = "Make the planned offsets today's, once the controllers run them. Ctrl+Z undoes it."
_SURE_TO_ADOPT = (
    "Do the controllers now run the planned offsets? Adopting them replaces today's, so reports "
    "will no longer show what the retiming saved."
)
_WRITE_BACK = (
    "Write the planned offsets, or else the advised ones, into a new file for Synchro or SUMO. The "
    "network's own file stays as it is."
)
_ALONE = (
    "Alone, this approach sees only one signal upstream. Where its advice differs from the "
    "corridor's, go by the corridor's."
)
_INPUT_CHARACTERS = 81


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
        self.apply_button = button("Apply the advice", self._apply, _APPLY)
        self.adopt_button = button("Adopt…", self._adopt, _ADOPT)
        self.write_button = button("Write back…", self._write_back, _WRITE_BACK)
        actions = row(self.apply_button, self.adopt_button, self.write_button)
        self.tabs.setCornerWidget(column(QWidget(), actions, spacing=3))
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
        workspace.corridor_studies.changed.connect(self._offer_actions)
        self.time_space.plans.chosen.connect(self._offer_actions)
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

    def _changes_by_advice(self) -> dict[str, str]:
        studies, shown = self._workspace.corridor_studies, PlanName(self.time_space.plans.choice)
        has_advice = shown is not PlanName.WITH_CONTROLS and studies.plan(PlanName.RETIMED)
        applied = studies.applied(PlanName.RETIMED if has_advice else PlanName.WITH_CONTROLS)
        return self._workspace.corridor_draft.changes_to(applied) if applied else {}

    def _new_offsets(self) -> Corridor | None:
        """The corridor under the planned offsets or, if there are none, the advised ones."""
        studies = self._workspace.corridor_studies
        advised = studies.study.retimed.corridor if studies.study else None
        return studies.plan(PlanName.PLANNED) or advised

    def _offer_actions(self) -> None:
        corridor = self._workspace.corridor_draft.corridor
        self.apply_button.setEnabled(bool(self._changes_by_advice()))
        self.adopt_button.setEnabled(bool(corridor and corridor.new_offsets))
        self.write_button.setVisible(bool(corridor and can_write_back(corridor)))
        self.write_button.setEnabled(self._new_offsets() is not None)

    def _apply(self) -> None:
        self._workspace.corridor_draft.apply(self._changes_by_advice(), "Apply the advice")
        self.time_space.show_plan(PlanName.PLANNED)

    def _adopt(self) -> None:
        draft, corridor = self._workspace.corridor_draft, self._corridor_filing.valid("adopting")
        if corridor and dialogs.choose(self, _SURE_TO_ADOPT, ["Adopt", "Cancel"]) == "Adopt":
            draft.apply(draft.changes_to(corridor.adopted()), "Adopt the plan")

    def _write_back(self) -> None:
        if self._corridor_filing.valid("writing back") and (plan := self._new_offsets()):
            self._writing_back.write(plan, self._workspace.corridor_draft.network)

    def advise(self) -> None:
        """Show the advised plan on the diagram, as soon as there is one."""
        self.resume()
        self._take_turn("results")
        self.tabs.setCurrentWidget(self.time_space)
        self.time_space.show_advice()

    def subject(self) -> str:
        return "corridor"

    def export(self) -> None:
        if corridor := self._corridor_filing.valid("exporting"):
            self._exporting.export_corridor(corridor, self._workspace.corridor_studies.study)

    def resume(self) -> None:
        self._workspace.corridor_studies.resume()
