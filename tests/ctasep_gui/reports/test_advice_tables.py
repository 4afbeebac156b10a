"""The figures in the tables of an approach's advice, before any format shows them."""

from dataclasses import replace

import pytest

from core import Estimate
from ctasep_gui.reports.contents import screening_callout
from ctasep_gui.reports.document import Number
from ctasep_gui.reports.tables.assessment import hcm_table
from ctasep_gui.reports.tables.inputs import day_inputs_table, sourced_inputs_table
from ctasep_gui.reports.tables.options import investment_rows
from ctasep_gui.reports.tables.studies import screening_header, screening_row
from scenarios import Screening, assess, convert
from scenarios.definition.sources import Source
from scenarios.studies.advising import words
from scenarios.studies.advising.worth import Worth
from tests.ctasep_gui.awkward_texts import TEXTS
from tests.samples import arterial
from units import UnitSystem

US = UnitSystem.US
FUEL = "Fuel (gal per 1,000 vehicles)"


def test_a_large_sum_shows_no_more_digits_than_its_interval_bears():
    assert str(Number.of(Estimate(2668430, 2641846, 2695014), 0)) == "2,668,000 ± 27,000"
    assert str(Number.of(Estimate(1640.2, 1568.9, 1711.5), 0)) == "1,640 ± 72"


def test_each_input_has_its_source(findings):
    def sources(scenario):
        assessment = replace(findings.assessment, conversion=convert(scenario))
        return {row[0]: (str(row[1]), row[2]) for row in sourced_inputs_table(assessment, US).rows}

    scenario = findings.assessment.scenario
    entered = sources(scenario)
    assert entered["Offset from the upstream green (s)"] == ("62", "Entered")
    assert entered["Lowest postable speed (mph)"] == ("20", "Default")
    noted = arterial(notes="Imported from town.csv.", traffic__demand="unknown")
    imported = sources(noted.with_source(Source.IMPORTED, ["signal.cycle"]))
    assert (imported["Cycle (s)"], imported["Green (s)"]) == (
        ("110", "Imported"),
        ("48", "Entered"),
    )
    assert imported["Compliance (%)"] == ("100", "Not known")
    assert imported["VSL speed (mph)"][1] == "Example"
    assert sources(arterial(traffic__demand="saturated"))["Demand (veh/h)"][1] == "Entered"
    assert imported["Demand (veh/h)"] == ("unknown", "Not given")
    assert day_inputs_table(scenario).rows[0][2] == f"Counted: {TEXTS['day.source']}"


def test_the_manual_is_worked_at_the_vehicle_models_saturation_flow():
    assessment = assess(arterial(road__saturation_flow=None), precision=1)
    rows = {row[0]: row[1:] for row in hcm_table(assessment).rows}
    driven = assessment.vehicles.without_control
    assert rows["Capacity c (veh/h)"][0].value == pytest.approx(
        driven.capacity.estimate.value, rel=0.03
    )
    assert rows["Control delay d1 + d2 (s)"][0].value == pytest.approx(
        driven.delay.estimate.value, rel=0.2
    )


def test_screening_takes_the_vehicle_models_figures(findings):
    known = findings.assessment
    unknown = assess(arterial(traffic__demand="unknown"), precision=1)
    change = known.vehicles.change
    first, second = (
        dict(zip(screening_header(US), screening_row(each, US), strict=True))
        for each in (known, unknown)
    )
    assert first[FUEL].value == pytest.approx(change.fuel.estimate.value / 3.785411784)
    saved = -12.5 * change.stopped_share.estimate.value
    assert first["Stops saved an hour"].value == pytest.approx(saved)
    assert (second["Verdict"], second["Stops saved an hour"]) == ("Demand unknown", None)
    assert "unknown at 1" in screening_callout(Screening((known, unknown), (), True)).text


def test_a_ratio_just_short_of_the_test_is_not_rounded_up_to_pass_it(findings):
    best, prices = findings.recommendation.options[0], findings.recommendation.prices

    def rows(saving):
        year = replace(best.year, money=Estimate.exact(saving))
        measure = replace(best, year=year, cost=4000, worth=Worth(-1234, saving - 4000, 56_789))
        shown = {name: str(cell) for name, cell in investment_rows([measure], "$")}
        return shown, words.investment_text(measure, prices)

    shown, said = rows(5960)
    assert list(shown.values())[1:] == ["+2,000", "−1,200", "+57,000", "20,000", "1.4", "4.0"]
    assert said.endswith("is repaid in 4.0 years, and the benefit-cost ratio is 1.4.")
    shown, said = rows(-500)
    assert (shown["Payback (years)"], said.endswith("is not repaid.")) == ("not repaid", True)
    assert rows(1050)[0]["Payback (years)"] == "not repaid"  # rather than 400 years
    assert rows(3500)[0]["Payback (years)"] == "8.0"  # within its life, if interest is left out
