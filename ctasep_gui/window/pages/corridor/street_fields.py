"""The fields of the whole street: the four that everyone needs, and a form with the rest."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from ctasep_gui.window.form.field import ERROR_DELAY_MILLISECONDS
from ctasep_gui.window.form.hints import Hints
from ctasep_gui.window.form.section import FormSection
from ctasep_gui.window.form.typed_field import TypedField
from ctasep_gui.window.look.widgets import column
from ctasep_gui.window.state.workspace import Workspace
from scenarios.definition.corridor_entries import SHARED_KEYS

_ESSENTIAL = ("name", "corridor.cycle", "corridor.directions", "corridor.usual.speed_limit")
_IN_VIEW = ("corridor.hours", "corridor.favour", "traffic.compliance", "traffic.heavy_vehicles")
_FOLDED = {
    "Sign rules": "signs.",
    "Prices": "prices.",
    "Project": "project.",
    "More about the traffic": "traffic.",
}
_IF_BLANK = {
    "corridor.directions": "forward, backward",
    "corridor.usual.speed_limit": "by signal",
    "corridor.hours": "3",
}
_BESIDE = {
    "corridor.hours": "that this plan runs",
    "traffic.compliance": "obey a sign; 30\xa0% if blank",
}


class _StreetHints(Hints):
    def if_blank(self, key: str) -> str:
        return _IF_BLANK.get(key) or super().if_blank(key)

    def beside(self, key: str, shown: str) -> str:
        return _BESIDE.get(key, "" if key.startswith("corridor.") else super().beside(key, shown))


class StreetFields(QWidget):
    """Keeps some fields in step with the corridor's draft, and marks wrong ones after a pause.

    The banner says what is wrong with them.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._draft = workspace, workspace.corridor_draft
        self.fields: dict[str, TypedField] = {}
        self._sections: list[FormSection] = []
        self._error_timer = QTimer(self, singleShot=True, interval=ERROR_DELAY_MILLISECONDS)
        self._error_timer.timeout.connect(self._show_errors)
        self._draft.changed.connect(self._refresh)
        workspace.preferences.changed.connect(self._refresh)

    def _add(self, keys: Iterable[str]) -> list[TypedField]:
        made = {key: TypedField(key, self._draft, self._workspace.preferences) for key in keys}
        self.fields |= made
        return list(made.values())

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        hints = _StreetHints(None, self._workspace.preferences.system)
        for field in self.fields.values():
            field.show_entry()
            field.show_hints(hints)
        if favour := self.fields.get("corridor.favour"):
            names = " or ".join(name.lower() for name in self._draft.headings.values())
            favour.editor.setProperty("placeholderText", f"neither; or type {names}")
        if self._draft.corridor:
            self._show_errors()
        else:
            self._error_timer.start()

    def _show_errors(self) -> None:
        problems = self._draft.problems
        for key, field in self.fields.items():
            field.show_errors([problem.complaint for problem in problems if problem.key == key])
        for section in self._sections:
            section.refresh()


class EssentialFields(StreetFields):
    """The name, the cycle, the directions and the speed limit, in two rows."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        grid, letter = QGridLayout(self), self.fontMetrics().horizontalAdvance("x")
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setHorizontalSpacing(12)
        grid.setColumnStretch(0, 1)
        for place, field in enumerate(self._add(_ESSENTIAL)):
            field.name.setFixedWidth((11 if place % 2 else 10) * letter)
            field.hint.hide()
            field.grid.addWidget(field.editor, 0, 1, 1, 2)
            field.editor.setMaximumWidth(self.maximumWidth())
            if place % 2:
                field.editor.setFixedWidth(10 * letter)
                field.setFixedWidth(22 * letter)
            grid.addWidget(field, *divmod(place, 2), Qt.AlignmentFlag.AlignTop)


class OtherFields(StreetFields):
    """The hours of the plan, compliance, sign rules, prices and the project.

    Its many fields are made when it is first shown, so that the window starts no later.
    """

    def showEvent(self, event: QShowEvent) -> None:
        if not self.fields:
            in_view = self._add(_IN_VIEW)
            for title, start in _FOLDED.items():
                keys = [key for key in SHARED_KEYS if key.startswith(start) and key not in _IN_VIEW]
                keys += ["notes"] if title == "Project" else []
                self._sections.append(FormSection(title, [], self._add(keys)))
            column(self, *in_view, *self._sections, None, spacing=3, margins=(6, 6, 6, 4))
        super().showEvent(event)
