"""The preview of a count file: its series, and a plot of the chosen ones."""

import re
import textwrap
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QLineEdit,
    QPlainTextEdit,
    QStackedWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

import scenarios
from ctasep_gui.plots.canvas import Canvas
from ctasep_gui.plots.count_chart import count_chart
from ctasep_gui.reports.document import cell_text
from ctasep_gui.reports.tables.counts import series_table
from ctasep_gui.window.documents.count_hints import HintFields
from ctasep_gui.window.look.widgets import button, label, row, size_to_screen
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State
from scenarios import CountHints, Counts, CountSeries, UserError
from scenarios.definition.entries import ENTRIES
from scenarios.importers.counts.hints import HintNeeded
from scenarios.importers.counts.series import sum_series

_MAX_LISTED = 1000
_NOTE_LINES = 4
_MAX_SOURCE_LENGTH = 260
_FLAG_IN_BRACKETS = re.compile(r" \(--[a-z -]+\)")
"""A remark names the command's flag like this. Here a field takes its place."""
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class CountDialog(QDialog):
    """Lets a planner pick series from a count file, and check them before they are used.

    The file is read in `job`, and again whenever a hint changes. `chosen` is the sum of the
    selected series, or None while there is nothing that could be used.
    """

    def __init__(self, path: Path, job: Job[Counts], workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import counts")
        self._path, self._job, self._workspace = path, job, workspace
        self._hints: CountHints | None = None
        self._listed: list[CountSeries] = []
        self.chosen: CountSeries | None = None
        self.search = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        self.search.setAccessibleName("Filter by name")
        self.search.textChanged.connect(self._list_series)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # long names differ at the end
        self.list.setAccessibleName("Series found")
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.setHeaderLabels(list(series_table([]).header))
        for column in range(1, self.list.columnCount()):
            self.list.headerItem().setTextAlignment(column, _RIGHT)
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(header.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, header.ResizeMode.Stretch)
        self.list.itemSelectionChanged.connect(self._show_chosen)
        self.plot = Canvas(workspace.preferences.theme.plots)
        self.plot.plot.setMouseEnabled(False, False)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.message = label(wraps=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._preview = QStackedWidget()
        self._preview.addWidget(self.plot)
        self._preview.addWidget(self.message)
        self.source = label(wraps=True)
        self.source.setAccessibleName("Cells that the series was read from")
        self.notes = QPlainTextEdit(
            readOnly=True, tabChangesFocus=True, placeholderText="No remarks."
        )
        self.notes.setAccessibleName("How the file was read")
        self.notes.setFixedHeight((_NOTE_LINES + 1) * self.fontMetrics().lineSpacing())
        self.fields = HintFields()
        self.fields.changed.connect(self._read)
        entry, scenario = ENTRIES["day.behind_queue"], workspace.draft.scenario
        self.behind_queue = QCheckBox(entry.label, toolTip=entry.help)
        self.behind_queue.setChecked(bool(scenario and scenario.day.behind_queue))
        self.use = button("Use as the day", self.accept)
        advice = "Pick the approach's series. Several, such as its lanes or turns, are added up."
        layout = QVBoxLayout(self)
        layout.addWidget(label(f"{path.name}: {advice}", wraps=True))
        layout.addWidget(self.search)
        layout.addWidget(self.list, 1)
        layout.addWidget(self._preview, 1)
        layout.addWidget(self.source)
        layout.addWidget(self.notes)
        layout.addWidget(self.fields)
        layout.addLayout(row(self.behind_queue, None, self.use, button("Cancel", self.reject)))
        size_to_screen(self, QSize(980, 740))
        job.changed.connect(self._list_series)
        self._read()

    def done(self, result: int) -> None:
        """Stop reading the file, and close the dialog."""
        self.fields.blockSignals(True)  # a field that loses the focus would read the file again
        self._job.changed.disconnect(self._list_series)
        self._job.clear()
        super().done(result)

    def _read(self) -> None:
        path, hints = self._path, self.fields.hints()
        if hints != self._hints:
            self._hints = hints
            self._job.start(lambda work, _: scenarios.read_counts(path, hints, work=work))

    def _list_series(self) -> None:
        found, words = self._job.result, self.search.text().casefold().split()
        series = found.series if found else ()
        fitting = [each for each in series if all(w in each.name.casefold() for w in words)]
        self.list.clear()
        self._listed = fitting[:_MAX_LISTED]
        for cells in series_table(self._listed).rows:
            item = QTreeWidgetItem(self.list, list(map(cell_text, cells)))
            for column in range(1, len(cells)):
                item.setTextAlignment(column, _RIGHT)
        if len(fitting) > _MAX_LISTED:
            more = f"{len(fitting) - _MAX_LISTED:,} more: filter by name to find them."
            QTreeWidgetItem(self.list, [more]).setDisabled(True)
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self._show_chosen()

    def _show_chosen(self) -> None:
        found, error = self._job.result, self._job.error
        rows = sorted(self.list.indexOfTopLevelItem(each) for each in self.list.selectedItems())
        chosen, notes = None, list(found.remarks if found else ())
        try:
            chosen = sum_series([self._listed[each] for each in rows]) if rows else None
        except UserError as fault:
            error = fault
        if chosen:
            scenario = self._workspace.draft.scenario
            notes = [*chosen.warnings, *(chosen.cautions(scenario) if scenario else ()), *notes]
            palette = self._workspace.preferences.theme.plots
            self.plot.draw(count_chart(chosen), palette, self.devicePixelRatioF())
            self.plot.setAccessibleName(f"{chosen.name} through the day")
        elif isinstance(error, HintNeeded):
            self.message.setText(f"{error.cause} Say what is meant below.")
        else:
            waiting = "Reading…" if self._job.state is State.RUNNING else "Pick a series."
            self.message.setText(str(error or waiting))
        self._preview.setCurrentWidget(self.plot if chosen else self.message)
        self.chosen = chosen
        source = f"Read from {chosen.cells}." if chosen else ""
        self.source.setText(textwrap.shorten(source, _MAX_SOURCE_LENGTH, placeholder=" …"))
        self.notes.setPlainText(_FLAG_IN_BRACKETS.sub("", "\n".join(notes)))
        self.use.setEnabled(chosen is not None)
