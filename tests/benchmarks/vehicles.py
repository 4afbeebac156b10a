"""The vehicle kernel beside SUMO: the same street, demand and step, each on one thread.

Both are rated by the seconds of driving, summed over the vehicles, that they simulate in a second
of CPU time. That is the ratio of their simulated seconds on equal lengths of road.
"""

import os
import re
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from core import Work
from core.vehicles.arrays import ALL_FUEL, CIRCLES_FUEL, NO_FUEL
from core.vehicles.street import approach_street
from core.vehicles.timing import approach_control
from core.vehicles.traffic import draw_traffic
from scenarios import Corridor
from scenarios.studies.corridor.sumo_check import sumo_case
from scenarios.sumo.calibration import fit_driver
from scenarios.sumo.drivers import DRIVERS
from scenarios.sumo.plan import plan_for
from scenarios.sumo.program import find_sumo, run_sumo
from scenarios.sumo.runs import run_trial
from scenarios.sumo.street import sumo_street
from scenarios.sumo.traffic import draw_traffic as draw_trips
from scenarios.sumo.trial import SumoTrial
from scenarios.to_models.street import corridor_street
from scenarios.to_models.vehicle_model import calibrated, vehicle_street
from tests import samples
from tests.benchmarks.timing import medians


def three_lane_corridor(signals, seed=1):
    """A made-up arterial with signals 400 to 800 m apart, and random offsets."""
    random = np.random.default_rng(seed)
    entries = {"corridor.cycle": 120, "corridor.usual.lanes": 3, "corridor.usual.yellow": 4}
    entries["corridor.usual.speed_limit"] = "70 km/h"
    for number, place in enumerate(np.cumsum(random.integers(400, 800, signals)), 1):
        own = {"name": f"Signal {number}", "at": f"{place} m", "offset": random.integers(120)}
        for way, demand in ("forward", 1900), ("backward", 1400):
            own |= {f"{way}.green": random.integers(55, 80), f"{way}.through_share": "88 %"}
            own[f"{way}.demand"] = demand + random.integers(-100, 100)
        entries |= {f"corridor.signals.{number}.{key}": str(value) for key, value in own.items()}
    return Corridor.from_entries(entries)


def _cpu_seconds(action):
    """Of this process and those that it starts."""
    before = time.process_time() + sum(os.times()[2:4])
    action()
    return time.process_time() + sum(os.times()[2:4]) - before


def _sumo_rate(files, folder):
    """SUMO writes no output, and its start and its reading of the files are not counted."""
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    (configuration,) = (name for name in files if name.endswith(".sumocfg"))

    def run(*more):
        arguments = ["-c", configuration, "--route-steps", "0", *more]
        return _cpu_seconds(lambda: run_sumo(find_sumo(), arguments, folder, Work()))

    run("--tripinfo-output", "trips.xml")
    trips = re.findall(r'arrival="(.+?)".*? duration="(.+?)"', (folder / "trips.xml").read_text())
    arrivals, durations = np.array(trips, float).T
    return lambda: durations.sum() / (run("--end", str(arrivals.max())) - run("--end", "1"))


def _kernel_rate(runs, fuel_models):
    """The kernel also counts the stops, and the fuel by so many models."""
    runs = [(replace(traffic, fuel_models=fuel_models), controls) for traffic, controls in runs]

    def drive():
        return [traffic.drive(controls) for traffic, controls in runs]

    passages = np.concatenate(drive())
    driven = np.sum(passages["end_time"] - passages["start_time"] - passages["waited"], dtype=float)
    return lambda: driven / _cpu_seconds(drive)


def _approach(lanes):
    scenario = samples.arterial(
        road__lanes=lanes, traffic__demand=630 * lanes, road__length="500 m"
    )
    plan, model = plan_for(scenario), calibrated(scenario)
    (vsl,), fit = plan.controls, fit_driver(run_trial, plan.typical, DRIVERS[0], Work())
    trial = SumoTrial(
        plan, draw_trips(plan, 24 // lanes, plan.period_cycles, seed=1), fit, "with-vsl"
    )
    traffic = draw_traffic(approach_street(model), np.random.default_rng(1), 900 // lanes)
    return trial.files(), [(traffic, {0: approach_control(model, vsl)})]


def _corridor():
    corridor = three_lane_corridor(8)
    street = sumo_street({"now": sumo_case(corridor)})
    fit = fit_driver(run_trial, street.typical, DRIVERS[0], Work())
    traffic = draw_trips(street, 1, 15, seed=1)
    runs = [
        (
            draw_traffic(
                vehicle_street(corridor_street(corridor, way)), np.random.default_rng(1), 40
            ),
            {},
        )
        for way in corridor.travel_directions
    ]
    return SumoTrial(street, traffic, fit, "now").files(), runs


def against_sumo():
    if not find_sumo():
        yield "Skipped", "SUMO is not installed"
        return
    cases = {
        "One lane with a VSL": _approach(1),
        "Three lanes with a VSL": _approach(3),
        "A three-lane corridor of 8 signals": _corridor(),
    }
    for name, (files, runs) in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            rates = (_kernel_rate(runs, models) for models in (ALL_FUEL, CIRCLES_FUEL, NO_FUEL))
            theirs, *ours = medians(_sumo_rate(files, Path(folder)), *rates, rounds=5)
        yield f"{name}: SUMO, vehicle-seconds per CPU second", f"{theirs:,.0f}"
        ratios = "; ".join(f"{rate / theirs:,.0f} ×" for rate in ours)
        yield f"{name}: kernel / SUMO, with 3; 1; 0 fuel models", ratios
