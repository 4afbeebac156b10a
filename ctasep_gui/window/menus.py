"""The menu bar, its shortcuts and the tool bar.

Ctrl+D, E, K and U are avoided, since fields use them on X11.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QResizeEvent, QUndoGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

import scenarios
from ctasep_gui.window.documents.log_importer import LogImporter
from ctasep_gui.window.help import show_about, show_help
from ctasep_gui.window.look.icons import line_icon
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import button, styled
from ctasep_gui.window.pages.approach.alternatives import PIN_SHORTCUT
from ctasep_gui.window.pages.page import Documents
from ctasep_gui.window.pages.stack import Pages
from ctasep_gui.window.state.preferences import Preferences
from ctasep_gui.window.state.workspace import Workspace
from scenarios.files.store import corridor_examples, log_examples
from units import UnitSystem

_Key = QKeySequence.StandardKey
_THEME_NAMES = {"": "&System theme", "light": "&Light theme", "dark": "&Dark theme"}
_UNIT_NAMES = {UnitSystem.METRIC: "&Metric units", UnitSystem.US: "&US units"}
_MIN_WIDTH_FOR_WORDS = 130  # characters; in a narrower bar, the commands show only their icons


def _add(menu: QMenu, text: str, act: Callable[[], object], keys: _Key | str = "") -> QAction:
    action = menu.addAction(text)
    # Left to guess from the text, Qt on macOS would take "Options" for the Preferences command.
    action.setMenuRole(QAction.MenuRole.NoRole)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: act())
    return action


def _without_mnemonics(text: str) -> str:
    """Double each &, which Qt would otherwise take for the mark of a menu's shortcut letter."""
    return text.replace("&", "&&")


class Commands(NamedTuple):
    """The parts of the window that carry out the menus' commands."""

    documents: Documents
    log_importer: LogImporter
    pages: Pages
    open: Callable[[], None]
    open_files: Callable[[Sequence[Path]], None]


