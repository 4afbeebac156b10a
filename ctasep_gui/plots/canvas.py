"""One chart on a pyqtgraph canvas, with its title, caption and legend."""

from dataclasses import replace
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from ctasep_gui.plots.chart import HOUR_OF_THE_DAY, Chart, Ink, Span, Strip
from ctasep_gui.plots.layer_items import layer_items
from ctasep_gui.plots.legend import Legend
from ctasep_gui.plots.painted_items import STRIP_HEIGHT
from ctasep_gui.plots.palette import Palette, font
from ctasep_gui.plots.row_labels import RowLabels
from scenarios.definition.day_tables import clock_text
from units.display import unbroken

_MARGIN = 8
_TITLE_HEIGHT = 19
_TITLE_PIXELS = 13, 12, 11, 10  # a long title is set smaller before it is cut short
_WRAPPED = Qt.TextFlag.TextWordWrap
_ELIDED = Qt.TextElideMode.ElideRight


class _Frame(pg.GraphicsWidget):  # type: ignore[misc]
    """Writes the words round the plot as plain text, and gives the plot the room that is left."""

    def __init__(self, plot: pg.PlotItem, corner: float) -> None:
        super().__init__()
        self._plot, self._corner = plot, corner
        self._shown: tuple[Chart, Palette, Legend] | None = None
        self._caption = QRectF()
        self.row_labels: RowLabels | None = None
        plot.setParentItem(self)
        plot.vb.sigYRangeChanged.connect(lambda: self.update())

    def arrange(self, chart: Chart, palette: Palette) -> None:
        room = self.rect().adjusted(_MARGIN, _MARGIN + _TITLE_HEIGHT, -_MARGIN, -_MARGIN / 2)
        legend = Legend(chart.layers, palette, room.width())
        self._shown, self._caption = (chart, palette, legend), QRectF(room)
        caption = unbroken(chart.caption)
        needed = QFontMetricsF(font(11)).boundingRect(room, _WRAPPED, caption).height()
        self._caption.setHeight(needed + 2 if chart.caption else 0)
        self.row_labels = RowLabels(chart.rows, palette, room.width())
        right = -4 - self.row_labels.width
        self._plot.setGeometry(room.adjusted(-6, self._caption.height() + 2, right, -legend.height))
        self.update()

    def resizeEvent(self, event: Any) -> None:
        if self._shown:
            self.arrange(*self._shown[:2])

    def paint(self, painter: QPainter, *options: Any) -> None:
        if not self._shown:
            return
        chart, palette, legend = self._shown
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(palette.colour(Ink.TEXT))
        room = self.rect().width() - 2 * _MARGIN - self._corner
        for pixels in _TITLE_PIXELS:
            painter.setFont(font(pixels, bold=True))
            if QFontMetricsF(painter.font()).horizontalAdvance(chart.title) <= room:
                break
        title = QFontMetricsF(painter.font()).elidedText(chart.title, _ELIDED, room)
        painter.drawText(QPointF(_MARGIN, _MARGIN + 13), title)
        painter.setFont(font(11))
        painter.drawText(self._caption, _WRAPPED, unbroken(chart.caption))
        legend.paint(painter, QPointF(_MARGIN, self._plot.geometry().bottom()))
        if self.row_labels and chart.rows:
            view = self._plot.vb
            self.row_labels.paint(
                painter, view.mapRectToItem(self, view.rect()), view.viewRange()[1]
            )


class _UprightAxis(pg.AxisItem):  # type: ignore[misc]
    """The y axis, which leaves out its ticks beside a strip, since that has its own scale."""

    strip = 0.0

    def tickValues(self, foot: float, top: float, size: float) -> list[tuple[float, list[float]]]:
        covered = self.strip * abs(top - foot) / size
        return [
            (spacing, [value for value in values if abs(value - foot) >= covered])
            for spacing, values in super().tickValues(foot, top, size)
        ]


