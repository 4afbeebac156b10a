"""The banner of the Approach page: one sentence and one row of figures, always in view."""

from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout, QWidget

from ctasep_gui.reports.contents import verdict_callout
from ctasep_gui.reports.document import Callout
from ctasep_gui.reports.tables.key_figures import (
    KEY_FIGURE_COUNT,
    KeyFigure,
    key_figures,
)
from ctasep_gui.window.look.columns import Columns
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import label, tooltip
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios import Assessment, Verdict
from scenarios.studies.advising.words import (
    PLATOONS_MEET_THE_RED,
    beside_the_control,
    retiming_text,
)
from scenarios.studies.approach import verdict
from scenarios.studies.capacity.robust_gain import is_gain
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.input_warnings import about_the_counts
from units.display import unbroken

_FIRST_START = "The first start compiles the models, which takes a while. Later starts are quick."
_CANCELLED = "Cancelled early, so the figures are rough. Press F5 to finish."
_NO_CONTROL = "No control is entered. Advise finds the best one."
_FOUND = "No control is entered, so the best one is shown."

_AWAITED = {
    "throughput": KeyFigure("Throughput (veh/h)", "…"),
    "gain": KeyFigure("Gain", "…"),
}
_TILE_CHARACTERS = 21


def _accent(assessment: Assessment) -> str:
    """The style sheet's name for the colour of the card's edge. Only a usable gain is green."""
    if assessment.setting.kind is not ControlKind.VSL:  # the verdict is the VSL's
        gain = assessment.throughput_gain
        return Verdict.GAIN.value if gain and is_gain(gain.estimate) else ""
    is_unusable = assessment.verdict is Verdict.GAIN and not verdict.is_worthwhile(assessment)
    return "" if is_unusable else assessment.verdict.value


class _Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.caption, self.value = label(role="quiet"), label(role="figure")
        self.value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.caption)
        layout.addWidget(self.value)

    def show_figure(self, figure: KeyFigure) -> None:
        self.caption.setText(figure.caption)
        self.value.setText(figure.text)
        self.value.setAccessibleName(figure.caption and f"{figure.caption}: {figure.text}")
        self.setToolTip(tooltip(figure.help) if figure.help else "")


class Summary(QFrame):
    """Answers for the control that the tabs show, and says what the advice is once it is known."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("card")
        self._workspace = workspace
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.headline = label(role="headline", wraps=True)
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.note = label(wraps=True)
        self.warning = label(role="warning", wraps=True)
        self._slots = [_Tile() for _ in range(KEY_FIGURE_COUNT)]
        self._figures = _AWAITED
        self.tiles = dict(zip(self._figures, self._slots, strict=False))
        """The tiles that are in use, by the keys of their figures."""
        width = _TILE_CHARACTERS * self.fontMetrics().horizontalAdvance("x")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 10, 8)
        layout.addWidget(self.headline)
        layout.addWidget(self.note)
        layout.addWidget(self.warning)
        layout.addWidget(Columns(self._slots, width, KEY_FIGURE_COUNT))
        workspace.draft.changed.connect(self._refresh)
        workspace.preferences.changed.connect(self._refresh)
        workspace.studies.assessment.changed.connect(self._refresh)
        workspace.studies.advice.changed.connect(self._refresh)
        workspace.studies.entered.changed.connect(self._refresh)
        workspace.studies.optimum_changed.connect(self._refresh)

    def _notes(self, assessment: Assessment | None) -> list[str]:
        studies, system = self._workspace.studies, self._workspace.preferences.system
        if assessment and studies.assessment.state is State.CANCELLED:
            return [_CANCELLED]
        if studies.assessment.state is State.RUNNING and not studies.engine_is_ready:
            return [_FIRST_START]
        scenario, advised = self._workspace.draft.scenario, studies.recommendation()
        if advised and advised.options:
            return [
                "" if advised.scenario.has_control else _FOUND,
                beside_the_control(advised, system),
                PLATOONS_MEET_THE_RED if retiming_text(advised) else "",
            ]
        return [
            _NO_CONTROL if scenario and not scenario.has_control and not advised else "",
            verdict.DEMAND_IS_SERVED
            if assessment and verdict.is_served_all_day(assessment)
            else "",
            verdict.extra_green_text(assessment) if assessment else "",
        ]

    def _show(self, callout: Callout, notes: list[str], figures: dict[str, KeyFigure]) -> None:
        scenario = self._workspace.draft.scenario
        self.headline.setText(unbroken(callout.headline))
        self.headline.setToolTip(tooltip(callout.text) if callout.text else "")
        doubts = about_the_counts(scenario) if scenario else ()
        for place, sentences in (self.note, notes), (self.warning, doubts):
            place.setText(unbroken(" ".join(filter(None, sentences))))
            place.setVisible(bool(place.text()))
        self._figures, self.tiles = figures, dict(zip(figures, self._slots, strict=False))
        for tile, figure in zip_longest(self._slots, figures.values()):
            tile.show_figure(figure or KeyFigure("", ""))

    def _refresh(self) -> None:
        studies, system = self._workspace.studies, self._workspace.preferences.system
        assessment, accent = studies.latest_assessment(), ""
        if assessment:
            callout = verdict_callout(assessment, system, studies.optimum())
            self._show(callout, self._notes(assessment), key_figures(assessment, system))
            accent = _accent(assessment)
        else:  # the captions stay, so that the banner does not jump with every keystroke
            awaited = {key: KeyFigure(shown.caption, "…") for key, shown in self._figures.items()}
            self._show(Callout(studies.waiting_for(studies.assessment)), self._notes(None), awaited)
        restyle(self, "verdict", accent)
