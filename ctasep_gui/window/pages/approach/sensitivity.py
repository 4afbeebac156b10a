"""How the gain responds to each input beside the VSL's, with the break-even points."""

from collections.abc import Callable, Iterator
from functools import partial

from ctasep_gui.plots.chart import Chart
from ctasep_gui.plots.study_charts import curve_charts
from ctasep_gui.window.look.columns import Columns
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.state.scenario_studies import OTHER_KEYS
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Curve
from scenarios.studies.capacity.sensitivity import DEMAND

_MIN_WIDTH = 290  # pixels
_MIN_HEIGHT = 240  # pixels
_PLACES = [(key, index) for key in OTHER_KEYS for index in range(3 if key == DEMAND else 1)]


class Sensitivity(Columns):
    """A grid of plots of the gain, one for each input other than the VSL's own."""

    def __init__(self, workspace: Workspace) -> None:
        self.views = {place: ChartView(workspace) for place in _PLACES}
        super().__init__(self.views.values(), _MIN_WIDTH, max_columns=3)
        self._workspace = workspace
        for view in self.views.values():
            view.setMinimumHeight(_MIN_HEIGHT)

    def _chart(self, curve: Curve, index: int) -> Chart:
        return curve_charts(curve, self._workspace.preferences.system)[index]

    def drawings(self) -> Iterator[Callable[[], bool]]:
        """Yield a function that draws each computed curve, and veil the plots of the others."""
        studies = self._workspace.studies
        curves = studies.curves()
        for (key, index), view in self.views.items():
            if key not in curves:
                view.veil(studies.waiting_for(studies.other_curves))
            elif index and not curves[key].outcomes:
                view.veil("")
            else:
                yield partial(view.present, partial(self._chart, curves[key], index), curves[key])
