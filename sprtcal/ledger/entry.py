"""One entry of the ledger, and the hash that chains it to the one before."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Event = Literal[
    "certify", "amend", "submit", "approve", "reject", "withdraw", "check",
    "recall", "lift", "baseline", "charts", "import",
]  # fmt: skip
Status = Literal["valid", "replaced", "withdrawn"]
Row = Mapping[str, Any]

FIRST_PREVIOUS = "0" * 64
ID_LENGTH = 10  # the start of a hash that names a draft, a submission, a check or an import
FACTS = "facts.json"  # among an entry's files, what it has to say beyond its columns
POINTS_ONLY = "points-only.json"  # among an entry's files, it marks a small job
IMPORTED_NUMBER = "certificate"  # the label under which an import's `changes` give its own number

COLUMNS = {
    "id": "INTEGER PRIMARY KEY",
    "time": "TEXT NOT NULL",
    "event": "TEXT NOT NULL",
    "person": "TEXT NOT NULL",
    "account": "TEXT NOT NULL",
    "software": "TEXT NOT NULL",
    "number": "TEXT COLLATE NOCASE UNIQUE",
    "series": "TEXT",
    "count": "INTEGER",
    "cites": "TEXT COLLATE NOCASE",
    "submission": "INTEGER UNIQUE",
    "kind": "TEXT NOT NULL",
    "wording": "TEXT NOT NULL",
    "language": "TEXT NOT NULL",
    "verdict": "TEXT NOT NULL",
    "serial": "TEXT COLLATE NOCASE NOT NULL",
    "manufacturer": "TEXT NOT NULL",
    "customer": "TEXT COLLATE NOCASE NOT NULL",
    "date": "TEXT NOT NULL",
    "due": "TEXT",
    "reason": "TEXT NOT NULL",
    "changes": "TEXT NOT NULL",
    "relied_on": "TEXT NOT NULL",
    "files": "TEXT NOT NULL",
    "previous": "TEXT NOT NULL",
    "hash": "TEXT NOT NULL",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """Something that happened in the lab. The fields down to `hash` are the table's columns."""

    id: int = 0
    time: dt.datetime
    event: Event
    person: str  # as typed
    account: str  # who was logged in, and on which computer
    software: str
    number: str | None = None  # only an entry that issues a document has one
    series: str | None = None
    count: int | None = None
    cites: str | None = None  # the number that it replaces or withdraws
    submission: int | None = None  # the entry that it approves, rejects, supersedes or lifts
    kind: str = ""
    wording: str = ""
    language: str = ""
    verdict: str = ""
    serial: str
    manufacturer: str = ""
    customer: str = ""
    date: dt.date  # of the run
    due: dt.date | None = None
    reason: str = ""
    changes: tuple[tuple[str, str, str], ...] = ()  # label, old, new
    relied_on: tuple[str, ...] = ()  # the names and certificate numbers of the standards used
    files: Mapping[str, str] = field(default_factory=dict)  # name → SHA-256
    previous: str = ""
    hash: str = ""
    status: Status = "valid"  # of its document, as later entries leave it
    replaced_by: str | None = None
    notice: str | None = None  # of a certificate: the first valid notice on a later run

    @property
    def falls_due(self) -> dt.date | None:
        """The day on which the certificate runs out, unless something has ended it already."""
        return self.due if self.status == "valid" and not self.notice else None

    @property
    def points_only(self) -> bool:
        """Whether its document certifies single points, and so displaces no calibration."""
        return POINTS_ONLY in self.files

    @property
    def imported_number(self) -> str:
        """The number that an imported certificate had. It takes none of the ledger's."""
        own = (new for label, _, new in self.changes if label == IMPORTED_NUMBER)
        return next(own, "") if self.event == "import" else ""

    @property
    def certificate_number(self) -> str:
        """The number by which others cite it, whether it was issued here or imported."""
        return self.number or self.imported_number

    def row(self) -> dict[str, Any]:
        """Return the columns as they are stored."""
        return {name: _stored(getattr(self, name)) for name in COLUMNS}

    @classmethod
    def from_row(cls, row: Row) -> "Entry":
        """Return the entry that `row` stores."""
        typed = {
            "time": dt.datetime.fromisoformat(row["time"]),
            "date": dt.date.fromisoformat(row["date"]),
            "due": row["due"] and dt.date.fromisoformat(row["due"]),
            "changes": tuple(map(tuple, json.loads(row["changes"]))),
            "relied_on": tuple(json.loads(row["relied_on"])),
            "files": dict(json.loads(row["files"])),
        }
        return cls(**{**row, **typed})


def sha256(data: bytes) -> str:
    """Return the hash by which the ledger knows `data`."""
    return hashlib.sha256(data).hexdigest()


def as_id(name: str) -> str | None:
    """Return the ID that was typed, or `None` if `name` cannot be one."""
    start = name.strip().lower()
    return start if re.fullmatch(f"[0-9a-f]{{{ID_LENGTH}}}", start) else None


def chained_text(row: Row) -> bytes:
    """Return the bytes that an entry's hash is taken of: its other columns, as one line of JSON."""
    values = {name: row[name] for name in COLUMNS if name != "hash"}
    return json.dumps(values, sort_keys=True, separators=(",", ":"), default=repr).encode("ascii")


def row_hash(row: Row) -> str:
    """Return the hash that the entry must have."""
    return sha256(chained_text(row))


def _stored(value: object) -> object:
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, tuple | Mapping):
        return json.dumps(value, ensure_ascii=False, sort_keys=True)
    return value
