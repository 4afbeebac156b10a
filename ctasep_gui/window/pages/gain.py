"""The gain by speed and length, and the optimum. A click applies a setting."""

from collections.abc import Mapping
from functools import partial

from ctasep_gui.plots.chart import Map
from ctasep_gui.plots.study_charts import curve_chart, gain_map, marked_settings
from ctasep_gui.reports.study_tables import ranges_text
from ctasep_gui.window.look.widgets import button, label, row
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.sign_fields import SignFields
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.studies import VSL_KEYS
from ctasep_gui.window.state.workspace import Workspace
from scenarios import convert
from scenarios.studies.optimum import Setting
from units import Quantity, quantity
from units.display import unbroken
from units.reading import written


class GainTab(Tab):
    title = "Gain"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, [workspace.studies.vsl_curves, workspace.studies.search])
        self.advice, self._more = label(role="figure", wraps=True), label(role="quiet", wraps=True)
        self.signs = SignFields(workspace)
        self.apply_buttons = {
            name: button(f"Apply {name.lower()}", partial(self._apply_marked, name))
            for name in ("Best postable", "Best")
        }
        self.map = ChartView(workspace)
        self.map.clicked.connect(self._apply_from_map)
        self.curves = {key: ChartView(workspace) for key in VSL_KEYS}
        for key, view in self.curves.items():
            view.clicked.connect(partial(self._apply_from_curve, key))
        charts = row(self.map, *self.curves.values())
        for index, share in enumerate((4, 3, 3)):
            charts.setStretch(index, share)
        self.column.addWidget(self.advice)
        self.column.addWidget(self._more)
        self.column.addLayout(charts, 1)
        self.column.addLayout(row(self.signs, None, *self.apply_buttons.values()))

    def refresh(self) -> None:
        studies, system = self.workspace.studies, self.workspace.preferences.system
        searched, scenario = studies.search.value, self.workspace.draft.scenario
        waiting = self.signs.error.text() or studies.waiting_for(studies.search)
        if optimum := studies.optimum():
            self.advice.setText(unbroken(optimum.recommendation(system)))
            best = f"The best of all is {optimum.best.text(system)}." if optimum.best else ""
            theory = f"The paper's formulas give {optimum.theory.text(system)}."
            parts = best if optimum.best_postable else "", ranges_text(optimum, system), theory
            self._more.setText(unbroken(" ".join(filter(None, parts))))
        else:
            self.advice.setText(waiting)
            self._more.setText("A click on a plot applies that setting.")
        for name, each in self.apply_buttons.items():
            each.setEnabled(name in marked_settings(optimum))
        drawings = []
        for key, view in self.curves.items():
            if curve := studies.curves().get(key):
                drawings.append(partial(view.present, partial(curve_chart, curve, system), curve))
            else:
                view.veil(studies.waiting_for(studies.vsl_curves))
        if searched and scenario:
            make = partial(gain_map, searched.grid, optimum, convert(scenario), system)
            drawings.append(partial(self.map.present, make, searched, scenario))
        else:
            self.map.veil(waiting)
        self.draw_in_turn(drawings)

    def _apply(self, values: Mapping[str, Quantity]) -> None:
        texts = {key: written(value) for key, value in values.items()}
        self.workspace.draft.apply(texts, "VSL setting")

    def _apply_setting(self, setting: Setting | None) -> None:
        if setting and (scenario := self.workspace.draft.scenario):
            self._apply(setting.entries(scenario))

    def _apply_marked(self, name: str) -> None:
        self._apply_setting(marked_settings(self.workspace.studies.optimum()).get(name))

    def _apply_from_map(self, x: float, y: float) -> None:
        chart, searched = self.map.chart, self.workspace.studies.search.value
        if chart is None or searched is None:
            return
        cells = chart.layers[0]
        assert isinstance(cells, Map)
        if near := chart.nearest(x, y, self.map.pixel()):
            self._apply_marked(near[0].label)
        elif (cell := cells.cell_at(x, y)) is not None:
            self._apply_setting(searched.grid[cell])

    def _apply_from_curve(self, key: str, x: float, y: float) -> None:
        """The nearest point of the curve, as a round number."""
        curve, scenario = self.workspace.studies.curves().get(key), self.workspace.draft.scenario
        system = self.workspace.preferences.system
        if curve and curve.values and scenario:
            value = min(curve.values, key=lambda each: abs(system.magnitude(each) - x))
            rounded = quantity(round(system.magnitude(value), 1), system.symbol_for(value))
            most = scenario.road.speed_limit if key == "vsl.speed" else scenario.road.length
            self._apply({key: min(rounded, most)})
