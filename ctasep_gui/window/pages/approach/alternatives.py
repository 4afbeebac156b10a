"""The recommendation, and every alternative against the street without control."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QPushButton

from ctasep_gui.plots.worth_chart import WORTH_CAPTION, alternatives_chart, worth_chart
from ctasep_gui.reports.contents.comparison import comparison_callout, comparison_report
from ctasep_gui.reports.document import Block, Bullets, Callout, Paragraph
from ctasep_gui.reports.tables.alternatives import alternatives_table
from ctasep_gui.reports.tables.options import advice_tables, recommendation_callout
from ctasep_gui.reports.tables.studies import compared_inputs_table
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.scenario_filing import ScenarioFiling
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import ReportView, button, label, row, tooltip
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios import Recommendation
from scenarios.definition.sources import Source, source_entries
from scenarios.studies.advising import advice_warnings, words
from scenarios.studies.advising.alternatives import pin_name
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.worth import Option
from scenarios.studies.approach.vehicle_words import percent_obeying
from scenarios.to_models.controls import ControlKind
from units.display import lower_first, unbroken

PIN_SHORTCUT = "Ctrl+Shift+M" if sys.platform == "darwin" else "Ctrl+M"
"""On macOS, Qt's Ctrl is the Command key, and Command-M minimises the window."""
_VIEWS = {"table": "Table", "chart": "Chart", "compliance": "By compliance"}
_WHAT = "Each kind of control is searched for its best setting, and priced over a year."
_HOW_TO_PIN = "Keeps this scenario as a row, even after ctasep is closed. Then change the form."


