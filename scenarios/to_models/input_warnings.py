"""Warnings about a scenario: wherever what is simulated is not quite what was entered."""

from collections.abc import Iterator

from scenarios.definition.corridor import Corridor
from scenarios.definition.day_tables import hourly_demand
from scenarios.definition.entries import ENTRIES
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import CLEAR_OF_THE_SIGNAL_BEFORE, SignRules
from scenarios.to_models.conversion import Conversion
from scenarios.to_models.default_settings import advice_distance, postable_theory
from units import Quantity, Scale, UnitSystem
from units.display import brief_text, quantity_text
from units.registry import in_unit

_MAX_LIKELY_COMPLIANCE = 0.6
_SCALE_TOLERANCE = 0.15
_CELL_TOLERANCE = 0.25
_ROUNDING_TOLERANCE = 0.05
_REAL_SATURATION_FLOWS = (1500, 1900)  # veh/h of green in one lane
_MAX_LANE_SATURATION_FLOW = 2300
_PEAK_TOLERANCE = 1.5  # a factor, wide enough for a peak hour factor and a morning peak


class InputWarning(str):
    """The sentence of a warning, which also knows the `key` of the value that causes it.

    The key lets the form show it beside that field. It is empty if no single value is the cause.
    """

    key: str

    def __new__(cls, sentence: str, key: str = "") -> "InputWarning":
        warning = super().__new__(cls, sentence)
        warning.key = key
        return warning


def about_the_lanes(scenario: Scenario, system: UnitSystem) -> Iterator[InputWarning]:
    """Warn of a saturation flow too high for one lane, and of an offset that cannot be used."""
    flow, lanes = scenario.road.saturation_flow, scenario.road.lanes
    if flow is not None and in_unit(flow, "veh/h") > _MAX_LANE_SATURATION_FLOW:
        mend = f"give {system.text(flow / lanes)}" if lanes > 1 else "divide it by its lanes"
        yield InputWarning(
            f"The saturation flow is per lane, and {system.text(flow)} looks like a whole lane "
            f"group's. If it is, {mend}.",
            "road.saturation_flow",
        )
    if not scenario.has_fixed_cycle and (scenario.upstream.green or scenario.traffic.arrivals):
        yield InputWarning(
            "With no fixed cycle there is no offset, so arrivals are taken as random.",
            "upstream.offset",
        )


def about_the_lost_time(scenario: Scenario, system: UnitSystem) -> Iterator[InputWarning]:
    """Warn of a lost time so short that some of the all-red would be driven as green."""
    lost, all_red = scenario.signal.lost_time, scenario.signal.all_red
    if lost is not None and all_red is not None and lost < all_red:
        yield InputWarning(
            f"Nobody crosses on all-red, but a lost time of {system.text(lost)} counts "
            f"{system.text(all_red - lost)} of it as green, so the capacity is too high. Add the "
            f"{system.text(all_red)} of all-red to the lost time, or leave the lost time empty.",
            "signal.lost_time",
        )


def about_the_counts(scenario: Scenario) -> Iterator[InputWarning]:
    """Warn if the day's busiest hour and the demand differ too much to be the same street's."""
    day, demand = scenario.day.demand, scenario.traffic.demand
    if day is None or demand is None:
        return
    peak = max((flow for flow in hourly_demand(day) if flow is not None), default=0.0)
    entered = in_unit(demand, "veh/h")
    volume = entered * scenario.peak_hour_factor
    if not volume / _PEAK_TOLERANCE <= peak <= entered * _PEAK_TOLERANCE:
        yield InputWarning(
            f"The day's busiest hour has {peak:,.0f} veh/h, but the demand is {entered:,.0f} "
            "veh/h. The hour's figures use the demand and the year's use the day, so they describe "
            "different traffic. Correct one of them.",
            "traffic.demand",
        )


def about_the_compliance(scenario: Scenario | Corridor) -> Iterator[InputWarning]:
    """Warn of an entered compliance that no field study bears out."""
    compliance = scenario.traffic.compliance
    if scenario.compliance_is_known and compliance > _MAX_LIKELY_COMPLIANCE:
        yield InputWarning(
            f"A compliance of {brief_text(100 * compliance)} % is optimistic: in field studies, "
            "drivers give 20 to 40 % of the drop in speed that a lower limit asks for.",
            "traffic.compliance",
        )


