"""File → Import a controller's log: its preview, and how an approach in it becomes the scenario."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QLineEdit, QProgressBar, QWidget

import scenarios
from core import Work
from ctasep_gui.plots.canvas import Canvas
from ctasep_gui.plots.log_charts import coordination_chart, volume_chart
from ctasep_gui.reports.contents import Report, logs
from ctasep_gui.reports.document import Block, Bullets, ChartRow, Paragraph
from ctasep_gui.reports.json.values import Json
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.scenario_filing import ScenarioFiling
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import ReportView, button, column, label, row, size_to_screen
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State
from scenarios import Log, LogChoice, MeasuredApproach, UserError
from scenarios.files.disk import file_stem
from scenarios.files.kinds import LOG_SUFFIXES, WORKBOOK_SUFFIXES
from scenarios.importers.counts.dates import DATE_ORDERS
from scenarios.importers.logs.choice import Detector, read_channels, read_detectors, with_detectors
from scenarios.importers.logs.scenario import log_entries

_KINDS = f"Controller logs (*{' *'.join(LOG_SUFFIXES)})"
_TABLE_KINDS = f"Tables of detectors (*{' *'.join(LOG_SUFFIXES + WORKBOOK_SUFFIXES)})"
_FIELDS_PER_ROW = 4
_TYPED_FIELDS = {  # by the names in `LogChoice`: the title, and what a blank field shows
    "lanes": ("Lanes", "One for each channel"),
    "speed_limit": ("Speed limit", "Such as 45 mph"),
    "advance": ("Advance channels", "Such as 16, 17"),
    "distance": ("Their distance", "Such as 400 ft"),
    "stop_bar": ("Stop-bar channels", "Such as 19, 20"),
    "days": ("Days", "All, or such as weekdays"),
    "start": ("From", "Such as 07:00"),
    "end": ("To", "Such as 09:00"),
}
_FLAGS = re.compile(r" \(--[a-z, -]+\)")
"""A message names the command's flags like (--lanes). Here the fields are in view instead."""


class _Read(NamedTuple):
    log: Log
    signals: list[Json]
    """What each signal holds, as `log_json` lists it."""
    after: Log | None


class _Measured(NamedTuple):
    approach: MeasuredApproach
    report: Report


def _measure(read: _Read, choice: LogChoice, work: Work) -> _Measured:
    approach = scenarios.measure_approach(read.log, choice, work=work.part(0, 0.5))
    if read.after is None:
        return _Measured(approach, logs.approach_report(read.log, approach))
    later = scenarios.measure_approach(read.after, choice, work=work.part(0.5, 1))
    return _Measured(approach, logs.trial_report(read.log, scenarios.judge_trial(approach, later)))


