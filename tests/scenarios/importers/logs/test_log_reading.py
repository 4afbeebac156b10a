"""However a log was saved, it reads like a clean one, or is refused with the cause."""

import gzip
import re
import threading
from datetime import datetime

import duckdb
import numpy as np
import openpyxl
import pytest

from core import Cancelled, Work
from scenarios import UserError, import_network, load_scenario, read_counts, read_log
from scenarios.files.kinds import FileKind, kind_of
from scenarios.importers.logs import reading
from tests.made_up_logs import HEADER, MadeUpStreet, as_log, csv_text

ROWS = MadeUpStreet(hours=((11, 120), (12, 120), (13, 120))).rows()
TEXT = csv_text(ROWS)
STAMP = re.compile(r"\d{4}-\d\d-\d\d [\d:.]+")


def respelled(spell):
    return STAMP.sub(lambda stamp: spell(datetime.fromisoformat(stamp[0])), TEXT)


def tenth(time):
    return time.microsecond // 100_000


def reordered(line):
    signal, time, code, parameter = line.split(",")
    return f'{code},{parameter},"a, b",{time},{signal}'


SAVED = {
    "gzipped": gzip.compress(TEXT.encode()),
    "utf-16 with tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "a mark and CRLF": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "a title": ("Événements, Straße 12\n\n" + TEXT).encode("cp1252"),
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "other headings": "\n".join(
        map(reordered, TEXT.replace(HEADER, "Device Id,Time,event_id,Parameter").splitlines())
    ),
    "numbers with a point": re.sub(r"(?m)(^\d+|,\d+)(?=,|$)", r"\1.0", TEXT),
    "no headings": TEXT.partition("\n")[2],
    "repeated rows": TEXT + TEXT.partition("\n")[2],
    "US dates": respelled(
        lambda t: f"{t.month}/{t.day}/{t.year} {t.hour}:{t.minute}:{t.second}.{tenth(t)}0"
    ),
    "AM and PM": respelled(lambda t: f"{t:%m/%d/%y %I:%M:%S}.{tenth(t)} {t:%p}"),
    "day first": respelled(lambda t: f"{t:%d.%m.%Y %H:%M:%S}.{tenth(t)}"),
    "a month's name": respelled(lambda t: f"{t:%d-%b-%Y %H:%M:%S.%f}"),
    "a zone": respelled(lambda t: f"{t:%Y-%m-%dT%H:%M:%S.%f}-07:00"),
    "two columns": TEXT.replace("Timestamp", "Date Time").replace(" ", ","),
    "Excel's numbers": respelled(
        lambda t: f"{(t - datetime(1899, 12, 30)).total_seconds() / 86400:.8f}"
    ),
}


def written(folder, content, name="it's [a] log.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_is_whole(log):
    [signal], [clean] = log.signals, as_log(ROWS).signals
    assert signal.id == "12" and signal.events.keys() == clean.events.keys()
    for kind, times in clean.events.items():
        np.testing.assert_allclose(signal.events[kind], times, rtol=0, atol=1e-3)


@pytest.mark.parametrize("how", SAVED)
def test_a_log_reads_alike_however_it_was_saved(tmp_path, how):
    path = written(tmp_path, SAVED[how])
    log = read_log(path)
    assert_is_whole(log)
    assert not log.warnings and kind_of(path) is FileKind.LOG


def test_parquet_and_text_files_are_merged(tmp_path):
    early, late = written(tmp_path, csv_text(ROWS[:900]), "a.csv"), tmp_path / "b.parquet"
    duckdb.read_csv(str(written(tmp_path, csv_text(ROWS[800:]), "b.csv"))).write_parquet(str(late))
    assert_is_whole(read_log(late, early))
    assert kind_of(late) is FileKind.LOG


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            respelled(lambda t: f"{t:%m/%d/%Y %H:%M}"),
            "times like '05/13/2025 1.:..'.*drops the date or the seconds",
        ),
        (respelled(lambda t: f"{t:%M:%S}.{tenth(t)}"), "drops the date or the seconds"),
        (respelled(lambda t: f"{t:%H:%M:%S}"), "drops the date or the seconds"),
        (TEXT.replace(",82,", ",Detector On,"), "rows of .* cannot be read"),
        (respelled(lambda t: f"{t:%Y-%m-%d %H:%M}:00"), "falls on the minute"),
        (HEADER + "\n", "holds no events"),
        ("", "lacks the columns"),
        ("Time,Count\n07:00:00,81\n07:15:00,82\n", "lacks the columns"),
        (gzip.compress(TEXT.encode())[:-200], "damaged or cut short"),
        (b"PAR1 and no more", "cannot be read"),
    ],
    ids=range(10),
)
def test_a_spoiled_log_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(UserError, match=cause):
        read_log(written(tmp_path, content))


def test_a_row_that_is_no_event_is_counted(tmp_path):
    log = read_log(written(tmp_path, TEXT + "12,2025-05-13 13:5"))
    assert_is_whole(log)
    assert log.warnings[0].startswith("1 row of")


def test_a_stray_quote_swallows_no_rows(tmp_path):
    log = read_log(
        written(tmp_path, TEXT.replace("\n12,2025-05-13 12", '\n12,"\n12,2025-05-13 12', 1))
    )
    assert_is_whole(log)


def test_a_date_that_could_be_either_way_round_is_named(tmp_path):
    path = written(tmp_path, TEXT.replace("2025-05-13", "03/04/2025"))
    assert "read as Tuesday 4 March 2025" in read_log(path).warnings[0]
    log = read_log(path, dates="day-first")
    assert not log.warnings
    assert log.signal().extent[0] // 86_400 == np.datetime64("2025-04-03").astype(int)


def test_too_many_events_are_refused_before_they_are_read(tmp_path, monkeypatch):
    assert reading.MAX_EVENTS >= 50_000_000
    monkeypatch.setattr(reading, "MAX_EVENTS", len(ROWS) // 2)
    monkeypatch.setattr(reading, "_gathered", None)
    for content in TEXT, SAVED["gzipped"]:
        with pytest.raises(UserError, match="Export fewer signals or days"):
            read_log(written(tmp_path, content))


def test_a_log_in_a_workbook_or_without_a_column_is_no_count_sheet(tmp_path):
    workbook = openpyxl.Workbook()
    for line in TEXT.splitlines()[:50]:
        workbook.active.append(line.split(","))
    workbook.save(tmp_path / "log.xlsx")
    for path in tmp_path / "log.xlsx", written(tmp_path, re.sub(r"(?m),\w+$", "", TEXT)):
        with pytest.raises(UserError, match="`ctasep log` reads it"):
            read_counts(path)
    with pytest.raises(UserError, match="save it as CSV"):
        read_log(tmp_path / "log.xlsx")


@pytest.mark.parametrize("read", [read_counts, load_scenario, import_network])
def test_a_log_is_taken_for_nothing_else(tmp_path, read):
    with pytest.raises(UserError, match="`ctasep log` reads it"):
        read(written(tmp_path, TEXT))


def test_reading_can_be_cancelled(tmp_path):
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        read_log(written(tmp_path, TEXT), work=Work(lambda done: cancel.set(), cancel))


def test_the_engine_fetches_nothing():
    with reading.engine() as (connection, _):
        settings = "SELECT value FROM duckdb_settings() WHERE name LIKE 'auto%known_extensions'"
        assert connection.execute(settings).fetchall() == [("false",), ("false",)]
