"""What the window asks of each of its pages, and what it gives them."""

from typing import NamedTuple

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QWidget

from ctasep_gui.window.documents.corridor_filing import CorridorFiling
from ctasep_gui.window.documents.count_importer import CountImporter
from ctasep_gui.window.documents.exporting import Exporting
from ctasep_gui.window.documents.importing import Importing
from ctasep_gui.window.documents.scenario_filing import ScenarioFiling

MIN_PAGE_SIZE = QSize(620, 440)
"""The pixels that a page's results need. Inputs stand beside them only if there is more room."""


class Documents(NamedTuple):
    """The parts of the window that read and write files."""

    filing: ScenarioFiling
    corridor_filing: CorridorFiling
    exporting: Exporting
    importing: Importing
    count_importer: CountImporter


class WindowPage(QWidget):
    """The base of the pages that fill the window. The menus act on the one that is in view."""

    view_changed = Signal()
    """Sent when the page shows something else, so that Export has another subject."""

    def subject(self) -> str:
        """Name what `export` would export, in a word for the menu, such as "approach"."""
        raise NotImplementedError

    def export(self) -> None:
        """Ask the user where to save what is in view, and write it there."""
        raise NotImplementedError

    def resume(self) -> None:
        """Start again whatever the user cancelled of the page's work."""
        raise NotImplementedError
