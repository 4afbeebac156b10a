"""Fuel and CO2 on a flat road, by the simplified models of the CIRCLES project (2023).

The rate in g/s is C0 + C1 v + C3 v³ + P a + q1 v b², with P = p0 + p1 v + p2 v² and
b = max(a, −P / (2 q1 v)), and no less than a floor. Carbon factors are the US EPA's.
"""

from typing import NamedTuple

import numpy as np

from core.vehicles.drivers import Floats


class Engine(NamedTuple):
    idle: float
    c0: float
    c1: float
    c3: float
    p0: float
    p1: float
    p2: float
    q1: float
    grams_a_ml: float
    co2_a_ml: float


CAR = Engine(0.1271, 0.19829, 0.021122, 2.7801e-5, 0.23956, 0.0080592, 0.0027737, 0.050556,
             0.745, 2.348)  # fmt: skip
"""A petrol sedan of 1,743 kg."""
TRUCK = Engine(0.2384, 0.59448, 0.082609, 2.7278e-4, 0.20476, 1.1962, 0.019119, 0.14424,
               0.85, 2.689)  # fmt: skip
"""A diesel truck of 25 t. At that density, the fuel's 86 % of carbon gives that CO2."""

AT_REST = 0.1
"""m/s: under it an engine idles."""
CAR_CUTS_OFF_ABOVE = 5.07
CAR_CUT_OFF = (-0.15742, -0.00037876, -0.00022957)
"""Above that speed the car burns nothing at or under this polynomial's acceleration."""
TRUCK_FLOOR = (0.49109, 0.025152)


def fuel_rate(speed: Floats, acceleration: Floats, heavy: bool) -> Floats:
    """g/s."""
    engine, v, a = TRUCK if heavy else CAR, np.maximum(speed, AT_REST), acceleration
    p = engine.p0 + engine.p1 * v + engine.p2 * v**2
    b = np.maximum(a, -p / (2 * engine.q1 * v))
    rate = engine.c0 + engine.c1 * v + engine.c3 * v**3 + p * a + engine.q1 * v * b**2
    if heavy:
        rate = np.maximum(rate, TRUCK_FLOOR[0] + TRUCK_FLOOR[1] * v)
    else:
        coasts = a <= CAR_CUT_OFF[0] + CAR_CUT_OFF[1] * v + CAR_CUT_OFF[2] * v**2
        moving = np.where(coasts, 0, np.maximum(rate, 0))
        rate = np.where(v > CAR_CUTS_OFF_ABOVE, moving, np.maximum(rate, engine.idle))
    return np.where(speed < AT_REST, engine.idle, rate)
