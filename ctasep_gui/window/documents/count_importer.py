"""File → Import counts: the preview of a count file, and how a series becomes the day."""

import re
import textwrap
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QGridLayout,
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
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import button, label, row, size_to_screen
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State
from scenarios import CountHints, Counts, CountSeries, UserError
from scenarios.definition.entries import ENTRIES
from scenarios.importers.counts.day_choice import parse_days
from scenarios.importers.counts.hints import HintNeeded
from scenarios.importers.counts.series import sum_series

_FIELDS_PER_ROW = 4
_AUTOMATIC = "From the sheet"
_USUAL_DAYS = ("All days", "Weekdays", "Weekends", "Tuesday to Thursday")
_TYPED_FIELDS = {
    "days": "Days",
    "time_column": "Time column",
    "count_column": "Count columns",
    "ignore_column": "Ignore columns",
    "shift": "Shift times",
}
_CHOICES: dict[str, tuple[str, dict[str, object]]] = {
    "times": ("A time marks", {"The interval's start": "start", "The interval's end": "end"}),
    "values": ("Numbers are", {"Vehicles": "vehicles", "veh/h": "veh/h"}),
    "repeats": ("Repeated times", {"Days: take the mean": "mean", "Lanes: add up": "sum"}),
    "decimal": ("Decimal mark", {"Point": "point", "Comma": "comma"}),
    "dates": (
        "Dates begin with",
        {"The day": "day-first", "The month": "month-first", "The year": "year-first"},
    ),
    "keep_zeros": ("Hours of zeros", {"Are real counts": True}),
}

_MAX_LISTED = 1000
_NOTE_LINES = 4
_MAX_SOURCE_LENGTH = 260
_FLAG = re.compile(r"\((--[a-z-]+) ?([^()]*)\)")
"""A remark names the command's flag like (--values veh/h). Here the field takes its place."""
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_KINDS = "Traffic counts (*.csv *.txt *.tsv *.xlsx *.xls *.CSV *.TXT *.XLSX *.XLS)"


def _field_of(flag: str) -> str:
    """Return the title of the field that does what a flag of the command does."""
    name = flag.removeprefix("--").replace("-", "_")
    return _CHOICES[name][0] if name in _CHOICES else _TYPED_FIELDS.get(name, flag)


def _with_fields(remark: str) -> str:
    """Turn (--ignore-column B) into (“Ignore columns” below: B)."""

    def field(flag: re.Match[str]) -> str:
        return f"(“{_field_of(flag[1])}” below{f': {flag[2]}' if flag[2] else ''})"

    return _FLAG.sub(field, remark)


def _columns(editor: QLineEdit) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, editor.text().split(";"))))


