"""A corridor's signals from its values, and the rules between them.

Each approach must obey the rules of a scenario, which are in `conflicts`.
"""

import math
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import Any

from scenarios.definition.conflicts import conflicts, effective_green
from scenarios.definition.corridor_entries import (
    ALWAYS,
    APPROACH_ENTRIES,
    SCENARIO_KEYS,
    SIGNAL_ENTRIES,
    UNUSED_IF_ALWAYS_GREEN,
    USUAL_APPROACH,
    signal_key,
)
from scenarios.definition.corridor_parts import CorridorApproach, CorridorSignal, Direction
from scenarios.definition.corridor_values import CorridorValues
from scenarios.definition.entries import ENTRIES
from scenarios.definition.sections import AdviceSection, VslSection
from scenarios.errors import Problem, quoted
from units import UnitSystem, quantity
from units.display import quantity_text
from units.registry import in_unit, symbol_of

_LEAD_IN = {UnitSystem.METRIC: quantity(500, "m"), UnitSystem.US: quantity(1500, "ft")}
"""The road before a direction's first signal, unless its length is given."""
_APPROACH_DEFAULTS = {"start": quantity(0, "s"), "through_share": 1.0, "lanes": 1}
_APPROACH_NAMES = {key: name for name, key in SCENARIO_KEYS.items()}

_Approach = dict[str, Any]
"""One approach's values by name, with its signal's `cycle`. A value that was refused is absent."""
MIN_SPACING_METRES = 15  # the shortest road of a scenario
MAX_SPACING_METRES = 50_000  # and its longest
_SLOWEST_SHARE = 0.5  # of the limit: a lower running speed earns a remark
_FASTEST_SHARE = 1.3  # and so does a higher one
_SIGNAL_DEFAULTS = {"offset": quantity(0, "s"), "locked": False, "repeats": 1, "notes": ""}


def _is_two_way(values: CorridorValues) -> bool:
    if any(values.has_approach(index, Direction.BACKWARD) for index in range(values.count)):
        return True
    names = values.get("corridor.directions") or ()
    return len(names) == 2 and values.is_given(f"{USUAL_APPROACH}.green")


def _is_left_out(values: CorridorValues, index: int, direction: Direction) -> bool:
    """Whether the signal has timings only for the other direction."""
    given = [way for way in Direction if values.has_approach(index, way)]
    return bool(given) and direction not in given and not values.is_given(f"{USUAL_APPROACH}.green")


def _gather(
    values: CorridorValues, index: int, direction: Direction, before: int | None
) -> _Approach:
    """One approach's values. `before` is the signal that its traffic passes before this one."""
    approach: _Approach = {}
    for name in *APPROACH_ENTRIES, "scenario":
        with suppress(KeyError):
            approach[name] = values[values.approach_key(index, direction, name)]
    for name in "heavy_vehicles", "peak_hour_factor":
        if approach.get(name) is None:
            approach[name] = values.get(SCENARIO_KEYS[name])
    with suppress(KeyError):
        repeats = values[signal_key(index, "repeats")] or 1
        cycle = round(in_unit(values["corridor.cycle"], "s") / repeats, 9)
        approach["cycle"] = quantity(cycle, "s")
    length = approach.pop("length", None)
    with suppress(KeyError):
        if before is not None:
            start, end = (values[signal_key(place, "at")] for place in sorted([index, before]))
            symbol = symbol_of(end)
            length = quantity(round(in_unit(end, symbol) - in_unit(start, symbol), 9), symbol)
        elif length is None:
            limit = approach["speed_limit"]
            length = _LEAD_IN[UnitSystem.METRIC if limit is None else UnitSystem.of(limit)]
        approach["length"] = length
    return approach


def _is_always_green(approach: _Approach) -> bool:
    green, cycle = approach.get("green"), approach.get("cycle")
    if green is None or cycle is None or isinstance(green, str):
        return green is ALWAYS
    return abs(in_unit(green, "s") - in_unit(cycle, "s")) < 1e-6


def _as_scenario(approach: _Approach) -> dict[str, Any]:
    """The values that a scenario's rules are about, under a scenario's keys."""
    keys = SCENARIO_KEYS | {"cycle": "signal.cycle"}
    values = dict.fromkeys(ENTRIES.keys() - keys.values())
    values |= {key: approach[name] for name, key in keys.items() if name in approach}
    return values | {"upstream.through_share": None}  # a corridor needs no `upstream` for it


@lru_cache(maxsize=1024)  # an edit in the window changes one of dozens of approaches
def _conflicts(approach: tuple[tuple[str, Any, str], ...], restart: float) -> tuple[Problem, ...]:
    """Each value comes as its name, number and unit, since quantities are slow to hash."""
    values = {name: quantity(value, unit) if unit else value for name, value, unit in approach}
    return tuple(conflicts(_as_scenario(values) | {"traffic.restart_probability": restart}))


