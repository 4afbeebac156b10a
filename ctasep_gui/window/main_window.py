"""The window: its parts put together, and closing it."""

from pathlib import Path

from PySide6.QtCore import QMimeData, QSettings, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QSplitter, QTabWidget, QVBoxLayout, QWidget

from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.filing import Filing
from ctasep_gui.window.documents.importing import Importing
from ctasep_gui.window.documents.recovery import Recovery
from ctasep_gui.window.form.form import Form
from ctasep_gui.window.look.icons import application_icon
from ctasep_gui.window.look.widgets import styled
from ctasep_gui.window.menus import Commands, Menus
from ctasep_gui.window.pages.compare import CompareTab
from ctasep_gui.window.pages.figures import FiguresTab
from ctasep_gui.window.pages.gain import GainTab
from ctasep_gui.window.pages.network import NetworkTab
from ctasep_gui.window.pages.paper import PaperTab
from ctasep_gui.window.pages.sensitivity import SensitivityTab
from ctasep_gui.window.pages.space_time import SpaceTimeTab
from ctasep_gui.window.pages.summary import Summary
from ctasep_gui.window.pages.sumo import SumoTab
from ctasep_gui.window.pages.tab import Tab
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.window.status_bar import StatusBar
from scenarios.importers.network_files import NETWORK_SUFFIXES

_USUAL_SIZE = QSize(1500, 900)


def _dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(settings, self)
        self.filing = Filing(workspace, self)
        self.exporting = Exporting(workspace, self)
        self.importing = Importing(workspace, self.filing.take, self)
        self.recovery = Recovery(workspace, self)
        self.form, self.summary = Form(workspace), Summary(workspace)
        self.gain = GainTab(workspace)
        self.compare = CompareTab(workspace, self.filing, self.exporting)
        self.network = NetworkTab(workspace, self.filing, self.exporting, self.importing)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Results")
        for tab in (
            SpaceTimeTab(workspace),
            self.gain,
            SensitivityTab(workspace),
            FiguresTab(workspace),
            self.compare,
            self.network,
            SumoTab(workspace),
            PaperTab(workspace),
        ):
            self.tabs.addTab(tab, tab.title)
        self._lay_out()
        self.setStatusBar(StatusBar(workspace))
        commands = Commands(
            self.filing,
            self.tabs,
            self.importing.ask_and_import,
            self.export_report,
            self.optimise,
            self.compare.pin,
            self.resume,
        )
        Menus(self, workspace, commands)
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.form.fields["road.length"].editor.setFocus()
        workspace.draft.changed.connect(self._show_title)
        self.importing.to_screen.connect(lambda: self.tabs.setCurrentWidget(self.network))

    def _lay_out(self) -> None:
        card, results, centre = styled(QFrame(), "card"), QWidget(), QWidget()
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        self._splitter.addWidget(card)
        self._splitter.addWidget(results)
        self._splitter.setStretchFactor(1, 1)
        for holder, margins, widgets in (
            (card, (3, 3, 3, 3), [self.form]),
            (results, (0, 0, 0, 0), [self.summary, self.tabs]),
            (centre, (8, 2, 8, 0), [self._splitter]),
        ):
            layout = QVBoxLayout(holder)
            layout.setContentsMargins(*margins)
            layout.setSpacing(2)
            for widget in widgets:
                layout.addWidget(widget, widget is not self.summary)
        self.setCentralWidget(centre)
        self._splitter.setSizes([1, _USUAL_SIZE.width()])
        preferences = self.workspace.preferences
        self._splitter.restoreState(preferences.layout("splitter"))
        if not self.restoreGeometry(preferences.layout("window")):
            room = self.screen().availableSize() - QSize(16, 40)  # for the title bar and frame
            self.resize(_USUAL_SIZE.boundedTo(room))

    def optimise(self) -> None:
        self.tabs.setCurrentWidget(self.gain)
        self.workspace.studies.resume()

    def resume(self) -> None:
        tab = self.tabs.currentWidget()
        assert isinstance(tab, Tab)
        self.workspace.studies.resume()
        tab.resume()

    def export_report(self) -> None:
        if scenario := self.filing.valid_scenario("exporting"):
            self.exporting.export_scenario(scenario)

    def _show_title(self) -> None:
        draft = self.workspace.draft
        name = draft.path.name if draft.path else draft.texts.get("name", "Untitled")[:80]
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – ctasep")
        self.setWindowModified(draft.is_modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_paths(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _dropped_paths(event.mimeData()):
            event.acceptProposedAction()
            # Later, or a prompt would hold up the program that the files came from.
            QTimer.singleShot(0, self, lambda: self._take_files(paths))

    def _take_files(self, paths: list[Path]) -> None:
        if len(paths) > 1 or paths[0].is_dir():
            self.importing.read(paths, picks=False)
        elif paths[0].suffix.lower() in NETWORK_SUFFIXES:
            self.importing.read(paths, picks=True)
        else:
            self.filing.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.filing.may_discard():
            event.ignore()
            return
        self.workspace.preferences.keep_layout("window", self.saveGeometry())
        self.workspace.preferences.keep_layout("splitter", self._splitter.saveState())
        self.recovery.forget()
        self.hide()  # compiling cannot be cancelled, so the wait may last some seconds
        self.workspace.close()
        event.accept()
