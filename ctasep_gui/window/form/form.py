"""The form: every entry of the scenario, and under them their errors and warnings.

No field moves unless the user asks for it, or a value would be typed into the wrong one.
"""

from collections import defaultdict

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ctasep_gui.window.form.control import CONTROL_KEYS, ControlField
from ctasep_gui.window.form.day_field import DayField
from ctasep_gui.window.form.field import ERROR_DELAY_MILLISECONDS, ChoiceField, Field
from ctasep_gui.window.form.hints import Hints
from ctasep_gui.window.form.messages import Messages
from ctasep_gui.window.form.section import FormScroller, FormSection, outlines
from ctasep_gui.window.form.signal_bar import SignalBar
from ctasep_gui.window.form.typed_field import TypedField
from ctasep_gui.window.look.widgets import column
from ctasep_gui.window.state.workspace import Workspace
from scenarios.definition.day_tables import TableEntry
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import ChoiceEntry
from scenarios.definition.sources import SOURCE_KEYS
from scenarios.studies.approach.verdict import warnings
from scenarios.to_models.input_warnings import InputWarning, input_warnings
from units import UnitSystem

_LAYOUT_MILLISECONDS = 30


class Form(QWidget):
    """The scrolling list of a scenario's fields, which follows the draft and edits it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.control = ControlField(workspace.draft)
        self.fields = {key: self._field(key) for key in ENTRIES if key not in SOURCE_KEYS.values()}
        self.sections: dict[str, FormSection] = {}
        self._checked: tuple[object, UnitSystem | None] = None, None
        self._input_warnings: list[InputWarning] = []
        self._signal_bar = SignalBar()
        self._visited: set[str] = set()
        """The fields that the user has gone to from a message, since choosing the control."""
        for title, in_view, folded in outlines():
            widgets: list[QWidget] = [self.fields[key] for key in in_view]
            widgets += [self._signal_bar] if title == "Signal" else []
            self.sections[title] = FormSection(title, widgets, [self.fields[key] for key in folded])
            self.sections[title].fold.clicked.connect(lambda _=False, t=title: self._scroll_to(t))
        sheet, sections = QWidget(), self.sections.values()
        column(sheet, self.fields["name"], *sections, None, spacing=3, margins=(8, 6, 8, 4))
        self._scroller = FormScroller(sheet)
        self.messages = Messages()
        self.messages.field_chosen.connect(self._go_to_field)
        column(self, self._scroller, self.messages, spacing=3)
        self._error_timer = QTimer(self, singleShot=True, interval=ERROR_DELAY_MILLISECONDS)
        self._error_timer.timeout.connect(self._show_errors)
        for field in self.fields.values():
            field.finished.connect(self._error_timer.start)
        workspace.draft.changed.connect(self._refresh)
        workspace.draft.opened.connect(lambda: self._scroller.verticalScrollBar().setValue(0))
        for signal in workspace.draft.opened, self.control.switch.chosen:
            signal.connect(self._forget_visits)
        workspace.preferences.changed.connect(self._refresh)
        workspace.studies.assessment.changed.connect(self._show_warnings)

    def _field(self, key: str) -> Field:
        entry, draft = ENTRIES[key], self._workspace.draft
        if key == self.control.key:
            return self.control
        if isinstance(entry, ChoiceEntry):
            return ChoiceField(entry, draft)
        if isinstance(entry, TableEntry):
            return DayField(key, draft)
        return TypedField(key, draft, self._workspace.preferences)

    def reveal(self, title: str) -> None:
        """Open a folded section and go to its first field."""
        self.sections[title].fold.setChecked(True)
        self.sections[title].folded[0].editor.setFocus()
        self._scroll_to(title)

    def _go_to_field(self, key: str) -> None:
        """Bring a field into view, even a folded one or another control's, and focus it."""
        field = self.fields[key]
        self._visited.add(key)
        self._show_control()
        for section in self.sections.values():
            if field in section.folded:
                section.fold.setChecked(True)
        field.editor.setFocus()
        QTimer.singleShot(
            _LAYOUT_MILLISECONDS, self, lambda: self._scroller.ensureWidgetVisible(field)
        )

    def _forget_visits(self) -> None:
        self._visited.clear()
        self._show_control()

    def _scroll_to(self, title: str) -> None:
        def scroll() -> None:
            place, bar = self.sections[title].geometry(), self._scroller.verticalScrollBar()
            minimum = place.bottom() - self._scroller.viewport().height()
            bar.setValue(min(place.top(), max(bar.value(), minimum)))

        QTimer.singleShot(_LAYOUT_MILLISECONDS, self, scroll)

    def _refresh(self) -> None:
        draft, preferences = self._workspace.draft, self._workspace.preferences
        hints = Hints(draft.conversion, preferences.system)
        for field in self.fields.values():
            field.show_entry()
            if isinstance(field, TypedField):
                field.show_hints(hints)
        self._signal_bar.show_plan(draft.scenario, preferences.theme)
        self._show_control()
        self._show_warnings()
        if draft.scenario:
            self._show_errors()
        else:
            self._error_timer.start()

    def _show_control(self) -> None:
        """Hide the fields of the other kinds of control, unless the user has gone to one."""
        hidden = self.control.unused_keys - self._visited
        for key in CONTROL_KEYS:
            self.fields[key].setVisible(key not in hidden)

    def _show_errors(self) -> None:
        problems = self._workspace.draft.problems
        for key, field in self.fields.items():
            field.show_errors([problem.complaint for problem in problems if problem.key == key])
        self._show_messages()

    def _warnings(self) -> list[InputWarning]:
        """Return the warnings to show. The inputs' are cached, since each edit asks twice."""
        conversion, system = self._workspace.draft.conversion, self._workspace.preferences.system
        if assessment := self._workspace.studies.latest_assessment():
            return warnings(assessment, system)
        if conversion is not self._checked[0] or system is not self._checked[1]:
            self._checked = conversion, system
            self._input_warnings = input_warnings(conversion, system) if conversion else []
        return self._input_warnings

    def _show_warnings(self) -> None:
        by_key, unused = defaultdict(list), self.control.unused_keys
        for warning in self._warnings():
            key = warning.key if warning.key in self.fields else "name"
            by_key[self.control.key if key in unused else key].append(warning)
        for key, field in self.fields.items():
            field.show_warnings(by_key[key])
        self._show_messages()

    def _show_messages(self) -> None:
        draft, theme = self._workspace.draft, self._workspace.preferences.theme
        caption = "" if draft.is_modified else draft.caption
        self.messages.show_messages(self.fields.values(), caption, theme)
        for section in self.sections.values():
            section.refresh()
