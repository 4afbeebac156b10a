"""When each vehicle of a green crosses the stop line, by the model behind the headline."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ctasep_gui.plots.crossing_chart import crossing_chart
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job
from scenarios.studies.approach.verdict import is_about_the_lattice

_NO_TYPICAL_GREEN = "None of the simulated greens is typical enough to show."


class CrossingView(ChartView):
    """One plot, in which the vehicle that a control adds to a green can be seen."""

    about = "Each point is a vehicle. A steeper line is a faster discharge."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.needs: list[Job[Any]] = [workspace.studies.space_time, workspace.studies.paths]

    def drawings(self) -> Iterator[Callable[[], bool]]:
        """Yield a function that draws the plot if it is computed, and otherwise veil it."""
        studies = self._workspace.studies
        assessment = studies.assessment.value
        job = (
            studies.paths if assessment and not is_about_the_lattice(assessment) else self.needs[0]
        )
        if assessment is None or job.result is None:
            self.veil(studies.waiting_for(job))
        elif chart := crossing_chart(assessment, job.result):
            yield partial(self.present, lambda: chart, job.result, assessment)
        else:
            self.veil(_NO_TYPICAL_GREEN)
