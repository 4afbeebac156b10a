"""Layers that paint only what is in view, so that zooming stays smooth."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from core.estimates import Values
from ctasep_gui.plots.chart import Bands, Ink, Rule, Series, Strip, Strokes, Trails
from ctasep_gui.plots.palette import SHADE_ALPHA, Palette, font
from units.display import number_text

AnyLayer = TypeVar("AnyLayer")

STRIP_ALPHA = 110
STRIP_HEIGHT = 22
_MAX_FINE_LINES = 1_500
_MAX_LINES = 40_000
_SHADES = 16
_HATCH = 7


def _pen(colour: QColor, width: float, palette: Palette) -> QPen:
    pen: QPen = pg.mkPen(colour, width=width * palette.pixel_ratio)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    return pen


def line_pen(layer: Series | Rule | Strokes, palette: Palette) -> QPen:
    """Return the pen for a layer's lines, which the plot and the legend share."""
    if isinstance(layer, Rule) and layer.bold:
        return _pen(palette.colour(layer.ink), 2, palette)
    width = layer.width if isinstance(layer, Strokes) else 1 if isinstance(layer, Rule) else 1.6
    pen = _pen(palette.colour(layer.ink), width or 1, palette)
    if isinstance(layer, Rule) or (isinstance(layer, Series) and layer.dashed):
        pen.setStyle(Qt.PenStyle.DashLine)
    return pen


def hatch(painter: QPainter, box: QRectF, bands: Bands, palette: Palette) -> None:
    """Hatch a box with single lines, since Qt's patterns turn to coarse pixels in a PDF."""
    painter.save()
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(palette.colour(bands.ink, 120), 0.8))
    rise, ends = box.height(), [(box.bottom(), box.top()), (box.top(), box.bottom())]
    starts = np.arange(box.left() - rise, box.right(), _HATCH).tolist()
    for left, right in ends[: 1 + bands.crossed]:
        painter.drawLines([QLineF(x, left, x + rise, right) for x in starts])
    painter.restore()


class PaintedItem(pg.GraphicsObject, Generic[AnyLayer]):  # type: ignore[misc]
    """Paints a layer. It is always as large as the view, and paints only what lies in it."""

    def __init__(self, layer: AnyLayer, palette: Palette, depth: int = 0) -> None:
        """An item of a greater `depth` is painted over one of a lesser."""
        super().__init__()
        self._layer, self._palette = layer, palette
        self.setZValue(depth)

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def in_view(self, rows: Values) -> NDArray[np.bool_]:
        """Return which rows of (x0, y0, x1, y1) may reach into the view."""
        view = self.boundingRect().normalized()
        low, high = np.minimum(rows[:, :2], rows[:, 2:]), np.maximum(rows[:, :2], rows[:, 2:])
        visible = (high >= (view.left(), view.top())) & (low <= (view.right(), view.bottom()))
        return np.asarray(visible.all(axis=1))

    @contextmanager
    def in_pixels(self, painter: QPainter) -> Iterator[QRectF]:
        """Switch the painter to upright, unscaled pixels, and yield the view's box in them."""
        painter.save()
        painter.setTransform(self.getViewBox().itemTransform(self)[0], True)
        yield self.getViewBox().rect()
        painter.restore()

    def scales(self) -> tuple[QRectF, float, float]:
        """Return what is in view, and the pixels of one unit across and of one unit up."""
        view, box = self.getViewBox().viewRect(), self.getViewBox().rect()
        return view, box.width() / view.width(), box.height() / view.height()

    def column(self, start: float, end: float) -> QRectF:
        """Return the box of pixels between two values of x, over the view's whole height."""
        view, across, up = self.scales()
        return QRectF((start - view.left()) * across, 0, (end - start) * across, view.height() * up)


def _paint_lines(painter: QPainter, rows: Values, pen: QPen, among: int) -> None:
    """Paint rows of (x0, y0, x1, y1), as quick hairlines if they are `among` very many in view."""
    if among <= _MAX_FINE_LINES:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen)
        painter.drawLines([QLineF(*row) for row in rows.tolist()])
    else:
        rows = rows[:: 1 + among // _MAX_LINES]  # by now there are several to a pixel
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, among < _MAX_LINES / 8)
        painter.setPen(pg.mkPen(pen.color(), width=1))
        painter.drawPath(pg.arrayToQPath(rows[:, ::2].ravel(), rows[:, 1::2].ravel(), "pairs"))


class StrokesItem(PaintedItem[Strokes]):
    """Paints many lines or shaded boxes of one colour."""

    def paint(self, painter: QPainter, *options: Any) -> None:
        layer, rows = self._layer, self._layer.rows[self.in_view(self._layer.rows)]
        if layer.width is None:
            shade = self._palette.colour(layer.ink, SHADE_ALPHA)
            for x0, y0, x1, y1 in rows.tolist():
                painter.fillRect(QRectF(x0, y0, x1 - x0, y1 - y0), shade)
            return
        pen = line_pen(layer, self._palette)
        if len(rows) > _MAX_FINE_LINES:
            pen.setColor(self._palette.colour(layer.ink, 170))
        _paint_lines(painter, rows, pen, len(rows))


class TrailsItem(PaintedItem[Trails]):
    """Paints vehicles' paths, with each stretch coloured by its speed."""

    def __init__(self, layer: Trails, palette: Palette) -> None:
        super().__init__(layer, palette)
        self._shades = np.rint(np.interp(layer.values, layer.scale, (0, _SHADES))).astype(int)
        colours = palette.speed_map().map(np.linspace(0, 1, _SHADES + 1), "qcolor")
        self._pens = [_pen(colour, 1, palette) for colour in colours]

    def paint(self, painter: QPainter, *options: Any) -> None:
        visible = self.in_view(self._layer.rows)
        rows, shades = self._layer.rows[visible], self._shades[visible]
        for shade in np.unique(shades):
            _paint_lines(painter, rows[shades == shade], self._pens[shade], len(rows) // 3)


class BandsItem(PaintedItem[Bands]):
    """Hatches stretches of x behind the data."""

    def paint(self, painter: QPainter, *options: Any) -> None:
        with self.in_pixels(painter) as view:
            for span in self._layer.spans:
                hatch(painter, self.column(*span) & view, self._layer, self._palette)


class StripItem(PaintedItem[Strip]):
    """Paints a strip, showing each step's value by its height and, if there is room, in figures."""

    def paint(self, painter: QPainter, *options: Any) -> None:
        steps, palette = self._layer.steps, self._palette
        highest = max((value for _, _, value in steps), default=0)
        with self.in_pixels(painter) as view:
            view.setTop(view.bottom() - STRIP_HEIGHT)
            painter.fillRect(view, QColor(palette.paper))
            painter.setPen(QPen(palette.colour(Ink.GREY), 0.5))
            painter.drawLine(QLineF(view.topLeft(), view.topRight()))
            painter.setPen(palette.colour(Ink.TEXT))
            painter.setFont(font(10))
            for start, end, value in steps:
                box, text = self.column(start, end) & view, number_text(value)
                box.setTop(box.bottom() - (STRIP_HEIGHT - 2) * value / highest)
                painter.fillRect(box, palette.colour(self._layer.ink, STRIP_ALPHA))
                if QFontMetricsF(font(10)).horizontalAdvance(text) <= box.width():
                    box.setTop(view.bottom() - 13)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
