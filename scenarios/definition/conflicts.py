"""Rules between a scenario's values. Each is checked as soon as the values it needs could be read,
so that one bad value does not hide the other faults of a file."""

from collections.abc import Iterator, Mapping
from typing import Any

from core.lattice.parameters import MAX_CYCLE_STEPS, MAX_SITES
from scenarios.definition.day_tables import TimingPlan, clock_text
from scenarios.errors import Problem
from units import Quantity, Scale, UnitSystem, quantity
from units.display import quantity_text
from units.registry import in_unit, symbol_of

Values = Mapping[str, Any]
"""Values by dotted key. A key that was not given is None; one that could not be read is absent."""

PRESIGNAL_CLEAR_OF_THE_START = quantity(30, "m")
"""The road that a pre-signal leaves behind it, for the junction before and one truck."""
_PRESIGNAL_DISTANCES = quantity(15, "m"), quantity(100, "m")
"""Nearer, a queue gathers no speed. Farther, drivers would take it for a signal of its own."""


def _exceeds(value: Quantity, bound: Quantity) -> bool:
    """Whether a value is above a bound by more than converting units could explain."""
    return in_unit(value, symbol_of(bound)) > float(bound.magnitude) * (1 + 1e-9)


def effective_green(values: Values) -> Quantity:
    """Return green + yellow + all-red − lost time. Lost time defaults to yellow + all-red."""
    green: Quantity = values["signal.green"]
    if values["signal.lost_time"] is None:
        return green
    return quantity(round(in_unit(_split(values) - values["signal.lost_time"], "s"), 9), "s")


def _split(values: Values) -> Quantity:
    """Return the green with its yellow and all-red."""
    parts = (values[f"signal.{name}"] for name in ("green", "yellow", "all_red"))
    return quantity(sum(in_unit(part, "s") for part in parts if part is not None), "s")


def shown_red(values: Values) -> Quantity:
    """Return the time from the end of the yellow until the next green."""
    shown = (values[f"signal.{name}"] for name in ("green", "yellow"))
    red = in_unit(values["signal.cycle"], "s") - sum(in_unit(time, "s") for time in shown if time)
    return quantity(round(max(red, 0.0), 9), "s")


def upstream_cycle(values: Values, cycle: Quantity) -> Quantity:
    """The upstream signal's cycle while this signal runs on `cycle`."""
    ratio = (values["signal.repeats"] or 1) / (values["upstream.repeats"] or 1)
    return quantity(round(in_unit(cycle, "s") * ratio, 9), "s")


def scale_of(values: Values) -> Scale:
    """Return the lattice's cell and step: as entered, or else chosen to fit the road."""
    if values["lattice.cell"] is not None and values["lattice.step"] is not None:
        return Scale(values["lattice.cell"], values["lattice.step"])
    return Scale.automatic(
        values["road.speed_limit"],
        values["road.saturation_flow"],
        values["traffic.restart_probability"],
    )


def _above(values: Values, key: str, bound_key: str, words: str, mend: str) -> Iterator[Problem]:
    """Yield a problem if one value exceeds another, whose text goes into the {} of `words`."""
    value, bound = values[key], values[bound_key]
    if value is not None and _exceeds(value, bound):
        comparison = words.format(quantity_text(bound))
        yield Problem(key, f"is {quantity_text(value)}, {comparison}. {mend}")


def _green_fits_cycle(values: Values) -> Iterator[Problem]:
    mend = "Shorten the green or lengthen the cycle."
    too_long = list(
        _above(values, "signal.green", "signal.cycle", "longer than the {} cycle", mend)
    )
    yield from too_long
    if not too_long and _exceeds(_split(values), values["signal.cycle"]):
        yield Problem(
            "signal.green",
            f"is {quantity_text(_split(values))} with its yellow and all-red, longer than the "
            f"{quantity_text(values['signal.cycle'])} cycle. {mend}",
        )


def _some_green_is_left(values: Values) -> Iterator[Problem]:
    green, lost = effective_green(values), values["signal.lost_time"]
    if green.magnitude <= 0 < values["signal.green"].magnitude:
        yield Problem(
            "signal.lost_time",
            f"is {quantity_text(lost)}, which leaves no effective green. "
            f"Give less than {quantity_text(_split(values))}.",
        )
    elif green.magnitude <= 0:
        yield Problem("signal.green", "is 0 s, so nobody could ever leave. Give a longer green.")
    elif (scale := scale_of(values)).steps(green) < 1:
        yield Problem(
            "signal.green",
            f"gives {quantity_text(green)} of effective green, less than one "
            f"{quantity_text(scale.step)} step. Give a longer green.",
        )


