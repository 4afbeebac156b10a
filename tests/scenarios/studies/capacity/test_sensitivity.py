import pytest

from scenarios import Verdict, assess, sensitivity
from tests.samples import agrees, paper
from units import UnitSystem

pytestmark = pytest.mark.usefixtures("rough_vehicle_figures")


@pytest.fixture(scope="module")
def curves():
    return {curve.key: curve for curve in sensitivity(paper())}


def test_each_curve_passes_through_the_assessment(curves):
    robust = assess(paper()).robust_gain.percent
    assert len(curves) == 7
    for curve in curves.values():
        if curve.current is not None:
            own = min(range(len(curve.values)), key=lambda n: abs(curve.values[n] - curve.current))
            assert agrees(curve.gains_percent[own], robust.value, robust.standard_error), curve.key


def test_the_gain_is_gone_past_the_break_even(curves):
    curve = curves["traffic.restart_probability"]
    (break_even,) = curve.break_evens
    before, after = (
        assess(paper(traffic__restart_probability=break_even.value.magnitude + shift)).verdict
        for shift in (-0.03, 0.03)
    )
    assert (before, after) == (Verdict.GAIN, Verdict.NO_CLEAR_EFFECT)
    assert curve.finding(UnitSystem.METRIC).startswith("The gain is gone above a share of quick")


def test_demand_gains_only_once_it_passes_capacity(curves):
    curve = curves["traffic.demand"]
    assert 1380 <= curve.break_evens[0].value.m_as("veh/h") <= 1500
    without, with_vsl = curve.outcomes[2]
    assert with_vsl.stopped_share.estimate.high < without.stopped_share.estimate.low


def test_a_signal_that_is_always_green_gains_at_no_speed():
    (curve,) = sensitivity(paper(signal__green="20 s"), ["vsl.speed"])
    assert curve.finding(UnitSystem.METRIC).startswith("There is no gain at any VSL speed")
