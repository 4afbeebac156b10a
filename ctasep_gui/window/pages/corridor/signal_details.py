"""The rest of the selected signal's values, beside the usual ones that stand in for its blanks."""

from PySide6.QtWidgets import QHeaderView

from core.vehicles.calibration import USUAL_CAR_FLOW
from ctasep_gui.window.form import field_text
from ctasep_gui.window.pages.corridor.entry_table import EntryCell, EntryTable
from ctasep_gui.window.state.workspace import Workspace
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import (
    APPROACH_ENTRIES,
    SIGNAL_ENTRIES,
    USUAL_APPROACH,
    signal_key,
)
from scenarios.definition.entry_kinds import ChoiceEntry

_IF_BLANK = {
    "through_share": "100 %",
    "lanes": "1",
    "speed_limit": "",
    "running_speed": "the limit",
    "saturation_flow": f"{3600 * USUAL_CAR_FLOW:.0f} cars/h",
    "yellow": "none",
    "all_red": "none",
    "lost_time": "clearance",
    "green_varies": "0 s",
    "heavy_vehicles": "2 %",
    "peak_hour_factor": "1",
    "length": "",
    "vsl.speed": "",
    "vsl.length": "",
    "advice.kind": "none",
    "advice.distance": "",
    "advice.equipped": "",
}
"""The values of an approach that the table of signals lacks, and what a blank one stands for."""
_OF_THE_SIGNAL = {"tied_to": "none", "repeats": "1", "id": "", "offset_reference": "", "notes": ""}
_LABELS = {
    "length": "Length of the approach",
    "advice.kind": "Timed control",
    "advice.distance": "Distance from the stop line",
    "advice.equipped": "Equipped vehicles",
    "tied_to": "Signal is tied to",
    "repeats": "Cycles per street cycle",
    "id": "Signal number",
}
_COLUMN_CHARACTERS = 14


class SignalDetails(EntryTable):
    """A line for each value, with a column for each direction and one for all signals."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "The selected signal", 4)
        header = self.horizontalHeader()
        header.setDefaultSectionSize(_COLUMN_CHARACTERS * self.fontMetrics().horizontalAdvance("x"))
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def show_signal(self, index: int) -> None:
        """Show one signal of the draft as it stands."""
        self.setHorizontalHeaderLabels(["", *self._draft.headings.values(), "All signals"])
        rows = [self._approach_cells(index, name) for name in _IF_BLANK]
        rows += [self._signal_cells(index, name) for name in _OF_THE_SIGNAL]
        rows += [
            [
                EntryCell("", f"{APPROACH_ENTRIES[name].label}, unless given"),
                *[EntryCell()] * 2,
                usual,
            ]
            for name in ("start", "green", "demand")
            if (usual := EntryCell(f"{USUAL_APPROACH}.{name}")).key in self._draft.texts
        ]
        self.show_lines(rows if index < self._draft.count else [])
        for number in range(self.rowCount())[len(_IF_BLANK) :][: len(_OF_THE_SIGNAL)]:
            self.setSpan(number, 1, 1, 3)  # these belong to neither direction

    def _approach_cells(self, index: int, name: str) -> list[EntryCell]:
        draft, system, entry = (
            self._draft,
            self._workspace.preferences.system,
            APPROACH_ENTRIES[name],
        )
        usual_key, of_street = f"{USUAL_APPROACH}.{name}", f"traffic.{name}"
        if_blank = _IF_BLANK[name]
        if of_street in draft.texts:
            if_blank = field_text.shown(of_street, draft.texts[of_street], system)
        usual = EntryCell() if "." in name else EntryCell(usual_key, if_blank)
        if usual_key in draft.texts:
            if_blank = field_text.shown(usual_key, draft.texts[usual_key], system)
        choices = tuple(word for word, _ in entry.choices) if isinstance(entry, ChoiceEntry) else ()
        cells = [EntryCell("", _LABELS.get(name, entry.label))]
        for direction in Direction:
            key = signal_key(index, f"{direction}.{name}")
            is_first = index == (0 if direction is Direction.FORWARD else draft.count - 1)
            is_unused = name == ("through_share" if is_first else "length")
            is_hidden = is_unused and key not in draft.texts
            cells.append(EntryCell() if is_hidden else EntryCell(key, if_blank, choices=choices))
        return [*cells, usual]

    def _signal_cells(self, index: int, name: str) -> list[EntryCell]:
        others = (self._draft.signal_name(n) for n in range(self._draft.count) if n != index)
        choices = tuple(others) if name == "tied_to" else ()
        cell = EntryCell(signal_key(index, name), _OF_THE_SIGNAL[name], choices=choices)
        label = EntryCell("", _LABELS.get(name, SIGNAL_ENTRIES[name].label))
        return [label, cell, EntryCell(), EntryCell()]
