"""Whatever a plot counts comes to the headline, under the signal that was entered."""

from functools import cache

import numpy as np
import pytest

from core import Work
from ctasep_gui.plots.chart import Note, Series, Strokes
from ctasep_gui.plots.crossing_chart import crossing_chart
from ctasep_gui.plots.space_time_charts import space_time_charts
from ctasep_gui.plots.vehicle_charts import vehicle_path_charts
from ctasep_gui.window.pages.approach.playback import RoadView
from scenarios import Scenario, assess, load_scenario
from scenarios.studies.approach.space_time import space_time
from scenarios.studies.approach.vehicle_paths import vehicle_paths
from units import UnitSystem

METRIC = UnitSystem.METRIC
HARBOUR = {
    "road.length": "600 m",
    "road.speed_limit": "60 km/h",
    "road.lanes": 2,
    "road.saturation_flow": "1850 veh/h",
    "signal.cycle": "50 s",
    "signal.green": "24 s",
    "signal.yellow": "3 s",
    "traffic.demand": "2000 veh/h",
    "traffic.heavy_vehicles": "6 %",
    "vsl.speed": "4 km/h",
    "vsl.length": "277.5 m",
}
RAMP_METER = {
    "road.length": "300 m",
    "road.speed_limit": "60 km/h",
    "road.saturation_flow": "1800 veh/h",
    "signal.cycle": "6 s",
    "signal.green": "2 s",
    "traffic.demand": "750 veh/h",
    "traffic.compliance": "90 %",
    "vsl.speed": "10 km/h",
    "vsl.length": "150 m",
}
STREETS = {
    "harbour": HARBOUR,
    "paper": load_scenario("paper").entries(),
    "long cycle": HARBOUR | {"signal.cycle": "100 s", "signal.green": "41 s", "road.lanes": 1},
    "under capacity": HARBOUR | {"traffic.demand": "900 veh/h", "vsl.speed": "30 km/h"},
    "ramp meter": RAMP_METER,
}


@cache
def studied(street):
    assessment = assess(Scenario.from_entries(STREETS[street]), precision=0.2, hours=1)
    return assessment, space_time(assessment, Work())


def counts(chart):
    return [int(layer.text.split()[0]) for layer in chart.layers if isinstance(layer, Note)]


def phases(chart):
    """The first start and end of each colour of the signal."""
    strokes = {layer.label: layer.rows for layer in chart.layers if isinstance(layer, Strokes)}
    colours = strokes.keys() & {"Green", "Yellow", "Red"}
    return {colour: tuple(strokes[colour][0, ::2].round(6)) for colour in colours}


@pytest.mark.parametrize("street", ["harbour", "paper", "long cycle", "under capacity"])
def test_the_counts_over_the_plots_come_to_the_headline_within_one_vehicle(street):
    assessment, record = studied(street)
    before, after = map(counts, space_time_charts(record, METRIC))
    scenario, flow = assessment.scenario, assessment.throughput
    lane_hours = len(before) * scenario.signal.cycle.to("h").magnitude / scenario.road.lanes
    assert len(before) >= 6
    assert sum(before) == pytest.approx(flow.before * lane_hours, abs=1)
    assert sum(after) == pytest.approx(flow.after.value * lane_hours, abs=1)
    assert sum(after) - sum(before) == pytest.approx(flow.gained.value * lane_hours, abs=1)


def test_nothing_is_counted_where_rounding_decides_the_count():
    assessment, record = studied("ramp meter")
    assert not any(counts(chart) or chart.caption for chart in space_time_charts(record, METRIC))
    assert crossing_chart(assessment, record) is None


@pytest.mark.parametrize(
    ("street", "entered"),
    [
        ("ramp meter", {"Green": (0, 2), "Red": (2, 6)}),
        ("harbour", {"Green": (0, 24), "Yellow": (24, 27), "Red": (27, 50)}),
    ],
)
def test_both_models_plots_show_the_entered_signal(street, entered):
    assessment, record = studied(street)
    driven = vehicle_path_charts(vehicle_paths(assessment.scenario, 1, Work()), METRIC)
    for chart in *space_time_charts(record, METRIC), *driven:
        assert phases(chart) == entered
    assert not any(map(counts, driven)), "the vehicle model's gain is not the headline's"


def crossings(chart):
    series = (layer for layer in chart.layers if isinstance(layer, Series))
    return {layer.label.partition(":")[0]: layer.x for layer in series}


def test_the_extra_vehicle_can_be_seen_at_the_stop_line():
    assessment, record = studied("harbour")
    chart = crossing_chart(assessment, record)
    times = crossings(chart)
    assert len(times["With control"]) == len(times["Without control"]) + 1
    assert times["Gained"] == times["With control"][-1:]
    assert max(times["With control"]) <= 27, "nobody crosses on red"
    assert np.diff(times["Without control"]).mean() == pytest.approx(3600 / 1850, rel=0.1)
    greens_for_one = 2 * 3600 / 50 / assessment.throughput.gained.value
    assert f"one green in {greens_for_one:.0f} " in chart.caption


def test_the_vehicle_model_shows_no_extra_vehicle_where_the_headline_has_none():
    assessment, _ = studied("under capacity")
    chart = crossing_chart(assessment, vehicle_paths(assessment.scenario, 1, Work()))
    times = crossings(chart)
    assert "Gained" not in times
    assert len(times["With control"]) == len(times["Without control"]) > 3


def test_the_playback_counts_each_vehicle_as_it_crosses(qtbot):
    _, record = studied("harbour")
    view, cycle = RoadView(preferences=None), record.conversion.parameters.cycle_steps
    qtbot.addWidget(view)
    view.show_moment(record, (0, 0), (0, 10))
    assert view.counts() == ("0 crossed", "0 crossed")
    view.show_moment(record, (0, 12 * cycle), (0, 10))
    assert view.counts() == ("148 crossed", "151 crossed (+3)")  # 1,776 and 1,812 veh/h


def test_the_vehicles_plots_of_an_overload_open_on_its_queue():
    paths = vehicle_paths(Scenario.from_entries(RAMP_METER), 1, Work())
    chart, _ = vehicle_path_charts(paths, METRIC)
    (start, end), _ = chart.ranges()
    (stopped,) = (layer.rows for layer in chart.layers if layer.label == "Stopped")
    assert ((start < stopped[:, 0]) & (stopped[:, 0] < end)).sum() > 10
