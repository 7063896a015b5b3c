"""Forms that could be misread without anybody noticing."""

import datetime as dt

import pytest
from openpyxl.styles import Font

from tests.runs.files import column, content, read, refusal, warnings, workbook

WATER = "Readings | Point,R | TPW,25.5"
TABLE = [["Point", "R"], ["TPW", 25.5]]
PLAIN = "Serial,Point,I,R,Stage | 007,TPW,1,25.5,new | 007,TPW,2,25.6,new"


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Point,I,R,Stage | 007,TPW,1,25.5,new | 同上,〃,2,25.6,同上",
        "Serial,Point,I,R,Stage | 007,TPW,1,25.5,new | 007,TPW,2,25.6,New",
        """Serial,Point,I,R,Stage | ="007",TPW,1,25.5,new | '007,TPW,2,'25.6,new""",
        "Serial,Point,I,R (O),Stage | 007,\x1b[32mTPW\x1b[0m,1,25.5,new | 007,TPW,2,25.6,new",
        "Serial,Point,I,R (m?),Stage,Depth | 007,TPW,1,25500,new,\u200b | 007,TPW,2,25600,new",
        "Serial,Point,I,R,Stage,Exclude | 007,TPW,1,25.5,new,/ | 007,TPW,2,25.6,new,-",
        "Serial;Point;I;R;Stage;Exclude | 007;TPW;1;25,5;new;FALSCH | 007;TPW;2;25,6;new;",
        "Serial,Point,I,R,Stage,I (µA) | 007,TPW,1,25.5,new,1000 | 007,TPW,2,25.6,new,2000",
        "Serial\t,Point,I,R,Stage | 007\t,TPW,1,25.5,new | 007\t,TPW,2,25.6,new",
        f"{PLAIN} |  | ,,,Note: copied from the log book.",
    ],
)
def test_these_are_the_plain_run(text):
    assert content(read(text)) == content(read(PLAIN))
    assert warnings(read(text)) == ""


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("Point,R,Note | TPW,25.5,a; b | Zn,65.5,c; d", "note", ["a; b", "c; d"]),
        ("Point,R | TPW (Start),25.5 | TPW (start),25.5", "qualifier", ["Start", "Start"]),
        ("Point,R,Exclude | TPW,25.5,- | TPW,25.6,noisy", "exclude", ["", "noisy"]),
        ("i,Point,R" + "".join(f" | {i},TPW,25.5" for i in range(5)), "current_ma", [None] * 5),
        ("I,Point,R" + "".join(f" | {i},TPW,25.5" for i in "1234"), "current_ma", [1, 2, 3, 4]),
        ("Point,T (K),R | 1,273.16,25.5 | 2,505.078,48.2", "point", ["TPW", "Sn"]),
        ("T (K),t (°C),R | 505.078,231.928,48.2", "temperature_k", [505.078]),
        ("T,R | 273.16,25.5", "point", ["TPW"]),
        ("t (s),Point,R | 90,TPW,25.5", "time", [dt.datetime(2000, 1, 1, 0, 1, 30)]),
        ("Point,R,偏差/mK | Zn,65.5,0.11", "cell_offset_k", [None]),
        ("Point,R/Rtp | Zn,2.5687", "w", [2.5687]),
        ("Point,Ratio,Rs | Zn,0.6,5685A | ,0.6,274512", "standard_resistor", ["5685A", "274512"]),
        ("Serial,Point,R | A1,TPW,25.5 | Mean value,,25.4 | Count,,1", "serial", ["A1"]),
        ("Serial,Point,R | A1,TPW,25.5 | Standard resistor,,10", "serial", ["A1"]),
        ("Who,Point,R | Operator,TPW,25.5 | Operator,,25.6", "resistance_ohm", [25.5, 25.6]),
    ],
)
def test_what_a_column_holds(text, name, expected):
    assert column(read(text), name) == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Point,R | TPW,25.5 |  | Procedure,JJG 350", "cell A4: 'Procedure' was not read"),
        ("Point,R | TPW,25.5 | Ambient temperature,21.3", "cell A3: 'Ambient temperature' was"),
        (f"Procedure: JJG 350 | Run | Operator,A | {WATER}", "cell A1: 'Procedure' was not read"),
        ("Run | Model,X | Readings | Date,2026-03-02 | Point,R | TPW,25.5", "'Date' was not read"),
        (f"{WATER} | Previous | Point,Value | TPW,25.4 | Checked by,A", "'Checked by' was not"),
        ("Thermometer,ABC | Point,R | TPW,25.5", "'Thermometer' was not read"),
        ("Procedre,JJG 350 | Point,R | TPW,25.5", "nearest known name is 'Procedure'"),
        (f"Run | Procedur: JJG 350 | {WATER}", "nearest known name is 'Procedure'"),
        (f"Run | Procedure JJG 350 | {WATER}", "'Procedure JJG 350' was not read"),
        (f"Run | Procedure | JJG 350 | {WATER}", "cell A3: 'JJG 350' was not read"),
        (f"Run | Address,1 High St | ,Springfield | {WATER}", "'Springfield' was not read"),
        ("Point,I,R,Stage | TPW,1,25.5,new | TPW,√2,25.6, | TPW,1,25.5,", "the stage above: 3."),
        ("Point,R,Stage | TPW,25.5,new | ,25.6, | TPW,25.5,", "the stage above: 3."),
        ("Point,R,Exclude | TPW,25.5,- | TPW,25.6,", "such as - or / under Exclude: 2."),
        ("Point,R,Depth (cm) | TPW,25.5,0.265", "unusually small in these rows: 2."),
        ("Point,R,n | TPW,25.51,9 | TPW,25.52,9 | TPW,25.5", "row 4: The file ends in the middle"),
    ],
)
def test_a_doubt_is_named(text, said):
    assert said in warnings(read(text))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Point,R | TPW,25.5 | # Zn,65.5", "cell A3: Point: '# Zn' seems to be commented out"),
        ("Serial,Point,R | 1.23457E+11,TPW,25.5", "type the serial in full"),
        ("Serial,Point,R | 00123,TPW,25.5 | 123,TPW,25.5", "'123' seems to be '00123'"),
        ("Point,I,R | TPW,0.001,25.5", "cell B2: Current: '0.001' is outside"),
        ("Point,R,Note | TPW,25,5123", "a decimal comma seems to have split"),
        ("Point,R1,R2 | TPW,25.5,25.6", "not understood: R1, R2"),
        ("T (K),t (°C),R | 505.078,232,48.2", "second column of Temperature"),
        ("Point,R (1 mA),R (1 mA) | TPW,25.5,25.4 | Sn,48.3,48.1 | Zn,65.5,65.2", "two thermom"),
        (f"{WATER} | Standards | Name,Value | 10 Ω,10.0001", "cell A6: A run that names '10 Ω'"),
        (f"{WATER} | Uncertainty | Point,Component,Value (?) | Zn,A,1e-5", "'?' is not a unit"),
        (f"{WATER} | History | Serial,Point,Value | A1,Zn,2.5", "row 5: These seem to be the head"),
        (f"Run | Date,2026-03-02 | Serial,Role,Model | A1,test,X | {WATER}", "of Thermometers"),
        ("Run | Model,X | Readings | Model,F900 | Point,R | TPW,25.5", "given in cell B2"),
    ],
)
def test_a_slip_is_refused(text, said):
    assert said in refusal(text)


