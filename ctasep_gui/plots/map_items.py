"""Painting a map's street names and its scale bar. Both keep their size at any zoom."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from core.estimates import Values
from ctasep_gui.plots.chart import Ink
from ctasep_gui.plots.network_map import ScaleBar, StreetName, StreetNames
from ctasep_gui.plots.painted_items import PaintedItem
from ctasep_gui.plots.palette import Palette, font

_CELL = 8
"""Labels keep apart by claiming the squares of this many pixels that they cover."""
_TEXT_HEIGHT = 13
_BESIDE_STREET = 8
_BESIDE_CORRIDOR = 12
_MAX_TRIES = 6
_PIXELS_A_NAME = 7_000
"""The map has at most one name for so much of its area, so that the streets stay in sight."""
_PAPER_ALPHA = 205
_SCALE_PIXELS = 110

_Cells = set[tuple[int, int]]


class _Spot(NamedTuple):
    """Where a label's middle is, in pixels, and its slope in radians."""

    x: float
    y: float
    angle: float

    def cells(self, width: float) -> _Cells:
        """The squares that a label of this width covers here."""
        across, down = math.cos(self.angle), math.sin(self.angle)
        steps = math.ceil(width / _CELL)
        return {
            (
                int((self.x + along * across - aside * down) // _CELL),
                int((self.y + along * down + aside * across) // _CELL),
            )
            for along in (width * (step / steps - 0.5) for step in range(steps + 1))
            for aside in (-_TEXT_HEIGHT / 3, _TEXT_HEIGHT / 3)
        }

    def fits(self, width: float, box: QRectF) -> bool:
        """Whether a label of this width lies wholly inside the box."""
        across, down = abs(math.cos(self.angle)), abs(math.sin(self.angle))
        half_width = (width * across + _TEXT_HEIGHT * down) / 2
        half_height = (width * down + _TEXT_HEIGHT * across) / 2
        room = box.adjusted(half_width, half_height, -half_width, -half_height)
        return room.left() <= self.x <= room.right() and room.top() <= self.y <= room.bottom()


def _reading_angle(across: float, down: float) -> float:
    """Text reads to the right or, on a street that is nearly upright, upward."""
    return (math.atan2(down, across) + 0.55 * math.pi) % math.pi - 0.55 * math.pi


def _spots_beside(stretches: Values, box: QRectF, beside: float) -> Iterator[_Spot]:
    """Places on both sides of the stretches in view, starting from the middle of those."""
    starts, runs = stretches[:, :2], stretches[:, 2:] - stretches[:, :2]
    points = np.vstack([starts + share * runs for share in (0.5, 0.2, 0.8)])
    runs = np.tile(runs, (3, 1))
    inside = ((points >= 0) & (points <= (box.width(), box.height()))).all(axis=1)
    points, runs = points[inside], runs[inside]
    if not len(points):
        return
    nearest_first = np.argsort(np.hypot(*(points - points.mean(axis=0)).T), kind="stable")
    for index in nearest_first[:: math.ceil(len(points) / _MAX_TRIES)]:
        (x, y), angle = points[index].tolist(), _reading_angle(*runs[index].tolist())
        for side in beside, -beside:
            yield _Spot(x + side * math.sin(angle), y - side * math.cos(angle), angle)


def _spots_beyond(stretches: Values, width: float) -> Iterator[_Spot]:
    """Places in line with a street that is too short for its name, past where its roads start."""
    for x, y, end_x, end_y in stretches[:2].tolist():
        if length := math.hypot(x - end_x, y - end_y):
            across, down = (x - end_x) / length, (y - end_y) / length
            reach = width / 2 + max(_BESIDE_CORRIDOR - length, 0)
            yield _Spot(x + reach * across, y + reach * down, _reading_angle(across, down))


class _Label(NamedTuple):
    """A name as it is to be painted, and its width in pixels."""

    name: StreetName
    text: str
    width: float
    spot: _Spot


class StreetNamesItem(PaintedItem[StreetNames]):
    """Writes each name along its street, where there is room for it."""

    def __init__(self, layer: StreetNames, palette: Palette) -> None:
        super().__init__(layer, palette, depth=3)
        self._fonts = {False: font(10), True: font(11, bold=True)}
        self._placed_for: tuple[QRectF, QRectF] | None = None
        self._placed: list[_Label] = []

    def _pixels(self, points: Values) -> Values:
        """Convert rows of x y pairs from the map's coordinates."""
        view, across, up = self.scales()
        moved = (points.reshape(-1, 2) - (view.left(), view.bottom())) * (across, -up)
        return np.reshape(moved, points.shape)

    def _candidates(self, name: StreetName, box: QRectF) -> Iterator[_Label]:
        """The ways to write a name within the view, with the best first."""
        stretches, metrics = (
            self._pixels(name.stretches),
            QFontMetricsF(self._fonts[name.is_corridor]),
        )
        extent = math.hypot(*np.ptp(stretches.reshape(-1, 2), axis=0))
        for text in [f"{name.text}: {name.detail}", name.text] if name.detail else [name.text]:
            width = metrics.horizontalAdvance(text) + 4
            if text != name.text and extent < 0.8 * width:
                continue
            spots: Iterator[_Spot]
            if name.is_corridor:
                ends = np.array([stretches[0], stretches[-1, [2, 3, 0, 1]]])
                spots = chain(
                    _spots_beside(stretches, box, _BESIDE_CORRIDOR), _spots_beyond(ends, width + 12)
                )
            elif extent < width / 2:
                spots = _spots_beyond(stretches, width)
            else:
                spots = _spots_beside(stretches, box, _BESIDE_STREET)
            yield from (_Label(name, text, width, spot) for spot in spots if spot.fits(width, box))

    def _place(self, box: QRectF) -> list[_Label]:
        taken = _Spot(_SCALE_PIXELS / 2, box.height() - _TEXT_HEIGHT, 0).cells(_SCALE_PIXELS)
        for x, y in self._pixels(np.array(self._layer.keep_clear).reshape(-1, 2)).tolist():
            taken |= _Spot(x, y - _TEXT_HEIGHT / 2, 0).cells(_TEXT_HEIGHT)
        placed: list[_Label] = []
        for name in self._layer.names:
            if not name.is_corridor and len(placed) >= box.width() * box.height() / _PIXELS_A_NAME:
                break
            for label in self._candidates(name, box):
                if taken.isdisjoint(cells := label.spot.cells(label.width)):
                    taken |= cells
                    placed.append(label)
                    break
        return placed

    def written(self) -> list[str]:
        """Return the names that there is room for in the present view."""
        return [label.text for label in self._place(self.getViewBox().rect())]

    def paint(self, painter: QPainter, *options: Any) -> None:
        paper = QColor(self._palette.paper)
        paper.setAlpha(_PAPER_ALPHA)
        with self.in_pixels(painter) as box:
            if (view := (self.getViewBox().viewRect(), box)) != self._placed_for:
                self._placed_for, self._placed = view, self._place(box)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for name, text, width, spot in reversed(self._placed):
                painter.save()
                painter.translate(spot.x, spot.y)
                painter.rotate(math.degrees(spot.angle))
                area = QRectF(-width / 2, -_TEXT_HEIGHT / 2, width, _TEXT_HEIGHT)
                if name.is_corridor:
                    painter.fillRect(area, paper)
                painter.setFont(self._fonts[name.is_corridor])
                painter.setPen(self._palette.colour(name.ink))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
                painter.drawText(area, flags, text)
                painter.restore()


class ScaleBarItem(PaintedItem[ScaleBar]):
    """Draws a `ScaleBar` at the bottom left of the view."""

    def paint(self, painter: QPainter, *options: Any) -> None:
        with self.in_pixels(painter) as box:
            pixel = self.getViewBox().viewRect().width() / box.width()
            if (bar := self._layer.longest_within(_SCALE_PIXELS * pixel)) is None:
                return
            left, foot = 8, box.bottom() - 6
            right = left + bar[0] / pixel
            painter.setPen(QPen(self._palette.colour(Ink.TEXT), 1))
            painter.drawLine(QLineF(left, foot, right, foot))
            painter.drawLines([QLineF(x, foot, x, foot - 4) for x in (left, right)])
            painter.setFont(font(10))
            painter.drawText(QPointF(left + 4, foot - 5), bar[1])
