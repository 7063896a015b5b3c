import datetime as dt
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sprtcal.runs.layout.headings import read_heading
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import BLOCKS, READINGS
from sprtcal.runs.values.point_names import POINTS, read_point
from sprtcal.sheets.cells import CellError
from sprtcal.sheets.dates import read_date, read_moment
from sprtcal.sheets.numbers import read_number

NUMBERS = {
    "25.512 345": 25.512345,
    "25,512\u202f345": 25.512345,
    "0.001 190 07": 0.00119007,
    "２５．５": 25.5,
    "25。5": 25.5,
    "−0.11": -0.11,
    "+.5": 0.5,
    "25.": 25,
    "101 325": 101325,
    "1,013.25": 1013.25,
    "1.013,25": 1013.25,
    "1,234,567": 1234567,
    "0,512": 0.512,
    "25.512": 25.512,
    "-1,68E-04": -1.68e-4,
    "1.2×10⁻⁴": 1.2e-4,
    "1.2 x 10^-4": 1.2e-4,
    "√2": math.sqrt(2),
    "sqrt(2)": math.sqrt(2),
    "5√2": 5 * math.sqrt(2),
}


@pytest.mark.parametrize("text", NUMBERS)
def test_numbers_as_people_type_them(text):
    assert read_number(text) == (NUMBERS[text], "")
    assert read_number(f"{text} mΩ") == (NUMBERS[text], "mΩ")


@pytest.mark.parametrize(
    "cell",
    ["nan", "inf", "1e999", "1_000", "25 5", "25.5 26.5", "1.2.3", "1,2,3", "10²", "(0.11)",
     "0.11-", "25.5-25.6", "25.5±0.1", "about 25", "25.5O1", "1/2", "#DIV/0!", "", math.nan],
)  # fmt: skip
def test_what_is_not_clearly_a_number_is_refused(cell):
    with pytest.raises(CellError):
        read_number(cell)


def test_three_digits_after_a_mark_follow_the_sheet():
    assert read_number("1,414", ",") == read_number("1.414", ".") == (1.414, "")
    for text, mark in (("1,414", "."), ("1,414", ""), ("1.414", ",")):
        with pytest.raises(CellError, match=r"1\.414 or 1414"):
            read_number(text, mark)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_every_float_survives_being_written(number, mark):
    assert read_number(repr(number).replace(".", mark), mark) == (number, "")


@pytest.mark.parametrize(
    "cell",
    ["2026-03-02", "2026/3/2", "2026.3.2", "2026年3月2日", "２０２６年０３月０２日", "20260302",
     "2 Mar 2026", "2nd March, 2026", "2-Mar-26", "March 2, 2026", "02.03.2026", 46083.0, "46083",
     "2026-03-02T23:30:00+08:00", "2026/3/2 0:00", "Monday, March 2, 2026", "2026年3月2日星期一"],
)  # fmt: skip
def test_dates_as_people_type_them(cell):
    assert read_date(cell) == dt.date(2026, 3, 2)


def test_a_date_with_slashes_needs_an_order_only_when_it_is_ambiguous():
    with pytest.raises(CellError, match=r"ambiguous.*April.*March"):
        read_date("03/04/2026")
    assert read_date("03/04/2026", "dmy") == dt.date(2026, 4, 3)
    assert read_date("03/04/2026", "mdy") == dt.date(2026, 3, 4)
    assert read_date("13/04/2026") == read_date("4/13/2026") == dt.date(2026, 4, 13)
    assert read_date("04/04/2026") == dt.date(2026, 4, 4)


@pytest.mark.parametrize("cell", ["2026-02-30", "26/03/02", "March 2026", "2026", 25.5, "10:30"])
def test_what_is_not_clearly_a_date_is_refused(cell):
    with pytest.raises(CellError):
        read_date(cell)


@pytest.mark.parametrize("text", ["14:05:09", "2:05:09 PM", "下午2:05:09", "14时5分9秒"])
def test_times_of_day(text):
    assert read_moment(text) == dt.time(14, 5, 9)
    assert read_moment(f"2026/3/2 {text}") == dt.datetime(2026, 3, 2, 14, 5, 9)


