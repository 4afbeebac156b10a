"""Whether SUMO finds the changes that the vehicle model finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from core import Estimate
from scenarios.studies.approach.assessment import Assessment
from scenarios.studies.approach.vehicle_words import listed
from scenarios.studies.approach.vehicles import VehicleFigures
from scenarios.sumo.opinion import DriverResult, SecondOpinion
from scenarios.to_models.controls import ControlKind
from units.display import number_text


class ComparedMeasure(NamedTuple):
    """A figure whose change is compared with SUMO's.

    Our change agrees if it is within `leeway`, in the measure's unit, or within `share` of its own
    size.
    """

    field: str
    name: str
    unit: str
    leeway: float
    share: float = 0.0


MEASURES = (
    ComparedMeasure("stopped_share", "stops", "points", 8.0),
    ComparedMeasure("delay", "delay", "s", 1.0),
    ComparedMeasure("co2", "CO2", "g", 2.0, 0.5),  # published fuel models disagree widely
    ComparedMeasure("capacity", "capacity", "%", 1.0),
)

_HESITATION = "How many stop turns on how hard drivers brake and how long they hesitate to restart."
_CAUSES = {
    ControlKind.VSL: {
        "stopped_share": _HESITATION,
        **dict.fromkeys(
            ("delay", "co2", "capacity"),
            "SUMO's drivers brake hard for a VSL, and it also slows those who could clear on "
            "yellow. Ours ease down to it, and those go on.",
        ),
    },
    ControlKind.SIGN: {
        "stopped_share": _HESITATION,
        "delay": "Time is saved only where drivers hesitate to restart, and models differ in that.",
        "co2": "SUMO's cars burn three times as much at rest as ours, and nothing while slowing.",
    },
    ControlKind.IN_VEHICLE: dict.fromkeys(
        (measure.field for measure in MEASURES),
        "SUMO's in-vehicle device has its own rule, which does not allow for the queue.",
    ),
    ControlKind.PRESIGNAL: dict.fromkeys(
        (each.field for each in MEASURES),
        "The pre-signal is timed for our drivers. SUMO's start harder, and so have less start-up "
        "loss to win back.",
    ),
}
"""The causes of the disagreements that docs/validation.md traces, by control and measure."""


class Agreement(StrEnum):
    """The outcome of comparing one change. It is unclear if more runs could tip it."""

    AGREES = "agrees"
    DIFFERS = "differs"
    UNCLEAR = "unclear"


@dataclass(frozen=True)
class AgreementCheck:
    """One measure's change, by our model and by each of SUMO's drivers."""

    measure: ComparedMeasure
    ours: Estimate
    theirs: tuple[Estimate, ...]

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest change among SUMO's drivers."""
        values = [change.value for change in self.theirs]
        return min(values), max(values)

    @property
    def gap(self) -> float:
        """How far our change lies outside the range of SUMO's drivers, or 0 if inside."""
        return max(self.span[0] - self.ours.value, self.ours.value - self.span[1], 0.0)

    @property
    def leeway(self) -> float:
        """The largest gap that still counts as agreement."""
        size = max(abs(self.ours.value), min(abs(change.value) for change in self.theirs))
        return max(self.measure.leeway, self.measure.share * size)

    @property
    def finding(self) -> Agreement:
        """Whether the models agree. Noise is never taken for agreement, nor for disagreement."""
        ours = self.ours
        below = min(change.low for change in self.theirs) - ours.high
        above = ours.low - max(change.high for change in self.theirs)
        if max(below, above) > self.leeway:
            return Agreement.DIFFERS
        is_noisy = min(change.half_width for change in self.theirs) > 2 * self.leeway
        return Agreement.UNCLEAR if is_noisy or self.gap > self.leeway else Agreement.AGREES


def checks(ours: VehicleFigures, results: Sequence[DriverResult]) -> list[AgreementCheck]:
    """Compare each change that both the vehicle model and SUMO measured."""
    compared = []
    for measure in MEASURES:
        figures = [
            getattr(changes, measure.field) for changes in (ours, *(r.change for r in results))
        ]
        if all(figures):
            our_change, *theirs = (figure.estimate for figure in figures)
            compared.append(AgreementCheck(measure, our_change, tuple(theirs)))
    return compared


def checks_of(assessment: Assessment, opinion: SecondOpinion) -> list[AgreementCheck]:
    """Compare an assessment with SUMO. Without the vehicle model's figures, nothing is compared."""
    return checks(assessment.vehicles.change, opinion.drivers) if assessment.vehicles else []


def _difference(check: AgreementCheck) -> str:
    span = " to ".join(dict.fromkeys(number_text(end, 1, True) for end in check.span))
    ours = number_text(check.ours.value, 1, True)
    return f"{check.measure.name} ({span} {check.measure.unit} against our {ours})"


def sentence(compared: Sequence[AgreementCheck]) -> str:
    """Say in one sentence on which changes SUMO agrees, disagrees, or needs more runs."""
    if not compared:
        return "The vehicle model has no figures for this street to set beside SUMO's."
    agreed, differing, unclear = (
        [check for check in compared if check.finding is finding] for finding in Agreement
    )
    clauses = [
        ("agrees", [check.measure.name for check in agreed]),
        ("disagrees", list(map(_difference, differing))),
        ("needs more runs to compare", list(map(_difference, unclear))),
    ]
    (verb, subjects), *rest = [clause for clause in clauses if clause[1]]
    first = f"SUMO {verb} with the vehicle model on the change in {listed(subjects)}"
    others = " and ".join(f"{verb} on {listed(subjects)}" for verb, subjects in rest)
    return f"{first}, {'but' if agreed else 'and'} {others}." if rest else f"{first}."


def known_causes(compared: Sequence[AgreementCheck], kind: ControlKind) -> list[str]:
    """Give the known reason for each change on which the two models disagree."""
    fields = (check.measure.field for check in compared if check.finding is Agreement.DIFFERS)
    return list(dict.fromkeys(_CAUSES[kind][field] for field in fields if field in _CAUSES[kind]))
