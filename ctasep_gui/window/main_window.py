"""The window: its pages, the files that are dropped on it, and closing it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QMimeData, QSettings, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow

from ctasep_gui.window.documents.corridor_filing import CorridorFiling
from ctasep_gui.window.documents.count_importer import CountImporter
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.importing import Importing
from ctasep_gui.window.documents.log_importer import LogImporter
from ctasep_gui.window.documents.recovery import Recovery
from ctasep_gui.window.documents.scenario_filing import ScenarioFiling
from ctasep_gui.window.look import dialogs
from ctasep_gui.window.look.icons import application_icon
from ctasep_gui.window.look.theme import style_sheet_lifted
from ctasep_gui.window.look.widgets import size_to_screen
from ctasep_gui.window.menus import Commands, Menus, ToolBar
from ctasep_gui.window.pages.page import Documents
from ctasep_gui.window.pages.stack import Pages
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.window.status_bar import StatusBar
from scenarios import UserError
from scenarios.files.kinds import NETWORK_SUFFIXES, WORKBOOK_SUFFIXES, FileKind, kind_of
from scenarios.files.store import SUFFIXES, locate
from scenarios.importers.network_files import is_network

_USUAL_SIZE = QSize(1500, 900)
_SUFFIXES = (*SUFFIXES, *NETWORK_SUFFIXES, *WORKBOOK_SUFFIXES, ".parquet")
_KINDS = f"Scenarios, corridors, networks, counts and logs (*{' *'.join(_SUFFIXES)})"


def _dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class MainWindow(QMainWindow):
    """Puts the pages, menus and bars together around one `Workspace`, which holds their state.

    `settings` keeps the user's preferences, and its folder their pins and recovered drafts.
    """

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(settings, self)
        self.filing = ScenarioFiling(workspace, self)
        self.exporting = Exporting(workspace, self)
        self.importing = Importing(workspace, self)
        self.count_importer = CountImporter(workspace, self)
        self.corridor_filing = CorridorFiling(workspace, self)
        self.recovery = Recovery(workspace, workspace.draft, "recovery", self)
        self.corridor_recovery = Recovery(
            workspace, workspace.corridor_draft, "recovery/corridors", self
        )
        documents = Documents(
            self.filing, self.corridor_filing, self.exporting, self.importing, self.count_importer
        )
        with style_sheet_lifted():
            self.pages = Pages(workspace, documents)
            self.setCentralWidget(self.pages)
        self.setStatusBar(StatusBar(workspace))
        self.log_importer = LogImporter(workspace, self.filing, self.exporting, self)
        self.log_importer.imported.connect(lambda: self.pages.show_page("Approach"))
        commands = Commands(
            documents, self.log_importer, self.pages, self._ask_and_open, self.open_files
        )
        menus = Menus(self, workspace, commands)
        self.addToolBar(ToolBar(workspace.preferences, self.pages, menus.tools))
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        if not self.restoreGeometry(workspace.preferences.layout("window")):
            size_to_screen(self, _USUAL_SIZE)
        self.pages.approach.form.fields["road.length"].editor.setFocus()
        workspace.draft.changed.connect(self._show_title)
        workspace.corridor_draft.changed.connect(self._show_title)
        self.pages.view_changed.connect(self._show_title)

    def open_files(self, paths: Sequence[Path]) -> None:
        """Open files where each belongs.

        One scenario goes into the form, a count sheet into its day, a log's files to their preview,
        and a corridor to the Corridor page. The rest goes to the Network page.
        """
        kind = None
        with suppress(UserError):  # whoever opens a missing file says so
            kind = kind_of(locate(paths[0]))
        if kind is FileKind.LOG:
            self.log_importer.preview(paths)
        elif len(paths) > 1:
            self.importing.read(paths)
        elif kind is FileKind.COUNTS:
            self.count_importer.preview(paths[0])
        elif kind is FileKind.CORRIDOR:
            self.corridor_filing.open(paths[0])
        elif is_network(paths):
            self.importing.read(paths)
        else:
            self.filing.open(paths[0])

    def offer_recovery(self) -> None:
        """Offer the scenario and the corridor that an earlier window left unsaved."""
        self.recovery.offer()
        self.corridor_recovery.offer()

    def _ask_and_open(self) -> None:
        if path := dialogs.ask_file(self, "Open", self.workspace.preferences.folder, _KINDS):
            self.open_files([path])

    def _show_title(self) -> None:
        draft, shows_network = self.pages.filing_in_view.draft, self.pages.shows_network
        name = draft.path.name if draft.path else draft.name[:80]
        name = self.pages.network.name[:80] if shows_network else name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – ctasep")
        self.setWindowModified(draft.is_modified and not shows_network)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_paths(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _dropped_paths(event.mimeData()):
            event.acceptProposedAction()
            # Later, or a prompt would hold up the program that the files came from.
            QTimer.singleShot(0, self, lambda: self.open_files(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        filings = self.filing, self.corridor_filing
        if not (self.exporting.may_quit() and all(filing.may_discard() for filing in filings)):
            event.ignore()
            return
        self.workspace.preferences.keep_layout("window", self.saveGeometry())
        self.recovery.forget()
        self.corridor_recovery.forget()
        self.hide()  # compiling cannot be cancelled, so the wait may last some seconds
        self.workspace.close()
        event.accept()
