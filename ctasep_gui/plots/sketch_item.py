"""Paints the sketch of an approach at any size: the lengths stretch, and the symbols do not."""

from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from ctasep_gui.plots.chart import Ink, Sketch
from ctasep_gui.plots.painted_items import PaintedItem
from ctasep_gui.plots.palette import font

_LANE = 11
_MAX_LANES_DRAWN = 4
_CROSS_STREET = 26
_ABOVE = 46
_BELOW = 50
_LINE = 14
_BETWEEN_SIGNALS = 90
"""The fewest pixels from a pre-signal to the line, which leave room to write its distance."""


class SketchItem(PaintedItem[Sketch]):
    """Paints the road, its signals and the control, with their dimensions and captions."""

    def paint(self, painter: QPainter, *options: Any) -> None:
        sketch = self._layer
        with self.in_pixels(painter) as view:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            width = _LANE * min(sketch.lanes, _MAX_LANES_DRAWN) + 4
            top = _ABOVE + max(view.height() - _ABOVE - width - _BELOW, 0) / 2
            side = _CROSS_STREET + 14
            road = QRectF(side, top, view.width() - 2 * side, width)
            self._paint_road(painter, road)
            words = view.adjusted(8, 0, -8, 0)
            self._paint_signal(painter, QPointF(road.right() - 10, road.top() - 5))
            if sketch.upstream:
                self._paint_signal(painter, QPointF(road.left() + 10, road.top() - 5))
            row = road.top() - _ABOVE
            self._write(painter, sketch.signal, QPointF(words.right(), row), words)
            self._write(painter, sketch.upstream, QPointF(words.left(), row), words)
            self._paint_length(painter, road.left(), road, road.top() - 10, sketch.road, 20)
            if sketch.control:
                self._paint_control(painter, road, words)

    def _pen(self, ink: Ink, width: float = 1, alpha: int = 255) -> QPen:
        return QPen(self._palette.colour(ink, alpha), width, c=Qt.PenCapStyle.FlatCap)

    def _write(self, painter: QPainter, text: str, at: QPointF, within: QRectF) -> None:
        """Write a text centred under `at`, moved or shortened as needed to stay `within` a box."""
        metrics = QFontMetricsF(font(11))
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, within.width())
        width = metrics.horizontalAdvance(text)
        left = min(max(at.x() - width / 2, within.left()), within.right() - width)
        painter.setPen(self._pen(Ink.TEXT))
        painter.setFont(font(11))
        painter.drawText(QPointF(left, at.y() + metrics.ascent()), text)

    def _paint_road(self, painter: QPainter, road: QRectF) -> None:
        asphalt, lanes = self._palette.colour(Ink.GREY, 50), round((road.height() - 4) / _LANE)
        cross = QRectF(road.right(), road.top() - 26, _CROSS_STREET, road.height() + 40)
        painter.fillRect(road, asphalt)
        painter.fillRect(cross, asphalt)
        if self._layer.upstream:
            painter.fillRect(cross.translated(-road.width() - _CROSS_STREET, 0), asphalt)
        is_clear = not self._layer.control or (1 - self._layer.reach) * road.width() > 52
        dashes = self._pen(Ink.GREY, 0.8)
        dashes.setDashPattern([10, 12])
        for lane in range(lanes):
            top, height = road.top() + lane * road.height() / lanes, road.height() / lanes
            if lane:
                painter.setPen(dashes)
                painter.drawLine(QLineF(road.left(), top, road.right(), top))
            tip = QPointF(road.left() + (44 if is_clear else road.width() / 2), top + height / 2)
            painter.setPen(self._pen(Ink.TEXT))
            painter.drawLine(tip - QPointF(28, 0), tip)
            painter.drawPolyline(QPolygonF([tip - QPointF(5, 3), tip, tip - QPointF(5, -3)]))
        painter.setPen(self._pen(Ink.TEXT, 3))
        painter.drawLine(QLineF(road.topRight(), road.bottomRight()))

    def _paint_signal(self, painter: QPainter, foot: QPointF) -> None:
        painter.setPen(self._pen(Ink.TEXT))
        painter.setBrush(QColor(self._palette.paper))
        painter.drawRoundedRect(QRectF(foot.x() - 5, foot.y() - 25, 10, 25), 3, 3)
        painter.setPen(Qt.PenStyle.NoPen)
        for height, ink in (20, Ink.RED), (12.5, Ink.YELLOW), (5, Ink.GREEN):
            painter.setBrush(self._palette.colour(ink))
            painter.drawEllipse(foot - QPointF(0, height), 2.9, 2.9)

    def _paint_length(
        self, painter: QPainter, start: float, road: QRectF, y: float, text: str, inset: float = 0
    ) -> None:
        """Paint a dimension line from `start` to the stop line, with its text if that fits."""
        left, right = start + (inset if self._layer.upstream else 0), road.right() - inset
        gap, middle = QFontMetricsF(font(11)).horizontalAdvance(text) / 2 + 5, (left + right) / 2
        if right - left < 2 * gap + 30:
            return
        painter.setPen(self._pen(Ink.GREY, 0.8))
        for end, inward in (left, 1), (right, -1):
            tip = QPointF(end, y)
            painter.drawLine(tip, QPointF(middle - inward * gap, y))
            barbs = [tip + QPointF(5 * inward, -2.5), tip, tip + QPointF(5 * inward, 2.5)]
            painter.drawPolyline(QPolygonF(barbs))
        self._write(painter, text, QPointF(middle, y - _LINE / 2), road)

    def _paint_control(self, painter: QPainter, road: QRectF, words: QRectF) -> None:
        sketch = self._layer
        start = road.right() - max(
            min(sketch.reach, 1) * road.width(), _BETWEEN_SIGNALS if sketch.is_signal else 4
        )
        if sketch.is_zone:
            zone = QRectF(QPointF(start, road.top()), road.bottomRight())
            painter.fillRect(zone, self._palette.colour(Ink.PURPLE, 110))
        painter.setPen(self._pen(Ink.TEXT))
        painter.drawLine(QLineF(start, road.top(), start, road.bottom() + 16))
        half = 0.0
        if sketch.is_signal:
            painter.setPen(self._pen(Ink.PURPLE, 3))
            painter.drawLine(QLineF(start, road.top(), start, road.bottom()))
            self._paint_signal(painter, QPointF(start - 10, road.bottom() + 29))
        if sketch.shown:
            half = QFontMetricsF(font(11, bold=True)).horizontalAdvance(sketch.shown) / 2 + 6
            face = QRectF(start - half, road.bottom() + 6, 2 * half, 21)
            painter.setPen(self._pen(Ink.PURPLE, 2))
            painter.setBrush(QColor(self._palette.paper))
            painter.drawRoundedRect(face, 3, 3)
            painter.setPen(self._pen(Ink.TEXT))
            painter.setFont(font(11, bold=True))
            painter.drawText(face, Qt.AlignmentFlag.AlignCenter, sketch.shown)
        self._paint_length(painter, start + half + 2, road, road.bottom() + 16, sketch.reach_text)
        self._write(painter, sketch.control, QPointF(start, road.bottom() + 31), words)
