"""Results under their JSON names, which are a promise to scripts. SI unless a name says so."""

from collections.abc import Sequence
from dataclasses import asdict

from core import Estimate, Measures
from ctasep_gui.reports.json.options import of_gain_range, of_peaks
from ctasep_gui.reports.json.sumo import of_opinion
from ctasep_gui.reports.json.values import Json, of_estimate, tidy, value_in, with_intervals
from ctasep_gui.reports.json.vehicles import of_vehicles
from ctasep_gui.version import __version__
from scenarios import Assessment, Conversion, Curve, Optimum, Scenario, Screening
from scenarios.definition.day_tables import hourly_demand
from scenarios.studies.advising.findings import Findings
from scenarios.studies.approach import verdict
from scenarios.studies.approach.gain import FlowChange
from scenarios.studies.approach.measured import beside_the_street
from scenarios.studies.capacity.hcm import Hcm
from scenarios.studies.capacity.optimum import VslSetting
from scenarios.studies.capacity.outcome import Outcome
from scenarios.studies.capacity.robust_gain import RobustGain
from scenarios.to_models.input_warnings import input_warnings
from units.registry import first_compatible

_MEASURES = {  # JSON name: field of an outcome, unit
    "throughput_veh_h": ("throughput", "veh/h"),
    "capacity_veh_h": ("capacity", "veh/h"),
    "delay_s": ("delay", "s"),
    "travel_time_s": ("travel_time", "s"),
    "stopped_share": ("stopped_share", ""),
    "queue_mean_m": ("queue_mean", "m"),
    "queue_95_m": ("queue_95", "m"),
    "unserved_veh_h": ("unserved", "veh/h"),
}


def _robust(gain: RobustGain | None) -> Json | None:
    if gain is None:
        return None
    extremes = {"worst": tidy(gain.worst.value), "best": tidy(gain.best.value)}
    return (of_estimate(gain.percent) or {}) | extremes


def _pair(flow: FlowChange | None) -> Json | None:
    """Return the headline's two flows. They differ from `with_vsl`, which is at the exact green."""
    if flow is None:
        return None
    return {
        "without_control": tidy(flow.before),
        "with_control": tidy(flow.after.value),
        "change_percent": tidy(flow.percent.value),
    }


def _outcome(outcome: Outcome) -> Json:
    named = with_intervals(
        {
            name: (figure := getattr(outcome, field)) and figure.to(unit)
            for name, (field, unit) in _MEASURES.items()
        }
    )
    return named | {"lower_bounds": outcome.overflows}


def _hcm(hcm: Hcm) -> Json:
    delay = hcm.delay
    return {
        "capacity_veh_h": value_in(hcm.capacity, "veh/h"),
        "v_c": delay and tidy(delay.v_c),
        "uniform_delay_s": delay and value_in(delay.uniform, "s"),
        "delay_s": delay and value_in(delay.total, "s"),
        "los": delay and delay.level_of_service,
    }


def of_demand(scenario: Scenario) -> Json:
    """Return the demand in veh/h, null if saturated or unknown, and whether it is unknown."""
    demand = value_in(scenario.traffic.demand, "veh/h")
    return {"demand_veh_h": demand, "demand_unknown": scenario.demand_is_unknown}


def of_inputs(scenario: Scenario) -> Json:
    """Return a scenario's inputs in SI units."""
    upstream = {
        "green_s": value_in(scenario.upstream.green, "s"),
        "offset_s": value_in(scenario.upstream.offset, "s"),
        "through_share": scenario.through_share,
    }
    return {
        "name": scenario.name,
        "project": dict(scenario.project),
        "site": dict(scenario.site),
        "length_m": value_in(scenario.road.length, "m"),
        "speed_limit_m_s": value_in(scenario.road.speed_limit, "m/s"),
        "lanes": scenario.road.lanes,
        "saturation_flow_veh_h": value_in(scenario.road.saturation_flow, "veh/h"),
        "cycle_s": value_in(scenario.signal.cycle, "s"),
        "effective_green_s": value_in(scenario.effective_green, "s"),
        **of_demand(scenario),
        "compliance": scenario.traffic.compliance,
        "vsl_speed_m_s": value_in(scenario.vsl.speed, "m/s"),
        "vsl_length_m": value_in(scenario.vsl.length, "m"),
        "heavy_share": scenario.heavy_share,
        "electric_share": scenario.traffic.electric_vehicles or 0.0,
        "timing": scenario.signal.timing or "fixed",
        "green_varies_s": value_in(scenario.signal.green_varies, "s") or 0.0,
        "upstream": None if scenario.upstream.green is None else upstream,
        "arrivals": list(map(tidy, scenario.arrival_shares)) or None,
        "day_veh_h": scenario.day.demand and hourly_demand(scenario.day.demand),
        "day_source": scenario.day.source,
    }


def of_conversion(conversion: Conversion) -> Json:
    """Return what `check --json` prints: the inputs, the lattice's parameters and the warnings."""
    lattice = conversion.parameters
    return {
        "inputs": of_inputs(conversion.scenario),
        "lattice": {
            "cell_m": value_in(conversion.scale.cell, "m"),
            "step_s": value_in(conversion.scale.step, "s"),
            "sites": lattice.sites,
            "cycle_steps": lattice.cycle_steps,
            "green_steps": lattice.green_steps,
            "zone_sites": lattice.zone_sites,
            "alpha": tidy(lattice.entry_probability),
            "p": tidy(lattice.slow_probability),
            "s": lattice.restart_open,
            "r": lattice.compliance,
        },
        "warnings": input_warnings(conversion),
    }


