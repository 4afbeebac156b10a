"""Controller logs of a made-up street, whose true figures are known.

`python -m tests.made_up_logs` writes the bundled ones again.
"""

import gzip
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

HEADER = "SignalID,Timestamp,EventCode,EventParam"
ADVANCE, STOP_BAR = (1, 2), (11, 12)


@dataclass(frozen=True)
class MadeUpStreet:
    """Phase 2 of a coordinated signal with two lanes. Times are in s."""

    first_day: str = "2025-05-13"  # a Tuesday
    days: int = 1
    hours: tuple = ((15, 1000), (16, 1000))
    """Each hour of the day, with its veh/h."""
    cycle: float = 90
    green: float = 40
    early_start: float = 0
    """Each green starts up to this much early."""
    headway: float = 2.0
    loss: float = 2.5
    drive: float = 14.0
    """From the advance detectors, which is 250 m at 40 mph."""
    platoon: tuple = (0.5, 70, 25)
    """The share that comes in a platoon, its start after the usual green's, and its length."""
    day_to_day: float = 0.0
    """The standard deviation of a day's headways, and a third of that of its demand."""
    seed: int = 1

    def _day(self, midnight, random):
        begin, end = (midnight + 3600 * hour for hour in (self.hours[0][0], self.hours[-1][0] + 1))
        usual = np.arange(begin, end, self.cycle)
        starts, ends = usual - random.uniform(0, self.early_start, len(usual)), usual + self.green
        events = [(starts, 1, 2), (ends, 8, 2), (ends + 4, 10, 2), (ends + 6, 11, 2)]
        busy, slow = 1 + self.day_to_day * random.normal(size=2) * (3, 1)
        flows = np.array([dict(self.hours)[(time - midnight) // 3600] for time in usual])
        share, platoon_at, platoon_lasts = self.platoon
        cycles = np.repeat(usual, random.poisson(busy * flows * self.cycle / 3600))
        when, is_in_platoon = random.random(len(cycles)), random.random(len(cycles)) < share
        due = np.sort(
            cycles + np.where(is_in_platoon, platoon_at + platoon_lasts * when, self.cycle * when)
        )
        due, lanes, green, delays = due[due < end], ([-np.inf], [-np.inf]), 0, []
        for arrival, headway in zip(
            due, slow * self.headway * random.gamma(25, 1 / 25, len(due)), strict=True
        ):
            lane = min(lanes, key=lambda crossed: crossed[-1])  # the shorter queue
            while green < len(starts):
                time = max(arrival, lane[-1] + headway, starts[green] + self.loss + headway)
                if max(arrival, lane[-1] + self.headway) <= ends[green] + 3:
                    lane.append(time)
                    delays.append(time - arrival)
                    break
                green += 1
        for number, lane in enumerate(lanes):
            events += [
                (due[number::2] - self.drive, 82, ADVANCE[number]),
                (lane[1:], 82, STOP_BAR[number]),
            ]
        return events, delays

    def simulate(self):
        """Return the events as rows of (time, code, parameter), and each vehicle's wait."""
        random, rows, delays = np.random.default_rng(self.seed), [], []
        first = np.datetime64(self.first_day, "s").astype(int)
        for day in range(self.days):
            events, waits = self._day(first + 86_400 * day, random)
            rows += [
                np.column_stack(np.broadcast_arrays(np.round(t, 1), *kind)) for t, *kind in events
            ]
            delays += waits
        rows = np.concatenate(rows)
        return rows[np.lexsort(rows.T[::-1])], np.array(delays)

    def rows(self):
        return self.simulate()[0]


def csv_text(rows, signal="12"):
    stamps = np.datetime_as_string(np.rint(1000 * rows[:, 0]).astype("datetime64[ms]"))
    lines = (
        f"{signal},{stamp[:-2].replace('T', ' ')},{code:.0f},{parameter:.0f}"
        for stamp, (_, code, parameter) in zip(stamps, rows.tolist(), strict=True)
    )
    return "\n".join([HEADER, *lines, ""])


def as_log(rows):
    """The log that a file of these rows would give, without the file."""
    from scenarios.importers.logs.events import Log, SignalLog

    kinds = {(int(code), int(parameter)) for code, parameter in rows[:, 1:].tolist()}
    events = {kind: np.unique(rows[(rows[:, 1:] == kind).all(axis=1), 0]) for kind in kinds}
    return Log("made up", (SignalLog("12", events),))


ELM_STREET = MadeUpStreet(
    days=3,
    hours=((15, 1100), (16, 1350), (17, 1450), (18, 1000)),
    early_start=6,
    day_to_day=0.003,
)
"""The bundled log before. After it, a pre-signal has removed most of the start-up loss."""


def write_bundled(folder):
    after = replace(ELM_STREET, first_day="2025-05-20", loss=0.5, seed=2)
    for name, street in ("before", ELM_STREET), ("after", after):
        packed = gzip.compress(csv_text(street.rows()).encode(), mtime=0)
        (folder / f"elm-street-{name}.csv.gz").write_bytes(packed)
    functions = {"Advance": ADVANCE, "Stop bar count": STOP_BAR}
    rows = [f"12,2,{channel},{name}\n" for name in functions for channel in functions[name]]
    (folder / "elm-street-detectors.csv").write_text(
        "Signal,Phase,Channel,Function\n" + "".join(rows)
    )


if __name__ == "__main__":
    write_bundled(Path(__file__).parent.parent / "scenarios/examples/logs")
