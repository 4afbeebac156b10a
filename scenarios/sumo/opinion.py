"""Running a scenario through SUMO on several seeds."""

import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from defusedxml.ElementTree import iterparse

from core import DEFAULT_SEED, Estimate, Work
from core.estimates import Values, mean, percent_change, ratio
from scenarios.errors import UserError
from scenarios.scenario import Scenario
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo, run_sumo
from scenarios.sumo.project import (
    DRIVERS,
    EXIT_METRES,
    Driver,
    Plan,
    configuration_name,
    plan_for,
    write_project,
)
from units import Measured

LEAST_RUNS = 5


@dataclass(frozen=True)
class SumoOutcome:
    """Travel time, not SUMO's timeLoss, which forgives the time lost to a lower limit."""

    throughput: Measured
    travel_time: Measured | None
    stopped_share: Measured | None


@dataclass(frozen=True)
class DriverResult:
    driver: Driver
    without_vsl: SumoOutcome
    with_vsl: SumoOutcome
    gain_percent: Estimate | None


@dataclass(frozen=True)
class SecondOpinion:
    drivers: tuple[DriverResult, ...]
    plan: Plan
    runs: int


class _Trips(NamedTuple):
    vehicles: int
    seconds: float
    stopped: int


def _read_trips(path: Path, plan: Plan) -> _Trips:
    vehicles, seconds, stopped = 0, 0.0, 0
    for _, trip in iterparse(str(path)):
        if (
            trip.tag == "tripinfo"
            and float(trip.get("arrival")) >= plan.warm_up_cycles * plan.cycle
        ):
            vehicles += 1
            seconds += float(trip.get("duration")) - EXIT_METRES / plan.speed_limit
            stopped += int(trip.get("waitingCount")) > 0
        trip.clear()
    return _Trips(vehicles, seconds, stopped)


def _outcome(trips: Values, plan: Plan) -> SumoOutcome:
    vehicles, seconds, stopped = trips.T
    time, stops = ratio(seconds, vehicles), ratio(100 * stopped, vehicles)
    return SumoOutcome(
        Measured(mean(vehicles * 3600 / (plan.measured_cycles * plan.cycle)), "veh/h"),
        Measured(time, "s") if time else None,
        Measured(stops, "%") if stops else None,
    )


def second_opinion(
    scenario: Scenario,
    *,
    runs: int = LEAST_RUNS,
    minutes: float = 30,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
) -> SecondOpinion:
    """Each driver, without and with VSL, on `runs` seeds of `minutes` measured minutes each."""
    if runs < LEAST_RUNS:
        raise UserError(f"runs is {runs}. An interval needs {LEAST_RUNS} or more.")
    program, plan = find_sumo(), plan_for(scenario, minutes)
    if program is None:
        raise UserError(HOW_TO_GET_SUMO)
    seeds = np.random.SeedSequence(seed).generate_state(runs) >> 1
    cases = list(product(DRIVERS, (False, True), seeds))
    with tempfile.TemporaryDirectory(prefix="ctasep-") as name:
        folder = Path(name)
        write_project(plan, folder)

        def run(index: int, share: Work) -> _Trips:
            driver, with_vsl, own_seed = cases[index]
            output = f"trips-{index}.xml"
            arguments = ["-c", configuration_name(driver, with_vsl), "--seed", str(own_seed)]
            run_sumo(program, [*arguments, "--tripinfo-output", output], folder, share)
            return _read_trips(folder / output, plan)

        trips = np.array(list((work or Work()).map(run, range(len(cases)))))
    results = tuple(
        DriverResult(
            driver,
            _outcome(without, plan),
            _outcome(with_vsl, plan),
            percent_change(without[:, 0], with_vsl[:, 0]),
        )
        for driver, (without, with_vsl) in zip(DRIVERS, trips.reshape(-1, 2, runs, 3), strict=True)
    )
    return SecondOpinion(results, plan, runs)
