import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest

from sprtcal.errors import SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import row_hash
from sprtcal.ledger.queries import Selection
from sprtcal.workflow.audit.backup import back_up
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.records.document import reprint

UNUSED_FILES = """DELETE FROM files WHERE hash NOT IN
    (SELECT value FROM entries, json_each(entries.files))"""


def query(desk, statement):
    with closing(sqlite3.connect(desk.folder / "ledger.sqlite")) as database:
        database.row_factory = sqlite3.Row
        return [dict(row) for row in database.execute(statement)]


def first_fault(desk, exported=None):
    fault = verify(desk.lab, exported).faults[0]
    return fault.entry, fault.cause.text()


def other_than(value):
    if isinstance(value, bytes):
        return value[:-1] + bytes([value[-1] ^ 1])
    return value + " " if isinstance(value, str) else (value or 0) + 100


def test_an_untouched_ledger_is_clean(desk):
    found = verify(desk.lab)
    assert (found.faults, found.entries, found.copies) == ((), 6, 12)
    assert found.head == desk.entries()[-1].hash


def test_a_change_to_any_column_of_any_row_of_any_table_is_found(desk, busy_folder):
    shutil.rmtree(desk.certificates)  # the ledger alone must show it
    tried = set()
    for table in (
        t["name"] for t in query(desk, "SELECT name FROM sqlite_master WHERE type = 'table'")
    ):
        for row in query(desk, f"SELECT rowid AS place, * FROM {table}"):
            place = row.pop("place")
            for column, value in row.items():
                shutil.copy(busy_folder / "ledger.sqlite", desk.folder)
                update = f"UPDATE {table} SET {column} = ? WHERE rowid = ?"
                desk.tamper((update, [other_than(value), place]))
                faults = verify(desk.lab).faults
                assert faults, (table, column, place)
                assert table == "files" or faults[0].entry == place, (column, faults[0])
                tried.add((table, column))
    assert len(tried) == 28


@pytest.mark.parametrize(
    ("statements", "entry", "said"),
    [
        (["DELETE FROM entries WHERE id = 1"], 1, "Removed"),
        (["DELETE FROM entries WHERE id = 4"], 4, "Removed"),
        (["DELETE FROM entries WHERE id = 6"], 0, "belongs to no entry"),
        (["DELETE FROM files WHERE rowid = 1"], 1, "'run/run.csv' of entry 1"),
        (["INSERT INTO files VALUES ('00', x'00')"], 0, "belongs to no entry"),
        (
            [f"UPDATE entries SET id = {a} WHERE id = {b}" for a, b in ((9, 2), (2, 3), (3, 9))],
            2,
            "moved",
        ),
        (
            [
                "CREATE TEMP TABLE copy AS SELECT * FROM entries WHERE id = 4",
                "UPDATE copy SET id = 7, cites = NULL",
                "INSERT INTO entries SELECT * FROM copy",
            ],
            7,
            "inserted",
        ),
        (["UPDATE entries SET number = CAST(number AS BLOB) WHERE id = 3"], 3, "Changed"),
        (["UPDATE entries SET reason = CAST(x'ff' AS TEXT) WHERE id = 3"], 3, "Changed"),
        (["UPDATE entries SET files = '[', date = 'x' WHERE id = 2"], 2, "Changed"),
        (["UPDATE files SET data = CAST(data AS TEXT) WHERE rowid = 1"], 1, "Changed"),
        (["ALTER TABLE entries ADD COLUMN note"], 0, "other columns"),
        (["CREATE TABLE notes (text)"], 0, "was added"),
        (["DROP TABLE files"], 0, "removed"),
    ],
)
def test_the_first_record_at_fault_is_named(desk, statements, entry, said):
    desk.tamper(*statements)
    found, text = first_fault(desk)
    assert (found, said in text) == (entry, True), text


def test_an_entry_given_a_fresh_hash_breaks_the_next_link(desk):
    row = query(desk, "SELECT * FROM entries WHERE id = 4")[0] | {"reason": "Other"}
    desk.tamper(("UPDATE entries SET reason = 'Other', hash = ? WHERE id = 4", [row_hash(row)]))
    assert first_fault(desk)[0] == 5


