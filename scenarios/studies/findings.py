"""Everything that is known about one scenario, gathered for a report."""

from dataclasses import dataclass, replace

from core import Work
from scenarios.studies.assessment import Assessment
from scenarios.studies.optimum import Optimum
from scenarios.studies.sensitivity import Curve, sensitivity
from scenarios.studies.space_time import SpaceTime, space_time
from scenarios.sumo.opinion import SecondOpinion


@dataclass(frozen=True)
class Findings:
    assessment: Assessment
    space_time: SpaceTime | None = None
    curves: tuple[Curve, ...] = ()
    optimum: Optimum | None = None
    second_opinion: SecondOpinion | None = None

    def completed(self, work: Work) -> "Findings":
        """With the plots that every report has. The optimum and SUMO stay optional."""
        assessment, seed = self.assessment, self.assessment.seed
        return replace(
            self,
            space_time=self.space_time
            or space_time(assessment.conversion, seed, work.part(0, 0.1)),
            curves=self.curves
            or sensitivity(assessment.scenario, seed=seed, work=work.part(0.1, 1)),
        )
