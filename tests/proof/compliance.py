"""What a control keeps of its saving when few obey it, by the vehicle model and by SUMO.

Run it with `python -m tests.proof.compliance --out DIR`. SUMO's trajectories are priced by our
three fuel models as well as by its own, so that a difference in driving is not mistaken for one in
fuel.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from typer import Option

from core import DEFAULT_SEED, Work
from core.estimates import ratio
from core.vehicles.fuel import PETROL_CO2, FuelModel
from ctasep_gui.cli.terminal import show, tell
from ctasep_gui.reports.document import Number, Table
from ctasep_gui.reports.formats.spreadsheets import csv_bytes
from scenarios import Scenario
from scenarios.definition.corridor import Direction
from scenarios.studies.approach.vehicles import study_vehicles
from scenarios.sumo.calibration import fit_driver
from scenarios.sumo.drivers import drivers_named
from scenarios.sumo.plan import plan_for
from scenarios.sumo.runs import finished_run, read_records, run_trial, speed_rows
from scenarios.sumo.street import approach_in_sumo
from scenarios.sumo.traffic import draw_traffic
from scenarios.sumo.trial import SumoTrial
from scenarios.to_models.controls import ControlKind, ControlSetting
from tests.core.vehicles.streets import trajectory_fuel
from tests.proof.remembering import remembered
from units import quantity

COMPLIANCES = (1.0, 0.5, 0.2)
FIGURES = ["Stops (points)", "Delay (s)", *(f"{each.name} (g)" for each in FuelModel), "HBEFA (g)"]

_SPEED = re.compile(rb'<vehicle id="(\d+)"[^>]*? speed="([^"]+)"[^>]*? lane="(?:exit-)?f1')
"""A vehicle past the upstream signal, with its speed."""


def platoon_road(lanes):
    """A road of cars whose platoons meet the red, where a control has much to save."""
    entries = {"road.length": "700 m", "road.speed_limit": "70 km/h", "road.lanes": lanes}
    entries |= {"signal.cycle": 100, "signal.green": 46, "traffic.demand": 500 * lanes}
    entries |= {"upstream.green": 50, "upstream.offset": 80, "upstream.through_share": "85 %"}
    return Scenario.from_entries(entries | {"traffic.heavy_vehicles": "0 %"})


def _settings(scenario):
    sign = ControlSetting.timed(scenario, ControlKind.SIGN, quantity(600, "m"))
    return sign, ControlSetting(ControlKind.VSL, quantity(300, "m"), quantity(40, "km/h"))


@dataclass(frozen=True)
class PricedTrips:
    """[figure, vehicle], with the rows of `FIGURES`. The delay's row holds the trip's duration."""

    figures: np.ndarray


def priced_trips(trial):
    """Run a trial, and price each vehicle's speeds from the upstream signal to the road's end."""
    speeds = defaultdict(list)
    with finished_run(trial, Work()) as folder:
        record = read_records(folder, trial)
        for name, speed in speed_rows(folder, _SPEED):
            speeds[int(name)].append(float(speed))
    paths = [np.array(speeds[number]) for number in range(len(trial.traffic.trips))]
    co2 = PETROL_CO2 * np.transpose([trajectory_fuel(path, 1.0, False) for path in paths])
    return PricedTrips(np.vstack([100.0 * record.stops, record.duration, co2, record.co2]))


def sumo_changes(scenario, driver, periods, cache):
    """Yield the change in each of `FIGURES`, for each control and then each compliance."""
    plan = plan_for(scenario, 15, _settings(scenario))
    fit = fit_driver(run_trial, plan.typical, driver, Work())
    traffic = draw_traffic(plan, periods, plan.period_cycles, DEFAULT_SEED)
    period = np.array([trip.period for trip in traffic.trips])
    controls = [replace(one, compliance=share) for one in plan.controls for share in COMPLIANCES]
    street = approach_in_sumo(plan.today[Direction.FORWARD], controls)

    def sums(case):
        trial = SumoTrial(street, traffic, fit, case)
        given = trial.files(), trial.controls, "priced"
        rows = remembered(cache, given, PricedTrips, partial(priced_trips, trial)).figures
        return np.array([np.bincount(period + 1, row)[1:] for row in rows])

    before, *afters = map(sums, street.cases)
    for after in afters:
        yield [ratio(change, np.bincount(period + 1)[1:]) for change in after - before]


def our_changes(scenario):
    """Yield the same from the vehicle model, which has no figure by HBEFA."""
    for setting in _settings(scenario):
        for compliance in COMPLIANCES:
            obeying = scenario.changed({"traffic.compliance": f"{100 * compliance:g} %"})
            study = study_vehicles(obeying, setting, seed=DEFAULT_SEED, work=Work())
            figures = study.change.stopped_share, study.change.delay
            by_model = [study.co2_change_by_model[each] for each in FuelModel]
            yield [*(each.estimate.value for each in figures), *by_model, None]


def compare(
    out: Annotated[Path, Option(metavar="DIR", help="For the data and SUMO's results.")],
    lanes: Annotated[list[int], Option(help="May be repeated.")] = (1, 2, 3),
    driver: Annotated[list[str], Option(help="May be repeated.")] = ("krauss", "idm"),
    periods: Annotated[int, Option(min=5, help="Quarter hours of one lane in SUMO.")] = 24,
):
    """Print the change a vehicle at three compliances. A second start resumes the first."""
    kinds = [(kind, share) for kind in ("Timed sign", "VSL") for share in COMPLIANCES]
    data = [["control", "compliance", "lanes", "model", "figure", "change", "half_width"]]
    rows = defaultdict(list)
    for count in lanes:
        scenario = platoon_road(count)
        models = {"ctasep": list(our_changes(scenario))}
        for each in drivers_named(driver):
            tell(f"{count} lanes, {each.label}")
            own_periods = max(periods // count, 5)
            models[each.label] = list(sumo_changes(scenario, each, own_periods, out / "cache"))
        for model, changes in models.items():
            for (kind, share), figures in zip(kinds, changes, strict=True):
                values = [getattr(each, "value", each) for each in figures]
                cells = [None if v is None else Number(v, 1, signed=True) for v in values]
                rows[kind].append([str(count), model, f"{100 * share:g} %", *cells])
                data += [
                    [kind, share, count, model, name, value, getattr(figure, "half_width", None)]
                    for name, value, figure in zip(FIGURES, values, figures, strict=True)
                ]
    (out / "compliance.csv").write_bytes(csv_bytes(data))
    show([Table(kind, ["Lanes", "Model", "Obey", *FIGURES], own) for kind, own in rows.items()])


if __name__ == "__main__":
    typer.run(compare)
