"""The ledger defends itself, and an export holds what was asked for: by command and by page."""

import datetime as dt
import hashlib
import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import bagit
import pytest

from sprtcal.workflow.issuing import copies, traces, transaction
from tests.simulate import RUNS, Sprt, run_csv
from tests.workflow.audit.test_export import check_without_sprtcal
from tests.workflow.counter import Counter
from tests.workflow.desk import DETAILS, gallium_run, pdf_text

SECOND = gallium_run(Sprt("S-2"))
WHY = ("--reason", "A slip")


def verified(counter, status):
    """Return what `verify` says, by the command and by the page."""
    page = counter.page("/audit").press("Verify").text
    assert ("No fault was found" in page) == (status == 0)
    return counter.run("audit", "verify", status=status).output, page


@pytest.mark.parametrize("cut", [1, 100, 4096, 5000])
def test_nothing_is_written_into_a_ledger_whose_end_is_cut_off(counter, cut):
    number = counter.certify().number
    ledger = counter.folder / "ledger.sqlite"
    ledger.write_bytes(rest := ledger.read_bytes()[:-cut])
    for command in (("certify", SECOND), ("withdraw", number, *WHY)):
        assert "damaged" in counter.run(*command, status=2).stderr
    if cut == 100:
        assert "its end was cut off" in counter.visitor.issue(SECOND).text
    assert "damaged" in counter.run("audit", "verify", status=1).output
    assert (ledger.read_bytes(), len(list(counter.certificates.iterdir()))) == (rest, 2)


def test_nothing_is_chained_to_a_last_entry_that_was_changed(counter):
    counter.certify()
    counter.tamper("UPDATE entries SET person = 'Nobody'")
    assert "damaged (entry 1)" in counter.run("certify", SECOND, status=2).stderr


@pytest.mark.parametrize("pattern", ["C{count:03d}", "T/{count}/x"])
def test_no_number_is_issued_below_one_that_lies_in_certificates(counter, pattern):
    counter.set(settings := f'[numbering]\npattern = "{pattern}"')
    counter.certify()
    backup = (counter.folder / "ledger.sqlite").read_bytes()
    sent, later = (counter.certify(gallium_run(Sprt(serial))) for serial in ("S-3", "S-4"))
    sent.pdf.unlink()
    sent.dcc.unlink()
    (counter.folder / "ledger.sqlite").write_bytes(backup)
    advice = f'continue_after = "{later.number}"'
    assert advice in counter.run("certify", SECOND, status=2).stderr
    assert f"give {later.number} as 'Last number" in counter.visitor.issue(SECOND).text
    counter.set(f"{settings}\n{advice}")
    assert counter.certify(SECOND).number == pattern.format(count=4)


def test_a_large_labs_folder_is_listed_only_when_something_has_changed(counter, monkeypatch):
    listed, listdir = [], copies.os.listdir
    monkeypatch.setattr(copies, "_STAMP_FROM", 1)
    monkeypatch.setattr(copies.os, "listdir", lambda path: listed.append(path) or listdir(path))
    counter.set('[numbering]\npattern = "C{count}"')
    counter.certify()
    backup = (counter.folder / "ledger.sqlite").read_bytes()
    counter.certify(gallium_run(Sprt("S-3")))
    assert counter.certificates not in listed
    (stray := counter.certificates / "C9.pdf").touch()
    assert "C9" in counter.run("certify", SECOND, status=2).stderr
    stray.unlink()
    counter.certify(gallium_run(Sprt("S-4")))
    (counter.folder / "ledger.sqlite").write_bytes(backup)
    assert 'continue_after = "C3"' in counter.run("certify", SECOND, status=2).stderr


def test_other_files_and_numbers_that_the_ledger_knows_stop_nothing(counter):
    counter.set("[numbering]\nfrom_outside = true")
    counter.certify(gallium_run(details={"Certificate number": "C005"}))
    counter.set('[numbering]\npattern = "C{count:03d}"')
    for name in ("D009.pdf", "C009.txt", "C9.pdf", "C009 scan.pdf"):
        (counter.certificates / name).write_bytes(b"")
    assert counter.certify(SECOND).number == "C001"


