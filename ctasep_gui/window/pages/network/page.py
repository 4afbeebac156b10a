"""The Network page: the answer for a network, its map, its corridors and its approaches."""

from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
    QStackedLayout,
    QTabWidget,
    QWidget,
)

from ctasep_gui.reports.tables.ranking import corridor_header
from ctasep_gui.window.documents.importing import Importing
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import (
    ReportView,
    button,
    card,
    column,
    label,
    row,
    styled,
    tooltip,
)
from ctasep_gui.window.pages.network.export import NetworkExport
from ctasep_gui.window.pages.network.map_view import MapView
from ctasep_gui.window.pages.network.rows import ApproachRow, CorridorRow, Row
from ctasep_gui.window.pages.network.survey import (
    BENEFIT,
    THROUGHPUT,
    Survey,
    note_blocks,
    progress_callout,
    row_answer,
)
from ctasep_gui.window.pages.network.table import NetworkTable
from ctasep_gui.window.pages.page import MIN_PAGE_SIZE, Documents, WindowPage
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Approaches, Ranking, Recommendation
from scenarios.definition.entries import ENTRIES
from scenarios.definition.sources import Source
from scenarios.studies.network.ranked_study import Ranked
from scenarios.studies.network.ranking_words import approaches_text, sources_text
from units.display import unbroken

_REDRAW_MILLISECONDS = 250
_SIDE_BY_SIDE_PIXELS = 1_000
"""In a narrower page, the map goes above the tables, and only if it is asked for."""
_CORRIDORS_SHARE = 0.42
"""The corridors' table takes no more than this share of the height that the tables have."""
_SHARED_KEYS = ("prices.", "traffic.compliance", "signs.", "project.")
_ASSUMPTIONS = (
    "Every approach and corridor can take its prices, compliance, sign rules and project from the "
    "form on the Approach page. The network is then ranked again."
)
_ADD_ROUTES = "For the demand, choose Files → Add SUMO programs or routes."
_PRICES = "Set the prices, compliance, sign rules and project for the whole network."
_HOW_TO_START = (
    "Its corridors get their best offsets, and every signalised approach is ranked by what "
    "speed control is then worth.\n"
    "From Synchro, export one combined UTDF file (.csv). From SUMO, take the .net.xml.\n"
    "Several scenario files, or a folder of them, are ranked too."
)
_FILTER = "Filter by street, cross street, direction or finding"


def _invitation(importing: Importing) -> QWidget:
    """What the page shows until a network is open."""
    texts = label("Drop a Synchro or SUMO file here", "headline"), label(_HOW_TO_START, wraps=True)
    for text in texts:
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    files = styled(button("Open a network…", importing.ask_files), "primary")
    buttons = row(None, files, button("Open a folder…", importing.ask_folder), None)
    return column(styled(QFrame(), "drop"), None, *texts, buttons, None, spacing=14)