def _zone_fits_road(values: Values) -> Iterator[Problem]:
    mend = "Shorten it or lengthen the road."
    return _above(values, "vsl.length", "road.length", "longer than the {} road", mend)


def _vsl_is_a_limit(values: Values) -> Iterator[Problem]:
    mend = "Give a lower speed."
    return _above(values, "vsl.speed", "road.speed_limit", "above the {} speed limit", mend)


def _lattice_is_whole(values: Values) -> Iterator[Problem]:
    for key, other in ("lattice.cell", "lattice.step"), ("lattice.step", "lattice.cell"):
        if values[key] is None and values[other] is not None:
            yield Problem(key, "is missing. Give both cell and step, or neither.")


def _lattice_has_a_workable_size(values: Values) -> Iterator[Problem]:
    scale = scale_of(values)
    sites, steps = scale.cells(values["road.length"]), scale.steps(values["signal.cycle"])
    if not 2 <= sites <= MAX_SITES:
        yield Problem(
            "road.length",
            f"makes {sites:,} cells of {quantity_text(scale.cell)}; the model takes 2 to "
            f"{MAX_SITES:,}. Change the length or the cell.",
        )
    if steps > MAX_CYCLE_STEPS:
        yield Problem(
            "signal.cycle",
            f"makes {steps:,} steps; the model takes {MAX_CYCLE_STEPS:,}. Give a longer step.",
        )


def _upstream_is_whole(values: Values) -> Iterator[Problem]:
    given = (values[f"upstream.{name}"] for name in ("green", "offset", "through_share"))
    repeats = max(values["upstream.repeats"] or 1, values["signal.repeats"] or 1)
    if (
        any(value is not None for value in given)
        or repeats > 1
        or values["upstream.same_controller"]
    ):
        for key in "upstream.green", "upstream.offset":
            if values[key] is None:
                yield Problem(key, "is missing. Give the upstream green and offset, or neither.")


def _upstream_fits_cycle(values: Values) -> Iterator[Problem]:
    repeats, upstream = values["signal.repeats"] or 1, values["upstream.repeats"] or 1
    green, cycle = values["upstream.green"], upstream_cycle(values, values["signal.cycle"])
    if repeats > 1 and upstream > 1:
        yield Problem(
            "upstream.repeats",
            f"is {upstream} while signal.repeats is {repeats}, but only the signal with the "
            "shorter cycle can repeat. Remove one of them.",
        )
    elif green is not None and _exceeds(green, cycle):
        mend = "Both signals run on one cycle, so shorten it."
        if repeats != upstream:
            mend = "That is the upstream signal's own cycle, so shorten it or check the repeats."
        yield Problem(
            "upstream.green",
            f"is {quantity_text(green)}, longer than the {quantity_text(cycle)} cycle. {mend}",
        )


def _green_varies_within_the_cycle(values: Values) -> Iterator[Problem]:
    varies = values["signal.green_varies"]
    green, red = values["signal.green"], values["signal.cycle"] - _split(values)
    if varies is None or varies.magnitude == 0 or red.magnitude < 0:
        return
    if not _exceeds(green, varies):
        complaint = f"so a late start could leave nothing of the {quantity_text(green)} green"
    elif _exceeds(varies, red):
        complaint = f"so an early start could come before the {quantity_text(red)} red"
    else:
        return
    yield Problem("signal.green_varies", f"is {quantity_text(varies)}, {complaint}. Give less.")


def _advice_has_a_kind(values: Values) -> Iterator[Problem]:
    kind, equipped = values["advice.kind"], values["advice.equipped"]
    times = [key for key in ("advice.lead", "advice.early_end") if values[key] is not None]
    if kind is None:
        if equipped is not None or values["advice.distance"] is not None or times:
            yield Problem("advice.kind", "is missing. Write sign, in_vehicle or presignal.")
        return
    if kind != "in_vehicle" and equipped is not None:
        seen = "a sign. Remove it; traffic.compliance says how many obey"
        yield Problem(
            "advice.equipped",
            "is for in-vehicle advice, and everyone sees "
            f"{seen if kind == 'sign' else 'a pre-signal. Remove it'}.",
        )
    for key in times if kind != "presignal" else ():
        yield Problem(key, "is for a pre-signal. Remove it, or set advice.kind to presignal.")


