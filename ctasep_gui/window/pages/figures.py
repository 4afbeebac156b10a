"""Every figure of the assessment, in the tables of the report."""

from ctasep_gui.reports.assessment_tables import (
    gains_table,
    hcm_table,
    inputs_table,
    measures_table,
)
from ctasep_gui.reports.document import Block, Paragraph
from ctasep_gui.window.look.widgets import Page, row
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace


class FiguresTab(Tab):
    title = "Figures"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.results, self.inputs = Page("Results in full"), Page("Inputs and checks")
        pages = row(self.results, self.inputs)
        pages.setSpacing(18)
        self.column.addLayout(pages)

    def refresh(self) -> None:
        studies, preferences = self.workspace.studies, self.workspace.preferences
        results: list[Block] = [Paragraph(studies.waiting_for(studies.assessment))]
        inputs: list[Block] = []
        if assessment := studies.latest_assessment():
            results = [measures_table(assessment, preferences.system), gains_table(assessment)]
            inputs = [
                inputs_table(assessment.conversion, preferences.system),
                hcm_table(assessment),
            ]
        self.results.show_blocks(results, preferences.theme)
        self.inputs.show_blocks(inputs, preferences.theme)
