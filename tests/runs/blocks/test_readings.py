import datetime as dt
import math

import pytest

from tests.runs.files import column, content, read, refusal, warnings, workbook

PLAIN = "Point,I,R,Depth (cm) | TPW,1,25.5,26.5 | Zn,1,65.5,18 | TPW,1,25.6,26.5"


def test_values_are_in_si_units_and_know_their_cells():
    run = read(
        "Title |  | Point,I (µA),R (mΩ),Depth,P (hPa),Offset | Zn,500,65500,133 mm,875,-0.11"
    )
    (zinc,) = run.readings
    assert (zinc.current_ma, zinc.resistance_ohm, zinc.depth_m) == (0.5, 65.5, 0.133)
    assert (zinc.pressure_pa, zinc.cell_offset_k) == (87500, -0.00011)
    assert (zinc.at("resistance_ohm").cell, zinc.at("depth_m").cell) == ("C4", "D4")


@pytest.mark.parametrize(
    "text",
    [
        "Point,I,R,Depth | ,mA,Ω,cm | TPW,1,25.5,26.5 | Zn,1,65.5,18 | TPW,1,25.6,26.5",
        "Point,Current,Resistance,Depth | ,I,R,h | -,[mA],[Ω],[cm] | TPW,1,25.5,26.5"
        " | Zn,1,65.5,18 | TPW,1,25.6,26.5",
        "Point,I,R,Depth | ,mA,Ω,cm | TPW,1,25.5,26.5 | Point,I,R,Depth | Zn,1,65.5,18"
        " | TPW,1,25.6,26.5",
        "Point,I,R,Depth (cm) | TPW,1,25.5,26.5 | Depth (mm),R,I,Point | 180,65.5,1,Zn"
        " | 265,25.6,1,TPW",
        "Point,R (1 mA),Depth (cm) | TPW,25.5,26.5 | Zn,65.5,18 | TPW,25.6,26.5",
        f"Sensor,Sensor,Bridge,Bridge | {PLAIN} |  | 1. The cells were re-gassed | Signed:,A",
        f"Reading | {PLAIN}",
        f"Run | Readings,,from the log book | {PLAIN}",
    ],
)
def test_other_layouts_give_the_same_run_without_a_warning(text):
    assert content(read(text)) == content(read(PLAIN))
    assert warnings(read(text)) == ""


def test_serial_and_point_carry_down_and_nothing_else():
    run = read(
        "Serial,Point,R,Depth (cm) | A1,TPW (start),25.5,26.5 | ,,25.6 | B1,〃,25.7 | ,Zn,65.5"
    )
    assert column(run, "serial") == ["A1", "A1", "B1", "B1"]
    assert column(run, "qualifier") == ["start", "start", "start", ""]
    assert column(run, "depth_m") == [0.265, None, None, None]


