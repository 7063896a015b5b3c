"""`add-log`, and the one reader of logs. Every log here is simulated, in a shape seen in public."""

import csv
import datetime as dt
import hashlib
import io
import json
import random
import re
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import sprtcal
from sprtcal.cli.main import main
from sprtcal.runs.reader import read_run
from tests.runs.files import column, workbook

HEAD = "Run\nDate,2026-03-02\nSerial,A1\n\nReadings\n"
RUN = HEAD + "Point,Current (mA),Resistance (ohm),Depth (cm)\nTPW,1,25.4,26.5\n"
PAIR = (
    "Run\nDate,2026-03-02\nThermometers\nSerial,Role\nA1,test\nB2,test\nReadings\n"
    "Serial,Point,Current (mA),R (ohm)\nA1,TPW,1,25.4\nB2,TPW,1,25.5\n"
)
SOURCE = "Serial: A1\nPoint,R\nTPW,25.4\nSn,48.0723423\nZn,65.2420040\nTPW,25.4\n"
OHMS = [48.0723423, 48.0723431, 48.0723418]  # at tin, 505.078 K, to 0.01 mK
TEN = dt.datetime(2026, 3, 2, 10)


def lines(form, head="", values=OHMS):
    return head + "".join(form.format(n=n, r=r, q=r / 100) + "\n" for n, r in enumerate(values))


LVM_START = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n"
LVM_SEGMENT = (
    "\t\nChannels\t1\t\nSamples\t{n}\t\nDate\t2026/03/02\t\nTime\t10:00:0{s},0\t\n"
    "Y_Unit_Label\t{unit}\t\nX0\t0,0E+0\t\nDelta_X\t1,000000\t\n***End_of_Header***\t\t\n"
    "X_Value\tUntitled\tComment\n"
)


def lvm(unit="Ohms", values=OHMS):
    rows = [f"\t{value}\n".replace(".", ",") for value in values]
    first, second = (LVM_SEGMENT.format(n=n, s=s, unit=unit) for n, s in ((2, 0), (1, 2)))
    return LVM_START + first + rows[0] + rows[1] + second + rows[2]


