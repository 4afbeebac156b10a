"""The Space-time tab: trajectories, crossings of the stop line, and the effect of the offset."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QWidget

from ctasep_gui.plots.chart import Chart
from ctasep_gui.plots.crossing_chart import crossing_chart
from ctasep_gui.plots.vehicle_charts import offset_charts
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import button, column, label, row
from ctasep_gui.window.pages.approach.linked_views import LatticeView, VehicleView
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job, State
from scenarios.studies.approach.offset_curve import OffsetCurve
from scenarios.studies.approach.verdict import is_about_the_lattice

_NO_TYPICAL_GREEN = "No single green shows the reported throughput here."
_NO_PLATOONS = "Offsets cannot be compared at a demand that is far over capacity."
_PLOTS = {"time": "Trajectories", "line": "Stop line", "offset": "By offset"}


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


def _offset_chart(curve: OffsetCurve, index: int) -> Chart:
    return offset_charts(curve)[index]


class OffsetView(QWidget):
    """Two plots against the offset, in which a click puts that offset into the form."""

    about = "For this direction alone. A click on a plot applies that offset."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.needs: list[Job[Any]] = [workspace.studies.offsets]
        self.views = [ChartView(workspace) for _ in range(2)]
        for view in self.views:
            view.clicked.connect(self._apply)
        column(self, row(*self.views))

    def drawings(self) -> Iterator[Callable[[], bool]]:
        """Yield a function that draws each plot if it is computed, and otherwise veil it."""
        studies = self._workspace.studies
        job = studies.offsets
        for index, view in enumerate(self.views):
            if curve := job.result:
                yield partial(view.present, partial(_offset_chart, curve, index), curve)
            else:
                view.veil(_NO_PLATOONS if job.state is State.DONE else studies.waiting_for(job))

    def _apply(self, seconds: float, _: float) -> None:
        self._workspace.draft.apply({"upstream.offset": f"{max(seconds, 0):.0f} s"}, "Offset")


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

    def _kind(self) -> str | None:
        scenario = self.workspace.studies.scenario
        return scenario.advice.kind if scenario else self.workspace.draft.texts.get("advice.kind")

    def _choose(self, model: str | None) -> None:
        self._picked = (model, self._kind()) if model else None
        if self.isVisible():
            self.refresh()

    def _model(self) -> str:
        """Return the model to show: the user's choice, or else the one behind the headline."""
        kind = self._kind()
        if self._picked and self._picked[1] == kind:
            return self._picked[0]
        if assessment := self.workspace.studies.latest_assessment():
            return "lattice" if is_about_the_lattice(assessment) else "vehicles"
        return "vehicles" if kind else self.switch.choice

    def refresh(self) -> None:
        self.switch.show_choice(self._model())
        scenario, paths = self.workspace.draft.scenario, self._trajectories
        by_offset = self.across.buttons["offset"]
        if scenario:
            by_offset.setEnabled(scenario.has_platoons or bool(scenario.arrival_shares))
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
