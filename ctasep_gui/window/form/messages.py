"""The one place under the form where its errors and warnings are written."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTextBrowser

from ctasep_gui.window.form.field import Field
from ctasep_gui.window.look.theme import Theme, restyle
from ctasep_gui.window.look.widgets import styled
from units.display import unbroken

_LINES = 6
_ALL_IS_WELL = "No errors or warnings."


def _paragraph(key: str, name: str, text: str, colour: str) -> str:
    """A message that leads to its field when it is clicked. `name` is set in bold before it."""
    words = f"<b>{escape(name)}</b>{escape(unbroken(text))}"
    look = f"color: {colour}; text-decoration: none"
    return f'<p style="margin: 0 0 3px 0"><a href="#{key}" style="{look}">{words}</a></p>'


def _warning(field: Field, colour: str) -> str:
    """The field's label stands before the warning, or in the place of a key that begins it."""
    words = field.warning.removeprefix(f"{field.key} ")
    name = f"{field.entry.label}: " if words == field.warning else f"{field.entry.label} "
    return _paragraph(field.key, name, words, colour)


class Messages(QTextBrowser):
    """Lists what is wrong or doubtful. Its height is fixed, so that no field ever has to move."""

    field_chosen = Signal(str)
    """Sent with a field's key when the user clicks a message about it."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        styled(self, "messages")
        self.setAccessibleName("Errors and warnings")
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(_LINES * self.fontMetrics().height())
        self.anchorClicked.connect(lambda link: self.field_chosen.emit(link.fragment()))
        self._html = ""

    def show_messages(self, fields: Iterable[Field], caption: str, theme: Theme) -> None:
        """Show the errors, the warnings and then `caption`. The field with the cursor leads."""
        fields = sorted(fields, key=lambda field: not field.editor.hasFocus())
        errors = [
            _paragraph(field.key, "", field.error, theme.error) for field in fields if field.error
        ]
        warnings = [_warning(field, theme.text) for field in fields if field.warning]
        html = "".join(errors + warnings)
        restyle(self, "marked", bool(html))
        if caption or not html:
            html += f'<p style="color: {theme.colours.quiet}">{escape(caption or _ALL_IS_WELL)}</p>'
        if html != self._html:
            self._html = html
            self.setHtml(html)