BUFFER = (
    "Style,Standard\nAppend Mode,1\nFill Mode,1\nCapacity,100000\nCount,3\n"
    "Base Time Seconds,1772445600\nBase Time Fractional,0.0\n"
    "Index,Reading,Unit,Date,Time,Fractional Seconds,Value,Unit\n"
)
BUFFER_ROW = "{n},{r},Ohm,03/02/2026,10:00:0{n},0.000000,0.001,Amp DC"
# Each shape: its text, the options that both commands need, and those for add-log alone.
SHAPES = {
    "ratios with no headings": (
        lines(
            "0.0{n}6;2026-03-02 10:00:0{n}.000000;{q:.10E};1.00mA;Channel2;{n}\n"
            "0.0{n}9;2026-03-02 10:00:0{n}.500000;4.8261604000E-001;0.56mA;Channel3;{n}"
        ),
        ["--resistor", "100", "--channel", "2"],
        [],
    ),
    "a comment and headings that stand twice": (
        lines(
            "{n}.0\t2026-03-02 10:00:0{n}\t{r}\t25.51\t25.52",
            "Job 7\nFirst freeze, 2 probes\nruntime\tdatetime\tPRT 1\tPRT 2\tPRT 2\n",
        ),
        ["--column", "PRT 1"],
        ["--current", "1"],
    ),
    "a unit as a letter": (
        lines("TAG_1,1,{r},O, 10:00:0{n}.0,2026-03-02\nTAG_1,2,21.503,C, 10:00:0{n}.0,2026-03-02"),
        ["--channel", "1"],
        ["--current", "1"],
    ),
    "units in the headings": (
        lines("{n},2026-03-02 10:00:0{n}.000,{r},3.3", "Record #,Time,Ch 101 (OHM),Ch 102 (VDC)\n"),
        [],
        ["--current", "1"],
    ),
    "a buffer under its settings": (lines(BUFFER_ROW, BUFFER), [], ["--current", "1"]),
    "segments": (lvm(), [], ["--current", "1"]),
    "a voltmeter's script": (
        lines("02/03/2026-10:00:0{n};{r};23.1", "date;meter;room\n"),
        ["--column", "meter"],
        ["--current", "1 mA"],
    ),
    "newest first, under sep=": (
        "sep=|\nTime|R|I\n"
        + "".join(reversed(lines("2026-03-02 10:00:0{n}|{r}|1").splitlines(keepends=True))),
        [],
        [],
    ),
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments, status=0):
    outcome = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def write(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def add(log, *options, run=RUN, point="Sn", out="new.csv", status=0):
    Path(out).unlink(missing_ok=True)
    files = write("run" + Path(out).suffix, run), write("bridge.log", log)
    outcome = invoke("add-log", *files, "--point", point, *options, "--out", out, status=status)
    assert Path(out).exists() == (status == 0)
    return " ".join(outcome.output.split())


def added(log, *options, out="new.csv", **more):
    add(log, *options, out=out, **more)
    return read_run(Path(out).read_bytes(), out)


def refusal(log, *options, **more):
    return add(log, *options, status=2, **more)


def ohms(reading):
    return reading.resistance_ohm or reading.ratio * reading.standard_resistor


def convert(log, *options, status=0):
    files = write("source.csv", SOURCE), "--file", write("bridge.log", log)
    return invoke("convert", *files, *options, status=status)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_is_added_with_its_times_its_name_and_its_hash(shape):
    log, options, more = SHAPES[shape]
    _, *rows = added(log, *options, *more).readings
    assert [ohms(row) for row in rows] == pytest.approx(OHMS, rel=0, abs=1e-9)
    assert [row.time for row in rows] == [TEN + dt.timedelta(seconds=n) for n in range(3)]
    assert {(row.serial, row.point, row.current_ma) for row in rows} == {("A1", "Sn", 1)}
    digest = hashlib.sha256(log.encode()).hexdigest()
    assert {row.log for row in rows} == {f"bridge.log SHA-256 {digest}"}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_is_converted_and_keeps_its_own_lines(shape):
    log, options, _ = SHAPES[shape]
    t90_k = json.loads(convert(log, *options, "--json").stdout)["t90_k"]
    assert [t for t in t90_k if t] == pytest.approx([505.078] * 3, rel=0, abs=2e-5)
    written = convert(log, *options).stdout.splitlines()
    assert all(new.startswith(old) for old, new in zip(log.splitlines(), written, strict=True))


@pytest.mark.parametrize(
    ("log", "columns"),
    [
        (lvm("°C", [20.0, 21.0, 22.0]), ["temperature=Untitled"]),
        (lines("T,1,{r},C, 10:00:0{n},2026-03-02", values=[20.0, 21.0, 22.0]), ["temperature=3"]),
        (
            lines(BUFFER_ROW.replace("Ohm", "Celsius"), BUFFER, [20, 21, 22]),
            ["temperature=Reading"],
        ),
        ("t;air_t;\n1;20.0;\nt;air_t;\n2;21.0;\n3;9.9e+37;\n4;22;\n", ["temperature=air_t (°C)"]),
    ],
)
def test_props_reads_the_same_shapes(log, columns):
    options = ["--file", write("room.log", log), "--relative-humidity", "45 %", "--json"]
    found = json.loads(invoke("props", "air", *options, "--column", *columns).stdout)
    assert [t for t in found["temperature_k"] if t] == pytest.approx([293.15, 294.15, 295.15])


def test_props_takes_units_from_options_and_a_dew_point_over_either_phase():
    room = ["props", "air", "--json", "--file", write("room.csv", "a;b;c\n20.0;45.0;-10.0\n")]
    assert '"temperature=a (degC)"' in invoke(*room, "--column", "temperature=a", status=2).output
    room += ["--column", "temperature=a (°C)", "--column"]

    def humidity(*options):
        return json.loads(invoke(*room, *options).stdout)["relative_humidity"][0]

    assert humidity("Relative humidity=b (%)") == pytest.approx(0.45)
    # IAPWS: 259.9 Pa over ice and 286.4 Pa over water at −10 °C; 2339.3 Pa at 20 °C.
    assert humidity("dew_point=c (°C)") == pytest.approx(259.9 / 2339.3, rel=1e-3)
    over_water = humidity("dew_point=3 (°C)", "--dew-point-over", "water")
    assert over_water == pytest.approx(286.4 / 2339.3, rel=1e-3)


@pytest.mark.parametrize(
    ("log", "options", "said"),
    [
        ("Time,Ratio\n10:00,1.2\n", [], "--resistor"),
        ("Time,Ch1 ratio\n10:00,30.1\n", ["--column", "2"], "--resistor"),
        ("Time,Resistance ratio\n10:00,1.2\n", [], "--resistor"),
        ("n,Ch 2 (VDC)\n1,30.1\n", ["--column", "Ch 2"], "cell B1: The log gives these values in"),
        ("n,Ch 2 (mV)\n1,30.1\n", ["--column", "2 (ohm)"], "in mV"),
        ("n,Voltage\n1,30.1\n", ["--column", "Voltage"], "does not hold resistances"),
        ("n,Temperature\n1,30.1\n", ["--column", "2"], "does not hold resistances"),
        ("n,Reading,Unit\n1,30.1,Ohm\n2,30.1,Volt DC\n", [], "cell B3: The log gives"),
        (lvm("Volts"), [], "in Volts"),
        ("n,R (ohm)\n1,30.1\n", ["--resistor", "100"], "not bridge ratios"),
        ("n,R (B)\n1,30.1\n", ["--column", "R (A)"], "No column is headed"),
    ],
)
def test_convert_takes_nothing_else_for_ohms(log, options, said):
    assert said in " ".join(convert(log, *options, status=2).output.split())


@pytest.mark.parametrize(
    ("log", "options", "warnings"),
    [
        ("n,W\n1,1.892611902\n", [], []),
        ("n,x\n1,48.0723423\n", ["--column", "x"], ["ohms-assumed"]),
        ("n,x\n1,48.0723423\n", ["--column", "x (ohm)"], []),
        ("R,Bath,\n48.0723423,20.0,\nBath 2\nR,Bath,\n48.0723423,40.0,\n", [], []),
        ("n,R\n1,48.0723423\n2,9.9e+37\n3,-1e+38\n4,OVLD\n", [], ["log-overload"]),
        ("Channel,R\n1,48.0723423\n2,48.0723423\n", [], ["mixed-channels"]),
        ("Channel,R\na 1,48.0723423\nB2,48.2\n", [], []),
        ("Channel,R\n1,48.0723423\n2,48.2\n", ["--channel", "1 = a1"], []),
    ],
)
def test_convert_says_what_it_could_not_know(log, options, warnings):
    found = json.loads(convert(log, *options, "--json").stdout)
    assert {round(t, 5) for t in found["t90_k"] if t} == {505.078}
    assert [warning["id"] for warning in found["warnings"]] == warnings


def test_the_step_where_two_subranges_meet_is_the_one_that_the_temperatures_show():
    source = write("two.csv", SOURCE + "Hg,21.4419253\nGa,28.4000743\nTPW,25.4\n")
    found = json.loads(invoke("convert", source, "28.400074", "28.400075", "--json").stdout)
    (warning,) = found["warnings"]
    shown_mk = (found["t90_k"][1] - found["t90_k"][0]) * 1e3 - 0.01  # 1 µΩ is 0.01 mK
    assert float(re.search(r"by (\S+) mK", warning["message"])[1]) == pytest.approx(
        shown_mk, abs=0.01
    )
    assert "--subrange" in warning["message"]
    assert not json.loads(invoke("convert", source, "29", "30", "--json").stdout)["warnings"]


def test_a_csv_names_its_certificate_and_says_when_that_no_longer_stands():
    invoke("init", ".", "--name", "Lab")
    run = Path(__file__).parents[2] / "sample_runs" / "long_stem.xlsx"
    (document,) = json.loads(invoke("certify", str(run), "--lab", ".", "--json").stdout)[
        "documents"
    ]
    number = document["number"]

    def rows():
        invoke("table", number, "--step", "200", "--out", "t.csv")
        log = invoke("convert", number, "--file", write("log.csv", "R\n30\n")).stdout
        texts = Path("t.csv").read_text(encoding="utf-8-sig"), log
        return [list(csv.reader(io.StringIO(text)))[-1] for text in texts]

    for row in rows():
        assert {number, "zero-power", "issued"} <= set(row)
        assert float(row[-2]) == pytest.approx(25.39569, abs=1e-5)
    invoke("withdraw", number, "--reason", "A test")
    assert [row[-1] for row in rows()] == ["WITHDRAWN"] * 2
    invoke("table", number, "--out", "t.340")
    assert b"WITHDRAWN" in Path("t.340").read_bytes()


def test_channels_go_to_their_thermometers_by_a_column_or_as_columns():
    tall = SHAPES["ratios with no headings"][0]
    assert "Channel2, Channel3" in refusal(tall, "--resistor", "100", run=PAIR)
    mapped = ["--resistor", "100", "--channel", "Channel2=A1", "--channel", "3=b2"]
    found = added(tall, *mapped, run=PAIR).readings[2:]
    assert [(r.serial, r.current_ma) for r in found] == [("A1", 1)] * 3 + [("B2", 0.56)] * 3
    for head, options in (("A1,B2", []), ("x,y", ["--channel", "x=A1", "--channel", "3=B2"])):
        wide = f"Time,{head},Current\n10:00:00,48.072,48.262,1\n"
        found = added(wide, *options, run=PAIR).readings[2:]
        assert [(r.serial, r.resistance_ohm) for r in found] == [("A1", 48.072), ("B2", 48.262)]


def test_a_scanners_rows_are_its_probes_and_its_bath_takes_the_unit_that_fits():
    block = "DUT Resistance,Reference Temperature,\n29.4258549,40.001,\n29.5417,40.002,\n"
    options = ["--channel-column", "row", "--channel", "2=B2", "--current", "1"]
    found = added(block * 2, *options, run=PAIR, point="check").readings[2:]
    assert [(r.serial, r.resistance_ohm, r.temperature_k) for r in found] == [
        ("B2", 29.5417, 313.152)
    ] * 2


def test_a_bridges_own_temperature_is_not_taken_for_the_baths():
    run = added("R,Temperature (°C),I\n48.0723,231.9,1\n")
    assert column(run, "temperature_k") == [None, None]


@pytest.mark.parametrize("seed", range(4))
def test_logs_added_in_any_order_stand_in_time_order(seed):
    points = [("TPW", 25.4), ("Zn", 65.242004), ("TPW", 25.4), ("Sn", 48.0723423), ("TPW", 25.4)]
    order = random.Random(seed).sample(range(5), 5)
    run, out = (HEAD, "new.csv") if seed % 2 else (blank_template(), "new.xlsx")
    for hour in order:
        point, ohm = points[hour]
        log = lines(f"2026-03-02 1{hour}:00:0{{n}},1,{{r}}", "Time,I (mA),R\n", [ohm] * 2)
        found = added(log, "--depth", "170", run=run, point=point, out=out)
        run = Path(out).read_bytes()
    assert column(found, "point")[::2] == [point for point, _ in points]
    assert set(column(found, "depth_m")) == {0.17}
    (result,) = sprtcal.reduce(out)
    assert (result.verdict, len({m.logs for m in result.measurements})) == ("pass", 5)


def blank_template():
    book = openpyxl.load_workbook(Path(__file__).parents[2] / "templates" / "long-stem.xlsx")
    next(row for row in book["Run"] if row[0].value == "Serial")[1].value = "A1"
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "table",
    [
        "Time,Point,I,R\n2026-03-02 08:00,TPW,1,25.4\n2026-03-02 12:00,TPW (end),1,25.4\n",
        "Time;Point;I (µA);R (mΩ)\n2026-03-02 08:00;TPW;1000;25400,0\n12:00;TPW 2;1000;25400,0\n",
        "Time,Point,R (1 mA)\n2026-03-02 08:00,TPW,25.4\n2026-03-02 12:00,TPW (end),25.4\n",
        "Time,Point,R\n,,Ω\n2026-03-02 08:00,TPW,25.4\n2026-03-02 12:00,TPW (end),25.4\n",
        "Time,T (K),I,R\n2026-03-02 08:00,273.16,1,25.4\n2026-03-02 12:00,273.16,1,25.4\n",
        "Time,Point,I,R\n2026-03-02 08:00,TPW,1,25.4\n2026-03-02 12:00,,1,25.4\n",
    ],
)
def test_rows_join_any_table_between_its_own(table):
    run = added("Time,R,I\n2026-03-02 10:00,48.0723423,1\n", "--depth", "17 cm", run=table)
    assert column(run, "point") == ["TPW", "Sn", "TPW"]
    assert column(run, "resistance_ohm") == [25.4, 48.0723423, 25.4]
    assert (run.readings[1].current_ma, run.readings[1].depth_m) == (1, 0.17)


