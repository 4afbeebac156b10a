"""Assessing many approaches, and ranking them by the vehicles per hour that a VSL gains."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from core import DEFAULT_SEED, Cancelled, Work
from scenarios.importers.approaches import Approaches, Skipped
from scenarios.scenario import Scenario
from scenarios.studies.assessment import Assessment, assess
from scenarios.studies.optimum import postable_setting

_PRECISION = 0.1


@dataclass(frozen=True)
class Screening:
    approaches: tuple[Assessment, ...]
    """Best first."""
    skipped: tuple[Skipped, ...]
    complete: bool
    sources: tuple[str, ...] = ()


def _with_a_vsl(scenario: Scenario, seed: int, work: Work) -> Scenario:
    if scenario.has_vsl:
        return scenario
    setting = postable_setting(scenario, seed, work)
    return scenario if setting is None else scenario.changed(setting.entries(scenario))


def merit(assessment: Assessment) -> float:
    """What approaches are ranked by: the vehicles gained and, between equals, the stops saved."""
    stops = assessment.stops_change.estimate.value if assessment.stops_change else 0.0
    return round(assessment.gained.estimate.value, 1) - stops / 10_000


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
    results: list[Assessment | Skipped | None] = [None] * len(approaches.scenarios)

    def so_far() -> Screening:
        done = list(results)
        assessed = (each for each in done if isinstance(each, Assessment))
        return Screening(
            tuple(sorted(assessed, key=merit, reverse=True)),
            (*approaches.skipped, *(each for each in done if isinstance(each, Skipped))),
            complete=all(each is not None for each in done),
            sources=tuple(approaches.sources),
        )

    def assess_one(index: int, share: Work) -> None:
        scenario = approaches.scenarios[index]
        try:
            chosen = _with_a_vsl(scenario, seed, share.part(0, 0.8))
            results[index] = assess(
                chosen, seed=seed, precision=_PRECISION, work=share.part(0.8, 1)
            )
        except Cancelled:
            raise
        except Exception as error:  # whatever it is, it must not cost the other approaches
            results[index] = Skipped(scenario.name, f"It could not be assessed: {error!r}")
        if on_update:
            on_update(so_far())

    with suppress(Cancelled):
        list((work or Work()).map(assess_one, range(len(results))))
    return so_far()
