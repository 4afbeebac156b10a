import pytest

from ctasep_gui.window.pages.corridor.pasted_sheet import cells_of, timing_sheet
from scenarios.definition.corridor import Direction

DIRECTIONS = dict(zip(Direction, ["Eastbound", "Westbound"], strict=True))
LEFT_OUT = [
    *("EBL volume", "EB split", "Max green", "End of green", "NB vph", "Offset (%)", "Trucks"),
    *("Volume per lane", "Volume (vphpl)", "Daily volume", "15-min volume", "Two-way volume"),
    *("Trucks (veh/h)", "Truck volume", "Green + yellow", "Green ratio", "Yellow (0.1 s)"),
    *("Distance (100 ft)", "85th percentile speed", "Side street green", "Travel time to next"),
]


def sheet_of(*rows):
    return timing_sheet([row.split("|") for row in rows], DIRECTIONS)


def test_cells_are_split_as_a_spreadsheet_quotes_them():
    text = '"Oak\nAvenue"\t1\xa0200\r\n"5"" Road"\t\r\n\t\r\n'
    assert cells_of(text) == [["Oak Avenue", "1 200"], ['5" Road', ""]]


@pytest.mark.parametrize(
    ("heading", "wanted"),
    [
        ("Distance (ft)", {"at": "40 ft"}),
        ("Station [km]", {"at": "40 km"}),
        ("WB start of green", {"backward.start": "40"}),
        ("EBT Volume", {"forward.demand": "40"}),
        ("Green, east bound", {"forward.green": "40"}),
        ("Speed (mph)", {"forward.speed_limit": "40 mph", "backward.speed_limit": "40 mph"}),
        ("All-red", {"forward.all_red": "40", "backward.all_red": "40"}),
        ("Distance (yd)", {"at": "40 yd"}),
        ("EB speed m/s", {"forward.speed_limit": "40 m/s"}),
        ("EB volume (veh/min)", {"forward.demand": "40 veh/min"}),
        ("EB volume (PM peak)", {"forward.demand": "40"}),
        ("2024 volume (EB)", {"forward.demand": "40"}),
        ("EB sat. flow (veh/h/lane)", {"forward.saturation_flow": "40 veh/h/lane"}),
        ("EB trucks (%)", {"forward.heavy_vehicles": "40 %"}),
        ("EB start-up lost time", {"forward.lost_time": "40"}),
        ("Signal No.", {"id": "40"}),
        *((heading, {}) for heading in LEFT_OUT),
    ],
)
def test_a_column_goes_by_its_heading_or_is_named_as_left_out(heading, wanted):
    sheet = sheet_of(f"Cross street|WB lanes|{heading}", "67th Ave|2|40")
    assert sheet.signals == [{"name": "67th Ave", "backward.lanes": "2"} | wanted]
    assert sheet.left_out == ([] if wanted else [heading.casefold()])


@pytest.mark.parametrize(
    ("heading", "gaps", "places"),
    [
        ("Spacing", ["", "400", "1,200"], ["0", "400", "1600"]),
        ("Spacing", ["400", "402.336", "-"], ["0", "400", "802.3360"]),
        ("Distance to next (mi)", ["0.25", "1.125", "2"], ["0 mi", "0.25 mi", "1.3750 mi"]),
        ("Spacing", ["300", "400", "500"], [None] * 3),
    ],
)
def test_spacings_are_summed_unless_it_is_unclear_which_way_they_point(heading, gaps, places):
    sheet = sheet_of(f"Name|{heading}", *(f"Oak|{gap}" for gap in gaps))
    assert [each.get("at") for each in sheet.signals] == places


@pytest.mark.parametrize(
    "rows", [["Green Street|0|12", "Station Road|400|30"], ["Green Street", "Station Road"]]
)
def test_streets_named_like_headings_are_no_headings(rows):
    assert sheet_of(*rows) is None


def test_the_main_street_is_told_from_the_cross_street():
    sheet = sheet_of(
        "Name|Cross street green|Main street green|Minor road volume|Volume|WB volume",
        "Oak|25|55|200|900|800",
    )
    greens = {"forward.green": "55", "backward.green": "55"}
    assert sheet.signals == [
        {"name": "Oak", "forward.demand": "900", "backward.demand": "800"} | greens
    ]
    assert sheet.left_out == ["cross street green", "minor road volume"]


def test_a_street_above_several_columns_goes_with_each():
    sheet = sheet_of("|Side street||Main street|", "Name|Lanes|Volume|Lanes|Green", "Oak|1|90|2|50")
    assert sheet.left_out == ["side street lanes", "side street volume"]
    assert sheet.signals[0]["forward.lanes"] == "2"


def test_neither_of_two_columns_for_one_value_is_guessed_at():
    sheet = sheet_of("Name|Phase 4 green|Phase 2 green", "Oak|25|55")
    assert (sheet.signals, len(sheet.left_out)) == ([{"name": "Oak"}], 2)


@pytest.mark.parametrize("title", ["19th Avenue PM plan|", "2024|", "Plan 3|14.05.2024"])
def test_a_title_with_figures_is_skipped(title):
    assert sheet_of(title, "Name|Offset", "Oak|20").signals == [{"name": "Oak", "offset": "20"}]


def test_a_column_of_shares_is_read_in_one_way():
    sheet = sheet_of("Name|EB heavy vehicles", "Oak|0.2", "Elm|2")
    assert [signal["forward.heavy_vehicles"] for signal in sheet.signals] == ["0.2 %", "2 %"]


@pytest.mark.parametrize("mark", "\t;,")
def test_text_from_a_csv_file_is_read_and_a_total_is_no_signal(mark):
    text = "Name|No.|Offset\nOak|7|20\nTotal||20\n".replace("|", mark)
    sheet = timing_sheet(cells_of(text), DIRECTIONS)
    assert sheet.signals == [{"name": "Oak", "id": "7", "offset": "20"}]
