"""What it costs a driver to regain the limit, beyond driving the same road at the limit."""

from functools import lru_cache

import numpy as np

from core.vehicles import drivers
from core.vehicles.drivers import Floats
from core.vehicles.fuel import fuel_rate

_POINTS = 128


@lru_cache(maxsize=64)
def _table(limit: float) -> Floats:
    """[seconds or grams, class × speed], for evenly spaced speeds up to the fastest driver's."""
    edges = np.linspace(0, drivers.FASTEST * limit, _POINTS)
    speeds, width = (edges[1:] + edges[:-1]) / 2, edges[1]
    table = np.empty((2, 2, _POINTS), np.float32)
    for heavy in (False, True):
        acceleration = drivers.ACCELERATION_AT_REST[heavy] * drivers.pull(speeds, limit)
        cruise = fuel_rate(np.array(limit), np.array(0.0), heavy) * speeds / limit
        rates = np.maximum(1 - speeds / limit, 0), fuel_rate(speeds, acceleration, heavy) - cruise
        for row, rate in enumerate(rates):
            from_rest = np.concatenate([[0], np.cumsum(rate * width / acceleration)])
            table[row, int(heavy)] = np.interp(limit, edges, from_rest) - from_rest
    return table.reshape(2, -1)


def recovery(speed: Floats, heavy: Floats, limit: float) -> Floats:
    """The seconds and the grams of fuel. A driver above the limit is owed fuel."""
    place = np.minimum(
        speed * np.float32((_POINTS - 1) / (drivers.FASTEST * limit)), _POINTS - 1.001
    )
    below = place.astype(np.intp)
    index, share, table = below + _POINTS * heavy, place % 1, _table(limit)
    lower = table.take(index, axis=1)
    return np.asarray(lower + share * (table.take(index + 1, axis=1) - lower))
