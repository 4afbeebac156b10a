"""Widgets in as many equal columns as the width allows."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget


class Columns(QWidget):
    def __init__(self, widgets: Iterable[QWidget], least_width: int, most: int) -> None:
        super().__init__()
        self._widgets, self._least_width, self._most = list(widgets), least_width, most
        self._count = 0
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._arrange(most)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._least_width, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        fitting = max(1, min(self._most, self.width() // self._least_width))
        lines = math.ceil(len(self._widgets) / fitting)
        self._arrange(math.ceil(len(self._widgets) / lines))

    def _arrange(self, count: int) -> None:
        if count != self._count:
            self._count = count
            for number, widget in enumerate(self._widgets):
                self._grid.removeWidget(widget)
                self._grid.addWidget(widget, *divmod(number, count))
            for column in range(self._most):
                self._grid.setColumnStretch(column, column < count)
