"""The left side of the Corridor page, where the street is entered."""

from functools import partial
from textwrap import shorten

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from ctasep_gui.window.form.section import FormScroller
from ctasep_gui.window.look.widgets import button, column, label, row, styled
from ctasep_gui.window.pages.corridor.signal_details import SignalDetails
from ctasep_gui.window.pages.corridor.signal_table import SignalTable
from ctasep_gui.window.pages.corridor.street_fields import EssentialFields, OtherFields
from ctasep_gui.window.state.workspace import Workspace
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import signal_key

_HOW = "Type over the cells, or paste a timing sheet with its headings. Times are in seconds."
_OPEN = "Open it on the Approach page, to see what a VSL would gain there."
_ABOVE_THE_SIGNALS = 260  # in thousandths of the height of a small screen
_PER_SIGNAL = 30  # in thousandths of the height of a small screen
_MAX_TITLE_LENGTH = 28
_MAX_NOTES_LENGTH = 240
_MAX_REMARKS = 3


class CorridorInputs(QSplitter):
    """The street's essentials and its signals above, and all other values in two tabs below."""

    approach_chosen = Signal(int, str)
    """Sent with a signal's index and a direction, to open that approach."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._draft = workspace.corridor_draft
        self.essentials, self.table = EssentialFields(workspace), SignalTable(workspace)
        self.details, self.other_fields = SignalDetails(workspace), OtherFields(workspace)
        self._signal_notes = label(role="quiet", wraps=True)
        self._caption = label(role="quiet", wraps=True)
        self.note = label(role="warning", wraps=True)
        """Says how a pasted block was read, or what had to be assumed about the file."""
        self._open = {
            direction: button("Open", partial(self._choose, direction), _OPEN)
            for direction in Direction
        }
        add = button("Add signal", self.table.add_signal, "Add a copy after the selected signal.")
        remove = button("Remove", self.table.remove_signals, "Remove the selected signals.")
        buttons = row(add, remove)
        buttons.addWidget(label(_HOW, "quiet", wraps=True), 1)
        parts = self.essentials, self.table, self._caption, self.note
        upper = column(QWidget(), *parts, buttons, grows=self.table, spacing=4)
        opening = row(*self._open.values(), None)
        signal = column(
            QWidget(), self._signal_notes, self.details, opening, grows=self.details, spacing=4
        )
        self.tabs = styled(QTabWidget(), "flat")
        self.tabs.setAccessibleName("More inputs")
        self.tabs.addTab(signal, "")
        self.tabs.addTab(FormScroller(self.other_fields), "Street and prices")
        self.addWidget(upper)
        self.addWidget(self.tabs)
        self.setContentsMargins(5, 5, 5, 3)
        self.table.signal_chosen.connect(self._show_signal)
        self.table.pasted.connect(self._say)
        self._draft.changed.connect(self._refresh)
        self._draft.opened.connect(self._start)
        workspace.preferences.changed.connect(self._refresh)

    def _choose(self, direction: Direction) -> None:
        self.approach_chosen.emit(self.table.line, direction)

    def _say(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _start(self) -> None:
        """The table gets the room that its signals need, up to most of the height."""
        self.table.setCurrentCell(0, 0)
        self.table.clearSelection()
        self.tabs.setCurrentIndex(0)
        upper = min(max(_ABOVE_THE_SIGNALS + _PER_SIGNAL * self._draft.count, 500), 700)
        self.setSizes([upper, 1000 - upper])

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        draft = self._draft
        self._caption.setText(draft.caption)
        self._caption.setVisible(bool(draft.caption) and not draft.is_modified)
        remarks = draft.corridor.assumptions if draft.corridor else ()
        sentences = [
            draft.sentence(remark) if remark.key else remark.complaint for remark in remarks
        ]
        if len(sentences) > _MAX_REMARKS + 1:
            sentences[_MAX_REMARKS:] = [f"See {len(sentences) - _MAX_REMARKS} more under Details."]
        self._say(" ".join(sentences))
        self.table.refresh()
        self._show_signal()

    def _show_signal(self) -> None:
        draft, index = self._draft, self.table.line
        self.details.show_signal(index)
        notes = " ".join(draft.texts.get(signal_key(index, "notes"), "").split())
        self._signal_notes.setText(shorten(notes, _MAX_NOTES_LENGTH, placeholder="…"))
        self._signal_notes.setVisible(bool(notes))
        title = " ".join(draft.signal_name(index).split())[:_MAX_TITLE_LENGTH]
        self.tabs.setTabText(0, title.replace("&", "&&"))
        for direction, opener in self._open.items():
            name = draft.headings[direction].lower()[:_MAX_TITLE_LENGTH].replace("&", "&&")
            opener.setText(f"Open {name} approach")
            opener.setEnabled(
                bool(draft.corridor and direction in draft.corridor.travel_directions)
            )
