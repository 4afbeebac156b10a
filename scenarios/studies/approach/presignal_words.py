"""What a pre-signal is, how its queue crosses the line, and what must be read with its gain."""

from collections.abc import Iterator

from core.vehicles.presignal import RollingStart
from scenarios.definition.scenario import Scenario
from scenarios.studies.approach.vehicles import VehicleStudy
from scenarios.to_models.default_settings import starts_at_no_fixed_time
from scenarios.to_models.input_warnings import InputWarning
from units import UnitSystem, quantity
from units.display import number_text

TRY_A_PRESIGNAL = "A pre-signal can add capacity where a VSL cannot: choose it to see how much."
_UNTRIED = InputWarning(
    "No field trial of a pre-signal for this purpose was found. It needs the road authority's "
    "approval, no driveway between the two lines, and a next signal that can take the traffic.",
    "advice.kind",
)
_LED_BY_THE_CONTROLLER = InputWarning(
    "The green starts at no fixed time, so the gain holds only if the main signal's controller "
    "runs the pre-signal, and starts it during the cross street's yellow and all-red.",
    "advice.kind",
)
_NOTICEABLE = 0.25
"""The seconds of borrowed clearance that chance cannot explain."""


def rolling_start_text(start: RollingStart, system: UnitSystem) -> str:
    """Say when and how fast the first vehicle crosses, and how often someone is caught."""
    speed = number_text(system.magnitude(quantity(start.speed, "m/s")))
    return (
        f"The first vehicle crosses the main line at {speed} {system.speed}, "
        f"{number_text(start.first_with, 1)} s into the green; without the pre-signal it takes "
        f"{number_text(start.first_without, 1)} s. Someone is caught between the lines after "
        f"{number_text(100 * start.caught_share)} of 100 full greens."
    )


def about_the_presignal(scenario: Scenario, study: VehicleStudy) -> Iterator[InputWarning]:
    """Warn of what a pre-signal needs, and of a timing that takes from the clearance."""
    if (start := study.rolling_start) is None:
        return
    for key, seconds, vehicle, mend in (
        ("advice.lead", start.first_without - start.first_with, "first", "earlier"),
        ("advice.early_end", start.last_later, "last", "later"),
    ):
        if seconds > _NOTICEABLE and scenario.values()[key] is not None:
            yield InputWarning(
                f"The {vehicle} vehicle of a green crosses {number_text(seconds, 1)} s {mend} than "
                "without the pre-signal. That is taken from the clearance, and is not counted as a "
                "gain. Leave this time blank to have a safe one found.",
                key,
            )
    yield _UNTRIED
    if starts_at_no_fixed_time(scenario):
        yield _LED_BY_THE_CONTROLLER
