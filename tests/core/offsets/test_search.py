"""The search for offsets against exhaustive searches and the textbooks' answers."""

import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from core import Cancelled, Work
from core.offsets import FORWARD, estimate_plan, search_offsets, through_band
from core.offsets.estimate import ProfileModel
from core.offsets.search import refit_offsets
from tests.core.offsets.made_up_streets import even_street, random_street, with_signal


def lowest_cost(street, free):
    """Try every whole offset of the `free` signals."""
    choices = [
        range(int(street.cycle)) if index in free else [signal.offset]
        for index, signal in enumerate(street.signals)
    ]
    plans = np.array(list(itertools.product(*choices)), dtype=float).T
    model, batches = ProfileModel(street), np.array_split(plans, 1 + plans.shape[1] // 128, axis=1)
    return min(model.total_costs(batch).min() for batch in batches)


@pytest.mark.parametrize(("signals", "cycle"), [(2, 90), (3, 70), (4, 40)])
@pytest.mark.parametrize("seed", range(3))
def test_it_matches_an_exhaustive_search(signals, cycle, seed):
    street = random_street(signals, seed, cycle)
    best = search_offsets(street)[0]
    assert best.cost == pytest.approx(lowest_cost(street, range(1, signals)), rel=5e-4)
    assert best.offsets[0] == street.signals[0].offset


@pytest.mark.parametrize("seed", range(3))
def test_it_matches_an_exhaustive_search_between_locked_signals(seed):
    street = with_signal(random_street(5, seed, 40), 1, locked=True, offset=12.4)
    street = with_signal(street, 4, locked=True)
    best = search_offsets(street)[0]
    assert best.cost == pytest.approx(lowest_cost(street, {0, 2, 3}), rel=5e-4)
    assert (best.offsets[1], best.offsets[4]) == (12.4, street.signals[4].offset)


def test_a_one_way_street_gets_a_green_wave():
    street = even_street(6, 17, two_way=False)
    best = search_offsets(street)[0]
    drives = [approach.running_time for approach in best.forward.approaches[1:]]
    assert drives == pytest.approx([18] * 5, abs=1)  # A platoon is a little slower than the limit.
    assert np.diff(best.offsets) % 60 == pytest.approx(drives, abs=2)
    assert through_band(street, FORWARD, best.offsets).width >= 20


def test_a_green_wave_that_is_refitted_to_a_longer_drive_follows_it():
    street = with_signal(even_street(5, 20, two_way=False), 2, locked=True)
    wave = search_offsets(street)[0].offsets
    slower = refit_offsets(street, wave, 1.25, Work())
    assert (np.diff(slower) - np.diff(wave)) % 60 == pytest.approx([5] * 4, abs=1.5)
    assert slower[2] == street.signals[2].offset


def test_offsets_alternate_where_the_drive_takes_half_a_cycle():
    best = search_offsets(even_street(6, 30))[0]
    assert np.diff(best.offsets) % 60 == pytest.approx([30] * 5, abs=2)


def test_a_favoured_direction_gets_the_wave():
    street = even_street(5, 15)
    forward, backward = (search_offsets(replace(street, weights=w))[0] for w in [(9, 1), (1, 9)])
    assert forward.forward.delay < 0.6 * forward.backward.delay
    assert backward.backward.delay < 0.6 * backward.forward.delay


def test_a_price_on_stops_buys_fewer_of_them():
    cheap, dear = (search_offsets(even_street(5, 20, stop_price=price))[0] for price in (0, 100))
    assert dear.stops < cheap.stops
    assert dear.delay > cheap.delay


def test_tied_signals_move_together_and_a_lock_holds_them_all():
    street = with_signal(random_street(6, seed=4), 3, tied_to=2)
    street = with_signal(with_signal(street, 4, tied_to=5), 5, locked=True)
    today = street.plan()
    for plan in search_offsets(street):
        shifts = (plan.offsets - today) % 60
        assert shifts[2] == shifts[3] != 0
        assert shifts[4] == shifts[5] == 0


def test_offsets_are_whole_seconds_of_each_signals_own_cycle():
    street = with_signal(random_street(5, seed=2, cycle=87.5), 2, {"green": 25}, repeats=2)
    for plan in search_offsets(street):
        assert all(offset.is_integer() and 0 <= offset < 87.5 for offset in plan.offsets)
        assert plan.offsets[2] < 43.75


def test_a_signal_whose_offset_does_not_matter_keeps_it():
    street = with_signal(even_street(4, 17, two_way=False), 3, {"green": 60}, offset=41.0)
    assert search_offsets(street)[0].offsets[3] == 41


def test_with_nothing_to_move_the_plan_is_todays():
    street = with_signal(random_street(2, seed=0), 1, tied_to=0)
    assert search_offsets(street) == [estimate_plan(street)]


def test_an_approach_over_capacity_does_not_break_the_wave_beyond_it():
    street = with_signal(even_street(5, 40, two_way=False), 1, {"saturation_flow": 0.15})
    best = search_offsets(street)[0]
    drives = [approach.running_time for approach in best.forward.approaches[3:]]
    assert np.diff(best.offsets[2:]) % 60 == pytest.approx(drives, abs=3)


def test_the_plans_are_distinct_ordered_and_the_same_for_a_seed():
    street = even_street(5, 15)
    plans = search_offsets(street, count=2, seed=7)
    assert plans == search_offsets(street, count=2, seed=7)
    assert len(plans) == 2
    assert plans[0].cost <= plans[1].cost < estimate_plan(street).cost
    for first, second in itertools.combinations(plans, 2):
        apart = np.diff(np.subtract(first.offsets, second.offsets)) % 60
        assert np.minimum(apart, 60 - apart).max() >= 4.8


def test_progress_rises_to_the_end_and_the_search_can_be_cancelled():
    street, reported, cancel = random_street(4, seed=0), [], threading.Event()
    search_offsets(street, work=Work(reported.append))
    assert reported == sorted(reported)
    assert (reported[0], reported[-1]) == (0, 1)
    with pytest.raises(Cancelled):
        search_offsets(street, work=Work(lambda done: done > 0.3 and cancel.set(), cancel))
