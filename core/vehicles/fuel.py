"""The fuel that a vehicle burns on a flat road, from its speed and its acceleration.

Three published models price a car, because they disagree widely on what smoother driving saves.
CIRCLES is the one that is reported, and the only one for trucks.

Speeds are in m/s and accelerations in m/s². The functions take numbers or numpy arrays, and the
fast kernel compiles the very same ones for its vectors.

Sources:

- CIRCLES: the project's own simplified models, version 3.1 of 10 March 2023. The files are
  `fuel_model_midBase_simplified.m` and `fuel_model_Class8Tractor_simplified.m`, in
  github.com/SeanMcQuade/MVT_structured_data.
- MOVES: Wang, Wu and Scora, "MOVESTAR: An Open-Source Vehicle Fuel and Emission Model based on
  USEPA MOVES". The tables are `VehicleSrcCoeff.csv` and `EmsRate_1.csv`, in
  github.com/ziranw/MOVESTAR-Fuel-and-Emission-Model.
- Bowyer, Akçelik and Biggs (1985). Its coefficients agree in several programs that use the model,
  but were not checked against the report itself.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from core.vehicles.drivers import Floats, Numbers

PETROL_CO2 = 2.348
"""The grams of CO2 from a millilitre of petrol. The US EPA gives 8,887 g a gallon."""
DIESEL_CO2 = 2.689
"""The same for diesel, for which it gives 10,180 g."""


class FuelModel(StrEnum):
    """The models for cars, in the order in which arrays hold their figures."""

    CIRCLES = "circles"
    MOVES = "moves"
    BOWYER = "bowyer"


class Engine(NamedTuple):
    """The coefficients of a CIRCLES model, named as in its source. They give grams a second."""

    idle: float  # g/s
    c0: float  # g/s
    c1: float  # g/m
    c3: float  # g·s²/m³
    p0: float  # g·s/m
    p1: float  # g·s²/m²
    p2: float  # g·s³/m³
    q1: float  # g·s⁴/m³
    grams_per_ml: float  # the fuel's usual density, which is not from CIRCLES


_SEDAN = Engine(
    idle=0.1271,
    c0=0.19829,
    c1=0.021122,
    c3=2.7801e-5,
    p0=0.23956,
    p1=0.0080592,
    p2=0.0027737,
    q1=0.050556,
    grams_per_ml=0.745,
)
_TRUCK = Engine(
    idle=0.2384,
    c0=0.59448,
    c1=0.082609,
    c3=2.7278e-4,
    p0=0.20476,
    p1=1.1962,
    p2=0.019119,
    q1=0.14424,
    grams_per_ml=0.85,
)
_AT_REST = 0.1  # m/s, under which an engine idles
_FUEL_CUT_SPEED = 5.07  # m/s, the sedan's vc
_COASTING = -0.15742  # m/s², its a0
_COASTING_PER_SPEED = -0.00037876  # 1/s, its a1
_COASTING_PER_SPEED_SQUARED = -0.00022957  # 1/m, its a3
_TRUCK_FLOOR = 0.49109  # g/s, the truck's h0
_TRUCK_FLOOR_PER_SPEED = 0.025152  # g/m, its h1


def circles_polynomial(engine: Engine, v: Numbers, a: Numbers) -> Numbers:
    """Return c0 + c1 v + c3 v³ + p a + q1 v b² in g/s, with p = p0 + p1 v + p2 v².

    b is the acceleration a, but no lower than where the parabola in it turns upwards again.
    """
    p = engine.p0 + v * (engine.p1 + v * engine.p2)
    b: Numbers = np.maximum(a, p / (v * (-2 * engine.q1)))
    return engine.c0 + p * a + v * (engine.c1 + engine.c3 * v * v + engine.q1 * b * b)


def circles_car_rate(speed: Numbers, acceleration: Numbers) -> Floats:
    """Return the mL/s of CIRCLES's petrol sedan of 1,743 kg.

    Above the fuel cut speed it burns nothing while it slows at least as fast as by coasting. Below
    that speed it burns at least its idle rate.
    """
    v = np.maximum(speed, _AT_REST)
    grams = circles_polynomial(_SEDAN, v, acceleration)
    coasting = _COASTING + v * (_COASTING_PER_SPEED + v * _COASTING_PER_SPEED_SQUARED)
    moving = np.where(acceleration > coasting, np.maximum(grams, 0.0), 0.0)
    grams = np.where(v > _FUEL_CUT_SPEED, moving, np.maximum(grams, _SEDAN.idle))
    return np.where(speed < _AT_REST, _SEDAN.idle, grams) * (1 / _SEDAN.grams_per_ml)


def truck_rate(speed: Numbers, acceleration: Numbers) -> Floats:
    """Return the mL/s of CIRCLES's diesel truck of 25 t, which has a floor while it moves."""
    v = np.maximum(speed, _AT_REST)
    floor = _TRUCK_FLOOR + _TRUCK_FLOOR_PER_SPEED * v
    grams = np.maximum(circles_polynomial(_TRUCK, v, acceleration), floor)
    return np.where(speed < _AT_REST, _TRUCK.idle, grams) * (1 / _TRUCK.grams_per_ml)


