"""The Highway Capacity Manual's figures for one lane group at a pretimed, isolated signal."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from units import Quantity, quantity
from units.registry import in_unit

_PERIOD_HOURS = 0.25  # T, the analysis period
_PRETIMED = 0.5  # k, the incremental delay factor of a pretimed signal
_ISOLATED = 1.0  # I, the upstream filtering factor of an isolated signal
_LEVEL_LIMITS_SECONDS = (10, 20, 35, 55, 80)  # the longest delays of levels A to E


@dataclass(frozen=True)
class HcmDelay:
    """The manual's control delay per vehicle, in seconds, and its level of service from A to F."""

    v_c: float
    """X: the demand divided by the capacity."""
    uniform: Quantity
    """d1: the delay if vehicles arrived at even intervals."""
    incremental: Quantity
    """d2: the further delay from random arrivals and from demand over capacity."""
    total: Quantity
    level_of_service: str


@dataclass(frozen=True)
class Hcm:
    """The manual's capacity s·g/C of all lanes, in veh/h, and its delay at the demand."""

    capacity: Quantity
    delay: HcmDelay | None
    """None for a saturated demand, which has no volume v."""


def hcm_figures(
    cycle: Quantity, green: Quantity, saturation_flow: Quantity, demand: Quantity | None
) -> Hcm:
    """Compute the manual's capacity and delay, for a quarter of an hour with no initial queue.

    `green` is the effective green. `saturation_flow` and `demand` are those of all lanes together,
    and a `demand` of None is saturated.
    """
    share = min(1.0, in_unit(green / cycle, ""))
    capacity = in_unit(saturation_flow, "veh/h") * share
    if demand is None:
        return Hcm(quantity(capacity, "veh/h"), None)
    x = in_unit(demand, "veh/h") / capacity
    # The uniform delay: 0.5 C (1 − g/C)² / (1 − min(1, X) g/C).
    d1 = 0.0
    if share < 1:
        d1 = 0.5 * in_unit(cycle, "s") * (1 - share) ** 2 / (1 - min(1, x) * share)
    # The incremental delay: 900 T (X − 1 + √((X − 1)² + 8 k I X / (c T))).
    randomness = 8 * _PRETIMED * _ISOLATED * x / (capacity * _PERIOD_HOURS)
    d2 = 900 * _PERIOD_HOURS * (x - 1 + math.sqrt((x - 1) ** 2 + randomness))
    level = "F" if x > 1 + 1e-9 else "ABCDEF"[bisect_left(_LEVEL_LIMITS_SECONDS, d1 + d2)]
    delay = HcmDelay(x, quantity(d1, "s"), quantity(d2, "s"), quantity(d1 + d2, "s"), level)
    return Hcm(quantity(capacity, "veh/h"), delay)
