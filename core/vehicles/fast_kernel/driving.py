"""One step of sixteen vehicles: their new speeds, places and fuel."""

import numpy as np
from numba.extending import register_jitable

from core.compiling import inlined
from core.vehicles import drivers, fuel
from core.vehicles.arrays import NEVER
from core.vehicles.drivers import AT_THE_LINE
from core.vehicles.fast_kernel.float_vectors import Vector, define_look_up
from core.vehicles.fast_kernel.slot_access import leaders_rears
from core.vehicles.fast_kernel.state import DECIDE, GO, STOP, Block, KernelMemory

SAMPLED_STEPS = 3
"""The fuel models that give only a range are worked out at one step in so many. The number is odd,
because drivers change lane at even steps, whose braking would else count too much."""

for _formula in (
    drivers.safe_speed,
    drivers.acceleration_share,
    drivers.truck_acceleration_cap,
    fuel.circles_polynomial,
    fuel.circles_car_rate,
    fuel.truck_rate,
    fuel.moves_car_rate,
    fuel.bowyer_car_rate,
):
    register_jitable(forceinline=True, error_model="numpy")(_formula)
define_look_up(fuel.table_entry)


@inlined
def line_speed(room: Vector, speed: Vector, step: float) -> Vector:
    """Stop within `room` comfortably or, if the yellow came too late, as hard as it takes."""
    ahead = np.maximum(room, AT_THE_LINE)
    comfortable = drivers.safe_speed(ahead, 0.0, step / 2, 0.0)
    needed = speed - speed * speed * (step / 2) / ahead
    return np.minimum(np.maximum(comfortable, needed), ahead * (1 / step))


@inlined
def following_speed(cars: Block, gap: Vector, leader_speed: Vector) -> Vector:
    """Gipps's safe speed for the drivers in these slots."""
    return drivers.safe_speed(np.maximum(gap, 0.0), leader_speed, cars.time_gap, cars.braking_ratio)


@inlined
def _advice(cars: Block, x: Vector, time: float) -> Vector:
    """The speed of a sign that was read, or the one that meets the queue as it moves off."""
    ahead = cars.queue_place - x
    advice = cars.sign_speed
    if np.any(ahead > 0.0):
        lag = drivers.JOINING * (cars.queue_moves_at - time)
        speed = np.sqrt(lag * lag + 2 * drivers.JOINING * np.maximum(ahead, 0.0)) - lag
        speed = np.maximum(speed, cars.lowest_advice)
        speed = np.where(speed < cars.speed_limit, speed, NEVER)
        advice = np.where(ahead > 0.0, speed, advice)
    return advice


@inlined
def choose_free_speed(cars: Block, memory: KernelMemory, time: float, step: float) -> None:
    """Set the `free_speed` that the limit, any advice, the signal and the engine allow."""
    x, v = cars.place, cars.speed
    wanted = cars.desired_speed
    if memory.has_advice:
        cars.advice = _advice(cars, x, time)
        wanted = np.minimum(wanted, cars.advice)
    allowed = np.maximum(wanted, v - drivers.EASING * step)

    intent = cars.intent
    if np.any(intent > GO):
        room = cars.line - drivers.SETBACK - x
        if np.any(intent == DECIDE):
            can_stop = v * v < 2 * drivers.YELLOW_BRAKING * (room + AT_THE_LINE)
            cars.intent = intent = np.where((intent == DECIDE) & can_stop, STOP, intent)
        slowed = np.where(room > AT_THE_LINE, line_speed(room, v, step), 0.0)
        posted = cars.vsl_speed
        if np.any(posted < NEVER):
            before_zone = np.maximum(cars.control_start - x, 0.0)
            posted = np.sqrt(posted * posted + 2 * drivers.VSL_BRAKING * before_zone)
            slowed = np.minimum(slowed, np.maximum(posted, v - drivers.VSL_BRAKING * step))
        allowed = np.where(intent > DECIDE, np.minimum(allowed, slowed), allowed)

    share = drivers.acceleration_share(v * cars.per_fade_speed)
    acceleration = cars.acceleration * share
    is_heavy = cars.is_heavy > 0.0
    if np.any(is_heavy):
        capped = np.minimum(acceleration, drivers.truck_acceleration_cap(v))
        acceleration = np.where(is_heavy, capped, acceleration)
    if memory.lanes > 1:
        cars.wanted_speed = np.minimum(allowed, v + acceleration * drivers.LOOK_AHEAD)
    if memory.has_lane_end:
        merging = np.maximum(cars.merging_speed, v - drivers.MERGING_BRAKING * step)
        allowed = np.minimum(allowed, merging)
    cars.free_speed = np.minimum(allowed, v + acceleration * step)


@inlined
def advance(cars: Block, step: float) -> None:
    """Move the vehicles by one step."""
    x, v = cars.place, cars.speed
    gap = np.maximum(cars.leader_rear - x, 0.0)
    safe = following_speed(cars, gap, cars.leader_speed)
    safe = np.where(safe < np.where(v > 0.0, drivers.CREEP, drivers.MOVE_OFF), 0.0, safe)
    new = np.minimum(np.minimum(cars.free_speed, gap * (1 / step)), safe)
    x = x + new * step
    cars.place = x
    cars.rear = x - cars.spacing
    cars.mean_speed, cars.speed_gain = 0.5 * (v + new), (new - v) * (1 / step)
    cars.speed = new
    stops_at = np.where(new < drivers.STOPPED, x, NEVER)
    # Adding zero keeps LLVM from storing through a mask, which older AMD processors do slowly.
    cars.stop_place = np.minimum(cars.stop_place, stops_at) + 0.0


@inlined
def see_leaders(cars: Block, step: float) -> None:
    """Note where the leaders are after a step. Their speeds follow from how far they went, which
    is quicker than fetching those from sixteen places too."""
    rear = leaders_rears(cars)
    cars.leader_rear, cars.leader_speed = rear, (rear - cars.leader_rear) * (1 / step)


@inlined
def burn_circles_fuel(cars: Block) -> None:
    """Add the fuel rate of the step that was just driven, by the model that is reported."""
    v, a = cars.mean_speed, cars.speed_gain
    rate, is_heavy = fuel.circles_car_rate(v, a), cars.is_heavy > 0.0
    if np.any(is_heavy):
        rate = np.where(is_heavy, fuel.truck_rate(v, a), rate)
    cars.circles_fuel = cars.circles_fuel + rate


@inlined
def time_braking(cars: Block, step: float) -> None:
    """Count the seconds for which each has been braking, which MOVES asks for."""
    is_braking = cars.speed_gain < fuel.MOVES_GENTLE_BRAKING
    cars.braking_for = np.where(is_braking, cars.braking_for + step, 0.0)


@inlined
def burn_other_fuel(cars: Block) -> None:
    """Add the rates by the two other models for `SAMPLED_STEPS`, as if every vehicle were a car."""
    v, a = cars.mean_speed, cars.speed_gain
    cars.bowyer_fuel = cars.bowyer_fuel + SAMPLED_STEPS * fuel.bowyer_car_rate(v, a)
    cars.moves_fuel = cars.moves_fuel + SAMPLED_STEPS * fuel.moves_car_rate(v, a, cars.braking_for)