_MPH = 0.44704  # m/s
_MOVES_ROLLING = 0.156461  # kW·s/m, the passenger car's A
_MOVES_ROTATING = 0.002002  # kW·s²/m², its B
_MOVES_DRAG = 0.000493  # kW·s³/m³, its C
_MOVES_MASS = 1.4788  # t
_MOVES_BRAKING = 3442.0  # g/h of CO2, in operating mode 0
_MOVES_IDLE = 3184.0  # g/h of CO2, in mode 1
_MOVES_HARD_BRAKING = -2 * _MPH  # m/s², which is mode 0 at once
MOVES_GENTLE_BRAKING = -1 * _MPH  # m/s², which is mode 0 if it lasts
_MOVES_BRAKING_SECONDS = 3.0  # for so long

# The g/h of CO2 in each band of speed, by specific power: under 0, and from 0, 3, 6, 9 and 12 kW/t.
_MOVES_UNDER_25_MPH = 5006.0, 6913.0, 9608.0, 12140.0, 14476.0, 17484.0
_MOVES_UNDER_50_MPH = 6811.0, 7753.0, 9442.0, 12114.0, 16166.0, 21312.0
# Under 6, and from 6, 12, 18, 24 and 30 kW/t. The middle band uses these from 12 on.
_MOVES_UNDER_50_MPH_HIGH_POWER = 21312.0, 21312.0, 21312.0, 28727.0, 39356.0, 49423.0
_MOVES_FASTER = 9704.0, 15560.0, 20269.0, 26430.0, 35205.0, 44877.0


def table_entry(table: tuple[float, ...], position: Numbers) -> Floats:
    """Return the entry at a position, which is rounded down and must lie within the table."""
    return np.asarray(np.take(table, np.asarray(position, int)))


def moves_car_rate(speed: Numbers, acceleration: Numbers, braking_for: Numbers) -> Floats:
    """Return the mL/s of the passenger car in the US EPA's MOVES.

    Its specific power is (A v + B v² + C v³) / mass + a v, which picks a mode in its speed band.
    `braking_for` is for how many seconds the car has braked harder than `MOVES_GENTLE_BRAKING`.
    """
    force = _MOVES_ROLLING + speed * (_MOVES_ROTATING + speed * _MOVES_DRAG)  # kN
    power = speed * (force * (1 / _MOVES_MASS) + acceleration)
    by_threes = np.minimum(np.maximum(power * (1 / 3) + 1.0, 0.0), 5.0)
    by_sixes = np.minimum(np.maximum(power * (1 / 6), 0.0), 5.0)
    rate = table_entry(_MOVES_UNDER_50_MPH, by_threes)
    rate = np.where(power < 12.0, rate, table_entry(_MOVES_UNDER_50_MPH_HIGH_POWER, by_sixes))
    rate = np.where(speed < 50 * _MPH, rate, table_entry(_MOVES_FASTER, by_sixes))
    rate = np.where(speed < 25 * _MPH, table_entry(_MOVES_UNDER_25_MPH, by_threes), rate)
    rate = np.where(speed < 1 * _MPH, _MOVES_IDLE, rate)
    rate = np.where(acceleration > _MOVES_HARD_BRAKING, rate, _MOVES_BRAKING)
    rate = np.where(braking_for < _MOVES_BRAKING_SECONDS, rate, _MOVES_BRAKING)
    return rate * (1 / 3600 / PETROL_CO2)


_BOWYER_IDLE = 0.444  # mL/s
_BOWYER_ROLLING = 0.333  # kN
_BOWYER_DRAG = 0.00108  # kN·s²/m²
_BOWYER_MASS = 1.2  # t
_BOWYER_PER_WORK = 0.09  # mL/kJ
_BOWYER_ACCELERATING = 0.054  # mL·s⁴/m³


def bowyer_car_rate(speed: Numbers, acceleration: Numbers) -> Numbers:
    """Return the mL/s of the car of Bowyer, Akçelik and Biggs.

    It pays for idling, for the work of its tractive force, and extra for accelerating hard.
    """
    force = _BOWYER_ROLLING + _BOWYER_DRAG * speed * speed + _BOWYER_MASS * acceleration  # kN
    pulling: Numbers = np.maximum(force, 0.0)
    gaining: Numbers = np.maximum(acceleration, 0.0)
    per_metre = _BOWYER_PER_WORK * pulling + _BOWYER_ACCELERATING * gaining * gaining
    return _BOWYER_IDLE + speed * per_metre


def fuel_rates(
    speed: Numbers, acceleration: Numbers, is_heavy: bool, braking_for: Numbers = 0.0
) -> Floats:
    """Return the mL/s by each `FuelModel`, along a new first axis."""
    if is_heavy:
        return np.stack([truck_rate(speed, acceleration)] * len(FuelModel))
    circles, bowyer = circles_car_rate(speed, acceleration), bowyer_car_rate(speed, acceleration)
    return np.stack([circles, moves_car_rate(speed, acceleration, braking_for), bowyer])
