"""The form's sections: which entries each holds, and which of them it folds away."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from ctasep_gui.window.form.control import CONTROL_KEYS
from ctasep_gui.window.form.field import Field
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import column, fold_button, label, row, styled, tooltip
from scenarios.definition.entries import ENTRIES
from units.display import count_text


class Outline(NamedTuple):
    """A section's title, the keys that it always shows, and the keys that it folds away."""

    title: str
    in_view: tuple[str, ...]
    folded: tuple[str, ...]


_OUTLINES = (  # a folded name that ends in a dot stands for the rest of those keys
    Outline(
        "Road",
        ("road.length", "road.speed_limit", "road.lanes", "road.saturation_flow"),
        ("road.",),
    ),
    Outline("Signal", ("signal.cycle", "signal.green", "signal.yellow"), ("signal.",)),
    Outline(
        "Traffic",
        ("traffic.demand", "traffic.heavy_vehicles"),
        (
            "traffic.peak_duration",
            "traffic.longest_wait",
            "traffic.peak_hour_factor",
            "traffic.arrivals",
        ),
    ),
    Outline("Control", ("advice.kind", *CONTROL_KEYS, "traffic.compliance"), ("vsl.", "advice.")),
    Outline("Upstream signal", (), ("upstream.", "signal.repeats")),
    Outline("Day", (), ("day.",)),
    Outline("Measured", (), ("measured.",)),
    Outline("Sign rules", (), ("signs.",)),
    Outline("Prices", (), ("prices.",)),
    Outline("Project", (), ("project.", "site.", "notes")),
    Outline("Drivers and model", (), ("traffic.", "lattice.")),
)
_AS_IF_BLANK = {"traffic.restart_probability": "0"}


def outlines() -> Iterator[Outline]:
    """Yield the form's sections in order, with each prefix of keys spelled out as whole keys."""
    taken = {key for outline in _OUTLINES for key in outline.in_view}
    taken |= {key for outline in _OUTLINES for key in outline.folded}
    for outline in _OUTLINES:
        keys = (key for start in outline.folded for key in ENTRIES if key.startswith(start))
        folded = tuple(key for key in keys if key in outline.folded or key not in taken)
        yield outline._replace(folded=folded)


class FormSection(QWidget):
    """A titled group of fields, some or all of which can be folded away."""

    def __init__(self, title: str, in_view: Sequence[QWidget], folded: Sequence[Field]) -> None:
        super().__init__()
        self.folded = folded
        self.fold = fold_button("More", "more") if in_view else fold_button(title)
        self.fold.setAccessibleName(f"More of {title}" if in_view else title)
        self.fold.setToolTip(tooltip(", ".join(field.entry.label for field in folded)))
        self.contents = label(role="quiet")
        """What the fold hides."""
        self._body = QWidget()
        if in_view:
            heading = row(label(title, "heading"), None, self.contents, self.fold)
        else:
            heading = row(self.fold, None, self.contents)
        column(self._body, *folded, spacing=3, margins=(0, 0, 0, 5))
        column(
            self, heading, *in_view, self._body, spacing=3, margins=(0, 0, 0, 5 if in_view else 0)
        )
        self._body.hide()
        self.fold.setVisible(bool(folded))
        self.fold.toggled.connect(self._body.setVisible)

    def refresh(self) -> None:
        """Update the count of values, errors and warnings that the fold hides."""
        given = sum(field.given not in ("", _AS_IF_BLANK.get(field.key)) for field in self.folded)
        errors = sum(bool(field.error) for field in self.folded)
        warnings = sum(bool(field.warning) for field in self.folded)
        parts = {
            f"{given} set": given,
            count_text(errors, "error"): errors,
            count_text(warnings, "warning"): warnings,
        }
        self.contents.setText(" · ".join(text for text, count in parts.items() if count))
        restyle(self.contents, "role", "error" if errors else "quiet")


class FormScroller(QScrollArea):
    """Scrolls a sheet of fields up and down. The Tab key passes over it."""

    def __init__(self, sheet: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self.setWidget(styled(sheet, "sheet"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
