"""Paired runs: their seeds, their length, their edges, and what must not matter to them."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from core import Cancelled, Work
from core.vehicles import Approach, Precision, Upstream, Vsl, compare
from core.vehicles.calibration import calibrate
from core.vehicles.comparison import MeasuredLink
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import CAR_DELAY, CO2, FUEL, TRUCK_DELAY
from core.vehicles.street import approach_street
from core.vehicles.timing import approach_control
from core.vehicles.trajectories import trajectories
from core.vehicles.trial import Stream, Trial
from tests.core.vehicles.streets import ARTERIAL, KM_H, QUICK, URBAN, VEH_H, changes, sign

ZONE = Vsl(150, 20 * KM_H)
IDLING = 0.1271 / 0.745
"""The mL a second of CIRCLES's car."""


def test_a_seed_gives_the_same_on_any_number_of_threads():
    one, three = (compare(URBAN, ZONE, seed=3, work=Work(threads=n)) for n in (1, 3))
    assert one == three
    assert one.change != compare(URBAN, ZONE, seed=4).change
    assert one.change.delay.half_width <= Precision().delay


@pytest.mark.parametrize("street", [URBAN, replace(ARTERIAL, length=1500, lanes=2)])
def test_the_figures_without_control_are_the_same_whatever_the_control(street):
    controls = None, ZONE, Vsl(street.length, 40 * KM_H, 0.3), sign(street, 0.9 * street.length)
    first, *others = (changes(street, control) for control in controls)
    for found in others:
        assert found.without_control == first.without_control
        before, after = found.without_control.per_vehicle, found.with_control.per_vehicle
        assert after.delay.value - before.delay.value == pytest.approx(found.change.delay.value)


def test_a_saturated_approach_is_drawn_with_its_queue_all_along_the_road():
    street = Approach(1500, 54 * KM_H, 20, 12)
    for drawn in trajectories(calibrate(street), Vsl(180, 12 * KM_H), 10, seed=1):
        far_back = (drawn.places > -1500) & (drawn.places < -1200)
        assert np.mean(drawn.speeds[far_back]) < 0.5 * street.speed_limit
        assert drawn.phases[:, 0] == pytest.approx(20 * np.arange(11), abs=street.step)


def test_the_three_fuel_models_price_the_same_trajectories_differently():
    found = changes(ARTERIAL, sign(ARTERIAL, 500))
    circles, moves, bowyer = (found.co2_change_by_model[model] for model in FuelModel)
    assert circles == pytest.approx(found.change.co2.value)
    assert bowyer < circles < moves < 0


def test_cruising_the_road_burns_what_the_fuel_model_says():
    """CIRCLES's sedan emits 64 g over 500 m at 50 km/h, so a road twice as long adds that."""
    short, long = (changes(replace(URBAN, length=n), None).without_control for n in (500, 1000))
    assert long.per_vehicle.co2.value - short.per_vehicle.co2.value == pytest.approx(64, abs=1.5)


def test_it_reports_progress_and_can_be_cancelled():
    seen, cancel = [], threading.Event()
    compare(URBAN, ZONE, work=Work(seen.append, threads=1))
    assert seen == sorted(seen)
    assert seen[-1] == 1
    with pytest.raises(Cancelled):
        compare(URBAN, ZONE, hours=10_000, work=Work(lambda _: cancel.set(), cancel))


def test_four_times_the_hours_halve_the_interval():
    short, long = (compare(URBAN, ZONE, hours=hours, precision=QUICK) for hours in (30, 120))
    assert (short.lane_hours, long.lane_hours) == (30, 120)
    assert long.change.fuel.half_width / short.change.fuel.half_width == pytest.approx(
        0.5, abs=0.12
    )


def test_the_intervals_cover_what_other_seeds_find():
    found = [changes(URBAN, ZONE, Precision(most_blocks=1), seed).change.fuel for seed in range(20)]
    truth = np.mean([each.value for each in found])
    assert sum(each.low <= truth <= each.high for each in found) >= 17


@pytest.mark.parametrize("change", [{"step": 0.25}, {"run_in": 600.0}], ids=str)
def test_the_step_and_the_run_in_hardly_matter(change):
    usual, other = (
        changes(street, sign(URBAN, 350), Precision(delay=0.001, most_blocks=8))
        for street in (URBAN, replace(URBAN, **change))
    )
    for part in (lambda found: found.change), (lambda found: found.without_control.per_vehicle):
        a, b = part(usual), part(other)
        assert a.delay.value == pytest.approx(b.delay.value, abs=0.5)
        assert a.stopped_share.value == pytest.approx(b.stopped_share.value, abs=0.03)
        assert a.fuel.value == pytest.approx(b.fuel.value, abs=1)


