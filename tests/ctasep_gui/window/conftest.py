import pytest
import shiboken6
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from ctasep_gui.window.main_window import MainWindow
from tests.ctasep_gui.window.planner import Planner


@pytest.fixture
def messages(qapp):
    """Answers each message box with the next of `.answers`, or else Esc, and notes its text."""

    class Messages(list):
        def __init__(self):
            self.answers = []

        def answer(self):
            box = QApplication.activeModalWidget()
            if isinstance(box, QMessageBox):
                self.append(box.text())
                if self.answers:
                    wanted = self.answers.pop(0)
                    next(each for each in box.buttons() if each.text() == wanted).click()
                else:
                    box.close()

    seen, timer = Messages(), QTimer(interval=10)
    timer.timeout.connect(lambda: seen.answer())
    timer.start()
    yield seen
    timer.stop()


@pytest.fixture
def start(qtbot, tmp_path, monkeypatch, messages):
    """Opens a window on the paper example. All windows of a test share their settings."""
    windows = []

    def opened():
        settings = QSettings(str(tmp_path / "settings/ctasep.ini"), QSettings.Format.IniFormat)
        windows.append(MainWindow(settings))
        return Planner(windows[-1], qtbot, monkeypatch)

    yield opened
    for window in windows:
        window.workspace.close()
        window.recovery.forget()
        window.hide()
        shiboken6.delete(window)


@pytest.fixture
def planner(start):
    return start()
