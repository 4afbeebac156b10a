"""The day: the peak's queue, demand against capacity, and what the control saves by the hour."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QScrollArea, QStackedWidget

from ctasep_gui.plots.day_charts import demand_chart, queue_chart, saving_charts
from ctasep_gui.reports.document import Block
from ctasep_gui.reports.tables.options import day_table
from ctasep_gui.reports.tables.throughput import peaks_table
from ctasep_gui.reports.tables.timetables import timetables_table
from ctasep_gui.window.look.columns import Columns
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import ReportView, button, label, row, styled
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Assessment
from scenarios.studies.advising import words
from scenarios.studies.advising.advice_warnings import about_the_day
from scenarios.studies.advising.day import DayLevels, day_levels
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.worth import Option
from units.display import unbroken

_MIN_CHART_WIDTH = 290
_PARTS = {"queue": "Queue", "plots": "By hour", "table": "Tables"}
_NO_VOLUME = "There is no volume to spread over a day. Enter the demand, or import counts."
_NO_CONTROL = "No control is entered, so none is priced. Enter one, or press Advise."


class DayTab(Tab):
    """Shows the queue through the day if there is a peak, and what the control saves each hour."""

    title = "Day"

    def __init__(
        self, workspace: Workspace, reveal: Callable[[str], None], import_counts: Callable[[], None]
    ) -> None:
        super().__init__(workspace, [workspace.studies.entered])
        workspace.studies.advice.changed.connect(self.refresh_soon)
        self.lead, self.note = label(role="lead", wraps=True), label(role="quiet", wraps=True)
        self.queue = ChartView(workspace)
        self.views = [ChartView(workspace) for _ in range(4)]
        self.table = ReportView("The day's tables")
        plots = QScrollArea(widgetResizable=True)
        plots.setAccessibleName("Plots of the day")
        plots.setWidget(styled(Columns(self.views, _MIN_CHART_WIDTH, max_columns=2), "sheet"))
        self._stack = QStackedWidget()
        for part in self.queue, plots, self.table:
            self._stack.addWidget(part)
        self.switch = Switch("What to show", _PARTS)
        self.switch.chosen.connect(self._choose)
        self._chosen = "queue"
        self._levels: tuple[object, DayLevels | None] = None, None
        """The day of the latest assessment, after the assessment that it was made for."""
        counts = button("Import counts…", import_counts, "From a CSV, text or Excel count sheet.")
        edit = button("Edit the day…", partial(reveal, "Day"), "Its demand and timing plans.")
        self.column.addWidget(self.lead)
        self.column.addWidget(self.note)
        self.column.addLayout(row(counts, edit, None, self.switch))
        self.column.addWidget(self._stack, 1)
        workspace.draft.opened.connect(partial(self._choose, "queue"))

    def _choose(self, part: str) -> None:
        self._chosen = part
        if self.isVisible():
            self.refresh()

    def _day(self, assessment: Assessment | None) -> DayLevels | None:
        if assessment is None or assessment.vehicles is None:
            return None
        if self._levels[0] is not assessment.vehicles:
            self._levels = assessment.vehicles, day_levels(assessment.scenario)
        return self._levels[1]

    def _lead(self, assessment: Assessment | None, option: Option | None) -> str:
        studies = self.workspace.studies
        if assessment and option:
            prices = Prices.of(assessment.scenario)
            return words.own_worth_text(option, prices, self.workspace.preferences.system)
        if assessment and assessment.vehicles and self._day(assessment) is None:
            return _NO_VOLUME
        if assessment and not assessment.scenario.has_control:
            return _NO_CONTROL
        return studies.waiting_for(studies.entered)

    def _tables(self, assessment: Assessment, option: Option | None) -> Iterator[Block | None]:
        system, day = self.workspace.preferences.system, self._day(assessment)
        yield peaks_table(assessment, system)
        if option and day:
            yield timetables_table(option.timetables, option.setting, system)
            yield day_table(day, option.hourly, Prices.of(assessment.scenario).currency, system)

    def _drawings(
        self, assessment: Assessment | None, option: Option | None
    ) -> Iterator[Callable[[], bool]]:
        studies, system = self.workspace.studies, self.workspace.preferences.system
        day, (demand, *savings) = self._day(assessment), self.views
        if assessment and assessment.peak_study and assessment.peaks:
            make = partial(queue_chart, assessment.peak_study, assessment.condition, system)
            yield partial(self.queue.present, make, studies.assessment.value)
        else:
            self.queue.veil(studies.waiting_for(studies.assessment))
        if day:
            yield partial(demand.present, partial(demand_chart, day), day)
        else:
            demand.veil("")
        for index, view in enumerate(savings):
            if assessment and day and option:
                currency = Prices.of(assessment.scenario).currency
                chart = saving_charts(day, option.hourly, currency, system)[index]
                yield partial(view.present, partial(replace, chart), option.hourly)
            else:
                view.veil("")

    def refresh(self) -> None:
        studies = self.workspace.studies
        assessment, option = studies.latest_assessment(), studies.option()
        day = self._day(assessment)
        self.lead.setText(unbroken(self._lead(assessment, option)))
        self.note.setText(unbroken(" ".join(about_the_day(day))) if day else "")
        self.note.setVisible(bool(self.note.text()))
        queue = self.switch.buttons["queue"]
        queue.setEnabled(bool(assessment.peaks) if assessment else queue.isEnabled())
        queue.setToolTip("" if queue.isEnabled() else "The demand never exceeds the capacity.")
        part = "plots" if self._chosen == "queue" and not queue.isEnabled() else self._chosen
        self.switch.show_choice(part)
        self._stack.setCurrentIndex(list(_PARTS).index(part))
        tables = filter(None, self._tables(assessment, option)) if assessment else ()
        self.table.show_blocks(tables, self.workspace.preferences.theme)
        self.draw_in_turn(list(self._drawings(assessment, option)))
