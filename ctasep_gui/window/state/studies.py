"""The studies of the draft. An edit drops their results at once and starts them again."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QObject, QTimer, Signal

import scenarios
from core import DEFAULT_SEED, Work
from ctasep_gui.window.state.draft import Draft
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.jobs import Jobs
from scenarios import Assessment, Curve, Optimum, Scenario, SecondOpinion
from scenarios.studies.findings import Findings
from scenarios.studies.optimum import Setting
from scenarios.studies.sensitivity import INPUTS
from scenarios.studies.space_time import SpaceTime, space_time

_TYPING_PAUSE_MILLISECONDS = 100
_WORDS = ("name", "notes", "project.", "site.")
VSL_KEYS = tuple(key for key in INPUTS if key.startswith("vsl."))
OTHER_KEYS = tuple(key for key in INPUTS if key not in VSL_KEYS)

Curves: TypeAlias = tuple[Curve, ...]


class Searched(NamedTuple):
    grid: tuple[Setting, ...]
    optimum: Optimum | None = None


def _inputs(scenario: Scenario | None, ignoring: tuple[str, ...]) -> dict[str, str] | None:
    entries = scenario.entries() if scenario else {}
    return {key: text for key, text in entries.items() if not key.startswith(ignoring)} or None


def _curves(
    scenario: Scenario, keys: Sequence[str], work: Work, publish: Callable[[Curves], None]
) -> Curves:
    done: list[Curve] = []

    def add(curve: Curve) -> None:
        done.append(curve)
        publish(tuple(done))

    return scenarios.sensitivity(scenario, keys, work=work, on_curve=add)


def _search(scenario: Scenario, work: Work, publish: Callable[[Searched], None]) -> Searched:
    optimum = scenarios.optimize(scenario, work=work, on_grid=lambda grid: publish(Searched(grid)))
    return Searched(optimum.grid, optimum)


class Studies(QObject):
    optimum_changed = Signal()

    def __init__(self, draft: Draft, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.assessment: Job[Assessment] = jobs.add("Simulating")
        self.space_time: Job[SpaceTime] = jobs.add("Tracing vehicles")
        self.vsl_curves: Job[Curves] = jobs.add("Varying the VSL")
        self.other_curves: Job[Curves] = jobs.add("Varying the inputs")
        self.search: Job[Searched] = jobs.add("Optimising")
        self.sumo: Job[SecondOpinion] = jobs.add("Running SUMO")
        self._in_turn: list[Job[Any]] = [self.vsl_curves, self.other_curves, self.search]
        self._all: list[Job[Any]] = [self.assessment, self.space_time, *self._in_turn, self.sumo]
        self.engine_is_ready = False
        self._draft = draft
        self._studied: Scenario | None = None
        self._wanted: list[Job[Any]] = []
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._advance)
        draft.changed.connect(self._follow_draft)
        for job in self._all:
            job.changed.connect(self._advance)
        self.search.changed.connect(self._follow_search)

    def want(self, jobs: Iterable[Job[Any]]) -> None:
        """Keep these up to date from now on, beside the assessment."""
        self._wanted = list(jobs)
        if cancelled := [job for job in self._wanted if job.state is State.CANCELLED]:
            self._drop(cancelled)
        self._advance()

    def resume(self) -> None:
        """Start again whatever was cancelled or failed."""
        self._drop([job for job in self._all if job.state in (State.CANCELLED, State.FAILED)])

    def close(self) -> None:
        self._pause.stop()
        self._studied = None

    def latest_assessment(self) -> Assessment | None:
        """Rough while it runs, and under the draft's present name and notes."""
        found, scenario = self.assessment.value, self._draft.scenario
        if found is None or scenario is None:
            return None
        return replace(found, conversion=replace(found.conversion, scenario=scenario))

    def findings(self) -> Findings | None:
        """All that is finished. None until the assessment is."""
        assessment = self.latest_assessment()
        if assessment is None or self.assessment.state is not State.DONE:
            return None
        has_all = self.vsl_curves.result and self.other_curves.result
        traced, curves = self.space_time.result, tuple(self.curves().values()) if has_all else ()
        return Findings(assessment, traced, curves, self.optimum(), self.sumo.result)

    def curves(self) -> dict[str, Curve]:
        """Those that are in so far, by key."""
        found = (self.vsl_curves.value or ()) + (self.other_curves.value or ())
        return {curve.key: curve for curve in found}

    def optimum(self) -> Optimum | None:
        return self.search.value.optimum if self.search.value else None

    def waiting_for(self, job: Job[Any]) -> str:
        """Why the job has nothing to show."""
        if self._draft.scenario is None:
            return "Mend the marked fields to see results."
        if State.FAILED in (job.state, self.assessment.state):
            return str(job.error or "This could not be computed. Press F5 to try again.")
        if job.state is State.CANCELLED or (job.state is State.IDLE and self._is_halted()):
            return "Cancelled. Press F5 to compute."
        return "Computing…" if self.engine_is_ready else "Preparing the simulation engine…"

    def _follow_search(self) -> None:
        if self.search.state is not State.RUNNING:
            self.optimum_changed.emit()

    def _is_halted(self) -> bool:
        """Cancel also holds back what was waiting its turn."""
        return any(job.state is State.CANCELLED for job in [self.assessment, *self._wanted])

    def _follow_draft(self) -> None:
        before, self._studied = self._studied, self._draft.scenario
        if _inputs(before, _WORDS) != _inputs(self._studied, _WORDS):
            others = (*_WORDS, "vsl.", "advice.")  # the optimum ignores the present control
            keeps_search = _inputs(before, others) == _inputs(self._studied, others)
            self._drop([job for job in self._all if not (job is self.search and keeps_search)])

    def _drop(self, jobs: Iterable[Job[Any]]) -> None:
        self._pause.start()
        for job in jobs:
            job.clear()

    def _advance(self) -> None:
        self.engine_is_ready |= self.assessment.value is not None
        scenario = self._studied
        if scenario is None or self._pause.isActive():
            return

        def is_due(job: Job[Any]) -> bool:
            return job.state is State.IDLE and job in self._wanted

        if self.assessment.state is State.IDLE:
            self.assessment.start(
                lambda work, publish: scenarios.assess(scenario, work=work, on_update=publish)
            )
        if is_due(self.space_time) and self.assessment.value:
            self.space_time.start(
                lambda work, _: space_time(scenarios.convert(scenario), DEFAULT_SEED, work)
            )
        # Each uses every core, so side by side they would only starve the window.
        is_free = all(job.state is not State.RUNNING for job in self._in_turn)
        if self.assessment.state is State.DONE and is_free and not self._is_halted():
            if is_due(self.vsl_curves):
                self.vsl_curves.start(partial(_curves, scenario, VSL_KEYS))
            elif is_due(self.search):
                self.search.start(partial(_search, scenario))
            elif is_due(self.other_curves):
                self.other_curves.start(partial(_curves, scenario, OTHER_KEYS))
