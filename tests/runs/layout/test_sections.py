import datetime as dt

import pytest

from sprtcal.errors import ArgumentError, InputError
from sprtcal.its90 import Deviation
from sprtcal.runs.reader import read_detail, read_standing
from tests.runs.files import column, read, refusal, warnings, workbook

WATER = "Readings | Point,R | TPW,25.5"
TABLE = [["Point", "R"], ["TPW", 25.5]]
TWO = "Readings | Serial,Point,R | C-101,TPW,25.5 | REF-1,TPW,25.4"


@pytest.mark.parametrize(
    "labels",
    [
        "Run | Operator,A | Ambient temperature (°C),21.3 | Serial,007",
        "Run | Item,Value | Operator:,,A | Room temperature,21.3,℃ | Serial no.,007 | Note: none",
        "Run | Operator,A,,Ambient temperature,°C,21.3 | Serial,007",
        "Run | Operator: A | Ambient temperature = 294.45 | S/N 007",
        "Run | Operator,Ambient temperature,Serial | A,21.3,007",
        "Run | A,Operator | 21.3,Ambient temperature | 007,Serial",
        "A title | Operator,A | Ambient temperature,21.3 | Serial,007",
    ],
)
def test_labels_in_their_usual_layouts(labels):
    for text in (f"{labels} | {WATER}", f"{labels} | Point,R | TPW,25.5"):
        run = read(text)
        assert (run.details.operator, run.details.ambient_temperature_k) == ("A", 294.45)
        assert (column(run, "serial"), warnings(run)) == (["007"], "")


@pytest.mark.parametrize(
    ("label", "text", "expected"),
    [
        ("Relative humidity", "45", 0.45),
        ("Relative humidity", "0.45", 0.45),
        ("湿度（%RH）", "45%", 0.45),
        ("Ambient pressure", "1013.25", 101325),
        ("Standard resistor", "10,000123 Ω", 10.000123),
        ("Standard resistor", "10 ohm No. 2", "10 ohm No. 2"),
        ("Insulation", ">500 MΩ", (5e8, ">")),
        ("Insulation (GΩ)", "2", (2e9, "")),
        ("Insulation", "0", (0, "")),
        ("Interval", "2 years", 24),
        ("Subranges", "4, 8", (4, 8)),
        ("Appearance", "不合格", False),
        ("Basis", "Zero power", "zero-power"),
        ("date received", "2 Mar 2026", dt.date(2026, 3, 2)),
        ("Customer", "", ""),
    ],
)
def test_one_detail(label, text, expected):
    assert read_detail(label, text)[1] == expected


@pytest.mark.parametrize(
    ("label", "text", "said"),
    [
        ("Custmer", "A", "nearest known name is 'Customer'"),
        ("Insulation", "500 mΩ", "believable"),
        ("Relative humidity (%)", "0.45", "believable"),
        ("Subranges", "4.8", "not a list of subranges"),
        ("Appearance", "so-so", "pass, fail"),
    ],
)
def test_a_faulty_detail_is_refused(label, text, said):
    with pytest.raises(ArgumentError, match=said):
        read_detail(label, text)


def test_the_run_block_fills_in_for_thermometers_under_test_only():
    run = read(
        "Run | Customer,Acme | Model,X | Subrange,4 | Thermometers | Serial,Role,Model"
        f" | C-101,,SPRT | REF-1,reference | Both were received in one box | {TWO}"
    )
    tested, reference = run.thermometers
    assert (tested.customer, tested.model, tested.subranges) == ("Acme", "SPRT", (4,))
    assert (tested.at("customer").cell, tested.at("model").cell) == ("B2", "C7")
    assert (reference.customer, reference.subranges, reference.curves) == ("", (), ())


def test_a_thermometer_that_the_lab_keeps_needs_no_listing():
    run = read(f"Run | Serial,C-101 | Model,X | {TWO}", known_serials={"REF-1": "reference"})
    found = [(t.role, t.model, t.listed) for t in run.thermometers]
    assert found == [("test", "X", True), ("reference", "", False)]


def test_a_labs_reference_can_itself_be_calibrated():
    run = read(f"Run | Serial,REF-1 | {WATER}", known_serials={"REF-1": "reference"})
    assert run.thermometers[0].role == "test"


def test_a_reference_has_a_curve_for_each_row():
    data = (
        b"Thermometers\nSerial,R(TPW),Subrange,a,b,c,Uncertainty,k\n"
        b"REF-1,25.5,4,-1e-4,1e-5,0,2,2\n,,8,-2e-4,0,,,\n"
    )
    (reference,) = read_standing(data, "standards").thermometers
    low, high = reference.curves
    assert (reference.role, reference.r_tpw_ohm) == ("reference", 25.5)
    assert low.deviation == Deviation(4, {"a": -1e-4, "b": 1e-5})
    assert high.deviation == Deviation(8, {"a": -2e-4, "b": 0})
    assert ([u for _, u in low.uncertainty], high.uncertainty) == ([0.001], ())


