"""The form: every entry of the scenario in sections, and the warnings below them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QScrollArea, QToolButton, QVBoxLayout, QWidget

from ctasep_gui.window.form.field import Field
from ctasep_gui.window.form.signal_bar import SignalBar
from ctasep_gui.window.look.widgets import label, row, styled
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Scenario, convert
from scenarios.cautions import cautions
from scenarios.entries import ENTRIES
from scenarios.studies.verdict import warnings
from units.display import unbroken

_SECTIONS = {  # the keys in view, and those folded away
    "Scenario": (["name"], ["notes"]),
    "Road": (
        ["road.length", "road.speed_limit", "road.lanes", "road.saturation_flow"],
        ["lattice.cell", "lattice.step"],
    ),
    "Signal": (
        ["signal.cycle", "signal.green"],
        ["signal.yellow", "signal.all_red", "signal.lost_time"],
    ),
    "Traffic": (["traffic.demand"], ["traffic.compliance", "traffic.restart_probability"]),
    "Speed control during red": (["vsl.speed", "vsl.length"], []),
}
_PLACEHOLDERS = {
    "road.lanes": "1",
    "road.saturation_flow": "optional",
    "traffic.demand": "saturated",
    "traffic.compliance": "100 %",
    "traffic.restart_probability": "0",
    "vsl.speed": "from theory",
    "vsl.length": "from theory",
    "lattice.cell": "auto",
    "lattice.step": "auto",
}
_ERROR_DELAY_MILLISECONDS = 500  # a half-typed value is not wrong yet


class _Fold(QToolButton):
    def __init__(self, title: str, fields: Sequence[Field]) -> None:
        super().__init__()
        self.setObjectName("fold")
        self.setCheckable(True)
        self.setAccessibleName(f"More of {title}")
        self.setToolTip(", ".join(ENTRIES[field.key].label for field in fields))
        self.fields = fields
        self.toggled.connect(self.refresh)

    def refresh(self) -> None:
        given = sum(each.text() not in ("", _PLACEHOLDERS.get(each.key)) for each in self.fields)
        more = f"More ({given} set)" if given else "More"
        self.setText("Less ▴" if self.isChecked() else f"{more} ▾")
        for field in self.fields:
            field.setVisible(self.isChecked())


class Form(QScrollArea):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self._workspace = workspace
        draft, preferences = workspace.draft, workspace.preferences
        self.fields = {key: Field(key, draft, preferences) for key in ENTRIES}
        self._folds: list[_Fold] = []
        self._signal_bar = SignalBar()
        self._caption = label(role="quiet", wraps=True)
        self._warnings: list[QLabel] = []
        self._column = QVBoxLayout(sheet := styled(QWidget(), "sheet"))
        self._column.setContentsMargins(8, 4, 8, 6)
        self._column.setSpacing(4)
        for title, (usual, rare) in _SECTIONS.items():
            self._add_section(title, usual, rare)
        self._column.addWidget(self._caption)
        self._column.addStretch()
        self.setWidget(sheet)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(56 * self.fontMetrics().horizontalAdvance("x"))
        self._error_timer = QTimer(self, singleShot=True, interval=_ERROR_DELAY_MILLISECONDS)
        self._error_timer.timeout.connect(self.show_errors)
        for key, field in self.fields.items():
            field.editor.setPlaceholderText(_PLACEHOLDERS.get(key, ""))
            field.finished.connect(self._error_timer.start)
        draft.changed.connect(self._refresh)
        preferences.changed.connect(self._refresh)
        workspace.studies.assessment.changed.connect(self._show_warnings)

    def _add_section(self, title: str, usual: list[str], rare: list[str]) -> None:
        heading = row(label(title, "heading"), None)
        self._column.addLayout(heading)
        if rare:
            self._folds.append(_Fold(title, [self.fields[key] for key in rare]))
            heading.addWidget(self._folds[-1])
        for key in usual + rare:
            self._column.addWidget(self.fields[key])
        if title == "Signal":
            self._column.addWidget(self._signal_bar)
        self._column.addSpacing(5)

    def _refresh(self) -> None:
        draft = self._workspace.draft
        scenario = draft.scenario
        self._caption.setText(f"About this example: {draft.caption}")
        self._caption.setVisible(bool(draft.caption) and not draft.is_modified)
        rows = convert(scenario).rows() if scenario else {}
        for key, field in self.fields.items():
            field.show_entry()
            field.show_lattice(rows.get(key))
        for fold in self._folds:
            fold.refresh()
        self._signal_bar.show_plan(scenario, self._workspace.preferences.theme)
        self._show_warnings()
        if scenario:
            self.show_errors()
        else:
            self._error_timer.start()

    def show_errors(self) -> None:
        problems = self._workspace.draft.problems
        for key, field in self.fields.items():
            own = [each.complaint for each in problems if each.key == key]
            field.show_error(" ".join(f"{ENTRIES[key].label} {complaint}" for complaint in own))
        for fold in self._folds:
            if any(field.error.text() for field in fold.fields):
                fold.setChecked(True)

    def _sentences(self, scenario: Scenario) -> Sequence[str]:
        system = self._workspace.preferences.system
        if assessment := self._workspace.studies.latest_assessment():
            return warnings(assessment, system)
        return cautions(convert(scenario), system)

    def _show_warnings(self) -> None:
        scenario = self._workspace.draft.scenario
        sentences = self._sentences(scenario) if scenario else []
        while len(self._warnings) < len(sentences):
            self._warnings.append(label(role="warning", wraps=True))
            self._column.insertWidget(self._column.count() - 1, self._warnings[-1])
        for index, warning in enumerate(self._warnings):
            warning.setText(unbroken(sentences[index]) if index < len(sentences) else "")
            warning.setVisible(index < len(sentences))
