"""The street's timing sheet: a line for each signal, which can be typed in or pasted into."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView

from ctasep_gui.window.form import field_text
from ctasep_gui.window.pages.corridor.entry_table import EntryCell, EntryTable
from ctasep_gui.window.pages.corridor.pasted_sheet import TimingSheet, timing_sheet
from ctasep_gui.window.state import signal_edits
from ctasep_gui.window.state.workspace import Workspace
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import MAX_SIGNALS, USUAL_APPROACH, signal_key
from scenarios.files.merging import signals_of
from units.display import count_text

_OF_AN_APPROACH = {"start": "Start", "green": "Green", "demand": "veh/h"}
COLUMNS = (
    "name",
    "at",
    "offset",
    "new_offset",
    *(f"{direction}.{name}" for direction in Direction for name in _OF_AN_APPROACH),
    "locked",
)
"""The name of the value in each column."""
_UNITS = {"offset": "s", "new_offset": "s", "start": "s", "green": "s", "demand": "veh/h"}
_HEADINGS = {
    "at": "Distance",
    "offset": "Offset",
    "new_offset": "offset",
    "locked": "Lock",
} | _OF_AN_APPROACH
_WIDEST_FIGURE = "888.8"
_MIN_NAME_CHARACTERS = 10
_HEADER_POINTS = 8  # as in the style sheet


class _GroupedHeader(QHeaderView):
    """Writes each direction's name above its three columns."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.groups: list[str] = []
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter)

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), 2 * self.fontMetrics().height() + 5)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        letters, line = self.font(), self.fontMetrics().height()
        letters.setBold(True)
        with QPainter(self.viewport()) as painter:
            painter.setFont(letters)
            painter.setPen(self.palette().link().color())
            for direction, title in zip(Direction, self.groups, strict=False):
                first = COLUMNS.index(f"{direction}.start")
                left = self.sectionViewportPosition(first) + 3
                width = self.sectionViewportPosition(first + len(_OF_AN_APPROACH)) - left - 3
                text = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, width)
                painter.drawText(QRect(left, 1, width, line), Qt.AlignmentFlag.AlignCenter, text)
                painter.drawLine(left, line + 2, left + width, line + 2)