class AlternativesTab(Tab):
    """Shows the recommendation and the alternatives, with buttons to apply them and to pin more."""

    title = "Alternatives"

    def __init__(
        self,
        workspace: Workspace,
        filing: ScenarioFiling,
        exporting: Exporting,
        reveal: Callable[[str], None],
    ) -> None:
        super().__init__(workspace, [workspace.studies.advice, workspace.studies.entered])
        self._filing, self._exporting, self._pins = filing, exporting, workspace.pins
        self.advice, self._more = label(role="lead", wraps=True), label(wraps=True)
        self.advice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.apply_buttons = {
            kind: button(f"Apply {lower_first(kind.label)}", partial(self._apply, kind))
            for kind in ControlKind
        }
        self.pin_button = button("Pin", self.pin, f"{_HOW_TO_PIN} {PIN_SHORTCUT}")
        self.pinned = QComboBox(minimumContentsLength=12)
        self.pinned.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.pinned.setAccessibleName("Pinned scenario")
        self._for_pins = [
            self.pinned,
            button("Open", self._open, "Puts the pinned scenario into the form."),
            button("Unpin", lambda: self._pins.remove(self._pins.all[self.pinned.currentIndex()])),
            button("Export…", self.export, "Writes a report that compares all the pins."),
        ]
        prices = button("Prices…", partial(reveal, "Prices"), "Edit the prices that are assumed.")
        self.view = Switch("What to show", _VIEWS)
        self.view.buttons["compliance"].setToolTip(tooltip(WORTH_CAPTION))
        self.view.chosen.connect(lambda _: self.refresh())
        self.page, self.chart = (
            ReportView("Alternatives, prices and warnings"),
            ChartView(workspace),
        )
        self.column.addWidget(self.advice)
        self.column.addWidget(self._more)
        self.column.addLayout(row(*self.apply_buttons.values(), None, prices))
        self.column.addWidget(self.page, 1)
        self.column.addWidget(self.chart, 1)
        self.column.addLayout(row(self.view, None, self.pin_button, *self._for_pins))
        workspace.draft.opened.connect(lambda: self.page.verticalScrollBar().setValue(0))
        self._pins.changed.connect(self._follow_pins)

    def pin(self) -> None:
        """Keep the form's scenario as a row of the alternatives."""
        if scenario := self._filing.valid("pinning"):
            with dialogs.showing_errors(self):
                self._pins.add(scenario)
                self.workspace.announced.emit(f"Pinned {scenario.name} on the Alternatives tab.")

    def _open(self) -> None:
        self._filing.take(self._pins.all[self.pinned.currentIndex()].scenario)

    def export(self) -> None:
        """Ask for a file and write the comparison to it, unless it is still incomplete."""
        findings, system = self._findings(), self.workspace.preferences.system
        if findings is None or self._waiting_for_pins() or not findings.recommendation:
            dialogs.show_error(self, "The comparison is not complete yet. Export it once it is.")
        else:
            self._exporting.export("comparison", lambda: comparison_report(findings, system))

    def resume(self) -> None:
        """Study the pinned scenarios that have no results yet."""
        self._pins.assess()

    def showEvent(self, event: QShowEvent) -> None:
        self.resume()
        super().showEvent(event)

    def _follow_pins(self) -> None:
        if self.isVisible():
            if self._pins.job.state in (State.IDLE, State.DONE):
                self._pins.assess()
            self.refresh()

    def _waiting_for_pins(self) -> str:
        if all(pin.studied for pin in self._pins.all):
            return ""
        if self._pins.job.state is State.RUNNING:
            return "Assessing the pinned scenarios…"
        return "Some pinned scenarios are not assessed. Press F5 to compute."

    def _findings(self) -> Findings | None:
        findings = self.workspace.studies.findings()
        return findings and replace(findings, pins=self._pins.studied())

    def _searched(self, kind: ControlKind) -> Option | None:
        """The best setting of one kind, whatever the form holds."""
        advised = self.workspace.studies.advice.result
        return next((one for one in advised.options if one.kind is kind), None) if advised else None

    def _apply(self, kind: ControlKind) -> None:
        draft = self.workspace.draft
        if (option := self._searched(kind)) and draft.scenario:
            option = option.for_scenario(draft.scenario)
            after = draft.scenario.changed(option.entries()).entries()
            texts = {key: after.get(key, "") for key in option.entries()}
            if option.compliance_is_assumed:
                texts |= source_entries(draft.texts | texts, ["traffic.compliance"], Source.ASSUMED)
            draft.apply(texts, f"Apply {lower_first(kind.label)}")

    def _offer(self, apply: QPushButton, option: Option, advised: Recommendation) -> None:
        apply.setEnabled(not words.is_applied(option, advised.scenario))
        setting = option.setting.text(self.workspace.preferences.system)
        if option.for_scenario(advised.scenario).compliance_is_assumed:
            setting += f", with {percent_obeying(option.compliance)}"
        apply.setToolTip(tooltip(f"Puts it into the form: {setting}. Ctrl+Z takes it back."))
        is_best = advised.recommended and advised.recommended.setting == option.setting
        restyle(apply, "objectName", "primary" if is_best else "")

    def _show_pins(self) -> None:
        scenario, system = self.workspace.draft.scenario, self.workspace.preferences.system
        names = [
            pin_name(scenario, pin.scenario, system) if scenario else pin.scenario.name
            for pin in self._pins.all
        ]
        if names != [self.pinned.itemText(index) for index in range(self.pinned.count())]:
            self.pinned.clear()
            self.pinned.addItems(names)
            self.pinned.setCurrentIndex(len(names) - 1)
        self.pin_button.setEnabled(scenario is not None and not self._pins.holds(scenario))
        for control in self._for_pins:
            control.setEnabled(bool(names))

    def _callout(self, findings: Findings | None, advised: Recommendation | None) -> Callout:
        studies, system = self.workspace.studies, self.workspace.preferences.system
        if advised is None or findings is None:
            is_advised = studies.advice.state is State.DONE
            return Callout(
                studies.waiting_for(studies.entered if is_advised else studies.advice), _WHAT
            )
        if advised.options or findings.pins:
            return comparison_callout(findings, system)
        return recommendation_callout(advised, system)

    def _blocks(self, findings: Findings) -> Iterator[Block]:
        system, advised = self.workspace.preferences.system, findings.recommendation
        scenario = findings.assessment.scenario
        if waiting := self._waiting_for_pins():
            yield Paragraph(waiting)
        currency = Prices.of(scenario).currency
        table = alternatives_table(findings.alternatives(system), currency, system)
        yield replace(table, rows=[[unbroken(str(name)), *cells] for name, *cells in table.rows])
        if advised and advised.options:
            yield Paragraph(words.beyond_the_figures(advised))
        if advised and (warnings := advice_warnings.warnings(advised, system)):
            yield Bullets("Warnings", warnings)
        yield from advice_tables(advised, system) if advised else ()
        if findings.pins:
            yield compared_inputs_table(findings, system)

    def _draw(self, findings: Findings) -> None:
        advised, system = findings.recommendation, self.workspace.preferences.system
        currency = Prices.of(findings.assessment.scenario).currency
        options = [findings.own_option, *(advised.options if advised else ())]
        option = next((option for option in options if option and option.by_compliance), None)
        if self.view.choice == "chart":
            chart = alternatives_chart(findings.alternatives(system), currency)
        else:
            chart = worth_chart(option, currency) if option else None
        if chart:
            self.chart.present(lambda: chart, chart)
        else:
            self.chart.veil("Nothing is priced, so there is nothing to plot.")

    def refresh(self) -> None:
        findings, advised = self._findings(), self.workspace.studies.recommendation()
        callout = self._callout(findings, advised)
        self.advice.setText(unbroken(callout.headline))
        self._more.setText(unbroken(callout.text))
        self._more.setVisible(bool(callout.text))
        for kind, apply in self.apply_buttons.items():
            option = self._searched(kind)
            apply.setVisible(bool(option and advised))
            if option and advised:
                self._offer(apply, option, advised)
        self._show_pins()
        is_table = self.view.choice == "table"
        self.page.setVisible(is_table)
        self.chart.setVisible(not is_table)
        if is_table:
            blocks = self._blocks(findings) if findings else ()
            self.page.show_blocks(blocks, self.workspace.preferences.theme)
        elif findings and advised:
            self._draw(findings)
        else:
            self.chart.veil(callout.headline)
