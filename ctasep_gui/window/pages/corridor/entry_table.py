"""A table whose cells are a corridor's entries. Wrong and doubtful cells are marked."""

import csv
import io
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from PySide6.QtCore import (
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QPoint,
    Qt,
)
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ctasep_gui.window.form import field_text
from ctasep_gui.window.look.widgets import tooltip
from ctasep_gui.window.pages.corridor.pasted_sheet import cells_of
from ctasep_gui.window.state import signal_edits
from ctasep_gui.window.state.workspace import Workspace
from scenarios.definition.entry_kinds import TextEntry, YesNoEntry
from scenarios.errors import Problem

_Index: TypeAlias = QModelIndex | QPersistentModelIndex
_SHOWN, _CHOICES, _LOOK = (Qt.ItemDataRole.UserRole + n for n in range(3))
_TICKED = ("yes", "y", "true", "on", "1", "x")
_ERROR_ALPHA = 60


class EntryCell(NamedTuple):
    """What one cell holds. Without a key, it only shows `if_blank`."""

    key: str = ""
    if_blank: str = ""
    """What it shows in grey while it has no entry."""
    unit: str = ""
    """A unit that the column's heading states, and that the cell therefore leaves out."""
    choices: tuple[str, ...] = ()


class _Editors(QStyledItemDelegate):
    """Edits the entry's own text, and not the grey words that stand for a blank."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: _Index) -> QWidget:
        if not index.data(_CHOICES):
            return QLineEdit(parent, placeholderText="" if index.data(_SHOWN) else index.data())
        box = QComboBox(parent)
        box.addItems(["", *index.data(_CHOICES)])
        box.activated.connect(lambda: self.commitData.emit(box))
        box.activated.connect(lambda: self.closeEditor.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: _Index) -> None:
        if editor.property("cell") is None:  # a refresh must not undo what is being typed
            editor.setProperty("cell", QPoint(index.column(), index.row()))
            name = "currentText" if isinstance(editor, QComboBox) else "text"
            editor.setProperty(name, index.data(_SHOWN))

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            event.setAccepted(event.key() == Qt.Key.Key_Escape)  # it is also Cancel's shortcut
        return super().eventFilter(editor, event)


class EntryTable(QTableWidget):
    """Shows rows of entries. Messages go into tooltips, so that no row moves under the cursor."""

    def __init__(self, workspace: Workspace, name: str, columns: int) -> None:
        super().__init__(0, columns)
        self._workspace, self._draft = workspace, workspace.corridor_draft
        self._lines: Sequence[Sequence[EntryCell]] = ()
        self.setAccessibleName(name)
        self.setObjectName("entries")
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.setItemDelegate(_Editors(self))
        self.setEditTriggers(self.editTriggers() | self.EditTrigger.SelectedClicked)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(20)
        self.itemChanged.connect(self._follow_tick)
        self._draft.collecting.connect(self._hand_in)
        self._draft.opened.connect(self.scrollToTop)

    @property
    def line(self) -> int:
        """The line of the current cell, or 0 if there is none."""
        return max(self.currentRow(), 0)

    def cell(self, line: int, column: int) -> QTableWidgetItem:
        """Return the item of one of a line's cells."""
        item = self.item(line, column)
        assert item is not None
        return item

    def show_lines(self, lines: Sequence[Sequence[EntryCell]]) -> None:
        """Bring the table up to date, touching only the cells that change."""
        self._lines, known, draft = lines, self.rowCount(), self._draft
        remarks = draft.corridor.assumptions if draft.corridor else draft.problems
        self.setRowCount(len(lines))
        self.blockSignals(True)
        for number, cells in enumerate(lines):
            for column, cell in enumerate(cells):
                if number >= known:
                    self.setItem(number, column, QTableWidgetItem())
                on_cell = [remark for remark in remarks if cell.key and remark.key == cell.key]
                self._show_cell(self.cell(number, column), cell, on_cell)
        self.blockSignals(False)

    def _show_cell(self, item: QTableWidgetItem, cell: EntryCell, remarks: list[Problem]) -> None:
        """`remarks` are errors while the corridor has any, and otherwise warnings."""
        preferences, given = self._workspace.preferences, self._draft.texts.get(cell.key, "")
        theme, is_wrong = preferences.theme, bool(remarks) and not self._draft.corridor
        look = repr((cell, given, remarks, preferences.system, theme.paper))
        if item.data(_LOOK) == look:
            return
        item.setData(_LOOK, look)
        entry = self._draft.entry(cell.key) if cell.key else None
        shown = given and field_text.shown(cell.key, given, preferences.system)
        shown = shown.removesuffix(f" {cell.unit}") if cell.unit else shown
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if isinstance(entry, YesNoEntry):
            is_ticked, state = given.strip().casefold() in _TICKED, Qt.CheckState
            item.setFlags(flags | Qt.ItemFlag.ItemIsUserCheckable)
            item.setCheckState(state.Checked if is_ticked else state.Unchecked)
            shown = "yes" if is_ticked else ""
        else:
            item.setFlags(flags | Qt.ItemFlag.ItemIsEditable if entry else Qt.ItemFlag.NoItemFlags)
            item.setText(shown or ("?" if is_wrong else cell.if_blank))
        item.setData(_SHOWN, shown)
        item.setData(_CHOICES, list(cell.choices))
        is_words = entry is None or isinstance(entry, TextEntry)
        side = Qt.AlignmentFlag.AlignLeft if is_words else Qt.AlignmentFlag.AlignRight
        item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
        letters, fill = self.font(), QColor(theme.error)
        letters.setItalic(bool(entry) and not shown)
        letters.setBold(is_wrong)
        fill.setAlpha(_ERROR_ALPHA if is_wrong else 0)
        item.setFont(letters)
        item.setBackground(QColor(theme.colours.mark) if remarks and not is_wrong else fill)
        item.setForeground(QColor(theme.text if shown or not entry else theme.colours.quiet))
        words = list(map(self._draft.sentence, remarks)) or [entry.help if entry else ""]
        item.setToolTip(tooltip(given if is_words else "", *words))

    def enter(self, typed: dict[str, str], label: str) -> None:
        """Put what was typed or pasted into the draft as one step. Bare numbers get their unit."""
        system = self._workspace.preferences.system
        changes = {
            key: field_text.entered(key, text.strip(), system) for key, text in typed.items() if key
        }
        self._draft.replace(signal_edits.changed(self._draft.texts, changes), label)

    def _key_at(self, index: _Index) -> str:
        return self._lines[index.row()][index.column()].key if index.isValid() else ""

    def commitData(self, editor: QWidget) -> None:
        cell = editor.property("cell")
        index = self.model().index(cell.y(), cell.x())
        text = editor.property("currentText" if isinstance(editor, QComboBox) else "text")
        if (key := self._key_at(index)) and text != index.data(_SHOWN):
            self.enter({key: text}, self._draft.label(key))

    def _hand_in(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def _follow_tick(self, item: QTableWidgetItem) -> None:
        key = self._key_at(self.indexFromItem(item))
        is_ticked = item.checkState() is Qt.CheckState.Checked
        self.enter({key: "yes" if is_ticked else ""}, self._draft.label(key))

    def _selected_keys(self) -> list[str]:
        return list(filter(None, map(self._key_at, self.selectedIndexes())))

    def _copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes(), key=lambda at: (at.row(), at.column())):
            rows.setdefault(index.row(), []).append(index.data(_SHOWN) or "")
        csv.writer(text := io.StringIO(), "excel-tab").writerows(rows.values())
        QGuiApplication.clipboard().setText(text.getvalue())

    def paste(self, rows: list[list[str]]) -> None:
        """Fill the cells from the selection's corner on. One value fills the whole selection."""
        if len(rows) == len(rows[0]) == 1:
            self.enter(dict.fromkeys(self._selected_keys(), rows[0][0]), "Paste")
            return
        top, left = self.corner()
        typed = {
            cell.key: text
            for line, row in zip(self._lines[top:], rows, strict=False)
            for cell, text in zip(line[left:], row, strict=False)
        }
        self.enter(typed, "Paste")

    def corner(self) -> tuple[int, int]:
        """Return the line and the column of the selection's top left cell."""
        places = ((index.row(), index.column()) for index in self.selectedIndexes())
        return min(places, default=(self.line, max(self.currentColumn(), 0)))

    def focusNextPrevChild(self, is_forward: bool) -> bool:
        """Tab leaves the table after its last line, where Qt's would go round for ever."""
        before, moves = self.currentIndex(), self.CursorAction
        move = moves.MoveNext if is_forward else moves.MovePrevious
        after = self.moveCursor(move, Qt.KeyboardModifier.NoModifier)
        is_leaving = not after.isValid() or (before < after) != is_forward
        self.setTabKeyNavigation(not is_leaving)
        has_moved = super().focusNextPrevChild(is_forward)
        self.setTabKeyNavigation(True)
        return has_moved

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            if rows := cells_of(QGuiApplication.clipboard().text()):
                self.paste(rows)
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.enter(dict.fromkeys(self._selected_keys(), ""), "Clear")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.line + 1 < len(self._lines):  # as in a spreadsheet
                self.setCurrentCell(self.line + 1, self.currentColumn())
        else:
            super().keyPressEvent(event)