def test_a_value_beside_a_merged_label_is_read():
    assert read("Procedure,,JJG 350 | Point,R | TPW,25.5").details.procedure == "JJG 350"


def test_the_date_of_an_export_does_not_trouble_a_run_that_has_its_own():
    run = read("Run | Date,2026-03-02 | Readings | Date: 03/04/2026 | Point,R | TPW,25.5")
    assert (run.details.date, warnings(run)) == (dt.date(2026, 3, 2), "")


def test_a_total_in_the_budget_is_not_counted_again():
    rows = "Zn,Cell,3 | Zn,Noise,4 | Zn,Combined uncertainty,5 | Sn,Total,2 | all,Bridge,1"
    run = read(f"{WATER} | Uncertainty | Point,Component,Value | {rows}")
    assert [component.name for component in run.budget] == ["Cell", "Noise", "Total", "Bridge"]
    assert "totals or means were not read: 8." in warnings(run)


def test_a_total_under_the_thermometers_is_not_one_of_them():
    run = read(f"Thermometers | Serial,Model | A1,X | Total,1 | {WATER}")
    assert [entry.serial for entry in run.thermometers] == ["A1"]


def test_the_sheet_of_an_unlisted_thermometer_is_not_added_to_a_listed_one():
    sheets = {"Run": [["Serial", "C-101"]], "C-101": TABLE, "C-102": TABLE}
    assert "'C-102' is not among the run's thermometers" in refusal(workbook(sheets))


@pytest.mark.parametrize(
    ("block", "rows"),
    [
        ("Run", [["Procedure", "JJG 350"]]),
        ("Previous", [["Serial", "Point", "Value"], ["A1", "TPW", 25.5]]),
        ("Uncertainty", [["Budget of 2026"], ["Point", "Component", "Value"], ["Zn", "Cell", 1]]),
    ],
)
def test_a_block_on_a_sheet_of_another_name_is_pointed_out(block, rows):
    assert f"name it '{block}'" in warnings(read(workbook({"Mine": rows, "Readings": TABLE})))
    assert "Mine" not in warnings(read(workbook({"Mine": rows, block: rows, "Readings": TABLE})))


@pytest.mark.parametrize(
    "header",
    [
        "Temperature,Resistance | ITS-90,ratio | °C,W",
        "Temperature,W | ITS-90, | °C,-",
        "Temperature (ITS-90),W",
    ],
)
def test_a_header_of_several_rows_over_finished_ratios(header):
    run = read(f"{header} | 231.928,1.8926")
    assert (column(run, "w"), column(run, "point"), warnings(run)) == ([1.8926], ["Sn"], "")


def test_a_row_that_is_struck_through_is_read_with_a_warning():
    def strike(book):
        book.active["B3"].font = book.active["C2"].font = Font(strike=True)

    run = read(workbook({"Readings": [*TABLE, ["TPW", 25.6]]}, strike))
    assert len(run.readings) == 2
    assert "struck through were read like any other: 3." in warnings(run)


@pytest.mark.parametrize(
    ("number_format", "depth_m"),
    [('0" mm"', 0.026512), (r"0.0\ \m\m_)", 0.026512), ('0.0" ok"', 0.26512), ("0.0", 0.26512)],
)
def test_a_unit_that_the_cells_format_shows_is_the_cells_unit(number_format, depth_m):
    def show(book):
        book.active["C2"].number_format = number_format

    rows = [["Point", "R", "Depth (cm)"], ["TPW", "25,5", 26.512]]
    assert column(read(workbook({"Readings": rows}, show)), "depth_m") == [depth_m]
