"""The paper's figures and claims, reproduced."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QStackedWidget

from core import DEFAULT_SEED, Work
from core.lattice.paper.reproduction import REFERENCE, Reproduction, reproduce
from core.lattice.paper.sweep import SweepResult
from ctasep_gui.plots.chart import Chart
from ctasep_gui.plots.paper_charts import paper_charts, result_chart
from ctasep_gui.reports.document import Block, Paragraph
from ctasep_gui.reports.formats.paper_files import write_paper
from ctasep_gui.reports.tables.studies import claims_table
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import ReportView, button, card, column, label, row, styled
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.page import WindowPage
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State

_CLAIMS = "Claims: stated and measured"
_COMPUTING = "The claims are tested once every figure is in, which takes about a minute."
_WAITING = (
    "Click Start to compute the paper's figures and test its claims. It takes about a minute."
)


class _PaperFigures(NamedTuple):
    """The charts that are done so far and, once all are, the whole reproduction."""

    charts: tuple[Chart, ...]
    reproduction: Reproduction | None = None


def _compute_figures(work: Work, publish: Callable[[_PaperFigures], None]) -> _PaperFigures:
    charts: list[Chart] = []

    def add(result: SweepResult) -> None:
        charts.append(result_chart(result))
        publish(_PaperFigures(tuple(charts)))

    reproduction = reproduce(DEFAULT_SEED, work, on_result=add)
    return _PaperFigures(tuple(paper_charts(reproduction)), reproduction)


class PaperPage(WindowPage):
    """Lists the paper's claims and figures, which are computed when the user clicks Start."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.job: Job[_PaperFigures] = workspace.jobs.add("Reproducing the paper")
        self.job.changed.connect(self._refresh)
        workspace.preferences.changed.connect(self._refresh)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setAccessibleName("The paper's figures")
        self.contents.setMinimumWidth(26 * self.fontMetrics().horizontalAdvance("x"))
        self.contents.addItem(_CLAIMS)
        self.contents.setCurrentRow(0)
        self.contents.currentRowChanged.connect(self._refresh)
        self.claims, self.view = ReportView(_CLAIMS), ChartView(workspace)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.claims)
        self._stack.addWidget(self.view)
        cards = row(card(self.contents), card(self._stack))
        cards.setStretch(0, 1)
        cards.setStretch(1, 3)
        self.start = styled(button("Start", self.resume), "primary")
        foot = row(self.start)
        foot.addWidget(label(REFERENCE, "quiet", wraps=True), 1)
        column(self, cards, foot)

    def showEvent(self, event: QShowEvent) -> None:
        self._workspace.studies.want([])
        self._refresh()

    def resume(self) -> None:
        if self.job.state not in (State.RUNNING, State.DONE):
            self.job.start(_compute_figures)

    def subject(self) -> str:
        return "figures"

    def export(self) -> None:
        """Ask for a folder, and write every figure into it as a picture and as CSV."""
        figures, start = self.job.result, self._workspace.preferences.folder
        if not (figures and figures.reproduction):
            dialogs.show_error(self, "Not all figures are computed yet. Export them once they are.")
        elif folder := dialogs.ask_folder(self, "Save the figures into", start):
            with dialogs.showing_errors(self):
                write_paper(figures.reproduction, folder)
                self._workspace.announced.emit(f"Wrote the figures into {folder}")

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        charts, reproduction = self.job.value or _PaperFigures(())
        self.contents.addItems([chart.title for chart in charts[self.contents.count() - 1 :]])
        is_running = self.job.state is State.RUNNING
        waiting = _COMPUTING if is_running else _WAITING
        self.start.setEnabled(not is_running and reproduction is None)
        block: Block = claims_table(reproduction.claims) if reproduction else Paragraph(waiting)
        self.claims.show_blocks([block], self._workspace.preferences.theme)
        index = self.contents.currentRow() - 1
        self._stack.setCurrentWidget(self.claims if index < 0 else self.view)
        if 0 <= index < len(charts):
            self.view.present(lambda: charts[index], charts[index])
        else:
            self.view.veil("Computing…" if is_running else waiting)
