"""One issued document: its record, its stored files, and its withdrawal."""

from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Literal

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.runs.history import Edit
from sprtcal.text import Message, message
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.issuing import copies
from sprtcal.workflow.issuing.transaction import sequel, transaction
from sprtcal.workflow.records.dependants import relying_on
from sprtcal.workflow.records.distrust import Register
from sprtcal.workflow.records.inventory import Inventory
from sprtcal.workflow.records.rounds import rounds_before
from sprtcal.workflow.records.stored import (
    DCC,
    PDF,
    RECORD,
    RecordsError,
    document_numbered,
    edits_of,
    ledger_of,
    original_of,
    result_of,
    run_file_of,
    run_name,
    valid_document,
)

Part = Literal["pdf", "dcc", "record", "run", "original"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """A document's entry and result. `trail` adds its reviews, and what came of it."""

    entry: Entry
    result: Result
    trail: tuple[Entry, ...]
    of_standards: tuple[Entry, ...]  # the steps of the trail that concern its standards
    warnings: tuple[Caution, ...]  # that it has ended, a notice followed, or a standard was bad
    edits: tuple[Edit, ...]  # of its run file


def record_of(lab: Lab, number: str) -> Record:
    """Return all that the ledger says of one document."""
    with ledger_of(lab) as ledger:
        entry = document_numbered(ledger, number)
        own = tuple(
            other
            for other in queries.entries(ledger, queries.Selection(number=entry.number))
            if other.id in (entry.id, entry.submission) or other.cites == entry.number
        )
        taints = Register(ledger).against_entry(entry)
        of_standards = tuple(step for taint in taints for step in taint.distrust.entries())
        reviews = (step for each in rounds_before(ledger, entry) for step in each.entries())
        steps = {step.id: step for step in (*own, *reviews, *of_standards)}
        return Record(
            entry=entry,
            result=result_of(ledger, entry),
            trail=tuple(steps[step] for step in sorted(steps)),
            of_standards=of_standards,
            warnings=(*_endings(entry, own), *_notices(entry), *(t.caution() for t in taints)),
            edits=edits_of(ledger, entry),
        )


def stored_file(lab: Lab, number: str, part: Part) -> tuple[str, bytes]:
    """Return a file name and the stored bytes of a document's PDF, DCC, record or run file."""
    with ledger_of(lab) as ledger:
        return _part(ledger, document_numbered(ledger, number), part)


def reprint(
    lab: Lab, number: str, *, run: bool = False, out: Path | None = None
) -> tuple[list[Path], list[Caution]]:
    """Write a document's stored files, by default into `certificates/`; or else its run file."""
    folder = out or (Path.cwd() if run else copies.certificates_folder(lab))
    warnings = list(record_of(lab, number).warnings)
    with ledger_of(lab) as ledger:
        entry = document_numbered(ledger, number)
        if run:
            name, data = _part(ledger, entry, "run")
            files = {folder / name: data}
        else:
            files = {p: ledger.file(entry, n) for n, p in copies.paths_of(entry, folder).items()}
    for path, data in files.items():
        warnings += copies.put(path, data)
    return list(files), warnings


def withdraw(lab: Lab, number: str, reason: str, by: str = "") -> Entry:
    """Record that a document no longer stands."""
    with ledger_of(lab) as ledger:
        valid_document(ledger, number)  # an unknown number is refused without taking the lock
        with transaction(lab, ledger):
            return ledger.append(sequel(valid_document(ledger, number), "withdraw", by, reason))


def reliance_warnings(lab: Lab, number: str) -> list[Message]:
    """Return what to tell whoever ends this document: what relied on it, if anything did."""
    found, told = relying_on(lab, number)[0], []
    entries = (each.entry for each in found)
    if numbers := [entry.number for entry in entries if entry.number and entry.status == "valid"]:
        told.append(message("records.dependants", number=number, numbers=numbers))
    if ids := [each.submission for each in found if each.waits]:
        told.append(message("recall.waiting_relied", number=number, ids=ids))
    return told


def service_warnings(lab: Lab, number: str) -> list[Message]:
    """Return what withdrawing this document means for its thermometer, if that is a reference."""
    with ledger_of(lab) as ledger:
        entry = queries.document(ledger, number)
        if entry and entry.kind == "certificate" and Inventory(lab, ledger).mentions(entry.serial):
            return [message("recall.stops_serving", serial=entry.serial, number=entry.number)]
    return []


def _part(ledger: Ledger, entry: Entry, part: Part) -> tuple[str, bytes]:
    number = entry.number or ""
    if part == "run":
        return _named_after(number, run_name(entry.files)), run_file_of(ledger, entry)
    if part == "original":
        name, data = original_of(ledger, entry)
        return _named_after(f"{number}_original", name), data
    stored = {"pdf": PDF, "dcc": DCC, "record": RECORD}[part]
    if stored not in entry.files:
        raise RecordsError(message("record.none", number=number))
    return copies.paths_of(entry, Path())[stored].name, ledger.file(entry, stored)


def _named_after(number: str, name: str) -> str:
    own = PurePath(name)
    return f"{safe_name(number)}_{safe_name(own.stem)}.{safe_name(own.suffix)}"


def _notices(entry: Entry) -> tuple[Caution, ...]:
    cause = message("amending.later_notice", number=entry.number, notice=entry.notice)
    return (caution("later-notice", cause),) if entry.notice and entry.status == "valid" else ()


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
