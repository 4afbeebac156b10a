"""Either model's trajectories without and with control, in two plots that zoom and move as one."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEasingCurve, QVariantAnimation, Signal
from PySide6.QtWidgets import QWidget

from ctasep_gui.plots.chart import Chart, Ink, Span
from ctasep_gui.plots.space_time_charts import Axes, space_time_charts, view_of
from ctasep_gui.plots.vehicle_charts import vehicle_path_charts
from ctasep_gui.reports.document import Table, cell_text
from ctasep_gui.reports.tables.timetables import timetable_table
from ctasep_gui.window.look.widgets import ReportView, column, label, row, tooltip
from ctasep_gui.window.pages.approach.example_vsl import as_example, example_note
from ctasep_gui.window.pages.approach.playback import Playback, RoadView
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import Job
from scenarios.studies.approach.space_time import SpaceTime
from scenarios.studies.approach.vehicle_paths import VehiclePaths
from units import quantity

_ZOOM_MILLISECONDS = 450
_MAX_ZOOM = 200
_FIRST_MOMENT = 0.95  # of the first cycle in view: the end of red, where the roads differ most
_TIMETABLE_LINES = 5.2


class LinkedViews(QWidget):
    """Two plots side by side that always show the same stretch of time and road."""

    moved = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.views = [ChartView(workspace, zooms=True) for _ in range(2)]
        self._charts: Sequence[Chart] = ()
        self._whole: tuple[Span, Span] = (0, 1), (0, 1)
        self._is_linking = False
        self._zoom = QVariantAnimation(self, duration=_ZOOM_MILLISECONDS)
        self._zoom.setStartValue(0.0)
        self._zoom.setEndValue(1.0)
        self._zoom.setEasingCurve(QEasingCurve.Type.InOutCubic)
        self._zoom_ends = np.array([self._whole] * 2)
        self._zoom.valueChanged.connect(self._zoom_frame)
        for view in self.views:
            view.plot.vb.sigRangeChanged.connect(partial(self._link, view))
        column(self, row(*self.views))

    @property
    def is_drawn(self) -> bool:
        """Whether both plots show current results rather than a veil."""
        return self.views[1].veil_text is None

    def present(
        self, make: Callable[[], tuple[Sequence[Chart], tuple[Span, Span]]], source: object
    ) -> bool:
        """Show the two charts that `make` gives, with the widest view that it allows.

        Return whether both were drawn.
        """

        def first() -> Chart:
            self._zoom.stop()
            self._charts, self._whole = make()
            (start, end), (top, bottom) = self._whole
            for view in self.views:
                view.plot.setLimits(xMin=start, xMax=end, yMin=top, yMax=bottom)
                view.plot.setLimits(minXRange=(end - start) / _MAX_ZOOM)
                view.plot.setLimits(minYRange=(bottom - top) / _MAX_ZOOM / 50)
            return self._charts[0]

        left, right = self.views
        return left.present(first, source) and right.present(lambda: self._charts[1], source)

    def veil(self, text: str) -> None:
        """Cover both plots with a text that says why they are out of date."""
        for view in self.views:
            view.veil(text)

    def ranges(self) -> tuple[Span, Span]:
        """Return the stretches of time and distance that are in view."""
        return self.views[0].ranges()

    def close_up(self) -> None:
        """Zoom smoothly back to the view in which the charts opened."""
        self._zoom_to(self._charts[0].ranges())

    def show_whole(self) -> None:
        """Zoom smoothly out to the whole road and all recorded cycles."""
        self._zoom_to(self._whole)

    def _link(self, leader: ChartView, *ranges: object) -> None:
        if not self._is_linking:
            self._is_linking = True
            for view in self.views:
                if view is not leader:
                    view.set_ranges(leader.ranges())
            self._is_linking = False
            self.moved.emit()

    def _zoom_to(self, ranges: tuple[Span, Span]) -> None:
        self._zoom.stop()
        self._zoom_ends = np.array([self.ranges(), ranges])
        self._zoom.start()

    def _zoom_frame(self, share: float) -> None:
        start, end = self._zoom_ends
        across, down = (start + share * (end - start)).tolist()
        self.views[0].set_ranges((across, down))


class LatticeView(QWidget):
    """The lattice's two space-time plots, with a cursor whose moment is shown from above."""

    about = "The model behind a VSL's gain."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.needs: list[Job[Any]] = [workspace.studies.space_time]
        self.example = label(role="warning", wraps=True)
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
        column(self, self.example, self.plots, self.roads, self.playback, grows=self.plots)

    def drawings(self) -> Iterator[Callable[[], bool]]:
        """Yield a function that draws the plots if they are computed, and otherwise veil them."""
        studies, system = self._workspace.studies, self._workspace.preferences.system
        self.example.setText(example_note(self._workspace.studies.scenario, system))
        self.example.setVisible(bool(self.example.text()))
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
        return [without, as_example(lambda: with_vsl, record.conversion.scenario)()], whole

    def _show_moment(self) -> None:
        seconds, axes = self.playback.seconds, self._axes
        for cursor in self._cursors:
            cursor.setValue(seconds)
        (start, _), (near, far) = self.plots.ranges()
        sites = max(0, near) / axes.cell, far / axes.cell
        self.roads.show_moment(
            self._record, (max(0, start) / axes.step, seconds / axes.step), sites
        )


