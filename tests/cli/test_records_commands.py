"""A lab's day, through the command line."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.lab.folder import find_lab
from tests.simulate import RUNS, Sprt
from tests.workflow.desk import REVIEW, Desk, gallium_run


def sprtcal(*arguments, status=0):
    result = CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def documents(*arguments, status=0):
    data = json.loads(sprtcal(*arguments, "--json", status=status).stdout)
    assert data["format"] == 1
    return data["documents"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPRTCAL_LANGUAGE", "en")
    Path("run.csv").write_bytes(gallium_run(details={"Date": "2020-03-02", "Interval": 12}))


def test_a_new_lab_works_at_once_and_init_overwrites_nothing():
    name = 'The "低温" lab \\ Süd'
    Path("lab/templates").mkdir(parents=True)
    Path("lab/templates/jjg350.xlsx").write_text("mine")
    sprtcal("init", "lab", "--name", name)
    assert Path("lab/templates/jjg350.xlsx").read_text() == "mine"
    assert Path("lab/templates/long-stem.xlsx").exists()
    assert documents("certify", "run.csv", "--lab", "lab")[0]["kind"] == "certificate"
    assert "already" in sprtcal("init", "lab", "--name", "Other", status=2).stderr
    lab = find_lab(Path("lab"))
    assert (lab.letterhead.name, lab.requires, lab.warnings) == (name, frozenset(), ())


def test_a_template_never_replaces_a_file():
    sprtcal("template", "long-stem", "--out", "blank.xlsx")
    before = Path("blank.xlsx").read_bytes()
    for arguments in (["--out", "blank.xlsx"], ["--out", "blank.csv"], ["capsule"]):
        sprtcal("template", *arguments, status=2)
    assert (Path("blank.xlsx").read_bytes(), before[:2]) == (before, b"PK")


def test_without_a_lab_there_are_only_drafts_and_no_records():
    result = sprtcal("certify", "run.csv", "--out", "out")
    assert "only a draft" in result.stderr
    assert len(list(Path("out").glob("draft_*.pdf"))) == 1
    for command in (["history"], ["audit", "verify"], ["reprint", "1"], ["audit", "replay"]):
        assert "sprtcal init" in sprtcal(*command, status=2).stderr


def test_one_bad_file_does_not_stop_a_batch_and_the_status_is_the_highest(tmp_path):
    Desk(tmp_path)
    Path("bad.csv").write_text("nothing here")
    comparison = RUNS / "jjg350_comparison.csv"
    listed = documents("certify", "bad.csv", comparison, "run.csv", status=2)
    assert [d["kind"] for d in listed] == ["certificate", "notice", "certificate"]
    assert all(list(d) == ["serial", "kind", "number", "pdf", "dcc", "record"] for d in listed)
    assert all(Path(d[key]).is_file() for d in listed for key in ("pdf", "dcc"))
    assert "No insulation" in sprtcal("certify", comparison, status=1).stderr


@pytest.mark.parametrize("language", ["en", "zh"])
def test_from_certificate_to_audit(tmp_path, monkeypatch, language):
    monkeypatch.setenv("SPRTCAL_LANGUAGE", language)
    desk = Desk(tmp_path, f'language = "{language}"')
    old = documents("certify", "run.csv")[0]["number"]
    sprtcal("amend", old, "--set", "Customer address", "--reason", "Moved", status=2)
    new = documents("amend", old, "--set", "Customer address=a=b", "--reason", "Moved")[0]["number"]
    assert desk.entries()[1].changes[0][2] == "a=b"
    assert sprtcal("history").stdout.count("2021-03-01") == 2  # listed, and overdue
    assert "25.500000" in sprtcal("history", "S-1", "--chart", "drift.svg").stdout
    assert new in sprtcal("reprint", old, "--out", "out").stderr
    sprtcal("withdraw", new, "--reason", "Bad cell")
    listed = [(d["number"], d["date"], d["status"]) for d in documents("history", "S-1")]
    assert listed == [(old, "2020-03-02", "replaced"), (new, "2020-03-02", "withdrawn")]
    sprtcal("audit", "export", "all.zip", "--from", "2020-01-01")
    sprtcal("audit", "verify", "all.zip")
    sprtcal("audit", "replay")
    sprtcal("audit", "backup", "safe")
    desk.tamper("UPDATE entries SET person = 'Nobody' WHERE id = 2")
    for command in (["verify"], ["replay"], ["export", "bad.zip"], ["backup", "safe"]):
        assert new in sprtcal("audit", *command, status=1).stdout


def test_review_from_the_command_line(tmp_path):
    Desk(tmp_path, REVIEW)
    Path("other.csv").write_bytes(gallium_run(Sprt("S-2")))
    first, second = (d["submission"] for d in documents("certify", "run.csv", "other.csv"))
    assert first in sprtcal("history").stdout
    sprtcal("approve", first, "--by", "Technician A", status=2)
    assert documents("approve", first, "--by", "Reviewer R")[0]["kind"] == "certificate"
    sprtcal("approve", second, "--by", "Reviewer R", "--reject", "Plateau too short")
    assert json.loads(sprtcal("history", "--json").stdout)["waiting"] == []


def test_a_broken_standards_file_stops_no_audit_reprint_or_backup(tmp_path):
    number = Desk(tmp_path).certify().number
    Path("standards.xlsx").write_bytes(b"PK\x03\x04 half saved")
    sprtcal("certify", "run.csv", status=2)
    for command in (["verify"], ["export", "all.zip"], ["replay"], ["backup", "safe"]):
        sprtcal("audit", *command)
    sprtcal("reprint", number)
    assert [path.read_bytes()[-5:] for path in Path("safe").glob("*/standards.xlsx")] == [b"saved"]
