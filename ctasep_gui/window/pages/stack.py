"""The window's pages, of which one is in view."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from ctasep_gui.window.documents.document_filing import DocumentFiling
from ctasep_gui.window.pages.approach.page import ApproachPage
from ctasep_gui.window.pages.corridor.page import CorridorPage
from ctasep_gui.window.pages.network.page import NetworkPage
from ctasep_gui.window.pages.page import Documents, WindowPage
from ctasep_gui.window.pages.paper import PaperPage
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from scenarios import Approaches, Corridor, Scenario
from units import UnitSystem


class Pages(QStackedWidget):
    """Holds the pages, and turns to the right one when a file is opened or a command is given."""

    view_changed = Signal()

    def __init__(self, workspace: Workspace, documents: Documents) -> None:
        super().__init__()
        filing, corridor_filing, exporting, importing, count_importer = documents
        self.setContentsMargins(8, 2, 8, 0)
        self.approach = ApproachPage(workspace, filing, exporting, count_importer)
        self._filing, self._corridor_filing = filing, corridor_filing
        self.corridor = CorridorPage(workspace, filing, corridor_filing, exporting)
        self.network = NetworkPage(workspace, documents)
        self.paper = PaperPage(workspace)
        self.by_title: dict[str, WindowPage] = {
            "Approach": self.approach,
            "Corridor": self.corridor,
            "Network": self.network,
            "Paper": self.paper,
        }
        for page in self.by_title.values():
            self.addWidget(page)
            page.view_changed.connect(self.view_changed)
        self._preferences = workspace.preferences
        self._units: dict[WindowPage, UnitSystem] = {}
        """The units in which each page's file was written."""
        self.currentChanged.connect(self._suggest_units)
        self.currentChanged.connect(self.view_changed)
        draft, corridor_draft = workspace.draft, workspace.corridor_draft
        draft.opened.connect(lambda: self._show_opened(self.approach, draft.content))
        corridor_draft.opened.connect(
            lambda: self._show_opened(self.corridor, corridor_draft.content)
        )
        self.corridor.approach_opened.connect(lambda: self._go_to(self.approach.space_time))
        importing.found.connect(self._show_network)
        count_importer.imported.connect(lambda: self._go_to(self.approach.day))
        self.network.opened.connect(lambda: self._go_to(self.approach.alternatives))
        importing.found.connect(self.view_changed)
        self.network.prices_wanted.connect(self._show_prices)

    @property
    def title(self) -> str:
        """The title of the page that is in view."""
        return list(self.by_title)[self.currentIndex()]

    @property
    def in_view(self) -> WindowPage:
        """The page that the user sees, on which Export and Compute again act."""
        return self.by_title[self.title]

    @property
    def filing_in_view(self) -> DocumentFiling[Any]:
        """What New and Undo act on: the corridor on its own page, and elsewhere the scenario."""
        return self._corridor_filing if self.in_view is self.corridor else self._filing

    @property
    def shows_network(self) -> bool:
        """Whether a network is in view, in place of a document that can be edited."""
        return self.in_view is self.network and bool(self.network.name)

    def save(self, asks_where: bool = False) -> None:
        """Save what is in view: a network's rows, the corridor or the scenario."""
        if self.shows_network:
            self.network.save_rows()
        elif asks_where:
            self.filing_in_view.save_as()
        else:
            self.filing_in_view.save()

    def show_page(self, title: str) -> None:
        """Turn to the page with this title, which is a key of `by_title`."""
        self.setCurrentWidget(self.by_title[title])

    def show_tab(self, index: int) -> None:
        """Turn to the Approach page, and to the tab with this index on it."""
        self.approach.show_tab(index)
        self.setCurrentWidget(self.approach)

    def _show_opened(self, page: WindowPage, opened: Scenario | Corridor | None) -> None:
        if opened:
            self._units[page] = opened.unit_system
        self.setCurrentWidget(page)
        self._suggest_units()

    def _show_network(self, network: Approaches) -> None:
        subjects = network.scenarios or network.corridors
        self._show_opened(self.network, subjects[0] if subjects else None)

    def _suggest_units(self) -> None:
        """Show each page in its own file's units, so that one file never converts another."""
        if self.in_view in self._units:
            self._preferences.suggest_units(self._units[self.in_view])

    def _go_to(self, tab: Tab) -> None:
        self.show_tab(self.approach.tabs.indexOf(tab))
        self.approach.resume()

    def _show_prices(self) -> None:
        self.setCurrentWidget(self.approach)
        self.approach.reveal("Prices")

    def advise(self) -> None:
        """Show the advice for the approach or corridor in view, or for a network's selected row."""
        if self.in_view is self.corridor:
            self.corridor.advise()
        elif self.in_view is self.network and self.network.shown:
            self.network.open_row()
        else:
            self._go_to(self.approach.alternatives)

    def optimise(self) -> None:
        """Turn to the tab that searches for the VSL that adds most capacity, and start it."""
        self._go_to(self.approach.capacity)
