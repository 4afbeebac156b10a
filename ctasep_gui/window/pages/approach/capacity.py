"""What a VSL gains in capacity, by speed and length and by the rest. A click applies a setting."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from ctasep_gui.plots.chart import Map
from ctasep_gui.plots.study_charts import curve_chart, gain_map, marked_settings
from ctasep_gui.reports.tables.studies import ranges_text
from ctasep_gui.window.look.columns import Columns
from ctasep_gui.window.look.widgets import button, fold_button, label, row, styled
from ctasep_gui.window.pages.approach.example_vsl import as_example, example_note
from ctasep_gui.window.pages.approach.sensitivity import Sensitivity
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.scenario_studies import VSL_KEYS
from ctasep_gui.window.state.workspace import Workspace
from scenarios import convert
from scenarios.studies.capacity.optimum import VslSetting
from scenarios.to_models.controls import ADVICE_KEYS
from units import Quantity, quantity
from units.display import unbroken
from units.reading import written

_MIN_CHART_WIDTH = 290  # pixels
_MIN_CHART_HEIGHT = 260  # pixels
_NO_ADVICE = dict.fromkeys(ADVICE_KEYS, "")


class CapacityTab(Tab):
    """Shows the gain by VSL speed and length, and puts a chosen setting into the form."""

    title = "Capacity"

    def __init__(self, workspace: Workspace, reveal: Callable[[str], None]) -> None:
        studies = workspace.studies
        super().__init__(workspace, [studies.vsl_curves, studies.search])
        studies.other_curves.changed.connect(self.refresh_soon)
        self.advice, self._more = label(role="lead", wraps=True), label(role="quiet", wraps=True)
        self.apply_buttons = {
            name: button(f"Apply {name.lower()}", partial(self._apply_marked, name))
            for name in ("Best postable", "Best")
        }
        self.map = ChartView(workspace)
        self.map.clicked.connect(self._apply_from_map)
        self.curves = {key: ChartView(workspace) for key in VSL_KEYS}
        for key, view in self.curves.items():
            view.clicked.connect(partial(self._apply_from_curve, key))
        self.sensitivity: Sensitivity | None = None
        """Made when it is first unfolded, for a quicker start."""
        self.fold = fold_button("Sensitivity: how the gain changes with the other inputs")
        self.fold.toggled.connect(self._unfold)
        rules = button("Sign rules…", partial(reveal, "Sign rules"), "What may be posted.")
        self._area = QScrollArea(widgetResizable=True)
        self._area.setAccessibleName("Plots of the gain")
        self._plots = column = QVBoxLayout(sheet := styled(QWidget(), "sheet"))
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(
            Columns([self.map, *self.curves.values()], _MIN_CHART_WIDTH, max_columns=3)
        )
        column.addLayout(row(self.fold, None))
        self._area.setWidget(sheet)
        for view in self.map, *self.curves.values():
            view.setMinimumHeight(_MIN_CHART_HEIGHT)
        self.example = label(role="warning", wraps=True)
        self.column.addWidget(self.example)
        self.column.addWidget(self.advice)
        self.column.addWidget(self._more)
        self.column.addLayout(row(*self.apply_buttons.values(), rules, None))
        self.column.addWidget(self._area, 1)

    def _unfold(self, is_open: bool) -> None:
        studies = self.workspace.studies
        if self.sensitivity is None:
            self.sensitivity = Sensitivity(self.workspace)
            self._plots.addWidget(self.sensitivity)
        self.sensitivity.setVisible(is_open)
        self.needs = [studies.vsl_curves, studies.search, *([studies.other_curves] * is_open)]
        studies.want(self.needs)
        self.refresh()

    def refresh(self) -> None:
        studies, system = self.workspace.studies, self.workspace.preferences.system
        searched, scenario = studies.search.value, studies.scenario
        waiting = studies.waiting_for(studies.search)
        self.example.setText(example_note(scenario, system))
        self.example.setVisible(bool(self.example.text()))
        if optimum := studies.optimum():
            self.advice.setText(unbroken(optimum.recommendation(system)))
            best = f"The best of all is {optimum.best.text(system)}." if optimum.best else ""
            theory = f"The paper's formulas give {optimum.theory.text(system)}."
            parts = best if optimum.best_postable else "", ranges_text(optimum, system), theory
            self._more.setText(unbroken(" ".join(filter(None, parts))))
        else:
            self.advice.setText(waiting)
            self._more.setText("A click on a plot applies that setting.")
        for name, apply_button in self.apply_buttons.items():
            apply_button.setEnabled(name in marked_settings(optimum))
        drawings: list[Callable[[], bool]] = []
        for key, view in self.curves.items():
            if curve := studies.curves().get(key):
                make = as_example(partial(curve_chart, curve, system), scenario)
                drawings.append(partial(view.present, make, curve))
            else:
                view.veil(studies.waiting_for(studies.vsl_curves))
        if searched and scenario:
            conversion = convert(scenario)
            make = as_example(
                partial(gain_map, searched.grid, optimum, conversion, system), scenario
            )
            drawings.append(partial(self.map.present, make, searched, scenario))
        else:
            self.map.veil(waiting)
        if self.sensitivity and self.fold.isChecked():
            drawings += self.sensitivity.drawings()
        self.draw_in_turn(drawings)

    def _apply(self, values: Mapping[str, Quantity]) -> None:
        texts = {key: written(value) for key, value in values.items()}
        self.workspace.draft.apply(texts | _NO_ADVICE, "VSL setting")

    def _apply_setting(self, setting: VslSetting | None) -> None:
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
        """Put the curve's point nearest to a click into the form, rounded to one decimal."""
        curve, scenario = self.workspace.studies.curves().get(key), self.workspace.draft.scenario
        system = self.workspace.preferences.system
        if curve and curve.values and scenario:
            value = min(curve.values, key=lambda tried: abs(system.magnitude(tried) - x))
            rounded = quantity(round(system.magnitude(value), 1), system.symbol_for(value))
            maximum = scenario.road.speed_limit if key == "vsl.speed" else scenario.road.length
            self._apply({key: min(rounded, maximum)})
