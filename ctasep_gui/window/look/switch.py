"""A row of joined buttons of which one is chosen."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QSizePolicy, QToolButton, QWidget

from ctasep_gui.window.look.widgets import styled


class Switch(QWidget):
    """A row of joined buttons, of which exactly one is chosen. At first that is the first."""

    chosen = Signal(str)
    """Sent with the choice's key when the user clicks a button, but not by `show_choice`."""

    def __init__(self, name: str, choices: Mapping[str, str], role: str = "switch") -> None:
        """`name` is for screen readers, and `choices` maps keys to the buttons' words.

        `role` picks a look from the style sheet.
        """
        super().__init__()
        self.setAccessibleName(name)
        self.buttons = {key: styled(QToolButton(), role) for key in choices}
        group, layout = QButtonGroup(self), QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        ends = {0: "first", len(choices) - 1: "last"}
        for index, (key, button) in enumerate(self.buttons.items()):
            button.setText(choices[key])
            button.setCheckable(True)
            button.setProperty("end", ends.get(index, ""))
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _=False, key=key: self.chosen.emit(key))
            group.addButton(button)
            layout.addWidget(button)
        self.show_choice(next(iter(choices)))

    @property
    def choice(self) -> str:
        """The key of the button that is chosen."""
        return next(key for key, button in self.buttons.items() if button.isChecked())

    def show_choice(self, key: str) -> None:
        """Mark a button as the chosen one, without sending `chosen`."""
        self.buttons[key].setChecked(True)
