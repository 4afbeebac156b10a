"""The day's queue against hand arithmetic, the Highway Capacity Manual and SUMO."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.peak.queues import MINUTES, SignalDay
from scenarios.sumo.program import find_sumo
from tests.samples import require
from tests.validation.peak_in_sumo import here_and_in_sumo

NEVER = 86_400
"""A longest wait at which nobody is diverted."""


def day(flows, capacity=1000.0, cycle=60.0, longest_wait=NEVER):
    """`flows` gives the demand in veh/h from each minute on."""
    demand = np.zeros(MINUTES)
    for minute, flow in flows.items():
        demand[minute:] = flow
    return SignalDay(demand, np.full(MINUTES, capacity), np.full(MINUTES, cycle), longest_wait)


def only_peak(signal, queue=None):
    (peak,) = signal.peaks
    return peak.queue(queue or signal.without_control)


def test_a_heavy_overload_is_its_arrivals_less_its_departures():
    """500 too many in an hour, which 500 veh/h of spare capacity clear in another."""
    signal = day({600: 1500, 660: 500, 900: 0})
    queue = only_peak(signal)
    assert signal.peaks[0].starts_at == 600
    assert queue.longest_queue == pytest.approx(500, rel=0.005)
    assert queue.longest_wait == pytest.approx(1800, rel=0.005)
    assert queue.clears_at == pytest.approx(720, abs=1)
    assert queue.queue_delay == pytest.approx(500 * 2 / 2, rel=0.01)
    assert queue.diverted == 0


def test_five_percent_more_capacity_by_hand():
    signal = day({600: 1500, 660: 500, 900: 0})
    queue = only_peak(signal, signal.with_gain(np.full(MINUTES, 5.0)))
    assert queue.longest_queue == pytest.approx(450, rel=0.005)
    assert queue.queue_delay == pytest.approx(450 * (1 + 450 / 550) / 2, rel=0.01)


def test_whoever_would_wait_too_long_is_diverted_at_the_cost_of_that_wait():
    """The queue stops at 10 minutes' worth, after 20 minutes. The other 333 go elsewhere."""
    queue = only_peak(day({600: 1500, 660: 0}, longest_wait=600))
    most = 1000 / 6
    assert (queue.longest_queue, queue.longest_wait) == pytest.approx((most, 600), rel=0.005)
    assert queue.diverted == pytest.approx(500 - most, rel=0.01)
    queued = most * (1 / 3 / 2 + 2 / 3 + 1 / 6 / 2)
    assert queue.queue_delay == pytest.approx(queued + (500 - most) / 6, rel=0.02)


def test_a_demand_that_is_always_over_capacity_never_clears():
    assert only_peak(day({0: 1100}, longest_wait=600)).clears_at is None


def test_a_morning_and_an_evening_are_two_peaks_and_one_may_run_past_midnight():
    signal = day({0: 300, 420: 1200, 480: 300, 1380: 1400})
    morning, night = (peak.queue(signal.without_control) for peak in signal.peaks)
    assert [peak.starts_at for peak in signal.peaks] == [420, 1380]
    assert morning.clears_at == pytest.approx(480 + 60 * 200 / 700, abs=1)
    assert night.clears_at == pytest.approx(60 * 400 / 700, abs=1)


def incremental_delay(v_c, capacity):
    """The HCM's d2 in s, for a quarter of an hour at an isolated fixed-time signal."""
    return 225 * (v_c - 1 + math.sqrt((v_c - 1) ** 2 + 16 * v_c / capacity))


def delay_of_a_quarter(signal, start, capacity):
    """Each arrival waits for the queue that it finds."""
    left = signal.without_control.left[start : start + 16]
    return 3600 * (left[:-1] + left[1:]).mean() / 2 / capacity


@pytest.mark.parametrize("capacity", [500, 900, 1800])
@pytest.mark.parametrize("v_c", [1.0, 1.02, 1.05, 1.2])
def test_near_capacity_a_quarter_of_an_hour_has_the_hcms_d2(capacity, v_c):
    signal = day({540: 0.8 * capacity, 600: v_c * capacity, 615: 0}, capacity)
    assert delay_of_a_quarter(signal, 600, capacity) == pytest.approx(
        incremental_delay(v_c, capacity), rel=0.2
    )


@pytest.mark.parametrize("v_c", [0.9, 1.0, 1.1])
def test_a_quarter_that_starts_with_a_queue_has_the_hcms_d2_and_d3(v_c):
    signal = day({540: 1000, 600: 900 * v_c, 615: 0}, 900)
    initial = signal.without_control.left[600]
    unmet = 1 if v_c >= 1 else 1 - 900 / 4 * (1 - v_c) / initial
    initial_queue_delay = 1800 * initial * (1 + unmet) / 900
    assert delay_of_a_quarter(signal, 600, 900) == pytest.approx(
        incremental_delay(v_c, 900) + initial_queue_delay, rel=0.2
    )


flows = st.dictionaries(st.sampled_from(range(300, 900, 15)), st.integers(0, 1600), min_size=1)


@settings(max_examples=25)
@given(flows, st.sampled_from([20, 47, 90, 150]), st.floats(0.1, 20), st.sampled_from([300, NEVER]))
def test_more_capacity_never_lengthens_a_queue(flows, cycle, percent, longest_wait):
    signal = day(dict(sorted(flows.items())) | {900: 0}, 1000, cycle, longest_wait)
    before, after = signal.without_control, signal.with_gain(np.full(MINUTES, percent))
    assert (after.left <= before.left + 1e-9).all()
    assert after.diverted.sum() <= before.diverted.sum() + 1e-9
    assert after.delay.sum() <= before.delay.sum() + 1e-9


@settings(max_examples=25)
@given(
    st.lists(st.integers(1600, 2500), min_size=4, max_size=4), st.sampled_from([300, 900, NEVER])
)
def test_no_vehicle_is_lost(quarters, longest_wait):
    """While the signal is saturated, every arrival has left, is diverted or is in the queue."""
    flows = {600 + 15 * n: flow for n, flow in enumerate(quarters)} | {660: 0}
    queue = day(flows, longest_wait=longest_wait).without_control
    accounted = 1000 + queue.diverted.sum() + queue.left[660]
    assert accounted == pytest.approx(sum(quarters) / 4, abs=0.5)


def test_a_two_hour_peak_has_sumos_queue_and_delay():
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    here, in_sumo = here_and_in_sumo(lanes=1, days=1)
    assert here.longest_queue == pytest.approx(in_sumo.longest_queue, rel=0.15)
    assert here.delay == pytest.approx(in_sumo.delay, rel=0.15)