def test_a_workbook_stays_a_workbook_and_a_csv_may_become_one():
    book = workbook({"Run": [["Serial", "007"]], "Readings": [["Point", "R"], ["TPW", 25.4]]})
    assert column(added("R\n48.07\n", run=book, out="new.xlsx"), "serial") == ["007"] * 2
    options = [write("log.csv", "R\n48.07\n"), "--point", "Sn", "--current", "1", "--out"]
    invoke("add-log", write("a.csv", RUN), *options, "b.xlsx")
    assert openpyxl.load_workbook("b.xlsx").sheetnames
    assert sprtcal.reduce("b.xlsx")[0].serial == "A1"
    assert ".xlsx" in invoke("add-log", "run.xlsx", *options, "b.csv", status=2).output
    assert "being read" in invoke("add-log", "a.csv", *options, "a.csv", status=2).output


@pytest.mark.parametrize(
    ("times", "options", "expected"),
    [
        ("Elapsed (min),0,1.5", [], ["00:00:00", "00:01:30"]),
        ("Seconds,0,90", ["--start", "2026-03-02 10:00"], ["10:00:00", "10:01:30"]),
        ("x,0,90", ["--time-column", "x (s)"], ["00:00:00", "00:01:30"]),
        ("Time,2026-03-02T10:00:00+01:00,2026-03-02T10:00:01+01:00", [], ["10:00:00", "10:00:01"]),
        ("Time,23:59:59,00:00:01", ["--start", "2026-03-02"], ["23:59:59", "00:00:01"]),
    ],
)
def test_times_of_other_kinds(times, options, expected):
    heading, *cells = times.split(",")
    log = f"{heading},R,I\n" + "".join(f"{cell},48.07,1\n" for cell in cells)
    first, second = column(added(log, *options), "time")[1:]
    assert [f"{time:%H:%M:%S}" for time in (first, second)] == expected
    assert first.date() == TEN.date()
    assert first < second