POINT_NAMES = {
    "TPW": "wtp|H2O|H₂O|水三相点|273.16|0.01 °C|Triple point of water|ＴＰＷ|TPW.|TPW (0.01 °C)",
    "Zn": "zinc|Zn FP|FPZn|Zn (FP)|锌凝固点|419.527|692.677 K|Freezing point of zinc|锌 Zn",
    "Sn": "231.928 °C|231,928|tin |231.93",
    "Ga": "Ga MP|镓熔点|29.7646",
    "Hg": "Hg TP|−38.8344 ℃|234.3156",
    "e-H2": "eH2|e-H₂|H2|13.8033|13.8 K|平衡氢三相点",
    "17K": "17 K|17.0|17.035|17.0357 K|e-H2 (17 K)",
    "20.3K": "20.3|20.27 K|20,3K|e-H2 20.3 K",
    "O2": "oxygen|O₂",
    "N2": "LN2|N2 BP",
}


@pytest.mark.parametrize("point", POINTS)
def test_points_by_their_usual_names(point):
    for name in (point, *POINT_NAMES.get(point, point).split("|")):
        assert read_point(name, {}) == (point, ""), name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TPW (start)", ("TPW", "start")),
        ("TPW 2", ("TPW", "2")),
        ("TPW2", ("TPW", "2")),
        ("TPW 17", ("TPW", "17")),
        ("O2 2", ("O2", "2")),
        ("TPW after Zn", ("TPW", "after Zn")),
        ("水三相点（后）", ("TPW", "后")),
        ("Zn plateau 2", ("Zn", "plateau 2")),
        ("check (150 K)", ("check", "150 K")),
    ],
)
def test_a_qualifier_is_kept_apart(text, expected):
    assert read_point(text, {}) == expected


@pytest.mark.parametrize(
    "text",
    ["Ga TP", "Ga (triple point)", "Hg FP", "O2 BP", "ice point", "0 °C", "30 °C", "232.5 °C",
     "water bath", "Sn/Zn", "Zn (231.928 °C)", "Cd", "150 K"],
)  # fmt: skip
def test_a_temperature_that_only_resembles_a_point_is_refused(text):
    with pytest.raises(CellError, match="not a known point"):
        read_point(text, {})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Depth (cm)", ("depth_m", "cm", "")),
        ("Depth/cm", ("depth_m", "cm", "")),
        ("DEPTH\n[mm]", ("depth_m", "mm", "")),
        ("depth_cm", ("depth_m", "cm", "")),
        ("Depth in mm", ("depth_m", "mm", "")),
        ("offset, cell", ("cell_offset_k", "", "")),
        ("SerialNumber", ("serial", "", "")),
        ("温度t/℃", ("temperature_k", "°C", "")),
        ("电阻 Resistance（Ω）", ("resistance_ohm", "Ω", "")),
        ("R (√2 mA)", ("resistance_ohm", "", "√2 mA")),
        ("R(sqrt(2) mA)/Ω", ("resistance_ohm", "Ω", "√2 mA")),
        ("R at 1.414 mA [ohm]", ("resistance_ohm", "ohm", "1.414 mA")),
        ("Ratio (5 mA)", ("ratio", "", "5 mA")),
        ("1mA电阻", ("resistance_ohm", "", "1mA")),
    ],
)
def test_headings_are_taken_apart(text, expected):
    heading = read_heading(text, READINGS, Dialect())
    assert (heading.field.name, heading.unit, heading.current) == expected


@pytest.mark.parametrize("text", ["Dpeth", "Cell A", "Date (issued)", "Bath temperature", "R2"])
def test_a_heading_that_names_something_else_is_not_taken(text):
    assert read_heading(text, READINGS, Dialect()) is None


@pytest.mark.parametrize("block", BLOCKS, ids=lambda block: block.name)
def test_no_name_belongs_to_two_fields(block):
    for field in block.fields:
        for name in field.names:
            assert read_heading(name, block, Dialect(prt=True)).field is field, name
