"""Advice on one approach."""

from dataclasses import replace
from functools import cache

import pytest

from core import Estimate, Work
from core.vehicles.measures import CAR_DELAY, TRUCK_DELAY
from core.vehicles.timing import timetable
from scenarios import Ranking, advise, assess, convert, load_scenario
from scenarios.studies.advising import advice_warnings, savings, words
from scenarios.studies.advising.alternatives import alternatives
from scenarios.studies.advising.day import day_levels
from scenarios.studies.advising.options import FINAL_VEHICLES, entered_option
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import DayTrial, approach_levels
from scenarios.studies.advising.setting_search import distances
from scenarios.studies.advising.worth import (
    Confidence,
    Objection,
    Worth,
    WorthAtCompliance,
    money_objection,
)
from scenarios.studies.approach.day import TYPICAL_DAY
from scenarios.studies.network import ranking_words
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.input_warnings import input_warnings
from tests.rough_studies import make_vehicle_figures_rough
from tests.samples import agrees, arterial
from tests.validation.advice import against_the_grid
from units import UnitSystem, quantity


def main_street(**changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return load_scenario("main-street").changed({"traffic.compliance": None} | changes)


@cache
def on_main_street():
    with pytest.MonkeyPatch.context() as patch:
        make_vehicle_figures_rough(patch)
        return advise(main_street())


def test_where_platoons_meet_the_red_a_sign_pays_and_the_offsets_come_first():
    advised = on_main_street()
    best = advised.recommended
    assert best is advised.options[0]
    assert best.kind is ControlKind.SIGN
    assert advised.retiming.best_offset == pytest.approx(1800 / (40 * 5280 / 3600), abs=6)
    assert advised.is_second_to_retiming
    assert best.at_best_offset.value < 0.4 * best.net_benefit.value
    said = words.headline(advised) + words.explanation(advised)
    assert said.index("stops") < said.index("$")
    assert "platoons meet the red" in said and "approval" in said
    assert advised.prices.text(advised.retiming.at_best_offset.money.value) not in said


def test_a_blank_compliance_is_priced_at_30_percent_and_applied_with_the_control():
    advised = on_main_street()
    assert not advised.scenario.compliance_is_known
    assert {each.compliance for each in advised.options} == {0.3}
    assert advised.scenario.changed(advised.recommended.entries()).traffic.compliance == 0.3
    assert not any("optimistic" in each for each in advice_warnings.warnings(advised))


@pytest.mark.usefixtures("rough_vehicle_figures")
def test_an_entered_compliance_is_honoured_and_leaves_the_settings_where_they_were():
    hopeful = advise(main_street(traffic__compliance="70 %"), work=Work(threads=1))
    usual = {(each.kind, each.is_entered): each for each in on_main_street().options}
    for option in hopeful.options:
        assert option.compliance == 0.7
        assert "traffic.compliance" not in option.entries()
        assert option.setting == usual[option.kind, option.is_entered].setting
        assert option.by_compliance[-1] == usual[option.kind, option.is_entered].by_compliance[-1]
    assert any("70 % is optimistic" in each for each in advice_warnings.warnings(hopeful))


def test_the_range_is_that_of_half_and_twice_the_compliance_under_the_three_fuel_models():
    best = on_main_street().recommended
    points = {each.compliance: each for each in best.by_compliance}
    assert best.worth == Worth(points[0.15].low, points[0.3].net_benefit, points[0.6].high)
    assert best.worth.likely == pytest.approx(best.net_benefit.value)
    assert all(each.low < each.net_benefit < each.high for each in best.by_compliance)
    assert replace(best, worth=Worth(1, 5, 9)).confidence is Confidence.FIRM
    assert replace(best, worth=Worth(-1, 5, 9)).confidence is Confidence.TRIAL
    assert replace(best, objection=Objection.MARGINAL).confidence is None


def test_benefit_cost_and_payback_are_those_of_a_council_paper():
    best = on_main_street().recommended
    saving = replace(best.year, money=Estimate.exact(6000))
    option = replace(best, year=saving)
    assert (option.outlay, option.upkeep) == (20_000, 1000)
    assert option.cost == pytest.approx(3465.82, abs=0.01)
    assert option.benefit_cost == pytest.approx(6000 / 3465.82)
    assert option.payback_years == 4
    assert replace(option, upkeep=6000).payback_years is None


@pytest.mark.parametrize(
    ("saving", "objection"),
    [
        (Estimate(990, 980, 1000), Objection.COSTS_MORE),
        (Estimate(1490, 1480, 1500), Objection.MARGINAL),
        (Estimate(1510, 990, 2030), Objection.WITHIN_CHANCE),
        (Estimate(1510, 1010, 2010), None),
    ],
)
def test_a_saving_must_be_half_as_much_again_as_its_cost(saving, objection):
    assert money_objection(saving, 1000) is objection


def test_a_break_even_is_given_only_between_two_measured_points():
    def break_even(*benefits):
        points = (
            WorthAtCompliance(c, b, b, b) for c, b in zip((0.1, 0.3, 1), benefits, strict=True)
        )
        return replace(on_main_street().recommended, by_compliance=tuple(points)).break_even

    assert break_even(-100, 300, 900) == pytest.approx(0.15)
    assert break_even(100, 300, 900) is None
    assert break_even(-300, -200, -100) is None


def test_each_hour_is_priced_with_a_timetable_that_is_handed_over(monkeypatch):
    advised, used = on_main_street(), set()
    best, timed = advised.recommended, savings.timed_control

    def noting(*arguments):
        used.add(timetable(found := timed(*arguments), 90))
        return found

    monkeypatch.setattr(savings, "timed_control", noting)
    fixed_offset = {"upstream.same_controller": "yes"}  # or the best offset is priced as well
    entered_option(advised.scenario.changed(best.entries() | fixed_offset), 1, Work())
    assert used == {each.showings for each in best.timetables}
    assert best.timetables[0].showings == best.at_demand.timetable
    minutes = [m for each in best.timetables for span in each.times for m in range(*span)]
    assert sorted(minutes) == list(range(5 * 60, 23 * 60))


def test_signs_keep_clear_of_the_signal_before():
    scenario = main_street(road__length="1750 ft")
    assert distances(scenario, ControlKind.SIGN)[-1].magnitude == 1500
    assert distances(scenario, ControlKind.VSL)[-1].magnitude == 1500
    assert distances(scenario, ControlKind.IN_VEHICLE)[-1].magnitude == 1700
    near = convert(scenario.changed({"advice.kind": "sign", "advice.distance": "1600 ft"}))
    assert any("of the signal before" in each for each in input_warnings(near))


@pytest.mark.usefixtures("rough_studies")
def test_one_controller_leaves_no_offset_to_change():
    advised = advise(main_street(upstream__same_controller="yes", day__demand='{"00:00": 60}'))
    assert advised.retiming.best_offset is None
    assert {each.at_best_offset for each in advised.options} == {None}
    assert "offset" not in words.explanation(advised)


def test_a_recommended_vsl_says_how_drivers_must_take_it():
    advised = on_main_street()
    vsl = next(each for each in advised.options if each.kind is ControlKind.VSL)
    with_vsl = replace(advised, options=(replace(vsl, objection=None),))
    assert any("brake hard" in each for each in advice_warnings.warnings(with_vsl))
    assert not any("brake hard" in each for each in advice_warnings.warnings(advised))


def test_a_sentence_has_the_readers_units_and_two_digits():
    advised = on_main_street()
    year = replace(advised.recommended.year, fuel=Estimate(25_570, 18_000, 33_140))
    best = replace(advised.recommended, year=year, worth=Worth(-1234, 45_678, 123_456))
    advised = replace(advised, options=(best,))
    assert "26,000 L of fuel" in words.explanation(advised, UnitSystem.METRIC)
    assert "6,800 gal of fuel" in words.explanation(advised)
    assert words.headline(advised).endswith(
        "worth a trial: about $46,000 a year (−$1,200 to $120,000) after its cost."
    )
    assert "In a trial, measure" in words.explanation(advised)


def test_a_ranking_says_where_to_retime():
    advised = on_main_street()
    dear = replace(advised, options=(replace(advised.recommended, objection=Objection.COSTS_MORE),))
    sites = advised, replace(advised, retiming=None), dear
    assert [words.brief_advice(each) for each in sites] == [
        "Timed sign",
        "Timed sign",
        "Do nothing",
    ]
    assert words.brief_reason(advised) == "Retime first"
    notes = ranking_words.ranking_explanation(Ranking(sites, (), complete=True))
    assert "1 is second to retiming" in notes


@pytest.mark.usefixtures("rough_vehicle_figures")
def test_applying_an_option_gives_the_figures_that_it_promised():
    for option in on_main_street().options[:2]:
        applied = main_street().changed(option.entries())
        assert assess(applied, precision=5).vehicles == option.at_demand
        own = entered_option(applied, on_main_street().seed, Work())
        assert (own.year, own.worth) == (option.year, option.worth)


def test_at_the_break_even_compliance_the_saving_is_about_the_cost():
    sign = on_main_street().recommended
    dear = replace(
        sign,
        by_compliance=tuple(
            replace(p, net_benefit=p.net_benefit - 50_000) for p in sign.by_compliance
        ),
    )
    there = main_street().changed(sign.entries() | {"traffic.compliance": f"{dear.break_even:%}"})
    assert entered_option(there, 9, Work()).year.money.value == pytest.approx(
        sign.cost + 50_000, rel=0.15
    )


@pytest.mark.usefixtures("rough_vehicle_figures")
def test_the_reported_saving_owes_nothing_to_the_search(monkeypatch):
    streams, build = {}, DayTrial.__init__

    def noting(self, levels, prices, stream, vehicles, *more):
        build(self, levels, prices, stream, vehicles // 8, *more)
        streams.setdefault(vehicles == FINAL_VEHICLES, set()).add(stream)

    monkeypatch.setattr(DayTrial, "__init__", noting)
    advise(arterial(traffic__demand=60))
    assert streams[True] and streams[False]
    assert not streams[True] & streams[False]


@pytest.mark.parametrize(
    ("scenario", "because"),
    [
        (arterial(traffic__demand=30), "would save"),
        (arterial(traffic__demand=0), "no traffic"),
        (
            main_street(upstream__offset=31, upstream__green=36, upstream__through_share="100 %"),
            "stop now",
        ),
        (arterial(traffic__demand="unknown"), "demand is unknown"),
        (arterial(traffic__demand=None), "saturated"),
        (
            arterial(road__speed_limit="15 mph", road__saturation_flow=1500, traffic__demand=600),
            "signs start at 15 mph",
        ),
        (arterial(road__saturation_flow=3539), "cannot be simulated"),
        (arterial(signal__green=103, signal__lost_time=1), "hardly ever red"),
        (arterial(traffic__compliance=0), "no control saves"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
@pytest.mark.usefixtures("rough_vehicle_figures")
def test_nothing_is_a_good_answer_and_has_its_reason(scenario, because):
    advised = advise(scenario)
    assert advised.recommended is None
    assert words.headline(advised).startswith(
        "Do nothing: " if words.is_priced(advised) else "No advice: "
    )
    assert because in words.headline(advised)


@pytest.mark.usefixtures("rough_studies")
def test_a_signal_without_a_fixed_cycle_gets_no_timed_control():
    advised = advise(arterial(signal__timing="actuated"))
    assert [each.kind for each in advised.options] == [ControlKind.VSL]
    assert any("no fixed cycle" in each for each in advice_warnings.warnings(advised))


@pytest.mark.usefixtures("rough_studies")
def test_a_control_that_does_not_pay_for_itself_is_refused():
    costs = {f"prices__{kind}_cost": 5_000_000 for kind in ControlKind}
    assert {each.objection for each in advise(arterial(**costs)).options} == {Objection.COSTS_MORE}


def test_a_year_worked_by_hand():
    """1,900 veh/h for 10 hours on 250 days: 4.75 million cars, each saving what `assess` finds."""
    scenario = arterial(
        advice__kind="sign",
        advice__distance="1100 ft",
        traffic__heavy_vehicles=0,
        traffic__compliance="80 %",
    )
    prices = {"time": 20, "fuel": 1.5, "co2": 200, "days": 250, "sign_cost": 30_000, "life": 5}
    prices |= {"discount_rate": "10 %", "sign_upkeep": 500}
    scenario = scenario.changed(
        {f"prices.{name}": value for name, value in prices.items()}
        | {
            "day.demand": '{"07:00": 1900, "19:00": 0}',
            "day.plans": '{"08:00": usual, "18:00": off}',
        }
    )
    study = entered_option(scenario, 1, Work())
    year, each = study.year, assess(scenario, precision=5).vehicles.change
    assert year.vehicles == pytest.approx(4_750_000)
    for total, change, factor in (
        (year.stops, each.stopped_share, 1 / 100),
        (year.hours, each.delay, 1 / 3600),
        (year.fuel, each.fuel, 1e-3),
        (year.co2, each.co2, 1e-6),
    ):
        by_hand = change.estimate.scaled(-4_750_000 * factor)
        assert agrees(total, by_hand.value, by_hand.standard_error)
    worth = 20 * year.hours.value + 1.5 * year.fuel.value + 200 * year.co2.value
    assert year.money.value == pytest.approx(worth)
    assert 250 * sum(hour.money.value for hour in study.hourly) == pytest.approx(worth)
    assert study.cost == pytest.approx(7913.92 + 500, abs=0.01)


def test_a_trucks_hour_and_a_cars_have_their_own_prices():
    prices = Prices.of(arterial(prices__time=18, prices__truck_time=72))
    assert (prices.weights[CAR_DELAY], prices.weights[TRUCK_DELAY]) == (0.005, 0.02)


def test_each_level_is_simulated_at_the_demand_that_it_stands_for():
    day = day_levels(arterial(day__demand='{"00:00": 600, "12:00": 1800}'))
    flows = [3600 * level.street.links[-1].flow for level in approach_levels(day)]
    assert flows == pytest.approx([1800, 600])
    assert day.vehicles.sum(axis=0) == pytest.approx([12 * 1800, 12 * 600])


def test_without_a_day_the_demand_is_the_peak_of_a_typical_one():
    day = day_levels(arterial())
    assert day.is_typical
    assert max(hour.demand for hour in day.hours) == 1900
    assert day.vehicles.sum() == pytest.approx(1900 * sum(TYPICAL_DAY))


def test_a_year_is_scaled_from_the_hours_volume_and_not_from_the_peak_quarter():
    day = day_levels(arterial(traffic__peak_hour_factor=0.9))
    assert day.vehicles.sum() == pytest.approx(0.9 * 1900 * sum(TYPICAL_DAY))
    counted = arterial(traffic__peak_hour_factor=0.9, day__demand='{"00:00": 1000}')
    assert day_levels(counted).vehicles.sum() == pytest.approx(24_000)


def test_plans_change_the_capacity_and_gaps_claim_nothing():
    plans = '{"06:00": usual, "20:00": {cycle: 60 s, green: 20 s}, "23:00": off}'
    day = day_levels(
        arterial(day__demand='{"00:00": 900, "12:00": null, "13:00": 900}', day__plans=plans)
    )
    capacities = [day.hours[hour].capacity for hour in (3, 10, 21)]
    assert capacities == [None, pytest.approx(3 * 1850 * 48 / 110), pytest.approx(1850)]
    assert day.vehicles.sum(axis=1).tolist() == pytest.approx(
        [0] * 6 + [900] * 6 + [0] + [900] * 10 + [0]
    )
    assert day.unpriced == {"gap"}


def test_dollar_defaults_under_another_currency_are_pointed_out():
    assert Prices.of(arterial(prices__currency="€")).mixes_currencies
    assert not Prices.of(arterial(prices__fuel="3.785411784/gal")).mixes_currencies
    assert Prices.of(arterial(prices__fuel="3.785411784/gal")).amount("fuel") == pytest.approx(1)


def test_the_search_finds_what_an_exhaustive_grid_does():
    scenario = main_street(
        road__length="1000 ft",
        advice__distance=None,
        upstream__offset=45,
        day__demand='{"00:00": 900}',
    )
    for found, best in against_the_grid(scenario, 15_000).values():
        assert found >= 0.9 * best > 0


def test_a_found_vsl_on_the_same_cells_as_the_entered_one_is_not_listed_twice():
    advised = on_main_street()
    found = next(each for each in advised.options if each.kind is ControlKind.VSL)
    advised = replace(advised, options=(found,))

    def listed(metres_longer):
        distance = found.setting.distance + quantity(metres_longer, "m")
        entered = replace(found, setting=replace(found.setting, distance=distance), is_entered=True)
        return len(advised.with_entered(entered).options)

    assert (listed(2.5), listed(10)) == (1, 2)


def test_the_alternatives_list_no_found_setting_that_the_entered_one_beats():
    advised = on_main_street()
    best = replace(advised.options[0], is_entered=False)
    farther = replace(best.setting, distance=best.setting.distance + quantity(50, "m"))
    entered = replace(best, setting=farther, is_entered=True)

    def roles(*ranked):
        rows = alternatives(replace(advised, options=ranked), UnitSystem.US)
        return [row.role.value for row in rows if row.option]

    assert roles(entered, best) == ["entered"]
    assert roles(best, entered) == ["entered", "best"]
