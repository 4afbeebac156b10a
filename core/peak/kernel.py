"""Many days of one signal, cycle by cycle: the queue, plus the arrivals, less the departures."""

import math

import numpy as np

from core.compiling import kernel
from core.estimates import Values

LEFT, DIVERTED, CONGESTION, CONGESTED_QUEUE, UNCLEARED = range(5)
"""The rows of `follow`'s result, which `core.peak.queues.DayQueue` explains."""


@kernel
def follow(
    arrivals: Values,
    departures: Values,
    limits: Values,
    congestion: Values,
    is_overloaded: Values,
    shuffles: Values,
    days: Values,
) -> Values:
    """Return the means over the days, as [row, cycle].

    The first five arguments have a value for each cycle: the mean arrivals, the most that can
    leave, the longest queue that anyone joins, how congested it is, and whether it is overloaded.

    In each cycle the days share out evenly spaced quantiles of the Poisson distribution, in the
    order of one row of `shuffles`. Their mean is thus the demand, and few days are enough.

    `days` holds each day's queue, its congestion and whether it has yet to clear, as [3, day]. They
    are left as the last cycle ends, so that another day can follow.
    """
    count = days.shape[1]
    means = np.zeros((5, arrivals.size))
    quantiles = np.zeros(count)
    for cycle in range(arrivals.size):
        mean = arrivals[cycle]
        if mean <= 0:
            quantiles[:] = 0.0
        elif cycle == 0 or abs(mean - arrivals[cycle - 1]) > 1e-9:
            vehicles = max(math.floor(mean - 8 * math.sqrt(mean)), 0) - 1
            probability = total = 0.0
            for rank in range(count):
                while probability < (rank + 0.5) / count:
                    vehicles += 1
                    probability += math.exp(
                        vehicles * math.log(mean) - mean - math.lgamma(vehicles + 1.0)
                    )
                quantiles[rank] = vehicles
                total += vehicles
            for rank in range(count):  # the quantiles miss the far tail, and some of the mean
                quantiles[rank] += mean - total / count
        order = shuffles[cycle % len(shuffles)]
        for day in range(count):
            before, arriving = days[0, day], quantiles[order[day]]
            joining = max(before + arriving - departures[cycle], 0.0)
            diverted = max(min(joining - limits[cycle], arriving), 0.0)
            left = joining - diverted
            congested = max(congestion[cycle], days[1, day] if before > 0 else 0.0)
            uncleared = 1.0 if is_overloaded[cycle] else days[2, day] if left > 0 else 0.0
            days[0, day], days[1, day], days[2, day] = left, congested, uncleared
            means[LEFT, cycle] += left / count
            means[DIVERTED, cycle] += congested * diverted / count
            means[CONGESTION, cycle] += congested / count
            means[CONGESTED_QUEUE, cycle] += congested * left / count
            means[UNCLEARED, cycle] += uncleared / count
    return means
