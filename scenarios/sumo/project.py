"""A street's cases as a project for sumo or sumo-gui."""

from collections.abc import Sequence
from pathlib import Path

from core import DEFAULT_SEED
from core.vehicles import InVehicle
from core.vehicles.timing import TimedSign
from core.vehicles.traffic import period_cycles
from scenarios.files.disk import make_folder, refuse_existing, write_all
from scenarios.sumo.drivers import DRIVERS, Driver, DriverFit
from scenarios.sumo.plan import plan_for
from scenarios.sumo.street import SumoStreet
from scenarios.sumo.traffic import draw_traffic
from scenarios.sumo.trial import SumoTrial

__all__ = ["omissions", "plan_for", "write_project"]


def omissions(street: SumoStreet, is_fitted: bool) -> list[str]:
    """Say in sentences what a written project lacks, compared with the second opinion."""
    controls, lacks = [control for _, control in street.all_controls], []
    if street.is_approach and any(isinstance(control, TimedSign) for control in controls):
        lacks.append(
            "The project has only the runs without control: SUMO's files cannot describe a sign "
            "whose speed drivers hold until the green."
        )
    if not (street.is_approach or all(isinstance(control, InVehicle) for control in controls)):
        lacks.append(
            "The project has no timed signs or VSLs, which are operated while SUMO runs and "
            "cannot be written into its files."
        )
    if not is_fitted:
        lacks.append(
            "The project's drivers are fitted to the saturation flow only once SUMO has run."
        )
    return lacks


def write_project(
    street: SumoStreet,
    folder: Path,
    overwrite: bool = False,
    fits: Sequence[DriverFit | Driver] = (),
    minutes: float = 30,
) -> list[Path]:
    """Write one run of each case for each driver, and return the files' paths.

    A driver that is given without its fit, which only SUMO can find, keeps SUMO's own time gap.
    Unless `overwrite`, a file in the way stops them all.
    """
    traffic = draw_traffic(street, 1, period_cycles(street.cycle, 60 * minutes), DEFAULT_SEED)
    files, green = dict[Path, bytes](), street.typical.signal.effective_green
    for driver in fits or DRIVERS:
        fit = driver if isinstance(driver, DriverFit) else DriverFit(driver, green)
        for trial in (SumoTrial(street, traffic, fit, case) for case in street.cases):
            if not (street.is_approach and trial.steering):
                files |= {folder / name: text.encode() for name, text in trial.files().items()}
    if not overwrite:
        refuse_existing(files)
    make_folder(folder)
    write_all(files)
    return list(files)
