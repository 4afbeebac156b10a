"""One row of the form: label, editor, lattice value, and the reason if it is wrong."""

from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPlainTextEdit, QWidget

from ctasep_gui.window.form import field_text
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import label, tooltip
from ctasep_gui.window.state.draft import Draft
from ctasep_gui.window.state.preferences import Preferences
from scenarios.conversion import Converted
from scenarios.entries import ENTRIES
from scenarios.entry_kinds import TextEntry
from units.display import unbroken

_ARROWS: dict[int, int] = {
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_PageUp: 10,
    Qt.Key.Key_PageDown: -10,
}
_ABOUT_THE_HINT = (
    "What the model makes of this value. Its lattice divides the road into cells and time into "
    "steps. α is the chance that a vehicle arrives in a step, and p that a slowed one moves on."
)
_NOTICEABLE_SHIFT = 0.002
_LABEL_CHARACTERS = 16
_EDITOR_CHARACTERS = 14


class Field(QWidget):
    finished = Signal()

    def __init__(self, key: str, draft: Draft, preferences: Preferences) -> None:
        super().__init__()
        self.key, self._draft, self._preferences = key, draft, preferences
        self._is_typing = self._is_showing = False
        entry = ENTRIES[key]
        self.editor = QPlainTextEdit(tabChangesFocus=True) if key == "notes" else QLineEdit()
        self.editor.setAccessibleName(entry.label)
        self.editor.setAcceptDrops(False)  # a dropped file is for the window
        self.editor.installEventFilter(self)
        self.editor.textChanged.connect(self._edited)
        self.hint, self.error = label(role="quiet", wraps=True), label(role="error", wraps=True)
        self.hint.setToolTip(tooltip(_ABOUT_THE_HINT))
        self.error.hide()
        name = label(entry.label, wraps=True)
        name.setBuddy(self.editor)
        character = self.fontMetrics().horizontalAdvance("x")
        name.setFixedWidth(_LABEL_CHARACTERS * character)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(name, 0, 0)
        if isinstance(entry, TextEntry):
            self.editor.setMaximumHeight(5 * self.fontMetrics().height())
            grid.addWidget(self.editor, 0, 1, 1, 2)
        else:
            self.editor.setFixedWidth(_EDITOR_CHARACTERS * character)
            grid.addWidget(self.editor, 0, 1)
            grid.addWidget(self.hint, 0, 2)
        grid.addWidget(self.error, 1, 0, 1, 3)
        grid.setColumnStretch(2, 1)

    def text(self) -> str:
        editor = self.editor
        return editor.text() if isinstance(editor, QLineEdit) else editor.toPlainText()

    def show_entry(self) -> None:
        text, system = self._draft.texts.get(self.key, ""), self._preferences.system
        shown = field_text.shown(self.key, text, system)
        origin = f"Entered as {text}." if shown != text else ""
        self.setToolTip(tooltip(ENTRIES[self.key].help, origin))
        if self._is_typing or shown == self.text():
            return
        self._is_showing = True
        if isinstance(self.editor, QLineEdit):
            self.editor.setText(shown)
            if not self.editor.hasFocus():
                self.editor.setCursorPosition(0)
        else:
            self.editor.setPlainText(shown)
        self._is_showing = False

    def show_lattice(self, converted: Converted | None) -> None:
        """The lattice value, and what is simulated wherever that is not what the field says."""
        text, system = "", self._preferences.system
        if converted:
            text, simulated = converted.on_lattice, system.text(converted.simulated)
            typed = field_text.shown(self.key, self._draft.texts.get(self.key, ""), system)
            is_derived = converted.label != ENTRIES[self.key].label and typed != simulated
            if abs(converted.shift) > _NOTICEABLE_SHIFT or is_derived or not typed:
                text = f"{text} =\xa0{unbroken(simulated)}"
        self.hint.setText(text)

    def show_error(self, sentence: str) -> None:
        self.error.setText(sentence)
        self.error.setVisible(bool(sentence))
        self.editor.setAccessibleDescription(sentence or ENTRIES[self.key].help)
        restyle(self.editor, "wrong", bool(sentence))

    def _edited(self) -> None:
        if not self._is_showing:
            self._is_typing = True
            text = field_text.entered(self.key, self.text(), self._preferences.system)
            self._draft.type(self.key, text)
            self._is_typing = False

    def _finish(self) -> None:
        self._draft.finish_typing()
        self.show_entry()
        self.finished.emit()

    def _step(self, count: int) -> None:
        text, system = self._draft.texts.get(self.key, ""), self._preferences.system
        if after := field_text.stepped(self.key, text, count, system):
            self._draft.type(self.key, after)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.FocusOut:
            self._finish()
        elif kind in (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride):
            press, standard = cast(QKeyEvent, event), QKeySequence.StandardKey
            if press.matches(standard.Undo) or press.matches(standard.Redo):
                event.ignore()  # the scenario has one history, not one for each field
                return True
            if kind == QEvent.Type.KeyPress and isinstance(self.editor, QLineEdit):
                if press.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                    self._finish()
                elif press.key() in _ARROWS:
                    self._step(_ARROWS[press.key()])
                    return True
        return False