@pytest.mark.parametrize(
    "header", ["Point,R (1 mA),R (√2 mA),R (1 mA)", "Point,Resistance (Ω),, | ,1 mA,√2 mA,1 mA"]
)
def test_a_wide_row_gives_a_reading_for_each_current(header):
    run = read(f"{header} | TPW,25.51,25.52,25.53 | Zn,65.5,,")
    assert column(run, "current_ma") == [1, math.sqrt(2), 1, 1]
    assert column(run, "resistance_ohm") == [25.51, 25.52, 25.53, 65.5]
    assert [reading.at("resistance_ohm").column for reading in run.readings] == [2, 3, 4, 2]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PLAIN.replace("Depth", "Dpeth"), "'Dpeth (cm)' is not understood and was not read. The"
         " nearest known name is 'Depth'"),
        ("Point,R | TPW,25.5,26.5 cm", "cell C2: '26.5 cm' stands in a column with no heading"),
        ("Point,R,R (corrected) | TPW,25.5,25.4", "'R (corrected)' is not understood"),
        ("Point,R (1 mA),R (0 mA) | TPW,25.5,25.4", "'R (0 mA)' is not understood"),
        ("Point,W,R | TPW,1,25.5", "Resistance, that was used"),
        ("N,Point,R | 1,TPW,25.5 | 2,,25.5 | 3,,25.5 | 4,,25.5", "'N' is not understood"),
        ("Point,R | TPW,25.5 | bridge rebalanced | TPW,25.5", "taken for notes: 3"),
        ("Point,R | TPW,25.5 | ,overload", "taken for notes: 3"),
        ("Serial,Point,R | A1,TPW,25.5 | Mean,,25.4", "totals or means were not read: 3"),
        ("Pt.,Res. | TPW,1,25.4 | Point,R | TPW,25.5", "above the headings hold numbers"),
        ("Depth (cm),26.5 | Point,R | TPW,25.5", "Give it as a column of Readings"),
        ("Point,I,R | TPW,1,25.5 | Ag,1, | TPW (2),1,", "passed over: 3, 4"),
        ("Point,R,U | TPW,25.5,0.001", "no unit of temperature"),
        ("Point,R,SD (mK) | TPW,25.5,0.1", "not in the unit of the readings"),
        ("Point,R,Time | TPW,25.5,30000", "plain numbers"),
    ],
)  # fmt: skip
def test_whatever_is_not_read_is_named(text, said):
    run = read(text)
    assert said in warnings(run)
    assert set(column(run, "resistance_ohm")) <= {25.5, 25.6, 65.5}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Point,R,Depth | TPW,25.5,26.5", "cell C1: Depth: This needs a unit"),
        ("Point,R,Depth | TPW,25.5,26.5 | Ga,28.5,20 cm", "cell C2: Depth: This cell has no unit"),
        ("Point,R,Pressure | Zn,65.5,101", "cell C1: Pressure: This needs a unit"),
        ("Point,R,Depth (kPa) | TPW,25.5,26.5", "cell C1: Depth: 'kPa' is not a unit for this"),
        ("Point,R,Depth (cm) | TPW,25.5,265", "cell C2: Depth: '265 cm' is outside"),
        ("Point,R,Offset (K) | TPW,25.5,0.11", "-50 mK to 50 mK"),
        ("Point,R,P (Pa) | Zn,65.5,101.3", "cell C2: 0.1013 kPa is too low"),
        ('Point,R,P (Pa) | Zn,65.5,"101,325"', "101.325 or 101325"),
        ("Point,R | TPW,-25.5", "cell B2: Resistance: '-25.5' is outside"),
        ("Point,R | TPW,25.5 | ,#DIV/0!", "cell B3: Resistance: The cell shows the error"),
        ("Point,R | TPW,25.5 | ,25.5l2", "cell B3: Resistance: '25.5l2' is not a number"),
        ("Point,R,Exclude | TPW,25.5,#REF!", "cell C2: Exclude: The cell shows the error"),
        ("Point,R | Zink,65.5", "nearest known name is 'zinc'"),
        ("Point,R | ,25.5", "cell A2: The row has no point"),
        ("Point,I,R | TPW,1,25.5 | TPW,,25.5", "cell B3: The current is blank"),
        ("Point,I,R (1 mA) | TPW,2,25.5", "Currents are given both"),
        ("Point,R,Depth (cm) | TPW,,26.5 | TPW,25.5,", "cell B2: The reading is missing"),
        ("Point,R | TPW,25.5 | Zn, | TPW,25.5", "cell B3: The reading is missing"),
        ("Point,R,R | TPW,25.5,25.6", "cell C1: This is a second column of Resistance"),
        ("Point,I,Resistence | TPW,1,25.5", "not understood: Resistence"),
        ("Point,I,R,Depth (cm) | TPW,1,25,5123,26.5", "row 2: The row has more cells"),
        ("Point,I,R,n | TPW,1,25,51,", "row 2: The row has more cells"),
        ("Point,R,n | TPW,25.5,2.5", "not a whole number"),
        ("Readings | TPW,25.5", "no row of headings"),
        ("Point,R", "No readings"),
        ("T,R | 400,38.2 | 401,38.3", "in K or in °C"),
    ],
)
def test_a_fault_is_refused_with_its_cell(text, said):
    assert said in refusal(text)


