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
        "adds a few percent of capacity at very short cycles, and a pre-signal at any cycle."
    ),
    Bullets(
        "The figures",
        [
            "The sentence and figures at the top are about the control that the tabs show. An "
            "arrow leads from the figure without control to the figure with it.",
            "A gain is the likely one. Its range is that of different models of drivers, and "
            "Details has their figures.",
            "The queue is what is left after a green. The Day tab follows it through the peak.",
            "v/c is the demand over the capacity, without control. Over 1, the queue grows.",
            "Compliance is the share of drivers who obey. If it is blank, the top is for everyone "
            "obeying, and money for 30 %. Apply writes that 30 % into the form.",
            "± is the 95 % interval, which covers chance alone.",
            f"On the Capacity tab: {BREAK_EVEN}",
        ],
    ),
    Bullets(
        "The advice",
        [
            "Advise sets each control at its best setting against the street without control, and "
            "recommends one or none. Apply puts it into the form, and Pin adds a row of your own.",
            "Worth is a year's saving of time, fuel and CO2, less the control's yearly cost. "
            f"It is given for a likely case, between a low and a high one. {RANGE_METHOD}",
            "A recommendation is firm if even its low case covers the cost and the signal is never "
            "overloaded. Otherwise it is worth a trial.",
            "Where the platoons meet the red, study the corridor's offsets first.",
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
            "Export writes a report on the approach, corridor or network that is in view.",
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
