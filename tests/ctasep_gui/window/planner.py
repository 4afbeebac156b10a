"""Using the window through its widgets, as a planner does."""

from pathlib import Path

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QPushButton


class Planner:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self._qtbot, self._monkeypatch = window, qtbot, monkeypatch
        self.draft, self.studies = window.workspace.draft, window.workspace.studies
        window.filing.open(Path("paper"))
        self.first_headline = self.headline
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()

    def wait(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def field(self, key):
        return self.window.form.fields[key]

    def type(self, key, text, then=Qt.Key.Key_Return):
        editor = self.field(key).editor
        editor.setFocus()
        editor.selectAll()
        QTest.keyClicks(editor, text) if text else QTest.keyClick(editor, Qt.Key.Key_Delete)
        if then:
            QTest.keyClick(editor, then)

    def press(self, keys):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))

    def choose(self, text):
        """A menu item."""
        actions = self.window.findChildren(QAction)
        next(each for each in actions if each.text().replace("&", "") == text).trigger()

    def click(self, text, within=None):
        buttons = (within or self.window).findChildren(QPushButton)

        def ready():
            usable = (each for each in buttons if each.isVisible() and each.isEnabled())
            return [each for each in usable if each.text() == text]

        self.wait(ready)
        QTest.mouseClick(ready()[0], Qt.MouseButton.LeftButton)

    def tab(self, title):
        self.choose(title)
        return self.window.tabs.currentWidget()

    def pixel_at(self, view, x, y):
        view.viewport().repaint()
        return view.mapFromScene(view.plot.vb.mapViewToScene(QPointF(x, y)))

    def click_plot(self, view, x, y):
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=self.pixel_at(view, x, y))

    def will_pick(self, path, kind=""):
        """What the system's file chooser returns from now on."""
        for name, answer in {
            "getSaveFileName": (str(path), kind),
            "getOpenFileName": (str(path), kind),
            "getOpenFileNames": ([str(path)], kind),
            "getExistingDirectory": str(path),
        }.items():
            self._monkeypatch.setattr(QFileDialog, name, lambda *_, answer=answer: answer)

    def figure(self, name):
        return self.window.summary.figures[name].text()

    def finished(self, name="throughput"):
        self.wait(self.studies.findings)
        return self.figure(name)

    @property
    def headline(self):
        return self.window.summary.headline.text()
