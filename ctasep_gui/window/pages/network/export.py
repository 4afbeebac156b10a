"""Export on the Network page: the report on the rows in view, or all the new offsets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from ctasep_gui.reports.contents import Report
from ctasep_gui.window.documents.writing_back import WritingBack, can_write_back
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.pages.network.rows import Row
from ctasep_gui.window.pages.network.survey import Survey
from ctasep_gui.window.pages.page import Documents
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios import Corridor, Ranking
from scenarios.studies.network.ranked_study import Ranked
from units.display import count_text


def _only(ranked: Ranked[Any], rows: Sequence[Row]) -> Ranked[Any]:
    """The results of these rows. A control on a corridor brings it along, as it is valued there."""
    shown = {id(row.result) for row in rows}
    ranked = replace(ranked, approaches=tuple(x for x in ranked.approaches if id(x) in shown))
    if not isinstance(ranked, Ranking):
        return ranked
    advised = {id(site.recommended) for site in ranked.sites}
    corridors = (
        study
        for study in ranked.corridors
        if id(study) in shown or any(id(control.option) in advised for control in study.controls)
    )
    return replace(ranked, corridors=tuple(corridors))


def _new_plans(advice: Survey) -> list[Corridor]:
    """The corridors that get new offsets, under those, as far as they came from a network."""
    advice.ranked()
    studies = [row.result for row in advice.corridor_rows if row.result and row.result.is_retimed]
    return [study.retimed.corridor for study in studies if can_write_back(study.corridor)]


class NetworkExport:
    """Asks what is to be exported, where there is a choice, and starts writing it."""

    def __init__(self, workspace: Workspace, documents: Documents, parent: QWidget) -> None:
        self._workspace = workspace
        self._exporting, self._importing = documents.exporting, documents.importing
        self._page, self._writing_back = parent, WritingBack(workspace, parent)

    def start(self, survey: Survey, advice: Survey, shown: Sequence[Row], filter_text: str) -> None:
        """Export the `shown` rows of `survey`, or the new offsets that `advice` has found."""
        if not (plans := _new_plans(advice)):
            self._report(survey, shown, filter_text)
            return
        source = self._importing.source
        program = (
            "the network" if source is None else "SUMO" if self._importing.is_sumo else "Synchro"
        )
        answers = ["The report…", f"New offsets for {program}…", "Cancel"]
        question = f"Export the report, or the new offsets of {count_text(len(plans), 'corridor')}?"
        if waiting := sum(row.result is None for row in advice.corridor_rows):
            question += f" {waiting:,} more {'has' if waiting == 1 else 'have'} not been studied."
        answer = dialogs.choose(self._page, question, answers)
        if answer == answers[0]:
            self._report(survey, shown, filter_text)
        elif answer == answers[1]:
            self._writing_back.write(plans, source)

    def _report(self, survey: Survey, shown: Sequence[Row], filter_text: str) -> None:
        criterion, chosen = survey.criterion, _only(survey.ranked(), shown)
        if not (done := sum(row.result is not None for row in shown)):
            dialogs.show_error(self._page, "None of the listed rows has been assessed yet.")
            return
        if survey.job.state is State.RUNNING and done < len(shown):
            question = f"Only {done:,} of {len(shown):,} rows are assessed so far."
            if dialogs.choose(self._page, question, ["Export these", "Cancel"]) == "Cancel":
                return
        system, words = self._workspace.preferences.system, filter_text.strip()

        def report() -> Report:
            whole = criterion.report(chosen, system)
            if not words:
                return whole
            subtitle = f"{whole.document.subtitle} · only what matches “{words}”"
            return replace(whole, document=replace(whole.document, subtitle=subtitle))

        self._exporting.export(criterion.file_stem, report)
