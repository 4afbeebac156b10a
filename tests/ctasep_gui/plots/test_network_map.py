"""A network's map: what its widths say, and its scale."""

import pytest

from ctasep_gui.plots.chart import Note, Strokes
from ctasep_gui.plots.network_map import MapContents, Mark, ScaleBar, metres_per_unit, network_map
from tests.samples import arterial
from units import UnitSystem


def test_width_and_numbers_say_what_colour_says():
    values = [9.0, 2.0, 0.0, -1.0]
    marks = [Mark((100 * n, 0, 100 * n + 50, 0), value, n + 1) for n, value in enumerate(values)]
    layers = network_map(MapContents(marks, "Saved"), UnitSystem.METRIC).layers
    widths = {each.label: each.width for each in layers if isinstance(each, Strokes) and each.label}
    assert list(widths) == ["none", "up to 4.5", "4.5 to 9"]
    assert list(widths.values()) == sorted(set(widths.values()))
    assert [each.symbol for each in layers if getattr(each, "label", "") == "a loss"] == ["x"]
    assert [each.text for each in layers if isinstance(each, Note)] == ["1", "2"]


@pytest.mark.parametrize(
    ("drawn", "metres"),
    [
        ([1200, 1190, 300], 0.3048),
        ([366, 350, 366], 1),
        ([1, 1, 1], 365.76),
        ([1, 10, 100], None),
        ([0, 0, 0], None),
    ],
)
def test_the_scale_comes_from_the_roads_lengths_and_is_withheld_if_they_disagree(drawn, metres):
    roads = [arterial(road__length="1200 ft", site__line=f"0 0 {each} 0") for each in drawn]
    assert metres_per_unit(roads, []) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("system", "feet", "length", "text"),
    [
        (UnitSystem.US, 12_000, 10_560, "2 mi"),
        (UnitSystem.US, 4_000, 2_000, "2,000 ft"),
        (UnitSystem.METRIC, 4_000, 3_280.84, "1 km"),
        (UnitSystem.METRIC, 1_000, 656.168, "200 m"),
    ],
)
def test_the_scale_bar_has_a_round_length(system, feet, length, text):
    assert ScaleBar("", 0.3048, system).longest_within(feet) == (pytest.approx(length), text)
