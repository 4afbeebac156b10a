"""What a control does by the vehicle model, in plain words."""

from collections.abc import Iterator, Sequence

from scenarios.definition.scenario import Scenario
from scenarios.studies.approach.vehicles import VehicleStudy
from scenarios.to_models.controls import ControlKind, ControlSetting
from scenarios.to_models.input_warnings import InputWarning
from units import Measured, UnitSystem
from units.display import brief_text, count_text, lower_first, number_text, upper_first

# The smallest changes that a sentence mentions.
_MIN_STOPS = 0.5  # percentage points
_MIN_FUEL = 0.2  # mL a vehicle
_MIN_DELAY = 0.15  # s a vehicle


def listed(parts: Sequence[str]) -> str:
    """Join words as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _clear(change: Measured | None, minimum: float) -> float:
    """The change, or 0 if it is small or within chance."""
    if change is None or abs(change.estimate.value) < max(minimum, change.estimate.half_width):
        return 0.0
    return change.estimate.value


def on_vehicles(study: VehicleStudy, system: UnitSystem, subject: str = "") -> str:
    """Say in one sentence what a control does to stops, fuel and delay."""
    change, subject = study.change, subject or study.setting.subject(system)
    stops = _clear(change.stopped_share, _MIN_STOPS)
    fuel, delay = _clear(change.fuel, _MIN_FUEL), _clear(change.delay, _MIN_DELAY)
    is_us = system is UnitSystem.US
    fuel_size = number_text(abs(fuel) * fuel_factor(system), 1)
    fuel_text = (
        f"{fuel_size} gal of fuel per 1,000 vehicles" if is_us else f"{fuel_size} mL of fuel"
    )
    effects = [
        (stops, f"{count_text(max(round(abs(stops)), 1), 'stop')} per 100 vehicles"),
        (fuel, fuel_text),
        (delay, f"{number_text(abs(delay), 1)} s of delay"),
    ]

    def clause(verb: str, sign: int) -> str:
        words = [text for value, text in effects if sign * value > 0]
        per_vehicle = " a vehicle" if (sign * fuel > 0 and not is_us) or sign * delay > 0 else ""
        if len(words) == 3 and not is_us:
            words = [f"{words[0]},", listed(words[1:])]
        return f"{verb} {listed(words)}{per_vehicle}" if words else ""

    clauses = ", but ".join(filter(None, [clause("saves", -1), clause("adds", 1)]))
    if not clauses:
        return f"{subject} makes no clear difference to stops, delay or fuel."
    unmoved = "" if delay else ", with no clear change in delay"
    return f"{subject} {clauses}{unmoved}."


def what_it_is(setting: ControlSetting, system: UnitSystem) -> str:
    """Describe a control in one sentence, for a reader who has never met it."""
    speed, distance = system.text(setting.speed), system.text(setting.distance)
    if setting.kind is ControlKind.VSL:
        hours = ", in the peak only" if setting.peak_only else ""
        return (
            f"The variable speed limit (VSL) lowers the limit to {speed} over the last {distance} "
            f"before the stop line whenever the signal is not green{hours}."
        )
    if setting.kind is ControlKind.SIGN:
        return (
            f"The timed sign stands {distance} before the stop line and shows the speed at which "
            f"a driver will meet the next green, which is never lower than {speed}."
        )
    if setting.kind is ControlKind.PRESIGNAL:
        return (
            f"The pre-signal holds the queue {distance} before the stop line, and turns green some "
            "seconds before the main signal. The queue then crosses the line already rolling, and "
            "wins back part of the time that it loses in starting."
        )
    return (
        f"In-vehicle advice tells the {brief_text(100 * setting.equipped)} % of vehicles that are "
        f"equipped, within {distance} of the stop line, the speed at which they will meet the "
        f"next green, which is never lower than {speed}."
    )


def percent_obeying(compliance: float) -> str:
    """A compliance in a few words, such as `30 % obeying`."""
    return "everyone obeying" if compliance == 1 else f"{brief_text(100 * compliance)} % obeying"


def if_obeying(compliance: float) -> str:
    """A compliance as a condition, such as `if 30 % obey`."""
    return "if all obey" if compliance == 1 else f"if {brief_text(100 * compliance)} % obey"


def condition_of(setting: ControlSetting, compliance: float) -> str:
    """`if_obeying` for one control. It is empty for a pre-signal, whose red everyone obeys."""
    return "" if setting.kind is ControlKind.PRESIGNAL else if_obeying(compliance)


def on_condition(condition: str, sentence: str) -> str:
    """Begin a sentence with a condition, if there is one."""
    return f"{upper_first(condition)}, {lower_first(sentence)}" if condition else sentence


def stop_speed_text(system: UnitSystem) -> str:
    """The speed below which a vehicle counts as stopped, as a round figure with its unit."""
    return "3 mph" if system is UnitSystem.US else "5 km/h"


def stop_definition(system: UnitSystem) -> str:
    """Say what counts as a stop, to stand beside a share of vehicles that stop."""
    return (
        f"A stop is a fall below {stop_speed_text(system)}. The textbook formula also counts "
        "vehicles that only slow for the queue, and so gives a higher share."
    )


def fuel_factor(system: UnitSystem) -> float:
    """Convert mL a vehicle into what is shown: the same, or US gallons per 1,000 vehicles."""
    return system.per_litre


def about_the_vehicles(
    scenario: Scenario, study: VehicleStudy, system: UnitSystem
) -> Iterator[InputWarning]:
    """Warn of what limits the vehicle model's figures for this scenario."""
    queue, length = study.without_control.queue_95, scenario.road.length
    if queue and queue.value >= length and study.is_under_capacity:
        yield InputWarning(
            f"In some cycles the queue is longer than the {system.text(length)} road. What it "
            "blocks there is not counted.",
            "road.length",
        )
    if study.timetable and not any(showing.speed for showing in study.timetable):
        yield InputWarning(
            "The sign stays blank: from there, no postable speed meets the green without adding "
            "delay. Try another distance.",
            "advice.distance",
        )