def about_the_place_of_the_sign(scenario: Scenario, system: UnitSystem) -> Iterator[InputWarning]:
    """Warn of an entered sign, or the start of a VSL, that stands by the signal before."""
    key = {None: "vsl.length", "sign": "advice.distance"}.get(scenario.advice.kind)
    distance = scenario.values()[key] if key and scenario.upstream.green is not None else None
    farthest = scenario.road.length - CLEAR_OF_THE_SIGNAL_BEFORE
    if key and distance is not None and distance > farthest * (1 + 1e-9):
        yield InputWarning(
            f"The sign stands within {system.text(CLEAR_OF_THE_SIGNAL_BEFORE)} of the signal "
            "before, where drivers may take it to be about that one. Move it nearer to the line.",
            key,
        )


def _about_the_scale(conversion: Conversion, system: UnitSystem) -> Iterator[InputWarning]:
    rows, scale, show = conversion.rows(), conversion.scale, system.text
    road = conversion.scenario.road
    is_entered = conversion.scenario.lattice.cell is not None
    is_vsl = not conversion.scenario.advice.kind
    if is_entered and abs(rows["road.speed_limit"].shift) > _SCALE_TOLERANCE:
        yield InputWarning(
            f"On this lattice traffic moves at {show(scale.speed())}, not at the "
            f"{show(road.speed_limit)} limit. The limit still sets the travel time.",
            "lattice.step",
        )
    elif is_vsl and abs(rows["road.speed_limit"].shift) > _SCALE_TOLERANCE:
        yield InputWarning(
            f"For a VSL's gain, traffic moves at {show(scale.speed())}, the speed of a discharging "
            f"queue. Stops, delay and fuel use the {show(road.speed_limit)} limit.",
            "lattice.step",
        )
    discharge = conversion.saturation_flow
    low, high = _REAL_SATURATION_FLOWS
    if road.saturation_flow is None:
        if not low <= round(in_unit(discharge, "veh/h")) <= high:
            pace = "faster" if in_unit(discharge, "veh/h") > high else "slower"
            lattice = "The standard lattice" if scale == Scale.standard() else "This lattice"
            yield InputWarning(
                f"{lattice} discharges {show(discharge)} of green, {pace} than real queues "
                f"({low:,}–{high:,} veh/h). Give a saturation flow to calibrate it.",
                "road.saturation_flow",
            )
    elif abs(rows["road.saturation_flow"].shift) > _SCALE_TOLERANCE:
        yield InputWarning(
            f"The simulated saturation flow is {show(discharge)}, not the entered "
            f"{show(road.saturation_flow)}. Leave the lattice on auto to calibrate it.",
            "road.saturation_flow",
        )
    if abs(in_unit(scale.cell / Scale.standard().cell, "") - 1) > _CELL_TOLERANCE:
        yield InputWarning(
            f"A cell is {show(scale.cell)}, far from the {show(Scale.standard().cell)} that a "
            "queued vehicle takes, so the lattice's queue lengths are distorted.",
            "lattice.cell",
        )


def _about_rounding(conversion: Conversion, system: UnitSystem) -> Iterator[InputWarning]:
    rows = conversion.rows()
    for key in "road.length", "signal.cycle", "signal.green", "vsl.length", "traffic.demand":
        row = rows[key]
        if row.entered is None:
            continue
        entered, simulated = system.text(row.entered), system.text(row.simulated)
        if key == "traffic.demand" and row.shift < 0:
            yield InputWarning(
                f"The demand of {entered} is more than can enter ({simulated}): it is saturated.",
                key,
            )
        elif abs(row.shift) > _ROUNDING_TOLERANCE:
            yield InputWarning(
                f"{row.label} is rounded from {entered} to {simulated} ({row.on_lattice}).", key
            )


def steep_drop(scenario: Scenario, speed: Quantity, system: UnitSystem) -> str:
    """Return a warning if a sign that shows `speed` cuts the limit by more than half, else ""."""
    limit = scenario.road.speed_limit
    if speed >= limit / 2 * (1 - 1e-9):
        return ""
    return (
        f"A drop from {system.text(limit)} to {system.text(speed)} is more than half the limit. "
        "Check that it is safe and may be posted."
    )


