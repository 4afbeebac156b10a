"""The approaches to try, and each one's changes by the vehicle model and by SUMO."""

import hashlib
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from core import DEFAULT_SEED
from scenarios import ScenarioError
from scenarios.blank_settings import advice_distance
from scenarios.controls import ControlSetting, Kind
from scenarios.lane import calibrated
from scenarios.studies.sumo_agreement import checks
from scenarios.studies.vehicles import VehicleStudy, study_vehicles
from scenarios.sumo.opinion import try_controls
from scenarios.sumo.plan import plan_for
from scenarios.sumo.project import files_of
from scenarios.sumo.runs import Record, run_trial
from units import quantity

LEAST_LENGTH, LEAST_DEMAND = 100, 100 / 3600
RULE = "a fixed cycle, 100 m of road, and from 100 veh/h a lane up to its capacity"


@dataclass(frozen=True)
class Case:
    """One control on one approach."""

    name: str
    is_coordinated: bool
    ours: VehicleStudy
    theirs: list

    @property
    def checks(self):
        return {check.measure.field: check for check in checks(self.ours.change, self.theirs)}


def _is_fit(scenario):
    if scenario.signal.timing == "actuated" or scenario.traffic.demand is None:
        return False
    try:
        model = calibrated(scenario)
    except ScenarioError:
        return False
    approach = model.approach
    return approach.length >= LEAST_LENGTH and LEAST_DEMAND <= approach.demand <= model.capacity


def chosen(scenarios, most):
    """Those that meet the RULE or, if they are too many, an even spread of them."""
    fit = list(filter(_is_fit, scenarios))
    return [fit[round(n)] for n in np.linspace(0, len(fit) - 1, min(most, len(fit)))]


def _setting(scenario, kind):
    if kind is Kind.VSL:
        return ControlSetting(
            kind, min(quantity(150, "m"), scenario.road.length), quantity(15, "km/h")
        )
    return ControlSetting.timed(scenario, kind, advice_distance(scenario))


def _remembered(cache, trial, work, with_stops):
    """Kept under all that SUMO is given, so that a change to our model reruns only what it must."""
    given = files_of(trial, with_detectors=True), trial.control, with_stops
    file = cache / f"{hashlib.sha256(repr(given).encode()).hexdigest()[:24]}.npz"
    if not file.exists():
        partly = file.with_suffix(".part.npz")
        np.savez(partly, **asdict(run_trial(trial, work, with_stops)))
        partly.replace(file)
    with np.load(file) as saved:
        return Record(**saved)


def cases_of(scenario, kinds, drivers, runs, cache: Path, work):
    """Everyone obeys and is equipped, which makes each change as large as it can be."""
    scenario = scenario.changed({"traffic.compliance": "100 %"})
    settings = [replace(_setting(scenario, kind), equipped=1.0) for kind in kinds]
    plan = plan_for(scenario, 15, settings)
    run = partial(_remembered, cache)
    theirs = list(
        work.map(lambda d, own: try_controls(plan, d, runs, DEFAULT_SEED, own, run), drivers)
    )
    for setting, *results in zip(settings, *theirs, strict=True):
        ours = study_vehicles(scenario, setting, seed=DEFAULT_SEED, work=work)
        yield Case(scenario.name, scenario.has_platoons, ours, results)
