"""SUMO's second opinion on a corridor under its JSON names."""

from ctasep_gui.reports.json.values import Json, of_estimate, tidy, with_intervals
from scenarios import CorridorStudy
from scenarios.studies.corridor.sumo_check import (
    NOW,
    PLANNED,
    RETIMED,
    WITH_CONTROLS,
    agreement_text,
    corridor_checks,
)
from scenarios.sumo.opinion import CorridorDriverResult, CorridorOpinion


def _plan(result: CorridorDriverResult, name: str) -> Json | None:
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
            | {name: _plan(result, name) for name in (NOW, RETIMED, PLANNED, WITH_CONTROLS)}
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
