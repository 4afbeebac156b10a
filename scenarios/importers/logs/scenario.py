"""A measured approach as a scenario, or as changes to one."""

import math
from collections.abc import Mapping
from itertools import groupby

from scenarios.definition.day_tables import OFF, USUAL, TimingPlan
from scenarios.definition.entries import ENTRIES
from scenarios.definition.scenario import Scenario
from scenarios.definition.sources import Source, source_entries
from scenarios.errors import ScenarioError, UserError
from scenarios.importers.logs.approach import MeasuredApproach, MeasuredPlan
from units import UnitSystem, quantity

_USUAL_LENGTHS = {UnitSystem.METRIC: "600 m", UnitSystem.US: "2000 ft"}
"""A log does not say how long the road is."""
_MAX_CYCLE = 600.0
_STEADY_GREEN = 1.0
"""s. Greens that vary by less than this are those of a fixed-time signal."""


def _text(value: float | None, unit: str, decimals: int = 1) -> str:
    return "" if value is None else f"{round(value, decimals):g} {unit}"


def _day_plans(approach: MeasuredApproach) -> str:
    """Write the plans. Beside a fixed cycle, hours without one are off, and so not priced."""
    rows: list[tuple[int, TimingPlan | str]] = []
    busiest, records = approach.busiest, approach.records
    clearance = (records.yellow or 0) + (records.all_red or 0)
    for plan in approach.plans:
        cycle, green = round(plan.figures.cycle_s, 1), round(plan.green_s, 1)
        can_run = green >= 1 and green + clearance < cycle <= _MAX_CYCLE
        if (plan.start, plan.end) == (busiest.start, busiest.end):
            rows.append((plan.start, USUAL))
        elif can_run and (plan.has_fixed_cycle or not busiest.has_fixed_cycle):
            timings = quantity(cycle, "s"), quantity(green, "s")
            rows.append((plan.start, TimingPlan(*timings, arrivals=plan.arrival_shares or None)))
        else:
            rows.append((plan.start, OFF))
    changes = [next(run) for _, run in groupby(rows, lambda row: row[1])]
    return ENTRIES["day.plans"].write(changes)


def _timings(approach: MeasuredApproach, plan: MeasuredPlan) -> dict[str, str]:
    figures, yellow, all_red = plan.figures, approach.records.yellow, approach.records.all_red
    red = figures.cycle_s - plan.green_s
    # Where some greens last through two cycles, only this share of the cycles has a red.
    with_red = plan.green_s / figures.mean_green_s
    variance = with_red * figures.red_deviation_s**2 + red**2 * (1 / with_red - 1)
    # The model spreads the start of green evenly over ± so many seconds, to match that variance.
    room = 0.9 * (red - (yellow or 0) - (all_red or 0))
    varies = min(math.sqrt(3 * variance), plan.green_s / 2, room)
    is_steady = varies < _STEADY_GREEN
    timing = "fixed" if is_steady else "coordinated"
    clearance = {"signal.yellow": _text(yellow, "s"), "signal.all_red": _text(all_red, "s")}
    return {key: text for key, text in clearance.items() if text} | {
        "signal.cycle": _text(figures.cycle_s, "s"),
        "signal.green": _text(plan.green_s, "s"),
        "signal.timing": timing if plan.has_fixed_cycle else "actuated",
        "signal.green_varies": _text(0 if is_steady else varies, "s"),
        "signal.provisional": "",
        "day.plans": _day_plans(approach),
    }


def _traffic(approach: MeasuredApproach, plan: MeasuredPlan) -> dict[str, str]:
    """What the detectors measured. What an earlier log said of the traffic is blanked."""
    figures, flows, shares = plan.figures, approach.quarter_hourly_veh_h, plan.arrival_shares
    if figures.demand_veh_h is None:
        return {}
    has_advance = len(approach.records.arrivals.working) > 0
    source = "".join(letter if letter.isprintable() else " " for letter in approach.source)
    entries = {
        "traffic.demand": _text(figures.demand_veh_h, "veh/h", 0),
        "traffic.peak_hour_factor": "",
        "traffic.arrivals": ENTRIES["traffic.arrivals"].write(shares),
        "measured.source": f"{source}, {plan.times}",
        "measured.on_green": _text(figures.on_green and 100 * figures.on_green, "%"),
        "measured.delay": _text(figures.delay_s, "s"),
        "measured.throughput": _text(figures.throughput_veh_h, "veh/h", 0),
        "measured.start_up_loss": _text(figures.start_up_loss_s, "s"),
    }
    if figures.saturation_flow_veh_h:
        entries["road.saturation_flow"] = _text(figures.saturation_flow_veh_h, "veh/h", -1)
    if any(flow is not None for flow in flows):
        runs = groupby(enumerate(flows), lambda row: row[1])
        table = [(15 * next(run)[0], flow) for flow, run in runs]
        entries["day.demand"], entries["day.source"] = ENTRIES["day.demand"].write(table), source
        entries["day.behind_queue"] = "yes" if has_advance and figures.on_green else ""
    return entries


def log_entries(approach: MeasuredApproach, earlier: Mapping[str, str]) -> dict[str, str]:
    """Return the `earlier` entries with what the log measured in their place, so marked."""
    choice, plan = approach.records.choice, approach.busiest
    if choice.advance and choice.metres is None:
        raise UserError("A scenario needs the advance detectors' distance (--distance).")
    if choice.limit is None and "road.speed_limit" not in earlier:
        raise UserError("A scenario needs the speed limit (--speed-limit).")
    measured = _timings(approach, plan) | _traffic(approach, plan)
    assumed = {"road.lanes": str(choice.lane_count)}
    entered = {} if choice.lanes is None else {"road.lanes": assumed.pop("road.lanes")}
    if choice.limit is not None:
        entered["road.speed_limit"] = ENTRIES["road.speed_limit"].write(choice.limit)
        assumed["road.length"] = _USUAL_LENGTHS[UnitSystem.of(choice.limit)]
    name = f"Signal {approach.records.signal.id[:50]}, phase {choice.phase}"
    entries = {"name": name, "traffic.demand": "unknown"} if not earlier else {}
    entries |= assumed | dict(earlier) | entered | measured
    entries = {key: text for key, text in entries.items() if text}
    entries |= source_entries(entries, assumed.keys() - earlier.keys(), Source.ASSUMED)
    return entries | source_entries(entries, measured, Source.MEASURED)


def log_scenario(approach: MeasuredApproach, into: Scenario | None = None) -> Scenario:
    """Make a scenario of a measured approach. Of `into`, all that was not measured is kept.

    Raises a UserError if something that a scenario needs was neither measured nor given.
    """
    try:
        return Scenario.from_entries(log_entries(approach, into.given_entries() if into else {}))
    except ScenarioError as error:
        raise UserError(
            f"With what the log measured, the scenario cannot stand:\n{error}"
        ) from None
