"""The rows as a table that sorts and filters, and keeps its selection while results arrive."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QTableView

from ctasep_gui.reports.document import cell_text
from ctasep_gui.window.look.widgets import tooltip
from ctasep_gui.window.pages.network.rows import RANK_COLUMN, Row
from units import UnitSystem

AnyRow = TypeVar("AnyRow", bound=Row)
_Index: TypeAlias = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
_ROOT = QModelIndex()
_PADDING_PIXELS = 20
_SPARE = (
    ("Corridor",),
    ("CO2 saved",),
    ("Over", "VSL"),
    ("Verdict",),
    ("Capacity gain",),
    ("Setting",),
    ("Signals",),
    ("v/c",),
    ("Extent",),
    ("Low case", "High case"),
    ("Stops saved a year",),
)
"""The columns that give way where there is little room, the first ones soonest.
Tooltips still have them."""
_WORDED = "Verdict", "Advice", "Finding", "Setting", "Corridor", "New offsets", "Then speed control"


def _without_unit(heading: str) -> str:
    return heading.partition(" (")[0]


def _two_lines(heading: str) -> str:
    """Break a heading at the space that is nearest its middle."""
    spaces = (place for place, letter in enumerate(heading) if letter == " ")
    cut = min(spaces, key=lambda place: abs(2 * place + 1 - len(heading)), default=0)
    return f"{heading[:cut]}\n{heading[cut + 1 :]}" if cut else heading


class _NetworkTableModel(QAbstractTableModel):
    def __init__(self, parent: QTableView, name_count: int) -> None:
        super().__init__(parent)
        self.name_columns = range(1, 1 + name_count)
        self.rows: Sequence[Any] = ()
        self.shown: list[Any] = []
        self.words: list[str] = []
        self.system = UnitSystem.METRIC
        self.header: list[str] = []
        self._sorting = RANK_COLUMN, False

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.header)

    def _side(self, column: int) -> Qt.AlignmentFlag:
        return _LEFT if column in self.name_columns or self.header[column] in _WORDED else _RIGHT

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.DisplayRole:
            return _two_lines(self.header[section])
        return self._side(section) if role == _Role.TextAlignmentRole else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == _Role.TextAlignmentRole:
            return self._side(index.column())
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        row, column = self.shown[index.row()], index.column()
        if role == _Role.DisplayRole:
            texts = row.texts(self.system)
            return texts[column] if column < len(texts) else ""
        pairs = list(zip(self.header, row.cells(self.system), strict=False))
        figures = (
            f"{name}: {cell_text(cell)}" for name, cell in pairs[self.name_columns.stop :] if cell
        )
        return tooltip(row.title, "\n".join(figures))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order == Qt.SortOrder.DescendingOrder
        self.arrange()

    def arrange(self) -> None:
        """Filter and sort again. The selection follows its rows."""
        column, descends = self._sorting
        self.layoutAboutToBeChanged.emit()
        held = [(index, self.shown[index.row()]) for index in self.persistentIndexList()]
        self.shown = [row for row in self.rows if row.matches(self.words, self.system)]
        self.shown.sort(key=lambda row: row.rank or len(self.rows) + 1)
        if self._sorting != (RANK_COLUMN, False):
            self.shown.sort(key=lambda row: row.sort_key(column, self.system), reverse=descends)
        places = {row: place for place, row in enumerate(self.shown)}
        for index, row in held:
            self.changePersistentIndex(index, self.index(places.get(row, -1), index.column()))
        self.layoutChanged.emit()


class NetworkTable(QTableView, Generic[AnyRow]):
    """Shows a network's corridors or its approaches, with as many columns as there is room for."""

    picked = Signal()
    """Sent when another row is selected, or none."""

    def __init__(self, name: str, row_class: type[AnyRow]) -> None:
        super().__init__(showGrid=False)
        self.setObjectName("ranking")
        self.setTabKeyNavigation(False)
        self.setAccessibleName(name)
        self._model = _NetworkTableModel(self, len(row_class.NAME_HEADER))
        self._row_class = row_class
        self._needed: list[int] = []
        self._text_widths: dict[str, int] = {}
        """In pixels. They are kept, since a city's rows are measured several times a second."""
        self._without_figures: list[str] = []
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # a name ends in what tells it apart
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.sortByColumn(RANK_COLUMN, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.selectionModel().selectionChanged.connect(self.picked)

    @property
    def shown(self) -> Sequence[AnyRow]:
        """The rows that pass the filter, from the top down."""
        return self._model.shown

    def show_rows(
        self, rows: Sequence[AnyRow], header: list[str], system: UnitSystem, filter_text: str
    ) -> None:
        """Show the rows that match the filter. `header` is that of the report's table."""
        model, header = self._model, self._row_class.header(header)
        if list(map(_without_unit, header)) != list(map(_without_unit, model.header)):
            model.beginResetModel()
            model.header, model.rows, model.shown, self._needed = header, (), [], []
            model.endResetModel()
            self.sortByColumn(RANK_COLUMN, Qt.SortOrder.AscendingOrder)
        model.rows, model.header, model.system = rows, header, system
        model.words = filter_text.casefold().split()
        model.arrange()
        texts = [row.texts(system) for row in rows]
        columns = [{row[n] for row in texts if n < len(row)} for n in range(len(header))]
        self._needed = list(map(self._width, range(len(header)), header, columns))
        self._without_figures = [
            _without_unit(name)
            for name, column in zip(header, columns, strict=True)
            if column == {cell_text(None)}
        ]
        self._fit()

    def height_for(self, row_count: int) -> int:
        """Return the height in pixels at which the headings and so many rows are in view."""
        rows = row_count * self.verticalHeader().defaultSectionSize()
        return self.horizontalHeader().sizeHint().height() + rows + 2 * self.frameWidth()

    def _width(self, column: int, name: str, texts: set[str]) -> int:
        """The pixels that a column needs, which are none for a name that no row has."""
        is_name = column in self._model.name_columns
        if is_name and not any(texts):
            return 0
        for text in texts - self._text_widths.keys():
            self._text_widths[text] = self.fontMetrics().horizontalAdvance(text)
        bold = self.font()
        bold.setBold(True)
        heading = max(map(QFontMetrics(bold).horizontalAdvance, _two_lines(name).split("\n")))
        return max([heading, *(self._text_widths[text] for text in texts)]) + _PADDING_PIXELS

    def _fit(self) -> None:
        """In little room, columns without figures go first, then the spare ones, and then names
        shrink."""
        if not self._needed:
            return
        widths, room, model = list(self._needed), self.viewport().width(), self._model
        columns = {_without_unit(name): n for n, name in enumerate(model.header) if n > 1}
        minimum = self._row_class.MIN_NAME_CHARACTERS * self.fontMetrics().horizontalAdvance("x")
        if sum(widths) > room:
            for name in columns.keys() & self._without_figures:
                widths[columns[name]] = 0
        spares = [
            {columns[x]: widths[columns[x]] for x in columns.keys() & names} for names in _SPARE
        ]
        widths = [0 if any(n in spare for spare in spares) else x for n, x in enumerate(widths)]
        for spare in reversed(spares):
            tried = [spare.get(n, width) for n, width in enumerate(widths)]
            if sum(tried) - sum(max(0, tried[n] - minimum) for n in model.name_columns) <= room:
                widths = tried
        widest = partial(max, model.name_columns, key=widths.__getitem__)
        for column in model.name_columns:  # or a very long name would take long to shrink
            widths[column] = min(widths[column], max(room, minimum))
        while sum(widths) > room and widths[widest()] > minimum:
            widths[widest()] -= 1
        widths[widest()] += max(0, room - sum(widths))
        for column, width in enumerate(widths):
            self.setColumnHidden(column, not width)
            self.setColumnWidth(column, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def selected(self) -> AnyRow | None:
        """Return the selected row, if there is one."""
        indices = self.selectionModel().selectedRows()
        return self.shown[indices[0].row()] if indices else None

    def select(self, row: AnyRow) -> None:
        """Select one of the rows that are shown, and scroll to it."""
        place = self.shown.index(row)
        self.selectRow(place)
        self.scrollTo(self._model.index(place, RANK_COLUMN))
