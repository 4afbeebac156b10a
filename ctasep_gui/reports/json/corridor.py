"""A corridor, its study and SUMO's opinion as JSON. Money is in the corridor's currency."""

from collections.abc import Sequence

from ctasep_gui.reports.json.options import of_investment, of_option, of_prices
from ctasep_gui.reports.json.values import Json, of_estimate, tidy, value_in, with_intervals
from ctasep_gui.version import __version__
from scenarios.definition.corridor import Corridor
from scenarios.studies.corridor import words
from scenarios.studies.corridor.figures import ApproachFigures, DirectionFigures, PlanFigures
from scenarios.studies.corridor.new_offsets import NewOffsets
from scenarios.studies.corridor.site_controls import CorridorControl
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.corridor.sumo_check import (
    NOW,
    PLANNED,
    RETIMED,
    WITH_CONTROLS,
    agreement_text,
    corridor_checks,
)
from scenarios.sumo.opinion import CorridorDriverResult, CorridorOpinion
from scenarios.to_models.street import corridor_street


def of_listing(corridors: Sequence[Corridor]) -> list[Json]:
    """Return a network's corridors, each with the number by which `--street` picks it."""
    return [
        {
            "number": number,
            "name": corridor.name,
            "cycle_s": value_in(corridor.cycle, "s"),
            "signals": [signal.id for signal in corridor.signals],
        }
        for number, corridor in enumerate(corridors, 1)
    ]


def of_signals(corridor: Corridor) -> list[Json]:
    """The signals. Their `new_offset_s` is null if the corridor has no new offsets."""
    planned = corridor.new_offsets
    return [
        {
            "id": signal.id,
            "name": signal.name,
            "at_m": value_in(signal.at, "m"),
            "offset_s": value_in(signal.offset, "s"),
            "new_offset_s": planned and tidy(planned[index]),
            "offset_reference": signal.offset_reference,
            "locked": signal.locked,
            "tied_to": signal.tied_to,
            "repeats": signal.repeats,
        }
        for index, signal in enumerate(corridor.signals)
    ]


def of_corridor_inputs(corridor: Corridor) -> Json:
    """The signals and each direction's approaches, with every default filled in."""
    return {
        "name": corridor.name,
        "cycle_s": value_in(corridor.cycle, "s"),
        "signals": of_signals(corridor),
        "approaches": [
            {
                "signal": corridor.signals[link.signal.index].name,
                "direction": direction.value,
                "start_s": tidy(link.signal.start),
                "green_s": tidy(link.signal.shown_green),
                "lanes": link.lanes,
                "speed_limit_km_h": value_in(
                    corridor.signals[link.signal.index].approach(direction).speed_limit, "km/h"
                ),
                "running_speed_km_h": tidy(3.6 * link.speed_limit),
                "demand_veh_h": tidy(3600 * link.arrivals.demand),
                "through_veh_h": tidy(3600 * link.arrivals.through_flow),
                "capacity_veh_h": tidy(3600 * link.capacity),
            }
            for direction in corridor.travel_directions
            for link in corridor_street(corridor, direction)
        ],
        "warnings": list(corridor.remarks),
    }


def _signal(corridor: Corridor, index: int) -> Json:
    signal = corridor.signals[index]
    return {"signal": signal.name, "signal_id": signal.id}


def _direction(way: DirectionFigures | None) -> Json | None:
    if way is None:
        return None
    return {"band_s": tidy(way.band)} | with_intervals(
        {
            "travel_time_s": way.travel_time,
            "stops_per_trip": way.stops_per_trip,
            "delay_veh_h": way.delay,
        }
    )


def _approach(corridor: Corridor, approach: ApproachFigures) -> Json:
    return {
        **_signal(corridor, approach.signal),
        "direction": approach.direction.value,
        "demand_veh_h": tidy(approach.demand),
        "v_c": tidy(approach.v_c),
        "queue_95_m": None if approach.queue_95 is None else tidy(approach.queue_95),
        "spills_back": bool(approach.spills_back),
        **with_intervals({"stopped_share": approach.stopped_share, "delay_s": approach.delay}),
    }


