"""Trajectories without and with control, from the model that gives the answer or the other."""

from PySide6.QtWidgets import QSizePolicy, QStackedWidget

from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import button, label, row
from ctasep_gui.window.pages.approach.crossing_view import CrossingView
from ctasep_gui.window.pages.approach.lattice_view import LatticeView
from ctasep_gui.window.pages.approach.offset_view import OffsetView
from ctasep_gui.window.pages.approach.vehicle_view import VehicleView
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from scenarios.studies.approach.verdict import is_about_the_lattice

_PLOTS = {"time": "Trajectories", "line": "Stop line", "offset": "By offset"}


class SpaceTimeTab(Tab):
    """Shows the trajectories of either model, starting with the one behind the headline."""

    title = "Space-time"

    def __init__(self, workspace: Workspace) -> None:
        self.lattice, self.vehicles = LatticeView(workspace), VehicleView(workspace)
        self.crossings, self.offsets = CrossingView(workspace), OffsetView(workspace)
        super().__init__(workspace, self.crossings.needs + self.offsets.needs)
        self.needs = self.lattice.needs
        self.switch = Switch("Model", {"lattice": "Lattice", "vehicles": "Vehicles"})
        self.switch.chosen.connect(self._choose)
        self.across = Switch("Plots", _PLOTS)
        self.across.chosen.connect(lambda _: self.refresh())
        self.across.buttons["offset"].setToolTip("Needs an upstream signal")
        self.lanes = Switch("Lanes", {"one": "One lane", "all": "All lanes"})
        self.lanes.chosen.connect(lambda _: self.refresh())
        self._picked: tuple[str, str | None] | None = None
        """The user's model, and the kind of control that it was picked for."""
        self._about = label(role="quiet", wraps=True)
        self._about.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._buttons = [
            button("Close-up", lambda: self._trajectories.plots.close_up()),
            button("Zoom out", lambda: self._trajectories.plots.show_whole()),
        ]
        self._stack = QStackedWidget()
        for view in self.lattice, self.vehicles, self.crossings, self.offsets:
            self._stack.addWidget(view)
        controls = row(self.across, self.switch, self.lanes, self._about, *self._buttons)
        controls.setSpacing(8)
        self.column.addLayout(controls)
        self.column.addWidget(self._stack, 1)
        self.column.setSpacing(2)
        workspace.draft.opened.connect(self._start_afresh)

    @property
    def _trajectories(self) -> LatticeView | VehicleView:
        return self.lattice if self.switch.choice == "lattice" else self.vehicles

    def _start_afresh(self) -> None:
        self.across.show_choice("time")
        self._choose(None)

    def _choose(self, model: str | None) -> None:
        self._picked = (model, self.workspace.draft.texts.get("advice.kind")) if model else None
        if self.isVisible():
            self.refresh()

    def _model(self) -> str:
        """Return the model to show: the user's choice, or else the one behind the headline."""
        kind = self.workspace.draft.texts.get("advice.kind")
        if self._picked and self._picked[1] == kind:
            return self._picked[0]
        if assessment := self.workspace.studies.latest_assessment():
            return "lattice" if is_about_the_lattice(assessment) else "vehicles"
        return "vehicles" if kind else self.switch.choice

    def refresh(self) -> None:
        self.switch.show_choice(self._model())
        scenario, paths = self.workspace.draft.scenario, self._trajectories
        by_offset = self.across.buttons["offset"]
        by_offset.setEnabled(scenario.has_platoons if scenario else by_offset.isEnabled())
        if by_offset.isChecked() and not by_offset.isEnabled():
            self.across.show_choice("time")
        views: dict[str, CrossingView | OffsetView] = {
            "line": self.crossings,
            "offset": self.offsets,
        }
        view = views.get(self.across.choice, paths)
        self.switch.setVisible(view is paths)
        has_lanes = scenario.road.lanes > 1 if scenario else not self.lanes.isHidden()
        self.lanes.setVisible(has_lanes and view is self.vehicles)
        self.vehicles.lane = None if self.lanes.choice == "all" else 0
        if view is not self._stack.currentWidget():
            for chart in view.findChildren(ChartView) or [self.crossings]:
                chart.veil("")  # or old plots would show until their turn to be drawn
            self._stack.setCurrentWidget(view)
        self._about.setText(view.about)
        if self.needs is not view.needs:
            self.needs = view.needs
            self.workspace.studies.want(self.needs)
        self.draw_in_turn(list(view.drawings()))
        for zoom in self._buttons:
            zoom.setVisible(view is paths)
            zoom.setEnabled(paths.plots.is_drawn)
