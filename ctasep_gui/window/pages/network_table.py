"""The screening's rows as a table that sorts and filters."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QSortFilterProxyModel, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QTableView

from ctasep_gui.reports.document import Cell, Number, cell_text
from ctasep_gui.reports.study_tables import screening_header, screening_row
from ctasep_gui.window.look.widgets import tooltip
from scenarios import Assessment
from scenarios.studies.screening import merit
from units import UnitSystem

_ORDER = Qt.ItemDataRole.UserRole
_TEXT_COLUMNS = (0, 4)
_GAINED = 1


def _side(column: int) -> Qt.AlignmentFlag:
    left, right = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
    return (left if column in _TEXT_COLUMNS else right) | Qt.AlignmentFlag.AlignVCenter


def _item(column: int, cell: Cell) -> QStandardItem:
    item = QStandardItem(cell_text(cell))
    item.setEditable(False)
    item.setTextAlignment(_side(column))
    if column in _TEXT_COLUMNS:
        item.setData(cell_text(cell).casefold(), _ORDER)
        item.setToolTip(tooltip(cell_text(cell)))
    else:  # "saturated" is above every v/c, and a missing figure below every other
        value = cell.value if isinstance(cell, Number) else math.inf if cell else -math.inf
        item.setData(float(value), _ORDER)
    return item


class NetworkTable(QTableView):
    def __init__(self) -> None:
        super().__init__(showGrid=False, sortingEnabled=True)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Approaches")
        self._rows = QStandardItemModel(0, len(screening_header(UnitSystem.METRIC)), self)
        self._assessments: list[Assessment] = []
        self._system: UnitSystem | None = None
        self._view = QSortFilterProxyModel(self)
        self._view.setSortRole(_ORDER)
        self._view.setFilterKeyColumn(-1)
        self._view.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._view.setSourceModel(self._rows)
        self.setModel(self._view)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # a name ends in what tells it apart
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.sortByColumn(_GAINED, Qt.SortOrder.DescendingOrder)

    def set_filter(self, text: str) -> None:
        self._view.setFilterFixedString(text)

    def selected(self) -> Assessment | None:
        rows = self.selectionModel().selectedRows()
        return self._assessments[self._view.mapToSource(rows[0]).row()] if rows else None

    def show_approaches(self, approaches: Sequence[Assessment], system: UnitSystem) -> None:
        """Only new rows are added, so the selection stays while results arrive."""
        shown = set(map(id, self._assessments))
        if system is not self._system or not shown <= set(map(id, approaches)):
            self._start_over(system)
            shown = set()
        for assessment in approaches:
            if id(assessment) not in shown:
                self._assessments.append(assessment)
                cells = screening_row(assessment, system)
                items = [_item(*each) for each in enumerate(cells)]
                items[_GAINED].setData(float(merit(assessment)), _ORDER)
                self._rows.appendRow(items)

    def _start_over(self, system: UnitSystem) -> None:
        self._rows.setRowCount(0)
        self._assessments, self._system = [], system
        for column, name in enumerate(screening_header(system)):
            item = QStandardItem(name.replace(" (", "\n("))
            item.setTextAlignment(_side(column))
            self._rows.setHorizontalHeaderItem(column, item)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
