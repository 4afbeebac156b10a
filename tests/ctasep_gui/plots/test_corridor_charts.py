from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from ctasep_gui.plots.canvas import Canvas
from ctasep_gui.plots.chart import Ink, Lock, Series, Strokes, Trails
from ctasep_gui.plots.corridor_charts import time_space_chart
from ctasep_gui.plots.corridor_vehicles import vehicles_chart
from ctasep_gui.plots.palette import LIGHT
from ctasep_gui.plots.row_labels import spread_apart
from ctasep_gui.plots.street_layers import GreenBands
from scenarios.definition.corridor import Direction
from scenarios.studies.corridor.paths import corridor_paths
from tests.corridors import three_signals
from units import UnitSystem

METRIC = UnitSystem.METRIC
WAVE = three_signals({"2.offset": 20, "3.offset": 40})
"""The drive between its signals takes 20 s, so forward traffic has a perfect green wave."""


def layers(chart, kind):
    return [each for each in chart.layers if isinstance(each, kind)]


def test_a_band_runs_through_the_greens_or_else_is_shown_in_parts():
    forward, backward = layers(time_space_chart(WAVE, METRIC), GreenBands)
    (ribbon,) = forward.ribbons
    assert (forward.label, list(ribbon.ys)) == ("Forward band, 28 s", [0, 300, 600])
    assert ribbon.times == pytest.approx([0, 20, 40])
    assert backward.label == "Backward: partial bands only"
    assert [(list(each.ys), each.width) for each in backward.ribbons] == [
        ([600, 300], pytest.approx(8)),
        ([300, 0], pytest.approx(8)),
    ]


def test_each_direction_has_its_own_half_of_a_bar_in_every_cycle(qt):
    street = WAVE.changed({"corridor.signals.2.backward.start": 30})
    canvas = Canvas(LIGHT)
    canvas.resize(700, 400)
    canvas.show()
    canvas.draw(time_space_chart(street, METRIC), LIGHT, 1)
    canvas.grab()  # which lays it out
    picture = canvas.grab().toImage()

    def is_red(seconds, pixels_down):
        at = canvas.mapFromScene(canvas.plot.vb.mapViewToScene(QPointF(seconds, 300)))
        return picture.pixelColor(at.x(), at.y() + pixels_down) == QColor(LIGHT.inks[Ink.RED])

    assert [is_red(seconds, 4) for seconds in (10, 35, 70, 155)] == [True, False, True, False]
    assert [is_red(seconds, -4) for seconds in (10, 35, 70, 155)] == [False, True, False, True]
    canvas.close()


def test_locks_ties_and_controls_are_marked_where_they_are():
    changes = {"1.locked": "yes", "2.tied_to": "First", "2.forward.vsl.length": "100 m"}
    changes |= {"3.backward.advice.kind": "sign", "3.backward.advice.distance": "200 m"}
    chart = time_space_chart(three_signals(changes), METRIC, with_controls=True)
    assert [row.lock for row in chart.rows] == [Lock.LOCKED, Lock.HELD, None]
    (sign,), (zone,) = layers(chart, Series), layers(chart, Strokes)
    assert sign.y[0] == 800 < chart.ranges()[1][1]
    assert [38, 300, 70, 200] in zone.rows.tolist()


@pytest.mark.parametrize(("direction", "way"), [(Direction.FORWARD, 1), (Direction.BACKWARD, -1)])
def test_vehicles_run_their_own_way_and_cross_a_line_only_in_its_green(direction, way):
    chart = vehicles_chart(WAVE, corridor_paths(WAVE, 3), METRIC, directions=[direction])
    rows = layers(chart, Trails)[0].rows
    assert (way * (rows[:, 3] - rows[:, 1]) >= 0).all()
    t0, y0, t1, y1 = rows[(rows[:, 1] - 300) * (rows[:, 3] - 300) < 0].T
    after_green_starts = (t0 + (t1 - t0) * (300 - y0) / (y1 - y0) - 20) % 60
    assert len(after_green_starts) > 10
    assert np.max(after_green_starts) < 28 + 5


@given(st.lists(st.floats(0, 300), min_size=1, max_size=20))
def test_names_never_overlap_and_stay_in_order_and_in_view(wanted):
    places = spread_apart(sorted(wanted), 15, 0, 300)
    assert all(after - before > 15 - 1e-6 for before, after in pairwise(places))
    assert places[0] >= -1e-6
    assert places[-1] <= 300 + 1e-6
