"""Reports on the example arterial, whose texts are all such as a format might act on."""

import csv
import html
import json
import re
from dataclasses import replace

import openpyxl
import pytest

from core import Work
from ctasep_gui.reports.contents import improvement_report, ranking_report
from ctasep_gui.reports.document import Heading
from ctasep_gui.reports.formats import spreadsheets
from ctasep_gui.reports.formats.export import FORMATS, PageSize, write_report
from scenarios import Ranking, advise, assess
from scenarios.importers.approaches import Skipped
from scenarios.studies.advising.findings import Findings
from tests.ctasep_gui.awkward_texts import TEXTS
from tests.ctasep_gui.reports.pdf_pages import check_layout, pdf_pages
from tests.samples import arterial
from units import UnitSystem

US = UnitSystem.US
FUEL = "Fuel (gal per 1,000 vehicles)"


def write_all(report, folder):
    for ending in FORMATS:
        write_report(report, folder / f"report{ending}", PageSize.LETTER)
    return folder


@pytest.fixture(scope="module")
def folder(qt, findings, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spreadsheets, "_decimal_mark", lambda: ".")
        return write_all(improvement_report(findings, US), tmp_path_factory.mktemp("approach"))


def page_texts(folder):
    """Of the PDF and of the web page."""
    page = re.sub(
        r"<pre>.*</pre>|<[^>]*>", " ", (folder / "report.html").read_text("utf-8"), flags=re.S
    )
    return " ".join(pdf_pages(folder / "report.pdf")), " ".join(html.unescape(page).split())


def sheet_rows(folder):
    """Of the workbook and of the CSV file."""
    book = openpyxl.load_workbook(folder / "report.xlsx")
    assert {c.data_type for sheet in book for row in sheet.iter_rows() for c in row} == {"s", "n"}
    lines = (folder / "report.csv").read_text("utf-8-sig").splitlines()
    return [row for sheet in book for row in sheet.values], list(csv.reader(lines))


@pytest.mark.parametrize("repeats", [2, 5])
def test_page_one_makes_room_for_a_longer_text(qt, findings, tmp_path, repeats):
    report = improvement_report(findings, US)
    longer = replace(report.document, title="A title that takes up a second line " * repeats)
    write_report(replace(report, document=longer), tmp_path / "r.pdf", PageSize.LETTER)
    assert "Cautions" in pdf_pages(tmp_path / "r.pdf")[0]


def test_page_one_stands_alone_and_the_rest_follows_in_order(folder):
    pages = pdf_pages(folder / "report.pdf")
    for part in "a timed sign", "benefit-cost", "1,250 → 1,250", "Alternatives, if 30 % obey":
        assert part in pages[0]
    assert TEXTS["project.title"] in pages[0]
    parts = "Green 44 s of 90 s", "sign's timetable", "by offset", "not valued", "worth adds up"
    places = [" ".join(pages[1:]).index(part) for part in (*parts, "Prices assumed", "Method and")]
    assert places == sorted(places)
    assert "lattice" not in " ".join(pages)
    assert "Fuel =<b>3.79/gal" in " ".join(pages)
    check_layout(folder / "report.pdf")


def test_every_format_gives_the_same_figures(folder):
    result = json.loads((folder / "report.json").read_bytes())
    best, own = result["options"][0], result["vehicles"]
    figures = [  # the row's name, its place among the figures, the JSON's value, and decimals
        ("CO2 saved (short tons a year)", 0, best["year"]["co2_saved_t"] / 0.90718474, 0),
        ("Saving (=<b> a year)", 0, best["year"]["saving"], 0),
        ("Bowyer", 0, own["co2_change_by_model_g"]["bowyer"] / 0.45359237, 1),
        (FUEL, 1, own["with_control"]["fuel_ml"] / 3.785411784, 1),
        ("Control delay d1 + d2 (s)", 0, result["calibrated_hcm"]["delay_s"], 1),
        ("Delay (s)", 0, own["without_control"]["delay_s"], 1),
        ("Fuel saved (gal a year)", 0, best["year"]["fuel_saved_l"] / 3.785411784, 0),
    ]
    texts, sheets = page_texts(folder), sheet_rows(folder)
    figure = r" ([+−]?[\d,.]+)(?: ± ([\d,.]+))?"
    for name, place, value, decimals in figures:
        for rows in sheets:
            cells = [c for row in rows if row and str(row[0]).lstrip("'") == name for c in row[1:]]
            assert pytest.approx(value, rel=1e-5) in [
                float(cell) for cell in cells if cell and "clear" not in str(cell)
            ], name
        for text in texts:
            found = re.findall(re.escape(name) + figure * (place + 1), text)
            said = [float(each[-2].replace(",", "").replace("−", "-")) for each in found]
            rounding = 0.501 * 10**-decimals if decimals else 0.05 * value
            assert pytest.approx(value, abs=rounding) in said, name


def test_users_text_stays_text_in_every_format(folder):
    (book, lines), result = sheet_rows(folder), (folder / "report.json").read_text("utf-8")
    pages = page_texts(folder)
    for text in TEXTS.values():
        assert all(text in each for each in (*pages, result)), text
        for rows in book, lines:
            assert any(text in str(cell) for row in rows for cell in row), text
    unguarded = [cell for row in lines for cell in row if re.match(r"[=@+]|-[^\d]|5/12", cell)]
    assert not unguarded