@pytest.mark.parametrize(
    "instead", ["", "CREATE TRIGGER no_delete_in_files BEFORE DELETE ON files BEGIN SELECT 1; END"]
)
def test_a_missing_or_disarmed_trigger_is_a_fault_until_it_is_put_back(counter, instead):
    counter.certify()
    manual = (RUNS.parents[2] / "docs" / "records.md").read_text(encoding="utf-8")
    (remedy,) = (line for line in manual.splitlines() if line.startswith("CREATE TRIGGER"))
    with closing(sqlite3.connect(counter.folder / "ledger.sqlite")) as database:
        database.executescript(f"DROP TRIGGER no_delete_in_files; {instead}")
        assert all("trigger no_delete_in_files" in said for said in verified(counter, 1))
        database.executescript(f"DROP TRIGGER IF EXISTS no_delete_in_files; {remedy}")
    verified(counter, 0)


def test_a_clock_that_ran_backwards_is_a_warning_and_a_change_of_zone_is_none(counter):
    counter.certify()
    (first,) = counter.entries()
    west = first.time.astimezone(dt.timezone(dt.timedelta(hours=-11)))
    unnumbered = {"event": "reject", "number": None, "series": None, "count": None, "files": {}}
    counter.append_like(first, unnumbered | {"time": west})
    assert not any("Check the clocks" in said for said in verified(counter, 0))
    counter.append_like(first, unnumbered | {"time": west - dt.timedelta(days=1)})
    assert all("ran backwards: entry 3" in said for said in verified(counter, 0))
    counter.append_like(first, unnumbered | {"time": west + dt.timedelta(days=1)})
    assert all("later than this computer's clock" in said for said in verified(counter, 0))


@pytest.mark.parametrize("ending", ["withdraw", "recall"])
def test_a_withdrawal_or_recall_that_is_cut_off_the_end_is_found(counter, ending):
    number = counter.certify(gallium_run(details={"Bridge": "B-1"})).number
    before = (counter.folder / "ledger.sqlite").read_bytes()
    subject = number if ending == "withdraw" else "B-1"
    counter.run(ending, subject, "--reason", "Unstable")
    verified(counter, 0)
    (counter.folder / "ledger.sqlite").write_bytes(before)
    assert all(f"entry 2, about {subject}" in said for said in verified(counter, 1))
    assert "lacks the withdrawal or recall" in counter.run("certify", SECOND, status=2).stderr
    assert "lacks the withdrawal or recall" in counter.visitor.issue(SECOND).text
    (lost,) = traces.paths(counter.lab)
    counter.run(ending, subject, "--reason", "Again")  # another entry 2 does not cover it up
    assert "Unstable" in counter.run("audit", "verify", status=1).output
    lost.unlink()
    assert counter.certify(SECOND).number.endswith("0002")


def test_a_backup_keeps_the_traces_that_guard_its_own_end(counter, tmp_path):
    number = counter.certify().number
    before = (counter.folder / "ledger.sqlite").read_bytes()
    counter.run("withdraw", number, "--reason", "Unstable")
    counter.run("audit", "backup", tmp_path / "safe")
    copy = Counter(*(tmp_path / "safe").iterdir())
    verified(copy, 0)
    (copy.folder / "ledger.sqlite").write_bytes(before)
    assert "Unstable" in copy.run("audit", "verify", status=1).output


def test_a_trace_that_a_crash_kept_from_being_written_follows_at_the_next_command(
    counter, monkeypatch
):
    number = counter.certify().number
    with monkeypatch.context() as patch:
        patch.setattr(transaction.traces, "finish", lambda *_: None)
        counter.run("withdraw", number, *WHY)
    counter.run("history")
    (trace,) = (counter.folder / traces.FOLDER).iterdir()
    assert json.loads(trace.read_bytes())["hash"] == counter.entries()[-1].hash
    trace.write_bytes(b"[]")
    assert "cannot be read" in counter.run("audit", "verify", status=1).output


