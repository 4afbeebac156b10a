"""The model beside the street: what a scenario's log measured, and what is simulated for it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scenarios.definition.scenario import Scenario
from scenarios.studies.approach.vehicles import VehicleStudy
from scenarios.to_models.input_warnings import InputWarning
from units import Quantity
from units.registry import in_unit

RANDOM_ARRIVALS = InputWarning(
    "Arrivals are assumed to be random, which probably overstates the savings. "
    "A controller's log would show the real ones.",
    "traffic.arrivals",
)


class Pair(NamedTuple):
    """One figure without control, as measured and as simulated. Either may be unknown."""

    name: str
    unit: str
    measured: float | None
    simulated: float | None
    tolerance: float
    """How far apart they may lie. These are round figures."""

    @property
    def is_far_apart(self) -> bool:
        """Whether the model does not describe the street that was measured."""
        if self.measured is None or self.simulated is None:
            return False
        return abs(self.simulated - self.measured) > self.tolerance


def _on_green(scenario: Scenario) -> float | None:
    """The percent of the model's arrivals that meet the green. It is unknown with `upstream`."""
    if scenario.has_platoons:
        return None
    signal, shares = scenario.signal, scenario.arrival_shares or (1.0,)
    cycle, green = in_unit(signal.cycle, "s"), in_unit(signal.green, "s")
    varies = 0.0 if signal.green_varies is None else in_unit(signal.green_varies, "s")
    # The share that has arrived by each moment of the cycle before, and of this one.
    moments, arrived = np.linspace(-cycle, cycle, 2 * len(shares) + 1), np.cumsum([0, *shares * 2])
    by_the_start = np.interp(np.linspace(-varies, varies, 21), moments, arrived).mean()
    return 100 * float(np.interp(green, moments, arrived) - by_the_start)


def _size(value: Quantity | None, unit: str) -> float | None:
    return None if value is None else in_unit(value, unit)


def beside_the_street(scenario: Scenario, study: VehicleStudy | None) -> dict[str, Pair]:
    """Return the figures that were measured, by their JSON names. Without a log there are none."""
    measured, model = scenario.measured, study.without_control if study else None
    delay, flow = _size(measured.delay, "s"), _size(measured.throughput, "veh/h")
    on_green = None if measured.on_green is None else 100 * measured.on_green
    model_delay = model.delay.to("s").value if model and model.delay else None
    model_flow = (model.throughput or model.capacity).to("veh/h").value if model else None
    pairs = {
        "on_green_percent": Pair("Arrivals on green", "%", on_green, _on_green(scenario), 10),
        "delay_s": Pair("Delay", "s", delay, model_delay, max(5, 0.3 * (delay or 0))),
        "throughput_veh_h": Pair("Throughput", "veh/h", flow, model_flow, 0.2 * (flow or 0)),
    }
    return {name: pair for name, pair in pairs.items() if pair.measured is not None}


def far_from_the_street(scenario: Scenario, study: VehicleStudy | None) -> InputWarning | None:
    """Say where the model is far from what was measured, if it is."""
    apart = [
        f"{pair.name.lower()} of {pair.simulated:,.0f} for {pair.measured:,.0f} {pair.unit}"
        for pair in beside_the_street(scenario, study).values()
        if pair.is_far_apart
    ]
    words = (
        f"The model is far from the measured street, with {' and '.join(apart)}, so no advice is "
        "firm. Check the lanes, the saturation flow and the detectors."
    )
    return InputWarning(words, "measured.delay") if apart else None


def about_the_arrivals(scenario: Scenario, study: VehicleStudy) -> Iterator[InputWarning]:
    """Warn that savings rest on a model that is far from the street, or on random arrivals."""
    if warning := far_from_the_street(scenario, study):
        yield warning
    elif not (
        scenario.has_platoons or scenario.arrival_shares or scenario.measured.delay is not None
    ):
        yield RANDOM_ARRIVALS
