"""When each vehicle of one green crosses the stop line, without and with the control."""

from itertools import product

import numpy as np

from core.estimates import Values
from core.lattice.trajectories import LatticeTrajectories
from core.vehicles.trajectories import Trajectories
from ctasep_gui.plots.chart import Chart, Ink, Layer, Series
from ctasep_gui.plots.space_time_charts import Axes, signal_layers
from scenarios import Assessment
from scenarios.studies.approach.space_time import SpaceTime, vehicles_a_green
from scenarios.studies.approach.vehicle_paths import VehiclePaths
from units import UnitSystem
from units.display import count_text, number_text
from units.registry import in_unit

_MIN_CHANGE_A_GREEN = 0.02  # vehicles; a change in fewer than one green in 50 is not typical
_MARGIN = 0.06  # of each axis


def _lattice_greens(road: LatticeTrajectories, step: float) -> list[Values]:
    """For each green, the seconds from its start at which its vehicles cross."""
    return [(np.flatnonzero(exits) + 1) * step for exits in road.exits()]


def _vehicle_greens(road: Trajectories, lanes: int) -> list[Values]:
    """For each green and lane, the seconds from its start at which its vehicles cross."""
    step, vehicle = np.nonzero((road.places[:-1] <= 0) & (road.places[1:] > 0))
    before, after = road.places[step, vehicle], road.places[step + 1, vehicle]
    times = road.times[step] + np.diff(road.times)[step] * before / (before - after)
    starts, lane_of = road.phases[:, 0], road.lanes[step, vehicle]
    return [
        np.sort(times[(lane_of == lane) & (start <= times) & (times < end)]) - start
        for start, end, red in zip(starts, starts[1:], road.phases[:, 2], strict=False)
        if start > -1 and red < road.times[-1]  # the whole green is on record
        for lane in range(lanes)
    ]


def _caption(change: float, extra: int) -> str:
    """Say how typical it is of a green to pass `extra` vehicles more, if the mean is `change`."""
    if not extra:
        return "A typical green passes as many vehicles with the control as without."
    word = "more" if extra > 0 else "fewer"
    shown = f"This green passes {count_text(abs(extra), 'vehicle')} {word} with the control."
    if abs(change) < 2 / 3:
        return f"{shown} About one green in {number_text(1 / abs(change))} does."
    return f"{shown} The average is {number_text(abs(change), 1)}."


def _steps(label: str, ink: Ink, symbol: str, times: Values) -> Series:
    counts = list(range(1, len(times) + 1))
    label = f"{label}: {count_text(len(times), 'vehicle')}"
    return Series(label, ink, times.tolist(), counts, dashed=ink is Ink.GREY, symbol=symbol, size=7)


def crossing_chart(assessment: Assessment, record: SpaceTime | VehiclePaths) -> Chart | None:
    """Chart the count at the stop line through one green, and mark the vehicles that it gains.

    `record` comes from the model behind the assessment's throughput. The green is one that shows
    the change in that throughput in whole vehicles. Return None if the record has no such green.
    """
    scenario, means = assessment.scenario, vehicles_a_green(assessment)
    if means is None or (isinstance(record, SpaceTime) and not record.shows_counts):
        return None
    if isinstance(record, SpaceTime):
        step = Axes.of(record, UnitSystem.METRIC).step
        before, after = (_lattice_greens(r, step) for r in (record.without_vsl, record.with_vsl))
    else:
        roads = record.without_control, record.with_control
        before, after = (_vehicle_greens(road, scenario.road.lanes) for road in roads)
    change, flow = float(means[1] - means[0]), assessment.throughput
    is_clear = flow and flow.gained.low * flow.gained.high > 0 and abs(change) > _MIN_CHANGE_A_GREEN
    extra = int(np.sign(change)) * max(1, round(abs(change))) if is_clear else 0
    pairs = [
        (first != second, abs(len(before[first]) - means[0]), first, second)
        for first, second in product(range(len(before)), range(len(after)))
        if len(before[first]) and len(after[second]) - len(before[first]) == extra
    ]
    if not pairs:
        return None
    *_, first, second = min(pairs)  # the same green on both roads, if there is one
    without, controlled = before[first], after[second]
    longer, most = max(without, controlled, key=len), max(len(without), len(controlled))
    layers: list[Layer] = [
        _steps("Without control", Ink.GREY, "s", without),
        _steps("With control", Ink.BLUE, "o", controlled),
    ]
    if extra:
        label, ink = ("Gained", Ink.ORANGE) if extra > 0 else ("Lost", Ink.RED)
        times, counts = longer[-abs(extra) :].tolist(), range(most - abs(extra) + 1, most + 1)
        layers.append(Series(label, ink, times, counts, line=False, symbol="star", size=20))
    layers += signal_layers(scenario, np.zeros(1))
    end = max(in_unit(scenario.signal.green, "s") + 4, *without, *controlled) * (1 + _MARGIN)
    return Chart(
        "stop-line-crossings",
        "When each vehicle crosses the stop line"
        + (", one lane" if scenario.road.lanes > 1 else ""),
        "Time from the start of green (s)",
        "Vehicles so far",
        layers,
        _caption(change, extra),
        view=((0, end), (-_MARGIN * most, (1 + 2 * _MARGIN) * most)),
    )