def _check(values: CorridorValues, index: int, direction: Direction, approach: _Approach) -> None:
    """Check an approach by a scenario's rules, and note each conflict under the corridor's key."""
    if approach.get("advice.kind") == "presignal":
        values.refuse(
            values.approach_key(index, direction, "advice.kind"),
            "is presignal, and a pre-signal is assessed only on an approach that is opened alone. "
            "Remove it here, and enter it in that approach's scenario.",
        )
        return
    plain = tuple(
        (name, value.magnitude, symbol_of(value)) if hasattr(value, "units") else (name, value, "")
        for name, value in approach.items()
    )
    for problem in _conflicts(plain, values.get("traffic.restart_probability") or 0.0):
        key, complaint = "corridor.cycle", problem.complaint
        if problem.key in _APPROACH_NAMES:
            key = values.approach_key(index, direction, _APPROACH_NAMES[problem.key])
        if key.startswith(USUAL_APPROACH):
            complaint += f" This is at {quoted(values.name(index))}."
        elif problem.key == "signal.green" and (values.get(signal_key(index, "repeats")) or 1) > 1:
            complaint += " A signal that repeats has only its part of the street's cycle."
        values.problems.append(Problem(key, complaint))


def _require(values: CorridorValues, index: int, direction: Direction, name: str) -> None:
    """Note a fault if a value is missing. A limit that nobody gives is asked of `usual`."""
    key = values.approach_key(index, direction, name)
    if name == "speed_limit" and not any(text.endswith(".speed_limit") for text in values.texts):
        key = key if values.is_given(key) else f"{USUAL_APPROACH}.speed_limit"
    values.require(key)


def _read_direction(values: CorridorValues, direction: Direction) -> dict[int, _Approach]:
    order = list(range(values.count))[:: 1 if direction is Direction.FORWARD else -1]
    approaches: dict[int, _Approach] = {}
    for index, before in zip(order, [None, *order], strict=False):
        approach = approaches[index] = _gather(values, index, direction, before)
        if is_left_out := _is_left_out(values, index, direction):
            remark = "is not given, so the signal is taken never to stop that direction."
            values.remarks.append(Problem(signal_key(index, direction), remark))
        approach["always_green"] = is_left_out or _is_always_green(approach)
        if approach["always_green"]:
            approach |= dict.fromkeys(UNUSED_IF_ALWAYS_GREEN) | {"green": approach.get("cycle")}
        length = signal_key(index, f"{direction}.length")
        if before is not None and values.is_given(length):
            remark = "is not used, since this approach starts at the signal before it."
            values.remarks.append(Problem(length, remark))
    stopping = [index for index in order if not approaches[index]["always_green"]]
    for index, approach in approaches.items():
        if index not in stopping and stopping:  # its traffic and road go on from the nearest signal
            earlier = [other for other in stopping if order.index(other) < order.index(index)]
            lender = approaches[earlier[-1] if earlier else stopping[0]]
            for name in "demand", "speed_limit", "lanes":
                if approach.get(name, "refused") is None:
                    approach[name] = lender.get(name)
        else:
            _require(values, index, direction, "speed_limit")
            _require(values, index, direction, "demand")
            if index in stopping:
                _require(values, index, direction, "green")
        for name in "speed_limit", "demand", "green":  # no rule can be checked on a missing one
            if approach.get(name) is None:
                approach.pop(name, None)
        _check(values, index, direction, approach)
        running, limit = approach.get("running_speed"), approach.get("speed_limit")
        if running and limit and not _SLOWEST_SHARE <= running / limit <= _FASTEST_SHARE:
            remark = f"is {quantity_text(running)}, far from the {quantity_text(limit)} limit."
            key = values.approach_key(index, direction, "running_speed")
            values.remarks.append(Problem(key, f"{remark} Check it and its unit."))
    return approaches


def _approach(approach: _Approach) -> CorridorApproach:
    """Every name of an approach's entries is a field of the class, or of one of its sections."""
    sections: dict[str, dict[str, Any]] = {"": {}, "vsl": {}, "advice": {}}
    for key, value in approach.items():
        section, _, name = key.rpartition(".")
        if value is not None or not section:
            sections[section][name] = _APPROACH_DEFAULTS.get(key) if value is None else value
    del sections[""]["cycle"]
    return CorridorApproach(
        **sections[""],
        effective_green=effective_green(_as_scenario(approach)),
        vsl=VslSection(**sections["vsl"]),
        advice=AdviceSection(**sections["advice"]),
    )


def _plain(name: str) -> str:
    """A name as it is compared: without regard to case and spacing."""
    return " ".join(name.split()).casefold()


