import json
import os
import re
import shutil
import subprocess
import sys

import openpyxl
import pypdf
import pytest
from click.testing import CliRunner
from rich.cells import cell_len

from sprtcal.cli import blocks, console
from sprtcal.cli.main import main
from tests.simulate import RUNS, Sprt, run_csv


def sprtcal(*arguments, **options):
    return CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False, **options)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "status", "headline"),
    [("long_stem", 0, "00123: pass"), ("jjg350_out_of_window", 1, "C-301: incomplete")],
)
def test_the_verdict_comes_first_and_sets_the_status(name, status, headline):
    ran = sprtcal("reduce", RUNS / f"{name}.csv")
    assert ran.exit_code == status
    assert ran.stdout.startswith(headline)
    assert "Hydrostatic head" in ran.stdout


def test_json_is_alone_on_standard_output(tmp_path):
    (tmp_path / "run.csv").write_bytes(run_csv(Sprt("锌").at("TPW", 273.16)))
    ran = sprtcal("reduce", "run.csv", "--json")
    (result,) = json.loads(ran.stdout)["results"]
    assert (result["serial"], result["warnings"][0]["id"]) == ("锌", "no-depth")
    assert ran.stderr.startswith("Warning (锌): No immersion depth")


def test_one_bad_file_does_not_stop_a_batch(tmp_path):
    (tmp_path / "a_bad.csv").write_text("Point,R\nZn,sixty\nSn,#DIV/0!\n", encoding="utf-8")
    (tmp_path / "~$silver.xlsx").write_bytes(b"lock")
    (tmp_path / "notes.docx").write_bytes(b"other")
    for name in ("silver", "jjg350_out_of_window"):
        shutil.copy(RUNS / f"{name}.csv", tmp_path)
    ran = sprtcal("reduce", tmp_path, "--json")
    assert ran.exit_code == 2
    assert [r["serial"] for r in json.loads(ran.stdout)["results"]] == ["C-301", "HT-7"]
    assert "a_bad.csv, cell B2" in ran.stderr
    assert "a_bad.csv, cell B3" in ran.stderr
    assert "3 files: 1 passed, 1 failed or incomplete, 1 refused." in ran.stderr
    shown = sprtcal("reduce", tmp_path).stdout
    assert "HT-7: pass" in shown
    assert "clause 18" in shown


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv"], "no such file"),
        (["."], "no run file"),
        ([RUNS / "silver.csv", "--out", "results.csv"], "must end in .xlsx"),
        ([RUNS / "silver.csv", "--lab", "."], "lab.toml"),
    ],
)
def test_bad_usage_is_explained_with_status_2(arguments, cause):
    ran = sprtcal("reduce", *arguments)
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert cause in ran.stderr


def test_the_workbook_never_replaces_the_run_file(tmp_path):
    shutil.copy(RUNS / "silver.csv", tmp_path / "run.xlsx")
    assert sprtcal("reduce", "run.xlsx", "--out", "run.xlsx").exit_code == 2
    assert (tmp_path / "run.xlsx").read_bytes() == (RUNS / "silver.csv").read_bytes()


def test_the_workbook_and_the_plots_are_written():
    ran = sprtcal("reduce", RUNS / "long_stem.csv", "--out", "a.xlsx", "--plots", "a.pdf")
    assert ran.exit_code == 0
    assert "00123" in next(openpyxl.load_workbook("a.xlsx").active.iter_rows(2, values_only=True))
    assert "Thermometer 00123" in pypdf.PdfReader("a.pdf").pages[0].extract_text()


def test_a_long_log_shows_its_statistics(tmp_path):
    (tmp_path / "run.csv").write_bytes(run_csv(Sprt().in_cell("TPW", currents=[1] * 40)))
    assert "Drift / µΩ" in sprtcal("reduce", "run.csv").stdout


def test_messages_can_be_chinese():
    ran = sprtcal("reduce", "absent.csv", env={"SPRTCAL_LANGUAGE": "zh"})
    assert ran.stderr.startswith("错误：absent.csv：文件不存在")


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_report_fits_a_narrow_screen_with_no_word_or_value_cut(language, monkeypatch):
    arguments = ("reduce", RUNS / "jjg350_new_thermometer.csv")
    unwrapped = sprtcal(*arguments, env={"SPRTCAL_LANGUAGE": language}).stdout
    for module in (blocks, console):
        monkeypatch.setattr(module, "screen_width", lambda: 79)
    shown = sprtcal(*arguments, env={"SPRTCAL_LANGUAGE": language}).stdout
    assert max(map(cell_len, shown.splitlines())) <= 79 < max(map(cell_len, unwrapped.splitlines()))
    words = re.compile(r"[A-Za-z]+|[\d.]+|[\u4e00-\u9fff]")
    assert set(words.findall(unwrapped)) - set(words.findall(shown)) <= {"Note", "说", "明"}


def test_numbers_line_up_and_no_caption_is_left_without_its_plot():
    shown = sprtcal("reduce", RUNS / "uncertainty.csv").stdout
    rows = re.findall(r"^\w+ (?:triple|freezing) point +\d+\.", shown, re.MULTILINE)
    assert len(rows) == 6 and len(set(map(len, rows))) == 1
    assert "The curve is" not in shown and "Between the points" not in shown


def test_a_serial_is_neither_markup_nor_a_terminal_command(tmp_path):
    (tmp_path / "run.csv").write_bytes(run_csv(Sprt("[/bold]{x}").cells("Ga")))
    assert sprtcal("reduce", "run.csv").stdout.startswith("[/bold]{x}: pass")


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_a_code_page_without_omega_still_shows_the_result():
    ran = python("-m", "sprtcal", "reduce", RUNS / "silver.csv", PYTHONIOENCODING="cp1252")
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert b"2.5123405" in ran.stdout


def test_help_lists_every_command_without_loading_the_arithmetic():
    ran = python("-X", "importtime", "-m", "sprtcal", "--help")
    assert all(name in ran.stdout.decode() for name in main.list_commands(None))
    assert b"numpy" not in ran.stderr
