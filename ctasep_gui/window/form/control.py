"""The chooser between a VSL, a timed sign, in-vehicle advice and a pre-signal."""

from ctasep_gui.window.form.field import Field
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.widgets import tooltip
from ctasep_gui.window.state.scenario_draft import ScenarioDraft

_KINDS = {  # its words, its own keys, and its help
    "vsl": (
        "VSL",
        ("vsl.speed", "vsl.length"),
        "A variable speed limit: one lower limit before the signal whenever it is not green.",
    ),
    "sign": (
        "Timed sign",
        ("advice.distance",),
        "One sign that shows the speed at which drivers meet the next green.",
    ),
    "in_vehicle": (
        "In-vehicle",
        ("advice.distance", "advice.equipped"),
        "Equipped vehicles are told the speed at which they meet the next green (GLOSA).",
    ),
    "presignal": (
        "Pre-signal",
        ("advice.distance", "advice.lead", "advice.early_end"),
        "A second signal holds the queue back, so that it crosses the stop line already rolling.",
    ),
}
CONTROL_KEYS = tuple(dict.fromkeys(key for _, keys, _ in _KINDS.values() for key in keys))
_ADVICE = tuple(key for key in CONTROL_KEYS if key.startswith("advice."))


class ControlField(Field):
    """The switch that chooses the kind of control.

    A scenario may keep a VSL's values beside timed advice, but not the values of one kind of advice
    beside another kind of control. Those are set aside, and come back when their kind is chosen.
    """

    def __init__(self, draft: ScenarioDraft) -> None:
        self.switch = Switch("Control", {kind: words for kind, (words, *_) in _KINDS.items()})
        super().__init__("advice.kind", draft, self.switch)
        self._set_aside: dict[tuple[bool, str], str] = {}
        self.name.hide()
        self.grid.addWidget(self.switch, 0, 0, 1, 3)
        for kind, button in self.switch.buttons.items():
            button.setToolTip(tooltip(_KINDS[kind][2]))
        self.switch.chosen.connect(self._choose)
        draft.opened.connect(self._set_aside.clear)

    @property
    def _kind(self) -> str:
        return self.given if self.given in _KINDS else "vsl"

    @property
    def unused_keys(self) -> set[str]:
        """The keys that belong only to the kinds of control that are not chosen."""
        return set(CONTROL_KEYS) - set(_KINDS[self._kind][1])

    def show_entry(self) -> None:
        self.switch.show_choice(self._kind)

    def sentence(self, complaint: str) -> str:
        return super().sentence(complaint.replace("signal.timing", "the signal's timing"))

    def _choose(self, kind: str) -> None:
        self.switch.buttons[kind].setFocus()  # away from a field that is about to go
        in_use = set(_ADVICE) - self.unused_keys
        # A pre-signal keeps a distance of its own, since it stands far nearer than advice begins.
        was_near, is_near = self._kind == "presignal", kind == "presignal"
        self._set_aside.update({(was_near, key): self.draft.texts.get(key, "") for key in in_use})
        wanted = (key for key in _ADVICE if key in _KINDS[kind][1])
        kept = {key: self._set_aside.get((is_near, key), "") for key in wanted}
        changes = dict.fromkeys(_ADVICE, "") | kept | {self.key: "" if kind == "vsl" else kind}
        self.draft.apply(changes, "Control")
