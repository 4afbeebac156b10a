"""A trial as SUMO's files, and a scenario as a project for sumo or sumo-gui."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from core import DEFAULT_SEED
from core.vehicles import InVehicle, Vsl
from core.vehicles.timing import TimedSign
from scenarios.files.disk import make_folder, refuse_existing, write_atomically
from scenarios.sumo.drivers import DRIVERS, DriverFit
from scenarios.sumo.plan import SumoPlan, plan_for
from scenarios.sumo.rendering import configuration_text, render, signals_text
from scenarios.sumo.traffic import at_demand, saturated
from scenarios.sumo.trial import SumoTrial

__all__ = ["DRIVERS", "configuration_name", "files_of", "omissions", "plan_for", "write_project"]

NOT_FITTED = "The project's drivers are fitted to the saturation flow only once SUMO has run."

_SLOWEST_SIGN = 0.01
"""The lowest VSL in m/s. Drivers ignore a VSL by multiplying it, which would not work with 0."""


def configuration_name(trial: SumoTrial) -> str:
    """Name the `.sumocfg` file of a trial after its driver and whether it has a control."""
    return f"{trial.fit.driver.name}-{'with' if trial.control else 'without'}-vsl.sumocfg"


def files_of(trial: SumoTrial, with_detectors: bool = False) -> dict[str, str]:
    """Return the text of each of a trial's files, by name.

    A timed sign is in none of them, because `steering.py` operates it while SUMO runs.
    """
    name, control, traffic = trial.fit.driver.name, trial.control, trial.traffic
    vsl = control if isinstance(control, Vsl) and trial.zone else None
    values = {
        "trial": trial,
        "traffic": traffic,
        "edges": trial.edges,
        "limit": round(trial.plan.approach.speed_limit, 3),
        "types": sorted({(each.is_heavy, each.speed_percent) for each in traffic.vehicles}),
        "vsl": vsl and replace(vsl, speed=round(max(vsl.speed, _SLOWEST_SIGN), 3)),
    }
    files = {
        "road.net.xml": render("road.net.xml", **values),
        f"{name}.rou.xml": render("traffic.rou.xml", **values),
        f"{name}-signals.add.xml": signals_text(trial.signals),
    }
    if vsl:
        files[f"{name}-vsl.add.xml"] = render("vsl.add.xml", **values)
    if with_detectors:
        files["detectors.add.xml"] = render("detectors.add.xml", **values)
    advice = control if isinstance(control, InVehicle) else None
    draws = [each.compliance_draw for each in traffic.vehicles]
    configuration = configuration_text(files, traffic.end, traffic.seed, advice, draws)
    return files | {configuration_name(trial): configuration}


def omissions(plan: SumoPlan, is_fitted: bool) -> list[str]:
    """Say in sentences what a written project lacks, compared with the second opinion."""
    lacks = []
    if isinstance(plan.controls[0], TimedSign):
        lacks.append(
            "The project has only the runs without control: SUMO's files cannot describe a sign "
            "whose speed drivers hold until the green."
        )
    if not is_fitted:
        lacks.append(NOT_FITTED)
    return lacks


def write_project(
    plan: SumoPlan, folder: Path, overwrite: bool = False, fits: Sequence[DriverFit] = ()
) -> list[Path]:
    """Write one run for each driver, without and with control, and return the files' paths.

    Without `fits`, which only SUMO can find, the drivers and the green are not fitted to the
    saturation flow.
    """
    if plan.demand is None:
        cycles = plan.periods * plan.period_cycles
        traffic = saturated(plan, cycles, DEFAULT_SEED, plan.approach.length)
    else:
        traffic = at_demand(plan, plan.demand, plan.periods, DEFAULT_SEED)
    files: dict[str, str] = {}
    for fit in fits or [DriverFit(driver, plan.approach.effective_green) for driver in DRIVERS]:
        for control in None, plan.controls[0]:
            if not isinstance(control, TimedSign):
                files |= files_of(SumoTrial(plan, traffic, fit, control))
    return write_files(files, folder, overwrite)


def write_files(files: Mapping[str, str], folder: Path, overwrite: bool) -> list[Path]:
    """Write texts by name into a folder. Unless `overwrite`, a file in the way stops them all."""
    if not overwrite:
        refuse_existing(folder / name for name in files)
    make_folder(folder)
    for name, text in files.items():
        write_atomically(folder / name, text.encode())
    return [folder / name for name in files]
