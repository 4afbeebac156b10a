"""The studies of the corridor's draft. An edit drops their results and starts them again."""

from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from core.offsets import PlanEstimate, estimate_plan
from ctasep_gui.plots.corridor_charts import cycles_in_view
from ctasep_gui.window.state.corridor_draft import CorridorDraft
from ctasep_gui.workers.corridor_tasks import studied
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.jobs import Jobs
from scenarios import Corridor
from scenarios.definition.corridor import Direction
from scenarios.studies.corridor.paths import DirectionPaths, corridor_paths
from scenarios.studies.corridor.study import CorridorStudy, with_added_controls
from scenarios.to_models.flow_profiles import profile_street

_EDITING_PAUSE_MILLISECONDS = 700
_TEXT_KEYS = ("name", "notes", "project.")
_REMEMBERED_STUDIES = 12

_Inputs = frozenset[tuple[str, str]]


class PlanName(StrEnum):
    """The plans that can be compared. Each value is its title."""

    NOW = "Now"
    RETIMED = "Retimed"
    PLANNED = "Planned"
    WITH_CONTROLS = "With controls"


class Traced(NamedTuple):
    """Which vehicles to trace: those of a corridor, with or without its controls."""

    corridor: Corridor
    with_controls: bool


def _is_text(key: str) -> bool:
    return key.startswith(_TEXT_KEYS)


def _inputs(corridor: Corridor | None) -> _Inputs:
    """The entries on which a study depends."""
    entries = corridor.entries().items() if corridor else ()
    return frozenset((key, text) for key, text in entries if not _is_text(key))


def _without_plan(inputs: _Inputs) -> _Inputs:
    return frozenset(entry for entry in inputs if not entry[0].endswith(".new_offset"))


class CorridorStudies(QObject):
    """Finds the offsets and then the speed control, but only while the corridor's page is in view.

    The last few results are remembered, so that Undo brings its answer back at once.
    """

    changed = Signal()
    """Sent when the study, or the reason why there is none, has changed."""

    def __init__(self, draft: CorridorDraft, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.engine: Job[PlanEstimate] = jobs.add("Preparing the quick estimate")
        """The first quick estimate loads its kernel, which would make the window stall."""
        self.offsets: Job[CorridorStudy] = jobs.add("Finding the best offsets")
        self.controls: Job[CorridorStudy] = jobs.add("Trying speed control")
        self.paths: Job[dict[Direction, DirectionPaths]] = jobs.add("Tracing vehicles")
        self._all: list[Job[Any]] = [self.engine, self.offsets, self.controls, self.paths]
        self._draft, self._is_wanted, self._is_held = draft, False, False
        self._inputs: _Inputs = frozenset()
        self._remembered: dict[_Inputs, CorridorStudy] = {}
        self._traced: Traced | None = None
        self._pause = QTimer(self, singleShot=True, interval=_EDITING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._advance)
        draft.changed.connect(self._follow_draft)
        draft.opened.connect(lambda: self._pause.start(0))
        self.offsets.changed.connect(self._follow_job)
        self.controls.changed.connect(self._follow_job)

    @property
    def study(self) -> CorridorStudy | None:
        """The study so far, under the draft's present name and notes."""
        study, corridor = self._remembered.get(self._inputs), self._draft.corridor
        return replace(study, corridor=corridor) if study and corridor else None

    def applied(self, name: PlanName) -> Corridor | None:
        """Return the draft with a plan's offsets as its new ones, and with the controls that were
        found for those offsets. None if there is no such plan yet."""
        study, corridor, plan = self.study, self._draft.corridor, self.plan(name)
        if not (study and corridor and plan):
            return None
        if plan.offsets == study.proposed.corridor.offsets:
            corridor = with_added_controls(corridor, study.controls)
        return corridor.with_new_offsets(plan.offsets)

    def plan(self, name: PlanName) -> Corridor | None:
        """Return the corridor under a plan, or None if there is no such plan, or none yet."""
        corridor, study = self._draft.corridor, self._remembered.get(self._inputs)
        if corridor is None or name is PlanName.NOW:
            return corridor
        if name is PlanName.PLANNED:
            return corridor.adopted() if corridor.new_offsets else None
        if name is PlanName.WITH_CONTROLS:
            return study.with_controls.corridor if study and study.with_controls else None
        for inputs, study in self._remembered.items():  # the advice is the same under any plan
            if study.is_retimed and _without_plan(inputs) == _without_plan(self._inputs):
                return study.retimed.corridor
        return None

    def status(self) -> str:
        """Say what is still to come of the study, or why it has stopped. Empty once it is whole."""
        study = self._remembered.get(self._inputs)
        job = self.controls if study else self.offsets
        if study and study.searched_controls:
            return ""
        if job.state is State.FAILED:
            return job.failure_text()
        if job.state is State.CANCELLED:
            subject = "speed control" if study else "offsets"
            return f"The search for {subject} was cancelled. Press F5 to start it again."
        return f"{job.label}…"

    def take(self, study: CorridorStudy) -> None:
        """Remember a study that was computed elsewhere."""
        self._remembered[_inputs(study.corridor)] = study
        self._drop(State.RUNNING)
        self.changed.emit()

    def want(self, is_wanted: bool) -> None:
        """Say whether the results are in view, and so whether new work may start."""
        self._is_wanted = is_wanted
        self._advance()

    def hold(self, is_held: bool) -> None:
        """Stop the searches for as long as a drag needs the processor."""
        if is_held != self._is_held:
            self._is_held = is_held
            self._drop(State.RUNNING)

    def resume(self) -> None:
        """Start again whatever was cancelled or failed."""
        for job in self._all:
            if job.state in (State.CANCELLED, State.FAILED):
                job.clear()
        self._advance()

    def trace(self, wanted: Traced) -> dict[Direction, DirectionPaths] | None:
        """Return these vehicles' paths if they are known, and otherwise start on them."""
        if wanted != self._traced or self.paths.state is State.IDLE:
            self._traced, (corridor, with_controls) = wanted, wanted
            task = partial(corridor_paths, corridor, cycles_in_view(corridor))
            self.paths.start(lambda work, _: task(with_controls=with_controls, work=work))
        return self.paths.result

    def _drop(self, *states: State) -> None:
        self._pause.start(_EDITING_PAUSE_MILLISECONDS)
        for job in self.offsets, self.controls:
            if job.state in states:
                job.clear()

    def _follow_draft(self) -> None:
        if (inputs := _inputs(self._draft.corridor)) != self._inputs:
            self._inputs = inputs
            self._drop(*State)
            self.resume()
        self.changed.emit()

    def _follow_job(self) -> None:
        for job in self.offsets, self.controls:
            if study := job.result:
                self._remembered.pop(self._inputs, None)
                self._remembered[self._inputs] = study
                job.clear()  # which comes back here
                return
        if len(self._remembered) > _REMEMBERED_STUDIES:
            del self._remembered[next(iter(self._remembered))]
        self._advance()
        self.changed.emit()

    def _advance(self) -> None:
        corridor, study = self._draft.corridor, self._remembered.get(self._inputs)
        if corridor is None or not self._is_wanted:
            return
        if self.engine.state is State.IDLE:
            self.engine.start(lambda work, _: estimate_plan(profile_street(corridor)))
        job, task = self.controls if study else self.offsets, partial(studied, study is None)
        is_due = job.state is State.IDLE and not (study and study.searched_controls)
        if is_due and not self._is_held and not self._pause.isActive():
            job.start(lambda work, _: work.call_in_process(task, corridor))
