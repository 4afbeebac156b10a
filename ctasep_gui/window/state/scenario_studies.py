"""The studies of the draft. An edit drops their results at once and starts them again."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QObject, QTimer, Signal

import scenarios
from core import DEFAULT_SEED, Work
from ctasep_gui.window.state.scenario_draft import ScenarioDraft
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.jobs import Jobs
from scenarios import Assessment, Curve, Optimum, Recommendation, Scenario, SecondOpinion
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.options import best_options, entered_option
from scenarios.studies.advising.worth import Option, likely_compliance
from scenarios.studies.approach.offset_curve import OffsetCurve, offset_curve
from scenarios.studies.approach.space_time import SpaceTime, space_time
from scenarios.studies.approach.vehicle_paths import VehiclePaths, vehicle_paths
from scenarios.studies.capacity.optimum import VslSetting
from scenarios.studies.capacity.sensitivity import INPUTS
from scenarios.to_models.controls import ControlSetting

_TYPING_PAUSE_MILLISECONDS = 100
_TEXT_KEYS = ("name", "notes", "project.", "site.", "sources.")
_STREET_KEYS = ("road.", "signal.")
_CONTROL_KEYS = ("vsl.", "advice.")
_PRICED_ALIKE = (*_TEXT_KEYS, "traffic.compliance")
"""Money follows the likely compliance, which stays the same when Apply writes it into the form."""
VSL_KEYS = tuple(key for key in INPUTS if key.startswith("vsl."))
OTHER_KEYS = tuple(key for key in INPUTS if key not in VSL_KEYS)

Curves: TypeAlias = tuple[Curve, ...]


class Searched(NamedTuple):
    """The settings that the search for the best VSL has tried, and its answer once it ends."""

    grid: tuple[VslSetting, ...]
    optimum: Optimum | None = None


def _inputs(scenario: Scenario | None) -> dict[str, str]:
    """Return the entries that edits are compared by.

    The equipped share is listed again under another name, since the advice depends on it even
    though it ignores the other keys of the control.
    """
    if scenario is None:
        return {}
    shares = {"equipped": scenario.equipped_share, "likely": likely_compliance(scenario)}
    return scenario.entries() | {key: f"{share:.10g}" for key, share in shares.items()}


def _curves(
    keys: Sequence[str], scenario: Scenario, work: Work, publish: Callable[[Curves], None]
) -> Curves:
    done: list[Curve] = []

    def add(curve: Curve) -> None:
        done.append(curve)
        publish(tuple(done))

    return scenarios.sensitivity(scenario, keys, work=work, on_curve=add)


def _search(scenario: Scenario, work: Work, publish: Callable[[Searched], None]) -> Searched:
    optimum = scenarios.optimize(scenario, work=work, on_grid=lambda grid: publish(Searched(grid)))
    return Searched(optimum.grid, optimum)


def _street(scenario: Scenario | None) -> dict[str, str]:
    return {key: text for key, text in _inputs(scenario).items() if key.startswith(_STREET_KEYS)}


class ScenarioStudies(QObject):
    """Holds a job for each study of the scenario, and starts those that the tab in view wants.

    The assessment always runs first. An edit clears only the results that depend on it, so that
    typing a name or a price does not start the simulation again.

    The advice is about the draft. All other studies are about `scenario`, which is the draft too
    unless that has no control and the advice has found one. So every view shows the same control.
    """

    optimum_changed = Signal()

    def __init__(self, draft: ScenarioDraft, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.assessment: Job[Assessment] = jobs.add("Simulating")
        self.space_time: Job[SpaceTime] = jobs.add("Tracing vehicles")
        self.vsl_curves: Job[Curves] = jobs.add("Varying the VSL")
        self.other_curves: Job[Curves] = jobs.add("Varying the inputs")
        self.search: Job[Searched] = jobs.add("Optimising")
        self.sumo: Job[SecondOpinion] = jobs.add("Running SUMO")
        self.paths: Job[VehiclePaths] = jobs.add("Tracing vehicles")
        self.offsets: Job[OffsetCurve | None] = jobs.add("Varying the offset")
        self.entered: Job[Option | None] = jobs.add("Pricing the control")
        self.advice: Job[Recommendation] = jobs.add("Advising")
        self._one_at_a_time: dict[Job[Any], Callable[[Scenario, Work, Any], object]] = {
            self.advice: lambda scenario, work, _: best_options(scenario, DEFAULT_SEED, work),
            self.entered: lambda scenario, work, _: entered_option(scenario, DEFAULT_SEED, work),
            self.offsets: lambda scenario, work, _: offset_curve(scenario, DEFAULT_SEED, work),
            self.vsl_curves: partial(_curves, VSL_KEYS),
            self.search: _search,
            self.other_curves: partial(_curves, OTHER_KEYS),
        }
        self._need_vehicles: list[Job[Any]] = [self.paths, self.offsets, self.entered]
        self._all: list[Job[Any]] = [self.assessment, self.space_time, self.paths, self.sumo]
        self._all += self._one_at_a_time
        self._unaffected_by: dict[Job[Any], tuple[str, ...]] = dict.fromkeys(
            self._all, (*_TEXT_KEYS, "prices.", "day.")
        )
        self._unaffected_by[self.search] += (*_CONTROL_KEYS, "equipped")
        self._unaffected_by |= {
            self.assessment: (*_TEXT_KEYS, "prices."),
            self.entered: _PRICED_ALIKE,
            self.advice: _PRICED_ALIKE + _CONTROL_KEYS,
        }
        self.engine_is_ready = False
        self._draft = draft
        self._drafted: Scenario | None = None
        self.scenario: Scenario | None = None
        """The draft, with the advice's best option if it has no control of its own."""
        self._searched_street: dict[str, str] = {}
        self._wanted: list[Job[Any]] = []
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._advance)
        draft.changed.connect(self._follow_draft)
        self.advice.changed.connect(self._follow_control)
        for job in self._all:
            job.changed.connect(self._advance)
        self.search.changed.connect(self._follow_search)

    def want(self, jobs: Iterable[Job[Any]]) -> None:
        """Keep these jobs' results up to date from now on, as well as the assessment."""
        self._wanted = list(jobs)
        if cancelled := [job for job in self._wanted if job.state is State.CANCELLED]:
            self._drop(cancelled)
        self._advance()

    def resume(self) -> None:
        """Start again whatever was cancelled or failed."""
        self._drop([job for job in self._all if job.state in (State.CANCELLED, State.FAILED)])

    def close(self) -> None:
        """Start no more work, since the window is closing."""
        self._pause.stop()
        self._drafted = self.scenario = None

    def latest_assessment(self) -> Assessment | None:
        """Return the assessment so far, which is rough while it runs, under the draft's name."""
        assessment = self.assessment.value
        if assessment is None or self.scenario is None:
            return None
        conversion = replace(assessment.conversion, scenario=self.scenario)
        return replace(assessment, conversion=conversion)

    def _best_options(self) -> Recommendation | None:
        advised, scenario = self.advice.result, self._drafted
        if advised is None or scenario is None:
            return None
        options = (option.for_scenario(scenario) for option in advised.options)
        return replace(advised, scenario=scenario, options=tuple(options))

    def option(self) -> Option | None:
        """Return the control of `scenario` as a priced option, or None if it is not priced yet."""
        if self.scenario is None or self._drafted is None or not self.scenario.has_control:
            return None
        setting = ControlSetting.of(self.scenario)
        searched = self.advice.result.options if self.advice.result else ()
        if not self._drafted.has_control:
            return searched[0] if searched else None
        option = next((one for one in searched if one.setting == setting), self.entered.result)
        return option and replace(option.for_scenario(self._drafted), is_entered=True)

    def recommendation(self) -> Recommendation | None:
        """Return the advice, or None until it is complete with the draft's own control."""
        advised = self._best_options()
        if advised is None or advised.day is None or not advised.scenario.has_control:
            return advised
        entered = self.option()
        return advised.with_entered(entered) if entered else None

    @property
    def has_searched_this_street(self) -> bool:
        """Whether the best VSL was searched for on this road and signal. Reports then keep it."""
        return self._searched_street == _street(self.scenario)

    def findings(self) -> Findings | None:
        """Return every result that is finished, or None until the assessment is."""
        assessment = self.latest_assessment()
        is_done = assessment is not None and self.assessment.state is State.DONE
        return self.findings_builder()(assessment) if assessment and is_done else None

    def findings_builder(self) -> Callable[[Assessment], Findings]:
        """Return a function that joins the finished results to an assessment still to come."""
        has_all = self.vsl_curves.result and self.other_curves.result
        return partial(
            Findings,
            space_time=self.space_time.result,
            curves=tuple(self.curves().values()) if has_all else (),
            optimum=self.optimum(),
            second_opinion=self.sumo.result,
            recommendation=self.recommendation(),
            paths=self.paths.result,
            offsets=self.offsets.result,
        )

    def curves(self) -> dict[str, Curve]:
        """Return the sensitivity curves that are finished, by the key of their input."""
        curves = (self.vsl_curves.value or ()) + (self.other_curves.value or ())
        return {curve.key: curve for curve in curves}

    def optimum(self) -> Optimum | None:
        """Return the best VSL, or None until its search has finished."""
        return self.search.value.optimum if self.search.value else None

    def waiting_for(self, job: Job[Any]) -> str:
        """Return a sentence for the user on why the job has nothing to show."""
        if self._draft.scenario is None:
            return "Correct the fields marked in red to see results."
        if State.FAILED in (job.state, self.assessment.state):
            return job.failure_text()
        assessment = self.assessment.value
        if job in self._need_vehicles and assessment and assessment.not_modelled:
            return str(assessment.not_modelled)
        if job.state is State.CANCELLED or (job.state is State.IDLE and self._is_halted()):
            return "Cancelled. Press F5 to compute."
        return "Computing…" if self.engine_is_ready else "Preparing the simulation engine…"

    def _follow_search(self) -> None:
        if self.optimum():
            self._searched_street = _street(self.scenario)
        if self.search.state is not State.RUNNING:
            self.optimum_changed.emit()

    def _is_halted(self) -> bool:
        """Whether the user has cancelled, which also holds back the jobs that were waiting."""
        return any(job.state is State.CANCELLED for job in [self.assessment, *self._wanted])

    def _follow_draft(self) -> None:
        before, self._drafted = self._drafted, self._draft.scenario
        self._drop_stale([self.entered, self.advice], before, self._drafted)
        self._follow_control()

    def _follow_control(self) -> None:
        advised, before = self._best_options(), self.scenario
        self.scenario = advised.featured_scenario if advised else self._drafted
        others = [job for job in self._all if job not in (self.entered, self.advice)]
        self._drop_stale(others, before, self.scenario)

    def _drop_stale(
        self, jobs: Sequence[Job[Any]], before: Scenario | None, after: Scenario | None
    ) -> None:
        old, new = _inputs(before), _inputs(after)
        edited = [key for key in old | new if old.get(key) != new.get(key)]
        if stale := [
            job
            for job in jobs
            if any(not key.startswith(self._unaffected_by[job]) for key in edited)
        ]:
            self._drop(stale)

    def _drop(self, jobs: Iterable[Job[Any]]) -> None:
        self._pause.start()
        for job in jobs:
            job.clear()

    def _advance(self) -> None:
        if latest := self.assessment.value:
            self.engine_is_ready |= bool(latest.vehicles or latest.not_modelled)
        scenario, drafted = self.scenario, self._drafted
        if scenario is None or drafted is None or self._pause.isActive():
            return

        def is_due(job: Job[Any]) -> bool:
            rough = self.assessment.value
            can_run = rough is not None and bool(rough.vehicles or job not in self._need_vehicles)
            is_wanted = job in self._wanted
            if job is self.entered:  # the advice needs it too, unless its search found that setting
                is_wanted = bool(is_wanted or self.advice.result) and self.option() is None
            return can_run and job.state is State.IDLE and is_wanted

        if self.assessment.state is State.IDLE:
            self.assessment.start(
                lambda work, publish: scenarios.assess(scenario, work=work, on_update=publish)
            )
        if is_due(self.space_time) and (assessed := self.assessment.value):
            self.space_time.start(lambda work, _: space_time(assessed, work))
        if is_due(self.paths):
            self.paths.start(lambda work, _: vehicle_paths(scenario, DEFAULT_SEED, work))
        # Each uses every core, so side by side they would only starve the window.
        is_busy = any(
            job.state is State.RUNNING for job in self._one_at_a_time if job in self._wanted
        )
        is_free = self.assessment.state is State.DONE and not is_busy and not self._is_halted()
        if is_free and (due := next(filter(is_due, self._one_at_a_time), None)):
            subject = drafted if due in (self.advice, self.entered) else scenario
            due.start(partial(self._one_at_a_time[due], subject))
