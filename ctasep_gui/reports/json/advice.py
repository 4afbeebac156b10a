"""Recommendations under their JSON names. Money is in the scenario's currency."""

from collections.abc import Sequence

from core.vehicles.measures import PerVehicle
from ctasep_gui.reports.json.options import (
    of_gain_range,
    of_investment,
    of_option,
    of_prices,
    of_queue,
    of_saving,
    of_timetables,
    of_worth,
)
from ctasep_gui.reports.json.results import of_findings, of_inputs
from ctasep_gui.reports.json.values import Json, tidy, with_intervals
from ctasep_gui.version import __version__
from scenarios import Recommendation
from scenarios.studies.advising import advice_warnings, words
from scenarios.studies.advising.alternatives import Alternative, alternatives
from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.retiming import Retiming
from scenarios.studies.advising.savings import Saving
from scenarios.studies.advising.worth import Option
from scenarios.studies.approach.offset_curve import OffsetCurve


def of_day(day: DayLevels, hourly: Sequence[Saving]) -> list[Json]:
    """Each hour's demand and capacity, and what a control saves in it."""
    return [
        {
            "demand_veh_h": hour.demand and tidy(hour.demand),
            "capacity_veh_h": hour.capacity and tidy(hour.capacity),
        }
        | of_saving(saving)
        for hour, saving in zip(day.hours, hourly, strict=True)
    ]


def _retiming(found: Retiming) -> Json:
    return {
        "extra_green": of_saving(found.extra_green),
        "best_offset_s": found.best_offset,
        "at_best_offset": found.at_best_offset and of_saving(found.at_best_offset),
    }


def of_alternative(row: Alternative) -> Json:
    """Return one row of the alternatives. Its queue is that of the day's worst peak."""
    peak, figures = row.queue.worst if row.queue else None, row.per_vehicle
    return {
        "name": row.name,
        "role": row.role.value,
        "kind": row.option and row.option.kind.value,
        "compliance": row.compliance and tidy(row.compliance),
        "recommended": row.is_recommended,
        "finding": row.finding,
        "throughput_veh_h": row.throughput and tidy(row.throughput),
        "gain_percent": of_gain_range(row.gain),
        "peak": peak and of_queue(peak, peak.with_control),
        "queue_delay_veh_h": tidy(row.queue_delay),
        "delay_s": figures and figures.delay and tidy(figures.delay.to("s").value),
        "stopped_share": figures
        and figures.stopped_share
        and tidy(figures.stopped_share.to("").value),
        "stops_saved": row.stops_saved and tidy(row.stops_saved),
        "worth": row.worth and of_worth(row.worth),
    }


def of_recommendation(advised: Recommendation, with_day: bool = True) -> Json:
    """Return the object that `advise --json` prints for one approach."""
    best, day = advised.recommended, advised.day
    found = {
        "recommended": best.kind.value if best else "none",
        "recommendation": f"{words.headline(advised)} {words.explanation(advised)}".strip(),
        "options": list(map(of_option, advised.options)),
        "too_close_to_call": advised.is_too_close,
        "alternatives": list(
            map(of_alternative, alternatives(advised, advised.scenario.unit_system))
        ),
        "retiming": advised.retiming and _retiming(advised.retiming),
        "prices": of_prices(advised.prices),
        "inputs": of_inputs(advised.scenario),
        "warnings": advice_warnings.warnings(advised),
        "seed": advised.seed,
        "version": __version__,
    }
    if with_day:
        found["day"] = of_day(day, advised.options[0].hourly) if day and advised.options else None
    return found


def _offsets(curve: OffsetCurve | None) -> list[Json] | None:
    def side(figures: PerVehicle) -> Json:
        return with_intervals({"stopped_share": figures.stopped_share, "delay_s": figures.delay})

    if curve is None:
        return None
    points = zip(curve.offsets, curve.without_control, curve.with_control, strict=True)
    return [
        {"offset_s": tidy(offset), "without_control": side(before), "with_control": side(after)}
        for offset, before, after in points
    ]


def _priced(option: Option) -> Json:
    """The assessed control over a year, at the compliance that `day` has too."""
    timetables = of_timetables(option.timetables)
    return {"compliance": tidy(option.compliance), "timetables": timetables} | of_investment(option)


def of_report(findings: Findings) -> Json:
    """Join the objects that `run` and `advise` print. The entered control is under `vehicles`."""
    report, advised, option = of_findings(findings), findings.recommendation, findings.own_option
    if vehicles := report["vehicles"]:
        day = advised.day if advised else None
        vehicles["offsets"] = _offsets(findings.offsets)
        vehicles["day"] = of_day(day, option.hourly) if day and option else None
        vehicles["priced"] = option and _priced(option)
    if advised is None:
        return report
    advice, shown = of_recommendation(advised), findings.featured or findings
    advice["alternatives"] = list(
        map(of_alternative, shown.alternatives(advised.scenario.unit_system))
    )
    if findings.featured and findings.featured.offsets:
        advice["options"][0]["offsets"] = _offsets(findings.featured.offsets)
    warnings = list(dict.fromkeys([*report["warnings"], *advice["warnings"]]))
    return advice | report | {"warnings": warnings}
