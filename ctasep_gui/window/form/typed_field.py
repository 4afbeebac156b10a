"""A field to type in, with arrow keys that step it and a hint beside it."""

from typing import Any, cast

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QSizePolicy

from ctasep_gui.window.form import field_text
from ctasep_gui.window.form.field import Field
from ctasep_gui.window.form.hints import Hints
from ctasep_gui.window.look.widgets import label, tooltip
from ctasep_gui.window.state.entry_draft import EntryDraft
from ctasep_gui.window.state.preferences import Preferences
from scenarios.definition.entry_kinds import LineEntry, TextEntry

_ARROWS: dict[int, int] = {
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_PageUp: 10,
    Qt.Key.Key_PageDown: -10,
}
_EDITOR_CHARACTERS = 14


class TypedField(Field):
    """A text box that hands each keystroke to the draft, and tidies its text when it is left."""

    def __init__(self, key: str, draft: EntryDraft[Any], preferences: Preferences) -> None:
        self._box = QPlainTextEdit(tabChangesFocus=True) if key == "notes" else QLineEdit()
        super().__init__(key, draft, self._box)
        self._preferences = preferences
        self._is_typing = self._is_showing = False
        self._box.installEventFilter(self)
        self._box.textChanged.connect(self._edited)
        self.hint = label(role="quiet")  # on one line, so that its text never moves the rows below
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        if isinstance(self.entry, TextEntry | LineEntry):
            self._box.setMaximumHeight(5 * self.fontMetrics().height())
            self.grid.addWidget(self._box, 0, 1, 1, 2)
        else:
            self._box.setFixedWidth(_EDITOR_CHARACTERS * self.fontMetrics().horizontalAdvance("x"))
            self.grid.addWidget(self._box, 0, 1)
            self.grid.addWidget(self.hint, 0, 2)

    def text(self) -> str:
        """Return the text in the box, which may be in other units than the draft's."""
        return self._box.text() if isinstance(self._box, QLineEdit) else self._box.toPlainText()

    def show_entry(self) -> None:
        shown = field_text.shown(self.key, self.given, self._preferences.system)
        if self._is_typing or shown == self.text():
            return
        self._is_showing = True
        if isinstance(self._box, QLineEdit):
            self._box.setText(shown)
            if not self._box.hasFocus():
                self._box.setCursorPosition(0)
        else:
            self._box.setPlainText(shown)
        self._is_showing = False

    def show_hints(self, hints: Hints) -> None:
        """Update the tooltip, the grey text of a blank box, and the hint beside it."""
        shown = field_text.shown(self.key, self.given, self._preferences.system)
        origin = f"Entered as {self.given}." if shown != self.given else ""
        self.setToolTip(tooltip(self.entry.help, origin, hints.in_the_model(self.key)))
        self._box.setPlaceholderText(hints.if_blank(self.key))
        self.hint.setText(hints.beside(self.key, shown))

    def _edited(self) -> None:
        if not self._is_showing:
            self._is_typing = True
            text = field_text.entered(self.key, self.text(), self._preferences.system)
            self.draft.type(self.key, text)
            self._is_typing = False

    def _finish(self) -> None:
        self.draft.finish_typing()
        self.show_entry()
        self.finished.emit()

    def _step(self, count: int) -> None:
        """Move the value by `count` steps. A blank field starts from the default that it shows."""
        system, blank = self._preferences.system, self._box.placeholderText()
        start = self.given or (blank if blank[:1].isdigit() else "")
        if after := field_text.stepped(self.key, start, count, system):
            self.draft.type(self.key, after)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.FocusOut:
            self._finish()
        elif kind in (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride):
            press, standard = cast(QKeyEvent, event), QKeySequence.StandardKey
            if press.matches(standard.Undo) or press.matches(standard.Redo):
                event.ignore()  # the scenario has one history, not one for each field
                return True
            if kind == QEvent.Type.KeyPress and isinstance(self._box, QLineEdit):
                if press.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                    self._finish()
                elif press.key() in _ARROWS:
                    self._step(_ARROWS[press.key()])
                    return True
        return False
