"""An output never takes the place of a lab's own data."""

import shutil

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from tests.simulate import RUNS, SAMPLES

SOURCE = RUNS / "silver.csv"


def sprtcal(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def lab(tmp_path):
    sprtcal("init", tmp_path, "--name", "L")
    shutil.copy(RUNS / "long_stem.csv", tmp_path / "run.csv")
    shutil.copy(SAMPLES / "long_stem.xlsx", tmp_path / "run.xlsx")
    (tmp_path / "faulty.csv").write_text("Point,R\nZn,65.2x\nTPW,25.5\n")
    (tmp_path / "log.csv").write_text("R\n3.0\n")
    (tmp_path / "certificates").mkdir(exist_ok=True)
    (tmp_path / "certificates" / "2026-0001.pdf").write_bytes(b"issued")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (["table", SOURCE, "--out"], "run.csv"),
        (["table", SOURCE, "--out"], "faulty.csv"),
        (["table", SOURCE, "--out"], "certificates/2026-0001.pdf"),
        (["reduce", SOURCE, "--out"], "run.xlsx"),
        (["reduce", SOURCE, "--out"], "standards.xlsx"),
        (["reduce", SOURCE, "--plots"], "certificates/2026-0001.pdf"),
        (["convert", SOURCE, "--file", "log.csv", "--column", "R", "--out"], "run.csv"),
        (["validate", "--out"], "certificates/2026-0001.pdf"),
    ],
)
def test_a_labs_own_file_is_not_overwritten(lab, command, name, monkeypatch):
    monkeypatch.chdir(lab)
    before = (lab / name).read_bytes()
    ran = sprtcal(*command, name)
    assert (ran.exit_code, "would be lost" in ran.stderr) == (2, True)
    assert (lab / name).read_bytes() == before


@pytest.mark.parametrize(
    ("command", "name"), [("table", "t.csv"), ("table", "t.xlsx"), ("reduce", "working.xlsx")]
)
def test_an_earlier_output_is_replaced(tmp_path, command, name):
    sprtcal(command, SOURCE, "--out", tmp_path / name)
    before = (tmp_path / name).read_bytes()
    assert sprtcal(command, RUNS / "long_stem.csv", "--out", tmp_path / name).exit_code == 0
    assert (tmp_path / name).read_bytes() != before
