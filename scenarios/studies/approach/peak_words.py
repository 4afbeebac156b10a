"""A day's peaks in plain words, and the warnings that must be read with them."""

from collections.abc import Iterator

import numpy as np

from core.peak.queues import PeakQueue
from scenarios.definition.day_tables import clock_text
from scenarios.studies.approach.day import PEAK_STARTS_AT, USUAL_PEAK_DURATION, Day
from scenarios.studies.approach.peaks import Peak, PeakStudy
from scenarios.to_models.input_warnings import InputWarning
from units import UnitSystem, quantity
from units.display import brief_text, number_text
from units.registry import in_unit

CREEPING_REACH = 1.7
"""A queue that creeps up to a signal reaches so many times as far as it would standing, in SUMO."""
_COUNTING_ERROR = 1.05
"""An hour's count may exceed the capacity by this factor before the capacity is doubted."""


def queue_length(peak: Peak, side: PeakQueue, system: UnitSystem) -> float:
    """Return one side's longest queue in metres or feet, to the nearest ten."""
    metres = side.longest_queue * peak.metres_per_vehicle
    return round(system.magnitude(quantity(metres, "m")), -1)


def clearing_text(side: PeakQueue) -> str:
    """Give the time at which a queue clears, for a table's cell."""
    return "never" if side.clears_at is None else clock_text(side.clears_at)


def queue_text(peak: Peak, system: UnitSystem) -> str:
    """Say in one sentence how long the queue gets and when it clears, and what the control does."""

    def fate(side: PeakQueue) -> str:
        clears = "never clears" if side.clears_at is None else f"clears at {clearing_text(side)}"
        length = number_text(queue_length(peak, side, system))
        return f"reaches {length} {system.length} and {clears}"

    without, controlled = fate(peak.without_control), fate(peak.with_control)
    if without == controlled:
        return f"The peak's queue {without}, with or without the control."
    return f"The peak's queue {without}. With the control, it {controlled}."


def about_an_assumed_day(day: Day) -> Iterator[InputWarning]:
    """Say what stands in for a day that was not entered."""
    if day.is_typical:
        hours = in_unit(day.scenario.traffic.peak_duration or USUAL_PEAK_DURATION, "h")
        yield InputWarning(
            f"With no counts, the demand is assumed to last {brief_text(hours)} h from "
            f"{clock_text(PEAK_STARTS_AT)} on a typical weekday.",
            "day.demand",
        )


def about_the_peak(study: PeakStudy | None, system: UnitSystem) -> Iterator[InputWarning]:
    """Warn of a peak that is assumed, that a count contradicts, or that outgrows the road."""
    if study is None or (peak := study.worst) is None:
        return
    day, scenario = study.day, study.day.scenario
    yield from about_an_assumed_day(day)
    if scenario.day.source and not scenario.day.behind_queue:
        hourly_load = np.convolve(day.signal.demand / day.capacity, np.ones(60) / 60, "valid")
        if hourly_load.max() > _COUNTING_ERROR:
            yield InputWarning(
                "More was counted in an hour than the signal can pass, so the capacity is "
                "probably too low. Check the saturation flow and the green, or state that the "
                "count was taken behind the queue.",
                "day.behind_queue",
            )
    metres = peak.without_control.longest_queue * peak.metres_per_vehicle
    if CREEPING_REACH * metres > in_unit(scenario.road.length, "m"):
        yield InputWarning(
            f"As it creeps, the queue reaches past the start of the "
            f"{system.text(scenario.road.length)} road. What it blocks is not counted.",
            "road.length",
        )
