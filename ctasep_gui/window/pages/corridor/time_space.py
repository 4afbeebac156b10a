"""The tab with the time-space diagram, its switches, and the quick estimate under it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.offsets import estimate_plan
from ctasep_gui.plots.chart import Chart
from ctasep_gui.plots.corridor_charts import controlled, time_space_chart
from ctasep_gui.plots.corridor_vehicles import vehicles_chart
from ctasep_gui.window.look.switch import Switch
from ctasep_gui.window.look.theme import restyle
from ctasep_gui.window.look.widgets import column, label, row, tooltip
from ctasep_gui.window.pages.corridor.diagram import Diagram
from ctasep_gui.window.state.corridor_studies import PlanName, Traced
from ctasep_gui.window.state.workspace import Workspace
from ctasep_gui.workers.job import State
from scenarios import Corridor
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import signal_key
from scenarios.to_models.flow_profiles import profile_street
from units.display import percent_text

_BOTH = "both"
_BANDS = "bands"
_VEHICLES = "vehicles"
_MAX_BUTTON_LENGTH = 14
_HOW = (
    "Drag a bar, or use the arrow keys, to plan new offsets from these. Today's stay as they are.\n"
    "Click a padlock to lock a signal, or double-click a bar to open that approach."
)
_WHY_NOT = {
    PlanName.RETIMED: "No new offsets are advised.",
    PlanName.PLANNED: "Drag a bar, type a new offset or apply the advice to start a plan.",
    PlanName.WITH_CONTROLS: "No speed control pays, and none is entered.",
}
_ROUGH = (
    "This is a quick estimate from flow profiles. It is less accurate for stops than for delay."
)


def _shifted(corridor: Corridor, index: int, seconds: float) -> Corridor:
    """Return the corridor with one signal's offset moved, and those of the signals tied to it."""
    group = corridor.tied_group(index)
    offsets = (offset + seconds * (n in group) for n, offset in enumerate(corridor.offsets))
    return corridor.with_offsets(offsets)


def _why_fixed(corridor: Corridor, index: int) -> str:
    """Say why a signal cannot be moved, or return "" if it can."""
    locked = [n for n in corridor.tied_group(index) if corridor.signals[n].locked]
    if not locked:
        return ""
    name = corridor.signals[index].name
    if index in locked:
        return f"{name} is locked. Click its padlock to move it. {corridor.signals[index].notes}"
    return f"{name} is tied to {corridor.signals[locked[0]].name}, which is locked."


def _change(before: float, after: float) -> str:
    return percent_text(100 * (after / before - 1), 0) if before > 0 else "–"


class _QuickEstimate:
    """Compares an hour on a street with one under today's offsets, by flow profiles."""

    def __init__(self, corridor: Corridor) -> None:
        self.corridor, self._street = corridor, profile_street(corridor)
        self._today = estimate_plan(self._street)

    def text(self, offsets: Sequence[float]) -> str:
        """Return two lines on what these offsets change.

        They have no totals, which would differ from those of the vehicle model.
        """
        before, after = self._today, estimate_plan(self._street, offsets)
        pairs = (before.forward, after.forward), (before.backward, after.backward)
        delays = [
            f"{name} {_change(old.delay, new.delay)}"
            for name, (old, new) in zip(self.corridor.directions, pairs, strict=True)
            if old and new
        ]
        each_way = f" ({', '.join(delays)})" if len(delays) > 1 else ""
        stops, delay = _change(before.stops, after.stops), _change(before.delay, after.delay)
        return f"Against today, stops change by {stops} and delay by {delay}{each_way}.\n{_ROUGH}"


