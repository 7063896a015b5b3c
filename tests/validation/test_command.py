"""`sprtcal validate` on a sound copy, and on damaged ones."""

import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pypdf
import pytest
from click.testing import CliRunner

import sprtcal
from sprtcal.cli.main import main
from sprtcal.its90 import _reference
from sprtcal.validation import report as wording
from sprtcal.validation import runner
from sprtcal.validation.case import CaseOutcome
from sprtcal.validation.topics import its90_scale


def validate(*arguments):
    return CliRunner().invoke(main, ["validate", *map(str, arguments)], catch_exceptions=False)


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(pdf).pages).split())


@pytest.fixture
def scale_only(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "TOPICS", ("scale",))
    monkeypatch.chdir(tmp_path)


def test_a_sound_copy_passes_and_reports_every_case_in_both_languages(tmp_path):
    ran = validate("--out", tmp_path / "report.pdf", "--language", "both", "--json")
    found, text = json.loads(ran.stdout), text_of(tmp_path / "report.pdf")
    assert (ran.exit_code, found["format"], found["passed"]) == (0, 1, True)
    assert tuple(dict.fromkeys(case["topic"] for case in found["cases"])) == runner.TOPICS
    assert all(case["source"] and case["obtained"] is not None for case in found["cases"])
    assert f"all {len(found['cases'])} cases agree" in text
    assert text.count("agrees") == len(found["cases"]) + len(runner.TOPICS)
    versions = (f"sprtcal {sprtcal.__version__}", platform.python_version(), np.__version__)
    columns = ("Source", "Expected", "Obtained", "Tolerance", "Outcome")
    for words in (*versions, *columns, platform.system(), "Approved by", "批准人", "25.4126884242"):
        assert words in text


@pytest.mark.parametrize("change", [1e-6, -1e-6])
@pytest.mark.parametrize(
    ("name", "index"), [*(("A", i) for i in range(13)), *(("C", i) for i in range(10))]
)
def test_it_fails_when_one_coefficient_of_the_scale_changes(
    scale_only, monkeypatch, name, index, change
):
    coefficients = list(getattr(_reference, name))
    coefficients[index] += change
    monkeypatch.setattr(_reference, name, tuple(coefficients))
    ran = validate("--json")
    assert ran.exit_code == 1
    failed = (case for case in json.loads(ran.stdout)["cases"] if not case["passed"])
    assert "Fixed points: Wr" in [case["name"] for case in failed]


def test_the_scale_alone_passes_and_the_report_is_named_by_version(scale_only, tmp_path):
    ran = validate()
    assert ran.exit_code == 0
    assert "This installation passed" in ran.stdout
    (report,) = tmp_path.iterdir()
    assert report.name.startswith(f"sprtcal-{sprtcal.__version__}-validation-")


def test_a_damaged_copy_still_writes_a_report_that_names_each_fault(tmp_path):
    copy = tmp_path / "sprtcal"
    shutil.copytree(Path(sprtcal.__file__).parent, copy)
    for name, old, new in (
        ("its90/_points.py", '"freezing", 2.7e-3', '"freezing", 2.9e-3'),
        ("acceptance/procedures/jjg350.toml", "max_mk = 1.5", "max_mk = 1.6"),
    ):
        source = (copy / name).read_text(encoding="utf-8")
        (copy / name).write_text(source.replace(old, new), encoding="utf-8")
    (copy / "validation/published/potassium_vapour.csv").unlink()
    program = "from sprtcal.cli.main import main; main()"
    ran = subprocess.run(
        [sys.executable, "-c", program, "validate", "--out", "report.pdf"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
    )
    assert (ran.returncode, "Traceback" in ran.stderr) == (1, False)
    for text in (" ".join(ran.stdout.split()), text_of(tmp_path / "report.pdf")):
        assert "This installation FAILED" in text
        assert "head at Zn (mK): expected 0.4860 within 0.0010, obtained 0.5220" in text
        assert "1.501 mK" in text
        assert "FileNotFoundError" in text


def test_a_value_that_is_not_a_number_fails_and_is_null(scale_only, monkeypatch):
    monkeypatch.setattr(its90_scale.its90, "reference_temperature", lambda wr: wr * np.nan)
    ran = validate("--json")
    failed = [case for case in json.loads(ran.stdout)["cases"] if not case["passed"]]
    assert (ran.exit_code, [case["obtained"] for case in failed]) == (1, [None, None])


def test_a_report_that_is_not_named_as_a_pdf_is_refused(tmp_path):
    run = tmp_path / "run.xlsx"
    run.write_bytes(b"readings")
    ran = validate("--out", run)
    assert (ran.exit_code, run.read_bytes()) == (2, b"readings")
    assert "must end in .pdf" in ran.stderr


@pytest.mark.parametrize(
    ("expected", "obtained", "tolerance", "shown"),
    [
        (25.5, 25.50000004, 5e-8, ("25.500000000", "25.500000040", "5.0E-08")),
        (-1.6914e-4, -1.69143e-4, 1e-8, ("-1.69140E-04", "-1.69143E-04", "1.0E-08")),
        (68891.0, 68892.94, 2.0, ("68891.0", "68892.9", "2.0")),
        (13.8033, None, 0.0, ("13.8033", "–", "0")),
    ],
)
def test_figures_are_printed_to_a_tenth_of_the_tolerance(expected, obtained, tolerance, shown):
    values = {"expected": expected, "obtained": obtained, "tolerance": tolerance}
    assert wording.figures(CaseOutcome(name="", source="", passed=True, **values)) == shown
