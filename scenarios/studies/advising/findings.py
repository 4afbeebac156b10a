"""Everything that is known about one scenario, gathered for a report."""

from dataclasses import dataclass, replace

from core import Work
from scenarios.studies.advising.alternatives import Alternative, Pinned, alternatives, pin_name
from scenarios.studies.advising.options import Recommendation, advise
from scenarios.studies.advising.worth import Option
from scenarios.studies.approach.assessment import Assessment, assess
from scenarios.studies.approach.offset_curve import OffsetCurve, offset_curve
from scenarios.studies.approach.space_time import SpaceTime, space_time
from scenarios.studies.approach.vehicle_paths import VehiclePaths, vehicle_paths
from scenarios.studies.capacity.optimum import Optimum
from scenarios.studies.capacity.sensitivity import Curve, sensitivity
from scenarios.sumo.opinion import SecondOpinion
from scenarios.to_models.controls import ControlKind
from units import UnitSystem


@dataclass(frozen=True)
class Findings:
    """An assessment, with whichever further studies of its scenario have been computed."""

    assessment: Assessment
    space_time: SpaceTime | None = None
    curves: tuple[Curve, ...] = ()
    optimum: Optimum | None = None
    second_opinion: SecondOpinion | None = None
    recommendation: Recommendation | None = None
    paths: VehiclePaths | None = None
    offsets: OffsetCurve | None = None
    pins: tuple[Pinned, ...] = ()
    featured: "Findings | None" = None
    """The same with the best option put in, if the scenario has no control. Pages show this."""
    option_paths: VehiclePaths | None = None
    """The trajectories of the `better_option`."""

    @property
    def concerns_a_vsl(self) -> bool:
        """Whether a report should have the lattice's results."""
        return self.assessment.setting.kind is ControlKind.VSL

    @property
    def own_option(self) -> Option | None:
        """The option whose setting is that of the assessed control, if that was priced."""
        options = self.recommendation.options if self.recommendation else ()
        alike = (option for option in options if option.setting == self.assessment.setting)
        return next(alike, None) if self.assessment.scenario.has_control else None

    @property
    def better_option(self) -> Option | None:
        """The recommended option, if it is not the assessed control."""
        best = self.recommendation.recommended if self.recommendation else None
        return None if best is self.own_option else best

    def alternatives(self, system: UnitSystem) -> list[Alternative]:
        """Return the rows of the table of alternatives."""
        return alternatives(self.recommendation, system, self.assessment, self.pins)

    def with_the_pins(self, system: UnitSystem) -> list[tuple[str, Assessment]]:
        """Return this assessment and then each pin's, with a name that says what differs."""
        base, pins = self.assessment.scenario, [pin.assessment for pin in self.pins]
        named = [(pin_name(base, pin.scenario, system), pin) for pin in pins]
        return [("In the form", self.assessment), *named]

    def completed(self, work: Work) -> "Findings":
        """Return a copy with every study that a report needs, except the optimum and SUMO."""
        scenario, seed = self.assessment.scenario, self.assessment.seed
        advised = self.recommendation or advise(scenario, seed=seed, work=work.part(0, 0.4))
        findings = replace(self, recommendation=advised)
        if scenario.has_control or not advised.options:
            return findings._with_plots(work.part(0.4, 1))
        with_the_best = assess(advised.featured_scenario, seed=seed, work=work.part(0.4, 0.5))
        featured = Findings(
            with_the_best, optimum=self.optimum, recommendation=advised, pins=self.pins
        )
        return replace(
            findings._with_plots(work.part(0.5, 0.75)),
            featured=featured._with_plots(work.part(0.75, 1)),
        )

    def _with_plots(self, work: Work) -> "Findings":
        assessment, scenario, seed = self.assessment, self.assessment.scenario, self.assessment.seed
        findings = self
        if self.concerns_a_vsl or scenario.has_vsl:
            findings = replace(
                self,
                space_time=self.space_time or space_time(assessment, work.part(0, 0.1)),
                curves=self.curves or sensitivity(scenario, seed=seed, work=work.part(0.1, 0.8)),
            )
        if assessment.vehicles is None:
            return findings
        if scenario.has_control and (better := self.better_option):
            paths = vehicle_paths(scenario.changed(better.entries()), seed, work.part(0.8, 0.8))
            findings = replace(findings, option_paths=paths)
        return replace(
            findings,
            paths=self.paths or vehicle_paths(scenario, seed, work.part(0.8, 0.85)),
            offsets=self.offsets or offset_curve(scenario, seed, work.part(0.85, 1)),
        )
