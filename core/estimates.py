"""Means, ratios and percentiles with 95 % intervals, from independent groups of replicas."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[Any]

_Z = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Estimate:
    """A simulated figure with its 95 % interval."""

    value: float
    low: float
    high: float
    standard_error: float = 0.0

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        return cls(value, value, value)

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2

    def scaled(self, factor: float, offset: float = 0.0) -> "Estimate":
        """The estimate of factor × this + offset."""
        low, high = sorted((self.low * factor + offset, self.high * factor + offset))
        return Estimate(self.value * factor + offset, low, high, self.standard_error * abs(factor))


def _student_t(degrees: int) -> float:
    """The 97.5 % point of Student's t by Fisher's expansion: within 0.001 from 4 degrees up."""
    terms = (
        _Z,
        (_Z**3 + _Z) / 4,
        (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / 96,
        (3 * _Z**7 + 19 * _Z**5 + 17 * _Z**3 - 15 * _Z) / 384,
        (79 * _Z**9 + 776 * _Z**7 + 1482 * _Z**5 - 1920 * _Z**3 - 945 * _Z) / 92160,
    )
    return sum(term / degrees**power for power, term in enumerate(terms))


def _around(value: float, deviations: Values) -> Estimate:
    # Identical groups must give exactly no width, which rounding in std() would spoil.
    if deviations.min() == deviations.max():
        return Estimate.exact(value)
    error = float(deviations.std(ddof=1)) / math.sqrt(deviations.size)
    width = _student_t(deviations.size - 1) * error
    return Estimate(value, value - width, value + width, error)


def mean(groups: Values) -> Estimate:
    """The mean of one value per group."""
    return _around(math.fsum(groups) / groups.size, groups)


def adjusted_mean(groups: Values, luck: Values) -> Estimate:
    """The mean, less the part that `luck` explains: a value per group that averages to 0."""
    spread = luck - luck.mean()
    slope = float(spread @ groups / (spread @ spread)) if spread.any() else 0.0
    return mean(groups - slope * luck)


def ratio(above: Values, below: Values) -> Estimate | None:
    """Σ above / Σ below by the delta method, or None if Σ below is 0.

    The two may be correlated within a group, as two runs on the same seed are.
    """
    total = math.fsum(below)
    if total == 0:
        return None
    value = math.fsum(above) / total
    return _around(value, (above - value * below) / (total / below.size))


def percent_change(before: Values, after: Values) -> Estimate | None:
    """(after − before) / before in percent: the paper's a, given the flows of two runs."""
    change = ratio(after - before, before)
    return change and change.scaled(100)


def percentile(histogram: Values, share: float) -> Estimate:
    """The lowest bin that holds `share` of a [bin, group] histogram, with Woodruff's interval."""
    cumulative = histogram.cumsum(axis=0) / histogram.sum(axis=0)
    pooled = cumulative.mean(axis=1)

    def bin_at(level: float) -> int:
        return int(np.searchsorted(pooled, min(level, 1.0) - 1e-12))

    value = bin_at(share)
    width = max(mean(cumulative[near]).half_width for near in (max(value - 1, 0), value))
    low, high = bin_at(share - width), bin_at(share + width)
    return Estimate(value, low, high, (high - low) / (2 * _Z))


def weighted_sum(terms: Iterable[tuple[float, Estimate]]) -> Estimate:
    """Σ weight × estimate, of estimates that are independent."""
    parts = [estimate.scaled(weight) for weight, estimate in terms]
    value = math.fsum(part.value for part in parts)
    width = math.hypot(*(part.half_width for part in parts))
    error = math.hypot(*(part.standard_error for part in parts))
    return Estimate(value, value - width, value + width, error)
