"""The verdict and the key figures, always in view."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QVBoxLayout

from ctasep_gui.reports.assessment_tables import gain_cell, measure_cell, measure_unit
from ctasep_gui.reports.contents import verdict_callout
from ctasep_gui.reports.document import cell_text
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import label, tooltip
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios import Assessment, Optimum, Verdict
from scenarios.studies.verdict import is_worthwhile
from units import UnitSystem
from units.display import unbroken

_MEASURES = {
    "throughput": ("Throughput", "Vehicles that cross the stop line, in all lanes."),
    "delay": ("Delay", "The mean time lost, also to the VSL."),
    "stopped_share": ("Stops", "The share of vehicles that stop at least once."),
    "queue_95": ("Queue", "The longest queue of a cycle, 95th percentile."),
}
_OTHERS = {
    "gain": ("Gain (%)", "In throughput, at the entered demand and the exact timings."),
    "robust_gain": (
        "Robust gain (%)",
        "In capacity, averaged over slightly shorter and longer greens. The verdict rests on it.",
    ),
    "level": ("LOS", "The level of service without VSL, by the Highway Capacity Manual."),
}
_FIRST_START = "The first start compiles it, which takes some seconds. Later starts are quick."


def _figures(assessment: Assessment, system: UnitSystem) -> dict[str, tuple[str, str]]:
    """Each figure's text, and more about it for its tooltip."""
    found = {}
    for field in _MEASURES:
        pair = assessment.without_vsl, assessment.with_vsl
        cells = [measure_cell(outcome, field, system) for outcome in pair]
        without, with_vsl = map(cell_text, cells)
        found[field] = (
            " → ".join(cell.brief if cell else "–" for cell in cells),
            f"Without VSL {without}, with VSL {with_vsl}. ≥ marks a lower bound.",
        )
    robust, delay = assessment.robust_gain, assessment.hcm.delay
    interval = "± is the 95 % interval."
    return found | {
        "gain": (cell_text(gain_cell(assessment.gain_percent)), interval),
        "robust_gain": (cell_text(gain_cell(robust.percent if robust else None)), interval),
        "level": (delay.level_of_service, f"v/c is {delay.v_c:.2f}.")
        if delay
        else ("–", "A saturated demand has none."),
    }


def _accent(assessment: Assessment, optimum: Optimum | None) -> str:
    """The style sheet's name for the colour of the card's edge. Only a usable gain is green."""
    is_usable = is_worthwhile(assessment, optimum.rules if optimum else None)
    return assessment.verdict.value if is_usable or assessment.verdict is not Verdict.GAIN else ""


class Summary(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("card")
        self._workspace = workspace
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.headline, self.explanation = label(role="headline", wraps=True), label(wraps=True)
        self.explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.figures = {key: label(role="figure") for key in _MEASURES | _OTHERS}
        self._captions = {key: label(role="quiet") for key in self.figures}
        tiles = QGridLayout()
        tiles.setVerticalSpacing(0)
        tiles.setHorizontalSpacing(14)
        for column, key in enumerate(self.figures):
            tiles.addWidget(self._captions[key], 0, column)
            tiles.addWidget(self.figures[key], 1, column)
            tiles.setColumnStretch(column, 1 if key == "level" else 4 if key in _MEASURES else 3)
        for each in self.headline, self.explanation, *self.figures.values():
            each.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 7, 10, 7)
        layout.setSpacing(3)
        layout.addWidget(self.headline)
        layout.addWidget(self.explanation)
        layout.addLayout(tiles)
        workspace.draft.changed.connect(self._refresh)
        workspace.preferences.changed.connect(self._refresh)
        workspace.studies.assessment.changed.connect(self._refresh)
        workspace.studies.optimum_changed.connect(self._refresh)

    def _refresh(self) -> None:
        studies, system = self._workspace.studies, self._workspace.preferences.system
        assessment, state = studies.latest_assessment(), studies.assessment.state
        figures = _figures(assessment, system) if assessment else {}
        if assessment:
            callout = verdict_callout(assessment, system, studies.optimum())
            headline, explanation = callout.headline, callout.text
            if state is State.CANCELLED:
                explanation += " Cancelled early, so the figures are rough: press F5 to finish."
        else:
            headline = studies.waiting_for(studies.assessment)
            is_starting = state is State.RUNNING and not studies.engine_is_ready
            explanation = _FIRST_START if is_starting else ""
        self.headline.setText(headline)
        self.explanation.setText(unbroken(explanation))
        restyle(self, "verdict", _accent(assessment, studies.optimum()) if assessment else "")
        for key, (name, help) in (_MEASURES | _OTHERS).items():
            text, more = figures.get(key, ("…", ""))
            caption = f"{name} ({measure_unit(key, system)})" if key in _MEASURES else name
            self._captions[key].setText(caption)
            self.figures[key].setText(text)
            self.figures[key].setAccessibleName(f"{caption}: {text}")
            for each in self._captions[key], self.figures[key]:
                each.setToolTip(tooltip(help, more))
