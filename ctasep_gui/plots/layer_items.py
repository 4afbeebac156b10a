"""The pyqtgraph items that draw each kind of layer."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QFontMetricsF

from ctasep_gui.plots.chart import (
    Bands,
    Ink,
    Layer,
    Map,
    Note,
    Rule,
    Series,
    Sketch,
    Strip,
    Strokes,
    Trails,
)
from ctasep_gui.plots.map_items import ScaleBarItem, StreetNamesItem
from ctasep_gui.plots.network_map import ScaleBar, StreetNames
from ctasep_gui.plots.painted_items import BandsItem, StripItem, StrokesItem, TrailsItem, line_pen
from ctasep_gui.plots.palette import SHADE_ALPHA, Palette, font
from ctasep_gui.plots.sketch_item import SketchItem
from ctasep_gui.plots.street_items import GreenBandsItem, SignalBarsItem
from ctasep_gui.plots.street_layers import GreenBands, SignalBars

BAR_ALPHA = 190
_PAINTERS: dict[type, Callable[[Any, Palette], Any]] = {
    Trails: TrailsItem,
    Bands: partial(BandsItem, depth=-1),
    Strip: partial(StripItem, depth=2),
    Sketch: SketchItem,
    SignalBars: SignalBarsItem,
    StreetNames: StreetNamesItem,
    ScaleBar: partial(ScaleBarItem, depth=4),
}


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
    if series.bar_width:
        fill = palette.colour(series.ink, BAR_ALPHA)
        yield pg.BarGraphItem(x=x, height=y, width=series.bar_width, brush=fill, pen=pg.mkPen(None))
        if len(series.low):
            whiskers = np.column_stack([x, series.low, x, series.high])
            yield StrokesItem(Strokes("", Ink.TEXT, whiskers, 1), palette)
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
    """Yield the pyqtgraph items that draw one layer of a chart."""
    if isinstance(layer, Series):
        yield from _series_items(layer, palette)
    elif isinstance(layer, Map):
        yield _map_item(layer, palette)
    elif isinstance(layer, Strokes):
        yield StrokesItem(layer, palette, depth=-1 if layer.width is None else 0)
    elif type(layer) in _PAINTERS:
        yield _PAINTERS[type(layer)](layer, palette)
    elif isinstance(layer, GreenBands):
        yield GreenBandsItem(layer, palette)
        if not layer.is_faint:
            yield GreenBandsItem(layer, palette, writes_widths=True)
    elif isinstance(layer, Rule):
        yield pg.InfiniteLine(layer.x, pen=line_pen(layer, palette))
    elif isinstance(layer, Note):
        yield _NoteItem(layer, palette)
