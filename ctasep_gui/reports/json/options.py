"""One option, and what it is worth, under their JSON names. Money is in the scenario's currency."""

from collections.abc import Sequence

from core import Estimate
from core.peak.queues import PeakQueue
from ctasep_gui.reports.json.values import Json, of_estimate, tidy, with_intervals
from ctasep_gui.reports.json.vehicles import (
    of_change,
    of_co2_by_model,
    of_levels,
    of_rolling_start,
    of_setting,
    of_showings,
    of_timetable,
)
from scenarios.definition.day_tables import clock_text
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import Saving
from scenarios.studies.advising.worth import Investment, Option, Timetable, Worth
from scenarios.studies.approach.gain import GainRange
from scenarios.studies.approach.peaks import Peak, PeakStudy


def of_saving(saving: Saving, **more: Estimate) -> Json:
    """Return what is saved in some span of time, followed by any further named estimates."""
    estimates = {
        "stops_saved": saving.stops,
        "hours_saved": saving.hours,
        "fuel_saved_l": saving.fuel,
        "co2_saved_t": saving.co2,
        "saving": saving.money,
    }
    return {"vehicles": tidy(saving.vehicles)} | with_intervals({**estimates, **more})


def of_prices(prices: Prices) -> Json:
    """Return every price, entered or default, with fuel by the litre."""
    return {
        key.removeprefix("prices."): getattr(value, "metric", value)
        for key, value in prices.values.items()
    }


def of_worth(worth: Worth) -> Json:
    """Return a year's net benefit in the low, the likely and the high case."""
    return {"low": tidy(worth.low), "likely": tidy(worth.likely), "high": tidy(worth.high)}


def of_gain_range(gain: GainRange | None) -> Json | None:
    """Return a gain in percent at its low end, as it is likely, and at its high end."""
    if gain is None:
        return None
    return {"low": tidy(gain.low), "likely": tidy(gain.likely), "high": tidy(gain.high)}


def of_queue(peak: Peak, side: PeakQueue) -> Json:
    """Return one side of a peak. A queue that never clears has no time for it."""
    return {
        "longest_queue_veh": tidy(side.longest_queue),
        "longest_queue_m": tidy(side.longest_queue * peak.metres_per_vehicle),
        "longest_wait_s": tidy(side.longest_wait),
        "clears_at": None if side.clears_at is None else clock_text(side.clears_at),
        "queue_delay_veh_h": tidy(side.queue_delay),
        "diverted_veh": tidy(side.diverted),
    }


def of_peaks(study: PeakStudy | None) -> list[Json]:
    """Return each of the day's peaks, without and with control."""
    return [
        {
            "starts_at": clock_text(peak.starts_at),
            "without_control": of_queue(peak, peak.without_control),
            "with_control": of_queue(peak, peak.with_control),
        }
        for peak in (study.peaks if study else ())
    ]


def of_investment(measure: Investment) -> Json:
    """Return the year's savings, the costs and the verdict of a control or of a retiming."""
    cost, ratio, payback = Estimate.exact(measure.cost), measure.benefit_cost, measure.payback_years
    return {
        "year": of_saving(measure.year, cost=cost, net_benefit=measure.net_benefit),
        "objection": measure.objection and measure.objection.value,
        "outlay": tidy(measure.outlay),
        "benefit_cost": None if ratio is None else tidy(ratio),
        "payback_years": None if payback is None else tidy(payback),
        "confidence": measure.confidence and measure.confidence.value,
        "worth": of_worth(measure.worth),
    }


def of_timetables(timetables: Sequence[Timetable]) -> list[Json]:
    """Return each timetable of a timed sign, with the times of day at which it runs."""
    return [
        {
            "times": [{"from": clock_text(a), "to": clock_text(b)} for a, b in timetable.times],
            "cycle_s": tidy(timetable.cycle),
            "demand_veh_h": tidy(timetable.demand),
            "timetable": of_showings(timetable.showings),
        }
        for timetable in timetables
    ]


def of_option(option: Option) -> Json:
    """Return one entry of `options`. All its figures are at its own `compliance`."""
    study = option.at_demand  # whose setting has the times that were found for a pre-signal
    return {
        "kind": option.kind.value,
        "setting": of_setting(study.setting if study.rolling_start else option.setting),
        "rolling_start": of_rolling_start(study),
        "is_entered": option.is_entered,
        "gain_range_percent": of_gain_range(option.gain),
        "peaks": of_peaks(option.peak),
        "compliance": tidy(option.compliance),
        "compliance_is_assumed": option.compliance_is_assumed,
        **of_levels(option.at_demand),
        "change": of_change(option.at_demand),
        "co2_change_by_model_g": of_co2_by_model(option.at_demand),
        "timetable": of_timetable(option.at_demand),
        "timetables": of_timetables(option.timetables),
        **of_investment(option),
        "net_benefit_at_best_offset": of_estimate(option.at_best_offset),
        "break_even_compliance": option.break_even and tidy(option.break_even),
        "by_compliance": [
            {
                "compliance": tidy(point.compliance),
                "net_benefit": tidy(point.net_benefit),
                "low": tidy(point.low),
                "high": tidy(point.high),
            }
            for point in option.by_compliance
        ],
    }
