"""Everything that is known about one scenario, gathered for a report."""

from dataclasses import dataclass, replace

from core import Work
from scenarios.studies.advising.options import DayStudy, Recommendation, advise, day_study
from scenarios.studies.assessment import Assessment
from scenarios.studies.offsets import OffsetCurve, offset_curve
from scenarios.studies.optimum import Optimum
from scenarios.studies.sensitivity import Curve, sensitivity
from scenarios.studies.space_time import SpaceTime, space_time
from scenarios.studies.vehicle_paths import VehiclePaths, vehicle_paths
from scenarios.sumo.opinion import SecondOpinion


@dataclass(frozen=True)
class Findings:
    assessment: Assessment
    space_time: SpaceTime | None = None
    curves: tuple[Curve, ...] = ()
    optimum: Optimum | None = None
    second_opinion: SecondOpinion | None = None
    recommendation: Recommendation | None = None
    paths: VehiclePaths | None = None
    offsets: OffsetCurve | None = None
    day: DayStudy | None = None

    def completed(self, work: Work) -> "Findings":
        """With all that every report has. The optimum and SUMO stay optional."""
        assessment, scenario, seed = self.assessment, self.assessment.scenario, self.assessment.seed
        found = replace(
            self,
            space_time=self.space_time
            or space_time(assessment.conversion, seed, work.part(0, 0.1)),
            curves=self.curves or sensitivity(scenario, seed=seed, work=work.part(0.1, 0.6)),
            recommendation=self.recommendation
            or advise(scenario, seed=seed, work=work.part(0.6, 0.9)),
        )
        if assessment.vehicles is None:
            return found
        return replace(
            found,
            paths=self.paths or vehicle_paths(scenario, seed, work.part(0.9, 0.92)),
            offsets=self.offsets or offset_curve(scenario, seed, work.part(0.92, 0.97)),
            day=self.day or day_study(scenario, seed, work.part(0.97, 1)),
        )
