"""Studies on small samples, which keep the tests quick on an old processor.

Every step of a study still runs. A test that checks a figure must leave that figure's sample whole,
since a check in standard errors passes more easily on a small one.
"""

from core.lattice import warm_up
from core.vehicles import comparison
from scenarios.studies.advising.savings import DayTrial
from scenarios.studies.approach import lattice_runs, offset_curve
from scenarios.studies.capacity import search, sensitivity
from scenarios.studies.capacity.robust_gain import GainEstimator


def make_vehicle_figures_rough(monkeypatch):
    """An approach's stops, delay and capacity come from one block of vehicles.

    The lattice's figures stay as they are, and so does the money, which has samples of its own.
    """
    until_precise = comparison._until_precise

    def one_block(run, shortfall, max_blocks, work):
        return until_precise(run, shortfall, 1, work)

    monkeypatch.setattr(comparison, "_until_precise", one_block)


def make_studies_rough(monkeypatch):
    """The vehicles' figures, the lattice's long runs and searches, and the money are all rough."""
    make_vehicle_figures_rough(monkeypatch)
    for module, name, value in (
        (offset_curve, "_POINTS", 5),
        (search, "_COARSE_SPEEDS", 4),
        (search, "_COARSE_LENGTHS", 4),
        (search, "_PEAKS", 1),
        (search, "_FINALISTS", 2),
        (sensitivity, "_EFFORT", 1),
        (warm_up, "_BUDGET", 100_000_000),
        (lattice_runs, "_PAIRED_BUDGET", 500_000_000),
    ):
        monkeypatch.setattr(module, name, value)
    build_estimator, build_trial = GainEstimator.__init__, DayTrial.__init__

    def with_less_effort(self, seed, stream, effort, whole_road=False):
        build_estimator(self, seed, stream, effort / 8, whole_road)

    def with_fewer_vehicles(self, levels, prices, stream, vehicles, *more):
        build_trial(self, levels, prices, stream, vehicles // 8, *more)

    monkeypatch.setattr(GainEstimator, "__init__", with_less_effort)
    monkeypatch.setattr(DayTrial, "__init__", with_fewer_vehicles)
