"""The charts of an approach's advice: its trajectories, its worth and its day."""

from dataclasses import replace

import numpy as np
import pytest

from ctasep_gui.plots.chart import Bands, Strip, Strokes, Trails
from ctasep_gui.plots.day_charts import demand_chart
from ctasep_gui.plots.vehicle_charts import vehicle_path_charts
from ctasep_gui.plots.worth_chart import worth_chart
from scenarios.studies.advising.day import day_levels
from scenarios.studies.advising.worth import WorthAtCompliance
from tests.samples import arterial
from units import UnitSystem

US = UnitSystem.US


def test_trajectories_follow_the_model_between_the_signals(findings):
    paths = findings.paths
    without, with_sign = vehicle_path_charts(paths, UnitSystem.METRIC, lane=None)
    trails = next(each for each in with_sign.layers if isinstance(each, Trails))
    assert 5 <= trails.values.min().round(9) < trails.values.max() <= 1.11 * 64.4
    layers = {each.label: each for each in with_sign.layers}
    upstream_greens = [row for row in layers["Green"].rows.tolist() if row[1] > 0]
    assert upstream_greens[1] == pytest.approx([90 - 62, 548.64, 90 - 62 + 48, 548.64])
    shown = [(each.start, each.end) for each in paths.timetable if each.speed]
    strips = [next(x for x in c.layers if isinstance(x, Strip)) for c in (without, with_sign)]
    assert (strips[0].steps, [step[:2] for step in strips[1].steps[: len(shown)]]) == ([], shown)

    def standing(chart):
        rows = next(x for x in chart.layers if isinstance(x, Strokes) and x.label == "Stopped").rows
        return (rows[:, 2] - rows[:, 0]).sum()

    road = paths.without_control
    is_standing = (road.speeds < 5 / 3.6) & (road.places > -548.64 - 9)
    seconds = 0.5 * is_standing.sum()
    assert standing(with_sign) < standing(without) == pytest.approx(seconds, rel=0.02)
    for lane in 0, 1:
        chart = vehicle_path_charts(paths, US, lane)[0]
        assert chart.caption == f"Lane {lane + 1} of 2"
        seconds = 0.5 * (is_standing & (road.lanes == lane)).sum()
        assert standing(chart) == pytest.approx(seconds, rel=0.02)


def test_a_driver_who_leaves_a_lane_and_returns_leaves_a_gap_in_its_plot(findings):
    times = np.arange(12.0)
    lanes = np.array([0.0] * 4 + [1.0] * 4 + [0.0] * 4)[:, None]
    road = replace(
        findings.paths.with_control,
        times=times,
        places=(10 * times - 200)[:, None],
        speeds=np.full((12, 1), 10.0),
        lanes=lanes,
    )
    paths = replace(findings.paths, with_control=road)

    def spans(lane):
        return vehicle_path_charts(paths, US, lane)[1].layers[0].rows[:, [0, 2]].tolist()

    assert (spans(0), spans(1), spans(None)) == ([[0, 3], [8, 11]], [[4, 7]], [[0, 11]])


def test_the_worth_plot_marks_a_break_even_only_between_measured_points(findings):
    def layers(*benefits):
        points = [WorthAtCompliance(c, x, x - 500, x + 500) for c, x in benefits]
        option = replace(findings.recommendation.options[0], by_compliance=tuple(points))
        return {each.label[:9]: each for each in worth_chart(option, "$").layers}

    crossing = layers((0.1, -1000), (0.3, 3000))
    assert crossing["Break-eve"].x == [pytest.approx(15)]
    measured = crossing["Simulated"]
    assert (measured.x, measured.y, measured.low) == ([10, 30], [-1, 3], [-1.5, 2.5])
    assert "Break-eve" not in layers((0.1, 1000), (0.3, 3000))
    assert "Break-eve" not in layers((0.1, -3000), (1.0, -1000))


def test_the_day_keeps_its_gaps_and_shows_when_the_signal_is_off():
    demand, plans = '{"00:00": 200, "09:00": null, "11:00": 900}', '{"05:00": usual, "23:00": off}'
    bars, *rest = demand_chart(day_levels(arterial(day__demand=demand, day__plans=plans))).layers
    assert {9.5, 10.5} == {hour + 0.5 for hour in range(24)} - set(bars.x)
    bands = {each.label: each.spans for each in rest if isinstance(each, Bands)}
    assert bands == {"Signal off": [(0, 5), (23, 24)], "Not counted": [(9, 11)]}
