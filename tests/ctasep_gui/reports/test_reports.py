import csv
import html
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pypdf
import pytest

from core import Work
from ctasep_gui.plots.study_charts import curve_charts
from ctasep_gui.reports.contents import comparison_report, improvement_report, screening_report
from ctasep_gui.reports.formats import spreadsheets
from ctasep_gui.reports.formats.export import PageSize, write_report
from scenarios import Screening, assess, optimize
from scenarios.files.yaml_reading import parse_scenario
from scenarios.studies.advising.alternatives import Pinned
from scenarios.studies.advising.findings import Findings
from tests.ctasep_gui.reports.pdf_pages import check_layout, pdf_pages
from tests.rough_studies import make_studies_rough
from tests.samples import paper
from units import UnitSystem

NAME = "=1+1 <b>A & B</b> Łódź Улица"
METRIC = UnitSystem.METRIC


@pytest.fixture(scope="module")
def findings():
    scenario = paper(name=NAME, notes="<script>x</script>", road__length="300 m")
    found = Findings(assess(scenario), optimum=optimize(scenario))
    with pytest.MonkeyPatch.context() as patch:
        make_studies_rough(patch)
        return found.completed(Work())


@pytest.fixture
def written(findings, tmp_path):
    def write(ending, report=None, system=METRIC, page=PageSize.A4):
        path = tmp_path / f"report{ending}"
        write_report(report or improvement_report(findings, system), path, page)
        return path

    return write


def test_the_pdf_answers_on_its_first_page_and_keeps_the_order(qt, written, findings):
    pages = pdf_pages(path := written(".pdf"))
    for expected in NAME, "adds about 2.6 %", "1,440", "Without VSL", "Cautions":
        assert expected in pages[0]
    assert all(f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))
    parts = (
        "Throughput if all obey",
        "Cross-checks of the gain",
        "Gain by VSL speed",
        "Best settings",
        "Method and",
    )
    places = [" ".join(pages).index(part) for part in parts]
    assert places == sorted(places)
    assert all(word in " ".join(pages[-2:]) for word in ("seed 1", "Yamamoto"))
    assert "format: 1" not in " ".join(pages)
    ((attached,),) = pypdf.PdfReader(path).attachments.values()
    assert parse_scenario(attached.decode()) == findings.assessment.scenario
    check_layout(path)


def test_the_pdf_is_drawn_in_vectors_on_the_chosen_paper_in_the_chosen_units(qt, written):
    path = written(".pdf", system=UnitSystem.US, page=PageSize.LETTER)
    pages = pypdf.PdfReader(path).pages
    assert (pages[0].mediabox.width, pages[0].mediabox.height) == (612, 792)
    assert not any(page["/Resources"].get("/XObject") for page in pages)
    assert "VSL length (ft)" in " ".join(pdf_pages(path))


def test_a_table_longer_than_a_page_loses_no_row_and_repeats_its_header(qt, written, findings):
    def named(number):
        conversion = replace(findings.assessment.conversion, scenario=paper(name=f"Road {number}."))
        return replace(findings.assessment, conversion=conversion)

    screening = Screening(tuple(map(named, range(70))), (), complete=True)
    pages = pdf_pages(written(".pdf", screening_report(screening, METRIC)))
    in_both_tables = 2 * [str(number) for number in range(70)]
    assert re.findall(r"Road (\d+)\.", " ".join(pages)) == in_both_tables
    assert all("Gained" in page or "Lanes" in page for page in pages if "Road " in page)


def test_the_web_page_is_self_contained_and_its_yaml_reproduces_the_scenario(qt, written, findings):
    page = written(".html").read_text("utf-8")
    sources = re.findall(r'(?:src|href)="(.{5})', page)
    assert set(sources) == {"data:"}
    assert len(sources) >= 10
    assert "<b>A" not in page
    assert "<script>" not in page
    assert f"<h1>{NAME}</h1>" in html.unescape(page)
    listing = html.unescape(re.search(r"<pre>(.*)</pre>", page, re.DOTALL)[1])
    assert parse_scenario(listing) == findings.assessment.scenario


def test_the_workbook_has_numbers_and_no_formula(written, findings):
    book = openpyxl.load_workbook(written(".xlsx"))
    header, throughput = list(book["Throughput if all obey"].values)[:2]
    figures = dict(zip(header, throughput, strict=True))
    assert figures["Measure"] == "Throughput (veh/h)"
    gain = findings.assessment.robust_gain.percent.value
    assert figures["With control"] == pytest.approx(1440 * (1 + gain / 100))
    assert figures["Gain (%)"] == pytest.approx(gain)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert NAME in [cell.value for cell in cells]


@pytest.mark.parametrize(("mark", "delimiter"), [(".", ","), (",", ";")])
def test_the_csv_suits_this_computers_excel(written, monkeypatch, mark, delimiter):
    monkeypatch.setattr(spreadsheets, "_decimal_mark", lambda: mark)
    data = written(".csv").read_bytes()
    rows = list(csv.reader(data.decode("utf-8-sig").splitlines(), delimiter=delimiter))
    assert data.startswith(b"\xef\xbb\xbf")
    assert ["Title", f"'{NAME}"] in rows
    worst = next(row[1] for row in rows if row[:1] == ["Lattice, at the worst of the three greens"])
    assert worst[:3] == f"-0{mark}"


@pytest.mark.parametrize(
    ("text", "guarded"),
    [("1/2", True), ("1e5", True), ("12:30 ", True), (" =A1", True), ("5e", False), ("A1", False),
     ("1" * 500_000, True), ("1" * 500_000 + "x", False), ("1 " * 500_000 + "x", False)],
    ids=range(9),
)  # fmt: skip
def test_csv_text_that_excel_would_rewrite_is_guarded_however_long(text, guarded):
    assert spreadsheets.csv_bytes([[text]]).decode("utf-8-sig") == "'" * guarded + text + "\r\n"


def test_the_json_report_holds_the_studies(written):
    result = json.loads(written(".json").read_bytes())
    assert result["inputs"]["name"] == NAME
    assert {"best_postable", "sensitivity"} <= set(result)


def test_a_comparison_marks_what_differs(qt, written, findings):
    other = assess(findings.assessment.scenario.changed({"name": "Slow", "vsl.speed": "8 km/h"}))
    report = comparison_report(replace(findings, pins=(Pinned(other, None),)), METRIC)
    inputs = report.document.tables()[1]
    assert [inputs.rows[row][0] for row, _ in inputs.marked] == ["VSL speed (km/h)"]
    first = pdf_pages(written(".pdf", report))[0]
    assert "Too slow to post" in first
    assert re.search(r"The most throughput .* VSL 12 km/h, 180 m\.", first)


def test_a_chart_as_svg_holds_its_words_as_text(qt, findings):
    from ctasep_gui.plots.pictures import svg

    picture = ElementTree.fromstring(svg(curve_charts(findings.curves[0], METRIC)[0]))
    assert "VSL speed (km/h)" in "".join(picture.itertext())
    families = {each.get("font-family") for each in picture.iter()} - {None}
    assert {family.rpartition(", ")[2] for family in families} == {"sans-serif"}
