"""Notes and labels for an *example* VSL: one that the lattice simulates but nobody entered."""

from collections.abc import Callable
from dataclasses import replace

from ctasep_gui.plots.chart import Chart, Layer, Rule, Series
from scenarios import Scenario
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.default_settings import vsl_of
from units import UnitSystem
from units.display import lower_first, unbroken


def is_example(scenario: Scenario) -> bool:
    """Return whether the lattice's VSL is something other than the scenario's own control."""
    return scenario.advice.kind is not None or not scenario.has_vsl


def example_note(scenario: Scenario | None, system: UnitSystem) -> str:
    """Warn that the lattice's results are not about another kind of control. Empty for a VSL."""
    if scenario is None or scenario.advice.kind is None:
        return ""
    speed, length = map(system.text, vsl_of(scenario))
    name = lower_first(ControlKind(scenario.advice.kind).label)
    return unbroken(
        f"What follows is not about the {name}. The lattice knows only a VSL, and tries one of "
        f"{speed} over the last {length}."
    )


def as_example(make: Callable[[], Chart], scenario: Scenario | None) -> Callable[[], Chart]:
    """Wrap a function that makes a chart, so that an example VSL is not called the current one."""

    def renamed(layer: Layer) -> Layer:
        if isinstance(layer, Rule | Series) and layer.label == "Current":
            return replace(layer, label="Example VSL")
        return layer

    def example() -> Chart:
        chart = make()
        title = chart.title.replace("With VSL", "With an example VSL")
        return replace(chart, title=title, layers=list(map(renamed, chart.layers)))

    return example if scenario and is_example(scenario) else make