class Menus(QObject):
    """Fills the window's menu bar, and keeps its ticks and the wording of Export up to date."""

    def __init__(self, window: QMainWindow, workspace: Workspace, commands: Commands) -> None:
        super().__init__(window)
        self._window, self._workspace, self._commands = window, workspace, commands
        self._preferences = workspace.preferences
        self.tools: dict[str, QAction] = {}
        """The actions that the tool bar repeats, by the names of their icons."""
        self._units: dict[UnitSystem, QAction] = {}
        self._themes: dict[str, QAction] = {}
        self._histories = QUndoGroup(self)
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_study(bar.addMenu("&Study"))
        self._fill_view(bar.addMenu("&View"))
        menu = bar.addMenu("&Help")
        _add(menu, "&Reading the results", lambda: show_help(window, self._preferences.theme), "F1")
        about = _add(menu, "&About ctasep", lambda: show_about(window))
        about.setMenuRole(QAction.MenuRole.AboutRole)
        commands.pages.view_changed.connect(self._refresh)
        self._preferences.changed.connect(self._refresh)
        self._refresh()

    def _fill_file(self, menu: QMenu) -> None:
        documents, pages = self._commands.documents, self._commands.pages
        _add(menu, "&New", documents.filing.new, "Ctrl+N")
        _add(menu, "New corri&dor", documents.corridor_filing.new, "Ctrl+Shift+N")
        self.tools["new"] = QAction("New", self)
        self.tools["new"].triggered.connect(lambda: pages.filing_in_view.new())
        self.tools["open"] = _add(menu, "&Open…", self._commands.open, _Key.Open)
        self._examples = menu.addMenu("Open e&xample")
        self._examples.aboutToShow.connect(self._fill_examples)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._fill_recent)
        _add(menu, "&Import Synchro or SUMO…", documents.importing.ask_files, "Ctrl+I")
        _add(menu, "Import &counts…", documents.count_importer.ask_and_import, "Ctrl+Shift+I")
        _add(menu, "Import a controller's &log…", self._commands.log_importer.ask_and_import)
        menu.addSeparator()
        self.tools["save"] = _add(menu, "&Save", pages.save, _Key.Save)
        _add(menu, "Save &as…", partial(pages.save, asks_where=True), "Ctrl+Shift+S")
        self.tools["export"] = _add(menu, "", lambda: pages.in_view.export(), "Ctrl+P")
        menu.addSeparator()
        _add(menu, "&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_examples(self) -> None:
        self._examples.clear()
        for path in scenarios.examples().values():
            title = _without_mnemonics(scenarios.load_scenario(path).name)
            _add(self._examples, title, partial(self._commands.documents.filing.open, path))
        self._examples.addSeparator()
        for path in corridor_examples().values():
            title = _without_mnemonics(f"{scenarios.load_corridor(path).name}, a corridor")
            _add(
                self._examples, title, partial(self._commands.documents.corridor_filing.open, path)
            )
        log = [log_examples()["elm-street-before"]]
        _add(
            self._examples,
            "Elm Street, a controller's log",
            partial(self._commands.open_files, log),
        )

    def _fill_recent(self) -> None:
        self._recent.clear()
        for path in self._preferences.recent:
            _add(
                self._recent,
                _without_mnemonics(str(path)),
                partial(self._commands.open_files, [path]),
            )
        self._recent.setEnabled(not self._recent.isEmpty())

    def _fill_edit(self, menu: QMenu) -> None:
        history = self._histories
        history.addStack(self._workspace.draft.history)
        history.addStack(self._workspace.corridor_draft.history)
        undo, redo = (
            history.createUndoAction(self, "&Undo"),
            history.createRedoAction(self, "&Redo"),
        )
        undo.setShortcuts(_Key.Undo)
        usual = [keys.toString() for keys in QKeySequence.keyBindings(_Key.Redo)]
        redo.setShortcuts(
            list(map(QKeySequence, dict.fromkeys(["Ctrl+Y", "Ctrl+Shift+Z", *usual])))
        )
        menu.addActions([undo, redo])

    def _fill_study(self, menu: QMenu) -> None:
        pages, workspace = self._commands.pages, self._workspace
        self.tools["advise"] = _add(menu, "A&dvise", pages.advise, "Ctrl+R")
        self.tools["advise"].setToolTip("Find the control that pays best, and its worth (Ctrl+R)")
        _add(menu, "&Optimise capacity", pages.optimise, "Ctrl+Shift+R")
        _add(menu, "&Pin for comparison", pages.approach.alternatives.pin, PIN_SHORTCUT)
        _add(menu, "&Reproduce the paper", partial(pages.show_page, "Paper"), "Ctrl+4")
        menu.addSeparator()
        _add(menu, "&Cancel", workspace.jobs.cancel, "Esc")
        _add(menu, "Compute &again", lambda: pages.in_view.resume(), "F5")

    def _fill_view(self, menu: QMenu) -> None:
        preferences = self._preferences
        units, themes = QActionGroup(self), QActionGroup(self)
        for system, text in _UNIT_NAMES.items():
            self._units[system] = _add(menu, text, partial(preferences.choose_units, system))
            units.addAction(self._units[system]).setCheckable(True)
        menu.addSeparator()
        for name, text in _THEME_NAMES.items():
            self._themes[name] = _add(menu, text, partial(preferences.choose_theme, name))
            themes.addAction(self._themes[name]).setCheckable(True)
        menu.addSeparator()
        pages = self._commands.pages
        for number, title in enumerate(["Approach", "Corridor", "Network"], 1):
            _add(menu, title, partial(pages.show_page, title), f"Ctrl+{number}")
        menu.addSeparator()
        for index in range(pages.approach.tabs.count()):
            title = pages.approach.tabs.tabText(index)
            _add(menu, title, partial(pages.show_tab, index), f"Ctrl+{(5 + index) % 10}")

    def _refresh(self) -> None:
        preferences = self._preferences
        self._units[preferences.system].setChecked(True)
        self._themes.get(preferences.theme_name, self._themes[""]).setChecked(True)
        pages = self._commands.pages
        history = pages.filing_in_view.draft.history
        self._histories.setActiveStack(history)
        history.setActive(not pages.shows_network)  # Undo must not edit what is out of view
        subject = pages.in_view.subject()
        self.tools["export"].setText(f"&Export {subject}…")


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
