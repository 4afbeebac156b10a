"""Trajectories without and with VSL on linked axes, and both roads from above."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEasingCurve, QVariantAnimation

from ctasep_gui.plots.chart import Chart, Ink, Span
from ctasep_gui.plots.space_time_charts import Axes, space_time_charts, view_of
from ctasep_gui.window.look.widgets import button, row
from ctasep_gui.window.pages.approach.playback import Playback
from ctasep_gui.window.pages.approach.road_view import RoadView
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from scenarios.studies.space_time import SpaceTime

_ZOOM_MILLISECONDS = 450
_FIRST_MOMENT = 0.95  # of the first cycle in view: the end of red, where the roads differ most


class SpaceTimeTab(Tab):
    title = "Space-time"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, [workspace.studies.space_time])
        self.views = [ChartView(workspace, zooms=True) for _ in range(2)]
        self.playback = Playback(workspace.preferences)
        self._roads = RoadView(workspace.preferences)
        self._cursors = [pg.InfiniteLine(movable=True) for _ in self.views]
        self._record: SpaceTime | None = None
        self._charts: list[Chart] = []
        self._axes = Axes()
        self._whole: tuple[Span, Span] = (0, 1), (0, 1)
        self._is_linking = False
        self._zoom = QVariantAnimation(self, duration=_ZOOM_MILLISECONDS)
        self._zoom.setStartValue(0.0)
        self._zoom.setEndValue(1.0)
        self._zoom.setEasingCurve(QEasingCurve.Type.InOutCubic)
        self._zoom_ends = np.array([self._whole] * 2)
        self._zoom.valueChanged.connect(self._zoom_frame)
        self._buttons = [
            button("Close-up", lambda: self._zoom_to(self._charts[0].ranges())),
            button("Whole road", lambda: self._zoom_to(self._whole)),
        ]
        for view, cursor in zip(self.views, self._cursors, strict=True):
            cursor.setZValue(10)
            view.plot.vb.addItem(cursor, ignoreBounds=True)
            view.plot.vb.sigRangeChanged.connect(partial(self._link, view))
            cursor.sigDragged.connect(lambda line: self.playback.seek(line.value()))
            view.clicked.connect(lambda seconds, _: self.playback.seek(seconds))
        self.playback.moved.connect(self._show_moment)
        self.column.addLayout(row(*self.views), 1)
        self.column.addWidget(self._roads)
        controls = row(self.playback, *self._buttons)
        controls.setStretch(0, 1)
        self.column.addLayout(controls)

    def refresh(self) -> None:
        studies = self.workspace.studies
        self._record = record = studies.space_time.result
        for control in self.playback, *self._buttons:
            control.setEnabled(record is not None)
        if record is None:
            for view in self.views:
                view.veil(studies.waiting_for(studies.space_time))
            self._show_moment()
        elif self.views[0].present(lambda: self._prepare(record), record):
            self.views[1].present(lambda: self._charts[1], record)
            cycle = record.conversion.parameters.cycle_steps * self._axes.step
            self.playback.seek(self.views[0].ranges()[0][0] + _FIRST_MOMENT * cycle)

    def _prepare(self, record: SpaceTime) -> Chart:
        preferences, road = self.workspace.preferences, record.with_vsl
        self._zoom.stop()
        self._charts = space_time_charts(record, preferences.system)
        self._axes = axes = Axes.of(record, preferences.system)
        self._whole = view_of(road, axes, range(len(road.served())), road.parameters.sites)
        (start, end), (top, bottom) = self._whole
        for view, cursor in zip(self.views, self._cursors, strict=True):
            view.plot.setLimits(xMin=start, xMax=end, yMin=top, yMax=bottom)
            view.plot.setLimits(minXRange=2 * axes.step, minYRange=2 * axes.cell)
            cursor.setPen(pg.mkPen(preferences.theme.plots.colour(Ink.PURPLE), width=2))
        return self._charts[0]

    def _link(self, leader: ChartView, *ranges: object) -> None:
        if not self._is_linking:
            self._is_linking = True
            for view in self.views:
                if view is not leader:
                    view.set_ranges(leader.ranges())
            self._is_linking = False
            self.playback.set_span(leader.ranges()[0])

    def _zoom_to(self, ranges: tuple[Span, Span]) -> None:
        self._zoom.stop()
        self._zoom_ends = np.array([self.views[0].ranges(), ranges])
        self._zoom.start()

    def _zoom_frame(self, share: float) -> None:
        start, end = self._zoom_ends
        across, down = (start + share * (end - start)).tolist()
        self.views[0].set_ranges((across, down))

    def _show_moment(self) -> None:
        seconds, axes = self.playback.seconds, self._axes
        for cursor in self._cursors:
            cursor.setValue(seconds)
        near, far = self.views[0].ranges()[1]
        sites = max(0, near) / axes.cell, far / axes.cell
        self._roads.show_moment(self._record, seconds / axes.step, sites)
