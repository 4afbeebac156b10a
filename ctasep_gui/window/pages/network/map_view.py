"""The network's map in the window: it zooms, marks what is selected, and picks on a click."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QTimer, Signal
from PySide6.QtGui import QMouseEvent

from core.estimates import Values
from ctasep_gui.plots.chart import Ink, Span
from ctasep_gui.plots.network_map import (
    CorridorMark,
    MapContents,
    Mark,
    map_extent,
    metres_per_unit,
    network_map,
    stubs,
)
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.network.rows import ApproachRow, CorridorRow, Row
from ctasep_gui.window.pages.network.survey import MapFigure, Survey
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Approaches
from scenarios.studies.network.ranking_words import corridor_savings_text
from units.display import brief_text

_REACH_PIXELS = 14
_CORRIDOR_REACH_PIXELS = 6
_RING_PIXELS = 22
_GLOW_PIXELS = 15
_GLOW_ALPHA = 110
_ZOOM_PAUSE_MILLISECONDS = 120


def _distance(point: Values, stretches: Values) -> float:
    """How far a point is from the nearest of some straight lines, given as rows of x y x y."""
    starts, runs = stretches[:, :2], stretches[:, 2:] - stretches[:, :2]
    squares = np.maximum((runs**2).sum(axis=1), np.finfo(float).tiny)
    shares = np.clip(((point - starts) * runs).sum(axis=1) / squares, 0, 1)
    return float(np.hypot(*(starts + shares[:, None] * runs - point).T).min())


class MapView(ChartView):
    """Shows a survey's corridors and approaches, and tells which of them the user points at."""

    picked = Signal(object)
    """Sent with the `Row` that was clicked."""
    activated = Signal()
    """Sent after `picked`, if that was a double-click."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, zooms=True)
        self._preferences = workspace.preferences
        self._network: Approaches | None = None
        self._contents = MapContents((), "")
        self._marks: dict[Row, Mark] = {}
        self._corridors: dict[Row, CorridorMark] = {}
        self._places: dict[Row, tuple[float, float]] = {}
        self._selected: Row | None = None
        self._zoomed_to: tuple[Span, Span] | None = None
        self._shown: set[Row] = set()
        self.ring = pg.ScatterPlotItem(size=_RING_PIXELS, brush=None, antialias=True)
        self.glow = pg.PlotCurveItem(antialias=True)
        for item, depth in (self.ring, 10), (self.glow, -1):
            item.setZValue(depth)
            self.plot.vb.addItem(item, ignoreBounds=True)
        self._pause = QTimer(self, singleShot=True, interval=_ZOOM_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._follow_zoom)
        self.plot.vb.sigRangeChangedManually.connect(lambda _: self._pause.start())
        self.menu.addAction("Whole network", self.show_all)
        self.clicked.connect(self._pick)

    @property
    def is_empty(self) -> bool:
        """Whether the network has no coordinates, so that there is nothing to draw."""
        return self._contents.is_empty

    def show_survey(self, survey: Survey, shown: Sequence[Row], figure: MapFigure) -> None:
        """Draw the survey as it stands. Whatever is not among `shown` is only a street."""
        scale = self._contents.metres_per_unit
        if (network := survey.network) is not self._network:
            self._network, self._zoomed_to = network, None
            scale = metres_per_unit(network.scenarios, network.corridors)
        self._shown = set(shown)
        self._marks = {
            row: Mark(
                site.line,
                figure.of(row.result) if row.result and row in self._shown else None,
                row.rank,
                site.street,
            )
            for row in survey.rows
            if (site := row.scenario.site).line
        }
        self._corridors = {
            row: mark
            for row in survey.corridor_rows
            if row in self._shown and (mark := CorridorMark.of(row.corridor, row.result))
        }
        marks, corridors = list(self._marks.values()), list(self._corridors.values())
        if (contents := MapContents(marks, figure.heading, corridors, scale)) != self._contents:
            self._contents = contents
        if not self._pause.isActive():
            self._draw()

    def show_all(self) -> None:
        """Zoom out to the whole network."""
        self._zoomed_to = None
        self._draw()

    def place_of(self, row: Row) -> tuple[float, float] | None:
        """Return the middle of an approach's stub, or a corridor's middle signal."""
        if corridor := self._corridors.get(row):
            return corridor.points[len(corridor.points) // 2]
        return self._places.get(row)

    def select(self, row: Row | None) -> None:
        """Mark a row's approach or corridor, and bring it into view."""
        if self._zoomed_to and row and (place := self.place_of(row)):
            view, corridor = np.array(self.ranges()), self._corridors.get(row)
            points = np.array(corridor.points if corridor else [place])
            if not ((view[:, 0] <= points) & (points <= view[:, 1])).all(axis=1).any():
                across, down = (view + (place - view.mean(axis=1))[:, None]).tolist()
                self._zoomed_to = across, down
                self._draw()
        self.mark(row)

    def mark(self, row: Row | None) -> None:
        """Ring an approach, or make a corridor glow, without moving the view."""
        self._selected, palette = row, self._preferences.theme.plots
        place, corridor = (self._places.get(row), self._corridors.get(row)) if row else (None, None)
        ring = pg.mkPen(palette.colour(Ink.TEXT), width=2)
        self.ring.setData(pos=[place] if place else [], pen=ring)
        glow = pg.mkPen(palette.colour(Ink.YELLOW, _GLOW_ALPHA), width=_GLOW_PIXELS)
        self.glow.setData(*np.array(corridor.points if corridor else []).reshape(-1, 2).T, pen=glow)

    def _follow_zoom(self) -> None:
        self._zoomed_to = self.ranges()
        self._draw()

    def _draw(self) -> None:
        contents, system = self._contents, self._preferences.system
        if contents.is_empty:
            self._places = {}
            return
        view = self._zoomed_to or map_extent(contents)
        self.present(lambda: network_map(contents, system, view), contents, self._zoomed_to)
        middles = stubs(contents.marks, view).reshape(-1, 2, 2).mean(axis=1).tolist()
        self._places = {row: (x, y) for row, (x, y) in zip(self._marks, middles, strict=True)}
        self.mark(self._selected)

    def _row_at(self, x: float, y: float) -> Row | None:
        """The nearest approach. A corridor's line goes before those that have no stub on it."""
        pixel, point = max(self.pixel()), np.array([x, y])
        reach = _REACH_PIXELS * pixel
        approaches = {
            row: float(np.hypot(x - at[0], y - at[1]))
            for row, at in self._places.items()
            if row in self._shown and abs(x - at[0]) <= reach and abs(y - at[1]) <= reach
        }
        corridors = {
            row: distance
            for row, mark in self._corridors.items()
            if (distance := _distance(point, mark.stretches)) <= _CORRIDOR_REACH_PIXELS * pixel
        }
        with_stubs = {
            row: distance
            for row, distance in approaches.items()
            if self._marks[row].value is not None and distance <= _CORRIDOR_REACH_PIXELS * pixel
        }
        nearby = with_stubs or corridors or approaches
        return min(nearby, key=nearby.__getitem__, default=None)

    def _pick(self, x: float, y: float) -> None:
        if row := self._row_at(x, y):
            self.picked.emit(row)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self._point(event.position().toPoint())
        if point is not None and (row := self._row_at(point.x(), point.y())):
            self.picked.emit(row)
            self.activated.emit()

    def reading(self, point: QPointF) -> str:
        row = self._row_at(point.x(), point.y())
        if isinstance(row, CorridorRow):
            return f"{row.title}\n{corridor_savings_text(row.result)}" if row.result else row.title
        if not isinstance(row, ApproachRow):
            return ""
        name, value = ", ".join(filter(None, row.names)), self._marks[row].value
        if value is None:
            return name
        return f"{name}\nRank {row.rank}. {self._contents.figure}: {brief_text(value)}"
