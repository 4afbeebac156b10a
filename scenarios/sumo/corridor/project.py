"""A corridor's plans as a project for sumo or sumo-gui."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from core import DEFAULT_SEED
from core.vehicles import InVehicle
from scenarios.sumo.corridor.street import SumoCase, sumo_street
from scenarios.sumo.corridor.traffic import corridor_traffic
from scenarios.sumo.corridor.trial import CorridorTrial
from scenarios.sumo.drivers import DRIVERS, Driver, DriverFit
from scenarios.sumo.project import NOT_FITTED, write_files


def corridor_omissions(plans: Mapping[str, SumoCase], is_fitted: bool) -> list[str]:
    """Say in sentences what a written project lacks, compared with the second opinion."""
    controls = [each for plan in plans.values() for each in plan.controls.values()]
    lacks = [] if is_fitted else [NOT_FITTED]
    if not all(isinstance(control, InVehicle) for control in controls):
        lacks.append(
            "The project has no timed signs or VSLs, which are operated while SUMO runs and "
            "cannot be written into its files."
        )
    return lacks


def write_corridor_project(
    plans: Mapping[str, SumoCase],
    folder: Path,
    overwrite: bool = False,
    fits: Sequence[DriverFit | Driver] = DRIVERS,
    minutes: float = 30,
) -> list[Path]:
    """Write one run of each plan for each driver, and return the files' paths.

    A driver that is given without its fit, which only SUMO can find, keeps SUMO's own time gap.
    """
    street = sumo_street(plans)
    seconds = street.cycle * max(round(60 * minutes / street.cycle), 1)
    traffic = corridor_traffic(street.today.approaches, street.cycle, 1, seconds, DEFAULT_SEED)
    files: dict[str, str] = {}
    for each in fits:
        fit = (
            each
            if isinstance(each, DriverFit)
            else DriverFit(each, street.typical.approach.effective_green)
        )
        for name in plans:
            files |= CorridorTrial(street, traffic, fit, name).files()
    return write_files(files, folder, overwrite)
