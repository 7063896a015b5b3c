"""Lists mark the valid documents that relied on a bad standard."""

import datetime as dt
import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.workflow.records.stored import RESULT
from tests.workflow.desk import REFERENCE
from tests.workflow.front_desk import FrontDesk, beside, in_cell

RECALLED = "in doubt: Ga-7 recalled"
YEARLY = {"Interval": "12"}


@pytest.fixture
def lab(tmp_path):
    """K1 is of REF, in Ga-7. K2 rests on REF, and K3 on another cell. All three are overdue."""
    desk = FrontDesk(tmp_path / "lab", '[numbering]\npattern = "K{count}"')
    desk.certify(in_cell(REFERENCE, "2024-01-05", details=YEARLY))
    desk.certify(beside("S-1", "2024-03-02", details=YEARLY))
    desk.certify(in_cell("S-3", "2024-04-02", cell="Ga-8", number="C-88", details=YEARLY))
    return desk


def statuses(lab, address):
    return {row["Number"]: row["Status"] for row in lab.visitor.open(address).rows("Status")}


def test_every_list_of_the_workbench_marks_what_relied_on_a_recalled_cell(lab):
    lab.run("recall", "Ga-7", "--reason", "Leaked")
    marked = f"valid {RECALLED}"
    for address in ("/", "/records"):
        assert statuses(lab, address) == {"K1": marked, "K2": marked, "K3": "valid"}
    for address in ("/records/thermometer?serial=S-1", "/records/standard?name=REF"):
        assert statuses(lab, address) == {"K2": marked}
    late = f"overdue {RECALLED}"
    assert statuses(lab, "/records/due") == {"K1": late, "K2": late, "K3": "overdue"}
    assert lab.visitor.open("/records?lang=zh").text.count("有效 存疑：Ga-7 已召回") == 2


def test_history_marks_them_and_its_json_only_gains_a_key(lab):
    before = lab.json("history")
    recalled = lab.json("recall", "Ga-7", "--reason", "Leaked", "--by", "Head")
    lines = lab.run("history").stdout.splitlines()
    assert [line.split()[0] for line in lines if RECALLED in line] == ["K1", "K2", "REF", "S-1"]
    for arguments in (["S-1"], ["--relied-on", "REF"]):
        assert f"valid, {RECALLED}" in lab.run("history", *arguments).stdout
    chinese = CliRunner(env={"SPRTCAL_LANGUAGE": "zh"})
    told = chinese.invoke(main, ["history", "--lab", str(lab.folder)]).stdout
    assert told.count("存疑：Ga-7 已召回") == 4
    doubt = {"name": "Ga-7", "event": "recall", "cites": None, "person": "Head", "since": None}
    doubt |= {"reason": "Leaked", "date": str(dt.date.today()), "lifted": False}
    doubts = [[doubt | {"through": None}], [doubt | {"through": "REF"}], []]
    after = lab.json("history")
    for key in ("documents", "due"):
        assert after[key] == [a | {"doubts": b} for a, b in zip(before[key], doubts, strict=True)]
    assert recalled["documents"] == after["documents"][:2]
    assert [each["status"] for each in after["documents"]] == ["valid"] * 3
    assert [*after["due"][0]] == [
        *("name", "number", "customer", "date", "overdue", "imported", "doubts")
    ]


def test_a_withdrawn_reference_marks_what_rests_on_it_but_not_itself(lab):
    lab.run("withdraw", "K1", "--reason", "Unstable")
    marked = "valid in doubt: certificate K1 of REF withdrawn"
    assert statuses(lab, "/records") == {"K1": "withdrawn", "K2": marked, "K3": "valid"}


def test_earlier_runs_are_spared_and_a_lifted_recall_is_told_until_an_amendment(lab):
    lab.run("recall", "Ga-7", "--reason", "Leaked", "--since", "2024-02-01")
    assert set(statuses(lab, "/records").values()) == {"valid"}
    for _ in range(2):
        lab.run("recall", "Ga-8", "--reason", "Leaked")
        assert statuses(lab, "/records")["K3"] == "valid in doubt: Ga-8 recalled"
        lab.run("recall", "Ga-8", "--lift", "--reason", "Resealed")
        assert statuses(lab, "/records")["K3"] == "valid relied on Ga-8, whose recall was lifted"
    assert [each["lifted"] for each in lab.json("history")["documents"][2]["doubts"]] == [True] * 2
    lab.run("amend", "K3", "--set", "Model=M", "--reason", "Slip")
    found = statuses(lab, "/records")
    assert (found["K3"], found["K4"]) == ("replaced → K4", "valid")


def test_a_damaged_record_is_listed_and_does_not_pass_for_sound(lab):
    lab.run("recall", "Ga-8", "--reason", "Leaked")
    damaged = lab.entries()[1].files[RESULT]
    with closing(sqlite3.connect(lab.folder / "ledger.sqlite")) as database, database:
        database.execute("DROP TRIGGER no_update_in_files")
        database.execute("UPDATE files SET data = x'00' WHERE hash = ?", [damaged])
    assert statuses(lab, "/records") == {
        "K1": "valid",
        "K2": "valid standards not checked: a record cannot be read",
        "K3": "valid in doubt: Ga-8 recalled",
    }
    assert lab.json("history")["documents"][1]["doubts"] is None


def test_a_list_reads_no_file_without_a_recall_and_no_withdrawal_that_is_not_its_own(
    lab, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "file", lambda *_: pytest.fail("a stored file was read"))
        assert set(statuses(lab, "/records").values()) == {"valid"}
    lab.run("withdraw", "K3", "--reason", "Slip")
    events, from_row = [], Entry.from_row
    monkeypatch.setattr(Entry, "from_row", lambda row: events.append(row["event"]) or from_row(row))
    assert statuses(lab, "/records")["K2"] == "valid"
    assert set(events) == {"certify"}
