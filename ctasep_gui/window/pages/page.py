"""What the window asks of each of its three pages."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget


class WindowPage(QWidget):
    view_changed = Signal()
    """Something else is in view, so Export has another subject."""

    def subject(self) -> str:
        """What `export` exports, in a word."""
        raise NotImplementedError

    def export(self) -> None:
        raise NotImplementedError

    def resume(self) -> None:
        """Start again what was cancelled of the page's work."""
        raise NotImplementedError
