"""The control that the paper's conclusion proposes: wait rather than close up."""

from dataclasses import replace

import pytest

from core import Parameters, Work, simulate
from core.lattice.counts import Motion
from core.lattice.trajectories import trace
from tests.samples import agrees

ROAD = Parameters(200, 20, 12, zone_sites=200, keep_gap=True)


@pytest.mark.parametrize("kernel", ["sliced", "plain"])
@pytest.mark.parametrize(
    ("zone", "compliance", "flow", "error"),
    [(12, 1, 0.3, 0), (200, 0.9, 0.2776, 1e-4), (200, 0.5, 0.2282, 1e-4)],
)
def test_the_flow_is_that_of_an_independent_simulation(kernel, zone, compliance, flow, error):
    road = replace(ROAD, zone_sites=zone, compliance=compliance)
    found = simulate(road, 500_000 if kernel == "sliced" else 10_000, kernel=kernel)
    assert agrees(found.flow, flow, other_error=error)


@pytest.mark.parametrize("keep_gap", [True, False])
def test_a_wait_for_the_gap_is_no_stop(keep_gap):
    motions = trace(replace(ROAD, keep_gap=keep_gap), [ROAD.green_steps] * 4, 1, Work()).motions
    between_entry_and_line = motions[:, 2:-1]
    assert (between_entry_and_line == Motion.STOPPED).any() != keep_gap


def test_the_road_without_control_keeps_no_gaps():
    assert ROAD.is_controlled
    assert ROAD.without_control() == Parameters(200, 20, 12)
