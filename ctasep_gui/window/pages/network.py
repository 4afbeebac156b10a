"""Many approaches, ranked by what a VSL gains."""

from PySide6.QtWidgets import QLineEdit

import scenarios
from ctasep_gui.reports.contents import screening_callout, screening_report
from ctasep_gui.reports.study_tables import SCREENING_NOTE, skipped_table
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.filing import Filing
from ctasep_gui.window.documents.importing import Importing
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import Page, button, label, row
from ctasep_gui.window.pages.network_table import NetworkTable
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State
from scenarios import Approaches, Screening

_HOW = "Screen a Synchro file, a SUMO network or scenario files, to see where a VSL gains most."
_KINDS = "Networks and scenarios (*.csv *.sumocfg *.xml *.xml.gz *.yaml *.yml)"


class NetworkTab(Tab):
    title = "Network"

    def __init__(
        self, workspace: Workspace, filing: Filing, exporting: Exporting, importing: Importing
    ) -> None:
        super().__init__(workspace)
        self._filing, self._exporting, self._importing = filing, exporting, importing
        self.job: Job[Screening] = workspace.jobs.add("Screening")
        self.job.changed.connect(self.refresh_soon)
        self._found = Approaches()
        importing.to_screen.connect(self.screen_approaches)
        self.status = label(role="figure", wraps=True)
        self.table = NetworkTable()
        self.table.activated.connect(self._open)
        self.table.selectionModel().selectionChanged.connect(self.refresh_soon)
        self.filter = QLineEdit(
            placeholderText="Filter by name or verdict", clearButtonEnabled=True
        )
        self.filter.setAccessibleName("Filter by name or verdict")
        self.filter.textChanged.connect(self.table.set_filter)
        self._skipped = Page("Approaches left out")
        self._note = label(role="quiet", wraps=True)
        self._open_button = button("Open in form", self._open)
        self._export_button = button("Export all…", self._export)
        sources = (
            button("Screen files…", self._ask_files),
            button("Screen folder…", self._ask_folder),
        )
        self.column.addLayout(row(*sources, self.filter, self._open_button, self._export_button))
        for widget in self.status, self.table, self._skipped, self._note:
            self.column.addWidget(widget)

    def _ask_files(self) -> None:
        if paths := dialogs.ask_files(self, "Screen", self.workspace.preferences.folder, _KINDS):
            self._importing.read(paths, picks=False)

    def _ask_folder(self) -> None:
        start = self.workspace.preferences.folder
        if folder := dialogs.ask_folder(self, "Screen the scenario files in", start):
            self._importing.read([folder], picks=False)

    def screen_approaches(self, found: Approaches) -> None:
        self._found = found
        self.job.start(lambda work, publish: scenarios.screen(found, work=work, on_update=publish))

    def resume(self) -> None:
        if self.job.state is State.CANCELLED:
            self.screen_approaches(self._found)

    def _open(self) -> None:
        if assessment := self.table.selected():
            self._filing.take(assessment.scenario)

    def _export(self) -> None:
        if screening := self.job.value:
            report = screening_report(screening, self.workspace.preferences.system)
            self._exporting.export("screening", report)

    def _status_text(self, screening: Screening) -> str:
        if self.job.state is State.RUNNING:
            return f"Assessed {len(screening.approaches):,} of {len(self._found.scenarios):,}…"
        if self.job.state is State.IDLE:
            return _HOW
        callout = screening_callout(screening)
        return f"{callout.headline} {callout.text}".strip()

    def refresh(self) -> None:
        preferences = self.workspace.preferences
        screening = self.job.value or Screening((), tuple(self._found.skipped), complete=False)
        self.status.setText(self._status_text(screening))
        self.table.show_approaches(screening.approaches, preferences.system)
        self._skipped.show_blocks([skipped_table(screening.skipped)], preferences.theme)
        lines = 3 + 1.5 * min(3, len(screening.skipped))
        self._skipped.setMaximumHeight(round(lines * self.fontMetrics().height()))
        self._skipped.setVisible(bool(screening.skipped))
        self._note.setText(" ".join([*self._found.remarks, SCREENING_NOTE]))
        self._open_button.setEnabled(self.table.selected() is not None)
        self._export_button.setEnabled(
            bool(screening.approaches) and self.job.state is not State.RUNNING
        )
