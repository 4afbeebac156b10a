"""The reports on a network: corridors lead, and the screening has its warnings."""

import pytest

from ctasep_gui.reports.contents import ranking_report, screening_report
from ctasep_gui.reports.formats.export import PageSize, write_report
from ctasep_gui.reports.tables.inputs import network_inputs_tables
from ctasep_gui.reports.tables.ranking import ranking_header, ranking_row
from scenarios import Approaches, Ranking, advise, advise_network, import_network, screen
from scenarios.studies.approach import verdict
from tests.ctasep_gui.reports.pdf_pages import check_layout, pdf_pages
from tests.samples import paper
from tests.towns import study_quickly, town_file
from units import UnitSystem


def test_the_report_leads_with_the_corridors_and_is_titled_by_its_streets(
    qt, tmp_path, monkeypatch, no_worker_processes
):
    study_quickly(monkeypatch)
    ranking = advise_network(import_network(town_file(tmp_path)))
    report = ranking_report(ranking, UnitSystem.US)
    assert report.document.title == "Offsets and speed control for Main St, Birch Ave and Ash Ave"
    assert report.document.facts["Read from"] == "town.csv"
    write_report(report, tmp_path / "report.pdf", PageSize.LETTER)
    first, *rest = pdf_pages(tmp_path / "report.pdf")
    assert (
        first.index("New offsets on 2 of 2") < first.index("Corridors") < first.index("North is up")
    )
    assert " ".join(rest).count("Timing sheet") == 2
    outlay = sum(each.total.outlay for each in ranking.corridors)
    assert f"for an outlay of ${outlay:,.0f}." in first
    assert [each.title for each in report.document.tables()].count("Prices assumed") == 1
    check_layout(tmp_path / "report.pdf")
    corridors, offsets, approaches, *_ = report.document.tables()
    assert [row[5].value for row in corridors.rows] == [
        x.new_offsets.worth.likely for x in ranking.corridors
    ]
    assert [row[-1].value for row in offsets.rows[:3]] == list(ranking.corridors[0].advised.offsets)
    assert (len(approaches.rows), approaches.rows[0][-1]) == (7, corridors.rows[0][0])


def test_an_approach_without_traffic_gets_no_figure_in_the_ranking():
    row = ranking_row(advise(paper(traffic__demand="0 veh/h")), UnitSystem.METRIC)
    assert (row[2], row[5:8]) == ("No traffic to price", [None] * 3)


def test_a_blank_compliance_is_not_listed_as_everyone_obeying():
    approaches = [paper(traffic__compliance=None), paper(traffic__compliance="90 %")]
    traffic = network_inputs_tables(approaches, UnitSystem.METRIC)[1]
    blank, entered = (row[traffic.header.index("Compliance (%)")] for row in traffic.rows)
    assert (blank, entered.value) == ("not known", 90)
    assert "benefits assume 30 %" in traffic.note


def test_the_screening_lists_each_warning_with_its_approaches(no_worker_processes):
    screening = screen(Approaches([paper(), paper(traffic__compliance="90 %")]))
    document = screening_report(screening, UnitSystem.METRIC).document
    assert document.title == "VSL screening for a network of signals"
    listed = dict(next(each for each in document.tables() if each.title == "Warnings").rows)
    first, second = (set(verdict.warnings(each)) for each in screening.approaches)
    assert first != second
    assert listed == dict.fromkeys(first, "1") | dict.fromkeys(second, "2") | dict.fromkeys(
        first & second, "All"
    )


def test_us_units_give_co2_in_short_tons_and_pounds():
    assert UnitSystem.US.mass("t") == ("short tons", pytest.approx(1.10231, abs=1e-5))
    assert UnitSystem.US.mass("kg") == ("lb", pytest.approx(2.20462, abs=1e-5))
    assert "CO2 saved (short tons a year)" in ranking_header(Ranking((), (), True), UnitSystem.US)