def _plan(plan: PlanFigures) -> Json:
    totals = with_intervals(
        {"delay_veh_h": plan.delay, "stops": plan.stops, "fuel_l": plan.fuel, "co2_kg": plan.co2}
    )
    return totals | {
        "forward": _direction(plan.forward),
        "backward": _direction(plan.backward),
        "approaches": [_approach(plan.corridor, approach) for approach in plan.approaches],
    }


def _retiming(plan: NewOffsets) -> Json:
    return {"offsets_s": list(map(tidy, plan.offsets))} | of_investment(plan)


def _control(corridor: Corridor, control: CorridorControl) -> Json:
    return {
        **_signal(corridor, control.signal),
        "direction": control.direction.value,
        "is_entered": control.is_entered,
        **of_option(control.option),
    }


def of_corridor(study: CorridorStudy) -> Json:
    """Return the object that `corridor --json` prints.

    `best_offset_s` is the advised offset, and so today's if no retiming is advised. `retiming` is
    the best plan that was found, even if there is an objection to it. `planned` and
    `planned_retiming` say the same of the corridor's new offsets, which then count in `total`.
    """
    corridor, total = study.corridor, study.total
    return {
        "name": corridor.name,
        "recommendation": f"{words.headline(study)} {words.explanation(study)}".strip(),
        "cycle_s": value_in(corridor.cycle, "s"),
        "hours": tidy(corridor.hours),
        "directions": {
            way.value: corridor.direction_name(way) for way in corridor.travel_directions
        },
        "favoured": corridor.favoured and corridor.favoured.value,
        "is_retimed": study.is_retimed,
        "searched_controls": study.searched_controls,
        "signals": [
            signal | {"best_offset_s": tidy(best)}
            for signal, best in zip(
                of_signals(corridor), study.retimed.corridor.offsets, strict=True
            )
        ],
        "now": _plan(study.now),
        "retimed": _plan(study.retimed),
        "planned": study.planned and _plan(study.planned),
        "planned_retiming": study.planned_offsets and _retiming(study.planned_offsets),
        "with_controls": study.with_controls and _plan(study.with_controls),
        "retiming": study.new_offsets and _retiming(study.new_offsets),
        "controls": [_control(corridor, control) for control in study.controls],
        "total": total and of_investment(total),
        "prices": of_prices(study.prices),
        "warnings": words.warnings(study),
        "seed": study.seed,
        "version": __version__,
    }


def _hour_in_sumo(result: CorridorDriverResult, name: str) -> Json | None:
    if name not in result.hours:
        return None
    hour = with_intervals(vars(result.hours[name]))
    if name not in result.changes:
        return hour
    change = {
        field: of_estimate(estimate) for field, estimate in vars(result.changes[name]).items()
    }
    change["delay_percent"] = of_estimate(result.delay_change_percent[name])
    change["stops_percent"] = of_estimate(result.stops_change_percent[name])
    return hour | {"change": change}


def of_corridor_opinion(study: CorridorStudy, opinion: CorridorOpinion) -> Json:
    """Return each driver's hour under each plan, and whether SUMO agrees on the changes."""
    return {
        "drivers": [
            {"driver": result.fit.driver.name, "time_gap_s": tidy(result.fit.time_gap)}
            | {name: _hour_in_sumo(result, name) for name in (NOW, RETIMED, PLANNED, WITH_CONTROLS)}
            for result in opinion.drivers
        ],
        "runs": opinion.runs,
        "assumptions": opinion.assumptions,
        "agreement": {
            name: {check.measure.field: check.finding.value for check in checks}
            for name, checks in corridor_checks(study, opinion).items()
        },
        "agreement_text": agreement_text(study, opinion),
    }