def test_every_fault_is_listed_at_once_and_a_flood_is_counted():
    assert len(refusal("Run | Date,x | Readings | Point,R | TPW,x | Xe,25.5").splitlines()) == 3
    assert "100 more problems" in refusal("Point,R" + " | TPW,x" * 600)


def test_a_comma_that_only_one_meaning_makes_believable_is_read():
    assert column(read('Point,I,R | TPW,"1,414","25,512"'), "resistance_ohm") == [25.512]


def test_an_excluded_row_keeps_its_reason_and_may_hold_anything():
    run = read("Point,I,R,Exclude | TPW,1,25.5,no | TPW,,#N/A,bridge off | Zn,1,65.5,x")
    assert column(run, "exclude") == ["", "bridge off", "x"]
    assert column(run, "resistance_ohm") == [25.5, None, 65.5]


@pytest.mark.parametrize("zero", [0, 273.15])
def test_bare_temperatures_take_the_unit_that_fits_and_name_their_points(zero):
    rows = [(29.7646, 28.512), (100, 35.515), (231.928, 48.266)]  # 25.5 Ω times the scale's Wr
    run = read("T,R" + "".join(f" | {celsius + zero:.4f},{ohms}" for celsius, ohms in rows))
    assert column(run, "temperature_k") == [302.9146, 373.15, 505.078]
    assert column(run, "point") == ["Ga", "check", "Sn"]
    assert column(run, "serial") == ["", "", ""]


def test_a_bare_temperature_follows_its_point():
    assert column(read("Point,T,R | Sn,231.9,48.2"), "temperature_k") == [505.05]
    assert column(read("Point,T,R | Hg,234.5,21.5"), "temperature_k") == [234.5]


def test_spreads_are_in_the_unit_of_the_reading_and_uncertainties_standard():
    run = read(
        'Point,R (mΩ),SD,n,"U (mK, k=2)" | TPW,25500,0.002,10,0.5 | ,25500,3 µΩ | ,25500,2 ppm'
    )
    assert column(run, "std_dev") == pytest.approx([2e-6, 3e-6, 51e-6], rel=1e-12)
    assert (run.readings[0].n, run.readings[0].uncertainty_k) == (10, 0.00025)


def test_times_of_day_run_on_past_midnight():
    run = read("Run | Date,2026-03-02 | Readings | Point,R,Time | TPW,25.5,23:50 | ,25.5,00:10")
    assert column(run, "time") == [dt.datetime(2026, 3, 2, 23, 50), dt.datetime(2026, 3, 3, 0, 10)]
    first, second = column(read("Point,R,Time (min) | TPW,25.5,0 | ,25.5,90"), "time")
    assert second - first == dt.timedelta(minutes=90)


def test_a_sheet_for_each_thermometer_takes_its_serial_from_its_titles_or_its_name():
    table = [["Temperature", "W", "U"], ["T90", "W(T90)", "(k=2)"], ["K", "", "mK"]]
    table.append([505.078, 1.8927, 0.8])
    run = read(workbook({"One": [["SPRT S/N: 0042"], ["R(TPW)", 25.5], *table], "B-7": table}))
    assert [(t.serial, t.r_tpw_ohm) for t in run.thermometers] == [("0042", 25.5), ("B-7", None)]
    assert column(run, "uncertainty_k") == [0.0004, 0.0004]
    assert "'B-7', was taken" in warnings(run)


@pytest.mark.parametrize("between", ["Serial,B2", "Thermometer B2 | Model,X | Point,R"])
def test_a_line_with_a_serial_starts_another_thermometer(between):
    run = read(f"Serial: A1 | Point,R | TPW,25.5 | Sn,48 | {between} | TPW,25.6")
    assert column(run, "serial") == ["A1", "A1", "B2"]


def test_a_labs_own_headings_and_points():
    words = {"headings": {"Tiefe": "Depth (cm)", "Rx/Ω": "R"}, "points": {"Cell W3": "TPW"}}
    (reading,) = read("Point,Rx/Ω,Tiefe | cell w3 (end),25.5,26.5", **words).readings
    assert (reading.point, reading.qualifier, reading.depth_m) == ("TPW", "end", 0.265)
