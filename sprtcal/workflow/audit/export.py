"""The audit export: a zipped BagIt bag of the entries asked for, and all their files."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from itertools import islice
from pathlib import Path, PurePosixPath

from sprtcal.documents import audit_log
from sprtcal.documents.audit_log import LogLine, Summary
from sprtcal.documents.content.wording import Phrase
from sprtcal.errors import ArgumentError, Caution, SprtcalError, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.bag import Bag, new_bag
from sprtcal.ledger.entry import Entry, chained_text
from sprtcal.ledger.queries import Selection
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.audit.verify import CHAIN, ENTRIES_LABEL, HEAD_LABEL, Verification, verify
from sprtcal.workflow.files import safe_name, whole_file
from sprtcal.workflow.issuing.rendering import now
from sprtcal.workflow.issuing.transaction import SOFTWARE
from sprtcal.workflow.stored import DCC, PDF, RESULT, RecordsError, ledger_of, run_of

FORMAT = 1

_HASH_IN_A_NAME = 16


@dataclass(frozen=True, slots=True)
class Export:
    """An export that was written, and what the verification that went with it found."""

    path: Path
    entries: int
    verification: Verification
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, slots=True)
class _Extract:
    """The selected entries up to a fixed end: the same at each pass, while others work."""

    ledger: Ledger
    selection: Selection
    last: int

    def __iter__(self) -> Iterator[Entry]:
        return queries.entries(self.ledger, self.selection, self.last)


def export(lab: Lab, path: Path, selection: Selection | None = None) -> Export:
    """Verify the ledger and write the bag. A fault is stated in it, and does not stop it."""
    if path.suffix.lower() != ".zip":
        raise ArgumentError(message("audit.zip_suffix", path=path))
    found = verify(lab)
    with ledger_of(lab) as ledger:
        extract = _Extract(ledger, selection or Selection(), found.entries)
        events: Counter[str] = Counter(entry.event for entry in extract)
        if not events and extract.selection.conditions():
            raise RecordsError(message("audit.nothing_selected"))
        warnings = tuple(_other_thermometers(extract))
        summary = _summary(lab, extract, found, events, warnings)
        with whole_file(path) as file, new_bag(file, _info(lab, found)) as bag:
            bag.add("README.txt", [files(__package__).joinpath("README.txt").read_bytes()])
            bag.add(
                "summary.pdf", [audit_log.summary_pdf(summary, lab.language, lab.letterhead.paper)]
            )
            bag.add("log.csv", audit_log.log_csv(map(_line, extract)))
            bag.add("log.xlsx", audit_log.log_workbook(map(_line, extract), lab.language))
            bag.add(CHAIN, (chained_text(entry.row()) + b"\n" for entry in extract))
            for entry in extract:
                _add_files(bag, ledger, entry)
    return Export(path, events.total(), found, warnings)


def _add_files(bag: Bag, ledger: Ledger, entry: Entry) -> None:
    for name, place in _places(entry).items():
        if place not in bag and (data := ledger.content(entry.files[name])) is not None:
            bag.add(place, [data])


def _places(entry: Entry) -> dict[str, str]:
    """Return where each file goes: an entry's own in its folder, and inputs once, by their hash."""
    folder = f"records/{entry.id:06d}_" + _plain(f"{entry.number or entry.event}_{entry.serial}")
    return {
        name: f"{folder}/{name}"
        if name in (PDF, DCC, RESULT)
        else f"inputs/{_plain(file_hash[:_HASH_IN_A_NAME])}_{_plain_file(name)}"
        for name, file_hash in entry.files.items()
    }


def _role(name: str) -> str:
    """Return `run`, `procedure`, `lab`, `earlier`, `result` or `document`."""
    return re.split(r"[-./]", name)[0]


def _plain_file(name: str) -> str:
    own = PurePosixPath(name)
    return f"{_plain(own.stem)}.{_plain(own.suffix)}" if own.suffix else _plain(own.name)


def _plain(text: str) -> str:
    """BagIt's readers differ on `%` in a manifest, and on what ends a line."""
    return safe_name("".join(c if c.isprintable() and c != "%" else "_" for c in text))


def _line(entry: Entry) -> LogLine:
    return LogLine(
        entry=entry.id,
        time=entry.time.isoformat(),
        event=entry.event,
        number=entry.number or "",
        status=entry.status if entry.number else "",
        kind=entry.kind,
        serial=entry.serial,
        customer=entry.customer,
        date=entry.date,
        verdict=entry.verdict,
        due=entry.due,
        person=entry.person,
        account=entry.account,
        software=entry.software,
        cites=entry.cites or "",
        submission=entry.submission,
        reason=entry.reason,
        changes=entry.changes,
        relied_on=entry.relied_on,
        files=[(_role(name), place) for name, place in _places(entry).items()],
        previous=entry.previous,
        hash=entry.hash,
    )


def _info(lab: Lab, found: Verification) -> dict[str, str]:
    return {
        "Source-Organization": lab.letterhead.name,
        "Bagging-Date": now().date().isoformat(),
        "Bag-Software-Agent": SOFTWARE,
        "Export-Format": str(FORMAT),
        ENTRIES_LABEL: str(found.entries),
        HEAD_LABEL: found.head,
    }


def _summary(
    lab: Lab,
    extract: _Extract,
    found: Verification,
    events: Counter[str],
    warnings: tuple[Caution, ...],
) -> Summary:
    return Summary(
        lab=Phrase(lab.letterhead.name, lab.letterhead.name_zh),
        made=now().isoformat(),
        software=SOFTWARE,
        selection=extract.selection.conditions(),
        entries=found.entries,
        head=found.head,
        events=events,
        findings=[fault.cause for fault in found.faults] or [message("audit.summary_clean")],
        warnings=warnings,
        lines=[_line(entry) for entry in islice(extract, audit_log.MOST_LISTED)],
    )


def _other_thermometers(extract: _Extract) -> Iterator[Caution]:
    """A run has one date, so only a choice by serial or number can leave part of one out."""
    if extract.selection.serial is None and extract.selection.number is None:
        return
    entries, covered, unread = list(extract), set[str](), []
    for entry in (entry for entry in entries if entry.files):
        try:
            run = run_of(extract.ledger, entry)
            covered.update(t.serial for t in run.thermometers if t.role == "test")
        except SprtcalError:  # damaged, or refused by a later reader: neither may stop an export
            unread.append(entry.id)
    if unread:
        yield caution("other-thermometers", message("audit.unread_runs", ids=unread))
    if others := sorted(covered - {entry.serial for entry in entries}):
        yield caution("other-thermometers", message("audit.other_thermometers", serials=others))
