"""Assessing many approaches, and ranking them by the vehicles per hour that a VSL gains."""

from collections.abc import Callable
from functools import partial

from core import DEFAULT_SEED, Work
from scenarios.definition.scenario import Scenario
from scenarios.importers.approaches import Approaches
from scenarios.studies.approach.assessment import Assessment, assess
from scenarios.studies.capacity.optimum import postable_setting
from scenarios.studies.network.ranked_study import Ranked, RankedStudy
from units.registry import in_unit

_PRECISION = 0.1
"""The capacity gain is measured to this many percentage points."""


class Screening(Ranked[Assessment]):
    """Assessments, in order of the throughput gained."""


def _with_a_vsl(scenario: Scenario, seed: int, work: Work) -> Scenario:
    if scenario.has_vsl:
        return scenario
    setting = postable_setting(scenario, seed, work)
    return scenario if setting is None else scenario.changed(setting.entries(scenario))


def stops_saved_an_hour(assessment: Assessment) -> float:
    """The stops that the control saves in an hour at the entered demand, or 0 without one."""
    demand, stops = assessment.scenario.traffic.demand, assessment.stops_saved
    return 0.0 if demand is None or stops is None else stops * in_unit(demand, "veh/h")


def _assess(seed: int, scenario: Scenario, work: Work) -> Assessment:
    chosen = _with_a_vsl(scenario, seed, work.part(0, 0.6))
    return assess(chosen, seed=seed, precision=_PRECISION, work=work.part(0.6, 1))


class NetworkScreening(RankedStudy[Assessment, Screening]):
    """Assesses every approach of a network by itself, whether it lies on a corridor or not."""

    def __init__(self, network: Approaches, seed: int = DEFAULT_SEED) -> None:
        super().__init__(network)
        self._task = partial(_assess, seed)

    def merit(self, result: Assessment) -> tuple[float, float]:
        """Approaches rank by the vehicles gained and, between equals, by the stops saved."""
        gained = 0.0 if result.setting.kind.is_timed else result.gained.estimate.value
        return round(gained, 1), stops_saved_an_hour(result)

    def ranked(self) -> Screening:
        return Screening(**vars(self._approaches_so_far()))

    def _study_the_rest(self, work: Work, on_done: Callable[[], None]) -> None:
        waiting = self._waiting()

        def record(number: int, outcome: Assessment | Exception) -> None:
            self._record(waiting[number], outcome)
            on_done()

        work.each_in_processes(self._task, [self.network.scenarios[n] for n in waiting], record)


def screen(
    approaches: Approaches,
    *,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    on_update: Callable[[Screening], None] | None = None,
) -> Screening:
    """Assess each scenario, with the best postable VSL if it has none of its own.

    Cancelling returns what is done. `on_update` gets the ranking so far, from any thread.
    """
    return NetworkScreening(approaches, seed).run(work, on_update)
