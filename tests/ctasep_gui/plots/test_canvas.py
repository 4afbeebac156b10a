"""What the axes say, on one canvas that shows chart after chart as the window's do."""

import pytest

from core import Work
from core.lattice.paper.reproduction import reproduce
from ctasep_gui.plots.chart import HOUR_OF_THE_DAY, Chart, Series
from ctasep_gui.plots.paper_charts import paper_charts
from ctasep_gui.plots.space_time_charts import space_time_charts
from ctasep_gui.plots.study_charts import curve_charts, gain_map
from scenarios import assess, sensitivity
from scenarios.studies.approach.space_time import space_time
from scenarios.studies.capacity.optimum import VslSetting
from tests.samples import paper
from units import UnitSystem, quantity


def ticks(axis):
    """The labels that are painted, each with the value at its place."""
    from PySide6.QtGui import QImage, QPainter

    picture = QImage(8, 8, QImage.Format.Format_RGB32)
    with QPainter(picture) as painter:
        _, _, labels = axis.generateDrawSpecs(painter)
    for box, _, text in labels:
        place = axis.linkedView().mapSceneToView(axis.mapToScene(box.center()))
        yield float(text), place.x() if axis.orientation == "bottom" else place.y()


@pytest.fixture
def check_ticks(qt):
    from ctasep_gui.plots.canvas import Canvas
    from ctasep_gui.plots.palette import LIGHT

    canvas = Canvas(LIGHT)
    canvas.resize(720, 450)
    canvas.show()

    def check(chart):
        canvas.draw(chart, LIGHT, 1)
        qt.processEvents()
        for side, (low, high) in zip(("bottom", "left"), chart.ranges(), strict=True):
            axis = canvas.plot.getAxis(side)
            said, there = zip(*ticks(axis), strict=True)
            assert said == pytest.approx(there, abs=0.02 * (high - low)), (chart.name, side)
            assert "(x" not in axis.label.toPlainText()

    yield check
    canvas.close()


def test_ticks_are_right_after_a_change_of_data_and_of_units(check_ticks):
    scenario = paper(road__length="3000 ft", signal__cycle=10, signal__green=6)
    scenario = scenario.changed({"vsl.speed": "0.3 km/h"})  # pyqtgraph rescales axes under 1
    assessment = assess(scenario, precision=1)
    conversion, gain = assessment.conversion, assessment.robust_gain
    speeds, lengths = quantity([5, 20], "km/h"), quantity([300, 3000], "ft")
    grid = [VslSetting(speed, length, gain) for speed in speeds for length in lengths]
    record = space_time(assessment, Work())
    curves = sensitivity(scenario, ["vsl.speed", "vsl.length", "traffic.demand"])

    def charts(system):
        yield gain_map(grid, None, conversion, system)
        yield from space_time_charts(record, system)
        for curve in curves:
            yield from curve_charts(curve, system)

    for us, metric in zip(charts(UnitSystem.US), charts(UnitSystem.METRIC), strict=True):
        for chart in us, metric, us:
            check_ticks(chart)


@pytest.mark.usefixtures("rough_studies")
def test_ticks_and_symbols_are_right_on_the_papers_figures(check_ticks, paper_on_short_roads):
    for chart in paper_charts(reproduce(1, Work())):
        check_ticks(chart)
        symbols = [each.symbol for each in chart.layers if isinstance(each, Series) and each.symbol]
        assert len(set(symbols)) == len(symbols), f"only colour tells curves apart in {chart.name}"


@pytest.mark.parametrize(("length", "is_hatched"), [("150 m", False), ("1200 m", True)])
def test_the_heat_map_hatches_what_was_not_searched(length, is_hatched):
    assessment = assess(paper(vsl__length=length), precision=1, hours=1)
    speeds, lengths = quantity([5, 20], "km/h"), quantity([100, 200], "m")
    grid = [VslSetting(x, y, assessment.robust_gain) for x in speeds for y in lengths]
    chart = gain_map(grid, None, assessment.conversion, UnitSystem.METRIC)
    assert ("Not searched" in [layer.label for layer in chart.layers]) == is_hatched


def test_quarters_of_an_hour_read_as_a_clock_does(qt):
    from ctasep_gui.plots.canvas import Canvas
    from ctasep_gui.plots.palette import LIGHT

    canvas = Canvas(LIGHT)
    canvas.draw(Chart("log", "Log", HOUR_OF_THE_DAY, "Second", []), LIGHT, 1)
    axis = canvas.plot.getAxis("bottom")
    assert axis.tickStrings([12.25, 12.75], 1, 0.25) == ["12:15", "12:45"]
    assert axis.tickStrings([3, 6], 1, 3) == ["3", "6"]
