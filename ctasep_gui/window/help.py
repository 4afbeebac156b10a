"""Help on reading the results, and About."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from core.lattice.paper.reproduction import REFERENCE
from ctasep_gui.reports.contents import BREAK_EVEN, METHOD
from ctasep_gui.reports.document import Block, Bullets, Heading, Paragraph
from ctasep_gui.version import __version__
from ctasep_gui.window.look.dialogs import message_box
from ctasep_gui.window.look.icons import application_icon
from ctasep_gui.window.look.theme import Theme
from ctasep_gui.window.look.widgets import ReportView, button, column, row, size_to_screen
from scenarios.studies.advising.words import RANGE_METHOD

_HELP: list[Block] = [
    Heading("Reading the results"),
    Paragraph(
        "ctasep asks whether drivers should be slowed before a signal, how, and what it is worth. "
        "Under capacity, a control saves stops and fuel. Over it, a variable speed limit (VSL) "
        "adds a few percent of capacity at very short cycles, and about nothing at everyday ones."
    ),
    Bullets(
        "The advice",
        [
            "Advise prices a fixed VSL, a timed sign and in-vehicle advice, each at its best "
            "setting, and recommends one or none. Apply puts it into the form.",
            "Net benefit is a year's saving of time, fuel and CO2, less the control's yearly cost. "
            f"It is given for a likely case, between a low and a high one. {RANGE_METHOD}",
            "A recommendation is firm if even its low case covers the cost. Otherwise it is worth "
            "a trial, in which to measure how many drivers slow down and how many stop.",
            "Compliance is the share of drivers who obey. If it is left blank, the figures for the "
            "control in the form are for everyone obeying, but money is reckoned at 30 %. Apply "
            "writes that 30 % into the form, and then all figures are for it.",
            "Where the platoons meet the red, study the corridor's offsets first. Each option is "
            "priced again at the approach's best offset, to show what would be left of its worth.",
            "The sentence and figures at the top are about the control in the form, at the entered "
            "demand. The Options tab is about the best ones, over a year.",
            "A timed sign has a timetable for the quiet, the middling and the busy hours. The Day "
            "tab lists them with their times of day.",
        ],
    ),
    Bullets(
        "The figures",
        [
            "An arrow leads from the figure without control to the figure with it.",
            "A green holds only whole vehicles, so half a second of it can swing a VSL's gain by "
            "several percent. The gain is therefore averaged over a slightly shorter and a "
            "slightly longer green too. Details has the other figures as cross-checks.",
            "v/c is the demand over the capacity, without control.",
            "± is the 95 % interval. It narrows while the simulation runs.",
            "≥ marks a lower bound: the queue reaches the start of the road.",
            f"On the Capacity tab: {BREAK_EVEN}",
            "Under capacity, throughput cannot rise. Look at stops, delay and fuel instead.",
        ],
    ),
    Bullets(
        "A corridor",
        [
            "The Corridor page finds the best offsets for a whole street, and then the speed "
            "control that still pays. It always compares with the offsets in its table.",
            "A band is the time in each cycle in which a driver at the speed limit meets every "
            "green. Where none runs the whole way, fainter ones show how far a wave carries.",
            "Drag a signal's bar to move its offset. The estimate under the diagram comes from "
            "flow profiles, so it differs somewhat from the simulated figures above it.",
            "The table takes a block of cells from a spreadsheet. Copy its headings too, and the "
            "columns may stand in any order.",
        ],
    ),
    Bullets(
        "Working with it",
        [
            "Type a number, or a value with any unit. ↑ and ↓ step it; Page Up and Page Down "
            "take ten steps.",
            "Grey text in a blank field is what is assumed. Rest on a field to learn more.",
            "The Capacity tab finds the VSL that adds most capacity. A click on its plots applies "
            "a setting.",
            "Drop a count sheet on the window to price the controls over a real day.",
            "Scroll to zoom the space-time plots, and drag to move them. The vehicle model's show "
            "the lane at the kerb, or all lanes over one another.",
            "Drop a Synchro or SUMO file on the window to rank its approaches on a map.",
            "Export exports what is in view: the approach, the comparison, the corridor or the "
            "network.",
            "Right-click any plot to copy or save it.",
        ],
    ),
    Heading("Method and limits"),
    *map(Paragraph, METHOD),
]


def show_help(parent: QWidget, theme: Theme) -> None:
    """Open the help on reading the results, in a dialog that can stay open beside the window."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("Reading the results")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = ReportView("Help")
    page.document().setDocumentMargin(14)
    page.show_blocks(_HELP, theme)
    column(dialog, page, row(None, button("Close", dialog.close)), margins=(9, 9, 9, 9))
    size_to_screen(dialog, QSize(700, 620))
    dialog.show()


def show_about(parent: QWidget) -> None:
    """Open the box with the version, the paper's reference and the libraries used."""
    text = (
        f"ctasep {__version__}\n\nWhether to slow drivers before a signal, how, and what it is "
        f"worth.\n\nThe lattice is the controlled TASEP of {REFERENCE}\n\n"
        "Built on Qt for Python (LGPL), pyqtgraph, numba and pint."
    )
    box = message_box(parent, QMessageBox.Icon.NoIcon, text)
    box.setWindowTitle("About ctasep")
    box.setIconPixmap(application_icon().pixmap(64))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
