"""The banner of the Corridor page: what to do, and what that does for each direction."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import column, label
from ctasep_gui.window.state.workspace import Workspace
from scenarios.studies.corridor import words
from scenarios.studies.corridor.study import CorridorStudy
from units.display import count_text, unbroken

_WHAT = (
    "The offsets are optimised first, and speed control is then assessed on the retimed street. "
    "Meanwhile, you can drag the bars below."
)
_MAX_FAULTS = 2


class CorridorSummary(QFrame):
    """Does not shrink while the next answer is awaited, so that the diagram below stays put."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._workspace, self._studies = workspace, workspace.corridor_studies
        self.headline, self.details = label(role="headline", wraps=True), label(wraps=True)
        column(self, self.headline, self.details, None, spacing=2, margins=(12, 6, 10, 6))
        for text in self.headline, self.details:
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._studies.changed.connect(self._refresh)
        workspace.preferences.changed.connect(self._refresh)
        workspace.corridor_draft.opened.connect(lambda: self.setMinimumHeight(0))

    def _lines(self, study: CorridorStudy) -> list[str]:
        ways = (words.direction_text(study, way) for way in study.corridor.travel_directions)
        count = len(words.warnings(study, self._workspace.preferences.system))
        warned = f"See {count_text(count, 'warning')} under Details." if count else ""
        first = [words.explanation(study), warned, self._studies.status()]
        return [" ".join(filter(None, first)), *ways]

    def _refresh(self) -> None:
        draft, study = self._workspace.corridor_draft, self._studies.study
        if study:
            headline, lines = words.headline(study), self._lines(study)
        elif draft.corridor is None:
            headline = f"Correct {count_text(len(draft.problems), 'value')} to see the advice."
            lines = [draft.sentence(problem) for problem in draft.problems[:_MAX_FAULTS]]
        elif error := self._studies.offsets.error:
            headline, lines = "This street cannot be simulated.", [str(error)]
        else:
            headline, lines = self._studies.status(), [_WHAT]
        is_whole = study is not None and not self._studies.status()
        self.setMinimumHeight(0 if is_whole or not self.isVisible() else self.height())
        self.headline.setText(unbroken(headline))
        self.details.setText(unbroken("\n".join(filter(None, lines))))
        restyle(self, "verdict", "gain" if study and study.net_benefit.value > 0 else "")
