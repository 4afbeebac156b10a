"""Export: choosing a file, computing what the report still lacks, and writing it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

import scenarios
from core import Work
from ctasep_gui.reports.contents import Report, corridor_report, improvement_report
from ctasep_gui.reports.formats.export import FORMATS, PageSize, check_destination
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.corridor_tasks import studied
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.rendering import rendered
from scenarios import Corridor, Scenario
from scenarios.files.disk import file_stem, write_atomically
from scenarios.studies.advising.alternatives import Pinned, plain_name
from scenarios.studies.corridor.study import CorridorStudy

_PAGES = {"PDF, A4": PageSize.A4, "PDF, Letter": PageSize.LETTER}


class Exporting(QObject):
    """Prepares one report at a time in the background, and writes it where the user asked."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._window = workspace, parent
        self._job: Job[bytes] = workspace.jobs.add("Preparing the report")
        self._job.changed.connect(self._follow_job)
        self._destination = Path(), PageSize.A4
        self._quits_after = False

    def export_scenario(self, scenario: Scenario) -> None:
        """Ask for a file and write the scenario's report, computing first what it still lacks."""
        studies, system = self._workspace.studies, self._workspace.preferences.system
        if not self._ask(file_stem(scenario.name)):
            return
        known, findings_builder = studies.findings(), studies.findings_builder()
        scenario, is_searched = studies.scenario or scenario, studies.has_searched_this_street
        # Pins outlast a project, so only those of this approach belong in its report.
        pins = [
            (pin.scenario, pin.studied)
            for pin in self._workspace.pins.all
            if plain_name(pin.scenario) == plain_name(scenario)
        ]

        def report(work: Work) -> Report:
            findings = known or findings_builder(scenarios.assess(scenario, work=work.part(0, 0.1)))
            if is_searched and findings.optimum is None:
                optimum = scenarios.optimize(scenario, work=work.part(0.1, 0.3))
                findings = replace(findings, optimum=optimum)
            pinned = (done or Pinned.of(pin, work.part(0.3, 0.3)) for pin, done in pins)
            findings = replace(findings, pins=tuple(pinned))
            return improvement_report(findings.completed(work.part(0.3, 1)), system)

        self._start(report)

    def export_corridor(self, corridor: Corridor, study: CorridorStudy | None) -> None:
        """Ask for a file and write the corridor's report, studying it first unless that is done."""
        system = self._workspace.preferences.system

        def report(work: Work) -> Report:
            if study and study.searched_controls:
                return corridor_report(study, system)
            return corridor_report(work.call_in_process(partial(studied, False), corridor), system)

        if self._ask(file_stem(corridor.name)):
            self._start(report)

    def export(self, stem: str, report: Callable[[], Report]) -> None:
        """Ask for a file named like `stem`, and write what `report` makes on another thread."""
        if self._ask(stem):
            self._start(lambda work: report())

    def _start(self, make: Callable[[Work], Report]) -> None:
        path, page = self._destination
        self._job.start(
            lambda work, _: rendered(make(work.part(0, 0.9)), path, page, work.part(0.9, 1))
        )

    def may_quit(self) -> bool:
        """Return whether the window may close now, asking the user if a report is unfinished.

        If the report is to be finished first, the window closes by itself once it is written.
        """
        if self._job.state is not State.RUNNING:
            return True
        question = f"The report {self._destination[0].name} is not written yet."
        answers = ["Finish it, then quit", "Quit without it", "Cancel"]
        answer = dialogs.choose(self._window, question, answers)
        is_running = self._job.state is State.RUNNING  # it went on behind the question
        self._quits_after = answer == answers[0] and is_running
        return answer != "Cancel" and not self._quits_after

    def _ask(self, stem: str) -> bool:
        if self._job.state is State.RUNNING:
            dialogs.show_error(
                self._window, "A report is being prepared. Wait for it, or cancel it."
            )
            return False
        preferences = self._workspace.preferences
        usual = PageSize.usual(preferences.system)
        kinds = {name: [".pdf"] for name in sorted(_PAGES, key=lambda n: _PAGES[n] is not usual)}
        kinds |= {kind.name: [ending] for ending, kind in FORMATS.items() if ending != ".pdf"}
        start = preferences.folder / stem
        if chosen := dialogs.ask_destination(self._window, "Export report", start, kinds):
            with dialogs.showing_errors(self._window):
                check_destination(chosen[0])
                self._destination = chosen[0], _PAGES.get(chosen[1], usual)
                self._quits_after = False
                preferences.folder = chosen[0].parent
                return True
        return False

    def _follow_job(self) -> None:
        path, _ = self._destination
        if self._job.state is State.CANCELLED:
            self._job.clear()
            self._workspace.announced.emit(f"The export was cancelled, so {path} was not written.")
        elif error := self._job.error:
            self._job.clear()
            dialogs.show_error(self._window, error)
        elif content := self._job.result:
            self._job.clear()
            with dialogs.showing_errors(self._window):
                write_atomically(path, content)
                self._workspace.announced.emit(f"Wrote {path}")
                if self._quits_after:
                    QTimer.singleShot(0, self._window, self._window.close)
