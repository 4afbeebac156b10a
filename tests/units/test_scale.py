import pytest
from hypothesis import given
from hypothesis import strategies as st

from units import Scale, UnitSystem, quantity
from units.display import number_text

STANDARD = Scale.standard()


def test_the_standard_lattice_runs_at_54_km_h_and_discharges_2400_an_hour():
    assert STANDARD.speed().m_as("km/h") == pytest.approx(54)
    assert STANDARD.saturation_flow(0).m_as("veh/h") == pytest.approx(2400)


@pytest.mark.parametrize(
    ("limit", "flow", "restart", "cell", "step"),
    [
        (46, None, 0, 7.5, 0.5),
        (120, None, 0, 7.5, 0.5),
        (30, None, 0, 7.5, 0.9),
        (50, 1800, 0, 7.5, 2 / 3),
        (50, 1800, 0.5, 7.5, 0.8),
        (27, 1800, 0, 5, 2 / 3),
    ],
)
def test_the_automatic_lattice(limit, flow, restart, cell, step):
    scale = Scale.automatic(quantity(limit, "km/h"), flow and quantity(flow, "veh/h"), restart)
    assert (scale.cell.m_as("m"), scale.step.m_as("s")) == pytest.approx((cell, step))


def test_halves_round_up():
    assert [STANDARD.steps(quantity(time, "s")) for time in (0.25, 0.75, 1.25, 1.24)] == [
        1,
        2,
        3,
        2,
    ]
    assert STANDARD.cells(quantity(0.01875, "km")) == 3


@given(st.integers(0, 20_000), st.floats(1, 50), st.floats(0.05, 10))
def test_lattice_to_road_and_back(count, cell, step):
    scale = Scale(quantity(cell, "ft"), quantity(step, "s"))
    assert scale.cells(scale.length(count)) == scale.steps(scale.time(count)) == count


def test_figures_show_in_either_system():
    assert UnitSystem.US.text(quantity(1609.344, "m")) == "5,280 ft"
    assert UnitSystem.METRIC.text(quantity(35, "mph")) == "56.3 km/h"
    assert [number_text(x, 1, signed=True) for x in (-0.61, -0.01, 2.56)] == ["−0.6", "0.0", "+2.6"]
