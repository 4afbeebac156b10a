"""Warnings about a conversion: wherever what is simulated is not quite what was entered."""

from collections.abc import Iterator

from scenarios.conversion import Conversion
from units import Scale, UnitSystem
from units.registry import in_unit

_SCALE_TOLERANCE = 0.15
_CELL_TOLERANCE = 0.25
_ROUNDING_TOLERANCE = 0.05
_REAL_SATURATION_FLOWS = (1500, 1900)


def _about_the_scale(conversion: Conversion, system: UnitSystem) -> Iterator[str]:
    rows, scale, show = conversion.rows(), conversion.scale, system.text
    road = conversion.scenario.road
    if abs(rows["road.speed_limit"].shift) > _SCALE_TOLERANCE:
        yield (
            f"Simulated traffic moves at {show(scale.speed())}, the speed of a discharging queue, "
            f"not at the {show(road.speed_limit)} limit. The limit still sets the travel time."
        )
    discharge = conversion.saturation_flow
    low, high = _REAL_SATURATION_FLOWS
    if road.saturation_flow is None:
        if not low <= round(in_unit(discharge, "veh/h")) <= high:
            pace = "faster" if in_unit(discharge, "veh/h") > high else "slower"
            lattice = "The standard lattice" if scale == Scale.standard() else "This lattice"
            yield (
                f"{lattice} discharges {show(discharge)} of green, {pace} than real queues "
                f"({low:,}–{high:,} veh/h). Give a saturation flow to calibrate it."
            )
    elif abs(rows["road.saturation_flow"].shift) > _SCALE_TOLERANCE:
        yield (
            f"The simulated saturation flow is {show(discharge)}, not the entered "
            f"{show(road.saturation_flow)}. Leave the lattice on auto to calibrate it."
        )
    if abs(in_unit(scale.cell / Scale.standard().cell, "") - 1) > _CELL_TOLERANCE:
        yield (
            f"A cell is {show(scale.cell)}, far from the {show(Scale.standard().cell)} that a "
            "queued vehicle takes, so queue lengths are distorted."
        )


def _about_rounding(conversion: Conversion, system: UnitSystem) -> Iterator[str]:
    rows = conversion.rows()
    for key in "road.length", "signal.cycle", "signal.green", "vsl.length", "traffic.demand":
        row = rows[key]
        if row.entered is None:
            continue
        entered, simulated = system.text(row.entered), system.text(row.simulated)
        if key == "traffic.demand" and row.shift < 0:
            yield f"The demand of {entered} is more than can enter ({simulated}): it is saturated."
        elif abs(row.shift) > _ROUNDING_TOLERANCE:
            yield f"{row.label} is rounded from {entered} to {simulated} ({row.on_lattice})."


def _about_the_vsl(conversion: Conversion, system: UnitSystem) -> Iterator[str]:
    lattice, vsl, show = conversion.parameters, conversion.scenario.vsl, system.text
    supplied = {
        name: show(used)
        for name, given, used in (
            ("speed", vsl.speed, conversion.vsl_speed),
            ("length", vsl.length, conversion.vsl_length),
        )
        if given is None
    }
    if supplied:
        yield (
            f"No VSL {' or '.join(supplied)} is given, so the paper's theory supplies "
            f"{' over '.join(supplied.values())}. Optimise to look for a better setting."
        )
    if lattice.green_steps == lattice.cycle_steps:
        yield "The signal is always green, so the VSL never comes on."
    elif lattice.slow_probability == 1:
        yield (
            f"The VSL of {show(conversion.vsl_speed)} is too fast to slow anyone. "
            f"It must be below {show(conversion.top_speed)}."
        )
    elif lattice.compliance == 0:
        yield "No driver obeys the VSL, so it does nothing."
    elif not lattice.is_controlled:
        least = show(conversion.scale.length(2))
        yield f"The VSL is too short to slow anyone. Give {least} or more."
    elif lattice.slow_probability == 0:
        yield (
            "A VSL of 0 freezes the model's vehicles with their gaps intact, and they all restart "
            "in the same instant. Real drivers do neither, so any gain is an artefact."
        )
    elif lattice.zone_sites >= lattice.sites - 1 and lattice.entry_probability < 1:
        yield (
            "The VSL reaches the start of the road, where it turns arriving vehicles away. "
            "Lengthen the road for a fair throughput."
        )


def cautions(
    conversion: Conversion, system: UnitSystem | None = None, about_the_vsl: bool = True
) -> list[str]:
    system = system or conversion.scenario.unit_system
    return [
        *conversion.scenario.remarks,
        *(_about_the_vsl(conversion, system) if about_the_vsl else ()),
        *_about_rounding(conversion, system),
        *_about_the_scale(conversion, system),
    ]