class CorridorTimeSpaceTab(QWidget):
    """Shows one plan of the street, and turns what is done on the diagram into edits."""

    signal_chosen = Signal(int)
    approach_chosen = Signal(int, str)
    """Sent with a signal's index and a direction, to open that approach under the chosen plan."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._draft = workspace, workspace.corridor_draft
        self._studies = workspace.corridor_studies
        self._picked_up: Corridor | None = None
        self._preview: Corridor | None = None
        """The street as the drag would leave it."""
        self._quick: _QuickEstimate | None = None
        self._drawn: tuple[tuple[object, ...], Chart] | None = None
        self._follows_advice = self._has_plan = False
        self.diagram = Diagram(workspace)
        self.plans = Switch("Plan", {name: name for name in PlanName})
        self.directions = Switch("Directions", {_BOTH: "Both"} | {way: way for way in Direction})
        self.layers = Switch("What is drawn", {_BANDS: "Bands", _VEHICLES: "Vehicles"})
        self.estimate = label(role="quiet")
        self.estimate.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.estimate.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.estimate.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.estimate.setIndent(8)
        switches = row(self.plans, None, self.directions, None, self.layers)
        column(self, switches, self.diagram, self.estimate, spacing=0, margins=(4, 3, 4, 0))
        self.diagram.selected.connect(self.signal_chosen)
        self.diagram.dragged.connect(self._drag)
        self.diagram.dropped.connect(self._drop)
        self.diagram.nudged.connect(self._nudge)
        self.diagram.lock_clicked.connect(self._toggle_lock)
        self.diagram.approach_chosen.connect(self._choose_approach)
        self._draft.opened.connect(self._start)
        self.plans.chosen.connect(lambda name: self.show_plan(PlanName(name)))
        self.directions.chosen.connect(self.refresh)
        self.layers.chosen.connect(self._choose_layer)
        for source in self._studies, self._studies.engine, workspace.preferences:
            source.changed.connect(self.refresh)
        self._studies.paths.changed.connect(self.refresh, Qt.ConnectionType.QueuedConnection)

    def _start(self) -> None:
        self._quick = None
        self.directions.show_choice(_BOTH)
        self.layers.show_choice(_BANDS)
        self._has_plan = False
        self.show_plan(PlanName.NOW)

    def _choose_layer(self, layer: str) -> None:
        """Two directions' vehicles cross each other everywhere, so these start with one. If the
        plan has controls, it is a direction with one. The bands start with both again."""
        if layer == _VEHICLES and self.directions.choice == _BOTH:
            plan = self.plan if self.plans.choice == PlanName.WITH_CONTROLS else None
            sites = controlled(plan, plan.travel_directions) if plan else []
            self.directions.show_choice(sites[0][1] if sites else Direction.FORWARD)
        elif layer == _BANDS:
            self.directions.show_choice(_BOTH)
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def show_plan(self, name: PlanName) -> None:
        """Turn to a plan, or to the street as it is now if there is no such plan."""
        self._follows_advice = False
        self.plans.show_choice(name)
        self.refresh()

    def show_advice(self) -> None:
        """Turn to the last plan that the study advises, now and as its results come in."""
        self._follows_advice = True
        self.refresh()

    def select_signal(self, index: int) -> None:
        """Mark the signal that the arrow keys move, and those that are tied to it."""
        if index != self.diagram.selection:
            self.diagram.selection = index
            self.refresh()

    @property
    def plan(self) -> Corridor | None:
        """The corridor under the plan that is chosen."""
        return self._studies.plan(PlanName(self.plans.choice))

    def _shown_directions(self, corridor: Corridor) -> tuple[Direction, ...]:
        chosen = tuple(way for way in corridor.travel_directions if way == self.directions.choice)
        return chosen or corridor.travel_directions

    def _refresh_switches(self) -> None:
        if self._draft.corridor:
            had_plan, self._has_plan = self._has_plan, bool(self._draft.corridor.new_offsets)
            if self._has_plan and not had_plan:
                self.plans.show_choice(PlanName.PLANNED)
        if self._follows_advice:
            for name in filter(self._studies.plan, PlanName):
                self.plans.show_choice(name)
            self._follows_advice = bool(self._studies.status())
        if self.plan is None:
            self.plans.show_choice(PlanName.PLANNED if self._has_plan else PlanName.NOW)
        for name, reason in _WHY_NOT.items():
            exists = self._studies.plan(name) is not None
            self.plans.buttons[name].setEnabled(exists)
            awaited = "" if name is PlanName.PLANNED else self._studies.status()
            self.plans.buttons[name].setToolTip(tooltip("" if exists else awaited or reason))
        for direction, heading in self._draft.headings.items():
            self.directions.buttons[direction].setText(
                heading[:_MAX_BUTTON_LENGTH].replace("&", "&&")
            )
        if corridor := self._draft.corridor:
            self.directions.setVisible(len(corridor.travel_directions) > 1)

    def refresh(self) -> None:
        """Draw the chosen plan, or the street as the drag would leave it."""
        if not self.isVisible():
            return
        if self._preview is None:
            self._refresh_switches()
        if corridor := self._preview or self.plan:
            selection = min(self.diagram.selection, len(corridor.signals) - 1)
            self.diagram.show_chart(self._chart(corridor), corridor.tied_group(selection))
            self._show_estimate(corridor)
        else:
            self.diagram.veil("Correct the values marked in red to see the street.")
            self.estimate.setText("")

    def _chart(self, corridor: Corridor) -> Chart:
        """The bands stand in for the vehicles during a drag, and until those have been traced."""
        system, title = self._workspace.preferences.system, self.plans.choice
        ways, with_controls = self._shown_directions(corridor), title == PlanName.WITH_CONTROLS
        wants_vehicles = self.layers.choice == _VEHICLES and self._preview is None
        paths = self._studies.trace(Traced(corridor, with_controls)) if wants_vehicles else None
        if paths is None:
            chart = time_space_chart(corridor, system, title, ways, with_controls)
            return replace(chart, caption=self._why_no_vehicles()) if wants_vehicles else chart
        sources = (corridor, system, title, ways)
        if self._drawn is None or self._drawn[0] != sources:
            self._drawn = (
                sources,
                vehicles_chart(corridor, paths, system, title, ways, with_controls),
            )
        return self._drawn[1]

    def _why_no_vehicles(self) -> str:
        job = self._studies.paths
        if job.state is State.RUNNING:
            return "The vehicles are being traced…"
        return str(job.error or "The vehicles were not traced. Press F5 to try again.")

    def _show_estimate(self, plan: Corridor) -> None:
        """Estimate what the user's plan changes until it is simulated, or say how to make one."""
        street, changes = self._draft.corridor, ""
        is_awaited = self.plans.choice == PlanName.PLANNED and not self._studies.study
        if street and self._studies.engine.result and (self._preview or is_awaited):
            if self._quick is None or self._quick.corridor is not street:
                self._quick = _QuickEstimate(street)
            changes = self._quick.text(plan.offsets)
        self.estimate.setText(changes or _HOW)
        restyle(self.estimate, "role", "" if changes else "quiet")

    def _moved(self, plan: Corridor | None, index: int, seconds: int) -> Corridor | None:
        """Return the plan after a move, or else say why the signal cannot be moved."""
        if plan is None or index >= len(plan.signals):
            return None
        if reason := _why_fixed(plan, index):
            self._workspace.announced.emit(reason)
            return None
        self._follows_advice = False
        return _shifted(plan, index, seconds)

    def _drag(self, index: int, seconds: int) -> None:
        self._picked_up = self._picked_up or self.plan
        self._preview = self._moved(self._picked_up, index, seconds)
        if self._preview:
            self._studies.hold(True)
            self.refresh()

    def _drop(self, is_kept: bool) -> None:
        dragged, start, self._preview, self._picked_up = self._preview, self._picked_up, None, None
        self._studies.hold(False)
        if is_kept and dragged and dragged != start:
            self._draft.apply(self._as_the_plan(dragged), "Move")
        self.show_plan(PlanName.PLANNED if is_kept and dragged else PlanName(self.plans.choice))

    def _nudge(self, index: int, seconds: int) -> None:
        if after := self._moved(self.plan, index, seconds):
            self._draft.apply_in_burst(self._as_the_plan(after), "Move", f"nudging {index}")
            self.show_plan(PlanName.PLANNED)

    def _as_the_plan(self, moved: Corridor) -> dict[str, str]:
        """The entries that make these offsets the draft's new ones."""
        street = self._draft.corridor
        return self._draft.changes_to(street.with_new_offsets(moved.offsets)) if street else {}

    def _toggle_lock(self, index: int) -> None:
        if corridor := self._draft.corridor:
            was_locked = corridor.signals[index].locked
            change = {signal_key(index, "locked"): "" if was_locked else "yes"}
            self._draft.apply(change, "Unlock" if was_locked else "Lock")

    def _choose_approach(self, index: int, is_upper: bool) -> None:
        if corridor := self._draft.corridor:
            self.approach_chosen.emit(index, self._shown_directions(corridor)[-is_upper])
