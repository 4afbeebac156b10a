"""Means, ratios and percentiles with their 95 % intervals.

A simulation's replicas are counted in independent *groups*. The functions here take one value per
group, and get the interval from how much the groups differ.
"""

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
    """A simulated figure with its 95 % interval, which runs from `low` to `high`."""

    value: float
    low: float
    high: float
    standard_error: float = 0.0

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        """Make the estimate of a figure that is known exactly, and so has no interval."""
        return cls(value, value, value)

    @property
    def half_width(self) -> float:
        """The margin that is shown after ±: half the width of the interval."""
        return (self.high - self.low) / 2

    def scaled(self, factor: float, offset: float = 0.0) -> "Estimate":
        """Estimate `factor` × this figure + `offset`, as when changing its unit."""
        low, high = sorted((self.low * factor + offset, self.high * factor + offset))
        return Estimate(self.value * factor + offset, low, high, self.standard_error * abs(factor))


def student_t(degrees: int) -> float:
    """The 97.5 % point of Student's t by Fisher's expansion: within 0.001 from 4 degrees up."""
    terms = (
        _Z,
        (_Z**3 + _Z) / 4,
        (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / 96,
        (3 * _Z**7 + 19 * _Z**5 + 17 * _Z**3 - 15 * _Z) / 384,
        (79 * _Z**9 + 776 * _Z**7 + 1482 * _Z**5 - 1920 * _Z**3 - 945 * _Z) / 92160,
    )
    return sum(term / degrees**power for power, term in enumerate(terms))


def _with_interval(value: float, deviations: Values) -> Estimate:
    """Give `value` the t interval of a mean whose groups scatter as `deviations` do."""
    # Identical groups must give exactly no width, which rounding in std() would spoil.
    if deviations.min() == deviations.max():
        return Estimate.exact(value)
    error = float(deviations.std(ddof=1)) / math.sqrt(deviations.size)
    width = student_t(deviations.size - 1) * error
    return Estimate(value, value - width, value + width, error)


def mean(groups: Values) -> Estimate:
    """Estimate the mean of one value per group, with Student's t interval."""
    return _with_interval(math.fsum(groups) / groups.size, groups)


def adjusted_mean(groups: Values, covariate: Values) -> Estimate:
    """Estimate a mean more precisely by removing the noise that `covariate` explains.

    This is the method of control variates. `covariate` has one value per group and is known to
    average 0 in the long run, such as the arrivals in excess of the demand.
    """
    centred = covariate - covariate.mean()
    slope = float(centred @ groups / (centred @ centred)) if centred.any() else 0.0
    return mean(groups - slope * covariate)


def ratio(numerators: Values, denominators: Values) -> Estimate | None:
    """Estimate Σ numerators / Σ denominators, or return None if the denominators sum to 0.

    The interval comes from the delta method. It allows the two values of a group to be correlated,
    as two runs on the same seed are.
    """
    total = math.fsum(denominators)
    if total == 0:
        return None
    value = math.fsum(numerators) / total
    return _with_interval(value, (numerators - value * denominators) / (total / denominators.size))


def percent_change(before: Values, after: Values) -> Estimate | None:
    """Estimate (after − before) / before in percent, or return None if `before` sums to 0.

    Given the flows of paired runs without and with control, this is the paper's gain a.
    """
    change = ratio(after - before, before)
    return change and change.scaled(100)


def percentile(histogram: Values, share: float) -> Estimate:
    """Estimate a percentile, as the lowest bin up to which `share` of the counts lie.

    `histogram` is indexed by [bin, group]. The interval is Woodruff's: the bins at which the
    cumulative share reaches the two ends of its own interval.
    """
    cumulative = histogram.cumsum(axis=0) / histogram.sum(axis=0)
    pooled = cumulative.mean(axis=1)

    def bin_at(level: float) -> int:
        return int(np.searchsorted(pooled, min(level, 1.0) - 1e-12))

    value = bin_at(share)
    width = max(mean(cumulative[near]).half_width for near in (max(value - 1, 0), value))
    low, high = bin_at(share - width), bin_at(share + width)
    return Estimate(value, low, high, (high - low) / (2 * _Z))


def weighted_sum(terms: Iterable[tuple[float, Estimate]]) -> Estimate:
    """Estimate the sum of weight × estimate over `terms`, which must be independent."""
    parts = [estimate.scaled(weight) for weight, estimate in terms]
    value = math.fsum(part.value for part in parts)
    width = math.hypot(*(part.half_width for part in parts))
    error = math.hypot(*(part.standard_error for part in parts))
    return Estimate(value, value - width, value + width, error)