class NetworkPage(WindowPage):
    """Ranks an imported network in the background, and opens any of its rows on its own page."""

    opened = Signal()
    """Sent when an approach has gone into the form, with its options."""
    prices_wanted = Signal()
    """Sent when the user wants to edit the prices in the form."""

    def __init__(self, workspace: Workspace, documents: Documents) -> None:
        super().__init__()
        self._workspace, self._documents = workspace, documents
        self._importing = importing = documents.importing
        self._export = NetworkExport(workspace, documents, self)
        self._surveys = {
            BENEFIT.title: Survey(BENEFIT, workspace.jobs),
            THROUGHPUT.title: Survey(THROUGHPUT, workspace.jobs),
        }
        self.rank_by = Switch("Rank by", {title: title for title in self._surveys})
        self.rank_by.chosen.connect(self._choose_criterion)
        self.headline, self.note = label(role="headline", wraps=True), label(wraps=True)
        self.filter = QLineEdit(placeholderText=_FILTER, clearButtonEnabled=True)
        self.filter.setAccessibleName(_FILTER)
        self.filter.setAcceptDrops(False)
        self.corridors = NetworkTable("Corridors", CorridorRow)
        self.table = NetworkTable("Approaches", ApproachRow)
        self.map, self.notes = MapView(workspace), ReportView("Notes")
        self.answer = label(wraps=True)
        """The answer for the selected row."""
        self._count = label(role="quiet")
        self._open_button = button("Open", self.open_row, "Open the selected row on its own page.")
        self._stack = QStackedLayout(self)
        self._stack.addWidget(_invitation(importing))
        self._stack.addWidget(self._results())
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self._refresh)
        for title, survey in self._surveys.items():
            survey.job.changed.connect(lambda: self._redraw.isActive() or self._redraw.start())
            self.rank_by.buttons[title].setToolTip(tooltip(survey.criterion.help))
        self.filter.textChanged.connect(self._refresh)
        self.tabs.currentChanged.connect(self._refresh)
        for view in self.corridors, self.table, self.map:
            view.activated.connect(lambda: self.open_row())
        self.corridors.picked.connect(lambda: self._follow_selection(self.corridors, self.table))
        self.table.picked.connect(lambda: self._follow_selection(self.table, self.corridors))
        self.map.picked.connect(self._select)
        workspace.preferences.changed.connect(self._refresh)
        importing.found.connect(self._take)

    @property
    def survey(self) -> Survey:
        """The study that ranks by the chosen criterion."""
        return self._surveys[self.rank_by.choice]

    @property
    def name(self) -> str:
        """What the network was read from, or "" until there is one."""
        return sources_text(self.survey.network.sources)

    @property
    def shown(self) -> list[Row]:
        """The rows that pass the filter: the corridors, and then the approaches."""
        return [*self.corridors.shown, *self.table.shown]

    def selected(self) -> Row | None:
        """Return the row that is selected in either table, if there is one."""
        return self.corridors.selected() or self.table.selected()

    def _files_button(self) -> QPushButton:
        files, menu = QPushButton("Files", autoDefault=False), QMenu(self)
        menu.addAction("Open another network…", self._importing.ask_files)
        menu.addAction("Open a folder of scenarios…", self._importing.ask_folder)
        extras = menu.addAction("Add SUMO programs or routes…", self._importing.ask_additional)
        menu.addAction("Save the rows as scenario files…", self.save_rows)
        menu.aboutToShow.connect(lambda: extras.setEnabled(self._importing.is_sumo))
        files.setMenu(menu)
        return files

    def _results(self) -> QWidget:
        prices = button("Prices…", self._ask_assumptions, _PRICES)
        tools = row(self.filter, self._count, self._open_button, prices, self._files_button())
        parts = tools, self.corridors, self.table, self.answer
        ranking = column(QWidget(), *parts, grows=self.table, margins=(6, 4, 6, 2))
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("The network's results")
        self.tabs.addTab(ranking, "Ranking")
        self.tabs.addTab(self.notes, "Notes")
        self._map_button = button("Map", self._refresh, "Shows the map above the tables.")
        self._map_button.setCheckable(True)
        rank_by = row(self._map_button, label("Rank by"), self.rank_by)
        self.tabs.setCornerWidget(column(QWidget(self), rank_by, margins=(0, 0, 0, 3)))
        self._map_card = card(self.map)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        self._splitter.addWidget(self._map_card)
        self._splitter.addWidget(self.tabs)
        self._splitter.setSizes([2_800, 7_200])
        answer = column(QWidget(), self.headline, self.note, spacing=2, margins=(10, 5, 8, 5))
        return column(QWidget(), card(answer), self._splitter, grows=self._splitter)

    def minimumSizeHint(self) -> QSize:
        return MIN_PAGE_SIZE

    def resizeEvent(self, event: QResizeEvent) -> None:
        way, is_wide = Qt.Orientation, self.width() >= _SIDE_BY_SIDE_PIXELS
        self._splitter.setOrientation(way.Horizontal if is_wide else way.Vertical)
        self._redraw.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._workspace.studies.want([])
        self._refresh()

    def _take(self, network: Approaches) -> None:
        for survey in self._surveys.values():
            survey.take(network)
        self.filter.clear()
        self.tabs.setCurrentIndex(0 if network.scenarios or network.corridors else 1)
        self._stack.setCurrentIndex(1)
        self._choose_criterion(self.rank_by.choice)
        (self.corridors if self.survey.corridor_rows else self.table).setFocus()

    def _choose_criterion(self, title: str) -> None:
        self.corridors.clearSelection()
        self.table.clearSelection()
        for survey in self._surveys.values():
            if survey is not self._surveys[title]:
                survey.job.cancel()
        self.resume()
        self._refresh()

    def resume(self) -> None:
        self.survey.go_on()

    def _select(self, chosen: ApproachRow | CorridorRow) -> None:
        self.tabs.setCurrentIndex(0)
        if isinstance(chosen, CorridorRow):
            self.corridors.select(chosen)
        else:
            self.table.select(chosen)

    def open_row(self) -> None:
        """Open the selected row, or else the first, with whatever has been found for it.

        An approach that is valued on a corridor opens that corridor, at its signal. Alone, it would
        be priced against today's offsets, and so get a second figure.
        """
        chosen = self.selected() or self.shown[0]
        if isinstance(chosen, CorridorRow):
            self._open_corridor(chosen, None)
        elif isinstance(chosen, ApproachRow):
            if on_corridor := self.survey.place_of(chosen):
                self._open_corridor(on_corridor[0], on_corridor[1].signal)
            else:
                self._open_approach(chosen)

    def _open_corridor(self, chosen: CorridorRow, signal: int | None) -> None:
        source = self._importing.source
        self._documents.corridor_filing.take_from_network(
            chosen.corridor, source, chosen.result, signal
        )

    def _open_approach(self, chosen: ApproachRow) -> None:
        advised = chosen.result if isinstance(chosen.result, Recommendation) else None
        best = advised.recommended if advised else None
        entries = best.entries() if best else {}
        scenario = chosen.scenario.changed(entries).with_source(Source.FOUND, entries)
        planned = entries.keys() & {"traffic.compliance"}  # the planning value, if none is known
        if self._documents.filing.take(scenario.with_source(Source.ASSUMED, planned)):
            # A network leaves out the pre-signal, which a congested approach has yet to try.
            if advised and not any(option.peak for option in advised.options):
                self._workspace.studies.advice.take(advised)
            if self.survey.criterion is BENEFIT:
                self.opened.emit()

    def _ask_assumptions(self) -> None:
        answers = ["Use the form's", "Edit the form", "Cancel"]
        answer = dialogs.choose(self, _ASSUMPTIONS, answers)
        if answer == answers[1]:
            self.prices_wanted.emit()
        elif answer == answers[0] and (scenario := self._documents.filing.valid("using it")):
            given = scenario.entries()
            shared = {key: given.get(key) for key in ENTRIES if key.startswith(_SHARED_KEYS)}
            self._importing.restate(self.survey.network, shared)

    def save_rows(self) -> None:
        """Save the rows that pass the filter as files, in a folder that the user picks."""
        corridors = sorted(self.corridors.shown, key=lambda shown: shown.index)
        scenarios = [shown.scenario for shown in self.table.shown]
        self._importing.save(
            Approaches(scenarios, corridors=[shown.corridor for shown in corridors])
        )

    def subject(self) -> str:
        return "network"

    def export(self) -> None:
        """Export the report on the rows that pass the filter, or write all new offsets back."""
        self._refresh()
        self._export.start(
            self.survey, self._surveys[BENEFIT.title], self.shown, self.filter.text()
        )

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        survey, ranked = self.survey, self.survey.ranked()
        self._show_callout(ranked)
        self._show_tables(ranked)
        self.map.show_survey(survey, self.shown, survey.criterion.map_figure(ranked))
        is_wide, has_map = self.width() >= _SIDE_BY_SIDE_PIXELS, not self.map.is_empty
        self._map_button.setVisible(has_map and not is_wide)
        self._map_card.setVisible(has_map and (is_wide or self._map_button.isChecked()))
        left_out = len(ranked.skipped)
        self.tabs.setTabText(1, f"Notes ({left_out:,} left out)" if left_out else "Notes")
        if self.tabs.currentWidget() is self.notes:
            self.notes.show_blocks(note_blocks(survey, ranked), self._workspace.preferences.theme)
        self._describe_selection()
        self.map.mark(self.selected())

    def _show_callout(self, ranked: Ranked[Any]) -> None:
        callout, network = progress_callout(self.survey, ranked), self.survey.network
        lacks_routes = self._importing.is_sumo and all(
            scenario.demand_is_unknown for scenario in network.scenarios
        )
        sources = f"Read from {sources_text(network.sources)}." if network.sources else ""
        sentences = callout.text, _ADD_ROUTES if lacks_routes else "", sources
        self.headline.setText(unbroken(callout.headline))
        self.note.setText(unbroken(" ".join(filter(None, sentences))))

    def _show_tables(self, ranked: Ranked[Any]) -> None:
        survey, system, words = self.survey, self._workspace.preferences.system, self.filter.text()
        header = corridor_header(ranked if isinstance(ranked, Ranking) else Ranking((), (), False))
        self.corridors.show_rows(survey.corridor_rows, header, system, words)
        self.table.show_rows(survey.rows, survey.criterion.header(ranked, system), system, words)
        self.corridors.setVisible(bool(self.corridors.shown))
        limit = max(round(_CORRIDORS_SHARE * self.tabs.height()), self.corridors.height_for(1))
        self.corridors.setFixedHeight(
            min(self.corridors.height_for(len(self.corridors.shown)), limit)
        )
        self._count.setText(f"{len(self.table.shown):,} of {approaches_text(len(survey.rows))}")

    def _describe_selection(self) -> None:
        chosen, system = self.selected(), self._workspace.preferences.system
        self._open_button.setEnabled(chosen is not None)
        self.answer.setText(unbroken(row_answer(self.survey, chosen, system)))

    def _follow_selection(self, table: NetworkTable[Any], other: NetworkTable[Any]) -> None:
        """Only one row is selected at a time, in whichever table."""
        if table.selected():
            other.clearSelection()
        self._describe_selection()
        self.map.select(self.selected())