def test_standing_data_with_none_of_its_blocks_is_refused():
    with pytest.raises(InputError, match="No sheet is named Standards"):
        read_standing(workbook({"Cells": [["Name"], ["W3"]]}), "standards.xlsx")


def test_standards_previous_and_budget():
    run = read(
        f"Run | Serial,A1 | {WATER} | Standards | Name,Kind,Point,Depth (mm),Value"
        " | W3,Cell,wtp,265 | R10,标准电阻,,,10.0001"
        " | Previous | Point,Value | TPW,25.4 Ω | zinc,2.5686 | Sn,"
        " | Uncertainty | Point,Component,Value,Distribution,k,DoF,Shared | all,Bridge,0.9 ppm"
        " | Zn,Cell,0.9,,2,∞,yes | TPW,Noise,3 µΩ,uniform,,9 | Sn,Cell,,normal"
    )
    standards = [(s.kind, s.point, s.depth_m, s.value_ohm) for s in run.standards]
    assert standards == [("cell", "TPW", 0.265, None), ("resistor", "", None, 10.0001)]
    previous = [(p.serial, p.point, p.value) for p in run.previous]
    assert previous == [("A1", "TPW", 25.4), ("A1", "Zn", 2.5686)]
    assert [(c.value, c.unit, c.k, c.degrees_of_freedom, c.shared) for c in run.budget] == [
        (9e-7, "relative", 1, None, False),
        (9e-4, "K", 2, None, True),
        (3e-6, "ohm", 1, 9, False),
    ]


REFERENCE = f"{TWO} | Thermometers | Serial,Role,Subrange,a,b,c | C-101 | REF-1"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"Thermometers | Serial | C-107 | REF-1 | {TWO}", "'C-101' is not among the run's"
         " thermometers; the nearest is 'C-107'"),
        ("Run | Serial,00123 | Readings | Serial,Point,R | 123,TPW,25.5", "nearest is '00123'"),
        (f"{TWO} | Previous | Serial,Point,Value | C-1O1,TPW,25.5", "nearest is 'C-101'"),
        (f"Thermometers | Serial | A1 | B1 | {WATER}", "which thermometer"),
        (f"{REFERENCE},reference,4,1e-4", "the row lacks b"),
        (f"{REFERENCE},reference,4", "the row lacks a, b"),
        (f"{REFERENCE},reference,4,1e-4,0,1e-6", "Subrange 4 has no coefficient c"),
        (f"{REFERENCE},reference,,1e-4,0", "number of their subrange"),
        (f"{REFERENCE},,4,1e-4,0", "coefficients but no role"),
        (f"Run | Date,2026-03-02 | Date,2026-03-03 | {WATER}", "given in cell B2"),
        (f"Run | Ambient temperature,21,3 | {WATER}", "second value, '3'"),
        (f"Run | Subranges,4,8 | {WATER}", "second value, '8'"),
        (f"{WATER} | Previous | Point,Value | Zn,65.5", "not a W at Zn"),
        (f"{WATER} | Previous | Point,Value | TPW,1", "resistance in Ω"),
        (f"{WATER} | Standards | Name,Value | R,10 | R,10.1", "differs from"),
        (f"{WATER} | Uncertainty | Point,Component,Value | ,Cell,1", "The row needs: Point"),
    ],
)  # fmt: skip
def test_a_fault_in_another_block_is_refused(text, said):
    assert said in refusal(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"Run | Opertor,A | {WATER}", "nearest known name is 'Operator'"),
        (f"Run | Weather,Fine | Date,2026-03-02 | {WATER}", "'Weather' is not a label"),
        (f"Run | Customer,Acme, Inc | {WATER}", "'Inc' stands after the value"),
        (f"Run | Insulation,>500 | {WATER}", "taken to be in MΩ"),
        (f"{TWO} | Previous | Serial,Point,Value | X9,TPW,25.5", "'X9' is not in this run"),
    ],
)
def test_a_doubt_in_another_block_is_a_warning(text, said):
    assert said in warnings(read(text))


def test_other_sheets_are_left_alone():
    notes = [["Standards"], ["were cleaned"], ["#REF!", "=1/0"]]
    run = read(workbook({"Notes": notes, "Readings": TABLE}))
    assert (len(run.readings), warnings(run)) == (1, "")


def test_a_sheet_that_seems_meant_to_be_read_is_named():
    run = read(workbook({"Readings": TABLE, "Old": TABLE, "Previos": [["Point", "Value"]]}))
    assert len(run.readings) == 1
    assert "sheet 'Old': This sheet seems to hold readings" in warnings(run)
    assert "name it 'Previous'" in warnings(run)


@pytest.mark.parametrize("name", ["Sheet1", "run", "uncertainty"])
def test_a_sheet_named_after_its_file_is_read_by_its_content(name):
    for rows in (TABLE, [["Run"], ["Operator", "A"], ["Readings"], *TABLE]):
        assert column(read(workbook({name: rows})), "serial") == [""]
