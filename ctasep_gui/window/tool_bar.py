"""The bar with the pages, the commonest commands and the units."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from ctasep_gui.window.look.icons import line_icon
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import button, styled
from ctasep_gui.window.pages.stack import Pages
from ctasep_gui.window.state.preferences import Preferences
from units import UnitSystem

_MIN_WIDTH_FOR_WORDS = 130  # characters; in a narrower bar, the commands show only their icons


class ToolBar(QToolBar):
    """Lets the user switch page and units, and offers the commonest commands of the menus."""

    def __init__(
        self, preferences: Preferences, pages: Pages, tools: Mapping[str, QAction]
    ) -> None:
        """`tools` maps the names of icons to actions. The one under "advise" is the main button."""
        super().__init__("Tools", movable=False, iconSize=QSize(16, 16))
        self.toggleViewAction().setVisible(False)
        self._preferences, self._tools = preferences, dict(tools)
        advise = self._tools.pop("advise")
        self.advise = styled(button(advise.iconText(), advise.trigger, advise.toolTip()), "primary")
        self._titles = Switch("Page", {title: title for title in pages.by_title}, "page")
        self._titles.chosen.connect(pages.show_page)
        pages.view_changed.connect(lambda: self._show_page(pages.title))
        self._show_page(pages.title)
        self._units = Switch("Units", {system.value: system.speed for system in UnitSystem})
        self._units.chosen.connect(lambda name: preferences.choose_units(UnitSystem(name)))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(self._titles)
        self.addSeparator()
        for action in self._tools.values():
            action.setIconVisibleInMenu(False)
            self.addAction(action)
        self.addSeparator()
        self.addWidget(self.advise)
        self.addWidget(gap)
        self.addWidget(self._units)
        preferences.changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        style, fits = (
            Qt.ToolButtonStyle,
            _MIN_WIDTH_FOR_WORDS * self.fontMetrics().horizontalAdvance("x"),
        )
        has_words = self.width() >= fits
        self.setToolButtonStyle(
            style.ToolButtonTextBesideIcon if has_words else style.ToolButtonIconOnly
        )

    def _show_page(self, title: str) -> None:
        self._titles.show_choice(title)
        self._titles.buttons["Paper"].setVisible(title == "Paper")  # the Study menu leads there

    def _refresh(self) -> None:
        self._units.show_choice(self._preferences.system.value)
        for name, action in self._tools.items():
            action.setIcon(line_icon(name, self._preferences.theme.colours.accent))
