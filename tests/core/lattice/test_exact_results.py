"""The kernels against what is known exactly."""

from dataclasses import replace

import pytest

from core import Feedback, Parameters, StartRule, simulate, theory
from tests.core.lattice.markov_chain import solve
from tests.samples import agrees

KERNELS = pytest.mark.parametrize("kernel", ["sliced", "plain"])
MIXED = Parameters(5, 5, 3, 0.7, 0.35, 3, 0.6, restart_open=0.3, restart_closed=0.55)
TINY_ROADS = {
    "every parameter": MIXED,
    "saturated, six sites": Parameters(6, 7, 4, 1, 0.3, 4),
    "zone of the whole road": Parameters(4, 4, 1, 0.45, 0.5, 4, restart_open=1),
    "odd zone, half obey": Parameters(6, 6, 3, 1, 0.2, 5, 0.5),
    "original TASEP": Parameters(5, 1, 1, 0.6, 1, 0, 1, 1, 1, 0.4, 0.75),
    "Takayasu": replace(MIXED, start_rule=StartRule.TAKAYASU),
    "Appert-Rolland and Santen": replace(MIXED, start_rule=StartRule.APPERT_SANTEN),
    "gap keeping": replace(MIXED, zone_sites=4, keep_gap=True),
    "Woelki's feedback": replace(MIXED, compliance=1, feedback=Feedback(0.4, 0.15)),
}


@pytest.mark.parametrize("model", TINY_ROADS.values(), ids=TINY_ROADS)
def test_tiny_road_matches_its_markov_chain(model):
    exact = solve(model)
    for kernel, cycles in ("sliced", 4_000_000), ("plain", 300_000):
        found = simulate(model, cycles, detail=True, kernel=kernel)
        assert agrees(found.flow, exact.flow), kernel
        assert agrees(found.density, exact.density), kernel
        assert agrees(found.delay_steps, exact.delay_steps), kernel
        assert agrees(found.detail.stopped_share, exact.stopped_share, rounding=1e-6), kernel


@KERNELS
def test_intervals_cover_the_exact_value_95_times_in_100(kernel):
    exact, seeds = solve(MIXED), 400
    runs = [simulate(MIXED, 8_000, seed=seed, kernel=kernel) for seed in range(seeds)]
    error = (0.95 * 0.05 / seeds) ** 0.5
    for name in "flow", "density", "delay_steps":
        estimates, truth = [getattr(run, name) for run in runs], getattr(exact, name)
        covered = sum(each.low <= truth <= each.high for each in estimates) / seeds
        assert covered == pytest.approx(0.95, abs=3.5 * error), name


@KERNELS
@pytest.mark.parametrize(
    ("alpha", "beta", "v", "current"),
    [(0.2, 0.9, 0.75, 0.11 / 0.71), (0.9, 0.3, 0.75, 0.135 / 0.66), (0.5, 1, 1, 1 / 3)],
    ids=["low density", "high density", "deterministic bulk"],
)
def test_original_tasep_carries_its_exact_current(kernel, alpha, beta, v, current):
    model = Parameters(100, 1, 1, alpha, 1, 0, 1, 1, 1, beta, v)
    assert theory.tasep_flow(alpha, beta, v) == pytest.approx(current)
    assert agrees(simulate(model, 400_000, kernel=kernel).flow, current)


def test_maximal_current_is_approached_as_the_road_grows():
    limit = theory.tasep_flow(0.9, 0.9, 0.75)
    short, long = (
        simulate(Parameters(sites, 1, 1, 0.9, 1, 0, 1, 1, 1, 0.9, 0.75), 4_000_000).flow
        for sites in (50, 100)
    )
    assert limit == 0.25
    # The excess falls as 1 / L, so this combination cancels it.
    assert agrees(long.scaled(2, -short.value), limit, short.standard_error, rounding=1 / 50**2)


@pytest.mark.parametrize("restart", [0, 1])
@pytest.mark.parametrize("green", [1, 10, 11, 12, 17])
def test_a_standing_queue_discharges_as_theory_says(green, restart):
    model = Parameters(60, 20, green, restart_open=restart, restart_closed=restart)
    flow = simulate(model, 2_000).flow
    assert flow.low == flow.high == pytest.approx(theory.high_density_flow(20, green, restart))


def test_a_frozen_zone_gains_the_ceiling_of_a_half():
    frozen = Parameters(200, 20, 12, slow_probability=0, zone_sites=200)
    with_vsl, without = (simulate(each, 2_000).flow for each in (frozen, frozen.without_control()))
    assert with_vsl.value / without.value - 1 == pytest.approx(theory.gain_ceiling()) == 0.5


def test_the_phase_boundary_parts_a_served_demand_from_a_jam():
    boundary = theory.phase_boundary(20, 12)
    below, above = (simulate(Parameters(200, 20, 12, boundary + d), 50_000) for d in (-0.03, 0.03))
    assert boundary == pytest.approx(0.25)
    assert agrees(below.flow, theory.low_density_flow(0.22))
    assert agrees(above.flow, 0.2, rounding=1e-5)


def test_the_branches_of_the_fundamental_diagram_meet():
    critical = theory.critical_density(0.5)
    assert theory.free_flow(critical) == pytest.approx(theory.jam_flow(critical, 0.5)) == 0.4
    assert theory.metastable_flow(0.5, 0.5) == 0.5
    with pytest.raises(ValueError, match="not between"):
        theory.metastable_flow(0.3, 0.5)


def test_the_formulas_for_the_best_setting():
    assert theory.optimal_slow_probability(40, 24) == 3 / 16
    assert theory.optimal_slow_probability(5, 4) == 1
    assert theory.optimal_zone_sites(24) == 24


def test_a_small_probability_is_held_to_better_than_one_in_65_536():
    alpha = 1.4 * 2**-16
    flow = simulate(Parameters(2, 1, 1, alpha), 200_000_000).flow
    assert agrees(flow, theory.low_density_flow(alpha))
    assert not agrees(flow, 2**-16)
