"""The postable setting of a control that saves most over a day."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from core import Work
from scenarios.controls import ControlSetting, Kind
from scenarios.scenario import Scenario
from scenarios.signs import SignRules
from scenarios.studies.advising.savings import DayTrial
from units import Quantity, UnitSystem, quantity
from units.registry import in_unit

_STEP = {UnitSystem.METRIC: quantity(25, "m"), UnitSystem.US: quantity(100, "ft")}
_USUAL_REACH, _MOST_REACH = quantity(1010, "m"), quantity(2000, "m")
_CLEAR_OF_THE_START = quantity(10, "m")
_SCANNED_DISTANCES, _SCANNED_SPEEDS, _FINALISTS = 6, 4, 3


def distances(scenario: Scenario, kind: Kind) -> list[Quantity]:
    """Round ones, up to a kilometre unless `signs.max_length` says otherwise."""
    step, allowed = _STEP[scenario.unit_system], scenario.signs.max_length
    if allowed is None or kind is Kind.IN_VEHICLE:
        allowed = _USUAL_REACH
    most = min(allowed, _MOST_REACH, scenario.road.length - _CLEAR_OF_THE_START)
    return [n * step for n in range(1, int(in_unit(most / step, "") + 1e-9) + 1)]


def candidates(scenario: Scenario, kind: Kind) -> list[list[ControlSetting]]:
    """Every postable setting, [speed][distance]. Empty if there is none."""
    speeds = SignRules.for_advice(scenario).speeds(below=scenario.road.speed_limit)
    lengths = distances(scenario, kind)
    if not speeds or not lengths or (kind.is_timed and not scenario.has_fixed_cycle):
        return []
    if kind.is_timed:
        shortest = ControlSetting.timed(scenario, kind, lengths[0])
        return [[replace(shortest, distance=length) for length in lengths]]
    return [[ControlSetting(kind, length, speed) for length in lengths] for speed in speeds]


def _spread(count: int, most: int) -> list[int]:
    return sorted({round(place) for place in np.linspace(0, count - 1, most)})


def _peak(worth: Callable[[int], float], count: int, scanned: int) -> int:
    """Scan, then halve the spacing round the best."""
    best, spacing = max(_spread(count, scanned), key=worth), (count - 1) / (scanned - 1)
    while spacing > 1:
        spacing /= 2
        near = (min(max(round(best + side * spacing), 0), count - 1) for side in (0, -1, 1))
        best = max(near, key=worth)
    return best


def best_setting(
    scenario: Scenario,
    grid: Sequence[Sequence[ControlSetting]],
    rough: DayTrial,
    careful: DayTrial,
    work: Work,
) -> ControlSetting:
    """Climb the grid on the rough trial, and let the careful one choose among the best few."""
    tried: dict[tuple[int, int], float] = {}

    def saving(trial: DayTrial, point: tuple[int, int]) -> float:
        control = grid[point[0]][point[1]].control(scenario)
        return trial.money(trial.tallies(control, work.part(0, 0))).value

    @cache
    def worth(speed: int, distance: int) -> float:
        tried[speed, distance] = saving(rough, (speed, distance))
        return tried[speed, distance]

    distance = _peak(lambda at: worth(0, at), len(grid[0]), _SCANNED_DISTANCES)
    if speed := _peak(lambda at: worth(at, distance), len(grid), _SCANNED_SPEEDS):
        _peak(lambda at: worth(speed, at), len(grid[0]), _SCANNED_DISTANCES)
    finalists = sorted(tried, key=tried.__getitem__, reverse=True)[:_FINALISTS]
    speed, distance = max(finalists, key=lambda point: 3 * saving(careful, point) + tried[point])
    work.report(1.0)
    return grid[speed][distance]
