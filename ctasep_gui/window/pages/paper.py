"""The paper's figures and claims, reproduced."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QStackedWidget

from core import DEFAULT_SEED, Work
from core.lattice.paper.reproduction import REFERENCE, Reproduction, reproduce
from core.lattice.paper.sweep import Result
from ctasep_gui.plots.chart import Chart
from ctasep_gui.plots.paper_charts import paper_charts, result_chart
from ctasep_gui.reports.document import Block, Paragraph
from ctasep_gui.reports.paper_files import write_paper
from ctasep_gui.reports.study_tables import claims_table
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import Page, button, label, row
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State

_CLAIMS = "Claims: stated and measured"
_COMPUTING = "The claims are tested once every figure is in, which takes about a minute."


class _Redrawn(NamedTuple):
    charts: tuple[Chart, ...]
    reproduction: Reproduction | None = None


def _redraw(work: Work, publish: Callable[[_Redrawn], None]) -> _Redrawn:
    charts: list[Chart] = []

    def add(result: Result) -> None:
        charts.append(result_chart(result))
        publish(_Redrawn(tuple(charts)))

    reproduction = reproduce(DEFAULT_SEED, work, on_result=add)
    return _Redrawn(tuple(paper_charts(reproduction)), reproduction)


class PaperTab(Tab):
    title = "Paper"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.job: Job[_Redrawn] = workspace.jobs.add("Reproducing the paper")
        self.job.changed.connect(self.refresh_soon)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setAccessibleName("The paper's figures")
        self.contents.setFixedWidth(40 * self.fontMetrics().horizontalAdvance("x"))
        self.contents.addItem(_CLAIMS)
        self.contents.setCurrentRow(0)
        self.contents.currentRowChanged.connect(self.refresh)
        self.claims, self.view = Page(_CLAIMS), ChartView(workspace)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.claims)
        self._stack.addWidget(self.view)
        self._save = button("Save all…", self._save_all, "Every figure as a picture and as CSV.")
        self.column.addLayout(row(self.contents, self._stack), 1)
        footer = row(label(REFERENCE, "quiet", wraps=True), self._save)
        footer.setStretch(0, 1)
        self.column.addLayout(footer)

    def showEvent(self, event: QShowEvent) -> None:
        if self.job.state is State.IDLE:
            self.resume()
        super().showEvent(event)

    def resume(self) -> None:
        if self.job.state not in (State.RUNNING, State.DONE):
            self.job.start(_redraw)

    def _save_all(self) -> None:
        redrawn, start = self.job.result, self.workspace.preferences.folder
        folder = dialogs.ask_folder(self, "Save the figures into", start)
        if redrawn and redrawn.reproduction and folder:
            with dialogs.complaining(self):
                write_paper(redrawn.reproduction, folder)
                self.workspace.announced.emit(f"Wrote the figures into {folder}")

    def refresh(self) -> None:
        charts, reproduction = self.job.value or _Redrawn(())
        self.contents.addItems([chart.title for chart in charts[self.contents.count() - 1 :]])
        is_running = self.job.state is State.RUNNING
        waiting = _COMPUTING if is_running else "Stopped. Press F5 to compute."
        block: Block = claims_table(reproduction.claims) if reproduction else Paragraph(waiting)
        self.claims.show_blocks([block], self.workspace.preferences.theme)
        self._save.setEnabled(reproduction is not None)
        index = self.contents.currentRow() - 1
        self._stack.setCurrentWidget(self.claims if index < 0 else self.view)
        if 0 <= index < len(charts):
            self.view.present(lambda: charts[index], charts[index])
        else:
            self.view.veil("Computing…" if is_running else waiting)
