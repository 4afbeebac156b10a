"""The three fields that say what a sign can show."""

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from ctasep_gui.window.form import field_text
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import label, row, tooltip
from ctasep_gui.window.state.workspace import Workspace
from scenarios import ScenarioError, SignRules
from scenarios.signs import READ_LIKE

_FIELDS = {  # the words before it, its name, and its help
    "min_speed": ("Signs from", "Lowest speed", "The lowest limit that a sign may show."),
    "speed_step": ("in steps of", "Speed step", "Signs show multiples of this."),
    "max_length": ("over at most", "Longest zone", "The longest stretch that can be controlled."),
}


class SignFields(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._texts = dict.fromkeys(_FIELDS, "")
        self.editors = {key: QLineEdit() for key in _FIELDS}
        self.error = label(role="error", wraps=True)
        line = row()
        for key, (lead, name, help) in _FIELDS.items():
            editor = self.editors[key]
            editor.setAccessibleName(name)
            editor.setToolTip(tooltip(help))
            editor.setFixedWidth(self.fontMetrics().horizontalAdvance("888 km/h") + 18)
            editor.editingFinished.connect(self._take_edits)
            line.addWidget(label(lead))
            line.addWidget(editor)
        line.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(line)
        layout.addWidget(self.error)
        workspace.preferences.changed.connect(self._refresh)
        self._refresh()

    def _take_edits(self) -> None:
        system = self._workspace.preferences.system
        for key, editor in self.editors.items():
            if editor.isModified():
                self._texts[key] = field_text.entered(READ_LIKE[key], editor.text(), system)
        self._refresh()

    def _refresh(self) -> None:
        system = self._workspace.preferences.system
        usual, rules, complaints = SignRules.usual(system), None, {}
        try:
            rules = SignRules.read(self._texts, system)
        except ScenarioError as error:
            complaints = {each.key: each.complaint for each in error.problems}
        for key, editor in self.editors.items():
            default = getattr(usual, key)
            editor.setText(field_text.shown(READ_LIKE[key], self._texts[key], system))
            editor.setPlaceholderText("the road" if default is None else system.text(default))
            restyle(editor, "wrong", key in complaints)
        self.error.setText(" ".join(f"{_FIELDS[k][1]} {text}" for k, text in complaints.items()))
        self.error.setVisible(bool(complaints))
        self._workspace.studies.set_sign_rules(rules)
