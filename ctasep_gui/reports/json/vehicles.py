"""The vehicle model's results under their JSON names."""

from collections.abc import Sequence

from core.vehicles.timing import Showing
from ctasep_gui.reports.json.values import (
    Json,
    named_estimates,
    of_estimate,
    tidy,
    value_in,
    with_intervals,
)
from scenarios.studies.approach.vehicles import VehicleStudy
from scenarios.to_models.controls import ControlKind, ControlSetting

_PER_VEHICLE = {  # JSON name: field, unit
    "delay_s": ("delay", "s"),
    "stopped_share": ("stopped_share", ""),
    "fuel_ml": ("fuel", "mL"),
    "co2_g": ("co2", "g"),
}
_LEVELS = _PER_VEHICLE | {
    "throughput_veh_h": ("throughput", "veh/h"),
    "capacity_veh_h": ("capacity", "veh/h"),
    "queue_95_m": ("queue_95", "m"),
}
_CHANGES = {"capacity_percent": ("capacity", "%")} | _PER_VEHICLE


def of_setting(setting: ControlSetting) -> Json:
    """Return a control's speed and distance in SI units, under the names that its kind uses."""
    distance, speed = value_in(setting.distance, "m"), value_in(setting.speed, "m/s")
    if setting.kind is ControlKind.VSL:
        return {"speed_m_s": speed, "length_m": distance, "peak_only": setting.peak_only}
    if setting.kind is ControlKind.PRESIGNAL:
        return {"distance_m": distance, "lead_s": setting.lead, "early_end_s": setting.early_end}
    timed = {"distance_m": distance, "min_speed_m_s": speed}
    return (
        timed | {"equipped": setting.equipped} if setting.kind is ControlKind.IN_VEHICLE else timed
    )


def of_levels(study: VehicleStudy) -> Json:
    """Return the vehicle model's figures without control and with it."""
    return {
        "without_control": with_intervals(named_estimates(study.without_control, _LEVELS)),
        "with_control": with_intervals(named_estimates(study.with_control, _LEVELS)),
    }


def of_change(study: VehicleStudy) -> Json:
    """Return what the control changes: each figure with it, minus the same figure without it."""
    return {
        name: of_estimate(estimate)
        for name, estimate in named_estimates(study.change, _CHANGES).items()
    }


def of_showings(showings: Sequence[Showing]) -> list[Json]:
    """Return the lines of one timetable. A blank sign has no speed."""
    return [
        {
            "from_s": showing.start,
            "to_s": tidy(showing.end),
            "speed_m_s": showing.speed and tidy(showing.speed),
        }
        for showing in showings
    ]


def of_timetable(study: VehicleStudy) -> list[Json] | None:
    """Return what a timed sign shows at the entered demand, or None for another control."""
    return None if study.timetable is None else of_showings(study.timetable)


def of_rolling_start(study: VehicleStudy) -> Json | None:
    """Return how a pre-signal's full greens begin and end, or None for another control."""
    if (start := study.rolling_start) is None:
        return None
    return {
        "first_crossing_without_s": tidy(start.first_without),
        "first_crossing_with_s": tidy(start.first_with),
        "first_speed_m_s": tidy(start.speed),
        "caught_share": tidy(start.caught_share),
        "borrowed_s": tidy(start.borrowed),
    }


def of_co2_by_model(study: VehicleStudy) -> Json | None:
    """Return the change of CO2 in g a vehicle by each fuel model, or None without a demand."""
    return {model.value: tidy(grams) for model, grams in study.co2_change_by_model.items()} or None


def of_vehicles(study: VehicleStudy) -> Json:
    """Return the `vehicles` object of `run --json`."""
    return {
        "kind": study.setting.kind.value,
        "setting": of_setting(study.setting),
        **of_levels(study),
        "change": of_change(study),
        "co2_change_by_model_g": of_co2_by_model(study),
        "headways_s": list(map(tidy, study.headways)),
        "timetable": of_timetable(study),
        "rolling_start": of_rolling_start(study),
        "saturation_flow_veh_h": value_in(study.saturation_flow, "veh/h"),
        "v_c": study.v_c and tidy(study.v_c),
        "lane_hours": tidy(study.lane_hours),
    }
