"""Painting the signals' bars and the green bands of a time-space diagram.

Without colour they still differ: red is solid, green is pale, yellow is thin, an uncertain green is
hatched, and the backward band has dashed edges.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from ctasep_gui.plots.chart import Ink
from ctasep_gui.plots.painted_items import PaintedItem
from ctasep_gui.plots.palette import Palette, font
from ctasep_gui.plots.street_layers import Aspect, GreenBands, Ribbon, SignalBars
from units.display import number_text

_THIN_BAR_PIXELS = 3.0
_MIN_BAR_PIXELS = 3.5
_MAX_BAR_PIXELS = 7.0
_MAX_CYCLES = 60
_GREEN_TINT = 0.46
_HATCH_PIXELS = 3.5
_BAND_ALPHA = 56
_FAINT_ALPHA = 32
_DEPTHS = {Aspect.GREEN: 3, Aspect.RED: 4, Aspect.YELLOW: 4, Aspect.EARLY: 5}


def bar_pixels(spacing_pixels: float) -> float:
    """The height of one direction's half of a bar, where the nearest two bars are so far apart."""
    if spacing_pixels == 0:
        return _THIN_BAR_PIXELS
    return min(max(spacing_pixels / 3, _MIN_BAR_PIXELS), _MAX_BAR_PIXELS)


def _repetitions(first: float, last: float, period: float, view: QRectF) -> Iterator[float]:
    """The shifts in time that bring something that lasts from `first` to `last` into view."""
    low, high = (
        math.ceil((view.left() - last) / period),
        math.floor((view.right() - first) / period),
    )
    for turn in range(low, min(high, low + 4 * _MAX_CYCLES) + 1):
        yield turn * period


def _tint(palette: Palette, ink: Ink, share: float) -> QColor:
    """An opaque mix of the ink and the paper, which hides the bands that pass behind it."""
    paper, colour = QColor(palette.paper), palette.colour(ink)
    return QColor.fromRgbF(
        paper.redF() + share * (colour.redF() - paper.redF()),
        paper.greenF() + share * (colour.greenF() - paper.greenF()),
        paper.blueF() + share * (colour.blueF() - paper.blueF()),
    )


def paint_aspect(painter: QPainter, boxes: list[QRectF], aspect: Aspect, palette: Palette) -> None:
    """Fill boxes, which are in pixels, in the look of an aspect."""
    fills = {
        Aspect.RED: palette.colour(Ink.RED),
        Aspect.GREEN: _tint(palette, Ink.GREEN, _GREEN_TINT),
    }
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fills.get(aspect, QColor(palette.paper)))
    painter.drawRects(boxes)
    if aspect is Aspect.YELLOW:
        painter.setBrush(palette.colour(Ink.YELLOW))
        painter.drawRects(
            [box.adjusted(0, box.height() / 6, 0, -box.height() / 6) for box in boxes]
        )
    if aspect is Aspect.EARLY:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(palette.colour(Ink.GREEN), 1))
        for box in boxes:
            painter.translate(box.topLeft())
            painter.drawLines(_hatching(box.width(), box.height()))
            painter.translate(-box.topLeft())


@lru_cache(maxsize=64)
def _hatching(width: float, height: float) -> list[QLineF]:
    """Rising lines that fill a box of this size at the origin, and are cut off at its ends."""
    lines = []
    for step in range(math.ceil((width + height) / _HATCH_PIXELS)):
        foot = step * _HATCH_PIXELS - height
        left, right = max(foot, 0), min(foot + height, width)
        lines.append(QLineF(left, height - (left - foot), right, height - (right - foot)))
    return lines


