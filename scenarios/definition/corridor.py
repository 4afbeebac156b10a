"""The corridor: the signals of one street on one cycle, as the planner entered them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from scenarios.definition.corridor_entries import SCENARIO_KEYS, SHARED_KEYS, signal_key
from scenarios.definition.corridor_parts import CorridorApproach, CorridorSignal, Direction
from scenarios.definition.corridor_rules import read_signals
from scenarios.definition.corridor_values import CorridorValues, key_order
from scenarios.definition.scenario import Scenario
from scenarios.definition.sections import (
    PricesSection,
    ProjectSection,
    SignsSection,
    TrafficSection,
)
from scenarios.errors import Problem, ScenarioError, quoted
from units import Quantity, UnitSystem, quantity
from units.reading import written
from units.registry import in_unit

__all__ = ["Corridor", "CorridorApproach", "CorridorSignal", "Direction", "direction_names"]

USUAL_HOURS = 3.0
_COMPASS = [("east", "west"), ("north", "south"), ("in", "out")]
_COMPASS += [("northeast", "southwest"), ("northwest", "southeast")]
_OPPOSITES = {
    f"{one}bound": f"{other}bound" for pair in _COMPASS for one, other in (pair, pair[::-1])
}


def direction_names(given: tuple[str, ...] | None) -> tuple[str, str]:
    """What forward and backward are called, from the one or two names that were entered."""
    forward, *others = given or (Direction.FORWARD.value,)
    if others:
        return forward, others[0]
    fallback = Direction.FORWARD if forward.casefold() == "backward" else Direction.BACKWARD
    return forward, _OPPOSITES.get(forward.casefold(), fallback.value)


def _favoured(values: CorridorValues, names: tuple[str, str]) -> Direction | None:
    word = values.get("corridor.favour")
    by_word = {way.value: way for way in Direction}
    by_word |= {name.casefold(): way for name, way in zip(names, Direction, strict=True)}
    if word and word.casefold() not in by_word:
        complaint = f"is {quoted(word)}, which is not a direction. Write {' or '.join(names)}."
        values.refuse("corridor.favour", complaint)
    return by_word.get(word.casefold()) if word else None


@dataclass(frozen=True)
class Corridor:
    """Signals on one street and one cycle, in one or both directions.

    Make one with `from_entries` or `load_corridor`, and a copy that differs with `changed` or
    `with_offsets`. Signals are counted from 0, in the forward direction.
    """

    name: str
    notes: str
    cycle: Quantity
    directions: tuple[str, str]
    """What forward and backward are called."""
    hours: float
    """The hours a day for which this plan runs."""
    favoured: Direction | None
    """The direction that is to count more in the search for offsets."""
    signals: tuple[CorridorSignal, ...]
    traffic: TrafficSection
    project: ProjectSection
    signs: SignsSection
    prices: PricesSection
    assumptions: tuple[Problem, ...] = field(compare=False, repr=False)
    """What had to be assumed in reading it, each with its key."""
    _entries: Mapping[str, str] = field(compare=False, repr=False)

    @classmethod
    def from_entries(cls, entries: Mapping[str, Any], remarks: tuple[str, ...] = ()) -> "Corridor":
        """Build one from text or quantities by dotted key. Raises one ScenarioError for all faults.

        A signal's keys hold its number from 1, as in `corridor.signals.1.forward.green`. An entry
        that is None or blank counts as not given.
        """
        values = CorridorValues(entries)
        values.require("corridor.cycle")
        names = direction_names(values.get("corridor.directions"))
        favoured, signals = _favoured(values, names), read_signals(values)
        if values.problems:
            raise ScenarioError(values.with_signal_names(values.problems))

        def section(name: str) -> dict[str, Any]:
            keys = (key for key in SHARED_KEYS if key.startswith(f"{name}."))
            return {key.partition(".")[2]: values.texts[key] for key in keys if key in values.texts}

        return cls(
            name=values["name"] or "Untitled",
            notes=values["notes"] or "",
            cycle=values["corridor.cycle"],
            directions=names,
            hours=values["corridor.hours"] or USUAL_HOURS,
            favoured=favoured,
            signals=signals,
            traffic=TrafficSection(**section("traffic")),
            project=ProjectSection(**section("project")),
            signs=SignsSection(**section("signs")),
            prices=PricesSection(**section("prices")),
            assumptions=(
                *(Problem("", remark) for remark in remarks),
                *values.with_signal_names(values.remarks),
            ),
            _entries=values.texts,
        )

    def entries(self) -> dict[str, str]:
        """The given values as text, in the units in which they were entered."""
        return {key: self._entries[key] for key in sorted(self._entries, key=key_order)}

    def changed(self, changes: Mapping[str, Any]) -> "Corridor":
        """A validated copy, as in `corridor.changed({"corridor.signals.2.offset": "40 s"})`."""
        about_the_file = tuple(problem.complaint for problem in self.assumptions if not problem.key)
        return Corridor.from_entries({**self._entries, **changes}, about_the_file)

    def with_offsets(self, seconds: Iterable[float]) -> "Corridor":
        """A copy with these offsets, one for each signal, brought within the cycle. It is quick.

        Locks and ties are not enforced. An offset that does not move keeps its spelling.
        """
        return self._with_times("offset", self._moves(seconds))

    def with_new_offsets(self, seconds: Iterable[float] | None) -> "Corridor":
        """A copy with these offsets as the user's plan, or with no plan. Today's offsets stay."""
        moves = {} if seconds is None else self._moves(seconds)
        return self._with_times("new_offset", dict.fromkeys(range(len(self.signals))) | moves)

    def _moves(self, seconds: Iterable[float]) -> dict[int, Quantity]:
        """Those of the offsets that are not today's, by the signal's index."""
        cycle = in_unit(self.cycle, "s")
        pairs = zip(self.offsets, (round(float(new) % cycle, 6) for new in seconds), strict=True)
        return {
            index: quantity(new % cycle, "s")
            for index, (today, new) in enumerate(pairs)
            if abs(new % cycle - today % cycle) >= 1e-6
        }

    def _with_times(self, name: str, times: Mapping[int, Any]) -> "Corridor":
        """A copy with one value of some signals set, or left out where it is None."""
        signals, texts = list(self.signals), {}
        for index, time in times.items():
            signals[index] = replace(signals[index], **{name: time})
            texts[signal_key(index, name)] = "" if time is None else written(time)
        return replace(
            self,
            signals=tuple(signals),
            assumptions=tuple(problem for problem in self.assumptions if problem.key not in texts),
            _entries={key: text for key, text in {**self._entries, **texts}.items() if text},
        )

    def with_control(
        self, index: int, direction: Direction, entries: Mapping[str, Any]
    ) -> "Corridor":
        """A copy in which one approach has the control that a scenario's `vsl.` and `advice.`
        entries describe, in place of any that it had. No entries remove the control."""
        keys = (key for key in SCENARIO_KEYS if "." in key)
        return self.changed(
            {signal_key(index, f"{direction}.{key}"): entries.get(key) for key in keys}
        )

    @property
    def remarks(self) -> tuple[str, ...]:
        """What had to be assumed in reading it, as sentences."""
        return tuple(problem.sentence() for problem in self.assumptions)

    @property
    def offsets(self) -> tuple[float, ...]:
        """Each signal's offset today, in seconds."""
        return tuple(in_unit(signal.offset, "s") for signal in self.signals)

    @property
    def new_offsets(self) -> tuple[float, ...] | None:
        """Each signal's offset in the user's plan, in seconds, or None if there is no such plan.

        A signal without a new offset moves with those that it is tied to, or else keeps today's.
        """
        offsets, shifts = self.offsets, dict[int, float]()
        for index, signal in enumerate(self.signals):
            if signal.new_offset is not None:
                shift = in_unit(signal.new_offset, "s") - offsets[index]
                shifts = dict.fromkeys(self.tied_group(index), shift) | shifts | {index: shift}
        moved = (offset + shifts.get(index, 0.0) for index, offset in enumerate(offsets))
        return self.with_offsets(moved).offsets if shifts else None

    def adopted(self) -> "Corridor":
        """A copy in which the user's plan, if there is one, has become today's."""
        return self.with_offsets(self.new_offsets or self.offsets).with_new_offsets(None)

    @property
    def unit_system(self) -> UnitSystem:
        """The system of the first speed limit, in which results are shown."""
        return UnitSystem.of(self.signals[0].forward.speed_limit)

    @property
    def compliance_is_known(self) -> bool:
        """Whether a compliance was entered. If none was, `traffic.compliance` is 1."""
        return self.traffic.compliance_is_known

    @property
    def travel_directions(self) -> tuple[Direction, ...]:
        """Both directions, or only forward on a one-way street."""
        return (Direction.FORWARD,) if self.signals[0].backward is None else tuple(Direction)

    def direction_name(self, direction: Direction) -> str:
        """What the direction is called, such as `eastbound`."""
        return self.directions[direction == Direction.BACKWARD]

    def driving_order(self, direction: Direction) -> range:
        """The signals' indices in the order in which this direction's traffic meets them."""
        return range(len(self.signals))[:: 1 if direction == Direction.FORWARD else -1]

    def signal_before(self, index: int, direction: Direction) -> int | None:
        """The index of the signal that traffic passes before this one. None for the first."""
        before = index - self.driving_order(direction).step
        return before if 0 <= before < len(self.signals) else None

    @property
    def tied_groups(self) -> tuple[tuple[int, ...], ...]:
        """The indices of the signals that move together. An untied signal is a group of one."""
        by_name = {signal.name: signal for signal in self.signals}
        groups: dict[str, list[int]] = {}
        for index, signal in enumerate(self.signals):
            leader = signal
            while leader.tied_to is not None:
                leader = by_name[leader.tied_to]
            groups.setdefault(leader.name, []).append(index)
        return tuple(map(tuple, groups.values()))

    def tied_group(self, index: int) -> tuple[int, ...]:
        """The indices of the signals that move with this one, its own included."""
        return next(group for group in self.tied_groups if index in group)

    def is_fixed(self, index: int) -> bool:
        """Whether the signal is locked, or tied to one that is."""
        return any(self.signals[member].locked for member in self.tied_group(index))

    def through_share(self, index: int, direction: Direction) -> float:
        """The share of an approach's demand that came straight through the signal before.

        It is the entered share, but never more traffic than that signal carried. At a direction's
        first signal it is 0.
        """
        before = self.signal_before(index, direction)
        if before is None:
            return 0.0
        approach = self.signals[index].approach(direction)
        carried = in_unit(self.signals[before].approach(direction).demand, "veh/h")
        demand = in_unit(approach.demand, "veh/h")
        return (
            approach.through_share
            if approach.through_share * demand <= carried
            else carried / demand
        )

    def approach(self, index: int, direction: Direction) -> Scenario:
        """One approach as an ordinary scenario, with the signal before it as its upstream."""
        index, direction = range(len(self.signals))[index], Direction(direction)
        signal = self.signals[index]
        approach, heading = signal.approach(direction), self.direction_name(direction)
        entries: dict[str, Any] = {
            key: self._entries[key] for key in SHARED_KEYS if key in self._entries
        }
        entries |= {
            key: getattr(approach, name) for name, key in SCENARIO_KEYS.items() if name != key
        }
        entries |= {f"vsl.{name}": value for name, value in approach.vsl}
        entries |= {f"advice.{name}": value for name, value in approach.advice}
        is_varying = approach.green_varies is not None and approach.green_varies.magnitude > 0
        entries |= {
            "name": f"{self.name[:75]} at {signal.name[:75]}, {heading}",
            "signal.cycle": quantity(round(in_unit(self.cycle, "s") / signal.repeats, 9), "s"),
            "signal.timing": "coordinated" if is_varying else None,
            "site.street": self.name,
            "site.cross_street": signal.name,
            "site.direction": heading,
            "upstream.through_share": None,
        }
        before = self.signal_before(index, direction)
        if before is not None and signal.position and (start := self.signals[before].position):
            entries["site.line"] = (*start, *signal.position)
        return Scenario.from_entries(entries | self._upstream_entries(index, direction))

    def _upstream_entries(self, index: int, direction: Direction) -> dict[str, Any]:
        """A scenario's entries for the signal that forms this approach's platoons.

        Where the signal before is always green, that is an earlier signal, and its green is moved
        by the time that the drive from there takes. It is also moved by what a running speed adds
        to the drive at the limit, since a scenario has none.
        """
        road, share = self.signals[index].approach(direction), self.through_share(index, direction)
        drive = in_unit(road.length / road.speed - road.length / road.speed_limit, "s")
        before = self.signal_before(index, direction)
        while before is not None and self.signals[before].approach(direction).always_green:
            passed = self.signals[before].approach(direction)
            share *= self.through_share(before, direction)
            drive += in_unit(passed.length, "m") / in_unit(passed.speed, "m/s")
            before = self.signal_before(before, direction)
        if before is None:
            return {}
        signal, earlier = self.signals[index], self.signals[before]
        fewer, more = sorted([signal.repeats, earlier.repeats])
        if more % fewer:  # a scenario cannot say that one runs twice while the other runs thrice
            return {}
        green_start, earlier_start = (
            in_unit(junction.offset, "s") + in_unit(junction.approach(direction).start, "s")
            for junction in (signal, earlier)
        )
        period = in_unit(self.cycle, "s") / more
        offset = round((green_start - earlier_start - drive) % period, 3) % period
        repeating = "signal.repeats" if signal.repeats == more else "upstream.repeats"
        return {
            "upstream.green": max(earlier.approach(direction).effective_green, quantity(1, "s")),
            "upstream.offset": quantity(offset, "s"),
            "upstream.through_share": round(share, 4),
            "upstream.same_controller": before in self.tied_group(index) or None,
            repeating: more // fewer if more > fewer else None,
        }
