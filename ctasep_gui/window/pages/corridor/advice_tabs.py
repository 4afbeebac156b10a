"""The Corridor page's tabs of advice. They hold the report's own tables, so the figures agree."""

from collections.abc import Callable, Iterable, Iterator

from PySide6.QtGui import QShowEvent

from ctasep_gui.reports.document import Block, Bullets, Paragraph
from ctasep_gui.reports.tables import corridor as figures
from ctasep_gui.reports.tables import corridor_advice as advice
from ctasep_gui.reports.tables.corridor_inputs import approaches_table
from ctasep_gui.reports.tables.options import prices_table
from ctasep_gui.window.look.widgets import ReportView
from ctasep_gui.window.state.workspace import Workspace
from scenarios.studies.corridor import words
from scenarios.studies.corridor.study import CorridorStudy
from units import UnitSystem

Contents = Callable[[CorridorStudy, UnitSystem], Iterable[Block | None]]
_HOW_TO_TRY = (
    "To assess a control of your own, enter it for a signal in the tab under the table of signals."
)


class AdviceTab(ReportView):
    """Lays its `contents` out only while it is in view, and else says what is being waited for."""

    def __init__(self, workspace: Workspace, title: str, contents: Contents) -> None:
        super().__init__(title)
        self._workspace, self._contents = workspace, contents
        workspace.corridor_studies.changed.connect(self._refresh)
        workspace.preferences.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        studies, preferences = self._workspace.corridor_studies, self._workspace.preferences
        blocks: Iterable[Block | None] = [
            Paragraph("Correct the values marked in red to see the advice.")
        ]
        if study := studies.study:
            blocks = self._contents(study, preferences.system)
        elif self._workspace.corridor_draft.corridor:
            blocks = [Paragraph(studies.status())]
        self.show_blocks(filter(None, blocks), preferences.theme)


def _offsets_blocks(study: CorridorStudy, system: UnitSystem) -> Iterator[Block | None]:
    """The timing sheet, and what the offsets do for each direction and for the whole street."""
    yield figures.timing_sheet(study, system)
    yield figures.directions_table(study, system)
    yield figures.plans_table(study, system)


def _controls_blocks(study: CorridorStudy, system: UnitSystem) -> Iterator[Block | None]:
    """The verdict on each control, its worth, and the signs' timetables."""
    verdict = words.controls_text(study) if study.searched_controls else ""
    yield Paragraph(verdict or "The search for speed control has not finished.")
    for control in study.controls:
        yield Paragraph(words.control_text(study, control, system))
    yield advice.controls_table(study, system)
    yield from advice.control_timetables(study, system)
    yield None if study.controls else Paragraph(_HOW_TO_TRY)


def _details_blocks(study: CorridorStudy, system: UnitSystem) -> Iterator[Block | None]:
    """The warnings, what the worth is made of, each approach's results, and what was assumed."""
    corridor = study.corridor
    if warnings := words.warnings(study, system):
        yield Bullets("Warnings", warnings)
    yield advice.steps_table(study, system)
    yield advice.worth_details_table(study, system)
    yield from figures.approach_results_tables(study, system)
    yield from (approaches_table(corridor, way, system) for way in corridor.travel_directions)
    yield prices_table(study.prices, system)
    yield Paragraph(words.NOT_COUNTED)
    yield Paragraph(corridor.notes) if corridor.notes else None


ADVICE_TABS = {"Offsets": _offsets_blocks, "Controls": _controls_blocks, "Details": _details_blocks}
