"""An approach from above: its signal, the one upstream, and the zone or the sign."""

from ctasep_gui.plots.chart import Chart, Sketch
from scenarios.definition.scenario import Scenario
from scenarios.to_models.controls import ControlKind, ControlSetting
from units import UnitSystem, quantity
from units.display import brief_text, count_text
from units.registry import in_unit

SKETCH_HEIGHT = 180
"""The pixels that the sketch of the widest road needs, with its title."""


def _upstream(scenario: Scenario, system: UnitSystem) -> str:
    green, offset = scenario.upstream.green, scenario.upstream.offset
    if green is None or offset is None or not scenario.has_platoons:
        return ""
    return f"Upstream: green {system.text(green)}, offset {system.text(offset)}"


def approach_sketch(
    scenario: Scenario,
    setting: ControlSetting | None,
    system: UnitSystem,
    title: str = "The approach",
) -> Chart:
    """Sketch the approach from above, with the zone or sign of `setting` if there is one."""
    road, signal = scenario.road, scenario.signal
    control, shown, reach = "", "", road.length * 0
    if setting:
        control, reach = f"{setting.kind.label}: {setting.text(system)}", setting.distance
        speed = brief_text(system.magnitude(setting.speed))
        shown = speed if setting.kind is ControlKind.VSL else ""
        if setting.kind is ControlKind.SIGN:  # it shows one of a range of speeds, or none
            fastest = quantity(max(setting.shown), "m/s") if setting.shown else setting.speed
            shown = "–".join(dict.fromkeys([speed, brief_text(system.magnitude(fastest))]))
    lanes, limit = count_text(road.lanes, "lane"), system.text(road.speed_limit)
    sketch = Sketch(
        lanes=road.lanes,
        road=f"{system.text(road.length)}, {lanes}, limit {limit}",
        signal=f"Green {system.text(signal.green)} of {system.text(signal.cycle)}",
        upstream=_upstream(scenario, system),
        control=control,
        shown=shown,
        reach=in_unit(reach / road.length, ""),
        reach_text=system.text(reach),
        is_zone=setting is not None and setting.kind in (ControlKind.VSL, ControlKind.IN_VEHICLE),
        is_signal=setting is not None and setting.kind is ControlKind.PRESIGNAL,
    )
    return Chart("approach", title, "", "", [sketch], to_scale=True)