def _measured(assessment: Assessment) -> Json | None:
    pairs = beside_the_street(assessment.scenario, assessment.vehicles)
    return {
        name: {
            side: value and tidy(value)
            for side, value in [("measured", pair.measured), ("simulated", pair.simulated)]
        }
        for name, pair in pairs.items()
    } or None


def of_assessment(assessment: Assessment) -> Json:
    """Return the object that `run --json` prints."""
    stops, delay = assessment.stops_change, assessment.delay_change
    return of_conversion(assessment.conversion) | {
        "without_vsl": _outcome(assessment.without_vsl),
        "with_vsl": _outcome(assessment.with_vsl),
        "gain_percent": of_estimate(assessment.gain_percent),
        "robust_gain_percent": _robust(assessment.robust_gain),
        "gain_range_percent": of_gain_range(assessment.gain_range),
        "throughput_veh_h": _pair(assessment.throughput),
        "peaks": of_peaks(assessment.peak_study),
        "gained_veh_h": of_estimate(assessment.gained.to("veh/h")),
        "stopped_share_change": of_estimate(stops.to("") if stops else None),
        "delay_change_s": of_estimate(delay.to("s") if delay else None),
        "extra_green_s": value_in(assessment.extra_green, "s"),
        "vehicles": assessment.vehicles and of_vehicles(assessment.vehicles),
        "measured": _measured(assessment),
        "hcm": _hcm(assessment.hcm),
        "calibrated_hcm": _hcm(assessment.calibrated_hcm),
        "verdict": assessment.verdict.value,
        "verdict_text": f"{verdict.headline(assessment)} {verdict.explanation(assessment)}".strip(),
        "warnings": verdict.warnings(assessment),
        "cycles": assessment.cycles,
        "settled": assessment.settled,
        "seed": assessment.seed,
        "version": __version__,
    }


def _setting(setting: VslSetting | None) -> Json | None:
    if setting is None:
        return None
    return {
        "speed_m_s": value_in(setting.speed, "m/s"),
        "length_m": value_in(setting.length, "m"),
        "robust_gain_percent": _robust(setting.robust_gain),
    }


def of_optimum(optimum: Optimum) -> Json:
    """Return the best VSL settings, as `optimize --json` prints them."""
    speeds, lengths = optimum.speed_range, optimum.length_range
    return {
        "best": _setting(optimum.best),
        "best_postable": _setting(optimum.best_postable),
        "theory": _setting(optimum.theory),
        "speed_range_m_s": speeds and [value_in(speed, "m/s") for speed in speeds],
        "length_range_m": lengths and [value_in(length, "m") for length in lengths],
        "recommendation": optimum.recommendation(),
        "seed": optimum.seed,
        "version": __version__,
    }


def _curve(curve: Curve) -> Json:
    symbols = "m/s", "m", "s", "veh/h"
    unit = (first_compatible(curve.values[0], symbols) if curve.values else None) or ""
    points = [
        {"value": value_in(value, unit), "gain_percent": of_estimate(gain)}
        for value, gain in zip(curve.values, curve.gains_percent, strict=True)
    ]
    for point, (without, with_vsl) in zip(points, curve.outcomes, strict=False):
        point |= {"without_vsl": _outcome(without), "with_vsl": _outcome(with_vsl)}
    break_evens = [
        {
            "value": value_in(break_even.value, unit),
            "gone": "above" if break_even.gone_above else "below",
        }
        for break_even in curve.break_evens
    ]
    return {"unit": unit, "points": points, "break_evens": break_evens}


def of_curves(curves: Sequence[Curve]) -> Json:
    """Return the sensitivity curves, by the key of the input that each one varies."""
    return {curve.key: _curve(curve) for curve in curves}


def of_findings(findings: Findings) -> Json:
    """Return the assessment's object, with each further study that was computed."""
    named = of_assessment(findings.assessment)
    if findings.curves:
        named["sensitivity"] = of_curves(findings.curves)
    if findings.optimum:
        named |= of_optimum(findings.optimum)
    if findings.second_opinion:
        named["sumo"] = of_opinion(findings.assessment, findings.second_opinion)
    return named


def of_screening(screening: Screening) -> Json:
    """Return the object that `screen --json` prints."""
    return {
        "approaches": list(map(of_assessment, screening.approaches)),
        "skipped": list(map(asdict, screening.skipped)),
        "complete": screening.complete,
    }


def lattice_estimates(measures: Measures) -> dict[str, Estimate | None]:
    """Return a run's measures in sites and steps, by their JSON names."""
    named = {
        "flow": measures.flow,
        "density": measures.density,
        "delay_steps": measures.delay_steps,
    }
    if detail := measures.detail:
        named |= {
            "stopped_share": detail.stopped_share,
            "queue_mean_sites": detail.queue_mean,
            "queue_95_sites": detail.queue_95,
            "bulk_density": detail.bulk_density,
        }
    return named


def of_measures(measures: Measures, seed: int) -> Json:
    """Return one run of the lattice, in sites and steps, with its seed and length."""
    return with_intervals(lattice_estimates(measures)) | {
        "flow_se": measures.flow.standard_error,
        "cycles": measures.cycles,
        "warm_up_cycles": measures.warm_up_cycles,
        "settled": measures.settled,
        "seed": seed,
        "version": __version__,
    }
