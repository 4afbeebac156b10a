"""Running a scenario through SUMO on several seeds."""

import tempfile
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from defusedxml.ElementTree import ParseError, iterparse, parse

from core import DEFAULT_SEED, Estimate, Work
from core.estimates import Values, mean, percent_change, ratio
from scenarios.errors import UserError
from scenarios.scenario import Scenario
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo, run_sumo
from scenarios.sumo.project import (
    DRIVERS,
    EXIT_METRES,
    LONGEST_WAIT_SECONDS,
    Driver,
    Plan,
    configuration_name,
    plan_for,
    write_project,
)
from units import Measured

LEAST_RUNS = 5

_DROPPED = (
    f"Some vehicles waited {LONGEST_WAIT_SECONDS} s to enter and were dropped, so SUMO's travel "
    "times over capacity are lower bounds."
)


@dataclass(frozen=True)
class SumoOutcome:
    """Travel time, not SUMO's timeLoss, which forgives the time lost to a lower limit. Unless the
    demand is saturated, it includes the wait to enter the road."""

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
    dropped: int
    """Vehicles that gave up waiting to enter."""


def _read_run(trips: Path, statistics: Path, plan: Plan) -> _Trips:
    """Refuses a run that ended early, which SUMO's exit status does not show."""
    try:
        summary = {each.tag: each.attrib for each in parse(str(statistics)).iter()}
        if float(summary["performance"]["end"]) >= plan.end:
            loaded, inserted, waiting = (
                int(summary["vehicles"][name]) for name in ("loaded", "inserted", "waiting")
            )
            return _Trips(*_read_trips(trips, plan), loaded - inserted - waiting)
    except (OSError, ParseError, KeyError):
        pass
    raise UserError(
        "SUMO stopped before the end of a run, so there is no second opinion. "
        "Check that the disk has room, and run it again."
    )


def _read_trips(path: Path, plan: Plan) -> tuple[int, float, int]:
    vehicles, seconds, stopped = 0, 0.0, 0
    for _, trip in iterparse(str(path)):
        if (
            trip.tag == "tripinfo"
            and float(trip.get("arrival")) >= plan.warm_up_cycles * plan.cycle
        ):
            vehicles += 1
            seconds += float(trip.get("duration")) - EXIT_METRES / plan.speed_limit
            seconds += 0 if plan.demand is None else float(trip.get("departDelay"))
            stopped += int(trip.get("waitingCount")) > 0
        trip.clear()
    return vehicles, seconds, stopped


def _outcome(trips: Values, plan: Plan) -> SumoOutcome:
    vehicles, seconds, stopped, _ = trips.T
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
            trips, statistics = f"trips-{index}.xml", f"statistics-{index}.xml"
            arguments = ["-c", configuration_name(driver, with_vsl), "--seed", str(own_seed)]
            arguments += ["--tripinfo-output", trips, "--statistic-output", statistics]
            run_sumo(program, arguments, folder, share)
            return _read_run(folder / trips, folder / statistics, plan)

        trips = np.array(list((work or Work()).map(run, range(len(cases)))))
    results = tuple(
        DriverResult(
            driver,
            _outcome(without, plan),
            _outcome(with_vsl, plan),
            percent_change(without[:, 0], with_vsl[:, 0]),
        )
        for driver, (without, with_vsl) in zip(DRIVERS, trips.reshape(-1, 2, runs, 4), strict=True)
    )
    if plan.demand is not None and trips[:, -1].any():
        plan = replace(plan, assumptions=(*plan.assumptions, _DROPPED))
    return SecondOpinion(results, plan, runs)
