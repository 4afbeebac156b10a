"""Colours for light, dark and print, after Okabe and Ito's set for colour-blind readers."""

from collections.abc import Mapping
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtGui import QColor, QFont, QGuiApplication

from ctasep_gui.plots.chart import Ink, Span

SHADE_ALPHA = 45


@dataclass(frozen=True, eq=False)
class Palette:
    """A theme's background colour, and its shade for each ink."""

    paper: str
    inks: Mapping[Ink, str]
    pixel_ratio: float = 1
    """pyqtgraph counts a line's width in device pixels, which are half as large at 200 %."""

    def colour(self, ink: Ink, alpha: int = 255) -> QColor:
        """Return an ink's shade, with an opacity from 0 to 255."""
        colour = QColor(self.inks[ink])
        colour.setAlpha(alpha)
        return colour

    def colour_map(self, scale: Span) -> pg.ColorMap:
        """Return colours from the background's to blue, led by red for negative values."""
        colours = [self.inks[Ink.RED], self.paper, self.inks[Ink.BLUE]]
        return pg.ColorMap(None, colours if scale[0] < 0 else colours[1:])

    def speed_map(self) -> pg.ColorMap:
        """Return colours for speeds from slow to fast, which all stand out from the background."""
        slow_to_fast = Ink.RED, Ink.ORANGE, Ink.ORANGE, Ink.GREEN, Ink.SKY
        return pg.ColorMap([0, 0.35, 0.5, 0.75, 0.95], [self.inks[ink] for ink in slow_to_fast])


_SHADES = {  # on light paper, and on dark
    Ink.BLUE: ("#0072b2", "#56a9e8"),
    Ink.ORANGE: ("#e69f00", "#f0b030"),
    Ink.GREEN: ("#009e73", "#25b88d"),
    Ink.PURPLE: ("#cc79a7", "#dd94bb"),
    Ink.SKY: ("#4aa3d8", "#4d9fd3"),
    Ink.RED: ("#c8500a", "#f26f4e"),
    Ink.GREY: ("#667180", "#9aa5b3"),
    Ink.TEXT: ("#1d2733", "#e6eaf0"),
    Ink.YELLOW: ("#e8c800", "#f0e442"),
}
LIGHT = Palette("#ffffff", {ink: light for ink, (light, _) in _SHADES.items()})
DARK = Palette("#1c2128", {ink: dark for ink, (_, dark) in _SHADES.items()})


def font(pixels: int, bold: bool = False) -> QFont:
    """Return a font in pixels and unhinted, so that text lays out alike on screen and in print."""
    chosen = QFont(QGuiApplication.font())
    chosen.setPixelSize(pixels)
    chosen.setBold(bold)
    chosen.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return chosen
