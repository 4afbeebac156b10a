"""The light and dark themes, for widgets, rich text and plots alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import jinja2
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from ctasep_gui.plots.chart import Ink
from ctasep_gui.plots.palette import DARK, LIGHT, Palette
from ctasep_gui.reports.formats.markup import ON_DARK, ON_WHITE, Colours


@dataclass(frozen=True, eq=False)
class Theme:
    """All colours of one theme: those of the plots, of rich text, and of the window around them."""

    plots: Palette
    colours: Colours
    backdrop: str
    border: str
    error: str

    @property
    def paper(self) -> str:
        """The background of plots, cards and fields, which lie on the `backdrop`."""
        return self.plots.paper

    @property
    def text(self) -> str:
        """The colour of ordinary text."""
        return self.plots.inks[Ink.TEXT]


THEMES = {
    "light": Theme(LIGHT, ON_WHITE, backdrop="#f1f4f7", border="#c3cbd5", error="#b3261e"),
    "dark": Theme(DARK, ON_DARK, backdrop="#14181d", border="#47515e", error="#ff8f84"),
}


def system_theme() -> Theme:
    """Return the light or the dark theme, whichever the operating system is set to."""
    is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return THEMES["dark" if is_dark else "light"]


def _palette(theme: Theme) -> QPalette:
    role, colours = QPalette.ColorRole, theme.colours
    palette = QPalette(QColor(theme.backdrop), QColor(theme.backdrop))
    for shade, roles in (
        (theme.paper, [role.Base, role.ToolTipBase, role.HighlightedText]),
        (theme.backdrop, [role.AlternateBase]),
        (theme.text, [role.WindowText, role.Text, role.ButtonText, role.ToolTipText]),
        (colours.quiet, [role.PlaceholderText]),
        (colours.accent, [role.Highlight, role.Link, role.Accent]),
    ):
        for part in roles:
            palette.setColor(part, QColor(shade))
    for part in role.WindowText, role.Text, role.ButtonText:
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(colours.quiet))
    return palette


@cache
def _style_sheet(theme: Theme) -> str:
    source = files("ctasep_gui.window.look").joinpath("style.qss").read_text(encoding="utf-8")
    template: jinja2.Template = jinja2.Template(source, undefined=jinja2.StrictUndefined)
    inks = {ink.name: shade for ink, shade in theme.plots.inks.items()}
    return template.render(theme=theme, inks=inks)


def apply_theme(theme: Theme) -> None:
    """Give the whole application a theme. Nothing is redrawn if it has that theme already."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if application.styleSheet() != _style_sheet(theme):
        application.setStyle("Fusion")  # the one style that obeys a palette on every system
        application.setPalette(_palette(theme))
        application.setStyleSheet(_style_sheet(theme))


@contextmanager
def style_sheet_lifted() -> Iterator[None]:
    """Build many widgets in half the time, by giving them the style sheet only at the end.

    Under a style sheet, Qt styles a widget and all its children again whenever it gets a parent.
    """
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    style_sheet = application.styleSheet()
    application.setStyleSheet("")
    try:
        yield
    finally:
        application.setStyleSheet(style_sheet)


def restyle(widget: QWidget, name: str, value: str | bool) -> None:
    """Set a property that the style sheet selects on, and make the widget's look follow it."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
