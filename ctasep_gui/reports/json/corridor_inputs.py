"""A corridor's inputs as JSON, for `ctasep check`."""

from ctasep_gui.reports.json.values import Json, tidy, value_in
from scenarios.definition.corridor import Corridor
from scenarios.to_models.corridor_numbers import approach_numbers


def of_corridor_inputs(corridor: Corridor) -> Json:
    """The signals and each direction's approaches, with every default filled in."""
    return {
        "name": corridor.name,
        "cycle_s": value_in(corridor.cycle, "s"),
        "signals": [
            {
                "id": each.id,
                "name": each.name,
                "at_m": value_in(each.at, "m"),
                "offset_s": value_in(each.offset, "s"),
                "locked": each.locked,
                "tied_to": each.tied_to,
                "repeats": each.repeats,
            }
            for each in corridor.signals
        ],
        "approaches": [
            {
                "signal": corridor.signals[each.signal].name,
                "direction": direction.value,
                "start_s": tidy(each.start),
                "green_s": tidy(each.shown_green),
                "lanes": each.lanes,
                "speed_limit_km_h": tidy(3.6 * each.speed_limit),
                "demand_veh_h": tidy(3600 * each.demand),
                "through_veh_h": tidy(3600 * each.through_flow),
                "capacity_veh_h": tidy(3600 * each.capacity),
            }
            for direction in corridor.travel_directions
            for each in approach_numbers(corridor, direction)
        ],
        "warnings": list(corridor.remarks),
    }
