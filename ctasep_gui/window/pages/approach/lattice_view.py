"""The lattice's trajectories without and with VSL, and both roads from above."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ctasep_gui.plots.chart import Chart, Ink, Span
from ctasep_gui.plots.space_time_charts import Axes, space_time_charts, view_of
from ctasep_gui.window.look.widgets import label
from ctasep_gui.window.pages.approach.linked_views import LinkedViews
from ctasep_gui.window.pages.approach.playback import Playback
from ctasep_gui.window.pages.approach.road_view import RoadView
from ctasep_gui.window.pages.approach.trial_vsl import as_tried, trial_note
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job
from scenarios.studies.capacity.space_time import SpaceTime

_FIRST_MOMENT = 0.95  # of the first cycle in view: the end of red, where the roads differ most


class LatticeView(QWidget):
    """The lattice's two space-time plots, with a cursor whose moment is shown from above."""

    about = "The paper's model, which gives a VSL's gain in capacity."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.needs: list[Job[Any]] = [workspace.studies.space_time]
        self.trial = label(role="warning", wraps=True)
        self.plots = LinkedViews(workspace)
        self.playback = Playback(workspace.preferences)
        self.roads = RoadView(workspace.preferences)
        self._cursors = [pg.InfiniteLine(movable=True) for _ in self.plots.views]
        self._record: SpaceTime | None = None
        self._axes = Axes()
        for view, cursor in zip(self.plots.views, self._cursors, strict=True):
            cursor.setZValue(10)
            view.plot.vb.addItem(cursor, ignoreBounds=True)
            cursor.sigDragged.connect(lambda line: self.playback.seek(line.value()))
            view.clicked.connect(lambda seconds, _: self.playback.seek(seconds))
        self.plots.moved.connect(lambda: self.playback.set_span(self.plots.ranges()[0]))
        self.playback.moved.connect(self._show_moment)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in self.trial, self.plots, self.roads, self.playback:
            column.addWidget(widget, widget is self.plots)

    def drawings(self) -> Iterator[Callable[[], bool]]:
        """Yield a function that draws the plots if they are computed, and otherwise veil them."""
        studies, system = self._workspace.studies, self._workspace.preferences.system
        self.trial.setText(trial_note(self._workspace.draft.scenario, system))
        self.trial.setVisible(bool(self.trial.text()))
        self._record = record = studies.space_time.result
        self.playback.setEnabled(record is not None)
        if record is None:
            self.plots.veil(studies.waiting_for(studies.space_time))
            self._show_moment()
        else:
            yield partial(self._draw, record)

    def _draw(self, record: SpaceTime) -> bool:
        if is_drawn := self.plots.present(partial(self._charts, record), record):
            cycle = record.conversion.parameters.cycle_steps * self._axes.step
            self.playback.seek(self.plots.ranges()[0][0] + _FIRST_MOMENT * cycle)
        return is_drawn

    def _charts(self, record: SpaceTime) -> tuple[list[Chart], tuple[Span, Span]]:
        preferences, road = self._workspace.preferences, record.with_vsl
        self._axes = Axes.of(record, preferences.system)
        for cursor in self._cursors:
            cursor.setPen(pg.mkPen(preferences.theme.plots.colour(Ink.PURPLE), width=2))
        without, with_vsl = space_time_charts(record, preferences.system)
        whole = view_of(road, self._axes, range(len(road.served())), road.parameters.sites)
        return [without, as_tried(lambda: with_vsl, record.conversion.scenario)()], whole

    def _show_moment(self) -> None:
        seconds, axes = self.playback.seconds, self._axes
        for cursor in self._cursors:
            cursor.setValue(seconds)
        (start, _), (near, far) = self.plots.ranges()
        sites = max(0, near) / axes.cell, far / axes.cell
        self.roads.show_moment(
            self._record, (max(0, start) / axes.step, seconds / axes.step), sites
        )
