"""From the robust gain in percent to the vehicles per hour and the green that it is worth."""

from dataclasses import replace

import pytest

from core import Estimate, Work
from scenarios import Verdict, assess, convert
from scenarios.studies.approach import assessment
from scenarios.studies.approach.lattice_runs import lattice_results
from tests.samples import paper

CAPACITY = 2 * 2400 * 12 / 20  # two lanes of the standard lattice, green for 12 s in 20


def on_two_lanes(demand):
    return assess(paper(road__lanes=2, traffic__demand=demand), precision=1, hours=1)


def test_a_saturated_road_gains_the_percentage_of_the_capacity_of_all_lanes():
    found = on_two_lanes(None)
    share = found.robust_gain.percent.value / 100
    assert share == pytest.approx(0.026, abs=0.002)
    assert found.hcm.capacity.m_as("veh/h") == pytest.approx(CAPACITY)
    assert found.gained.to("veh/h").value == pytest.approx(share * CAPACITY)
    assert found.extra_green.m_as("s") == pytest.approx(share * 12)


def test_no_more_vehicles_are_gained_than_the_demand_has_over_capacity():
    capacity = on_two_lanes(CAPACITY).capacity.before
    assert on_two_lanes(capacity + 30).gained.to("veh/h").value == pytest.approx(30)


def test_a_vsl_that_turns_served_traffic_away_loses_that_share_of_the_demand(monkeypatch):
    """It takes a demand within a hair of capacity, so the runs' results are set here."""
    scenario = paper(traffic__demand=1000)
    *_, ran = lattice_results(convert(scenario).parameters, 1, 1, Work(), Work())
    at_demand, saturated = ran.with_vsl
    fewer = replace(at_demand, flow=Estimate.exact(980 / 7200))
    turned_away = replace(ran, with_vsl=(fewer, saturated), exact_gain=Estimate.exact(-2))
    monkeypatch.setattr(assessment, "lattice_results", lambda *_: iter([turned_away]))
    found = assess(scenario, hours=1)
    assert found.verdict is Verdict.LOSS
    assert found.gained.to("veh/h").value == pytest.approx(-20)
