"""Every figure of the assessment, and SUMO's opinion, which is slow and so runs only when asked."""

import scenarios
from ctasep_gui.reports.contents import verdict_callout
from ctasep_gui.reports.document import Block, Paragraph
from ctasep_gui.reports.tables.assessment import hcm_table
from ctasep_gui.reports.tables.sumo import sumo_table
from ctasep_gui.reports.tables.throughput import result_tables
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import ReportView, button, row
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios.files.disk import FilesExist
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo
from scenarios.sumo.project import omissions, plan_for, write_project

_ABREAST_FROM = 125  # characters of width
_WHY = (
    "The gain depends on the driver model. SUMO, an open microsimulator, runs this scenario with "
    "drivers of its own. Its result joins the report."
)


class DetailsTab(Tab):
    """Shows the results as tables with their cross-checks, and runs SUMO on request."""

    title = "Details"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, [workspace.studies.sumo])
        self.results, self.checks = ReportView("Results in full"), ReportView("Checks")
        self.run = button("Run SUMO", self._run)
        self._save = button("Save SUMO project…", self._save_project, "For sumo or sumo-gui.")
        pages = row(self.results, self.checks)
        pages.setSpacing(18)
        pages.setStretch(0, 5)
        pages.setStretch(1, 4)
        self.column.addLayout(pages)
        self.column.addLayout(row(None, self.run, self._save))

    def _run(self) -> None:
        if scenario := self.workspace.studies.scenario:
            self.workspace.studies.sumo.start(
                lambda work, _: scenarios.second_opinion(scenario, work=work)
            )

    def _save_project(self) -> None:
        scenario, start = self.workspace.studies.scenario, self.workspace.preferences.folder
        folder = dialogs.ask_folder(self, "Save the SUMO project into", start)
        if scenario is None or folder is None:
            return
        with dialogs.showing_errors(self):
            plan, opinion = plan_for(scenario), self.workspace.studies.sumo.result
            fits = opinion.fits if opinion else []
            try:
                write_project(plan, folder, fits=fits)
            except FilesExist:
                if not dialogs.may_replace(self, "This folder holds a SUMO project already."):
                    return
                write_project(plan, folder, overwrite=True, fits=fits)
            said = [f"Wrote the SUMO project into {folder}.", *omissions(plan, bool(fits))]
            self.workspace.announced.emit(" ".join(said))

    def _opinion(self) -> Block:
        studies = self.workspace.studies
        job, assessment = studies.sumo, studies.latest_assessment()
        if job.result and assessment:
            return sumo_table(assessment, job.result, self.workspace.preferences.system)
        if job.state not in (State.IDLE, State.CANCELLED):
            return Paragraph(f"SUMO: {studies.waiting_for(job)}")
        return Paragraph(_WHY if find_sumo() else f"{_WHY} {HOW_TO_GET_SUMO}")

    def refresh(self) -> None:
        studies, preferences = self.workspace.studies, self.workspace.preferences
        results: list[Block] = [Paragraph(studies.waiting_for(studies.assessment))]
        checks = [self._opinion()]
        if assessment := studies.latest_assessment():
            results = [
                Paragraph(verdict_callout(assessment, preferences.system, studies.optimum()).text),
                *result_tables(assessment, preferences.system, studies.sumo.result),
            ]
            checks.insert(0, hcm_table(assessment))
        is_wide = self.width() >= _ABREAST_FROM * self.fontMetrics().horizontalAdvance("x")
        self.results.show_blocks(results if is_wide else results + checks, preferences.theme)
        self.checks.show_blocks(checks, preferences.theme)
        self.checks.setVisible(is_wide)
        is_valid = self.workspace.studies.scenario is not None
        is_idle = studies.sumo.state is not State.RUNNING
        self.run.setEnabled(is_valid and is_idle and bool(find_sumo()))
        self._save.setEnabled(is_valid)
