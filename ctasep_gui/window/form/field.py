"""One row of the form: a label, and an editor that is marked if its value is wrong or doubtful."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import label, tooltip
from ctasep_gui.window.state.entry_draft import EntryDraft
from ctasep_gui.window.state.scenario_draft import ScenarioDraft
from scenarios.definition.entry_kinds import ChoiceEntry

ERROR_DELAY_MILLISECONDS = 500
"""How long a form waits before it shows errors, since a half-typed value is not wrong yet."""

_LABEL_CHARACTERS = 16


class Field(QWidget):
    """The base of all fields. A subclass puts its editor into `grid`."""

    finished = Signal()

    def __init__(self, key: str, draft: EntryDraft[Any], editor: QWidget) -> None:
        super().__init__()
        self.key, self.draft, self.editor = key, draft, editor
        self.entry = draft.entry(key)
        editor.setAccessibleName(self.entry.label)
        editor.setAcceptDrops(False)  # a dropped file is for the window
        self.setToolTip(tooltip(self.entry.help))
        self.name = label(self.entry.label, wraps=True)
        self.name.setBuddy(editor)
        self.name.setFixedWidth(_LABEL_CHARACTERS * self.fontMetrics().horizontalAdvance("x"))
        self.error = ""
        self.warning = ""
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(2)
        self.grid.setColumnStretch(2, 1)
        self.grid.addWidget(self.name, 0, 0)

    @property
    def given(self) -> str:
        """The text that the draft holds for this field, which is empty if it is blank."""
        return self.draft.texts.get(self.key, "")

    def show_entry(self) -> None:
        """Make the editor show the draft's present text. Each kind of field implements this."""
        raise NotImplementedError

    def sentence(self, complaint: str) -> str:
        """Turn a complaint about the value into a sentence that names the field."""
        return f"{self.entry.label} {complaint}"

    def show_errors(self, complaints: Sequence[str]) -> None:
        """Mark the field as wrong for these reasons, or clear the mark if there are none."""
        self.error = " ".join(map(self.sentence, complaints))
        self._mark()

    def show_warnings(self, sentences: Sequence[str]) -> None:
        """Mark the field as doubtful for these reasons, or clear the mark if there are none."""
        self.warning = " ".join(sentences)
        self._mark()

    def _mark(self) -> None:
        self.editor.setAccessibleDescription(self.error or self.warning or self.entry.help)
        self.editor.setToolTip(tooltip(self.error, self.warning))
        restyle(self.editor, "mark", "error" if self.error else "warning" if self.warning else "")


class _Choices(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not change a value


class ChoiceField(Field):
    """A drop-down list, whose first choice is what a blank entry means."""

    def __init__(self, entry: ChoiceEntry, draft: ScenarioDraft) -> None:
        self._box = _Choices()
        super().__init__(entry.key, draft, self._box)
        self._box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for choice, words in entry.choices:
            self._box.addItem(words, choice)
        self._box.activated.connect(self._choose)
        self.grid.addWidget(self._box, 0, 1, 1, 2, Qt.AlignmentFlag.AlignLeft)

    def show_entry(self) -> None:
        self._box.setCurrentIndex(max(0, self._box.findData(self.given)))

    def _choose(self, index: int) -> None:
        if index != max(0, self._box.findData(self.given)):
            self.draft.apply({self.key: self._box.itemData(index)}, self.entry.label)
