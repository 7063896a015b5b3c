"""`table` and `convert` as a user runs them."""

import csv
import io
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pypdf
import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.storage.result_json import results_json
from tests.documents.calibrated import R_TPW_OHM, fit, ratio, result
from tests.simulate import RUNS, Sprt, run_csv

# ITS-90, Table 1. Half the last digit of Wr is 0.0015 mK.
TIN_K, TIN_OHM = 505.078, R_TPW_OHM * ratio(1.89279768)
MERCURY_K, MERCURY_OHM = 234.3156, R_TPW_OHM * ratio(0.84414211)
TOLERANCE_K = 2e-6


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPRTCAL_LANGUAGE", "en")
    fits = fit(4), fit(7, certified=False), fit(8, expanded_mk=(1.5, 1.5))
    Path("r.json").write_bytes(results_json([result(*fits)]))


def run(*arguments, status=0):
    outcome = CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def data_of(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def refusal(*arguments):
    return run(*arguments, status=2).stderr


def test_a_bad_value_is_an_error_that_hides_no_other_result():
    outcome = run("convert", "r.json", TIN_OHM, "1 kΩ", "abc", status=2)
    assert float(outcome.stdout.split()[-2]) == pytest.approx(TIN_K, abs=TOLERANCE_K)
    assert re.findall(r"Value (\d): (1 kΩ|'abc')", outcome.stderr) == [
        ("2", "1 kΩ"),
        ("3", "'abc'"),
    ]
    assert run("convert", "r.json", TIN_OHM, "abc", "--json", status=2).stdout == ""


def test_a_bare_degree_is_celsius_unless_the_unit_is_fahrenheit():
    for unit, t90_k in (("K", 323.15), ("C", 323.15), ("F", 283.15)):
        found = data_of("convert", "r.json", "--temperature", "--unit", unit, "50°", "50度")
        assert found["t90_k"] == pytest.approx([t90_k] * 2, abs=1e-9)


def test_a_log_may_skip_what_is_out_of_range_but_not_all_of_it():
    Path("log.csv").write_text(f"R (kΩ)\n{TIN_OHM / 1e3}\n9\n", encoding="utf-8")
    assert "cell A3: 9 kΩ is outside" in refusal("convert", "r.json", "--file", "log.csv")
    found = data_of("convert", "r.json", "--file", "log.csv", "--skip-outside")
    assert found["t90_k"] == [pytest.approx(TIN_K, abs=TOLERANCE_K), None]
    Path("log.csv").write_text("R (ohm)\n900\n", encoding="utf-8")
    assert "outside" in refusal("convert", "r.json", "--file", "log.csv", "--skip-outside")


def converted(log, *options, encoding="utf-8"):
    Path("log.csv").write_bytes(log.encode(encoding))
    run("convert", "r.json", "--file", "log.csv", "--out", "out.csv", *options)
    return Path("out.csv").read_bytes().decode(encoding)


def log_refusal(log, *options):
    Path("log.csv").write_text(log, encoding="utf-8")
    said = refusal("convert", "r.json", "--file", "log.csv", "--out", "out.csv", *options)
    assert not Path("out.csv").exists()
    return said


def kelvin(*values):
    return pytest.approx(list(values), rel=0, abs=TOLERANCE_K)


def test_resistances_become_temperatures_with_their_uncertainty():
    data = data_of("convert", "r.json", TIN_OHM, f"{MERCURY_OHM * 1000} mΩ")
    assert list(data)[:2] == ["format", "t90_k"]
    assert data["t90_k"] == kelvin(TIN_K, MERCURY_K)
    assert data["expanded_uncertainty_mk"] == [1.5, None]
    assert (data["basis"], data["current_ma"]) == ("at-current", 1)


def test_temperatures_become_resistances_and_may_be_negative():
    data = data_of("convert", "r.json", "--temperature", "--unit", "C", "-38.8344", "505.078 K")
    assert data["resistance_ohm"] == pytest.approx([MERCURY_OHM, TIN_OHM], rel=0, abs=2e-7)


def test_the_screen_states_the_basis_and_current_and_prints_in_the_unit():
    text = run("convert", "r.json", TIN_OHM, "--unit", "F").stdout
    assert "at-current" in text and "1 mA" in text
    assert float(text.split()[-2]) == pytest.approx(449.4704, abs=2 * TOLERANCE_K)


def test_an_own_r_tpw_is_used_and_a_far_one_warned_of():
    near = run("convert", "r.json", TIN_OHM * 1.00001, "--r-tpw", R_TPW_OHM * 1.00001, "--json")
    assert json.loads(near.stdout)["t90_k"] == kelvin(TIN_K)
    assert "Warning" not in near.stderr
    assert "equivalent of 127 mK" in run("convert", "r.json", 30, "--r-tpw", 25.5).stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([30, 70, 2], "70 Ω is outside"),  # subrange 7 would reach, but is not certified
        ([30, 70, 2], "2 Ω is outside"),
        (["-30"], "-30 Ω is outside"),
        (["--temperature", "--unit", "C", 420], "420 °C is outside"),
        (["nan"], "not a number"),
        (["25,487"], "ambiguous"),
        (["300 K"], "cannot be converted"),
        ([30, "--jsn"], "No such option"),
        ([], "either the values"),
        ([30, "--out", "a.csv"], "belong to a log"),
        ([30, "--r-tpw", 0], "above 0"),
        ([30, "--r-tpw", "nan"], "finite"),
        ([30, "--subrange", 7], "not certified"),
        ([30, "--subrange", 4], "30 Ω is outside"),
        ([30, "--basis", "zero-power"], "only on at-current"),
        ([30, "--serial", "123"], "only for 00123"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(arguments, said):
    assert said in refusal("convert", "r.json", *arguments)


@pytest.mark.parametrize(
    ("results", "said"),
    [
        ([], "no thermometer"),
        ([result(fit(8)), result(fit(8), serial="B")], "00123, B. Choose"),
        ([result(fit(8)), result(fit(4))], "more than one result"),
        ([result(fit(8, certified=False))], "no certified subrange"),
        ([result(replace(fit(8), monotonic=False))], "turns back"),
    ],
)
def test_a_source_without_one_usable_calibration_is_refused(results, said):
    Path("r.json").write_bytes(results_json(results))
    assert said in refusal("table", "r.json")


def test_the_labs_own_check_thermometer_is_not_meant_by_default():
    Path("r.json").write_bytes(
        results_json([result(fit(8), serial="C", role="check"), result(fit(8))])
    )
    assert data_of("convert", "r.json", 30)["serial"] == "00123"


@pytest.mark.parametrize("source", ["missing.csv", "2026-0001", "x" * 300])
def test_a_source_that_is_not_there_is_refused(source):
    assert "no such file" in refusal("table", source)


@pytest.mark.parametrize("verdict", ["fail", "incomplete"])
def test_a_source_that_did_not_pass_is_warned_of_in_the_files_too(verdict):
    Path("r.json").write_bytes(results_json([result(fit(11), verdict=verdict)]))
    assert f"verdict is '{verdict}'" in run("table", "r.json", "--out", "t.xlsx").stderr
    assert "did not pass" in openpyxl.load_workbook("t.xlsx")["About"]["A2"].value
    run("table", "r.json", "--out", "t.pdf")
    assert "did not pass" in pypdf.PdfReader("t.pdf").pages[0].extract_text()


def test_a_run_file_serves_on_either_basis():
    sprt = Sprt()
    Path("run.csv").write_bytes(run_csv(sprt.cells("Zn", "Sn")))
    assert data_of("convert", "run.csv", sprt.ohm(400))["t90_k"] == kelvin(400)
    at_current = data_of("convert", "run.csv", sprt.ohm(TIN_K, 1), "--basis", "at-current")
    assert at_current["t90_k"] == kelvin(TIN_K)


def test_every_kind_of_source_agrees_and_the_ledger_is_consulted():
    run("init", "lab", "--name", "Lab")
    shutil.copy(RUNS / "uncertainty.csv", "run.csv")
    Path("u.json").write_text(run("reduce", "run.csv", "--json").stdout, encoding="utf-16")
    (document,) = data_of("certify", "run.csv", "--lab", "lab")["documents"]
    number, pdf = document["number"], document["pdf"]
    answers = [
        data_of("convert", s, 40, "--lab", "lab") for s in ("run.csv", "u.json", pdf, number)
    ]
    assert len({(a["t90_k"][0], a["expanded_uncertainty_mk"][0]) for a in answers}) == 1
    assert [answer["number"] for answer in answers] == [None, None, number, number]
    assert [answer["warnings"] for answer in answers] == [[]] * 4

    shutil.copy(pdf, "copy.pdf")
    run("withdraw", number, "--reason", "cell cracked", "--lab", "lab")
    for source in (number, "copy.pdf"):
        assert "cell cracked" in run("table", source, "--step", 100, "--lab", "lab").stderr
    assert data_of("convert", "copy.pdf", 40)["warnings"] == []  # no lab to ask

    run("init", "other", "--name", "Other")
    run("certify", RUNS / "long_stem.csv", "--lab", "other")
    warnings = data_of("convert", "copy.pdf", 40, "--lab", "other")["warnings"]
    assert [warning["id"] for warning in warnings] == ["not-in-ledger"]


def test_the_step_comes_from_the_labs_settings():
    Path("lab.toml").write_text('name = "Lab"\ntable_step_k = 100\n', encoding="utf-8")
    rows = data_of("table", "r.json", "--subrange", 8)["rows"]
    assert [row["t90_k"] for row in rows] == [273.15, 300, 400, 500, 600, 692.677]


def test_the_table_is_the_same_in_every_form():
    options = "table", "r.json", "--unit", "C", "--step", 231.928
    tin = next(row for row in data_of(*options)["rows"] if row["temperature"] == 231.928)
    assert tin["resistance_ohm"] == pytest.approx(TIN_OHM, rel=0, abs=2e-7)
    for ending in ("csv", "xlsx", "pdf"):
        run(*options, "--out", f"t.{ending}")
    rows = list(csv.DictReader(io.StringIO(Path("t.csv").read_text(encoding="utf-8-sig"))))
    assert float(rows[-2]["W"]) == tin["w"]
    assert float(rows[-2]["dR/dT (Ω/°C)"]) == pytest.approx(tin["dw_dt_per_k"] * R_TPW_OHM)
    assert [rows[-2][key] for key in ("U (mK)", "Serial", "Basis")] == [
        "1.5",
        "00123",
        "at-current",
    ]
    assert rows[0]["U (mK)"] == ""
    cells = list(openpyxl.load_workbook("t.xlsx").worksheets[0].values)[-2]
    assert cells[:3] == pytest.approx((231.928, tin["w"], tin["resistance_ohm"]), rel=1e-15)
    pdf = "".join(page.extract_text() for page in pypdf.PdfReader("t.pdf").pages)
    for text in (pdf, run(*options).stdout):
        assert f"{tin['w']:.8f}" in text and "-1.300000000E-04" in text and "a8" in text


def test_a_curve_file_comes_with_its_error_and_a_word_on_a_shortened_serial():
    Path("r.json").write_bytes(results_json([result(fit(4), serial="SPRT-2026-0042")]))
    outcome = run("table", "r.json", "--out", "t.340")
    error_mk = data_of("table", "r.json", "--out", "t.340")["interpolation_error_mk"]
    stated_mk = float(outcome.stdout.partition("errs by at most ")[2].split()[0])
    assert 0 < error_mk <= stated_mk < error_mk + 0.01
    assert "written as SPRT-2026-" in outcome.stderr
    assert Path("t.340").read_bytes().startswith(b"Sensor Model:   SPRT\r\n")


def test_an_unknown_ending_is_refused():
    assert ".csv, .xlsx, .pdf, .340" in refusal("table", "r.json", "--out", "t.doc")


def test_no_input_is_ever_overwritten():
    run_file, log = Path(shutil.copy(RUNS / "uncertainty.csv", "run.csv")), Path("log.csv")
    log.write_text("R\n30\n", encoding="utf-8")
    before = run_file.read_bytes(), log.read_bytes()
    assert "being read" in refusal("table", run_file, "--out", "./run.csv")
    for out in (log, run_file):
        assert "being read" in refusal("convert", run_file, "--file", log, "--out", out)
    assert (run_file.read_bytes(), log.read_bytes()) == before


# 30 Ω is W = 1.17706605 and Wr = 1.17708906, which mpmath inverts to 317.863705 K.
AT_30_OHM = "317.863705"
SOURCE_HEADINGS = ",Source serial,Source certificate,Source basis,Source R(TPW) (ohm),Source status"
SOURCE = ",00123,,at-current,25.4871,not certified"


@pytest.mark.parametrize(
    ("head", "sample", "foot"),
    [
        ("Time,R (ohm)", "10:00,30", "Total,60\nMean:,31\n平均值,31\nCount,32\nStd dev,0.1"),
        ("R (ohm),Time", "30,10:00", "31,Average"),
        ("n,Time,R (ohm)", "1,10:00,30", ",Max,31\nSum,,60"),
        ("Bath,R (ohm)", "Oil,30", "Mean,31"),
        ("Statistic,R (ohm)", "Mean,30", "```"),
        ("Time,R (ohm),Note", "10:00,30,max", "\n,,\n=====\n|---|---|"),
    ],
)
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_no_row_of_totals_and_no_rule_gives_a_temperature(head, sample, foot, ending):
    text, book = "\n".join([head, sample, foot, sample]), openpyxl.Workbook()
    for line in text.replace("=", "_").split("\n"):
        book.active.append([int(c) if c.isdigit() else c for c in line.split(",")])
    book.save("log.xlsx")
    Path("log.csv").write_text(text, encoding="utf-8")
    asked = ("convert", "r.json", "--file", f"log.{ending}", "--column", "R")
    assert [t for t in data_of(*asked)["t90_k"] if t] == kelvin(*[float(AT_30_OHM)] * 2)
    run(*asked, "--out", "out.csv")
    lines = Path("out.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [n for n, line in enumerate(lines) if AT_30_OHM in line] == [1, text.count("\n")]


def test_a_log_keeps_every_byte_and_its_blanks():
    lines = {  # as typed, and what is added
        "Bath 2": "",
        "id,R (Ω),note": ",T90 (K),U (mK)",
        '007, 30.00 ,"a, ""b""\nc"': f",{AT_30_OHM},1.5",
        "008,,=1+1": ",,",
        "": "",
        "1e3,30": f",,{AT_30_OHM},1.5",
        "9,NaN,x": ",,",
    }
    ends = ["", SOURCE_HEADINGS, SOURCE, SOURCE, "", SOURCE, SOURCE]
    expected = "\r\n".join(map("".join, zip(lines, lines.values(), ends, strict=True)))
    assert converted("\r\n".join(lines), "--column", "r") == expected
    data = data_of("convert", "r.json", "--file", "log.csv")
    assert [value is None for value in data["t90_k"]] == [False, True, True, False, True]


@pytest.mark.parametrize(
    ("log", "options", "encoding", "last_line"),
    [
        ("Zeit;R\n1;30,0000\n", [], "cp1252", f"1;30,0000;{AT_30_OHM.replace('.', ',')};1,5"),
        ("时间\t电阻值\n1\t30\n", [], "utf-16", f"1\t30\t{AT_30_OHM}\t1.5"),
        ("时间,通道一\n上午,30\n", ["--column", "通道一"], "gb18030", f"上午,30,{AT_30_OHM},1.5"),
        ("t,R/mΩ\n1,30000\n", [], "utf-8", f"1,30000,{AT_30_OHM},1.5"),
        ("t,R (A)\n1,30 Ω\n", ["--column", "R (A)"], "utf-8", f"1,30 Ω,{AT_30_OHM},1.5"),
        ("30\n30\n", [], "utf-8", f"30,{AT_30_OHM},1.5"),
        (f"n,T (K)\n1,{AT_30_OHM}\n", ["--temperature", "--unit", "C"], "utf-8",
         f"1,{AT_30_OHM},30.0000000,1.5"),
    ],
)  # fmt: skip
def test_a_log_is_answered_in_its_own_dialect(log, options, encoding, last_line):
    separator = re.search("[;\t,]", last_line)[0]
    source = SOURCE.replace(",", separator).replace(".", "," if separator == ";" else ".")
    assert converted(log, *options, encoding=encoding).splitlines()[-1] == last_line + source


@pytest.mark.parametrize(
    ("log", "options", "said"),
    [
        ("t,R\n1,30\n\n2,9.9E7\n", [], "log.csv, cell B4: 99000000 Ω is outside"),
        ("t,R\n" + "1,99\n" * 25, [], "5 more values"),
        ("t,R\n1,30\n2,broken\n", [], "cell B3: 'broken' is not a number"),
        ("t,R\n1,30.1\n2,30,25\n", [], "'30,25' looks like one number"),
        ('t,R,note\n1,30.001,"open\n2,30.002,\n', [], "quotation mark"),
        ("t,R,note\n" + "1,30,\n" * 300 + '1,30,"open\n2,30.002,\n', [], "mark in line 302"),
        ("t,R\n1,30\n", ["--column", "Q"], "The headings are: t, R"),
        ("a,b\n1,30\n", [], "Say which column"),
        ("R (1),R (2)\n30,30\n", ["--column", "R"], "More than one column"),
        ("t,x (K)\n1,30\n", ["--column", "x"], "cell B1: 'K' cannot be converted"),
        ("t,R\n1,\n", [], "no values"),
        ("", [], "log.csv"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_a_fault_in_a_log_is_named_and_nothing_is_written(log, options, said):
    assert said in log_refusal(log, *options)


def test_a_log_goes_to_a_workbook_and_comes_from_one():
    Path("log.csv").write_text("Bath 2\nid,R,note\n007,30.0,=1+1\n008,,\n", encoding="utf-8")
    run("convert", "r.json", "--file", "log.csv", "--out", "log.xlsx")
    sheet = openpyxl.load_workbook("log.xlsx").worksheets[0]
    assert [row[:5] for row in sheet.values][2:] == [
        ("id", "R", "note", "T90 (K)", "U (mK)"),
        ("007", 30, "=1+1", float(AT_30_OHM), 1.5),
        ("008", None, None, None, None),
    ]
    assert sheet["C4"].data_type == "s"
    text = run("convert", "r.json", "--file", "log.xlsx", "--column", "R").stdout
    assert text.splitlines()[3].endswith(f",{AT_30_OHM},1.5{SOURCE}")


@pytest.mark.parametrize("options", [["--step", 100], ["--out", "curve.340"]])
def test_an_instrument_is_not_given_zero_power_values_unawares(options):
    arguments = ("table", RUNS / "uncertainty.csv", *options)
    assert "--basis at-current" in run(*arguments).output
    assert "--basis at-current" not in run(*arguments, "--basis", "at-current").output
