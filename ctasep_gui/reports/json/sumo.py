"""SUMO's second opinion under its JSON names."""

from ctasep_gui.reports.json.values import Json, named_estimates, of_estimate, tidy, with_intervals
from scenarios import Assessment, SecondOpinion
from scenarios.studies.approach.sumo_agreement import checks_of, sentence
from scenarios.sumo.opinion import DriverResult

_PER_VEHICLE = {  # JSON name: field, unit
    "delay_s": ("delay", "s"),
    "stopped_share": ("stopped_share", ""),
    "co2_g": ("co2", "g"),
}
_LEVELS = _PER_VEHICLE | {
    "throughput_veh_h": ("throughput", "veh/h"),
    "capacity_veh_h": ("capacity", "veh/h"),
    "travel_time_s": ("travel_time", "s"),
}
_CHANGES = _PER_VEHICLE | {"capacity_percent": ("capacity", "%")}


def _driver(result: DriverResult) -> Json:
    changes = named_estimates(result.change, _CHANGES)
    return {
        "driver": result.driver.name,
        "without_vsl": with_intervals(named_estimates(result.without_vsl, _LEVELS)),
        "with_vsl": with_intervals(named_estimates(result.with_vsl, _LEVELS)),
        "gain_percent": of_estimate(result.gain_percent),
        "change": {name: of_estimate(estimate) for name, estimate in changes.items()},
        "time_gap_s": tidy(result.fit.time_gap),
        "green_s": tidy(result.fit.green),
    }


def of_opinion(assessment: Assessment, opinion: SecondOpinion) -> Json:
    """Return SUMO's results for each of its driver models, and whether they agree with ours."""
    checks = checks_of(assessment, opinion)
    findings = {check.measure.field: check.finding.value for check in checks}
    return {
        "drivers": list(map(_driver, opinion.drivers)),
        "runs": opinion.runs,
        "assumptions": opinion.plan.assumptions,
        "agreement": {name: findings.get(field) for name, (field, _) in _CHANGES.items()},
        "agreement_text": sentence(checks),
    }
