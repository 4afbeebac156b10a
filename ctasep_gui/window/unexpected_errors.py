"""The one place where an unexpected error is shown. The window lives on."""

import platform
import sys
import traceback
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from ctasep_gui.version import __version__
from ctasep_gui.window.look.widgets import button, column, label, row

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