class _LevelAxis(pg.AxisItem):  # type: ignore[misc]
    """The x axis, which writes parts of an hour of the day as a clock does."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.labelText == HOUR_OF_THE_DAY and spacing < 1:
            return [clock_text(round(60 * hour)) for hour in values]
        return list(super().tickStrings(values, scale, spacing))


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """A widget that draws one chart at a time, for the window and for pictures alike."""

    def __init__(self, palette: Palette, corner: float = 0) -> None:
        """The title leaves `corner` pixels free at the top right, as for a button."""
        super().__init__(background=palette.paper)
        self.chart: Chart | None = None
        self.colours = palette
        axes = {"left": _UprightAxis("left"), "bottom": _LevelAxis("bottom")}
        self.plot = pg.PlotItem(enableMenu=False, axisItems=axes)
        self.plot.hideButtons()
        self.plot.disableAutoRange()
        # Only while an axis has no label: later, this call itself scales the ticks for good.
        for side in "bottom", "left":
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        self._frame = _Frame(self.plot, corner)
        self._items: list[Any] = []
        self.setCentralItem(self._frame)

    def draw(self, chart: Chart, palette: Palette, pixel_ratio: float) -> None:
        """Replace what is shown.

        `pixel_ratio` is the screen's device pixels to one logical pixel.
        """
        old, labels = self.chart, (chart.x_label, chart.y_label)
        if old is None or (old.x_label, old.y_label) != labels or self.colours is not palette:
            self.colours = palette
            self._style_axis(self.plot.getAxis("bottom"), chart.x_label)
            self._style_axis(self.plot.getAxis("left"), chart.y_label)
            self.plot.getAxis("left").setWidth(56)
            self.plot.getAxis("bottom").setHeight(38)
        self.chart = chart
        self.plot.getAxis("bottom").setTickSpacing(levels=chart.x_ticks and [(chart.x_ticks, 0)])
        has_strip = any(isinstance(layer, Strip) for layer in chart.layers)
        self.plot.getAxis("left").strip = STRIP_HEIGHT if has_strip else 0
        self.use_paper(palette.paper)
        palette = replace(palette, pixel_ratio=pixel_ratio)
        for item in self._items:
            self.plot.vb.removeItem(item)
        self._items = [item for layer in chart.layers for item in layer_items(layer, palette)]
        if 0 in chart.y_includes:
            self._items.insert(0, pg.InfiniteLine(0, 0, pg.mkPen(palette.colour(Ink.GREY))))
        for item in self._items:
            self.plot.vb.addItem(item, ignoreBounds=True)
        self.plot.invertY(chart.y_downward)
        self.plot.vb.setAspectLocked(chart.to_scale)
        self.plot.showAxis("bottom", not chart.to_scale)
        self.plot.showAxis("left", not chart.to_scale and bool(chart.y_label or not chart.x_label))
        self.set_ranges(chart.ranges())
        self._frame.arrange(chart, palette)

    def row_boxes(self) -> dict[int, QRectF]:
        """Return where the labels of the chart's rows are in the scene, by the rows' indices."""
        labels, view = self._frame.row_labels, self.plot.vb
        return labels.boxes(view.mapRectToScene(view.rect()), self.ranges()[1]) if labels else {}

    def use_paper(self, colour: str) -> None:
        """Set the background colour, unless it is that already."""
        if colour != self.backgroundBrush().color().name():  # setting it repaints everything
            self.setBackground(colour)

    def _style_axis(self, axis: pg.AxisItem, label: str) -> None:
        grey = self.colours.colour(Ink.GREY)
        axis.setStyle(tickFont=font(11), maxTickLevel=0, tickAlpha=0.16)
        axis.setTickDensity(1.5)
        axis.setPen(grey)
        axis.setTextPen(grey)
        axis.setGrid(255)
        axis.label.setFont(font(11))
        axis.setLabel(escape(label), color=self.colours.inks[Ink.TEXT])

    def ranges(self) -> tuple[Span, Span]:
        """Return the stretches of x and of y that are in view."""
        (left, right), (bottom, top) = self.plot.viewRange()
        return (left, right), (bottom, top)

    def set_ranges(self, ranges: tuple[Span, Span]) -> None:
        """Show exactly these stretches of x and of y."""
        self.plot.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
