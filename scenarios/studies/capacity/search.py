"""A coarse-to-fine search for the speed and zone with the best robust gain.

A *point* is (index into a rising list of speeds, zone sites). The gain is jagged in the zone's
length, so the search refines around several coarse points and tries every length there.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from core import Parameters, Work
from scenarios.studies.capacity.robust_gain import SMALLEST_EFFECT, GainEstimator, RobustGain
from scenarios.studies.spacing import evenly_spaced
from scenarios.to_models.conversion import Conversion
from units import Quantity

Point = tuple[int, int]

_COARSE_SPEEDS = 12
_COARSE_LENGTHS = 14
_PEAKS = 3
_FINALISTS = 8
_NEAR_BEST = 0.95  # the share of the best gain that counts as about as good


def _denser_at_the_start(first: int, last: int, max_count: int) -> list[int]:
    """Like `evenly_spaced`, but closer together at the low end."""
    return sorted({first + round((last - first) * x**2) for x in np.linspace(0, 1, max_count)})


def _between_neighbours(values: Sequence[int], value: int, max_count: int) -> list[int]:
    below = max((other for other in values if other < value), default=value)
    above = min((other for other in values if other > value), default=value)
    return evenly_spaced(below, above, max_count)


class SearchEstimators:
    """The three ways in which a search measures, each on random numbers of its own.

    `rough` scans many points, and `careful` chooses among the best few. `fresh` measures the winner
    for the report, so that the luck which made it win does not inflate its gain.
    """

    def __init__(self, seed: int) -> None:
        self.rough = GainEstimator(seed, stream=1, effort=1)
        self.careful = GainEstimator(seed, stream=2, effort=6)
        self.fresh = GainEstimator(seed, stream=3, effort=40, whole_road=True)


class VslSearch:
    """A search over the rising `speeds`, and over zones of 2 to `max_sites` sites.

    `map_lengths` are the coarse grid's zones, in sites, that are evenly spaced and so can be drawn.
    """

    def __init__(
        self,
        conversion: Conversion,
        estimators: SearchEstimators,
        speeds: Sequence[Quantity],
        max_sites: int,
    ) -> None:
        self.speeds = speeds
        self._lattice, self._estimators, self._max_sites = (
            conversion.parameters,
            estimators,
            max_sites,
        )
        self._slow_probabilities = [conversion.slow_probability(speed) for speed in speeds]
        self._coarse_speeds = list(range(len(speeds)))
        if len(speeds) > _COARSE_SPEEDS:
            self._coarse_speeds = _denser_at_the_start(0, len(speeds) - 1, _COARSE_SPEEDS)
        # Theory puts the best zone near one green's travel; look closely up to 2.5 times that.
        near = min(max_sites, max(8, round(2.5 * self._lattice.green_steps)))
        self.map_lengths = evenly_spaced(2, near, _COARSE_LENGTHS)
        far = {min(max_sites, 2 * near), min(max_sites, 6 * near)}
        self._coarse_lengths = sorted({*self.map_lengths, *far})
        self._scores: dict[Point, float] = {}

    def parameters(self, point: Point) -> Parameters:
        """Return the scenario's lattice with the VSL that a point stands for."""
        speed, sites = point
        return replace(
            self._lattice, slow_probability=self._slow_probabilities[speed], zone_sites=sites
        )

    def creeping_point(self) -> Point:
        """Return the lowest speed, over the distance that a vehicle covers at it in one red."""
        red_steps = self._lattice.cycle_steps - self._lattice.green_steps
        return 0, min(self._max_sites, max(2, round(self._slow_probabilities[0] * red_steps)))

    def _measure(
        self,
        estimator: GainEstimator,
        points: Iterable[Point],
        work: Work,
        on_point: Callable[[Point, RobustGain], None] | None = None,
    ) -> dict[Point, float]:
        chosen = list(dict.fromkeys(points))
        scores = {}
        gains = estimator.gains([self.parameters(point) for point in chosen], work)
        for point, gain in zip(chosen, gains, strict=True):
            scores[point] = gain.percent.value
            if on_point:
                on_point(point, gain)
        return scores

    def may_gain(self, work: Work) -> bool:
        """Whether a glance at the two lowest speeds, which gain most, finds any hope of a gain."""
        points = product(range(len(self.speeds))[:2], self.map_lengths)
        gains = self._measure(self._estimators.rough, points, work)
        return max(gains.values()) >= SMALLEST_EFFECT / 2

    def _best_points(self, count: int) -> list[Point]:
        return sorted(self._scores, key=self._scores.__getitem__, reverse=True)[:count]

    def _points_around(self, point: Point) -> list[Point]:
        """List the speeds and lengths through a point, out to the coarse points beside it."""
        speed, sites = point
        speeds = _between_neighbours(self._coarse_speeds, speed, 9)
        lengths = _between_neighbours(self._coarse_lengths, sites, 20)
        lengths += range(max(2, sites - 3), min(self._max_sites, sites + 3) + 1)
        return [(tried, sites) for tried in speeds] + [(speed, tried) for tried in lengths]

    def run(self, work: Work, on_point: Callable[[Point, RobustGain], None] | None = None) -> Point:
        """Find the best point. `on_point` gets each point of the coarse grid with its rough gain.

        The search scans the coarse grid, refines twice around the best points so far, and then
        measures the best few more carefully.
        """
        rough = self._estimators.rough
        grid = [(speed, sites) for sites in self._coarse_lengths for speed in self._coarse_speeds]
        self._scores = self._measure(rough, grid, work.part(0, 0.55), on_point)
        for peaks, stage in (_PEAKS, work.part(0.55, 0.75)), (2, work.part(0.75, 0.85)):
            around = [
                near for peak in self._best_points(peaks) for near in self._points_around(peak)
            ]
            self._scores |= self._measure(rough, around, stage)
        final = self._measure(
            self._estimators.careful, self._best_points(_FINALISTS), work.part(0.85, 1)
        )
        return max(final, key=final.__getitem__)

    def near_best(self, best: Point, work: Work) -> tuple[list[int], list[int]]:
        """Find the settings that keep 95 % of the best gain.

        It returns the indices of such speeds at the best length, and such lengths, in sites, at the
        best speed.
        """
        speed, sites = best
        reach = evenly_spaced(speed // 2, min(len(self.speeds) - 1, 2 * speed + 2), 24)
        speeds = [(tried, sites) for tried in reach]
        reach = evenly_spaced(max(2, sites // 2), min(self._max_sites, 2 * sites), 32)
        lengths = [(speed, tried) for tried in reach + self._coarse_lengths]
        # Only what might pass is worth measuring carefully.
        rough = self._measure(self._estimators.rough, [best, *speeds, *lengths], work.part(0, 0.4))
        promising = [point for point, score in rough.items() if score >= rough[best] * 0.85 - 0.05]
        scores = self._measure(self._estimators.careful, [best, *promising], work.part(0.4, 1))
        kept = [best, *(p for p, score in scores.items() if score >= _NEAR_BEST * scores[best])]
        return [s for s, n in kept if n == sites], [n for s, n in kept if s == speed]