def test_an_overload_stays_in_the_record_as_an_excluded_row():
    _, good, lost = added("R,I\n48.07,1\n9.9e+37,1\n").readings
    assert (good.exclude, lost.resistance_ohm) == ("", None)
    assert "9.9e+37" in lost.exclude


def test_an_unlabelled_column_is_ratios_where_only_that_suits_the_runs_resistor():
    run = RUN.replace("Serial,A1", "Serial,A1\nStandard resistor,100")
    assert ohms(added("1;0.480723;1mA\n", run=run).readings[1]) == pytest.approx(48.0723)
    assert ohms(added("1;48.0723;1mA\n", run=run).readings[1]) == pytest.approx(48.0723)


@pytest.mark.parametrize(
    ("log", "options", "run", "said"),
    [
        ("Ratio,I\n0.48,1\n", [], RUN, "--resistor"),
        ("1;0.480723;1mA\n", [], RUN, "is not this thermometer's resistance at Sn"),
        ("1;0.480723;1mA\n", [], HEAD, "holds ohms or bridge ratios"),
        ("R\n48.07\n", [], RUN, "--current"),
        ("R,I\n48.07,1\n", [], PAIR, "A1, B2. Give it with --serial"),
        ("R,I\n48.07,1\n", ["--serial", "A7"], PAIR, "no thermometer 'A7'"),
        ("R,I\n48.07,1\n", ["--depth", "3"], RUN, "needs its unit"),
        ("R,I\n48.07,1\n", ["--resistor", "RS-9"], RUN, "RS-9"),
        (
            "Ratio,I\n1.9229,1\n",
            ["--resistor", "RS-2.5"],
            RUN + "\nStandards\nName,Value (ohm)\nRS-25,25\n",
            "one value for a resistor named 'RS-2.5'",
        ),
        ("R,I\n48.07,1\n48.07,high\n", [], RUN, "bridge.log, cell B3"),
        ("Time,R,I\n07/08/2026 10:00,48.07,1\n", [], RUN, "--date-order"),
        ("Time,R,I\n5,48.07,1\n", [], RUN, "have no unit"),
        ("Time (s),R,I\n1772445600000000000,48.07,1\n", [], RUN, "A2: 1.77245e+18 s is too large"),
        ("Time,R,I\n10:00,48.07,1\n10:01,48.07,1\n10:61,48.07,1\n", [], RUN, "cell A4"),
        ("a,b\n48.071,48.072\n", [], RUN, "The headings are: a, b"),
        ("Ch,R,I\n1,48.07,1\n2,48.07,1\n", ["--channel", "1", "--channel", "2"], RUN, "of its own"),
        ("R,I\n48.07,1\n", ["--remember", "x"], RUN, "no lab folder"),
        (
            "Time,R,I\n2026-03-02 09:00,48.07,1\n2026-03-02 11:00,48.07,1\n",
            [],
            "Time,Point,I,R\n2026-03-02 10:00,TPW,1,25.4\n",
            "cell A2: This thermometer was at TPW",
        ),
    ],
)
def test_what_is_missing_or_wrong_is_named_and_nothing_is_written(log, options, run, said):
    assert said in refusal(log, *options, run=run)