class HintFields(QWidget):
    """A field for each of the `CountHints`. It emits `changed` when an edit is finished."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.days = QComboBox()
        self.days.addItems(_USUAL_DAYS)
        self.days.setToolTip("The days to average. You can also type names, such as Mon, Fri.")
        typed_days = QLineEdit()
        self.days.setLineEdit(typed_days)
        self.days.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.days.setCompleter(None)  # type: ignore[arg-type]
        self.days.currentTextChanged.connect(self._report_valid_days)
        self.time_column = QLineEdit(placeholderText="Heading or letter")
        self.count_columns = QLineEdit(placeholderText="Such as B; C")
        self.ignored_columns = QLineEdit(placeholderText="Such as D; Day type")
        self.shift = QDoubleSpinBox(minimum=-24, maximum=24, suffix=" h")
        self.shift.setKeyboardTracking(False)
        self.choices = {name: QComboBox() for name in _CHOICES}
        typed = self.days, self.time_column, self.count_columns, self.ignored_columns, self.shift
        fields: dict[str, QWidget] = dict(zip(_TYPED_FIELDS.values(), typed, strict=True))
        for name, (title, answers) in _CHOICES.items():
            box = fields[title] = self.choices[name]
            for text, value in {_AUTOMATIC: None, **answers}.items():
                box.addItem(text, value)
            box.currentIndexChanged.connect(self.changed)
        for editor in typed_days, self.time_column, self.count_columns, self.ignored_columns:
            editor.editingFinished.connect(self.changed)
        self.shift.valueChanged.connect(self.changed)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, (title, field) in enumerate(fields.items()):
            field.setAccessibleName(title)
            line, column = divmod(index, _FIELDS_PER_ROW)
            grid.addWidget(label(title), line, 2 * column)
            grid.addWidget(field, line, 2 * column + 1)

    def _report_valid_days(self, text: str) -> None:
        with suppress(UserError):  # a name that is half typed is no error yet
            parse_days(text)
            self.changed.emit()

    def hints(self) -> CountHints:
        """Return what the fields say now."""
        chosen = {name: box.currentData() for name, box in self.choices.items()}
        return CountHints(
            days=self.days.currentText().strip() or "all",
            time_column=self.time_column.text().strip() or None,
            count_columns=_columns(self.count_columns),
            ignored_columns=_columns(self.ignored_columns),
            shift=self.shift.value(),
            **{name: value for name, value in chosen.items() if value is not None},
        )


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
        self.behind_queue = QCheckBox(entry.label)
        self.behind_queue.setToolTip(entry.help)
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
        counts, words = self._job.result, self.search.text().casefold().split()
        series = counts.series if counts else ()
        fitting = [stream for stream in series if all(w in stream.name.casefold() for w in words)]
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
        counts, error = self._job.result, self._job.error
        rows = sorted(map(self.list.indexOfTopLevelItem, self.list.selectedItems()))
        chosen, notes = None, list(counts.remarks if counts else ())
        try:
            chosen = sum_series([self._listed[index] for index in rows]) if rows else None
        except UserError as fault:
            error = fault
        if chosen:
            scenario = self._workspace.draft.scenario
            notes = [*chosen.warnings, *(chosen.cautions(scenario) if scenario else ()), *notes]
            palette = self._workspace.preferences.theme.plots
            self.plot.draw(count_chart(chosen), palette, self.devicePixelRatioF())
            self.plot.setAccessibleName(f"{chosen.name} through the day")
        elif isinstance(error, HintNeeded):
            field = _field_of(error.flags.split()[0])
            self.message.setText(f"{error.cause} Choose the right reading under “{field}” below.")
        else:
            waiting = "Reading…" if self._job.state is State.RUNNING else "Pick a series."
            self.message.setText(str(error or waiting))
        self._preview.setCurrentWidget(self.plot if chosen else self.message)
        self.chosen = chosen
        source = f"Read from {chosen.cells}." if chosen else ""
        self.source.setText(textwrap.shorten(source, _MAX_SOURCE_LENGTH, placeholder=" …"))
        self.notes.setPlainText(_with_fields("\n".join(notes)))
        self.use.setEnabled(chosen is not None)


class CountImporter(QObject):
    """Opens the preview of a count file, and makes the chosen series the scenario's day."""

    imported = Signal()

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._window = workspace, parent
        self._job: Job[Counts] = workspace.jobs.add("Reading counts")

    def ask_and_import(self) -> None:
        """Ask for a count file, and open its preview."""
        folder = self._workspace.preferences.folder
        if path := dialogs.ask_file(self._window, "Import counts", folder, _KINDS):
            self.preview(path)

    def preview(self, path: Path) -> None:
        """Open the dialog for this file. Nothing changes until the user accepts it."""
        workspace = self._workspace
        workspace.preferences.folder = path.absolute().parent
        dialog = CountDialog(path, self._job, workspace, self._window)
        dialog.accepted.connect(lambda: self._take(dialog))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _take(self, dialog: CountDialog) -> None:
        if series := dialog.chosen:
            draft = self._workspace.draft
            entries = series.entries_for(draft.scenario) if draft.scenario else series.entries()
            entries["day.behind_queue"] = "yes" if dialog.behind_queue.isChecked() else ""
            draft.apply(entries, "Import counts")
            self._workspace.announced.emit(f"The day's demand is now {series.name[:80]}.")
            self.imported.emit()
