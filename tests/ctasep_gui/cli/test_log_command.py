"""The `log` command, and the studies of a scenario that came from a log."""

from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import scenarios
from core.vehicles.street import approach_street
from core.vehicles.trial import Stream, Trial
from scenarios.studies.advising import advice_warnings
from scenarios.studies.advising.worth import Confidence
from scenarios.studies.approach.measured import RANDOM_ARRIVALS, about_the_arrivals
from scenarios.studies.approach.offset_curve import at_offset
from scenarios.to_models.vehicle_model import calibrated
from tests.rough_studies import make_studies_rough

APPROACH = ["--phase", "2", "--detectors", "elm-street-detectors", "--distance", "820 ft"]
ELM_STREET = ["log", "elm-street-before", *APPROACH, "--speed-limit", "40 mph"]


def test_a_log_is_listed(command):
    [signal] = command("log", "elm-street-before", "elm-street-after", "--json").json["signals"]
    assert (signal["id"], signal["from"][:10], signal["to"][:10]) == (
        "12",
        "2025-05-13",
        "2025-05-22",
    )
    assert signal["phases"] == [
        {"phase": 2, "greens": 960, "mean_green_s": pytest.approx(43, abs=0.2)}
    ]
    assert [detector["channel"] for detector in signal["detectors"]] == [1, 2, 11, 12]
    assert "--phase" in command("log", "elm-street-before", "--out", "new.yaml").err


def test_the_model_of_a_log_comes_near_its_street(command, monkeypatch):
    make_studies_rough(monkeypatch)
    answer = command(*ELM_STREET, "--to", "17:00", "--out", "elm.yaml", "--json").json
    assert (
        answer["approach"]["cycle_s"] == 90
        and answer["days_needed"] >= 3
        and not answer["warnings"]
    )
    assert "exists already" in command(*ELM_STREET, "--out", "elm.yaml").err
    beside = command("run", "elm.yaml", "--json").json["measured"]
    assert beside["delay_s"]["measured"] == round(answer["approach"]["delay_s"], 1)
    for name, tolerance in ("delay_s", 3), ("on_green_percent", 2), ("throughput_veh_h", 50):
        assert beside[name]["simulated"] == pytest.approx(beside[name]["measured"], abs=tolerance)


def test_into_keeps_the_comments_and_takes_the_speed_limit(command):
    text = "# Mine\nroad: {length: 900 m, speed_limit: 65 km/h}\nsignal: {cycle: 60, green: 20}\n"
    Path("mine.yaml").write_text(text)
    assert command("log", "elm-street-before", *APPROACH, "--into", "mine.yaml").status == 0
    entries = scenarios.load_scenario("mine.yaml").entries()
    assert (entries["signal.cycle"], entries["road.length"], entries["road.lanes"]) == (
        "90 s",
        "900 m",
        "2",
    )
    assert Path("mine.yaml").read_text().startswith("# Mine")


def test_a_trial_fits_one_page_and_every_file_after_the_flag_is_after(command):
    after = ["--after", "elm-street-after", "elm-street-after"]
    answer = command(*ELM_STREET, *after, "--report", "trial.pdf", "--json").json
    assert answer["approach"]["greens"] == answer["approach_after"]["greens"] == 480
    assert answer["trial"]["vehicles_per_full_green"]["change"]["low"] > 0
    [page] = PdfReader("trial.pdf").pages
    assert "Capacity rose" in " ".join(page.extract_text().split())


def with_arrivals(arrivals, **changes):
    changes = {f"measured.{name}": text for name, text in changes.items()}
    street = {"traffic.arrivals": arrivals, "traffic.compliance": "100 %", "day.demand": None}
    no_upstream = dict.fromkeys(["upstream.green", "upstream.offset", "upstream.through_share"])
    return scenarios.load_scenario("main-street").changed(
        street | no_upstream | changes | {"traffic.demand": "900"}
    )


@pytest.mark.parametrize(("offset", "expected"), [(0, [0.6, 0.1, 0.3]), (30, [0.1, 0.3, 0.6])])
def test_simulated_traffic_reaches_the_line_as_it_was_measured(offset, expected):
    model = at_offset(calibrated(with_arrivals("6 1 3")), offset)
    crossed = Trial(approach_street(model), Stream(1), 20).drive_on_green(0)["crossing_time"]
    shares = np.histogram(crossed % 90, 3, (0, 90))[0] / len(crossed)
    assert shares == pytest.approx(expected, abs=0.04)


def test_advice_turns_the_arrivals_round_and_is_not_firm_far_from_the_street(monkeypatch):
    make_studies_rough(monkeypatch)
    scenario = with_arrivals("0 0 0 1 1 0", delay="3 s").changed(
        {"prices.sign_cost": "100", "prices.sign_upkeep": "50"}
    )
    advised = scenarios.advise(scenario)
    # The platoon comes from 45 to 75 s, so a green of 44 s should start between 31 and 45 s later.
    assert 28 <= advised.retiming.best_offset <= 46
    assert advised.recommended.worth.low > 0 and advised.recommended.confidence is Confidence.TRIAL
    warnings = advice_warnings.warnings(advised)
    assert any("far from the measured street" in warning for warning in warnings)
    assert RANDOM_ARRIVALS not in warnings
    assert list(about_the_arrivals(with_arrivals(None), advised.recommended.at_demand)) == [
        RANDOM_ARRIVALS
    ]
