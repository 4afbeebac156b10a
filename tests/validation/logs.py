"""The figures of docs/logs.md: `python -m tests.validation.logs [real] [sumo] [halves]`.

`real` and the real part of `halves` need CTASEP_LOGS to name the folder of the agencies' logs.
"""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import scenarios
from core import Work
from scenarios import LogChoice, judge_trial, measure_approach, read_log
from scenarios.importers.logs.trial import day_count
from scenarios.studies.approach.vehicles import study_vehicles
from scenarios.to_models.controls import ControlSetting
from tests.made_up_logs import ADVANCE, STOP_BAR, MadeUpStreet, as_log, csv_text

OREGON = LogChoice(
    phase=6, advance=(16, 17), stop_bar=(19, 20), lanes=2, speed_limit="35 mph", distance="308 ft"
)
UTAH = LogChoice(phase=6, advance=(6,), lanes=3, speed_limit="45 mph", distance="264 ft")
US_82 = LogChoice(
    signal="63082004", phase=6, advance=(9, 10), lanes=2, speed_limit="50 mph", distance="477 ft"
)
APPROACHES = {  # the files, the choice, and the delay in the field
    "Oregon": ("oregon_1136.parquet", OREGON, 10.2),
    "Utah": ("utah_7115_june.csv", UTAH, 28),
    "US 82, morning": ("us82_*.csv", replace(US_82, start="06:15", end="08:30"), 8.5),
    "US 82, midday": ("us82_*.csv", replace(US_82, start="09:30", end="14:54"), 12.8),
    "US 82, evening": ("us82_*.csv", replace(US_82, start="15:15", end="18:00"), 9.0),
}
MADE_UP = LogChoice(
    phase=2, advance=ADVANCE, stop_bar=STOP_BAR, lanes=2, speed_limit="40 mph", distance="250 m"
)
FIGURES = "vehicles_per_full_green", "on_green", "delay_s"


def real_log(pattern):
    return read_log(*Path(os.environ["CTASEP_LOGS"]).glob(pattern))


def simulated_delay(scenario):
    study = study_vehicles(scenario, ControlSetting.of(scenario), seed=1, hours=100, work=Work())
    return study.without_control.delay.to("s").value


def real():
    """The delay of the scenario from each real log, against the field's."""
    errors = []
    for name, (files, choice, field) in APPROACHES.items():
        approach = measure_approach(real_log(files), choice)
        scenario = scenarios.log_scenario(approach)
        delay = simulated_delay(scenario)
        at_random = simulated_delay(scenario.changed({"traffic.arrivals": None}))
        errors.append(abs(delay - field))
        print(f"{name}: field {field}, log {approach.figures.delay_s:.1f}, model {delay:.1f}")
        print(f"  with random arrivals {at_random:.1f}")
    print(f"Off by {np.mean(errors):.1f} s on average")


def print_alarms(name, trials):
    for figure in FIGURES:
        if clear := [change.is_clear for t in trials if (change := getattr(t, figure))]:
            print(f"{name}, {figure}: {sum(clear)} of {len(clear)}")


def halves():
    """How often two halves of an unchanged street show a change."""
    busy = MadeUpStreet(hours=((16, 1350), (17, 1450)), early_start=6)
    for days, day_to_day in (1, 0), (2, 0.02), (5, 0.02):
        trials = []
        for seed in range(150):
            street = replace(busy, days=days, day_to_day=day_to_day, seed=2 * seed)
            later = replace(street, first_day="2025-05-20", seed=2 * seed + 1)
            trials.append(
                judge_trial(*(measure_approach(as_log(s.rows()), MADE_UP) for s in (street, later)))
            )
        print_alarms(f"Made up, {day_count(trials[0].before)} days each", trials)
    # A real log has one day, so its halves are two stretches of one plan, one after the other.
    trials, clock = [], "{:02}:{:02}".format
    for pattern, choice, first, last in [
        ("oregon_1136.parquet", OREGON, 12, 14),
        (
            "oregon_1136.parquet",
            replace(OREGON, phase=2, advance=(2,), stop_bar=(), lanes=1),
            12,
            14,
        ),
        ("us82_*.csv", US_82, 6.5, 15),
        ("us82_*.csv", US_82, 15.5, 18.5),
        ("us82_*.csv", replace(US_82, phase=2, advance=(12,)), 6.5, 15),
    ]:
        log = real_log(pattern)
        for start, length in product(range(int(60 * first), int(60 * last), 30), (30, 60)):
            if start + 2 * length <= 60 * last:
                a, b, c = (clock(*divmod(start + n * length, 60)) for n in range(3))
                sides = (
                    measure_approach(log, replace(choice, start=s, end=e))
                    for s, e in ((a, b), (b, c))
                )
                trials.append(judge_trial(*sides))
    print_alarms("Real", trials)


CYCLE, GREEN, YELLOW, HOURS = 60, 25, 3, 2
NODES = """<nodes><node id="a" x="-900" y="0"/><node id="pre" x="-30" y="0" type="traffic_light"/>
<node id="main" x="0" y="0" type="traffic_light"/><node id="z" x="300" y="0"/></nodes>"""
EDGES = """<edges><edge id="pre" from="a" to="pre" speed="13.89"/>
<edge id="main" from="pre" to="main" speed="13.89"/>
<edge id="z" from="main" to="z" speed="13.89"/></edges>"""
ROUTES = """<routes><vTypeDistribution id="all">{}</vTypeDistribution><flow id="f" type="all"
from="pre" to="z" end="{}" period="exp({})" departSpeed="max"/></routes>"""
OPTIONS = "-n net.xml -a add.xml -r r.xml --step-length 0.5 --tripinfo-output trips.xml"


