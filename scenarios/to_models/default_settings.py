"""The settings that a control gets where the scenario leaves them blank."""

from core import theory
from core.vehicles.calibration import USUAL_CAR_FLOW
from scenarios.definition.conflicts import PRESIGNAL_CLEAR_OF_THE_START, shown_red
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import CLEAR_OF_THE_SIGNAL_BEFORE, SignRules
from units import Quantity, UnitSystem, quantity
from units.registry import in_unit

_DEFAULT_ZONE = {UnitSystem.METRIC: quantity(150, "m"), UnitSystem.US: quantity(500, "ft")}
_BUSY_V_C = 0.67
"""From about this v/c on, greens begin to leave a queue, so that a signal has a peak to run in."""
_CRAWL = quantity(20, "km/h")
"""A limit under this is of use only to a queue."""
_PRESIGNAL_DISTANCE = {UnitSystem.METRIC: quantity(30, "m"), UnitSystem.US: quantity(100, "ft")}
_SEARCHED_DISTANCES = {UnitSystem.METRIC: (20, 30, 45, 60), UnitSystem.US: (60, 100, 150, 200)}
_USUAL_CLEARANCE = 5.0  # s of yellow and all-red: a round figure for the cross street's
_SIGN_TOLERANCE = 0.02  # a speed this near to a postable one is left as the formula gives it


def _by_the_formulas(scenario: Scenario) -> tuple[Quantity, Quantity]:
    scale = scenario.scale
    cycle, green = scale.steps(scenario.signal.cycle), scale.steps(scenario.effective_green)
    return (
        scale.speed(theory.optimal_slow_probability(cycle, green)),
        scale.length(theory.optimal_zone_sites(green)),
    )


def theoretical_vsl(scenario: Scenario) -> tuple[Quantity, Quantity]:
    """Return the paper's p_opt and l_opt as a speed and a length, cut to the limit and the road."""
    speed, length = _by_the_formulas(scenario)
    return min(speed, scenario.road.speed_limit), min(length, scenario.road.length)


def postable_theory(scenario: Scenario) -> tuple[Quantity, Quantity] | None:
    """Return the paper's best speed and length, with the speed moved to the nearest postable one.

    It is None if the paper's speed is too low to post, or its zone is longer than signs allow.
    """
    rules, (speed, length) = SignRules.of(scenario), _by_the_formulas(scenario)
    signs = rules.speeds(below=scenario.road.speed_limit)
    if not signs or speed < rules.min_speed or length > rules.reach(scenario.road.length):
        return None
    nearest = min(signs, key=lambda sign: abs(sign - speed))
    return speed if abs(in_unit(speed / nearest, "") - 1) < _SIGN_TOLERANCE else nearest, length


def _fallback_vsl(scenario: Scenario) -> tuple[Quantity, Quantity]:
    """Choose about half the limit over a short zone, or the limit if nothing lower is postable."""
    road, rules = scenario.road, SignRules.of(scenario)
    signs = rules.speeds(below=road.speed_limit) or [road.speed_limit]
    half = max(road.speed_limit / 2, SignRules.for_advice(scenario).min_speed) * (1 - 1e-9)
    speed = next((sign for sign in signs if sign >= half), signs[-1])
    return speed, min(_DEFAULT_ZONE[scenario.unit_system], rules.reach(road.length))


def vsl_of(scenario: Scenario) -> tuple[Quantity, Quantity]:
    """Return the speed and length of the scenario's VSL, filling in whichever was left blank.

    A blank comes from the paper's formulas if they can be posted. Otherwise the speed is about half
    the limit, and the length 150 m or 500 ft.
    """
    vsl = scenario.vsl
    if vsl.speed is not None and vsl.length is not None:
        return vsl.speed, vsl.length
    speed, length = postable_theory(scenario) or _fallback_vsl(scenario)
    return speed if vsl.speed is None else vsl.speed, length if vsl.length is None else vsl.length


def advice_distance(scenario: Scenario) -> Quantity:
    """Return how far before the stop line the scenario's timed advice begins.

    If it was left blank, it is 300 m or 1,000 ft, as far as the road and the rules for signs allow.
    A pre-signal's is 30 m or 100 ft.
    """
    if scenario.advice.distance is not None:
        return scenario.advice.distance
    length = scenario.road.length
    if scenario.advice.kind == "presignal":
        return min(_PRESIGNAL_DISTANCE[scenario.unit_system], length - PRESIGNAL_CLEAR_OF_THE_START)
    reach = SignRules.of(scenario).reach(length) if scenario.advice.kind == "sign" else length
    return min(2 * _DEFAULT_ZONE[scenario.unit_system], reach)


def usual_saturation_flow(scenario: Scenario) -> Quantity:
    """Return one lane's saturation flow: as entered, or else the Highway Capacity Manual's, in
    which a heavy vehicle counts as two cars."""
    if scenario.road.saturation_flow is not None:
        return scenario.road.saturation_flow
    return quantity(3600 * USUAL_CAR_FLOW / (1 + scenario.heavy_share), "veh/h")


def vsl_runs_in_the_peak_only(scenario: Scenario) -> bool:
    """Return what `vsl.hours` says or, if it is blank, what an authority would do.

    A limit too low for traffic that flows freely is kept for the peak, if the signal is ever busy.
    """
    if scenario.vsl.hours in ("all_day", "peak"):
        return scenario.vsl.hours == "peak"
    demands = [flow or 0.0 for _, flow in scenario.day.demand or ()]
    if not demands and scenario.traffic.demand is not None:
        demands = [in_unit(scenario.traffic.demand, "veh/h")]
    green_share = in_unit(scenario.effective_green / scenario.signal.cycle, "")
    capacity = in_unit(usual_saturation_flow(scenario), "veh/h") * scenario.road.lanes * green_share
    is_crawl = vsl_of(scenario)[0] < min(SignRules.for_advice(scenario).min_speed, _CRAWL) * (
        1 - 1e-9
    )
    return bool(is_crawl and max(demands, default=0.0) > _BUSY_V_C * capacity)


def presignal_distances(scenario: Scenario) -> list[Quantity]:
    """Return the places at which a search tries a pre-signal. A short road has none."""
    if scenario.road.no_presignal:
        return []
    system, room = scenario.unit_system, scenario.road.length - CLEAR_OF_THE_SIGNAL_BEFORE
    places = (quantity(distance, system.length) for distance in _SEARCHED_DISTANCES[system])
    return [place for place in places if place <= room]


def starts_at_no_fixed_time(scenario: Scenario) -> bool:
    """Whether the start of green varies, so that no clock can tell when it will come."""
    return not scenario.has_fixed_cycle or bool(scenario.signal.green_varies)


def longest_lead(scenario: Scenario) -> float:
    """Return the most seconds by which a pre-signal that is searched for may lead the green.

    A controller that follows the traffic knows of a green only once the cross street's has ended.
    """
    red = in_unit(shown_red(scenario.values()), "s")
    return min(red, _USUAL_CLEARANCE) if starts_at_no_fixed_time(scenario) else red