def _on_its_side(timetable: Table) -> Table:
    """Turn a timetable so that time runs across it, as in the plots."""
    spans = [f"{cell_text(start)}–{cell_text(end)}" for start, end, _ in timetable.rows]
    shown = [timetable.header[-1], *(cell_text(row[-1]) for row in timetable.rows)]
    return Table(
        f"{timetable.title} at the entered demand", ["Seconds from green", *spans], [shown]
    )


class VehicleView(QWidget):
    """The vehicle model's two space-time plots, with a timed sign's timetable under them."""

    about = "Each line is a vehicle. Where it is level, it stands."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.needs: list[Job[Any]] = [workspace.studies.paths]
        self.plots = LinkedViews(workspace)
        self.lane: int | None = 0
        """The lane that is drawn, counted from 0 at the kerb, or None for all of them."""
        self._drawn: tuple[VehiclePaths, int | None] | None = None
        self.timetable = ReportView("The sign's timetable")
        self.timetable.setFixedHeight(math.ceil(_TIMETABLE_LINES * self.fontMetrics().height()))
        column(self, self.plots, self.timetable, grows=self.plots, spacing=0)

    def drawings(self) -> Iterator[Callable[[], bool]]:
        """Yield a function that draws the plots if they are computed, and otherwise veil them."""
        studies, preferences = self._workspace.studies, self._workspace.preferences
        assessment = studies.latest_assessment()
        study = assessment.vehicles if assessment else None
        table = timetable_table(study, preferences.system) if study else None
        kind = studies.scenario and studies.scenario.advice.kind
        self.timetable.setVisible(kind in ("sign", "presignal"))
        shown = table and (
            replace(table, note="") if study and study.rolling_start else _on_its_side(table)
        )
        self.timetable.show_blocks([shown] if shown else [], preferences.theme)
        more = " See also the Day tab." if kind == "sign" else ""
        self.timetable.setToolTip(tooltip(table.note + more) if table else "")
        if paths := studies.paths.result:
            if not self._drawn or self._drawn[0] is not paths or self._drawn[1] != self.lane:
                self._drawn = paths, self.lane  # the plots are redrawn when this object changes
            yield partial(self.plots.present, partial(self._charts, paths), self._drawn)
        else:
            self.plots.veil(studies.waiting_for(studies.paths))

    def _charts(self, paths: VehiclePaths) -> tuple[list[Chart], tuple[Span, Span]]:
        system = self._workspace.preferences.system
        scenario = self._workspace.studies.scenario
        control = "an example VSL" if scenario and not scenario.has_control else "control"
        charts = vehicle_path_charts(paths, system, self.lane, control)
        (_, end), (top, bottom) = charts[0].ranges()
        length = system.magnitude(quantity(paths.model.approach.length, "m"))
        further = max(1, 1.1 * length / bottom)
        end = max(end, float(paths.with_control.times[-1]))
        return charts, ((0, end), (further * top, further * bottom))
