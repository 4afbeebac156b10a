"""A pre-signal from the file to the advice, the report and SUMO."""

import pytest

from core import DEFAULT_SEED, Work
from ctasep_gui.reports.json.advice import of_recommendation
from ctasep_gui.reports.json.results import of_assessment
from ctasep_gui.reports.tables.options import advice_tables
from ctasep_gui.reports.tables.throughput import result_tables
from scenarios import (
    ScenarioError,
    advise,
    assess,
    load_corridor,
    load_scenario,
    save_scenario,
    second_opinion,
)
from scenarios.studies.advising import options, words
from scenarios.studies.advising.options import advise_in_network
from scenarios.studies.advising.worth import Confidence
from scenarios.studies.approach import verdict
from scenarios.sumo.drivers import DRIVERS
from scenarios.sumo.program import find_sumo
from scenarios.to_models.controls import ControlKind, ControlSetting
from tests.rough_studies import make_studies_rough
from tests.samples import require

BUSY = load_scenario("busy-signal").changed({"road.lanes": 1, "traffic.demand": 650})
NO_CONTROL = {"advice.kind": None, "advice.distance": None}


@pytest.fixture(autouse=True)
def _rough(monkeypatch):
    """The other controls are not searched for, which is most of the time that advice takes."""
    make_studies_rough(monkeypatch)
    monkeypatch.setattr(options, "candidates", lambda *_: [])
    monkeypatch.setattr(options, "best_postable_vsl", lambda *_: None)


def assessed(changes):
    """On a queue that never ends, unless a demand is given, since that is far quicker."""
    return assess(BUSY.changed({"traffic.demand": None} | changes), precision=1)


@pytest.mark.parametrize(
    ("changes", "key", "said"),
    [
        ({"advice.distance": "900 m"}, "advice.distance", "longer than the 800 m road"),
        ({"advice.distance": "150 m"}, "advice.distance", "Give 100 m or less"),
        ({"road.length": "70 m"}, "advice.distance", "junction before. Give 40 m or less"),
        ({"road.length": "40 m", "advice.distance": None}, "road.length", "needs 45 m"),
        ({"signal.green": "75 s", "advice.lead": "13 s"}, "advice.lead", "the 12 s red"),
        ({"advice.early_end": "9 s", "signal.green": "8 s"}, "advice.early_end", "the 8 s green"),
        ({"advice.kind": "sign", "advice.lead": "5 s"}, "advice.lead", "is for a pre-signal"),
        ({"advice.equipped": "10 %"}, "advice.equipped", "everyone sees a pre-signal"),
        (NO_CONTROL | {"advice.lead": "5 s"}, "advice.kind", "or presignal"),
    ],
)
def test_a_pre_signal_that_cannot_be_built_gets_one_error_with_its_mend(changes, key, said):
    with pytest.raises(ScenarioError) as refusal:
        BUSY.changed(changes)
    (problem,) = refusal.value.problems
    assert problem.key == key
    assert said in problem.complaint


def test_a_corridor_is_told_to_open_the_approach_alone():
    with pytest.raises(ScenarioError, match="only on an approach that is opened alone"):
        load_corridor("one-way-wave").changed(
            {"corridor.signals.2.forward.advice.kind": "presignal"}
        )


def test_its_file_is_of_format_4_even_with_no_new_key(tmp_path):
    save_scenario(BUSY, tmp_path / "busy.yaml")
    assert "format: 4" in (tmp_path / "busy.yaml").read_text()
    assert load_scenario(tmp_path / "busy.yaml") == BUSY


def test_its_gain_has_half_as_its_low_case_and_ignores_the_compliance():
    result = assessed({"traffic.compliance": "10 %"})
    gain, system = result.gain_range, BUSY.unit_system
    assert gain == assessed({}).gain_range
    assert 4 < gain.likely == gain.high == 2 * gain.low < 9
    assert verdict.headline(result).startswith("A pre-signal 45 m before the line adds about")
    titles = [table.title for table in result_tables(result, system)]
    assert titles == ["Throughput", "The pre-signal's timing"]
    setting = of_assessment(result)["vehicles"]["setting"]
    assert setting["distance_m"] == 45
    assert 1 < setting["lead_s"] - setting["early_end_s"] < 3
    assert any("No field trial" in warning for warning in verdict.warnings(result))


def test_its_gain_is_held_to_a_measured_start_up_loss():
    assert assessed({"measured.start_up_loss": "0.6 s"}).gain_range.high == pytest.approx(2)
    assert 4 < assessed({"measured.start_up_loss": "5 s"}).gain_range.high < 9


def test_a_free_running_signal_can_give_only_a_short_lead_and_says_so():
    result = assessed({"signal.timing": "actuated"})
    assert result.vehicles.setting.lead == 5 < ControlSetting.of(BUSY).control(BUSY).lead
    assert any("no fixed time" in warning for warning in verdict.warnings(result))


def test_an_entered_lead_that_takes_from_the_clearance_is_warned_of():
    warnings = verdict.warnings(assessed({"advice.lead": "9 s"}))
    assert [warning.key for warning in warnings if "clearance" in warning] == ["advice.lead"]


def test_the_first_screen_points_to_it_only_on_an_overloaded_approach():
    assert "A pre-signal" in verdict.extra_green_text(assessed(NO_CONTROL))
    assert not verdict.extra_green_text(assessed(NO_CONTROL | {"traffic.demand": 400}))


def test_it_is_advised_as_a_trial_with_the_gain_that_run_gives_and_left_out_of_a_network():
    bare = BUSY.changed(NO_CONTROL)
    advised = advise(bare)
    best, row = advised.recommended, of_recommendation(advised)["options"][0]
    assert (best.kind, best.confidence) == (ControlKind.PRESIGNAL, Confidence.TRIAL)
    applied = bare.changed(best.entries())
    assert not applied.compliance_is_known
    assert ControlSetting.of(applied) == best.setting
    assert best.gain == assess(applied, precision=1).gain_range
    assert 0.4 < best.worth.low / best.worth.likely < 0.7
    assert "obey" not in words.headline(advised) + words.explanation(advised)
    assert "cross street can spare" in words.explanation(advised)
    assert (row["kind"], row["by_compliance"]) == ("presignal", [])
    assert row["setting"]["lead_s"] > row["setting"]["early_end_s"]
    in_network = advise_in_network(applied, DEFAULT_SEED, Work())
    assert in_network.options == ()


def test_under_capacity_only_an_entered_one_is_priced():
    advised = advise(BUSY.changed({"traffic.demand": 400}))
    (option,) = advised.options
    assert option.is_entered
    assert option.year.hours.low > 0
    assert option.confidence is not Confidence.FIRM
    note = advice_tables(advised, BUSY.unit_system)[0].note
    assert "half its gain" in note
    without = advise(advised.scenario.changed(NO_CONTROL))
    assert "only at a congested signal" in words.untried_presignal_text(without)


def test_in_sumo_it_gains_and_what_it_takes_from_the_clearance_is_taken_off():
    require(find_sumo(), "needs SUMO")
    saturated = BUSY.changed({"traffic.demand": None, "road.length": "200 m", "signal.cycle": 50})

    def result(changes):
        return second_opinion(saturated.changed(changes), minutes=6, drivers=DRIVERS[:1]).drivers[0]

    early = result({"advice.lead": "6.5 s", "advice.early_end": "4 s"})
    assert early.borrowed > 0.3
    assert 0 < early.gain_percent.value < 100 * (6.5 - 4 - early.borrowed + 0.5) / 30
