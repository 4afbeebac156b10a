"""Labels, buttons and report views that never take a user's text for markup."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ctasep_gui.reports.document import Block
from ctasep_gui.reports.formats.markup import block_html, style_sheet
from ctasep_gui.window.look.theme import Theme
from units.display import with_signs_attached

Widget = TypeVar("Widget", bound=QWidget)


def styled(widget: Widget, name: str) -> Widget:
    """Give a widget the name that the style sheet knows it by."""
    widget.setObjectName(name)
    return widget


def size_to_screen(window: QWidget, usual: QSize) -> None:
    """Give a window its usual size, or less if it would not fit on the screen with its frame."""
    window.resize(usual.boundedTo(window.screen().availableSize() - QSize(16, 40)))


def label(text: str = "", role: str = "", wraps: bool = False) -> QLabel:
    """Make a label that shows its text literally. `role` picks a look from the style sheet."""
    made = QLabel(text, wordWrap=wraps, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def tooltip(*paragraphs: str) -> str:
    """Turn plain paragraphs into a tooltip that wraps, leaving out the empty ones."""
    escaped = (html.escape(text).replace("\n", "<br>") for text in paragraphs if text)
    return "".join(f"<p>{text}</p>" for text in escaped)


def button(text: str, act: Callable[[], object], help: str = "") -> QPushButton:
    """Make a button that calls `act` without arguments, and has `help` as its tooltip."""
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tooltip(help))
    made.clicked.connect(lambda: act())
    return made


def row(*widgets: QWidget | None) -> QHBoxLayout:
    """Lay widgets out side by side. None stands for a gap that takes the spare room."""
    layout = QHBoxLayout()
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout


def column(
    parent: QWidget,
    *parts: QWidget | QLayout | None,
    grows: QWidget | None = None,
    spacing: int = 6,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
) -> QWidget:
    """Fill `parent` with parts, one under another, and return it.

    The spare room goes to `grows`, or to a gap where a part is None. `margins` are in pixels: left,
    top, right and bottom.
    """
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part, int(part is grows))
    return parent


def card(widget: QWidget) -> QWidget:
    """Put a widget in a frame with a border and the theme's paper as its background."""
    return column(styled(QFrame(), "card"), widget, margins=(3, 3, 3, 3))


def fold_button(text: str, role: str = "fold") -> QToolButton:
    """Make a button with an arrow that opens a folded section. It is checked while that is open."""
    made, arrow = styled(QToolButton(), role), Qt.ArrowType
    made.setText(text)
    made.setCheckable(True)
    made.setArrowType(arrow.RightArrow)
    made.setIconSize(QSize(9, 9))
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.toggled.connect(lambda on: made.setArrowType(arrow.DownArrow if on else arrow.RightArrow))
    return made


class ReportView(QTextBrowser):
    """Shows the headings, paragraphs and tables of a report. `name` is for screen readers."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # or narrow columns would split words
        self._html = ""

    def show_blocks(self, blocks: Iterable[Block], theme: Theme) -> None:
        """Replace what is shown, keeping the place to which the reader has scrolled."""
        body = "".join(str(block_html(block, theme.colours)) for block in blocks)
        body = body.replace('width="100%"', 'width="99%"')  # else rounding brings a scroll bar
        page = f"<style>{style_sheet(theme.colours)}</style>{body}"
        if page != self._html:
            self._html, scrolled = page, self.verticalScrollBar().value()
            self.setHtml(with_signs_attached(page))
            self.verticalScrollBar().setValue(scrolled)
