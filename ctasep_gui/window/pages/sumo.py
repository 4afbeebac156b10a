"""A second opinion from SUMO. It takes many seconds, so it runs only when asked."""

import scenarios
from ctasep_gui.reports.document import Block, Paragraph
from ctasep_gui.reports.sumo_tables import sumo_table
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.widgets import Page, button, row
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios.files.disk import FilesExist
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo
from scenarios.sumo.project import plan_for, write_project

_WHY = (
    "The gain depends on the driver model. SUMO, an open microsimulator, runs this scenario with "
    "drivers of its own. Its result joins the report."
)


class SumoTab(Tab):
    title = "SUMO"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, [workspace.studies.sumo])
        self.page = Page("Second opinion")
        self.run = button("Run SUMO", self._run)
        self._save = button("Save SUMO project…", self._save_project, "For sumo or sumo-gui.")
        self.column.addLayout(row(self.run, self._save, None))
        self.column.addWidget(self.page)

    def _run(self) -> None:
        if scenario := self.workspace.draft.scenario:
            self.workspace.studies.sumo.start(
                lambda work, _: scenarios.second_opinion(scenario, work=work)
            )

    def _save_project(self) -> None:
        scenario, start = self.workspace.draft.scenario, self.workspace.preferences.folder
        folder = dialogs.ask_folder(self, "Save the SUMO project into", start)
        if scenario is None or folder is None:
            return
        with dialogs.complaining(self):
            try:
                write_project(plan_for(scenario), folder)
            except FilesExist:
                if not dialogs.may_replace(self, "This folder holds a SUMO project already."):
                    return
                write_project(plan_for(scenario), folder, overwrite=True)
            self.workspace.announced.emit(f"Wrote the SUMO project into {folder}")

    def refresh(self) -> None:
        studies, is_valid = self.workspace.studies, self.workspace.draft.scenario is not None
        job, assessment, is_present = studies.sumo, studies.latest_assessment(), bool(find_sumo())
        blocks: list[Block] = [Paragraph(_WHY)]
        if not is_present:
            blocks.append(Paragraph(HOW_TO_GET_SUMO))
        elif job.result and assessment:
            blocks.append(sumo_table(assessment, job.result))
        elif job.state not in (State.IDLE, State.CANCELLED) or not is_valid:
            blocks.append(Paragraph(studies.waiting_for(job)))
        self.page.show_blocks(blocks, self.workspace.preferences.theme)
        self.run.setEnabled(is_valid and is_present and job.state is not State.RUNNING)
        self._save.setEnabled(is_valid)
