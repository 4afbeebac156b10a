"""One of a corridor's approaches as a scenario, which records where each value came from."""

from ctasep_gui.window.state.corridor_draft import Origin
from scenarios import Corridor, Scenario
from scenarios.definition.corridor import Direction
from scenarios.definition.day_tables import MINUTES
from scenarios.definition.entries import ENTRIES
from scenarios.definition.sources import Source
from scenarios.studies.corridor.new_offsets import off_peak
from scenarios.studies.network.ranking_words import street_and_extent
from scenarios.to_models.street import corridor_link
from units.registry import in_unit

_PLAN_START_MINUTE = 7 * 60
_MIN_SPEED_FOR_USUAL_FLOW = 11.0
"""In m/s. On a slower road, simulated drivers may not reach the usual saturation flow."""


def _as_on_the_corridor(plan: Corridor, index: int, direction: Direction) -> dict[str, str]:
    """The plan's hours of traffic, and the saturation flow that a corridor takes for a blank.

    Priced for a whole day, as a scenario is, the approach could get the opposite advice.
    """
    link = corridor_link(plan, index, direction)
    demand = in_unit(plan.signals[index].approach(direction).demand, "veh/h")
    volume, (quiet_hours, share) = demand * link.arrivals.peak_hour_factor, off_peak(plan)
    minutes = round(60 * plan.hours)
    start = min(_PLAN_START_MINUTE, MINUTES - minutes)
    day = {0: 0.0, start: round(volume, 1)}
    day |= {
        start + minutes - round(60 * quiet_hours): round(share * volume, 1),
        start + minutes: 0.0,
    }
    day.pop(MINUTES, None)
    entries = {"day.demand": ENTRIES["day.demand"].write(tuple(day.items()))}
    if link.given_saturation_flow is None and link.speed_limit >= _MIN_SPEED_FOR_USUAL_FLOW:
        entries["road.saturation_flow"] = f"{round(3600 * link.saturation_flow, -1):.0f} veh/h"
    return entries


def _original_values(
    origin: Corridor, signal_id: str | None, index: int, direction: Direction
) -> dict[str, str]:
    """The approach's entries as they first were, or none if its signal has since been added."""
    ids = [signal.id for signal in origin.signals]
    if signal_id not in ids or direction not in origin.travel_directions:
        return {}
    place = ids.index(signal_id) if signal_id else min(index, len(ids) - 1)
    entries = origin.approach(place, direction).entries()
    entries.pop("traffic.compliance", None)  # no network has it, so it is the user's
    return entries


def opened_approach(
    plan: Corridor, drafted: Corridor, origin: Origin | None, index: int, direction: Direction
) -> Scenario:
    """Return an approach under `plan`, which is the `drafted` corridor or the advice for it.

    A value that the advice changed is marked as found by search. One that is still as in the
    `origin` is marked as imported or assumed. Only the rest count as entered.
    """
    scenario = plan.changed({"name": street_and_extent(plan)[0]}).approach(index, direction)
    values, entered = scenario.entries(), drafted.approach(index, direction).entries()
    if origin:
        original = _original_values(origin.corridor, drafted.signals[index].id, index, direction)
        unchanged = [key for key, text in values.items() if original.get(key) == text]
        scenario = scenario.with_source(origin.source, unchanged)
    advised = [key for key, text in values.items() if entered.get(key) != text]
    planned = set(advised) & {"traffic.compliance"}  # the planning value, not a search's result
    assumed = _as_on_the_corridor(plan, index, direction)
    scenario = scenario.changed(assumed).with_source(Source.FOUND, advised)
    return scenario.with_source(Source.ASSUMED, [*planned, *assumed])
