"""A corridor's study under its JSON names. Money is in the corridor's currency."""

from collections.abc import Sequence

from ctasep_gui.reports.json.corridor_inputs import of_signals
from ctasep_gui.reports.json.options import of_investment, of_option, of_prices
from ctasep_gui.reports.json.values import Json, tidy, value_in, with_intervals
from ctasep_gui.version import __version__
from scenarios.definition.corridor import Corridor
from scenarios.studies.corridor import words
from scenarios.studies.corridor.figures import ApproachFigures, DirectionFigures, PlanFigures
from scenarios.studies.corridor.new_offsets import NewOffsets
from scenarios.studies.corridor.site_controls import CorridorControl
from scenarios.studies.corridor.study import CorridorStudy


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
