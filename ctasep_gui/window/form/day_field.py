"""The day's demand or timing plans as a table, into which a spreadsheet's cells can be pasted."""

from collections.abc import Sequence
from typing import TypeAlias

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ctasep_gui.window.form.day_cells import cells_of, entry_of
from ctasep_gui.window.form.field import Field
from ctasep_gui.window.look.widgets import label
from ctasep_gui.window.state.scenario_draft import ScenarioDraft
from scenarios.errors import quoted

_TABLES = {  # the header, and how to fill it
    "day.demand": (
        ["From", "Demand (veh/h)"],
        "Such as 06:15 and 700. Each value holds until the next time. Type, or paste cells.",
    ),
    "day.plans": (
        ["From", "Cycle", "Green", "Offset", "Upstream\ngreen", "Arrivals"],
        "In seconds. Each plan holds until the next time. The cycle may be “usual” or “off”.",
    ),
}
_Index: TypeAlias = QModelIndex | QPersistentModelIndex
_MAX_ROWS_IN_VIEW = 8
_MAX_ROWS = 24 * 60


class _AsTyped(QStyledItemDelegate):
    """Hands on every keystroke, so that Save and Quit see a cell that is still being typed in."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: _Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: _Index) -> None:
        if editor.property("text") != index.data():  # or the cursor would jump to the end
            super().setEditorData(editor, index)


class _Cells(QTableWidget):
    """The cells of a day's table. The last row is always empty, for the next time of day."""

    edited = Signal()

    def __init__(self, header: Sequence[str]) -> None:
        super().__init__(0, len(header))
        self.setHorizontalHeaderLabels(header)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(self.editTriggers() | self.EditTrigger.SelectedClicked)
        self.setItemDelegate(_AsTyped(self))
        self.itemChanged.connect(self.edited)

    def texts(self) -> list[list[str]]:
        lines, columns = range(self.rowCount()), range(self.columnCount())
        items = ([self.item(line, column) for column in columns] for line in lines)
        return [[item.text().strip() if item else "" for item in row] for row in items]

    def fill(self, rows: Sequence[Sequence[str]], top: int = 0, left: int = 0) -> None:
        self.blockSignals(True)
        self.setRowCount(max(self.rowCount(), top + len(rows)))
        for line, row in enumerate(rows, top):
            for column, text in enumerate(row[: self.columnCount() - left], left):
                self.setItem(line, column, QTableWidgetItem(text))
        self.blockSignals(False)

    def fit(self) -> None:
        used = max((line for line, row in enumerate(self.texts(), 1) if any(row)), default=0)
        used = max(used, self.currentRow() if self.state() == self.State.EditingState else 0)
        self.setRowCount(used + 1)
        rows = min(used + 1, _MAX_ROWS_IN_VIEW) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            lines = QGuiApplication.clipboard().text().splitlines()[: _MAX_ROWS + 1]
            top, left = max(0, self.currentRow()), max(0, self.currentColumn())
            self.fill([line.split("\t") for line in lines], top, left)
            self.edited.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for index in self.selectedIndexes():
                self.fill([[""]], index.row(), index.column())
            self.edited.emit()
        else:
            super().keyPressEvent(event)


class DayField(Field):
    """A small table for the day's demand or plans, into which cells can be typed or pasted."""

    def __init__(self, key: str, draft: ScenarioDraft) -> None:
        header, how = _TABLES[key]
        self.cells = _Cells(header)
        if "Arrivals" in header:  # they come from a log, and are far too many to type
            self.cells.hideColumn(header.index("Arrivals"))
        super().__init__(key, draft, self.cells)
        self._shown: str | None = None
        self.grid.addWidget(label(how, "quiet", wraps=True), 0, 1, 1, 2)
        self.grid.addWidget(self.cells, 1, 0, 1, 3)
        self.cells.edited.connect(self._edited)
        self.cells.currentCellChanged.connect(draft.finish_typing)

    def show_entry(self) -> None:
        if self.given != self._shown:
            self._shown = self.given
            self.cells.setRowCount(0)
            self.cells.fill(cells_of(self.given))
            self.cells.fit()

    def sentence(self, complaint: str) -> str:
        rest = complaint.removeprefix(f"is {quoted(self.given)}, ")
        if rest == complaint:
            return f"{self.entry.label} {complaint}"
        part = "row" if rest.startswith("where") else "table,"
        return f"{self.entry.label}: correct the {part} {rest}"

    def _edited(self) -> None:
        self._shown = entry_of(self.cells.texts())
        self.cells.fit()
        self.draft.type(self.key, self._shown)
