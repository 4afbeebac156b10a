from dataclasses import replace

import pytest

from core import Work
from core.lattice.paper.experiments import EXPERIMENTS
from core.lattice.paper.reproduction import _optimum, _sign, _size
from core.lattice.paper.sweep import SweepAxis, sweep

BY_NAME = {experiment.name: experiment for experiment in EXPERIMENTS}


def swept(name, x, series, cycles=200_000):
    experiment = BY_NAME[name]
    narrowed = replace(
        experiment,
        x=SweepAxis(experiment.x.label, x),
        series=SweepAxis(experiment.series.label, series),
    )
    return sweep(narrowed, cycles, 1, Work())


@pytest.mark.parametrize(("cycle", "stated"), [(10, 7), (20, 12), (40, 24)])
def test_the_best_zone_is_the_papers(cycle, stated):
    result = swept("gain-l", range(stated - 2, stated + 3), [cycle], 1_000_000)
    assert result.peak(cycle).x == stated
    assert _optimum("", stated, result, cycle).agrees
    assert not _optimum("", stated - 2, result, cycle).agrees


@pytest.mark.parametrize(("cycle", "stated"), [(10, 0.47), (20, 0.32), (40, 0.21)])
def test_the_best_speed_is_the_papers(cycle, stated):
    around = [stated - 0.05, stated, stated + 0.05]
    assert swept("gain-p-by-cycle", around, [cycle]).peak(cycle).x == stated


def test_under_capacity_nothing_gains():
    result = swept("gain-p-by-alpha", [0.3, 0.6, 0.9], [0.2])
    assert _sign("", False, result).agrees
    assert not _sign("", True, result).agrees


def test_a_disagreement_is_reported_as_one():
    gain = swept("road-example", [24], [54]).at(54, 24)
    claim = _size("Road example", "about 4 %", (3.5, 4.5), gain)
    assert not claim.agrees
    assert claim.measured.startswith(("+5.7", "+5.8"))