def test_the_ledger_itself_refuses_a_change(desk):
    for statement in ("UPDATE entries SET person = ''", "DELETE FROM files"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            query(desk, statement)


@pytest.mark.parametrize("spoil", [lambda data: b"text" * 99, lambda data: data[: len(data) // 2]])
def test_a_damaged_file_is_a_fault(desk, spoil):
    path = desk.folder / "ledger.sqlite"
    path.write_bytes(spoil(path.read_bytes()))
    assert "damaged" in first_fault(desk)[1]


def test_a_later_format_is_refused(desk):
    desk.tamper("PRAGMA user_version = 2")
    with pytest.raises(SprtcalError, match="later sprtcal"):
        desk.entries()


def test_a_cut_off_end_shows_against_the_copies_or_an_export(desk, tmp_path):
    part = export(desk.lab, tmp_path / "part.zip", Selection(serial="../x")).path
    desk.tamper("DELETE FROM entries WHERE id > 4", UNUSED_FILES)
    assert "does not hold" in first_fault(desk)[1]
    shutil.rmtree(desk.certificates)
    assert verify(desk.lab).faults == ()  # which is why an export is kept elsewhere
    assert "no longer has" in first_fault(desk, part)[1]


def rewrite_from(desk, first):
    """Change who made each entry from `first` on, and hash the chain afresh."""
    previous = desk.entries()[first - 1].previous
    for row in query(desk, f"SELECT * FROM entries WHERE id >= {first}"):
        row |= {"person": "Nobody", "previous": previous}
        previous = row["hash"] = row_hash(row)
        update = "UPDATE entries SET person = :person, previous = :previous, hash = :hash"
        desk.tamper((f"{update} WHERE id = :id", row))


def test_a_whole_rewrite_shows_against_an_export(desk, tmp_path):
    earlier = export(desk.lab, tmp_path / "all.zip").path
    rewrite_from(desk, 6)
    assert verify(desk.lab).faults == ()  # no PDF was issued after it
    assert first_fault(desk, earlier)[0] == 6


@pytest.mark.parametrize(("first", "named"), [(1, 1), (2, 2), (4, 5)])
def test_a_whole_rewrite_shows_against_the_hash_in_the_next_pdf(desk, first, named):
    rewrite_from(desk, first)
    entry, text = first_fault(desk)
    assert (entry, "Rewritten: the PDF of" in text) == (named, True)


def test_an_export_still_agrees_after_more_is_issued(desk, tmp_path):
    earlier = export(desk.lab, tmp_path / "all.zip").path
    desk.certify()
    assert verify(desk.lab, earlier).faults == verify(Lab(), earlier).faults == ()


def test_a_changed_export_is_found_with_no_lab(desk, tmp_path):
    source = export(desk.lab, tmp_path / "all.zip").path
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(tmp_path / "new.zip", "w") as new:
        for name in set(old.namelist()) - {"data/log.xlsx"}:
            new.writestr(name, old.read(name) + b"x" * (name == "data/log.csv"))
        new.writestr("data/more.txt", "x")
    faults = verify(Lab(), tmp_path / "new.zip").faults
    assert [f.cause.values["name"] for f in faults] == [
        "data/log.csv",
        "data/log.xlsx",
        "data/more.txt",
    ]
    with pytest.raises(SprtcalError, match="as an audit export"):
        verify(Lab(), desk.folder / "lab.toml")


def test_an_altered_copy_is_a_fault_and_a_missing_renamed_or_foreign_one_is_not(desk):
    first, second = sorted(desk.certificates.glob("*.pdf"))[:2]
    second.rename(second.with_name("for the customer.pdf"))
    (desk.certificates / "scan.pdf").write_bytes(b"%PDF-1.4")
    first.write_bytes(first.read_bytes() + b"\n")
    found = verify(desk.lab)
    assert ([fault.entry for fault in found.faults], found.missing_copies) == ([1], 1)
    reprint(desk.lab, first.stem)
    assert verify(desk.lab).faults == ()


def test_a_backup_is_a_lab_of_its_own_and_overwrites_no_other(desk, tmp_path):
    backups = [back_up(desk.lab, tmp_path / "safe") for _ in range(2)]
    assert sorted((tmp_path / "safe").iterdir()) == [backup.folder for backup in backups]
    assert sorted(path.name for path in backups[0].folder.iterdir()) == [
        "lab.toml",
        "ledger.sqlite",
        "traces",
    ]
    found = backups[0].verification
    assert (found.faults, found.head) == ((), desk.entries()[-1].hash)
