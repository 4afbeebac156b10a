"""The postable setting of a control that saves most over a day.

The search always assumes that half of the drivers obey. The setting that it finds thus stays the
same when a user tries other compliances, and only its worth changes.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from core import Estimate, Work
from core.estimates import weighted_sum
from core.vehicles.arrays import CIRCLES_FUEL
from core.vehicles.trial import Stream
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import CLEAR_OF_THE_SIGNAL_BEFORE, SignRules
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import DayTrial, Level
from scenarios.studies.advising.worth import MIN_BENEFIT_COST
from scenarios.studies.spacing import evenly_spaced
from scenarios.to_models.controls import SPEED_CONTROLS, ControlKind, ControlSetting
from units import Quantity, UnitSystem, quantity
from units.registry import in_unit

SEARCH_COMPLIANCE = 0.5

_STEP = {UnitSystem.METRIC: quantity(25, "m"), UnitSystem.US: quantity(100, "ft")}
_USUAL_REACH = quantity(1010, "m")  # which takes in both 1 km and 3,300 ft
_MAX_REACH = quantity(2000, "m")
_CLEAR_OF_THE_START = quantity(10, "m")
_SCANNED_DISTANCES = 4
_SCANNED_SPEEDS = 3
_SCAN_VEHICLES = 5_000
_FINALISTS = 3
_ROUNDS = 4  # in which the finalists are compared, at most
_ROUND_VEHICLES = 10_000
_NEGLIGIBLE = 0.04
"""A standard error of this share of the saving is too small to matter to the choice."""
_FOLLOWING = 0.25
"""A saving grows no faster than the compliance plus this, which stands for those who are held
back by drivers who obey."""

Point = tuple[int, int]
"""The indices of a speed and a distance."""


def distances(scenario: Scenario, kind: ControlKind) -> list[Quantity]:
    """Round distances from the line, up to a kilometre unless `signs.max_length` says otherwise."""
    step, allowed = _STEP[scenario.unit_system], scenario.signs.max_length
    is_posted = kind is not ControlKind.IN_VEHICLE
    if allowed is None or not is_posted:
        allowed = _USUAL_REACH
    clear = CLEAR_OF_THE_SIGNAL_BEFORE if is_posted else _CLEAR_OF_THE_START
    farthest = min(allowed, _MAX_REACH, scenario.road.length - clear)
    return [n * step for n in range(1, int(in_unit(farthest / step, "") + 1e-9) + 1)]


def longest_reach(scenario: Scenario) -> float:
    """The metres of road that any searched control may need, so that all meet the same traffic."""
    longest = (each for kind in SPEED_CONTROLS for each in distances(scenario, kind)[-1:])
    return max((in_unit(each, "m") for each in longest), default=0.0)


def candidates(scenario: Scenario, kind: ControlKind) -> list[list[ControlSetting]]:
    """Every postable setting, [speed][distance]. Empty if there is none."""
    speeds = SignRules.for_advice(scenario).speeds(below=scenario.road.speed_limit)
    lengths = distances(scenario, kind)
    if not speeds or not lengths or (kind.is_timed and not scenario.has_fixed_cycle):
        return []
    if kind.is_timed:
        shortest = ControlSetting.timed(scenario, kind, lengths[0])
        return [[replace(shortest, distance=length) for length in lengths]]
    return [[ControlSetting(kind, length, speed) for length in lengths] for speed in speeds]


def _scan(value: Callable[[int], float], count: int, scanned: int) -> int:
    """The best of a few evenly spaced indices."""
    return max(evenly_spaced(0, count - 1, scanned), key=value)


def _close_in(value: Callable[[int], float], count: int, scanned: int) -> int:
    """Scan, and then halve the spacing round the best index until it is 1."""
    best, spacing = _scan(value, count, scanned), (count - 1) / (scanned - 1)
    while spacing > 1:
        spacing /= 2
        near = (min(max(round(best + side * spacing), 0), count - 1) for side in (0, -1, 1))
        best = max(near, key=value)
    return best


def _best_finalist(finalists: list[Point], saving: Callable[[int, Point], Estimate]) -> Point:
    """Try the finalists on new traffic, round after round, dropping those that fall behind.

    It ends when one is left, or when chance no longer matters.
    """
    results: dict[Point, list[Estimate]] = {point: [] for point in finalists}
    for count in range(1, _ROUNDS + 1):
        if len(finalists) == 1:
            break
        for point in finalists:
            results[point].append(saving(count, point))
        means = {p: weighted_sum((1 / count, each) for each in results[p]) for p in finalists}
        finalists.sort(key=lambda point: -means[point].value)
        best = means[finalists[0]]
        finalists = [point for point in finalists if means[point].value >= best.low]
        if best.standard_error <= _NEGLIGIBLE * abs(best.value):
            break
    return finalists[0]


class SettingSearch:
    """Searches the controls of one site, all on the same samples of its traffic."""

    def __init__(
        self, scenario: Scenario, levels: Sequence[Level], prices: Prices, stream: Stream
    ) -> None:
        self._scenario, self._prices, reach = scenario, prices, longest_reach(scenario)

        @cache
        def sample(number: int) -> DayTrial:
            vehicles = _ROUND_VEHICLES if number else _SCAN_VEHICLES
            return DayTrial(levels, prices, stream.branch(number), vehicles, reach, CIRCLES_FUEL)

        self._sample = sample
        sample(0)  # now, so that the searches of several threads do not each draw it

    def best(
        self, grid: Sequence[Sequence[ControlSetting]], work: Work, compliance: float = 1.0
    ) -> tuple[ControlSetting, bool]:
        """The best of the `candidates`, and whether it could pay at this compliance.

        A small sample finds the best few, and larger ones choose among them. If the first scan
        shows that the control cannot pay, the best of that scan is returned at once.
        """
        scanned: dict[Point, Estimate] = {}

        def saving(number: int, point: Point) -> Estimate:
            control = grid[point[0]][point[1]].control(self._scenario, SEARCH_COMPLIANCE)
            trial = self._sample(number)
            return trial.money(trial.with_control(control, work.part(0, 0)))

        def value(speed: int, distance: int) -> float:
            if (speed, distance) not in scanned:
                scanned[speed, distance] = saving(0, (speed, distance))
            return scanned[speed, distance].value

        speeds, lengths = len(grid), len(grid[0])
        distance = _scan(lambda at: value(0, at), lengths, _SCANNED_DISTANCES)
        speed = _scan(lambda at: value(at, distance), speeds, _SCANNED_SPEEDS)
        best = scanned[speed, distance]
        hope = (best.value + best.standard_error) * (compliance + _FOLLOWING) / SEARCH_COMPLIANCE
        could_pay = hope > MIN_BENEFIT_COST * self._prices.yearly_cost(grid[0][0].kind)
        if could_pay:
            distance = _close_in(lambda at: value(speed, at), lengths, _SCANNED_DISTANCES)
            speed = _close_in(lambda at: value(at, distance), speeds, _SCANNED_SPEEDS)
            _close_in(lambda at: value(speed, at), lengths, _SCANNED_DISTANCES)
            ranked = sorted(scanned, key=lambda point: -scanned[point].value)
            speed, distance = _best_finalist(ranked[:_FINALISTS], saving)
        work.report(1.0)
        return grid[speed][distance], could_pay