def _check_order(values: CorridorValues) -> None:
    last = None
    for index in range(values.count):
        key = signal_key(index, "at")
        values.require(key)
        if (at := values.get(key)) is None:
            continue
        if last is not None:
            before = values[signal_key(last, "at")]
            gap, system = round(in_unit(at, "m") - in_unit(before, "m"), 6), UnitSystem.of(at)
            other = f"{quoted(values.name(last))} at {quantity_text(before)}"
            complaint = ""
            if gap <= 0:
                complaint = (
                    f"not past {other}. List the signals in their order along the street, each "
                    "with its distance from the street's start"
                )
            elif gap < MIN_SPACING_METRES:
                nearest = "50 ft" if system is UnitSystem.US else f"{MIN_SPACING_METRES} m"
                complaint = f"less than {nearest} past {other}. Enter the two as one signal"
            elif gap > MAX_SPACING_METRES:
                farthest = system.text(quantity(MAX_SPACING_METRES, "m"))
                complaint = f"more than {farthest} past {other}. Check its unit"
            if complaint:
                values.refuse(key, f"is {quantity_text(at)}, {complaint}.")
                continue
        last = index


def _index_by_name(values: CorridorValues) -> dict[str, int]:
    indices: dict[str, int] = {}
    for index in range(values.count):
        first = indices.setdefault(_plain(values.name(index)), index)
        if first != index:
            complaint = f"is also that of signal {first + 1}. Give each signal a name of its own."
            values.problems.append(Problem(signal_key(index, "name"), complaint))
    return indices


def _read_ties(values: CorridorValues) -> dict[int, int]:
    """For each signal that is tied, the index of the signal that it is tied to."""
    by_name, ties = _index_by_name(values), dict[int, int]()
    for index in range(values.count):
        key = signal_key(index, "tied_to")
        if not (name := values.get(key)):
            continue
        end = other = by_name.get(_plain(name))
        while end in ties:
            end = ties[end]
        if other is None:
            complaint = "which is no signal of this street. Give a signal's name, or remove it"
        elif other == index:
            complaint = "the signal itself. Name the other signal on its controller, or remove it"
        elif end == index:
            complaint = "whose ties lead back to this signal in a circle. Remove this tie"
        else:
            ties[index] = other
            continue
        values.refuse(key, f"is {quoted(name)}, {complaint}.")
    return ties


def _remark_on_offsets(values: CorridorValues) -> None:
    cycle = values["corridor.cycle"]
    for index, name in product(range(values.count), ("offset", "new_offset")):
        key = signal_key(index, name)
        offset = values.get(key)
        if offset is not None and in_unit(offset, "s") > in_unit(cycle, "s"):
            within = quantity(round(in_unit(offset, "s") % in_unit(cycle, "s"), 6), "s")
            remark = (
                f"is {quantity_text(offset)}, more than the {quantity_text(cycle)} cycle, and "
                f"acts as {quantity_text(within)}."
            )
            values.remarks.append(Problem(key, remark))


def _check_tied_moves(values: CorridorValues, ties: dict[int, int]) -> None:
    """Refuse new offsets that shift tied signals by different times."""
    cycle, first_moves = in_unit(values["corridor.cycle"], "s"), dict[int, tuple[int, float]]()
    for index in range(values.count):
        key, leader = signal_key(index, "new_offset"), index
        if (new := values.get(key)) is None:
            continue
        while leader in ties:
            leader = ties[leader]
        shift = in_unit(new - (values[signal_key(index, "offset")] or quantity(0, "s")), "s")
        other, its_shift = first_moves.setdefault(leader, (index, shift))
        period = cycle / max(values[signal_key(n, "repeats")] or 1 for n in (index, other))
        if round(math.remainder(shift - its_shift, period), 1):
            complaint = f"moves it otherwise than {quoted(values.name(other))}, which it is tied to"
            values.refuse(key, f"{complaint}. Leave one of the two new offsets blank.")


def read_signals(values: CorridorValues) -> tuple[CorridorSignal, ...]:
    """The signals in order. If `values` has problems afterwards, there are none."""
    _check_order(values)
    ties = _read_ties(values)
    with suppress(KeyError):  # a value that these need has been refused already
        _remark_on_offsets(values)
        _check_tied_moves(values, ties)
    directions = list(Direction) if _is_two_way(values) else [Direction.FORWARD]
    approaches = {direction: _read_direction(values, direction) for direction in directions}
    if values.problems:
        return ()
    signals = []
    for index in range(values.count):
        signal: dict[str, Any] = {"backward": None}
        for name in SIGNAL_ENTRIES:
            value = values[signal_key(index, name)]
            signal[name] = _SIGNAL_DEFAULTS.get(name) if value is None else value
        signal |= {way.value: _approach(approaches[way][index]) for way in directions}
        signal["name"] = values.name(index)
        signal["tied_to"] = values.name(ties[index]) if index in ties else None
        signals.append(CorridorSignal(**signal))
    return tuple(signals)