def test_the_network_report_opens_with_the_map_and_lists_what_a_reviewer_needs(
    qt, findings, tmp_path
):
    best = findings.recommendation
    sites = [
        replace(best, scenario=best.scenario.changed({"name": f"=Site {n}."})) for n in range(8)
    ]
    unknown = advise(arterial(traffic__demand="unknown", notes="word " * 20_000))
    ranking = Ranking((*sites, unknown), (Skipped("<b>Ramp", "It has turns only."),), True)
    write_all(ranking_report(ranking, US), tmp_path)
    first, *rest = pdf_pages(tmp_path / "report.pdf")
    assert all(part in first for part in ("8 of 9", "North is up", "The best sites", "=Site 4."))
    assert "=Site 5." not in first
    for part in "<b>Ramp It has turns only.", "Demand unknown", "=Site 7. 1,800 40 2 1,800 1,250":
        assert part in " ".join(rest)
    assert "nothing is priced. 9" in " ".join(rest)
    assert "a year. 1–8" in " ".join(rest)
    check_layout(tmp_path / "report.pdf")
    assert sum(row[0] == "=Site 7." for row in sheet_rows(tmp_path)[0]) == len(best.options)


def test_page_one_keeps_everyone_obeying_apart_from_the_money(findings, folder):
    first, advised = pdf_pages(folder / "report.pdf")[0], findings.recommendation
    assert "Recommended: if 30 % obey, a timed sign" in first
    assert "As entered: a timed sign 1,200 ft before the line, if all obey." in first
    all_obey, likely = (row for row in findings.alternatives(US) if row.role == "entered")
    assert (all_obey.compliance, all_obey.worth) == (1, None)
    assert (likely.compliance, likely.worth) == (0.3, advised.entered.worth)
    assert "road authority's approval" in first
    assert "The platoons meet the red here" in first
    assert advised.prices.text(advised.retiming.at_best_offset.money.value) not in first
    assert "±" not in first
    assert findings.option_paths.scenario.traffic.compliance == 0.3


def test_an_options_json_holds_together(findings, folder):
    result = json.loads((folder / "report.json").read_bytes())
    best = result["options"][0]
    year, worth = best["year"], best["worth"]
    assert (best["compliance"], best["outlay"]) == (0.3, 20_000)
    assert worth["low"] < worth["likely"] == year["net_benefit"] < worth["high"]
    assert best["confidence"] == ("firm" if worth["low"] >= 0 else "trial")
    assert best["benefit_cost"] == pytest.approx(year["saving"] / year["cost"])
    assert best["payback_years"] == pytest.approx(20_000 / (year["saving"] - 1000))
    points = {each["compliance"]: each for each in best["by_compliance"]}
    cases = points[0.15]["low"], points[0.3]["net_benefit"], points[0.6]["high"]
    assert cases == pytest.approx((worth["low"], worth["likely"], worth["high"]))
    assert best["net_benefit_at_best_offset"]["high"] < worth["likely"] / 2
    assert result["vehicles"]["priced"]["worth"]["likely"] == pytest.approx(
        findings.own_option.worth.likely
    )


def test_the_timetables_cover_the_hours_of_the_signal_and_each_its_whole_cycle(findings, folder):
    result, text = json.loads((folder / "report.json").read_bytes()), page_texts(folder)[1]
    for sign in result["options"][0], result["vehicles"]["priced"]:
        timetables = sign["timetables"]
        times = sorted((x["from"], x["to"]) for each in timetables for x in each["times"])
        assert len(timetables) > 1
        assert [start for start, _ in times] == ["05:00", *(end for _, end in times[:-1])]
        assert times[-1][1] == "23:00"
        assert all(f"{start}–{end}" in text for start, end in times)
        for each in timetables:
            assert sum(x["to_s"] - x["from_s"] for x in each["timetable"]) == each["cycle_s"] == 90


def test_a_better_control_gets_a_section_unless_the_entered_one_is_about_as_good(findings):
    assert Heading("The recommended control") in improvement_report(findings, US).document.blocks
    advised = findings.recommendation
    as_good = replace(advised.entered, year=advised.recommended.year, worth=advised.worth)
    nearly = replace(as_good, cost=as_good.cost + 100)
    kept = replace(findings, recommendation=advised.with_entered(nearly))
    assert kept.recommendation.recommended is nearly
    assert Heading("The recommended control") not in improvement_report(kept, US).document.blocks


@pytest.mark.usefixtures("rough_studies")
def test_without_a_control_the_pages_show_the_best_and_the_json_keeps_its_example(findings):
    bare = findings.assessment.scenario.changed({"advice.kind": None, "advice.distance": None})
    advised = replace(findings.recommendation.with_entered(None), scenario=bare)
    unfinished = Findings(assess(bare, precision=1), curves=(), recommendation=advised)
    report = improvement_report(unfinished.completed(Work()), US)
    assert report.document.blocks[1].text.startswith("As recommended: a timed sign")
    assert "VSL on" not in repr(report.document.blocks[:4])
    assert (report.json["vehicles"]["kind"], report.json["vehicles"]["priced"]) == ("vsl", None)


def test_us_units_have_no_litres_or_tonnes_and_a_stop_is_defined(folder):
    pages = pdf_pages(folder / "report.pdf")
    assert not re.search(r"\bmL\b|/L\b|\(t a year|\(g\b|km/h(?! \(3)", " ".join(pages))
    assert "A stop is a fall below 3 mph" in " ".join(pages)
    assert "20–35" in pages[1]
    assert "≥" not in pages[0]