def _about_a_blank_vsl(conversion: Conversion, system: UnitSystem) -> Iterator[InputWarning]:
    vsl = conversion.scenario.vsl
    supplied = {
        name: system.text(used)
        for name, given, used in (
            ("speed", vsl.speed, conversion.vsl_speed),
            ("length", vsl.length, conversion.vsl_length),
        )
        if given is None
    }
    if supplied:
        setting = " over ".join(supplied.values())
        choice = f"the paper's theory supplies {setting}"
        if postable_theory(conversion.scenario) is None:
            choice = (
                f"{setting} is tried, since the paper's formula gives a limit that is too low "
                "or a zone that is too long"
            )
        yield InputWarning(
            f"No VSL {' or '.join(supplied)} is given, so {choice}.", f"vsl.{next(iter(supplied))}"
        )


def _about_the_vsl(conversion: Conversion, system: UnitSystem) -> Iterator[InputWarning]:
    lattice, scenario, speed = conversion.parameters, conversion.scenario, conversion.vsl_speed
    yield from _about_a_blank_vsl(conversion, system)
    if lattice.green_steps == lattice.cycle_steps:
        yield InputWarning("The signal is always green, so the VSL never comes on.", "signal.green")
    elif speed >= scenario.road.speed_limit * (1 - 1e-9):
        yield InputWarning(
            f"The VSL of {system.text(speed)} is too fast to slow anyone. "
            "It must be below the speed limit.",
            "vsl.speed",
        )
    elif lattice.compliance == 0:
        yield InputWarning("No driver obeys the VSL, so it does nothing.", "traffic.compliance")
    elif lattice.slow_probability == 1:
        yield InputWarning(
            f"A queue discharges at {system.text(conversion.top_speed)} on the lattice, so a VSL "
            f"of {system.text(speed)} is too fast to change its capacity.",
            "vsl.speed",
        )
    elif not lattice.is_controlled:
        shortest = system.text(conversion.scale.length(2))
        yield InputWarning(
            f"The VSL is too short to slow anyone. Give {shortest} or more.", "vsl.length"
        )
    elif lattice.slow_probability == 0:
        yield InputWarning(
            "A VSL of 0 freezes the model's vehicles with their gaps intact, and they all restart "
            "in the same instant. Real drivers do neither, so any gain is an artefact.",
            "vsl.speed",
        )
    elif drop := steep_drop(scenario, speed, system):
        yield InputWarning(drop, "vsl.speed")


def _about_the_advice(scenario: Scenario, system: UnitSystem) -> Iterator[InputWarning]:
    rules, distance = SignRules.for_advice(scenario), advice_distance(scenario)
    signs = rules.speeds(below=scenario.road.speed_limit)
    if scenario.advice.distance is None:
        yield InputWarning(
            f"No distance is given, so {system.text(distance)} is tried.", "advice.distance"
        )
    elif scenario.advice.kind == "sign" and distance > rules.reach(distance) * (1 + 1e-9):
        yield InputWarning(
            f"The sign stands beyond the {system.text(rules.reach(distance))} that signs may.",
            "advice.distance",
        )
    if scenario.advice.kind == "presignal":
        return
    if not signs:
        yield InputWarning(
            f"Signs start at {quantity_text(rules.min_speed)}, which leaves no speed to advise "
            "below the limit.",
            "signs.min_speed",
        )
    elif scenario.traffic.compliance == 0:
        yield InputWarning("No driver obeys the advice, so it does nothing.", "traffic.compliance")
    elif scenario.advice.kind == "sign" and (drop := steep_drop(scenario, signs[0], system)):
        yield InputWarning(drop, "signs.min_speed")


def about_the_reading(scenario: Scenario, system: UnitSystem) -> Iterator[InputWarning]:
    """Warn of values that may not mean what was intended, whichever model takes them."""
    for remark in scenario.remarks:
        key = remark.partition(" ")[0]
        yield InputWarning(remark, key if key in ENTRIES else "")
    yield from about_the_lost_time(scenario, system)
    yield from about_the_counts(scenario)
    yield from about_the_lanes(scenario, system)


def input_warnings(
    conversion: Conversion, system: UnitSystem | None = None, about_the_control: bool = True
) -> list[InputWarning]:
    """List every warning about a scenario's inputs, in the units of `system` or else its own.

    With `about_the_control` false, those about its VSL or timed advice are left out.
    """
    scenario = conversion.scenario
    system = system or scenario.unit_system
    control = (
        _about_the_advice(scenario, system)
        if scenario.advice.kind
        else _about_the_vsl(conversion, system)
    )
    return [
        *about_the_reading(scenario, system),
        *(control if about_the_control else ()),
        *(about_the_place_of_the_sign(scenario, system) if about_the_control else ()),
        *about_the_compliance(scenario),
        *_about_rounding(conversion, system),
        *_about_the_scale(conversion, system),
    ]
