import shutil
from pathlib import Path

import pytest

from scenarios import load_scenario
from scenarios.definition.day_tables import hourly_demand, in_force
from tests.command_line import ROOT

SCENARIO = """\
# From the survey of May
name: High Street
road: {length: 1000 ft, speed_limit: 30 mph}  # measured
signal:
  cycle: 90 s
  green: 45 s
traffic: {demand: 700}
"""
DAY = """\
day:
  demand:
    "00:00": 10  # a guess
    "06:00": 500
  # The plans are the city's
  plans: {"22:00": off, "06:00": usual}
"""


@pytest.fixture(autouse=True)
def files(command):
    shutil.copy(ROOT / "tests/scenarios/importers/counts/turns.csv", "turns.csv")
    Path("street.yaml").write_text(SCENARIO)


def test_the_series_as_json_and_as_a_table(command):
    series = command("counts", "turns.csv", "--json").json["series"]
    rows = [line.split(",") for line in Path("turns.csv").read_text().splitlines()[3:7]]
    assert (len(series), series[1]["name"], series[1]["days"]) == (6, "Northbound Thru", 1)
    assert series[1]["hourly_veh_h"][6:8] == [None, sum(int(row[2]) for row in rows)]
    assert "07:00–09:00, 16:00–18:00" in command("counts", "turns.csv").out


@pytest.mark.parametrize("day", ["", DAY])
def test_into_keeps_the_rest_of_the_scenario(command, day):
    Path("street.yaml").write_text(SCENARIO + day)
    before = load_scenario("street.yaml")
    picked = ["--series", "north left", "--series", "north thru"]
    ran = command("counts", "turns.csv", *picked, "--into", "street.yaml", "--json")
    total = command("counts", "turns.csv", "--series", "north total", "--json").json["series"][0]
    after, text = load_scenario("street.yaml"), Path("street.yaml").read_text()
    assert hourly_demand(after.day.demand) == total["hourly_veh_h"]
    quarters = [in_force(after.day.demand, minute) for minute in range(0, 1440, 15)]
    assert quarters == total["quarter_hourly_veh_h"]
    assert after.changed({"day.demand": None, "day.source": None}) == before.changed(
        {"day.demand": None}
    )
    assert all(line in text for line in (SCENARIO + day).splitlines() if ':00": ' not in line[:14])
    assert ("# a guess" in text) == bool(day)
    assert "09:00–16:00" in ran.json["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--into", "street.yaml"], "6 series"),
        (["--series", "east", "--into", "street.yaml"], "No series is called 'east'"),
        (["--series", "south left", "--into", "missing.yaml"], "no such file"),
        (["--series", "south left", "--into", "urban"], "bundled example"),
        (["--series", "south left", "--into", "turns.csv"], "turns.csv"),
        (["--shift", "nan"], "-24 to 24"),
        (["--count-column", "Lorries"], "no column 'Lorries'"),
    ],
)
def test_a_refusal_writes_nothing(command, arguments, cause):
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    ran = command("counts", "turns.csv", *arguments)
    assert (ran.status, cause in ran.err) == (2, True)
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


def test_days_are_chosen_and_the_order_of_dates_is_asked_about(command):
    rows = [f"0{date}/03/2024,{hour}:00,{100 * date}" for date in (8, 9) for hour in (7, 8)]
    Path("week.csv").write_text("\n".join(["Date,Time,NB", *rows]))
    assert "--days weekdays" in command("counts", "week.csv").err
    ran = command("counts", "week.csv", "--days", "weekdays")
    assert (ran.status, "--dates day-first" in ran.err) == (2, True)
    ran = command("counts", "week.csv", "--days", "thu", "--days", "fri", "--dates", "day-first")
    assert "800" in ran.out and "Read from C2:C5" in ran.out


def test_the_peak_hour_factor_is_printed_and_written_with_the_demand(command):
    Path("peak.csv").write_text("Time,NB\n07:15,200\n07:30,250\n07:45,230\n08:00,220\n")
    Path("street.yaml").write_text(SCENARIO.replace("700", "unknown"))
    series = command("counts", "peak.csv", "--json").json["series"][0]
    assert [series[f"peak_{key}"] for key in ("start", "veh_h", "hour_factor")] == [
        "07:15",
        900,
        0.9,
    ]
    assert "0.90" in command("counts", "peak.csv", "--into", "street.yaml").out
    after = load_scenario("street.yaml")
    assert (after.traffic.demand.m_as("veh/h"), after.peak_hour_factor) == (1000, 0.9)


def test_behind_queue_belongs_to_the_count_that_it_came_with(command):
    Path("peak.csv").write_text("Time,NB\n07:00,200\n07:15,250\n07:30,230\n07:45,220\n")
    Path("street.yaml").write_text(SCENARIO)
    assert "--into" in command("counts", "peak.csv", "--behind-queue").err
    command("counts", "peak.csv", "--into", "street.yaml", "--behind-queue")
    assert load_scenario("street.yaml").day.behind_queue is True
    assert "--behind-queue" in command("counts", "peak.csv", "--into", "street.yaml").err
    assert "behind_queue" not in Path("street.yaml").read_text()


def test_out_saves_a_new_file_and_overwrites_none(command):
    Path("peak.csv").write_text("Time,NB\n07:00,200\n07:15,250\n07:30,230\n07:45,220\n")
    Path("street.yaml").write_text(f"# Surveyed in May\n{SCENARIO}")
    for base, new in ("street.yaml", "new.yaml"), ("paper", "example.yaml"):
        assert command("counts", "peak.csv", "--into", base, "--out", new).status == 0
        assert in_force(load_scenario(new).day.demand, 435) == 1000
    assert Path("street.yaml").read_text() == f"# Surveyed in May\n{SCENARIO}"
    assert "# Surveyed in May" in Path("new.yaml").read_text()
    ran = command("counts", "peak.csv", "--into", "street.yaml", "--out", "peak.csv")
    assert (ran.status, "exists already" in ran.err) == (2, True)
