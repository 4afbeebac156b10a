"""The Alternatives and Day tabs."""

import json

import pytest

import scenarios
from ctasep_gui.workers.job import State
from scenarios import Scenario
from scenarios.definition.sources import Source
from scenarios.studies.advising import findings
from scenarios.to_models.controls import ControlSetting

STREET = {"road.length": "160 m", "road.speed_limit": "50 km/h", "road.lanes": "3"}
STREET |= {"signal.cycle": "40 s", "signal.green": "20 s", "traffic.demand": "1800 veh/h"}
STREET |= {"signs.min_speed": "30 km/h", "day.demand": '{"00:00": 0, "06:00": 1800}'}
# On so short a road, a sign comes first only if it is cheap and a VSL is dear.
STREET |= {"prices.sign_cost": "1000", "prices.sign_upkeep": "0", "prices.vsl_cost": "90000"}


@pytest.fixture
def street(planner):
    planner.draft.open(Scenario.from_entries(STREET))
    return planner


def test_advise_lists_options_that_survive_being_applied_and_exported(
    street, tmp_path, monkeypatch
):
    street.wait(lambda: "No control is entered" in street.shows(street.page.summary.note))
    street.wait(lambda: street.headline.startswith("If all obey, an example VSL"))
    street.click("Advise")
    tab = street.page.alternatives
    street.wait(lambda: street.shows(tab.advice).startswith("Recommended: if 30 % obey, a timed"))
    advised, text = street.studies.advice.result, tab.page.toPlainText()
    for words in "No control", "Retiming instead", "USDOT", "Times of day", "are not valued":
        assert words in text

    note, best = street.page.summary.note, advised.recommended
    assert street.headline.startswith("If 30 % obey, a timed sign")
    assert "so the best one is shown. This is the recommended control" in street.shows(note)
    day = street.tab("Day")
    assert street.shows(day.lead).startswith("If 30 % obey, a timed sign")
    plots = street.tab("Space-time").vehicles.plots
    street.wait(lambda: plots.is_drawn and street.studies.paths.result)
    assert street.studies.paths.result.setting == best.setting
    street.tab("Alternatives")
    street.click("Chart")
    assert tab.chart.chart.layers[3].x == (best.worth.likely / 1000,)
    street.click("By compliance")
    assert tab.chart.chart.layers[2].y[1] == best.worth.likely / 1000
    street.click("Table", tab)
    street.click("Apply fixed VSL")
    assert street.draft.texts["traffic.compliance"] == "30 %"
    assert street.draft.scenario.sources_by_key()["traffic.compliance"] is Source.ASSUMED
    assert street.shows(note).startswith("The advice is a timed sign")
    street.click("Apply in-vehicle advice")
    street.click("Apply timed sign")
    assert ControlSetting.of(street.draft.scenario) == advised.recommended.setting
    assert (tab.apply_buttons["sign"].isEnabled(), street.studies.advice.result) == (False, advised)
    assert street.shows(note).startswith("This is the recommended control, and if 30 % obey")
    street.press("Ctrl+Z")
    assert street.draft.texts["advice.kind"] == "in_vehicle"
    street.press("Ctrl+Y")

    street.type("name", "Renamed")
    street.finished()
    monkeypatch.setattr(findings, "advise", None)  # it must not be needed
    street.will_pick(tmp_path / "report.json")
    street.choose("Export approach…")
    street.wait((tmp_path / "report.json").exists)
    written = (tmp_path / "report.json").read_text("utf-8")
    assert json.loads(written)["recommended"] == "sign"
    assert "Untitled" not in written

    assessment = street.studies.assessment.result
    street.click("Prices…")
    assert street.field("prices.time").isVisible()
    street.type("prices.time", "50")
    assert (street.studies.advice.result, street.studies.assessment.result) == (None, assessment)
    assert "Worth (" not in tab.page.toPlainText()


def test_another_equipped_share_needs_new_advice(street):
    street.studies.advice.take(scenarios.advise(scenarios.load_scenario("paper")))
    street.draft.apply({"advice.kind": "in_vehicle", "advice.equipped": "10 %"}, "The usual share")
    assert street.studies.advice.state is State.DONE
    street.type("advice.equipped", "30")
    assert street.studies.advice.state is State.IDLE


def test_without_a_volume_both_tabs_say_what_to_enter(planner):
    planner.click("Advise")
    planner.wait(lambda: planner.shows(planner.page.alternatives.advice).startswith("No advice"))
    assert not any(each.isVisible() for each in planner.page.alternatives.apply_buttons.values())
    day = planner.tab("Day")
    planner.wait(lambda: "import counts" in planner.shows(day.lead))


def test_the_day_shows_each_hour_and_follows_its_edits(street):
    day = street.tab("Day")
    street.wait(lambda: "none is priced" in street.shows(day.lead))
    street.draft.apply({"advice.kind": "sign"}, "Sign")
    street.wait(lambda: day.views[-1].veil_text is None)
    demand, capacity = day.views[0].chart.layers
    assert demand.y == [0] * 6 + [1800] * 18
    assert capacity.y[0] == pytest.approx(3 * 1900 * 20 / 40, rel=0.05)
    assert day.views[1].chart.layers[0].x == [hour + 0.5 for hour in range(6, 24)]
    assert street.shows(day.lead).startswith("If 30 % obey, a timed sign")
    street.click("Tables")
    assert "06:00\n1,800" in day.table.toPlainText()
    street.draft.apply({"day.demand": '{"00:00": 90}'}, "Day")
    assert day.views[0].veil_text == ""


def test_the_day_opens_with_the_peaks_queue_which_follows_an_edit_like_the_headline(planner):
    planner.draft.open(scenarios.load_scenario("tunnel-gate"))
    day = planner.tab("Day")
    planner.wait(lambda: day.queue.isVisible() and day.queue.veil_text is None)
    without, controlled, road = day.queue.chart.layers
    assert max(controlled.low) < max(controlled.y) < max(without.y) == max(controlled.high)
    assert (road.y[0], planner.figure("queue").split()[0]) == (
        2000,
        f"{round(max(without.y), -1):,.0f}",
    )
    planner.type("signal.green", "12.5")
    assert day.queue.veil_text is not None
    planner.wait(lambda: day.queue.veil_text is None)
    assert max(day.queue.chart.layers[0].y) < 0.7 * max(without.y)


def test_a_search_stays_in_the_report_while_the_road_and_signal_do(planner):
    planner.type("road.length", "200")
    planner.tab("Capacity")
    planner.wait(planner.studies.optimum)
    planner.tab("Details")
    planner.type("traffic.compliance", "50")
    assert (planner.studies.optimum(), planner.studies.has_searched_this_street) == (None, True)
    planner.type("signal.green", "11")
    assert not planner.studies.has_searched_this_street


def test_the_vehicle_plots_show_one_lane_or_all(street):
    tab = street.tab("Space-time")
    tab.switch.buttons["vehicles"].click()
    view = tab.vehicles.plots.views[0]
    street.wait(lambda: tab.vehicles.plots.is_drawn)
    assert view.chart.caption.startswith("Lane 1 of 3")
    in_one = len(view.chart.layers[0].rows)
    street.click("All lanes")
    street.wait(lambda: view.chart.caption.startswith("All lanes"))
    assert len(view.chart.layers[0].rows) > 2 * in_one
    street.type("road.lanes", "1")
    street.wait(lambda: not tab.lanes.isVisible())
