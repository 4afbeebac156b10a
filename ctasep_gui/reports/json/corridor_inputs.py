"""A corridor's inputs as JSON, for `ctasep check`."""

from ctasep_gui.reports.json.values import Json, tidy, value_in
from scenarios.definition.corridor import Corridor
from scenarios.to_models.street import corridor_street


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