def test_a_log_at_the_wrong_point_is_pointed_out_and_none_is_added_twice():
    assert "has about 65.25 Ω at Zn" in add("R,I\n48.07,1\n", point="Zn")
    assert "already in the run" in refusal("R,I\n48.07,1\n", run=Path("new.csv").read_bytes())


def test_a_log_that_has_grown_since_it_was_added_is_not_added_again():
    rows = [f"2026-03-02 10:00:{n:02}:250,48.07234{n:02},1\n" for n in range(30)]
    first = added("Time,R,I\n" + "".join(rows[:12]))
    assert first.readings[1].time == TEN + dt.timedelta(seconds=0.25)
    run = Path("new.csv").read_bytes()
    assert "already has 12 of the log's" in refusal("Time,R,I\n" + "".join(rows), run=run)
    assert len(added("Time,R,I\n" + "".join(rows[12:]), run=run).readings) == 31


def test_the_lab_remembers_a_layout_but_not_a_customers_serial():
    invoke("init", ".", "--name", "Lab")
    before = Path("lab.toml").read_text(encoding="utf-8")
    log = 'Ch;"x ""1""";y\n1;0.4807234;0.50001\n'
    options = ["--column", 'x "1"', "--resistor", "100", "--current", "1", "--channel", "1=A1"]
    first = added(log, *options, "--remember", "Bridge 1.5")
    text = Path("lab.toml").read_text(encoding="utf-8")
    assert text.startswith(before)
    assert "A1" not in text
    assert added(log, "--layout", "bridge 1.5").readings == first.readings
    named = RUN.replace("Serial,A1", "Serial,A1\nBridge,Bridge 1.5")
    assert ohms(added(log, run=named).readings[1]) == pytest.approx(48.07234)
    assert "505.07" in convert(log, "--layout", "Bridge 1.5").stdout
    assert "already has" in refusal(log, *options, "--current", "2", "--remember", "Bridge 1.5")
    write("lab.toml", text + "colum = 3\n")
    assert "is not a setting of a log's layout" in refusal(log)


@pytest.mark.parametrize("typed", ["2=REF-1", "2 = REF-1", "2=ref 1"])
def test_the_channel_of_the_labs_own_thermometer_is_remembered_however_it_is_typed(typed):
    invoke("init", ".", "--name", "Lab")
    standing = [["Serial", "Role"], ["REF-1", "check"]]
    Path("standards.xlsx").write_bytes(workbook({"Thermometers": standing}))
    log, run = "Channel,R,I\n1,48.07,1\n2,48.26,1\n", PAIR.replace("B2,test", "B2,check")
    run = run.replace("B2", "REF-1")
    first = added(log, "--channel", typed, "--remember", "Bridge", run=run)
    assert added(log, "--layout", "Bridge", run=run).readings == first.readings
