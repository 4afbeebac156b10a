"""The list of a network's approaches, to pick from."""

from dataclasses import replace
from enum import IntEnum
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ctasep_gui.reports.study_tables import skipped_table
from ctasep_gui.window.look.widgets import Page, button, label, row, tooltip
from ctasep_gui.window.state.preferences import Preferences
from scenarios import Approaches, Scenario
from units import UnitSystem

_HEADER = ["Approach", "Lanes", "Length", "Cycle", "Effective green", "Demand"]


class Choice(IntEnum):
    OPEN = 1
    SCREEN = 2
    SAVE = 3
    ADD_PROGRAMS = 4


def _item(scenario: Scenario, system: UnitSystem) -> QTreeWidgetItem:
    road, demand = scenario.road, scenario.traffic.demand
    values = road.length, scenario.signal.cycle, scenario.effective_green
    texts = [scenario.name, str(road.lanes), *map(system.text, values)]
    texts.append(scenario.traffic.no_demand if demand is None else system.text(demand))
    item = QTreeWidgetItem(texts)
    item.setToolTip(0, tooltip(scenario.notes))
    for column in range(1, len(_HEADER)):
        item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


class ImportDialog(QDialog):
    def __init__(
        self, found: Approaches, path: Path, preferences: Preferences, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self._found = found
        system = found.scenarios[0].unit_system if found.scenarios else preferences.system
        self._items = [_item(each, system) for each in found.scenarios]
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setAccessibleName("Approaches")
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.setHeaderLabels(_HEADER)
        self.list.addTopLevelItems(self._items)
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(header.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, header.ResizeMode.Stretch)
        self.list.itemSelectionChanged.connect(self._follow_selection)
        self.list.itemActivated.connect(lambda: self.done(Choice.OPEN))
        search = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        search.setAccessibleName("Filter by name")
        search.textChanged.connect(self._filter)
        self.buttons = {choice: button("", partial(self.done, choice)) for choice in Choice}
        self.buttons[Choice.OPEN].setText("Open in form")
        self.buttons[Choice.ADD_PROGRAMS].setText("Add programs or routes…")
        layout = QVBoxLayout(self)
        advice = "Pick one to open, or several to screen or save."
        layout.addWidget(label(" ".join([f"{path.name}: {advice}", *found.remarks]), wraps=True))
        layout.addWidget(search)
        layout.addWidget(self.list, 3)
        if found.skipped:
            page = Page("Approaches left out")
            page.show_blocks([skipped_table(found.skipped)], preferences.theme)
            layout.addWidget(page, 1)
        *actions, programs = self.buttons.values()
        layout.addLayout(row(programs, None, *actions, button("Cancel", self.reject)))
        programs.setVisible(path.suffix.lower() in (".xml", ".gz", ".sumocfg", ".cfg"))
        self._follow_selection()
        self.resize(860, 560)

    def ask(self) -> Choice | None:
        result = self.exec()
        return Choice(result) if result else None

    def picked(self) -> Approaches:
        """The selected approaches, or else all that the filter shows."""
        pairs = zip(self._found.scenarios, self._items, strict=True)
        shown = [(scenario, item) for scenario, item in pairs if not item.isHidden()]
        chosen = [each for each, item in shown if item.isSelected()] or [each for each, _ in shown]
        is_all = len(chosen) == len(self._items)
        return replace(self._found, scenarios=chosen, skipped=self._found.skipped if is_all else [])

    def _filter(self, text: str) -> None:
        for item in self._items:
            item.setHidden(text.casefold() not in item.text(0).casefold())
        self._follow_selection()

    def _follow_selection(self) -> None:
        count = len(self.picked().scenarios)
        self.buttons[Choice.OPEN].setEnabled(count == 1)
        for choice, text in (Choice.SCREEN, "Screen {:,}"), (Choice.SAVE, "Save {:,} as files…"):
            self.buttons[choice].setText(text.format(count))
            self.buttons[choice].setEnabled(count > 0)
