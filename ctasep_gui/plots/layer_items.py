"""The pyqtgraph items that draw each kind of layer."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from ctasep_gui.plots.chart import Ink, Layer, Map, Note, Rule, Series, Strokes
from ctasep_gui.plots.palette import Palette, font

SHADE_ALPHA = 45
_MOST_FINE_LINES = 1_500
_MOST_LINES = 40_000


def line_pen(layer: Series | Rule | Strokes, palette: Palette) -> QPen:
    width = layer.width if isinstance(layer, Strokes) else 1 if isinstance(layer, Rule) else 1.6
    pen: QPen = pg.mkPen(palette.colour(layer.ink), width=(width or 1) * palette.pixel_ratio)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if isinstance(layer, Rule) or (isinstance(layer, Series) and layer.dashed):
        pen.setStyle(Qt.PenStyle.DashLine)
    return pen


class _StrokesItem(pg.GraphicsObject):  # type: ignore[misc]
    """Paints only what is in view, and hairlines where it crowds, so zooming stays smooth."""

    def __init__(self, layer: Strokes, palette: Palette) -> None:
        super().__init__()
        self._layer, self._palette = layer, palette
        self._low = np.minimum(layer.rows[:, :2], layer.rows[:, 2:])
        self._high = np.maximum(layer.rows[:, :2], layer.rows[:, 2:])
        self.setZValue(-1 if layer.width is None else 0)

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *options: Any) -> None:
        view = self.boundingRect().normalized()
        visible = (self._high >= (view.left(), view.top())) & (
            self._low <= (view.right(), view.bottom())
        )
        rows = self._layer.rows[visible.all(axis=1)]
        if self._layer.width is None:
            shade = self._palette.colour(self._layer.ink, SHADE_ALPHA)
            for x0, y0, x1, y1 in rows.tolist():
                painter.fillRect(QRectF(x0, y0, x1 - x0, y1 - y0), shade)
        elif len(rows) <= _MOST_FINE_LINES:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(line_pen(self._layer, self._palette))
            painter.drawLines([QLineF(*row) for row in rows.tolist()])
        else:
            rows = rows[:: 1 + len(rows) // _MOST_LINES]  # by now there are several to a pixel
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(rows) < _MOST_LINES / 8)
            painter.setPen(pg.mkPen(self._palette.colour(self._layer.ink, 170), width=1))
            painter.drawPath(pg.arrayToQPath(rows[:, ::2].ravel(), rows[:, 1::2].ravel(), "pairs"))


class _NoteItem(pg.TextItem):  # type: ignore[misc]
    def __init__(self, note: Note, palette: Palette) -> None:
        self._note = note
        self._needed = QFontMetricsF(font(11)).horizontalAdvance(f"{note.text}  ")
        super().__init__(note.text, palette.colour(Ink.TEXT), anchor=(0.5, 1))
        self.setFont(font(11))
        self.setPos(note.x, note.y)

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        if isinstance(view := self.getViewBox(), pg.ViewBox):
            fits = self._note.room / view.viewRect().width() * view.width() >= self._needed
            self.setPlainText(self._note.text if fits else self._note.text.split()[0])


def _series_items(series: Series, palette: Palette) -> Iterator[Any]:
    x, y = np.array(series.x, float), np.array(series.y, float)
    if series.line and len(series.low) > 1:
        low, high = (
            pg.PlotCurveItem(x, np.array(edge, float)) for edge in (series.low, series.high)
        )
        yield pg.FillBetweenItem(low, high, palette.colour(series.ink, SHADE_ALPHA))
    if series.line:
        yield pg.PlotCurveItem(x, y, pen=line_pen(series, palette), antialias=True)
    if series.symbol:
        yield pg.ScatterPlotItem(
            x,
            y,
            symbol=series.symbol,
            size=series.size,
            brush=palette.colour(series.ink),
            pen=pg.mkPen(palette.paper) if len(x) == 1 else None,
            antialias=True,
        )


def _map_item(layer: Map, palette: Palette) -> Any:
    (left, right), (bottom, top) = layer.edges(layer.x), layer.edges(layer.y)
    shares = np.interp(layer.values, layer.scale, (0, 1))
    colours = palette.colour_map(layer.scale).map(shares, "qcolor")
    return pg.BarGraphItem(x0=left, x1=right, y0=bottom, y1=top, brushes=colours, pens=colours)


def layer_items(layer: Layer, palette: Palette) -> Iterator[Any]:
    if isinstance(layer, Series):
        yield from _series_items(layer, palette)
    elif isinstance(layer, Map):
        yield _map_item(layer, palette)
    elif isinstance(layer, Strokes):
        yield _StrokesItem(layer, palette)
    elif isinstance(layer, Rule):
        yield pg.InfiniteLine(layer.x, pen=line_pen(layer, palette))
    elif isinstance(layer, Note):
        yield _NoteItem(layer, palette)
