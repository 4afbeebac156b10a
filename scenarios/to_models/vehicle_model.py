"""A street as the vehicle model takes it, or the reason why it cannot."""

import math
from dataclasses import replace

from core.vehicles import Approach, CalibrationError, Sign, Upstream
from core.vehicles.calibration import calibrate, calibrate_nearest
from core.vehicles.controls import Control
from core.vehicles.street import Calibrated, StreetLink, TimedControls, VehicleStreet
from core.vehicles.timing import TimedSign, timed_control, timetable
from scenarios.definition.corridor import Corridor
from scenarios.definition.corridor_entries import signal_key
from scenarios.definition.entries import ENTRIES
from scenarios.definition.scenario import Scenario
from scenarios.errors import Problem, ScenarioError
from scenarios.to_models.input_warnings import InputWarning
from scenarios.to_models.street import Link, Street, metered, scenario_street
from units import Quantity, UnitSystem, quantity
from units.display import quantity_text

MAX_SIMULATED_LOAD = 1.2
"""On a corridor, demand beyond this v/c is left out. Its queue would only grow, whatever the
offsets, and bury every difference that they make."""

_SPEED_LIMITS = quantity(10, "km/h"), quantity(160, "km/h")
"""The lowest and the highest limit to which simulated drivers can be calibrated."""


class HardlyEverRed(ScenarioError):
    """The red is so short that no queue forms to calibrate to, and there are no stops to save."""


def _approach(link: Link) -> Approach:
    """One link by itself, with its demand shared between the lanes."""
    signal, arrivals = link.signal, link.arrivals
    return Approach(
        length=link.length,
        speed_limit=link.speed_limit,
        cycle=signal.cycle,
        green=min(signal.effective_green, signal.cycle),
        demand=None if math.isinf(arrivals.demand) else arrivals.demand / link.lanes,
        saturation_flow=link.given_saturation_flow,
        yellow=signal.yellow or None,
        green_varies=signal.green_varies,
        heavy_share=arrivals.heavy_share,
        electric_share=arrivals.electric_share,
        lanes=link.lanes,
        arrival_shares=arrivals.shares,
    )


def approach_of(scenario: Scenario) -> Approach:
    """The last link of a scenario's street, with any signal before it as its `upstream`."""
    *before, link = scenario_street(scenario)
    if not before:
        return _approach(link)
    signal = before[-1].signal
    cycle = None if signal.cycle == link.signal.cycle else signal.cycle
    upstream = Upstream(signal.effective_green, -signal.offset, link.arrivals.through_share, cycle)
    return replace(_approach(link), upstream=upstream)


def _problem(scenario: Scenario, error: CalibrationError) -> Problem:
    if error.field == "saturation_flow":
        entered = scenario.road.saturation_flow
        assert entered is not None
        nearest = quantity(round(3600 * error.reachable, -1), "veh/h")
        return Problem(
            "road.saturation_flow",
            f"is {quantity_text(entered)}, and at this speed limit and share of heavy vehicles "
            f"the nearest that simulated drivers reach is {quantity_text(nearest)}. Check "
            "it, or leave it blank.",
        )
    if error.field == "green":
        complaint = "is too short for simulated drivers to use. Give a longer green."
    else:
        complaint = "leaves hardly any red, so there are next to no stops to save."
    return Problem("signal.green", complaint)


def _check_speed_limit(limit: Quantity, key: str) -> None:
    """Raise a ScenarioError about this key if simulated drivers cannot keep to the limit."""
    if not _SPEED_LIMITS[0] <= limit <= _SPEED_LIMITS[1]:
        span = " to ".join(map(UnitSystem.of(limit).text, _SPEED_LIMITS))
        complaint = f"is {quantity_text(limit)}, and simulated drivers keep to {span}."
        raise ScenarioError([Problem(key, complaint)])


def check_speed_limits(corridor: Corridor) -> None:
    """Raise a ScenarioError if simulated drivers cannot keep to some approach's limit."""
    for direction in corridor.travel_directions:
        for index, signal in enumerate(corridor.signals):
            for name in "speed_limit", "running_speed":
                if speed := getattr(signal.approach(direction), name):
                    _check_speed_limit(speed, signal_key(index, f"{direction}.{name}"))


def calibrated(scenario: Scenario) -> Calibrated:
    """Fit the vehicle model to a scenario, or raise a ScenarioError naming the value at fault."""
    if scenario.signal.provisional:
        complaint = (
            "may be far from what this actuated signal really runs; the notes say why. Enter its "
            "measured cycle and green, and set signal.provisional to no."
        )
        raise ScenarioError([Problem("signal.provisional", complaint)])
    _check_speed_limit(scenario.road.speed_limit, "road.speed_limit")
    try:
        return calibrate(approach_of(scenario))
    except CalibrationError as error:
        kind = HardlyEverRed if error.field == "cycle" else ScenarioError
        raise kind([_problem(scenario, error)]) from None


def without_vehicles(error: ScenarioError) -> InputWarning:
    """Turn an error of `calibrated` into a warning, so that the lattice's answer still stands."""
    problem = error.problems[0]
    cause = f"the {ENTRIES[problem.key].label.lower()} {problem.complaint}"
    return InputWarning(f"Stops, delay and fuel cannot be simulated: {cause}", problem.key)


def fitted(link: Link) -> tuple[Calibrated, CalibrationError | None]:
    """Calibrate one link as nearly as possible. The error, if any, says what was missed."""
    return calibrate_nearest(_approach(link))


def vehicle_street(street: Street, max_load: float = MAX_SIMULATED_LOAD) -> VehicleStreet:
    """Calibrate every link of a street, and give it the traffic that can reach it.

    No link is above a v/c of `max_load`.
    """
    links: list[StreetLink] = []
    for link in metered(street):
        model, _ = fitted(link)
        demand = link.arrivals.demand
        kept = min(max_load * model.capacity * link.lanes / (demand or 1.0), 1.0)
        through = min(kept * link.arrivals.through_flow, links[-1].flow) if links else 0.0
        model = model.with_demand(kept * demand / link.lanes)
        links.append(StreetLink(model, link.signal.green_start, through))
    return VehicleStreet(tuple(links))


def timed_controls(street: Street) -> TimedControls:
    """Time a street's controls to its signals. One at a signal that stays green is left out."""
    if not any(link.control for link in street):
        return {}
    simulated = vehicle_street(street)
    return {
        index: timed_control(simulated, index, link.control)
        for index, link in enumerate(street)
        if isinstance(link.control, Control)
        and not simulated.links[index].model.signal.is_always_green
    }


def with_timetables(street: Street) -> Street:
    """Return the street with the `timed_controls` only, and each sign with its timetable."""
    links = [replace(link, control=None) for link in street]
    for index, timed in timed_controls(street).items():
        link, control = street[index], street[index].control
        if isinstance(control, Sign):
            shown = timetable(timed, link.signal.cycle)
            control = TimedSign(control.distance, shown, control.compliance)
        links[index] = replace(link, control=control)
    return tuple(links)
