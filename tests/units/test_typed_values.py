"""Values as people type them, read through the entries that files, form and flags share."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scenarios import ScenarioError
from tests.samples import paper
from units import quantity
from units.numbers import exact_text, readings

SPEED, LENGTH, CYCLE, GREEN = "road.speed_limit", "road.length", "signal.cycle", "signal.green"
DEMAND, SHARE = "traffic.demand", "traffic.compliance"

# fmt: off
READINGS = [
    (SPEED, 50, "km/h", ["50 kmh", "50 Km/h", "50KM/H", "50 kph", "50 km/u", "５０ km/h",
                         "50 km per hour", "50\xa0km/h", "50 km/hr", "50 km h⁻¹"]),
    (SPEED, 30, "mph", ["30 MPH", "30mph", "30 mi/h", "30 miles per hour", "30 m.p.h."]),
    (SPEED, 13.9, "m/s", ["13,9 m/s"]),
    (LENGTH, 1500, "m", ["1,5 km", "1,500 m", "1.500 m", "1 500 m", "1500 M", "1500 Meters", "1500",
                         "1'500 m", "1\u202f500 m", "1.500,0 m", "1,500.0 m", "1 km 500 m"]),
    (LENGTH, 2000, "ft", ["2000'", "2,000 feet", "2000 ft.", "2000′"]),
    (LENGTH, 0.25, "mi", ["0.250 mi", ".25 miles"]),
    (LENGTH, 239.556, "m", ["239.556 m", "239,556 m", "239.556"]),
    (LENGTH, 1239.556, "m", ["1 km 239.556 m"]),
    (LENGTH, 857.862, "ft", ["857.862 ft"]),
    ("vsl.length", 139.556, "m", ["139.556 m"]),
    (CYCLE, 90.125, "s", ["1 min 30.125 s"]),
    (DEMAND, 412.375, "veh/h", ["412.375 veh/h"]),
    (LENGTH, 1000, "m", ["1e3 m", "+1000 m"]),
    (CYCLE, 90, "s", ["90", "1:30", "01:30", "1 min 30 s", "90 S", "90 secs", "1m30s", "1,5 min"]),
    (CYCLE, 60, "s", ["060"]),
    (GREEN, 12.5, "s", ["12,5 s", "12.500 s"]),
    (DEMAND, 900, "veh/h", ["900", "900 vph", "900 pcu/h", "15 veh/min", "900 vehicles per hour"]),
    (DEMAND, 1800, "veh/h", ["1,800 veh/h", "1 800 / h", "1.800 Kfz/h"]),
    (DEMAND, 0, "veh/h", ["0 veh/h"]),
    ("road.saturation_flow", 1900, "veh/h", ["1900 vphpl", "1,900 pc/h/ln"]),
]
REFUSALS = [
    (SPEED, "50", "km/h, mph"), (SPEED, "30 m/h", "write mph"),
    (SPEED, "50 m", "a length, not a speed"), (SPEED, "50-60 km/h", "one plain number"),
    (LENGTH, "-5 m", "out of range"), (LENGTH, "9**9**9 m", "one plain number"),
    (LENGTH, ".nan", "not a length"), (LENGTH, "inf m", "not a length"),
    (LENGTH, "1e999 m", "too large"), (LENGTH, "10² m", "power"), (LENGTH, "1½ km", "fraction"),
    (LENGTH, "1,50,0 m", "separators"), (LENGTH, "500 m 600 m", "more than one value"),
    (LENGTH, "60,000 m", "could be 60 m or 60000 m"),
    (GREEN, "yes", "not a time"), (CYCLE, "90 m", "a length, not a time"),
    (DEMAND, "900 vphpl", "per lane"), (DEMAND, "9000 veh/day", "no unit of flow"),
    (SHARE, "120 %", "out of range"), (SHARE, "1.5", "add %"),
    ("road.lanes", "1.5", "whole number"),
    ("road.saturation_flow", "5,085 veh/h", "per lane; divide a lane group's"),
]
# fmt: on


def read(key, text, **others):
    return paper(**{key: text}, **others).values()[key]


@pytest.mark.parametrize(
    ("key", "typed", "expected"),
    [(key, text, quantity(value, unit)) for key, value, unit, texts in READINGS for text in texts],
)
def test_a_typed_value_reads_right(key, typed, expected):
    assert read(key, typed).m_as(expected.units) == pytest.approx(expected.magnitude)


@pytest.mark.parametrize(("key", "typed", "reason"), REFUSALS)
def test_a_doubtful_value_is_refused_with_its_reason(key, typed, reason):
    with pytest.raises(ScenarioError, match=rf"{key} is .*{reason}"):
        read(key, typed)


@pytest.mark.parametrize(
    ("typed", "share"), [("80 %", 0.8), ("80", 0.8), ("0,8", 0.8), ("1", 1), ("1 %", 0.01)]
)
def test_a_share_is_a_fraction_or_a_percentage(typed, share):
    assert read(SHARE, typed) == share


def test_saturated_is_a_word():
    assert read(DEMAND, "Saturated") is None


def test_a_bare_length_is_metres_with_a_note_unless_the_speeds_are_in_mph():
    assert paper(road__length="1500").remarks == (
        "road.length has no unit and was read as 1500 m.",
    )
    with pytest.raises(ScenarioError, match="feet or metres"):
        read(LENGTH, "1500", road__speed_limit="35 mph")


@pytest.mark.parametrize(
    ("typed", "is_remarked"),
    [("400.000 m", True), ("239,500 m", True), ("239.556 m", False), ("1.500 m", False)],
)
def test_a_round_number_that_only_the_range_settles_gets_a_note(typed, is_remarked):
    remarks = paper(road__length=typed).remarks
    assert ["road.length was read as" in each for each in remarks] == [True] * is_remarked


@given(st.floats(0, 1e6) | st.integers(0, 999_999).map(lambda n: n / 1000))
def test_a_written_number_has_one_reading(value):
    assert readings(exact_text(value)) == [value]