def test_the_wait_to_enter_a_short_road_counts_as_delay():
    over = replace(URBAN, demand=1000 * VEH_H)
    short, long = (changes(replace(over, length=n), None).without_control for n in (40, 1500))
    assert short.per_vehicle.delay.value == pytest.approx(long.per_vehicle.delay.value, rel=0.1)
    assert short.per_vehicle.fuel.value > IDLING * short.per_vehicle.delay.value
    assert short.throughput.value == pytest.approx(short.capacity.value, rel=0.03)


def test_a_saturated_or_empty_lane_has_only_a_capacity():
    for demand in None, 0.0:
        found = changes(replace(URBAN, demand=demand), ZONE)
        assert found.change.delay is None
        assert found.without_control.capacity.value == pytest.approx(840 * VEH_H, rel=0.03)


def test_electric_vehicles_burn_nothing_and_trucks_burn_more():
    def figures(**change):
        return changes(replace(URBAN, **change), None).without_control.per_vehicle

    cars = figures()
    assert cars.co2.value == pytest.approx(2.348 * cars.fuel.value)
    assert figures(electric_share=0.25).fuel.value == pytest.approx(0.75 * cars.fuel.value)
    assert figures(heavy_share=0.1).co2.value > 1.4 * cars.co2.value


def test_a_trucks_delay_and_diesel_are_kept_apart_from_a_cars():
    def sums(heavy_share):
        street = approach_street(calibrate(replace(URBAN, heavy_share=heavy_share)))
        return Trial(street, Stream(1), 4).without.sums.sum(axis=(1, 2))

    cars, mixed, circles = sums(0.0), sums(0.2), FuelModel.CIRCLES
    assert cars[CAR_DELAY] > cars[TRUCK_DELAY] == 0
    assert mixed[TRUCK_DELAY] / mixed[CAR_DELAY] == pytest.approx(0.25, abs=0.1)
    # Petrol gives 2.348 g a millilitre and diesel 2.689, and the trucks burn over half of it.
    assert 2.52 < mixed[CO2[circles]] / mixed[FUEL[circles]] < 2.689


def test_a_passage_costs_its_fuel_its_idling_and_the_speed_that_it_loses():
    trial = Trial(approach_street(calibrate(URBAN)), Stream(1), 1)
    passages, first = trial.traffic.drive({}), np.array([0])

    def cost(start_speed=URBAN.speed_limit, end_speed=URBAN.speed_limit, **others):
        own = passages.copy()
        values = {"start_speed": start_speed, "end_speed": end_speed, "circles": 50, "waited": 0}
        for name, value in (values | others).items():
            own[name] = value
        return trial.meter.costs(own, first)[0, :2]

    assert cost(circles=60) - cost() == pytest.approx([0, 10], abs=1e-3)
    assert cost(waited=10) - cost() == pytest.approx([0, 10 * IDLING], abs=1e-3)
    regaining = cost(end_speed=0) - cost()
    assert regaining[0] == pytest.approx(URBAN.speed_limit / 2 / 1.15, rel=0.3)
    assert cost() - cost(start_speed=0) == pytest.approx(regaining, abs=1e-3)


def test_crawling_is_no_saved_stop():
    assert changes(URBAN, Vsl(150, 4 * KM_H)).change.stopped_share.low > 0


@pytest.mark.parametrize("upstream", [None, Upstream(30, 10, 0.8)])
def test_a_comparison_is_the_same_whichever_controls_were_tried_before_it(upstream):
    model, work = calibrate(replace(URBAN, length=200, upstream=upstream)), Work(threads=1)
    controls = [Vsl(distance, 25 * KM_H) for distance in (50, 190, 400)]

    def compared(link, control):
        timed = approach_control(model, control)
        return link.compare(link.without_control(work), control, timed, work)

    def new_link():
        return MeasuredLink.of_approach(model, 1, None, Precision(most_blocks=1))

    shared = new_link()
    for control in controls[: 2 if upstream else 3]:
        assert compared(shared, control) == compared(new_link(), control)
