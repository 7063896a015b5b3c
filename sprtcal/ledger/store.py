"""The ledger's SQLite file: opening it, its transactions, appending and reading back.

Outside `Ledger.locked` every statement is its own short transaction, and its rows are fetched at
once, since a reader keeps a writer from committing.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from sprtcal.errors import SprtcalError
from sprtcal.ledger.entry import COLUMNS, FIRST_PREVIOUS, Entry, row_hash, sha256
from sprtcal.runs.identity import folded, same_maker
from sprtcal.text import Message, message

FORMAT = 1
WAIT_S = 120.0  # for others to finish

Values = Sequence[object] | Mapping[str, object]

TRIGGERS = {
    f"no_{action}_in_{table}": f"CREATE TRIGGER no_{action}_in_{table} BEFORE {action} ON {table} "
    "BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END"
    for table in ("entries", "files")
    for action in ("update", "delete")
}

_APPLICATION_ID = int.from_bytes(b"SPRT")
_BACKUP_STEP_PAGES = 2048
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
    "CREATE TABLE files (hash TEXT PRIMARY KEY NOT NULL, data BLOB NOT NULL)",
    f"CREATE TABLE entries ({', '.join(f'{name} {kind}' for name, kind in COLUMNS.items())})",
    "CREATE UNIQUE INDEX by_count ON entries (series, count)",
    "CREATE UNIQUE INDEX by_ending ON entries (cites) WHERE event <> 'submit'",
    "CREATE INDEX by_serial ON entries (serial)",
    "CREATE INDEX by_customer ON entries (customer)",
    "CREATE INDEX by_date ON entries (date)",
    "CREATE INDEX by_event ON entries (event)",
    "CREATE INDEX for_search ON entries (id, number, serial, customer, date)",
    *TRIGGERS.values(),
)
_FAULTS = {
    sqlite3.SQLITE_BUSY: "ledger.busy",
    sqlite3.SQLITE_FULL: "ledger.unwritable",
    sqlite3.SQLITE_IOERR: "ledger.unwritable",
    sqlite3.SQLITE_READONLY: "ledger.unwritable",
    sqlite3.SQLITE_CANTOPEN: "ledger.unwritable",
}


class LedgerError(SprtcalError):
    """The ledger cannot be opened or written."""


class DamageError(LedgerError):
    """The ledger no longer holds what was written to it."""


class Ledger:
    """An open ledger."""

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection = connection

    def rows(self, statement: str, values: Values = ()) -> list[dict[str, Any]]:
        """Return all the rows of a query."""
        return [dict(row) for row in self._connection.execute(statement, values).fetchall()]

    def value(self, statement: str, values: Values = ()) -> Any:
        """Return the first value of a query, or `None` if it has no row."""
        rows = self._connection.execute(statement, values).fetchall()
        return rows[0][0] if rows else None

    def head(self) -> tuple[int, str]:
        """Return the last entry's id and hash."""
        rows = self.rows("SELECT id, hash FROM entries ORDER BY id DESC LIMIT 1")
        return (rows[0]["id"], rows[0]["hash"]) if rows else (0, FIRST_PREVIOUS)

    def content(self, file_hash: str) -> bytes | None:
        """Return what is stored under a hash, unchecked."""
        data = self.value("SELECT data FROM files WHERE hash = ?", [file_hash])
        return data if isinstance(data, bytes) else None

    def file(self, entry: Entry, name: str) -> bytes:
        """Return one of an entry's files, provided that neither it nor the entry has changed."""
        data = self.content(entry.files[name])
        if data is None or (sha256(data), row_hash(entry.row())) != (entry.files[name], entry.hash):
            raise self.damage(message("ledger.entry", id=entry.id))
        return data

    def damage(self, cause: object) -> DamageError:
        """Return the error that says that this ledger is damaged."""
        return DamageError(message("ledger.damaged", path=self.path, cause=cause))

    def cut_short(self) -> Message | None:
        """Return what is wrong with the file's length, if anything is.

        SQLite refuses a file that lacks whole pages, but fills a part of a page with zeros.
        """
        size = self.path.stat().st_size if self.path.is_file() else 0
        if size % self.value("PRAGMA page_size"):
            return message("defence.cut_short", size=size)
        return None

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other writers out. All that is appended inside is committed, or none of it.

        A ledger whose end is damaged is refused, since writing to it would cover the damage up.
        """
        with self._transaction():
            if cause := self.cut_short():
                raise self.damage(cause)
            for row in self.rows("SELECT * FROM entries ORDER BY id DESC LIMIT 1"):
                if row["hash"] != row_hash(row):
                    raise self.damage(message("ledger.entry", id=row["id"]))
            yield

    def append(self, entry: Entry, contents: Iterable[bytes] = ()) -> Entry:
        """Add `entry` to the chain, with those of its files that are new. Call it while locked."""
        self._connection.executemany(
            "INSERT OR IGNORE INTO files VALUES (?, ?)", ((sha256(data), data) for data in contents)
        )
        last_id, last_hash = self.head()
        entry = replace(entry, id=last_id + 1, previous=last_hash)
        entry = replace(entry, hash=row_hash(entry.row()))
        places = ", ".join(f":{name}" for name in COLUMNS)
        self._connection.execute(f"INSERT INTO entries VALUES ({places})", entry.row())
        return entry

    def copy_to(self, path: Path) -> None:
        """Write a consistent copy, in steps that let others work in between."""
        with _explained(path), closing(sqlite3.connect(path)) as target:
            self._connection.backup(target, pages=_BACKUP_STEP_PAGES)

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with _explained(self.path), self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield

    def _has_tables(self) -> bool:
        if not self.value("SELECT count(*) FROM sqlite_master"):
            return False
        if self.value("PRAGMA application_id") != _APPLICATION_ID:
            raise self.damage(message("ledger.foreign"))
        if (found := self.value("PRAGMA user_version")) != FORMAT:
            raise LedgerError(message("ledger.format", path=self.path, found=found, known=FORMAT))
        return True

    def _create(self) -> None:
        with self._transaction():
            if not self._has_tables():  # another process may have been quicker
                for statement in _SCHEMA:
                    self._connection.execute(statement)


@contextmanager
def open_ledger(path: Path, *, create: bool = False) -> Iterator[Ledger]:
    """Open the ledger at `path`. One that does not exist reads as empty, unless it is created."""
    with _explained(path):
        if create or path.exists():
            with closing(_connect(path)) as connection:
                ledger = Ledger(path, connection)
                if create and not ledger._has_tables():
                    ledger._create()
                if ledger._has_tables():
                    yield ledger
                    return
        with closing(_connect(":memory:")) as connection:
            ledger = Ledger(path, connection)
            ledger._create()
            connection.execute("PRAGMA query_only = ON")
            yield ledger


def _connect(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=WAIT_S, isolation_level=None)
    connection.row_factory = sqlite3.Row
    connection.text_factory = lambda data: data.decode("utf-8", "surrogateescape")
    connection.create_function("folded", 1, folded, deterministic=True)
    connection.create_function("same_maker", 2, same_maker, deterministic=True)
    return connection


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except UnicodeEncodeError as error:
        raise LedgerError(message("ledger.not_text", text=error.object[:200])) from error
    except sqlite3.DatabaseError as error:
        key = _FAULTS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
        if key is None:
            raise DamageError(message("ledger.damaged", path=path, cause=error)) from error
        raise LedgerError(message(key, path=path, cause=error)) from error
