"""Running one trial in a temporary folder, and reading what became of each trip."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
from defusedxml.ElementTree import ParseError, iterparse, parse

from core import Work
from core.estimates import Values
from core.vehicles.drivers import STOPPED
from scenarios.errors import UserError
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo, run_sumo
from scenarios.sumo.steering import free_port, steer
from scenarios.sumo.trial import SumoTrial

_TRIP_OUTPUT = ("--tripinfo-output", "trips.xml", "--device.emissions.probability", "1")
"""The arguments with which SUMO writes each trip's times and emissions."""
_SPEED_OUTPUT = (
    *("--fcd-output", "speeds.xml", "--fcd-output.attributes", "speed,lane"),
    *("--device.fcd.period", "1"),
)
"""The arguments with which SUMO writes each vehicle's speed and lane in every second."""
_SLOW = re.compile(rb'id="(\d+)"[^>]*? speed="([01]\.\d+)"[^>]*? lane="([fb]\d+)\.')
"""A vehicle under 2 m/s before a stop line, with its speed and the name of its link."""
_CHUNK_BYTES = 1 << 22


@dataclass(frozen=True)
class TripRecords:
    """A value for each trip, in the order of the traffic's trips.

    Times are in seconds, and are NaN where they were not measured or the trip did not get so far.
    """

    duration: Values
    """The time from its departure until it left the street."""
    waited: Values
    """The part of that time which it spent outside, waiting for room to enter."""
    co2: Values
    """The grams of CO2 emitted over the whole trip."""
    stops: Values
    """The number of studied stop lines before which it fell under 5 km/h."""
    entered: Values
    """On an approach, when it came onto the approach's own road."""
    crossed: Values
    """On an approach, when it crossed the stop line."""
    cruising_co2: float
    """The grams that a vehicle emits on an approach's own road, if the signal stays green."""


Runner: TypeAlias = Callable[[SumoTrial, Work], TripRecords]
"""`run_trial`, or something that remembers its records."""


@contextmanager
def finished_run(trial: SumoTrial, work: Work) -> Iterator[Path]:
    """Run SUMO on a trial's files, and lend the folder with its output for reading.

    Raises a UserError if SUMO stopped before the end, which its exit status does not show, or if
    its output turns out to be cut short while it is read.
    """
    program = find_sumo()
    if program is None:
        raise UserError(HOW_TO_GET_SUMO)
    arguments = ["-c", f"{trial.name}.sumocfg", "--statistic-output", "statistics.xml"]
    arguments += () if trial.street.is_saturated else _TRIP_OUTPUT
    arguments += _SPEED_OUTPUT if trial.counts_stops else ()
    with tempfile.TemporaryDirectory(prefix="ctasep-") as name:
        folder, operate = Path(name), None
        try:
            for file, text in trial.files(with_detectors=trial.street.is_approach).items():
                (folder / file).write_bytes(text.encode())
        except OSError as error:
            raise UserError(f"SUMO's files cannot be written: {error.strerror}.") from None
        if steering := trial.steering:
            port = free_port()
            arguments += ["--remote-port", str(port)]
            operate = partial(steer, program, port=port, steering=steering, work=work)
        run_sumo(program, arguments, folder, work, operate)
        try:
            summary = {tag.tag: tag.attrib for tag in parse(str(folder / "statistics.xml")).iter()}
            if float(summary["performance"]["end"]) >= trial.traffic.end:
                yield folder
                return
        except (OSError, ParseError, KeyError):
            pass
        raise UserError(
            "SUMO stopped before the end of a run, so there is no second opinion. "
            "Check that the disk has room, and run it again."
        )


def speed_rows(folder: Path, pattern: re.Pattern[bytes]) -> Iterator[tuple[bytes, ...]]:
    """Yield each match's groups in SUMO's file of speeds, which is too long to parse as XML."""
    last = b""
    with (folder / "speeds.xml").open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES) + file.readline():
            last = (last + chunk)[-100:]
            yield from pattern.findall(chunk)
    if b"</fcd-export>" not in last:
        raise ParseError


def _stops(folder: Path, trial: SumoTrial) -> list[int]:
    """List a trip's number once for each studied link on which it stopped.

    SUMO's own count begins at 0.1 m/s, and would take a creeping queue for no stop at all.
    """
    studied = {trial.road(place).name.encode() for place in trial.street.studied}
    rows = speed_rows(folder, _SLOW)
    stopped = {(int(name), link) for name, speed, link in rows if float(speed) < STOPPED}
    return [number for number, link in stopped if link in studied]


def read_records(folder: Path, trial: SumoTrial) -> TripRecords:
    """Read the output that SUMO left in a folder."""
    street, count, cruising = trial.street, len(trial.traffic.trips), 0.0
    duration, waited, co2, entered, crossed = np.full((5, count), np.nan)
    for _, event in iterparse(str(folder / "passages.xml")) if street.is_approach else ():
        if event.get("state") == "enter":
            times = crossed if event.get("id").startswith("line") else entered
            times[int(event.get("vehID"))] = float(event.get("time"))
        event.clear()
    for _, trip in () if street.is_saturated else iterparse(str(folder / "trips.xml")):
        if trip.tag == "tripinfo":
            number = int(trip.get("id"))
            waited[number] = float(trip.get("departDelay"))
            duration[number] = waited[number] + float(trip.get("duration"))
            co2[number] = float(trip.find("emissions").attrib["CO2_abs"]) / 1000
            entered[number] = np.fmax(entered[number], float(trip.get("depart")))
            trip.clear()
    if street.is_approach and trial.stays_green:
        edges = parse(str(folder / "cruising.xml")).iter("edge")
        cruising = sum(float(edge.get("CO2_abs", 0)) for edge in edges) / 1000 / max(count, 1)
    stopped = np.array(_stops(folder, trial) if trial.counts_stops else [], int)
    stops = np.bincount(stopped, minlength=count)
    return TripRecords(duration, waited, co2, stops, entered, crossed, cruising)


def run_trial(trial: SumoTrial, work: Work) -> TripRecords:
    """Run SUMO once, and read its results."""
    with finished_run(trial, work) as folder:
        records = read_records(folder, trial)
    if not trial.street.is_saturated and np.isnan(records.duration).any():
        mend = "the demand at the approaches that are over capacity"
        if trial.street.is_approach:
            mend = "traffic.demand, or make it saturated to compare capacities"
        raise UserError(
            f"In SUMO a queue never clears, so there is no second opinion. Lower {mend}."
        )
    return records
