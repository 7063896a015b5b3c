"""One issued document: its record, its stored files, and its withdrawal."""

from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Literal

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, Status
from sprtcal.ledger.store import Ledger
from sprtcal.text import Message, message
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.issuing import copies
from sprtcal.workflow.issuing.transaction import sequel, transaction
from sprtcal.workflow.stored import (
    DCC,
    PDF,
    document_numbered,
    ledger_of,
    result_of,
    run_file_of,
    run_name,
    valid_document,
)

Part = Literal["pdf", "dcc", "run"]


@dataclass(frozen=True, slots=True)
class Record:
    """A document's entry and result. `trail` adds its submission, and what ended it."""

    entry: Entry
    result: Result
    trail: tuple[Entry, ...]
    warnings: tuple[Caution, ...]  # that it was replaced or withdrawn


def record_of(lab: Lab, number: str) -> Record:
    """Return all that the ledger says of one document."""
    with ledger_of(lab) as ledger:
        entry = document_numbered(ledger, number)
        trail = tuple(
            other
            for other in queries.entries(ledger, queries.Selection(number=entry.number))
            if other.id in (entry.id, entry.submission) or other.cites == entry.number
        )
        return Record(entry, result_of(ledger, entry), trail, _endings(entry, trail))


def stored_result(lab: Lab, number: str) -> tuple[Result, Status]:
    """Return a document's result, and whether the document still stands."""
    with ledger_of(lab) as ledger:
        entry = document_numbered(ledger, number)
        return result_of(ledger, entry), entry.status


def stored_file(lab: Lab, number: str, part: Part) -> tuple[str, bytes]:
    """Return a file name and the stored bytes of a document's PDF, DCC or run file."""
    with ledger_of(lab) as ledger:
        return _part(ledger, document_numbered(ledger, number), part)


def reprint(
    lab: Lab, number: str, *, run: bool = False, out: Path | None = None
) -> tuple[list[Path], list[Caution]]:
    """Write a document's stored files, by default into `certificates/`; or else its run file."""
    parts: tuple[Part, ...] = ("run",) if run else ("pdf", "dcc")
    folder = out or (Path.cwd() if run else copies.certificates_folder(lab))
    warnings, paths = list(record_of(lab, number).warnings), []
    for name, data in (stored_file(lab, number, part) for part in parts):
        paths.append(folder / name)
        warnings += copies.put(folder / name, data)
    return paths, warnings


def withdraw(lab: Lab, number: str, reason: str, by: str = "") -> Entry:
    """Record that a document no longer stands."""
    with ledger_of(lab) as ledger:
        valid_document(ledger, number)  # an unknown number is refused without taking the lock
        with transaction(lab, ledger):
            return ledger.append(sequel(valid_document(ledger, number), "withdraw", by, reason))


def dependants(lab: Lab, number: str) -> list[Entry]:
    """Return the valid documents that relied on this one, or on an earlier version of it."""
    with ledger_of(lab) as ledger:
        found = {
            entry.id: entry
            for version in queries.versions(ledger, number.strip())
            for entry in queries.entries(ledger, queries.Selection(relied_on=version))
            if entry.number and entry.status == "valid"
        }
    return [found[entry_id] for entry_id in sorted(found)]


def reliance_warnings(lab: Lab, number: str) -> list[Message]:
    """Return what to tell whoever ends this document: which others relied on it, if any did."""
    numbers = [entry.number for entry in dependants(lab, number)]
    return [message("records.dependants", number=number, numbers=numbers)] if numbers else []


def _part(ledger: Ledger, entry: Entry, part: Part) -> tuple[str, bytes]:
    number = entry.number or ""
    if part == "run":
        own = PurePath(run_name(entry.files))
        name = f"{safe_name(number)}_{safe_name(own.stem)}.{safe_name(own.suffix)}"
        return name, run_file_of(ledger, entry)
    stored = PDF if part == "pdf" else DCC
    return copies.copy_paths(Path(), number)[stored].name, ledger.file(entry, stored)


def _endings(entry: Entry, trail: tuple[Entry, ...]) -> tuple[Caution, ...]:
    return tuple(
        caution(
            entry.status,
            message(
                f"records.was_{entry.status}",
                number=entry.number,
                by=end.number,
                date=end.time.date(),
                reason=end.reason,
            ),
        )
        for end in trail
        if end.cites == entry.number and end.event != "submit"
    )