class SignalTable(EntryTable):
    """Shows each signal's place, offset, greens and demands."""

    signal_chosen = Signal(int)
    """Sent with the index of the signal whose line has become the current one."""
    pasted = Signal(str)
    """Sent with a sentence on how a pasted block was read."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Signals", len(COLUMNS))
        self._header = _GroupedHeader()
        self.setHorizontalHeader(self._header)
        self._header.setMinimumSectionSize(20)
        self.currentCellChanged.connect(lambda: self.signal_chosen.emit(self.line))

    def refresh(self) -> None:
        """Show the draft as it stands."""
        draft, length = self._draft, self._workspace.preferences.system.length
        labels = ["Signal", f"Distance\n({length})", "Offset\ntoday", "New\noffset"]
        self.setHorizontalHeaderLabels([*labels, *2 * list(_OF_AN_APPROACH.values()), "Lock"])
        self._header.groups = list(draft.headings.values())
        self._header.viewport().update()
        self.show_lines([[self._cell(n, name) for name in COLUMNS] for n in range(draft.count)])

    def _cell(self, index: int, name: str) -> EntryCell:
        system, last = self._workspace.preferences.system, name.rpartition(".")[2]
        unit = system.length if name == "at" else _UNITS.get(last, "")
        if_blank = {"name": f"Signal {index + 1}", "offset": "0", "start": "0"}.get(last, "")
        if usual := self._draft.texts.get(key := f"{USUAL_APPROACH}.{last}"):
            if_blank = field_text.shown(key, usual, system).removesuffix(f" {unit}")
        return EntryCell(signal_key(index, name), if_blank, unit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        letters = self._header.font()
        letters.setBold(True)
        letters.setPointSizeF(_HEADER_POINTS)
        measure = QFontMetrics(letters).horizontalAdvance
        figure = self.fontMetrics().horizontalAdvance(_WIDEST_FIGURE) + 8
        widths = [measure(_HEADINGS[name.rpartition(".")[2]]) + 5 for name in COLUMNS[1:]]
        widths[:-1] = [max(width, figure) for width in widths[:-1]]
        rest = max(self.viewport().width() - sum(widths), _MIN_NAME_CHARACTERS * measure("x"))
        for column, width in enumerate([rest, *widths]):
            self.setColumnWidth(column, width)
        super().resizeEvent(event)

    def select_signal(self, index: int) -> None:
        """Make a signal's line the current one."""
        if index != self.line or self.currentRow() < 0:
            self.setCurrentCell(index, max(self.currentColumn(), 0))

    def add_signal(self) -> None:
        """Add a signal after the current one, or else at the end, and start typing its name."""
        self._draft.collecting.emit()
        draft, system = self._draft, self._workspace.preferences.system
        if draft.count >= MAX_SIGNALS:
            self._workspace.announced.emit(f"A corridor takes at most {MAX_SIGNALS} signals.")
            return
        after = self.line if self.selectedIndexes() else draft.count - 1
        draft.replace(signal_edits.added_after(draft.texts, after, system), "Add signal")
        self.setCurrentCell(after + 1, 0)
        self.setFocus()
        self.editItem(self.cell(after + 1, 0))

    def remove_signals(self) -> None:
        """Remove every signal that has a selected cell, or else the current one."""
        self._draft.collecting.emit()
        chosen = {cell.row() for cell in self.selectedIndexes()} or {self.line}
        if self._draft.count:
            label = f"Remove {count_text(len(chosen), 'signal')}"
            self._draft.replace(signal_edits.removed(self._draft.texts, chosen), label)
            self.select_signal(min(*chosen, self._draft.count - 1))

    def paste(self, rows: list[list[str]]) -> None:
        """A block with headings is read by them, and any other goes by the table's own columns.

        Signals are added for the rows that reach past the last.
        """
        if sheet := timing_sheet(rows, self._draft.headings):
            self._paste_sheet(sheet)
        elif len(rows) == len(rows[0]) == 1 and self._draft.count:
            super().paste(rows)
        else:
            top, left = self.corner()
            rows = [row for row in rows if any(row) or len(row) == 1]
            signals = [dict(zip(COLUMNS[left:], row, strict=False)) for row in rows]
            self.enter(_typed(signals, top), "Paste")
            note = "The block had no headings that are known, so its columns went in as they stand."
            self.pasted.emit(note if len(rows[0]) > 1 else "")

    def _paste_sheet(self, sheet: TimingSheet) -> None:
        """A sheet with names and distances is the whole street. Signals that keep their names keep
        their other values too."""
        draft, top, signals = self._draft, self.corner()[0], sheet.signals
        by_name = {draft.signal_name(index).casefold(): index for index in range(draft.count)}
        places = [by_name.get(signal.get("name", "").casefold()) for signal in signals]
        draft.history.beginMacro("Paste")
        if {"name", "at"} <= signals[0].keys():
            old = signals_of(draft.texts)
            kept = [{} if place is None else old[place] for place in places]
            draft.replace(signal_edits.with_signals(draft.texts, kept), "Paste")
            typed = _typed(signals, 0)
        elif all(place is not None for place in places):
            typed = {}
            for place, signal in zip(places, signals, strict=True):
                typed |= _typed([signal], place or 0)
        else:
            typed = _typed(signals, 0 if len(signals) >= draft.count else top)
        self.enter(typed | sheet.street, "Paste")
        draft.history.endMacro()
        words = [f"Pasted {count_text(len(signals), 'signal')}."]
        if "corridor.directions" in sheet.street:
            forward = draft.headings[Direction.FORWARD]
            words.append(f"{forward} traffic is taken to meet them in this order.")
        if sheet.left_out:
            words.append(f"These columns were left out: {', '.join(sheet.left_out)[:200]}.")
        self.pasted.emit(" ".join(words))


def _typed(signals: list[signal_edits.SignalTexts], first: int) -> dict[str, str]:
    return {
        signal_key(index, name): text
        for index, signal in enumerate(signals, first)
        for name, text in signal.items()
    }
