"""Reading a large controller log from the shell, against what the engine takes only to load it."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.command_line import ROOT
from tests.made_up_logs import MadeUpStreet, csv_text

DAY = MadeUpStreet(hours=tuple((hour, 1000) for hour in range(24)))
APPROACH = "--signal 1 --phase 2 --advance 1,2 --stop-bar 11,12 --distance 250m --speed-limit 40mph"
ENGINE = "import duckdb, sys; duckdb.execute(sys.argv[1])"
SIGNALS = 4
US_TIME = "strftime(Timestamp, '%-m/%-d/%Y %-H:%M:%S.%g')"


def _write(folder, name, events, spelling="Timestamp"):
    """Repeat one day at a few signals until there are so many events."""
    rows, path = DAY.rows(), folder / name
    (folder / "day.csv").write_text(csv_text(rows))
    query = f"""COPY (SELECT SignalID, {spelling} AS Timestamp, EventCode, EventParam FROM (
        SELECT 1 + range % {SIGNALS} AS SignalID, EventCode, EventParam,
            Timestamp + INTERVAL (range // {SIGNALS}) DAY AS Timestamp
        FROM range({round(events / len(rows))}), '{folder / "day.csv"}')) TO '{path}'"""
    _cost("-c", ENGINE, query)  # not here, since a child starts with its parent's peak of memory
    return path


def _cost(*arguments):
    """The seconds of processor time that Python takes with these arguments, and its most MB."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    process.returncode = status
    assert status == 0
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def large_logs():
    with tempfile.TemporaryDirectory() as folder:
        for what, name, events, spelling in (
            ("1 million events, CSV", "log.csv", 1e6, "Timestamp"),
            ("10 million events, CSV", "log.csv", 1e7, "Timestamp"),
            ("10 million events, CSV with US dates", "log.csv", 1e7, US_TIME),
            ("10 million events, Parquet", "log.parquet", 1e7, "Timestamp"),
        ):
            path = _write(Path(folder), name, events, spelling)
            table = f"'{path}'"
            if spelling == US_TIME:
                table = f"read_csv({table}, timestampformat = '%m/%d/%Y %H:%M:%S.%g')"
            loading, _ = _cost("-c", ENGINE, f"CREATE TABLE events AS FROM {table}")
            seconds, megabytes = _cost(ROOT / "main.py", "log", path, *APPROACH.split(), "--json")
            ratio = f"{seconds / loading:.1f} × the engine's {loading:.1f} s"
            yield what, f"{seconds:.1f} s of one core, {ratio}; {megabytes:.0f} MB"
