"""Running the window until it closes. An unexpected error is shown, and the window lives on."""

import gc
import platform
import signal
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType

import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

import scenarios
from ctasep_gui.reports.formats.markup import block_macros
from ctasep_gui.version import __version__
from ctasep_gui.window.look.widgets import button, column, label, row
from ctasep_gui.window.main_window import MainWindow
from ctasep_gui.window.state.preferences import users_settings

_APOLOGY = (
    "Something went wrong inside ctasep. Your scenario is still here, and you can go on working. "
    "If you report this, please include the details."
)
_MAX_PARAGRAPHS = 500


class ErrorDialog(QDialog):
    """Collects the tracebacks of unexpected errors, for the user to copy into a report.

    One dialog serves all errors, since a fault in painting would otherwise open them without end.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        self.details = QPlainTextEdit(readOnly=True, maximumBlockCount=_MAX_PARAGRAPHS)
        self.details.setAccessibleName("Details")
        buttons = row(None, button("Copy details", self._copy), button("Close", self.close))
        column(self, label(_APOLOGY, wraps=True), self.details, buttons, margins=(9, 9, 9, 9))
        self.resize(640, 360)

    def report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Add an exception to the details and show the dialog. It serves as `sys.excepthook`."""
        text = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:
            sys.stderr.write(text)
        system = f"ctasep {__version__}, Python {platform.python_version()}, {sys.platform}"
        self.details.appendPlainText(f"{system}\n{text}")
        QTimer.singleShot(0, self, self.show)  # not in the middle of a paint

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())


def finish_loading() -> None:
    """Do now what would otherwise make the window stall later."""
    block_macros()  # or the first table would wait for its template
    gc.freeze()  # what is loaded by now stays, so no collection need look at it again


def open_last_file(window: MainWindow) -> None:
    """Open the file that was last opened or saved, unless there is none or it has gone."""
    last = window.workspace.preferences.recent[:1]
    with suppress(OSError):  # its drive may be gone too, or closed to this user
        if last and last[0].is_file():
            window.open_files(last)


def launch(application: QApplication, file: Path | None) -> int:
    """Open the window on `file` or else the paper's example, and return the exit status."""
    application.setApplicationName("ctasep")
    application.setApplicationVersion(__version__)
    window = MainWindow(users_settings())
    sys.excepthook = ErrorDialog(window).report
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it, and recovery keeps the draft
    window.filing.open(scenarios.examples()["paper"])
    window.show()
    if file:
        window.open_files([file])
    else:
        open_last_file(window)
    QTimer.singleShot(0, window, window.offer_recovery)
    finish_loading()
    status = application.exec()
    sys.excepthook = sys.__excepthook__
    shiboken6.delete(window)  # while Python can still answer the events that this sends
    return status