def paint_ribbon(
    painter: QPainter, front: list[QPointF], width: float, layer: GreenBands, palette: Palette
) -> None:
    """Paint a band whose front edge runs through points, and whose width is in pixels."""
    back = [point + QPointF(width, 0) for point in front]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # the edges are drawn smooth
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(palette.colour(layer.ink, _FAINT_ALPHA if layer.is_faint else _BAND_ALPHA))
    painter.drawPolygon(QPolygonF(front + back[::-1]))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    style = Qt.PenStyle.DashLine if layer.is_dashed else Qt.PenStyle.SolidLine
    painter.setPen(QPen(palette.colour(layer.ink, 150 if layer.is_faint else 255), 1, style))
    painter.drawPolyline(QPolygonF(front))
    painter.drawPolyline(QPolygonF(back))


def paint_street_sample(
    painter: QPainter, layer: SignalBars | GreenBands, box: QRectF, palette: Palette
) -> None:
    """Paint the legend's sample of a layer."""
    if isinstance(layer, SignalBars):
        paint_aspect(painter, [box.adjusted(0, 5, 0, -5)], layer.aspect, palette)
    else:
        lean = -2 if layer.is_dashed else 2
        foot, head = box.bottomLeft() + QPointF(2 - lean, -2), box.topLeft() + QPointF(2 + lean, 2)
        paint_ribbon(painter, [foot, head], box.width() - 5, layer, palette)


class SignalBarsItem(PaintedItem[SignalBars]):
    """Draws a `SignalBars` layer."""

    def __init__(self, layer: SignalBars, palette: Palette) -> None:
        super().__init__(layer, palette, _DEPTHS[layer.aspect])

    def paint(self, painter: QPainter, *options: Any) -> None:
        view, across, up = self.scales()
        height, boxes = bar_pixels(self._layer.spacing * up), []
        for interval in self._layer.intervals:
            line = round((view.bottom() - interval.y) * up)
            top = line - height - 0.5 if interval.is_upper else line + 0.5
            for shift in _repetitions(
                interval.start, interval.start + interval.duration, interval.period, view
            ):
                left = (interval.start + shift - view.left()) * across
                boxes.append(QRectF(left, top, interval.duration * across, height))
        with self.in_pixels(painter):
            paint_aspect(painter, boxes, self._layer.aspect, self._palette)


class GreenBandsItem(PaintedItem[GreenBands]):
    """Draws a `GreenBands` layer or, with `writes_widths`, the figures that lie on top of it."""

    def __init__(self, layer: GreenBands, palette: Palette, writes_widths: bool = False) -> None:
        super().__init__(layer, palette, 6 if writes_widths else -2 if layer.is_faint else 0)
        self._writes_widths = writes_widths

    def paint(self, painter: QPainter, *options: Any) -> None:
        view, across, up = self.scales()
        layer = self._layer
        with self.in_pixels(painter):
            for ribbon in layer.ribbons:
                last = ribbon.times[-1] + ribbon.width
                for shift in _repetitions(ribbon.times[0], last, layer.period, view):
                    front = [
                        QPointF((time + shift - view.left()) * across, (view.bottom() - y) * up)
                        for time, y in zip(ribbon.times, ribbon.ys, strict=True)
                    ]
                    if self._writes_widths:
                        self._write_width(painter, front, ribbon, ribbon.width * across)
                    else:
                        paint_ribbon(painter, front, ribbon.width * across, layer, self._palette)

    def _write_width(
        self, painter: QPainter, front: list[QPointF], ribbon: Ribbon, width: float
    ) -> None:
        """On the roomiest link of the first half of the drive, so that two bands' figures part."""
        links = list(pairwise(front))
        start, end = max(
            links[: max(1, len(links) // 2)], key=lambda link: abs(link[1].y() - link[0].y())
        )
        text, bold = f"{number_text(ribbon.width)} s", font(11, bold=True)
        box = QRectF(0, 0, QFontMetricsF(bold).horizontalAdvance(text) + 6, 14)
        box.moveCenter(
            start + (end - start) * (0.5 if len(links) > 1 else 0.3) + QPointF(width / 2, 0)
        )
        if not self.getViewBox().rect().contains(box):
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(self._palette.colour(self._layer.ink), 1))
        painter.setBrush(QColor(self._palette.paper))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(self._palette.colour(Ink.TEXT))
        painter.setFont(bold)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
