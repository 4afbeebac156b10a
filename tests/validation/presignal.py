"""A pre-signal's gain beside SUMO's, and beside the best VSL's, for docs/validation.md.

python -m tests.validation.presignal        the table against SUMO, in about 8 minutes of CPU
python -m tests.validation.presignal vsl    the pre-signal and the best postable VSL, by cycle
"""

import re
import sys
from dataclasses import replace

import numpy as np

from core import DEFAULT_SEED, Work
from core.vehicles import compare
from scenarios import Scenario, assess
from scenarios.studies.capacity.optimum import best_postable_vsl
from scenarios.sumo.drivers import ALL_DRIVERS, Driver
from scenarios.sumo.opinion import try_controls
from scenarios.sumo.plan import plan_for
from scenarios.sumo.runs import run_trial
from scenarios.sumo.street import approach_in_sumo
from scenarios.sumo.trial import SumoTrial
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.vehicle_model import calibrated

GENTLE = Driver("gentle", "Krauss, starting at 1.65 m/s²", {})
"""SUMO's cars start at 2.6 m/s². This one, at the peak that GPS traces show, tests the cause."""
DRIVERS = (*ALL_DRIVERS, Driver("eidm", "EIDM", {"carFollowModel": "EIDM"}), GENTLE)
STREETS = (  # cycle and green in s, limit in km/h, lanes, trucks in %
    (40, 15, 50, 1, 0),
    (60, 25, 30, 1, 2),
    (60, 25, 50, 2, 5),
    (60, 25, 70, 1, 15),
    (90, 30, 50, 1, 2),
    (90, 40, 80, 2, 5),
    (120, 50, 50, 3, 10),
    (150, 60, 60, 2, 15),
)
LANE_MINUTES = 150
RUNS = 5


def street(cycle, green, limit=50, lanes=1, trucks=2):
    entries = {"road.length": "300 m", "road.speed_limit": f"{limit} km/h", "road.lanes": lanes}
    entries |= {"signal.cycle": cycle, "signal.green": green, "signal.yellow": 3}
    entries |= {"road.saturation_flow": round(1800 / (1 + trucks / 100))}
    entries |= {"traffic.heavy_vehicles": f"{trucks} %"}
    return Scenario.from_entries(entries | {"advice.kind": "presignal"})


class VariedDrivers(SumoTrial):
    """Drivers who differ in time gap and acceleration. Alike, they would fill every green with the
    same whole number of vehicles, which hides a gain or doubles it."""

    def files(self, with_detectors=False):
        def varied(match):
            line, percent = match[0], int(match[2])
            gap, vigour = np.sin([2.4 * percent, 1.3 * percent])  # neither follows the speed
            tau = max(self.fit.time_gap * (1 + 0.3 * gap), 0.5)
            car, truck = (1.65, 1.0) if self.fit.driver == GENTLE else (2.6, 1.3)
            accel = (truck if match[1] == "truck" else car) * (1 + 0.2 * vigour)
            return re.sub(r'tau="[^"]*"', f'tau="{tau:.3f}" accel="{accel:.3f}"', line)

        files = super().files(with_detectors).items()
        return {
            name: re.sub(r'<vType id="(car|truck)(\d+)".*', varied, text) for name, text in files
        }


def run_varied(trial, work):
    fields = trial.street, trial.traffic, trial.fit, trial.case
    return run_trial(VariedDrivers(*fields, trial.stays_green, trial.counts_stops), work)


def beside_sumo():
    print("| Street | Lead, end | Ours |", " | ".join(driver.label for driver in DRIVERS), "|")
    for row in STREETS:
        scenario, lanes = street(*row), row[3]
        control = ControlSetting.of(scenario).control(scenario)
        ours = compare(calibrated(scenario).approach, control).capacity_percent
        plan = plan_for(scenario, LANE_MINUTES / lanes / RUNS)
        with_all_lanes = replace(plan.typical, lanes=lanes, length=control.distance)
        plan = replace(plan, **vars(approach_in_sumo((with_all_lanes,), plan.controls)))
        cells = []
        for driver in DRIVERS:
            (result,) = try_controls(plan, driver, RUNS, DEFAULT_SEED, Work(), run_varied)
            gain = result.change.capacity.estimate
            cells.append(f"{gain.value:.1f} ± {gain.half_width:.1f} ({result.borrowed:.1f} s)")
        timing = f"{control.lead}, {control.early_end}"
        print(f"| {row} | {timing} | {ours.value:.1f} |", " | ".join(cells), "|", flush=True)


def beside_the_vsl():
    print("| Cycle / green | Best postable VSL | Pre-signal at 30 m |")
    for cycle, green in (20, 12), (40, 20), (60, 30), (90, 45), (120, 60):
        scenario = street(cycle, green)
        bare = scenario.changed({"advice.kind": None})
        best = best_postable_vsl(bare, DEFAULT_SEED, Work())
        vsl = assess(bare.changed(best.entries(bare))) if best else None
        text = f"{vsl.gain_range.text}, {vsl.setting.text(bare.unit_system)}" if vsl else "none"
        print(f"| {cycle} / {green} | {text} | {assess(scenario).gain_range.text} |", flush=True)


if __name__ == "__main__":
    beside_the_vsl() if sys.argv[1:] == ["vsl"] else beside_sumo()
