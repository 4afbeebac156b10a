"""How the gain responds to each input, with the break-even points."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from ctasep_gui.plots.chart import Chart
from ctasep_gui.plots.study_charts import curve_charts
from ctasep_gui.window.look.widgets import styled
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.studies import OTHER_KEYS, VSL_KEYS
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Curve
from scenarios.studies.sensitivity import DEMAND

_COLUMNS = 3
_LEAST_HEIGHT = 228
_KEYS = OTHER_KEYS + VSL_KEYS  # these last, since the Gain tab shows them too
_PLACES = [(key, index) for key in _KEYS for index in range(3 if key == DEMAND else 1)]


class SensitivityTab(Tab):
    title = "Sensitivity"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, [workspace.studies.vsl_curves, workspace.studies.other_curves])
        self.views = {place: ChartView(workspace) for place in _PLACES}
        grid = QGridLayout(sheet := styled(QWidget(), "sheet"))
        grid.setContentsMargins(0, 0, 0, 0)
        for number, view in enumerate(self.views.values()):
            view.setMinimumHeight(_LEAST_HEIGHT)
            grid.addWidget(view, *divmod(number, _COLUMNS))
        area = QScrollArea(widgetResizable=True)
        area.setAccessibleName("Sensitivity plots")
        area.setWidget(sheet)
        self.column.addWidget(area)

    def _chart(self, curve: Curve, index: int) -> Chart:
        return curve_charts(curve, self.workspace.preferences.system)[index]

    def refresh(self) -> None:
        studies = self.workspace.studies
        curves, drawings = studies.curves(), []
        for (key, index), view in self.views.items():
            if key not in curves:
                view.veil(studies.waiting_for(studies.other_curves))
            elif index and not curves[key].outcomes:
                view.veil("")
            else:
                make = partial(self._chart, curves[key], index)
                drawings.append(partial(view.present, make, curves[key]))
        self.draw_in_turn(drawings)
