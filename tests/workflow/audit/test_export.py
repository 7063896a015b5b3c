import csv
import datetime as dt
import re
import subprocess
import sys
import textwrap
import zipfile

import bagit
import openpyxl
import pytest

from sprtcal.errors import SprtcalError
from sprtcal.ledger.queries import Selection
from sprtcal.text import message
from sprtcal.workflow.audit.export import export
from tests.workflow.desk import Desk, pdf_text


def unzipped(desk, tmp_path, **selection):
    written = export(desk.lab, tmp_path / "export.zip", Selection(**selection))
    with zipfile.ZipFile(written.path) as archive:
        assert not [name for name in archive.namelist() if ".." in name.split("/")]
        archive.extractall(tmp_path / "bag")
    return written, tmp_path / "bag"


def log(bag):
    with (bag / "data" / "log.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def check_without_sprtcal(bag):
    page = (bag / "data" / "README.txt").read_text(encoding="utf-8")
    script = textwrap.dedent(re.search(r"(?s) +import hashlib.*?\n\n", page)[0])
    return subprocess.run(
        [sys.executable, "-I", "-c", script], cwd=bag, capture_output=True, text=True
    )


def test_the_export_is_a_valid_bag_with_every_file_once(desk, tmp_path):
    written, bag = unzipped(desk, tmp_path)
    bagit.Bag(str(bag)).validate()
    assert (written.entries, written.warnings) == (6, ())
    for row in log(bag):
        assert all((bag / "data" / name).is_file() for name in row["files"].split("; ") if name)
    assert len(list(bag.glob("data/inputs/*_run.csv"))) == 2
    exported = {path.read_bytes() for path in bag.glob("data/records/*/document.*")}
    assert exported == {path.read_bytes() for path in desk.certificates.iterdir()}
    summary = pdf_text((bag / "data" / "summary.pdf").read_bytes())
    assert all(text in summary for text in ("no fault was found", "Reviewer R", "cell <U+1F9EA>"))
    assert summary.count("own record") == len(list(bag.glob("data/records/*/record.pdf"))) == 4


def test_the_page_on_checking_without_sprtcal_works_and_can_fail(desk, tmp_path):
    _, bag = unzipped(desk, tmp_path)
    assert desk.entries()[-1].hash in check_without_sprtcal(bag).stdout
    chain = bag / "data" / "chain.jsonl"
    chain.write_bytes(chain.read_bytes().replace(b"Bad cell", b"Bad luck"))
    assert "AssertionError: 5" in check_without_sprtcal(bag).stderr


def test_a_users_text_stays_text_in_the_logs(desk, tmp_path):
    _, bag = unzipped(desk, tmp_path)
    row = log(bag)[2]
    assert (row["serial"], row["customer"], row["reason"]) == ("'=1+1", "'=HYPERLINK(1)", "'@slip")
    cells = [c for row in openpyxl.load_workbook(bag / "data" / "log.xlsx").active for c in row]
    assert {"=1+1", "../x", "=HYPERLINK(1)"} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


def test_a_selection_takes_in_what_became_of_its_documents(desk, tmp_path):
    numbers = [entry.number for entry in desk.entries()]
    cases = [
        ({"serial": "../x"}, "24", "=1+1"),
        ({"number": numbers[0]}, "13", "../x"),
        ({"number": numbers[2]}, "13", "../x"),
        ({"number": numbers[1]}, "24", "=1+1"),
        ({"number": numbers[5]}, "56", None),
        ({"since": dt.date(2026, 3, 3), "until": dt.date(2026, 5, 1)}, "56", None),
        ({"until": dt.date(2026, 3, 2)}, "1234", None),
    ]
    for place, (selection, entries, other) in enumerate(cases):
        written, bag = unzipped(desk, tmp_path / str(place), **selection)
        assert "".join(row["entry"] for row in log(bag)) == entries
        assert [other in warning.message for warning in written.warnings] == [True] * bool(other)
        assert bagit.Bag(str(bag)).is_valid()


def test_a_fault_is_stated_in_the_export(desk, tmp_path):
    desk.tamper("UPDATE entries SET person = 'Nobody' WHERE id = 2")
    written, bag = unzipped(desk, tmp_path)
    assert written.verification.faults[0].entry == 2
    assert "Changed: entry 2" in pdf_text((bag / "data" / "summary.pdf").read_bytes())


def test_a_run_that_a_later_reader_refuses_is_exported_with_a_warning(desk, tmp_path, monkeypatch):
    def refuse(*_):
        raise SprtcalError(message("issue.no_date"))

    monkeypatch.setattr("sprtcal.workflow.records.stored.read_run", refuse)
    written, bag = unzipped(desk, tmp_path, serial="../x")
    assert ["entries 2." in warning.message for warning in written.warnings] == [True]
    assert list(bag.glob("data/inputs/*_run.csv"))


def test_an_empty_lab_can_be_exported_but_an_empty_selection_writes_nothing(tmp_path):
    desk = Desk(tmp_path / "new")
    with pytest.raises(SprtcalError, match="No entry matches"):
        unzipped(desk, tmp_path, serial="S-9")
    with pytest.raises(SprtcalError, match=r"\.zip"):
        export(desk.lab, desk.folder / "ledger.sqlite")
    assert [path.name for path in tmp_path.iterdir()] == ["new"]
    assert bagit.Bag(str(unzipped(desk, tmp_path)[1])).is_valid()
