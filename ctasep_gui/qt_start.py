"""Starting Qt, or saying what is missing where Qt itself would abort."""

import os
import sys
from typing import TYPE_CHECKING, Any

from scenarios import UserError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_FOR_REPORTS = "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libxkbcommon0 fontconfig fonts-dejavu-core"
_FOR_THE_WINDOW = "libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0"
HOW_TO_GET_QT = (
    f"On Debian or Ubuntu, run:\n  sudo apt-get install {_FOR_REPORTS} {_FOR_THE_WINDOW}"
)
_WITHOUT_A_WINDOW = (
    "Start it from a desktop or with `ssh -X`, or install xvfb and use xvfb-run. "
    "Reports need no display: `ctasep run paper --report paper.pdf`."
)

_HAS_OWN_WINDOWS = sys.platform in ("win32", "darwin")


def _give_up_politely(kind: Any, context: Any, message: str) -> None:
    """Qt aborts as soon as this returns from a fatal message, so it has to leave first."""
    if kind.name == "QtFatalMsg":
        print(
            "The window cannot be opened: the display does not answer, or system libraries for it "
            f"are missing. {HOW_TO_GET_QT}\n{_WITHOUT_A_WINDOW}",
            file=sys.stderr,
            flush=True,
        )
        os._exit(2)


def application(windowed: bool) -> "QApplication":
    """The one QApplication. Unless `windowed`, it needs no display."""
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtGui import QFontDatabase
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise UserError(f"Qt cannot be loaded ({error}). {HOW_TO_GET_QT}") from None
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    arguments = ["ctasep"]
    if not _HAS_OWN_WINDOWS:  # elsewhere Qt's offscreen platform finds no fonts
        if not windowed:
            arguments += ["-platform", "offscreen"]
        elif not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
            raise UserError(f"There is no display to open the window on. {_WITHOUT_A_WINDOW}")
    qInstallMessageHandler(_give_up_politely)
    started = QApplication(arguments)
    qInstallMessageHandler(None)
    if not QFontDatabase.families():
        raise UserError(f"No font is installed, so no text can be drawn. {HOW_TO_GET_QT}")
    return started
