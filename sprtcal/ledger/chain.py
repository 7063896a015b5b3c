"""Proving that the ledger holds what was written to it."""

from collections.abc import Iterator
from dataclasses import dataclass

from sprtcal.ledger.entry import COLUMNS, FIRST_PREVIOUS, Row, row_hash, sha256
from sprtcal.ledger.queries import BATCH
from sprtcal.ledger.store import TRIGGERS, Ledger
from sprtcal.text import Message, message

_TABLES = {"entries": list(COLUMNS), "files": ["hash", "data"]}
_MOST_CLOCK_STEPS = 10
_USES = "entries e, json_each(CASE WHEN json_valid(e.files) THEN e.files ELSE '{}' END) f"


@dataclass(frozen=True, slots=True)
class Fault:
    """Something that is not as it was written. `entry` is 0 where no one entry is concerned."""

    entry: int
    cause: Message


def faults(ledger: Ledger) -> Iterator[Fault]:
    """Yield every changed, removed, inserted or reordered record."""
    if layout := list(_layout_faults(ledger)):
        yield from layout
        return
    yield from _entry_faults(ledger)
    yield from _file_faults(ledger)
    if (report := ledger.value("PRAGMA integrity_check(entries)")) != "ok":
        yield Fault(0, message("ledger.index", report=report))


def guard_faults(ledger: Ledger) -> Iterator[Fault]:
    """Yield what is wrong with the file itself, even where every record is as it was written."""
    if cause := ledger.cut_short():
        yield Fault(0, ledger.damage(cause).cause)
    triggers = ledger.rows("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
    found = {row["name"]: row["sql"].casefold().split() for row in triggers}
    for name, statement in TRIGGERS.items():
        if found.get(name) != statement.casefold().split():
            yield Fault(0, message("defence.no_trigger", name=name))


def clock_warnings(ledger: Ledger) -> Iterator[Message]:
    """Yield the first few entries that are dated before the one that they follow."""
    steps = """FROM entries e JOIN entries earlier ON earlier.id = e.id - 1
        WHERE julianday(e.time) < julianday(earlier.time)"""
    columns = "e.id, e.number, e.time, earlier.time AS before"
    for row in ledger.rows(f"SELECT {columns} {steps} ORDER BY e.id LIMIT {_MOST_CLOCK_STEPS}"):
        yield message("defence.clock", entry=named(row), time=row["time"], before=row["before"])
    if (more := ledger.value(f"SELECT count(*) {steps}") - _MOST_CLOCK_STEPS) > 0:
        yield message("defence.clock_more", count=more)
    newest = "SELECT time FROM entries ORDER BY id DESC LIMIT 1"
    if time := ledger.value(f"SELECT time FROM ({newest}) WHERE julianday(time) > julianday()"):
        yield message("defence.clock_now", time=time)


def named(row: Row) -> Message:
    """Return how a message names an entry."""
    if row["number"]:
        return message("ledger.numbered_entry", id=row["id"], number=row["number"])
    return message("ledger.entry", id=row["id"])


def _layout_faults(ledger: Ledger) -> Iterator[Fault]:
    own = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
    for table in sorted({row["name"] for row in ledger.rows(own)} | set(_TABLES)):
        columns = ledger.rows("SELECT name FROM pragma_table_info(?)", [table])
        if [column["name"] for column in columns] != _TABLES.get(table):
            yield Fault(0, message("ledger.layout", table=table))


def _entry_faults(ledger: Ledger) -> Iterator[Fault]:
    last_id, last_hash = 0, FIRST_PREVIOUS
    for row in _scan(ledger, "entries", "*"):
        if row["id"] > last_id + 1:
            yield Fault(last_id + 1, message("ledger.removed", id=last_id + 1, next=named(row)))
        if row["hash"] != row_hash(row):
            yield Fault(row["id"], message("ledger.changed", entry=named(row)))
        elif row["id"] <= last_id + 1 and (row["id"] - 1, row["previous"]) != (last_id, last_hash):
            yield Fault(row["id"], message("ledger.unchained", entry=named(row)))
        last_id, last_hash = row["id"], row["hash"]


def _file_faults(ledger: Ledger) -> Iterator[Fault]:
    uses = f"SELECT e.id, e.number, f.key FROM {_USES}"
    for row in ledger.rows(f"{uses} WHERE f.value NOT IN (SELECT hash FROM files) LIMIT {BATCH}"):
        yield Fault(row["id"], message("ledger.file_removed", entry=named(row), name=row["key"]))
    for file in _scan(ledger, "files", "hash"):
        data = ledger.content(file["hash"])
        if data is None or sha256(data) != file["hash"]:
            for row in ledger.rows(f"{uses} WHERE f.value = ? LIMIT 1", [file["hash"]]):
                cause = message("ledger.file_changed", entry=named(row), name=row["key"])
                yield Fault(row["id"], cause)
    used = f"SELECT f.value FROM {_USES} WHERE f.value IS NOT NULL"
    for file in ledger.rows(f"SELECT hash FROM files WHERE hash NOT IN ({used}) LIMIT {BATCH}"):
        yield Fault(0, message("ledger.file_inserted", hash=file["hash"]))


def _scan(ledger: Ledger, table: str, columns: str) -> Iterator[Row]:
    after = float("-inf")
    query = f"SELECT rowid AS place, {columns} FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT ?"
    while batch := ledger.rows(query, [after, BATCH]):
        yield from batch
        after = batch[-1]["place"]
