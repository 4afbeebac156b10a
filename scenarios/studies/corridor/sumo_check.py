"""A second opinion on a corridor's advice: SUMO runs today's plan and the advised ones."""

from collections.abc import Sequence
from itertools import pairwise

from core import DEFAULT_SEED, Estimate, Work
from scenarios.definition.corridor import Corridor
from scenarios.studies.approach.sumo_agreement import AgreementCheck, ComparedMeasure, sentence
from scenarios.studies.corridor.figures import PlanFigures
from scenarios.studies.corridor.site_controls import controlled_street
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.sumo.drivers import DRIVERS, Driver
from scenarios.sumo.opinion import MIN_RUNS, CorridorOpinion, compare_plans
from scenarios.sumo.street import SumoCase
from scenarios.to_models.street import corridor_street, metered
from scenarios.to_models.vehicle_model import with_timetables

NOW = "now"
RETIMED = "retimed"
PLANNED = "planned"
WITH_CONTROLS = "with_controls"
"""The names of the plans. A user's planned offsets are run in place of the advised ones."""

_OF_OFFSETS = (
    ComparedMeasure("delay", "delay", "%", 10.0),
    ComparedMeasure("stops", "stops", "%", 10.0),
)
_MEASURES = {
    RETIMED: _OF_OFFSETS,
    PLANNED: _OF_OFFSETS,
    WITH_CONTROLS: (
        ComparedMeasure("stops", "stops", "%", 5.0),
        ComparedMeasure("delay", "delay", "%", 3.0),
        ComparedMeasure("co2", "CO2", "kg", 1.0, 0.5),  # fuel models differ twofold and more
    ),
}
_OPENINGS = {
    RETIMED: "For the new offsets",
    PLANNED: "For the planned offsets",
    WITH_CONTROLS: "For the speed control",
}


def plans_of(study: CorridorStudy) -> dict[str, PlanFigures]:
    """Return our own figures for today's plan and for each step that is proposed, by name."""
    plans = {
        NOW: study.now,
        PLANNED if study.planned else RETIMED: study.proposed if study.retiming else None,
        WITH_CONTROLS: study.with_controls,
    }
    return {name: figures for name, figures in plans.items() if figures}


def sumo_case(corridor: Corridor, with_controls: bool = False) -> SumoCase:
    """Return a corridor as SUMO is given it.

    Its controls come with the compliance and the timetables that they were priced at.
    """
    street_of = controlled_street if with_controls else corridor_street
    streets = {way: street_of(corridor, way) for way in corridor.travel_directions}
    return {way: metered(with_timetables(street)) for way, street in streets.items()}


def sumo_cases(study: CorridorStudy) -> dict[str, SumoCase]:
    """Return the same plans as SUMO is given them."""
    plans = plans_of(study).items()
    return {name: sumo_case(figures.corridor, name == WITH_CONTROLS) for name, figures in plans}


def corridor_second_opinion(
    study: CorridorStudy,
    *,
    runs: int = MIN_RUNS,
    minutes: float = 30,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    drivers: Sequence[Driver] = DRIVERS,
) -> CorridorOpinion:
    """Run today's plan, the new offsets and the speed control on top of them in SUMO.

    Each plan meets the same traffic, in `runs` runs of `minutes`, and its changes are those from
    the plan before it. Raises a UserError if SUMO is not installed or does not finish.
    """
    return compare_plans(
        sumo_cases(study),
        runs=runs,
        minutes=minutes,
        seed=seed,
        work=work,
        drivers=drivers,
        stepwise=True,
    )


def _our_change(before: PlanFigures, after: PlanFigures, measure: ComparedMeasure) -> float | None:
    old, new = (getattr(plan, measure.field).value for plan in (before, after))
    if measure.unit != "%":
        return float(new - old)
    return 100 * (new / old - 1) if old > 0 else None


def corridor_checks(
    study: CorridorStudy, opinion: CorridorOpinion
) -> dict[str, list[AgreementCheck]]:
    """Set our changes beside SUMO's, for each step of the advice."""
    checks: dict[str, list[AgreementCheck]] = {}
    for (_, before), (name, after) in pairwise(plans_of(study).items()):
        theirs: dict[str, list[Estimate | None]] = {
            "delay": [driver.delay_change_percent[name] for driver in opinion.drivers],
            "stops": [driver.stops_change_percent[name] for driver in opinion.drivers],
            "co2": [driver.changes[name].co2_kg for driver in opinion.drivers],
        }
        checks[name] = [
            AgreementCheck(measure, Estimate.exact(ours), changes)
            for measure in _MEASURES[name]
            if (ours := _our_change(before, after, measure)) is not None
            and (changes := tuple(filter(None, theirs[measure.field])))
        ]
    return checks


def agreement_text(study: CorridorStudy, opinion: CorridorOpinion) -> str:
    """Say in a sentence for each step of the advice whether SUMO agrees."""
    checks = corridor_checks(study, opinion)
    sentences = [f"{_OPENINGS[name]}, {sentence(rows)}" for name, rows in checks.items() if rows]
    return " ".join(sentences) or "No change is advised, so SUMO ran only today's plan."
