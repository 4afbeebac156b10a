"""The report on a corridor, in every format."""

import csv
import json

import openpyxl
import pytest

from ctasep_gui.reports.contents import corridor_report
from ctasep_gui.reports.document import ChartRow
from ctasep_gui.reports.formats.export import PageSize, write_report
from scenarios.to_models import vehicle_model
from tests.corridors import retimed_street
from tests.ctasep_gui.reports.pdf_pages import check_layout, pdf_pages
from units import UnitSystem


@pytest.fixture
def written(qt, tmp_path):
    def write(suffix):
        path = tmp_path / f"report.{suffix}"
        write_report(corridor_report(retimed_street(), UnitSystem.METRIC), path, PageSize.LETTER)
        return path

    return write


def test_page_one_stands_alone_and_the_timing_sheet_keeps_a_long_name_whole(written):
    first, *rest = pdf_pages(path := written("pdf"))
    for words in "New offsets cut", "What to do, in order", "Benefit-cost ratio", "travel time":
        assert words in first
    sheet = " ".join(rest).partition("Timing sheet")[2].partition("Key in")
    assert "<b>&=1+1" in sheet[0]
    assert "=Thunderbird Road" in sheet[0]
    assert "For a green whose start varies, that is the mean." in sheet[2]
    check_layout(path)


def test_a_finished_study_is_reported_without_calibrating_again(monkeypatch):
    """That takes seconds on a long street, and the window shows the same warnings."""
    study, calibrated = retimed_street(), []
    monkeypatch.setattr(vehicle_model, "calibrate_nearest", calibrated.append)
    corridor_report(study, UnitSystem.METRIC)
    assert calibrated == []


def test_the_second_diagram_marks_the_controls():
    blocks = corridor_report(retimed_street(), UnitSystem.METRIC).document.blocks
    now, advised = (each.charts[0] for each in blocks if isinstance(each, ChartRow))
    assert (now.title, advised.title) == ("Now", "Retimed, with controls")
    assert ["VSL on" in [x.label for x in each.layers] for each in (now, advised)] == [False, True]


def test_every_format_has_the_same_offsets_and_keeps_names_as_text(written):
    study = retimed_street()
    names, offsets = [x.name for x in study.corridor.signals], list(study.advised.offsets)
    signals = json.loads(written("json").read_bytes())["signals"]
    assert [each["best_offset_s"] for each in signals] == offsets
    _, *cells = openpyxl.load_workbook(written("xlsx"))["Timing sheet"].iter_rows()
    assert [(row[0].value, row[0].data_type) for row in cells] == [(x, "s") for x in names]
    assert [row[3].value for row in cells] == offsets
    rows = list(csv.reader(written("csv").read_text("utf-8-sig").splitlines()))
    sheet = rows[rows.index(["Timing sheet"]) + 2 :][:3]
    assert [row[0] for row in sheet] == [names[0], f"'{names[1]}", names[2]]
    assert [float(row[3]) for row in sheet] == offsets
    page = written("html").read_text("utf-8")
    assert "&lt;b&gt;&amp;=1+1" in page
    assert names[0] not in page
