"""Streets for the vehicle model's tests, and what an observer at the roadside would measure."""

from dataclasses import replace
from itertools import product

import numpy as np

from core import Work
from core.vehicles import Approach, Precision, Sign, compare, drivers, fast_kernel
from core.vehicles.calibration import calibrate
from core.vehicles.fuel import DIESEL_CO2, MOVES_GENTLE_BRAKING, PETROL_CO2, FuelModel, fuel_rates
from core.vehicles.street import approach_street
from core.vehicles.timing import approach_control
from core.vehicles.traffic import draw_traffic
from scenarios.studies.capacity.hcm import hcm_figures
from units import quantity

KM_H, VEH_H = 1 / 3.6, 1 / 3600
QUICK = Precision(most_blocks=2)
URBAN = Approach(500, 50 * KM_H, 60, 28, 550 * VEH_H, 1800 * VEH_H)
ARTERIAL = Approach(600, 70 * KM_H, 110, 50, 620 * VEH_H, 1800 * VEH_H, heavy_share=0.03)

GRID = [
    Approach(400, speed * KM_H, cycle, share * cycle, None, flow * VEH_H, heavy_share=0.02)
    for cycle, share, speed, flow in product(
        (45, 90, 150), (0.25, 0.45, 0.65), (40, 60, 80), (1550, 1750, 1950)
    )
]
LOADS = 0.3, 0.6, 0.85


def sign(approach, distance, compliance=1.0):
    """It shows multiples of 5 km/h from half the limit."""
    limit = round(approach.speed_limit / KM_H)
    return Sign(distance, tuple(KM_H * v for v in range(5, limit, 5) if 2 * v >= limit), compliance)


def changes(approach, control, precision=QUICK, seed=1):
    return compare(approach, control, seed=seed, precision=precision, work=Work(threads=1))


def against_the_manual(approach, load):
    """The capacity over s·g/C, the delay, and the manual's d1 + d2."""
    capacity = approach.saturation_flow * approach.green / approach.cycle
    found = changes(replace(approach, demand=load * capacity), None).without_control
    times = quantity(approach.cycle, "s"), quantity(approach.green, "s")
    flows = (
        quantity(approach.lanes * v, "veh/s") for v in (approach.saturation_flow, load * capacity)
    )
    manual = hcm_figures(*times, *flows).delay.total.magnitude
    return found.capacity.value / capacity, found.per_vehicle.delay.value, manual


def history_of(traffic, controls, seconds):
    """The place, speed, lane and advice [row, step, vehicle] after each step of one replica."""
    run = replace(traffic, until=seconds).kernel_input(controls)
    return fast_kernel.trace(run, round(seconds / run.step))[1]


def watched(approach, control=None, seed=0, seconds=900):
    """One replica of an approach's traffic, and its history."""
    model = calibrate(approach)
    street, reach = approach_street(model), control.distance if control else 0
    traffic = draw_traffic(street, np.random.default_rng(seed), 1, reach)
    controls = {street.last: approach_control(model, control)} if control else {}
    return traffic, history_of(traffic, controls, seconds)


def roadside_figures(seeds=6, lanes=1):
    """Of cars on an urban street: how they queue, start and stop."""
    spacings, lags, rates, speeds = [], [], [], []
    for seed in range(seeds):
        street = replace(URBAN, demand=600 * VEH_H, lanes=lanes)
        _, (place, speed, lane, _) = watched(street, seed=seed)
        stands = speed == 0
        starts = [np.flatnonzero(each[:-1] & ~each[1:]) for each in stands.T]
        for n, ticks in enumerate(starts):
            for tick in ticks[:1]:
                driven = place[tick:, n] - place[tick, n]
                if np.nanmax(driven) > 35:
                    known = ~np.isnan(driven)
                    speeds.append(
                        np.interp([7, 14, 21, 28, 35], driven[known], speed[tick:, n][known])
                    )
                is_ahead = (lane[tick] == lane[tick, n]) & (place[tick] > place[tick, n])
                leader = np.argmin(np.where(is_ahead, place[tick], np.inf))
                ahead = starts[leader][starts[leader] <= tick] if is_ahead.any() else []
                if len(ahead) and tick - ahead[-1] < 20 and stands[ahead[-1], n]:
                    lags.append((tick - ahead[-1]) * URBAN.step)
                    spacings.append(place[ahead[-1], leader] - place[ahead[-1], n])
        acceleration = np.diff(speed, axis=0) / URBAN.step
        is_slow = (speed[1:] > 5 * KM_H) & (speed[1:] < 45 * KM_H) & stands.any(axis=0)
        rates.append(acceleration[is_slow & (np.abs(acceleration) > 0.2)])
    rates = np.concatenate(rates)
    return {
        "spacing": np.mean(spacings),
        "spacing_sd": np.std(spacings),
        "lag": np.mean(lags),
        "speeds": np.mean(speeds, axis=0),
        "starting": rates[rates > 0].mean(),
        "stopping": -rates[rates < 0].mean(),
    }


def co2_of_a_stop(speed, heavy=False, model=FuelModel.CIRCLES):
    """Grams over cruising, braking at 2 m/s² and accelerating at 1.5, or up to 1 for a truck."""
    speeds, row, millilitres = np.linspace(0, speed, 2000), list(FuelModel).index(model), 0.0
    cruise = fuel_rates(speed, 0.0, heavy)[row] * speeds / speed
    starting = np.minimum(1, drivers.truck_acceleration_cap(speeds)) if heavy else 1.5 + 0 * speeds
    for rate in 0 * speeds - 2, starting:
        millilitres += np.trapezoid(
            (fuel_rates(speeds, rate, heavy)[row] - cruise) / abs(rate), speeds
        )
    return millilitres * (DIESEL_CO2 if heavy else PETROL_CO2)


def trajectory_fuel(speeds, step, is_heavy):
    """The millilitres, by each `FuelModel`, of one vehicle whose speed is known every `step` s."""
    acceleration, steps = np.diff(speeds) / step, np.arange(len(speeds) - 1)
    last_gentle = np.maximum.accumulate(np.where(acceleration < MOVES_GENTLE_BRAKING, -1, steps))
    mean_speeds, braking_for = (speeds[1:] + speeds[:-1]) / 2, (steps - last_gentle) * step
    return np.asarray(fuel_rates(mean_speeds, acceleration, is_heavy, braking_for).sum(1) * step)
