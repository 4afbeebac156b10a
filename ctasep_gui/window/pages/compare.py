"""Pinned scenarios side by side."""

from dataclasses import replace
from itertools import count

from PySide6.QtWidgets import QBoxLayout, QComboBox

from ctasep_gui.reports.contents import comparison_report
from ctasep_gui.reports.document import Block, Paragraph
from ctasep_gui.reports.study_tables import comparison_tables
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.filing import Filing
from ctasep_gui.window.look.widgets import Page, button, row
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Assessment

_HOW = "Pin this scenario, then change it or open another, to see them side by side."
_MOST_PINS = 8
_MOST_ABREAST = 3  # with more scenarios, the results go under the inputs


def _renamed(assessment: Assessment, name: str) -> Assessment:
    scenario = assessment.scenario.model_copy(update={"name": name})
    return replace(assessment, conversion=replace(assessment.conversion, scenario=scenario))


class CompareTab(Tab):
    title = "Compare"

    def __init__(self, workspace: Workspace, filing: Filing, exporting: Exporting) -> None:
        super().__init__(workspace)
        self._filing, self._exporting = filing, exporting
        self.pins: list[Assessment] = []
        self._pinned_entries: list[dict[str, str]] = []
        self.pages = Page("Inputs compared"), Page("Results compared")
        self._pin = button("Pin this scenario", self.pin)
        self._chosen = QComboBox(minimumContentsLength=24)
        self._chosen.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._chosen.setAccessibleName("Pinned scenario")
        self._for_pins = [
            self._chosen,
            button("Open in form", self._open),
            button("Unpin", self._unpin),
            button("Export comparison…", self._export, "The pinned scenarios as one report."),
        ]
        self.column.addLayout(row(self._pin, None, *self._for_pins))
        self._pages = pages = row(*self.pages)
        pages.setSpacing(14)
        pages.setStretch(0, 4)
        pages.setStretch(1, 5)
        self.column.addLayout(pages)

    def _unpinned(self) -> Assessment | None:
        """The form's finished assessment, unless it is pinned already."""
        findings = self.workspace.studies.findings()
        if findings and findings.assessment.scenario.entries() not in self._pinned_entries:
            return findings.assessment
        return None

    def pin(self) -> None:
        assessment, announce = self._unpinned(), self.workspace.announced.emit
        if len(self.pins) >= _MOST_PINS:
            announce(f"No more than {_MOST_PINS} scenarios fit side by side. Unpin one first.")
        elif self.workspace.studies.findings() is None:
            announce("There is no finished result to pin.")
        elif assessment is None:
            announce("This scenario is pinned already.")
        else:
            own, taken = assessment.scenario.name, {each.scenario.name for each in self.pins}
            names = (own if copy == 1 else f"{own[:190]} ({copy})" for copy in count(1))
            name = next(each for each in names if each not in taken)
            self.pins.append(_renamed(assessment, name))
            self._pinned_entries.append(assessment.scenario.entries())
            self._chosen.addItem(name)
            self._chosen.setCurrentText(name)
            announce(f"Pinned {name} on the Compare tab.")
            self.refresh()

    def _unpin(self) -> None:
        index = self._chosen.currentIndex()
        del self.pins[index], self._pinned_entries[index]
        self._chosen.removeItem(index)
        self.refresh()

    def _open(self) -> None:
        self._filing.take(self.pins[self._chosen.currentIndex()].scenario)

    def _export(self) -> None:
        report = comparison_report(self.pins, self.workspace.preferences.system)
        self._exporting.export("comparison", report)

    def refresh(self) -> None:
        preferences, unpinned = self.workspace.preferences, self._unpinned()
        self._pin.setEnabled(unpinned is not None)
        for control in self._for_pins:
            control.setEnabled(bool(self.pins))
        shown = [*self.pins, _renamed(unpinned, "In the form")] if unpinned else self.pins
        inputs: list[Block] = [] if len(shown) > 1 else [Paragraph(_HOW)]
        results: list[Block] = []
        if self.pins:
            first, second = comparison_tables(shown, preferences.system)
            inputs, results = [*inputs, first], [second]
        way = QBoxLayout.Direction
        self._pages.setDirection(way.TopToBottom if len(shown) > _MOST_ABREAST else way.LeftToRight)
        for page, blocks in zip(self.pages, (inputs, results), strict=True):
            page.show_blocks(blocks, preferences.theme)
            page.setVisible(bool(blocks))
