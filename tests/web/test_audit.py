"""Backup, replay and the validation report."""

import io
import threading
import zipfile
from dataclasses import replace

from sprtcal.errors import SprtcalError
from sprtcal.lab.folder import find_lab
from sprtcal.text import message
from sprtcal.validation import runner
from sprtcal.web import replaying
from sprtcal.web.pages import audit
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.records.history import documents
from tests.simulate import Sprt
from tests.workflow.desk import REVIEW, gallium_run, pdf_text


def test_a_backup_is_a_zip_file_or_a_folder_that_works_as_a_lab(desk, visitor, tmp_path):
    number, form, disk = desk.certify().number, visitor.open("/audit"), tmp_path / "disk"
    ready = form.press("Make the backup")
    zipfile.ZipFile(io.BytesIO(visitor.fetch(ready.link("Download")))).extractall(tmp_path / "zip")
    for mistyped in (str(disk), "."):
        assert "There is no folder" in form.press("Make the backup", folder=mistyped).text
    disk.mkdir()
    visitor.open(form.press("Make the backup", folder=f'"{disk}"').address)  # a reload
    for parent in (tmp_path / "zip", disk):
        (folder,) = parent.iterdir()
        assert [entry.number for entry in documents(find_lab(folder))] == [number]
        assert not verify(find_lab(folder)).faults


def test_a_backup_of_a_changed_ledger_is_not_called_good(desk, visitor):
    desk.certify()
    desk.tamper("UPDATE entries SET customer = 'Another'")
    assert visitor.open("/audit").press("Make the backup").texts("//*[@class='notice good']") == []


def test_a_replay_links_each_result_that_differs(desk, visitor, monkeypatch):
    monkeypatch.setattr(audit, "_WAIT_S", 120)
    number = desk.certify().number
    desk.set(REVIEW)
    desk.certify(gallium_run(Sprt("<b>2")))
    assert "again: 2." in visitor.open("/audit").press("Start the replay").text
    findings = (message("audit.no_result"),)
    monkeypatch.setattr(
        replaying, "replay", lambda lab: (replace(each, findings=findings) for each in replay(lab))
    )
    visitor.open("/audit").press("Start the replay")
    found = visitor.open("/audit").follow("The last replay")
    assert number in found.follow(number).texts("//h1")[0]
    assert "<b>2" in found.text
    assert "<b>2" in found.follow("Review it").text


def test_a_long_replay_says_how_far_it_is_and_one_that_stops_proves_nothing(
    desk, visitor, monkeypatch
):
    begun, may_end = threading.Event(), threading.Event()

    def slow(lab):
        yield from replay(lab)
        begun.set()
        may_end.wait(120)
        raise SprtcalError(message("audit.no_result"))

    desk.certify()
    monkeypatch.setattr(replaying, "replay", slow)
    monkeypatch.setattr(audit, "_WAIT_S", 0)
    address = visitor.open("/audit").press("Start the replay").address
    assert begun.wait(120)
    again = visitor.open("/audit").press("Start the replay")
    assert (again.address, "so far: 1" in again.text) == (address, True)
    assert "Refresh" in again.response.headers
    may_end.set()
    monkeypatch.setattr(audit, "_WAIT_S", 120)
    ended = visitor.open(address)
    assert "stopped before the end" in ended.text
    assert "Refresh" not in ended.response.headers


def test_the_validation_report_is_offered(visitor, monkeypatch):
    monkeypatch.setattr(runner, "TOPICS", ("scale",))
    ready = visitor.open("/audit").press("Validate this", language="en")
    assert "This installation passed" in ready.text
    assert "This installation passed" in pdf_text(visitor.fetch(ready.link("Download")))
