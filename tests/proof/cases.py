"""The approaches to try, and each one's changes by the vehicle model and by SUMO."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from core import DEFAULT_SEED
from scenarios import Approaches, ScenarioError, advise_network
from scenarios.studies.approach.sumo_agreement import checks
from scenarios.studies.approach.vehicles import VehicleStudy, study_vehicles
from scenarios.sumo.opinion import try_controls
from scenarios.sumo.plan import plan_for
from scenarios.to_models.controls import ControlKind, ControlSetting
from scenarios.to_models.default_settings import advice_distance
from scenarios.to_models.vehicle_model import calibrated
from tests.proof.remembering import remembered_trial
from units import quantity

MIN_LENGTH, MIN_DEMAND = 100, 100 / 3600
RULE = "100 m of road and from 100 veh/h a lane up to its capacity"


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
    if scenario.traffic.demand is None:
        return False
    try:
        model = calibrated(scenario)
    except ScenarioError:
        return False
    approach = model.approach
    return approach.length >= MIN_LENGTH and MIN_DEMAND <= approach.demand <= model.capacity


def _spread(items, count):
    return [items[round(n)] for n in np.linspace(0, len(items) - 1, min(count, len(items)))]


def _setting(scenario, kind):
    if kind is ControlKind.VSL:
        return ControlSetting(
            kind, min(quantity(150, "m"), scenario.road.length), quantity(15, "km/h")
        )
    return ControlSetting.timed(scenario, kind, advice_distance(scenario))


def standard_trials(scenarios, kinds, count):
    """(scenario, settings) on a fixed cycle. Everyone obeys and is equipped, which makes each
    change as large as it can be."""
    fit = [each for each in scenarios if each.has_fixed_cycle and _is_fit(each)]
    obeying = [each.changed({"traffic.compliance": "100 %"}) for each in _spread(fit, count)]
    return [
        (each, [replace(_setting(each, kind), equipped=1.0) for kind in kinds]) for each in obeying
    ]


def advised_trials(scenarios, count, work):
    """(scenario, settings) with the control that `advise` recommends, where it does."""
    sites = advise_network(Approaches(list(filter(_is_fit, scenarios))), work=work).sites
    return [(site.scenario, [site.recommended.setting]) for site in _spread(sites, count)]


def cases_of(scenario, settings, drivers, runs, cache: Path, work):
    plan = plan_for(scenario, 15, settings)
    run = partial(remembered_trial, cache)
    theirs = list(
        work.map(lambda d, own: try_controls(plan, d, runs, DEFAULT_SEED, own, run), drivers)
    )
    for setting, *results in zip(settings, *theirs, strict=True):
        ours = study_vehicles(scenario, setting, seed=DEFAULT_SEED, work=work)
        yield Case(scenario.name, scenario.has_platoons, ours, results)
