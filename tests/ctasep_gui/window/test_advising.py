"""The Options and Day tabs."""

import json

import pytest

import scenarios
from ctasep_gui.reports.document import cell_text
from ctasep_gui.reports.tables.options import options_table
from ctasep_gui.workers.job import State
from scenarios import Scenario
from scenarios.definition.sources import Source
from scenarios.studies.advising import findings
from scenarios.to_models.controls import ControlSetting
from units import UnitSystem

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
    street.wait(lambda: street.headline.startswith("If every driver obeys, a trial VSL"))
    street.click("Advise")
    tab = street.page.options
    street.wait(lambda: street.shows(tab.advice).startswith("Recommended: a timed sign"))
    advised, text = street.studies.advice.result, tab.page.toPlainText()
    assert "\n".join(map(cell_text, options_table(advised, UnitSystem.METRIC).rows[4])) in text
    for words in "Retiming instead", "USDOT", "A round default", "are not valued":
        assert words in text

    note = street.page.summary.note
    assert street.headline.startswith("A timed sign")
    assert "These figures are for the one that is recommended" in street.shows(note)
    after = advised.recommended.at_demand.with_control.stopped_share.estimate.value
    assert street.figure("stops").endswith(f"→ {after:.1f} %")
    best = advised.recommended
    street.wait(lambda: tab.chart.chart is not None and tab.chart.veil_text is None)
    assert tab.chart.chart.layers[2].y[1] == best.worth.likely / 1000
    tab.plotted.buttons["vsl"].click()
    assert tab.chart.chart.name == "worth-by-compliance-vsl"
    street.window.resize(683, 728)  # where the tables and the plot take turns
    street.wait(lambda: street.page.turn.isVisible() and not tab.chart.isVisible())
    street.window.pages.advise()
    street.click("Plot")
    assert (tab.page.isVisible(), tab.chart.isVisible()) == (False, True)
    street.window.resize(1366, 728)
    street.wait(lambda: tab.page.isVisible() and tab.chart.isVisible())
    assert "Times of day" in text
    street.click("Apply fixed VSL")
    assert street.draft.texts["traffic.compliance"] == "30 %"
    assert street.draft.scenario.sources_by_key()["traffic.compliance"] is Source.ASSUMED
    assert street.shows(note).startswith("This is the control as entered. The advice is a timed")
    street.click("Apply in-vehicle advice")
    street.click("Apply timed sign")
    assert ControlSetting.of(street.draft.scenario) == advised.recommended.setting
    assert (tab.apply_buttons[0].text(), street.studies.advice.result) == (
        "Timed sign is applied",
        advised,
    )
    assert street.shows(note).startswith("This is the recommended control. With 30 % obeying")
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
    assert "Net benefit" not in tab.page.toPlainText()


def test_another_equipped_share_needs_new_advice(street):
    street.studies.advice.take(scenarios.advise(scenarios.load_scenario("paper")))
    street.draft.apply({"advice.kind": "in_vehicle", "advice.equipped": "10 %"}, "The usual share")
    assert street.studies.advice.state is State.DONE
    street.type("advice.equipped", "30")
    assert street.studies.advice.state is State.IDLE


def test_without_a_volume_both_tabs_say_what_to_enter(planner):
    planner.click("Advise")
    planner.wait(lambda: planner.shows(planner.page.options.advice).startswith("No advice"))
    assert not any(each.isVisible() for each in planner.page.options.apply_buttons)
    day = planner.tab("Day")
    planner.wait(lambda: "import counts" in planner.shows(day.lead))


def test_the_day_shows_each_hour_and_follows_its_edits(street):
    day = street.tab("Day")
    street.wait(lambda: day.views[-1].veil_text is None)
    demand, capacity = day.views[0].chart.layers
    assert demand.y == [0] * 6 + [1800] * 18
    assert capacity.y[0] == pytest.approx(3 * 1900 * 20 / 40, rel=0.05)
    assert day.views[1].chart.layers[0].x == [hour + 0.5 for hour in range(6, 24)]
    assert street.shows(day.lead).startswith("With 30 % of drivers obeying (a planning value)")
    street.click("Table")
    assert "06:00\n1,800" in day.table.toPlainText()
    street.draft.apply({"day.demand": '{"00:00": 90}'}, "Day")
    assert (day.views[0].veil_text, street.studies.assessment.state) == ("", State.DONE)


def test_the_vehicle_plots_show_one_lane_or_all(street):
    tab = street.tab("Space-time")
    tab.switch.buttons["vehicles"].click()
    view = tab.vehicles.plots.views[0]
    street.wait(lambda: tab.vehicles.plots.is_drawn)
    assert view.chart.caption == "Lane 1 of 3"
    in_one = len(view.chart.layers[0].rows)
    street.click("All lanes")
    street.wait(lambda: view.chart.caption == "All lanes")
    assert len(view.chart.layers[0].rows) > 2 * in_one
    street.type("road.lanes", "1")
    street.wait(lambda: not tab.lanes.isVisible())