def _advice_can_be_timed(values: Values) -> Iterator[Problem]:
    if values["advice.kind"] in ("sign", "in_vehicle") and values["signal.timing"] == "actuated":
        yield Problem(
            "advice.kind",
            "cannot be timed to a signal with no fixed cycle. Use a VSL or, if the cycle is "
            "fixed, set signal.timing to coordinated.",
        )


def _presignal_has_room(values: Values) -> Iterator[Problem]:
    if values["advice.kind"] != "presignal":
        return
    distance, road = values["advice.distance"], values["road.length"]
    (nearest, farthest), show = _PRESIGNAL_DISTANCES, UnitSystem.of(road).text
    room = road - PRESIGNAL_CLEAR_OF_THE_START
    if _exceeds(nearest, room):
        needed = show(nearest + PRESIGNAL_CLEAR_OF_THE_START)
        complaint = f"is {quantity_text(road)}, too short for a pre-signal, which needs {needed}."
        yield Problem("road.length", f"{complaint} Choose another control.")
    elif distance is not None and not _exceeds(distance, road):  # which has its own rule
        complaint = "too far from the line for a pre-signal"
        if _exceeds(farthest, room):
            complaint = "so the pre-signal or its first vehicle would stand in the junction before"
        if _exceeds(distance, min(room, farthest)):
            mend = f"Give {show(min(room, farthest))} or less."
            yield Problem("advice.distance", f"is {quantity_text(distance)}, {complaint}. {mend}")


def _presignal_fits_cycle(values: Values) -> Iterator[Problem]:
    mend = "Give less, or leave it blank to have it found."
    lead, red = values["advice.lead"], shown_red(values)
    if lead is not None and _exceeds(lead, red):
        complaint = f"is {quantity_text(lead)}, longer than the {quantity_text(red)} red."
        yield Problem("advice.lead", f"{complaint} {mend}")
    end, green = values["advice.early_end"], values["signal.green"]
    if end is not None and _exceeds(end, green):
        complaint = f"is {quantity_text(end)}, longer than the {quantity_text(green)} green."
        yield Problem("advice.early_end", f"{complaint} {mend}")


def _advice_fits_road(values: Values) -> Iterator[Problem]:
    mend = "Shorten it or lengthen the road."
    return _above(values, "advice.distance", "road.length", "longer than the {} road", mend)


def _plans_fit_their_cycles(values: Values) -> Iterator[Problem]:
    for minute, plan in values["day.plans"] or ():
        if not isinstance(plan, TimingPlan):
            continue
        timed = dict(values) | {"signal.green": plan.green}
        place, cycle = f"at {clock_text(minute)}", quantity_text(plan.cycle)
        if _exceeds(_split(timed), plan.cycle):
            yield Problem(
                "day.plans",
                f"has {quantity_text(_split(timed))} of green, yellow and all-red {place}, longer "
                f"than its {cycle} cycle. Shorten the green or lengthen the cycle.",
            )
        elif in_unit(effective_green(timed), "s") < 1:
            yield Problem("day.plans", f"leaves no effective green {place}. Give a longer green.")
        before = upstream_cycle(values, plan.cycle)
        if plan.upstream_green is not None and _exceeds(plan.upstream_green, before):
            yield Problem(
                "day.plans",
                f"has an upstream green {place} longer than its {quantity_text(before)} cycle. "
                "Shorten it.",
            )


_RULES = (
    _green_fits_cycle,
    _some_green_is_left,
    _zone_fits_road,
    _vsl_is_a_limit,
    _lattice_is_whole,
    _lattice_has_a_workable_size,
    _upstream_is_whole,
    _upstream_fits_cycle,
    _green_varies_within_the_cycle,
    _advice_has_a_kind,
    _advice_can_be_timed,
    _advice_fits_road,
    _presignal_has_room,
    _presignal_fits_cycle,
    _plans_fit_their_cycles,
)


def conflicts(values: Values) -> list[Problem]:
    """Check every rule whose values could be read, and return all that they find."""
    problems: list[Problem] = []
    for rule in _RULES:
        try:
            problems.extend(rule(values))
        except KeyError:  # it needs a value that has been refused already
            continue
    return problems