class ChoiceFields(QWidget):
    """A field for each part of a `LogChoice`. It emits `changed` when an edit is finished."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._signals: list[Json] = []
        self.signal, self.phase, self.dates = QComboBox(), QComboBox(), QComboBox()
        self.dates.addItem("As in the file")
        for order in DATE_ORDERS:
            self.dates.addItem(order.replace("-", " ").capitalize(), order)
        self.typed = {
            name: QLineEdit(placeholderText=hint) for name, (_, hint) in _TYPED_FIELDS.items()
        }
        self.channels = label(role="quiet", wraps=True)
        fields: dict[str, QWidget] = {"Signal": self.signal, "Phase": self.phase}
        fields |= {_TYPED_FIELDS[name][0]: editor for name, editor in self.typed.items()}
        grid = QGridLayout()
        for index, (title, field) in enumerate((fields | {"Dates": self.dates}).items()):
            field.setAccessibleName(title)
            line, place = divmod(index, _FIELDS_PER_ROW)
            grid.addWidget(label(title), line, 2 * place)
            grid.addWidget(field, line, 2 * place + 1)
            grid.setColumnStretch(2 * place + 1, 1)
        column(self, grid, self.channels)
        self.signal.currentIndexChanged.connect(self._list_phases)
        for editor in self.typed.values():
            editor.editingFinished.connect(self.changed)

    def offer(self, signals: list[Json]) -> None:
        """List these signals, unless they are listed already."""
        if [signal["id"] for signal in signals] != [signal["id"] for signal in self._signals]:
            self._signals = signals
            self.signal.clear()
            self.signal.addItems([signal["id"] for signal in signals])

    def _list_phases(self, index: int) -> None:
        self.phase.clear()
        if index >= 0:
            signal = self._signals[index]
            for phase in signal["phases"]:
                self.phase.addItem(
                    f"{phase['phase']} (green for {phase['mean_green_s']:.0f} s)", phase["phase"]
                )
            self.channels.setText(f"Channels (actuations): {logs.channels_text(signal) or 'none'}")

    def choice(self) -> LogChoice:
        """Return what the fields say now. Raises a UserError if that cannot be read."""
        if self.phase.currentData() is None:
            raise UserError("This signal has no greens. Add the file that holds events 1 and 8.")
        texts = {name: editor.text().strip() or None for name, editor in self.typed.items()}
        return LogChoice(
            signal=self.signal.currentText(),
            phase=self.phase.currentData(),
            advance=read_channels(texts.pop("advance")),
            stop_bar=read_channels(texts.pop("stop_bar")),
            days=texts.pop("days") or "all",
            **texts,
        )

    def take_channels(self, table: Sequence[Detector]) -> None:
        """Fill in the channels that a table gives the chosen phase, or blank them."""
        choice = LogChoice(phase=self.phase.currentData())
        with suppress(UserError):
            choice = with_detectors(choice, self.signal.currentText(), table)
        for name in "advance", "stop_bar":
            self.typed[name].setText(", ".join(map(str, getattr(choice, name))))


class LogDialog(QDialog):
    """Lets a planner choose an approach in a log, and see it before it is used.

    The files are read in one job, and the approach is measured in another whenever a field changes.
    """

    def __init__(self, paths: Sequence[Path], importer: "LogImporter", parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import a controller's log: {paths[0].name}")
        self._paths, self._importer = paths, importer
        self._reading, self._measuring = importer.reading, importer.measuring
        self._later_paths: Sequence[Path] = ()
        self._table: Sequence[Detector] = ()
        self._asked: tuple[_Read, LogChoice] | None = None
        self.fields = ChoiceFields()
        self.fields.changed.connect(self._measure)
        self.fields.phase.currentIndexChanged.connect(self._follow_phase)
        self.fields.dates.currentIndexChanged.connect(self._read)
        palette = importer.workspace.preferences.theme.plots
        self.coordination, self.volumes = Canvas(palette), Canvas(palette)
        self._charts = QWidget()
        charts = row(self.coordination, self.volumes)
        charts.setStretch(0, 2)
        charts.setStretch(1, 1)
        column(self._charts, charts)
        self.figures = ReportView("What was measured")
        self.figures.setMinimumHeight(12 * self.fontMetrics().lineSpacing())
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self._uses = [
            button("Export report…", self._export),
            button(
                "Put into this scenario",
                lambda: self._use(importer.fill),
                "Keeps all that was not measured.",
            ),
            button("New scenario", lambda: self._use(importer.start_new)),
        ]
        buttons = row(
            button(
                "Detector table…", self._ask_table, "Take the channels from the agency's table."
            ),
            button("Log after a trial…", self._ask_later, "Compare this log with a later one."),
            self.progress,
            None,
            *self._uses,
            button("Cancel", self.reject),
        )
        column(
            self,
            self.fields,
            self._charts,
            self.figures,
            buttons,
            grows=self._charts,
            margins=(9, 9, 9, 9),
        )
        size_to_screen(self, QSize(1120, 760))
        self._reading.changed.connect(self._follow_reading)
        self._measuring.changed.connect(self._show)
        importer.workspace.jobs.changed.connect(self._show_progress)
        self._read()

    def done(self, result: int) -> None:
        """Stop reading and measuring, and close the dialog."""
        self.fields.blockSignals(True)  # a field that loses the focus would measure again
        self._reading.changed.disconnect(self._follow_reading)
        self._measuring.changed.disconnect(self._show)
        self._reading.clear()
        self._measuring.clear()
        super().done(result)

    def _read(self) -> None:
        paths, later, dates = self._paths, self._later_paths, self.fields.dates.currentData()

        def task(work: Work, _: object) -> _Read:
            share = 0.5 if later else 1
            log = scenarios.read_log(*paths, dates=dates, work=work.part(0, share))
            after = (
                scenarios.read_log(*later, dates=dates, work=work.part(share, 1)) if later else None
            )
            return _Read(log, logs.log_json(log)["signals"], after)

        self._measuring.clear()
        self._reading.start(task)

    def _follow_reading(self) -> None:
        if self._reading.error and self._later_paths:  # the first log is still of use
            dialogs.show_error(self, self._reading.error)
            self._later_paths = ()
            self._read()
        elif read := self._reading.result:
            self.fields.offer(read.signals)
            self._measure()
        else:
            self._show()

    def _follow_phase(self) -> None:
        if self._table:
            self.fields.take_channels(self._table)
        self._measure()

    def _measure(self) -> None:
        if (read := self._reading.result) is None:
            return
        try:
            choice = self.fields.choice()
        except UserError as error:
            self._asked = None
            self._measuring.clear()
            self._show(error)
            return
        if (read, choice) != self._asked:
            self._asked = read, choice
            self._measuring.start(lambda work, _: _measure(read, choice, work))

    def _show_progress(self) -> None:
        running = [job for job in (self._reading, self._measuring) if job.state is State.RUNNING]
        self.progress.setVisible(bool(running))
        self.progress.setValue(round(100 * running[0].progress) if running else 0)

    def _show(self, error: UserError | None = None) -> None:
        measured, theme = self._measuring.result, self._importer.workspace.preferences.theme
        error = error or self._reading.error or self._measuring.error
        blocks: list[Block] = [Paragraph(_FLAGS.sub("", str(error or "Reading…")))]
        if measured:
            report = measured.report
            blocks = [Paragraph(_FLAGS.sub("", " ".join(report.json["warnings"])))]
            blocks += [b for b in report.document.blocks if not isinstance(b, ChartRow | Bullets)]
            for canvas, chart in (
                (self.coordination, coordination_chart),
                (self.volumes, volume_chart),
            ):
                canvas.draw(chart(measured.approach), theme.plots, self.devicePixelRatioF())
        for canvas in self.coordination, self.volumes:
            canvas.setVisible(measured is not None)
        for use in self._uses:
            use.setEnabled(measured is not None)
        self.figures.show_blocks(blocks, theme)

    def _ask_table(self) -> None:
        if path := dialogs.ask_file(
            self, "Table of detectors", self._paths[0].parent, _TABLE_KINDS
        ):
            with dialogs.showing_errors(self):
                self._table = read_detectors(path)
                self._follow_phase()

    def _ask_later(self) -> None:
        if paths := dialogs.ask_files(self, "Log after the trial", self._paths[0].parent, _KINDS):
            self._later_paths = paths
            self._read()

    def _export(self) -> None:
        if measured := self._measuring.result:
            report = measured.report
            self._importer.exporting.export(file_stem(report.document.title), lambda: report)

    def _use(self, use: Callable[[MeasuredApproach], bool]) -> None:
        try:
            if (measured := self._measuring.result) and use(measured.approach):
                self.accept()
        except UserError as error:
            dialogs.show_error(self, _FLAGS.sub("", str(error)))


class LogImporter(QObject):
    """Opens the preview of a log, and makes the scenario of the approach that is chosen there."""

    imported = Signal()

    def __init__(
        self, workspace: Workspace, filing: ScenarioFiling, exporting: Exporting, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.workspace, self.exporting = workspace, exporting
        self._filing, self._window = filing, parent
        self.reading: Job[_Read] = workspace.jobs.add("Reading the log")
        self.measuring: Job[_Measured] = workspace.jobs.add("Measuring")

    def ask_and_import(self) -> None:
        """Ask for a log's files, and open their preview."""
        preferences = self.workspace.preferences
        if paths := dialogs.ask_files(
            self._window, "Import a controller's log", preferences.folder, _KINDS
        ):
            preferences.folder = paths[0].absolute().parent
            self.preview(paths)

    def preview(self, paths: Sequence[Path]) -> None:
        """Open the dialog for these files. Nothing changes until the user accepts it."""
        dialog = LogDialog(paths, self, self._window)
        dialog.accepted.connect(self.imported)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def start_new(self, approach: MeasuredApproach) -> bool:
        """Open a new scenario of the approach. Returns False if the user keeps what is there."""
        return self._filing.take(scenarios.log_scenario(approach))

    def fill(self, approach: MeasuredApproach) -> bool:
        """Put what was measured into the open scenario, as one step to undo."""
        draft = self.workspace.draft
        draft.replace(log_entries(approach, draft.texts), "Import a log")
        return True