def test_a_withdrawal_that_can_leave_no_trace_is_not_recorded(counter):
    number = counter.certify().number
    (counter.folder / traces.FOLDER).write_bytes(b"")
    assert traces.FOLDER in counter.run("withdraw", number, *WHY, status=2).stderr
    assert len(counter.entries()) == 1


def test_a_lab_whose_withdrawals_left_no_trace_verifies(tmp_path):
    folder = shutil.copytree(RUNS.parent / "format1", tmp_path / "lab")
    settings = (folder / "lab.toml").read_bytes()
    counter = Counter(folder)
    (folder / "lab.toml").write_bytes(settings)
    assert "withdraw" in {entry.event for entry in counter.entries()}
    verified(counter, 0)
    counter.run("withdraw", "F1-0005", *WHY)
    verified(counter, 0)


def exported(counter, way, **choices):
    """Return the export's name and its zip."""
    if way == "page":
        done = counter.page("/audit").press("Make the export", **choices)
        name, data = done.texts("//a[contains(., 'Download')]")[0], done.link("Download")
        return name, zipfile.ZipFile(io.BytesIO(done.visitor.fetch(data)))
    flags = {"since": "--from", "until": "--to", "without_shared": "--without-shared"}
    words = [w for k, v in choices.items() for w in (flags.get(k, f"--{k}"), v) if w != "yes"]
    known = set(counter.folder.parent.glob("*.zip"))
    counter.run("audit", "export", counter.folder.parent, *words)
    (path,) = set(counter.folder.parent.glob("*.zip")) - known
    return path.name, zipfile.ZipFile(io.BytesIO(path.read_bytes()))


def ids_in(bag):
    return [json.loads(line)["id"] for line in bag.read("data/chain.jsonl").splitlines()]


@pytest.mark.parametrize("way", ["command", "page"])
def test_an_export_has_the_corrections_that_belong_to_it_and_a_name_of_its_own(counter, way):
    number = counter.certify().number
    counter.certify(gallium_run(Sprt("S-2"), {"Date": "2026-01-05"}))
    counter.run("amend", number, gallium_run(Sprt("S-7")), "--serial", "S-7", *WHY)
    today = str(counter.entries()[-1].time.date())
    cases = [
        ({"serial": "S-7"}, [1, 3]),
        ({"serial": "S-7"}, [1, 3]),
        ({"since": today, "until": today}, [3]),
        ({"until": "2026-02-01"}, [2]),
    ]
    made = [exported(counter, way, **choices) for choices, _ in cases]
    assert [ids_in(bag) for _, bag in made] == [ids for _, ids in cases]
    assert (len({name for name, _ in made}), "serial-S-7" in made[0][0]) == (4, True)


@pytest.mark.parametrize("way", ["command", "page"])
def test_an_export_for_a_customer_can_leave_out_what_tells_of_others(counter, way, tmp_path):
    theirs = Sprt("THEIRS-9")
    counter.certify(gallium_run(theirs, {"Date": "2025-03-02", "Customer": "Rival Inc"}))
    owners = [{"Serial": "S-1", "Customer": "Müller"}, {"Serial": "THEIRS-9", "Customer": "Rival"}]
    details = {"Date": DETAILS["Date"]}
    shared = run_csv(Sprt().cells("Ga") + theirs.cells("Ga"), details, Thermometers=owners)
    counter.run("certify", shared)
    own = gallium_run(Sprt("S-3"), {"Customer": "Müller"})
    counter.certify(own)
    _, bag = exported(counter, way, customer="MÜLLER", without_shared="yes")
    contents = {name: bag.read(name) for name in bag.namelist()}
    assert (ids_in(bag), own in contents.values()) == ([2, 4], True)
    assert not [name for name, data in contents.items() if b"THEIRS" in data or b"Rival" in data]
    assert not [n for n in contents if n.endswith(".pdf") and "THEIRS" in pdf_text(contents[n])]
    assert hashlib.sha256(shared).hexdigest().encode() in contents["data/left-out.txt"]
    bag.extractall(tmp_path / "bag")
    bagit.Bag(str(tmp_path / "bag")).validate()
    assert check_without_sprtcal(tmp_path / "bag").returncode == 0
