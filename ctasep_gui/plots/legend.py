"""A legend that flows in lines under the plot, where it can hide no data."""

from collections.abc import Sequence

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter, QPen

from ctasep_gui.plots.chart import (
    Bands,
    Ink,
    Keyed,
    Layer,
    Map,
    Rule,
    Series,
    Strip,
    Strokes,
    Trails,
)
from ctasep_gui.plots.layer_items import BAR_ALPHA
from ctasep_gui.plots.painted_items import STRIP_ALPHA, hatch, line_pen
from ctasep_gui.plots.palette import SHADE_ALPHA, Palette, font
from ctasep_gui.plots.street_items import paint_street_sample
from ctasep_gui.plots.street_layers import GreenBands, SignalBars
from units.display import number_text

_LINE = 17
_SAMPLE = 14
_SAMPLES: dict[type, int] = {Map: 170, Trails: 92}
_GAP = 9

_NEED_NO_KEY = ("", "Green", "Yellow")
"""The labels that a legend leaves out. Once red is named, a signal explains itself."""


class Legend:
    """A sample and a label for each named layer, laid out in lines `width` pixels wide."""

    def __init__(self, layers: Sequence[Layer], palette: Palette, width: float) -> None:
        self._palette, self._font = palette, font(11)
        self._places: list[tuple[Keyed, QRectF]] = []
        named = {
            layer.label: layer
            for layer in layers
            if isinstance(layer, Keyed) and layer.label not in _NEED_NO_KEY
        }
        x = y = 0.0
        for label, layer in named.items():
            sample = _SAMPLES.get(type(layer), _SAMPLE)
            needed = sample + 4 + QFontMetricsF(self._font).horizontalAdvance(label)
            if x and x + needed > width:
                x, y = 0, y + _LINE
            self._places.append((layer, QRectF(x, y, sample, _LINE)))
            x += needed + _GAP
        self.height = y + _LINE if named else 0

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        """Paint the legend with its top left at `corner`."""
        painter.setFont(self._font)
        for layer, place in self._places:
            box = place.translated(corner)
            painter.save()
            if isinstance(layer, Map):
                self._paint_colour_bar(painter, layer, box)
            elif isinstance(layer, Trails):
                self._paint_speed_bar(painter, layer, box)
            elif isinstance(layer, Bands):
                hatch(painter, box.adjusted(0, 3, 0, -3), layer, self._palette)
            elif isinstance(layer, Strip):
                fill = self._palette.colour(layer.ink, STRIP_ALPHA)
                painter.fillRect(box.adjusted(0, 3, 0, -3), fill)
            elif isinstance(layer, SignalBars | GreenBands):
                paint_street_sample(painter, layer, box, self._palette)
            elif isinstance(layer, Series | Rule | Strokes):
                self._paint_sample(painter, layer, box)
            painter.restore()
            text = QRectF(box.right() + 4, box.top(), 400, _LINE)
            self._write(painter, text, Qt.AlignmentFlag.AlignLeft, layer.label)

    def _write(self, painter: QPainter, box: QRectF, side: Qt.AlignmentFlag, text: str) -> None:
        painter.setPen(self._palette.colour(Ink.TEXT))
        painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter, text)

    def _paint_sample(self, painter: QPainter, layer: Series | Rule | Strokes, box: QRectF) -> None:
        if isinstance(layer, Strokes) and layer.width is None:
            painter.fillRect(
                box.adjusted(0, 3, 0, -3), self._palette.colour(layer.ink, SHADE_ALPHA)
            )
        elif isinstance(layer, Series) and layer.bar_width:
            painter.fillRect(box.adjusted(2, 3, -2, -3), self._palette.colour(layer.ink, BAR_ALPHA))
        elif not isinstance(layer, Series) or layer.line:
            painter.setPen(line_pen(layer, self._palette))
            painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))
        if isinstance(layer, Series) and layer.symbol:
            painter.translate(box.center())
            brush = QBrush(self._palette.colour(layer.ink))
            drawSymbol(painter, layer.symbol, min(layer.size, 11), QPen(Qt.PenStyle.NoPen), brush)

    def _paint_speed_bar(self, painter: QPainter, layer: Trails, box: QRectF) -> None:
        bar = box.adjusted(10, 5, -20, -5)
        painter.fillRect(bar, self._palette.speed_map().getGradient(bar.topLeft(), bar.topRight()))
        low, high = map(number_text, layer.scale)
        self._write(painter, box, Qt.AlignmentFlag.AlignLeft, low)
        self._write(painter, box, Qt.AlignmentFlag.AlignRight, high)

    def _paint_colour_bar(self, painter: QPainter, layer: Map, box: QRectF) -> None:
        low, high = layer.scale
        bar = box.adjusted(48, 4, -38, -4)
        gradient = self._palette.colour_map(layer.scale).getGradient(bar.topLeft(), bar.topRight())
        painter.fillRect(bar, gradient)
        decimals = 1 if high >= 1 or low < 0 else 2
        clipped = "≤ " if min(layer.values) < low else ""
        ends = clipped + number_text(low, decimals), number_text(high, decimals, signed=low < 0)
        self._write(
            painter, box.adjusted(-8, 0, -bar.width() - 41, 0), Qt.AlignmentFlag.AlignRight, ends[0]
        )
        self._write(
            painter, box.adjusted(bar.width() + 51, 0, 4, 0), Qt.AlignmentFlag.AlignLeft, ends[1]
        )