def sumo_run(folder, demand, seed, is_signal=True, has_presignal=False):
    """Run one lane in SUMO. Return its detectors' events, and each vehicle's time on the road."""
    import sumo

    def run(program, *arguments):
        line = [Path(sumo.SUMO_HOME, "bin", program), *map(str, arguments)]
        subprocess.run(line, cwd=folder, check=True, capture_output=True)

    def program(name, is_on, lead, green):
        phases = (
            [("G", green), ("y", YELLOW), ("r", CYCLE - green - YELLOW)]
            if is_on
            else [("G", CYCLE)]
        )
        lines = "".join(f'<phase state="{state}" duration="{time}"/>' for state, time in phases)
        head = f'<tlLogic id="{name}" programID="own" type="static" offset="{-lead}">'
        return f"{head}{lines}</tlLogic>"

    loop = '<instantInductionLoop id="{}" lane="{}_0" pos="{}" file="loops.xml"/>'.format
    drivers = "".join(
        f'<vType id="d{n}" tau="{tau}" accel="{accel}" speedDev="0.08" startupDelay="0.3"/>'
        for n, (tau, accel) in enumerate(product((0.9, 1.2, 1.5), (1.6, 2.0, 2.6)))
    )
    signals = program("main", is_signal, 0, GREEN) + program("pre", has_presignal, 5, GREEN + 3)
    files = {
        "n.xml": NODES,
        "e.xml": EDGES,
        "add.xml": f"<additional>{signals}{loop(1, 'pre', 600)}{loop(11, 'z', 0.1)}</additional>",
        "r.xml": ROUTES.format(drivers, 3600 * HOURS, demand / 3600),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    run("netconvert", "-n", "n.xml", "-e", "e.xml", "-o", "net.xml", "--no-internal-links")
    run("sumo", *OPTIONS.split(), "--seed", seed, "--end", 3600 * HOURS)
    codes, starts = {"enter": 82, "leave": 81}, range(0, 3600 * HOURS, CYCLE)
    rows = [
        (float(event.get("time")), codes[event.get("state")], int(event.get("id")))
        for event in ElementTree.parse(folder / "loops.xml").getroot()
        if event.get("state") in codes
    ]
    changes = (0, 1), (GREEN, 8), (GREEN + YELLOW, 10)
    rows += [(start + later, code, 2) for start in starts for later, code in changes]
    trips = ElementTree.parse(folder / "trips.xml").getroot()
    return np.array(sorted(rows)), np.mean([float(trip.get("timeLoss")) for trip in trips])


def sumo():
    """What comes back from logs that SUMO's detectors wrote."""
    choice = LogChoice(
        phase=2, advance=(1,), stop_bar=(11,), distance="300 m", speed_limit="50 km/h"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def logged(demand, days, **options):
            runs = [sumo_run(folder, demand, day, **options) for day in days]
            midnight = np.datetime64("2025-05-05T16:00:00").astype(int)
            rows = [
                np.add(rows, [midnight + 86_400 * day, 0, 0])
                for day, (rows, _) in zip(days, runs, strict=True)
            ]
            (folder / "log.csv").write_text(csv_text(np.concatenate(rows)))
            return measure_approach(read_log(folder / "log.csv"), choice), runs

        for demand in 300, 550:
            approach, runs = logged(demand, range(3))
            free = np.mean([sumo_run(folder, demand, day, is_signal=False)[1] for day in range(3)])
            delay = np.mean([loss for _, loss in runs]) - free
            print(f"{demand} veh/h: SUMO's delay is {delay:.1f} s")
            print(f"  log: {approach.figures}, yellow {approach.records.yellow}")
            print(f"  model: {simulated_delay(scenarios.log_scenario(approach)):.1f} s")
        flows = []
        for has_presignal, days in (False, range(3)), (True, range(7, 10)):
            _, runs = logged(1200, days, has_presignal=has_presignal)
            crossed = [
                rows[(rows[:, 1] == 82) & (rows[:, 2] == 11) & (rows[:, 0] > 600), 0]
                for rows, _ in runs
            ]
            flows.append(np.mean([len(times) for times in crossed]) * CYCLE / (3600 * HOURS - 600))
            headways = np.concatenate(
                [
                    np.diff(t)[
                        (t[:-1] % CYCLE > 9) & (t[1:] % CYCLE < GREEN) & (np.diff(t) < GREEN)
                    ]
                    for t in crossed
                ]
            )
            print(f"Saturated: {flows[-1]:.2f} a green, at {3600 / headways.mean():.0f} veh/h")
        for demand in 650, 1200:
            trial = judge_trial(
                logged(demand, range(3))[0], logged(demand, range(7, 10), has_presignal=True)[0]
            )
            print(f"Trial at {demand} veh/h: {trial.vehicles_per_full_green}, {trial.delay_s}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("real", "sumo", "halves"):
        {"real": real, "sumo": sumo, "halves": halves}[part]()
