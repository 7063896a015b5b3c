"""Checking the ledger against itself, against the files beside it, and against an export."""

import heapq
import itertools
import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sprtcal.documents.certificate.attachments import attached_result, follows
from sprtcal.errors import Caution, SprtcalError, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import chain, queries
from sprtcal.ledger.bag import PAYLOAD, bag_faults, bag_info
from sprtcal.ledger.chain import Fault
from sprtcal.ledger.entry import FIRST_PREVIOUS, sha256
from sprtcal.ledger.store import DamageError, Ledger
from sprtcal.text import message
from sprtcal.workflow.files import read_file, reading
from sprtcal.workflow.issuing import traces
from sprtcal.workflow.issuing.copies import certificates_folder, paths_of
from sprtcal.workflow.records.stored import PDF, RecordsError, ledger_of

MOST_FAULTS = 50

# In an export:
CHAIN = "chain.jsonl"
ENTRIES_LABEL, HEAD_LABEL = "Ledger-Entries", "Ledger-Head"


@dataclass(slots=True)
class Verification:
    """What was checked and found. The faults are in the order of the entries, the first first."""

    entries: int = 0
    head: str = FIRST_PREVIOUS
    copies: int = 0  # files in certificates/ and records/ that were compared
    missing_copies: int = 0  # no fault: `reprint` restores them
    faults: tuple[Fault, ...] = ()
    warnings: tuple[Caution, ...] = ()  # no faults either


def verify(lab: Lab, export: Path | None = None) -> Verification:
    """Check all that can be checked. With no lab folder, that is the export alone."""
    found = Verification()
    faults = _faults(lab, export, found)
    found.faults = tuple(heapq.nsmallest(MOST_FAULTS, faults, key=lambda f: (not f.entry, f.entry)))
    return found


def _faults(lab: Lab, export: Path | None, found: Verification) -> Iterator[Fault]:
    if export is not None and lab.folder is None:
        yield from _export_faults(export, None)
        return
    try:
        with ledger_of(lab) as ledger:
            found.entries, found.head = ledger.head()
            whole = True
            for fault in chain.faults(ledger):
                whole = False
                yield fault
            yield from chain.guard_faults(ledger)
            if export is not None:
                yield from _export_faults(export, ledger)
            if whole:  # a copy is not blamed for differing from a record that is itself at fault
                found.warnings = tuple(caution("clock", c) for c in chain.clock_warnings(ledger))
                yield from _link_faults(ledger)
                yield from _copy_faults(ledger, certificates_folder(lab), found)
            yield from _stranger_faults(ledger, certificates_folder(lab))
            yield from traces.faults(lab, ledger)
    except DamageError as error:
        yield Fault(0, error.cause)


def _link_faults(ledger: Ledger) -> Iterator[Fault]:
    """Find where a chain that was hashed afresh first parts from the PDFs that were issued."""
    for entry in (entry for entry in queries.entries(ledger) if entry.number):
        if not follows(ledger.content(entry.files.get(PDF, "")) or b"", entry.previous):
            before = entry.id - 1
            yield Fault(before or 1, message("audit.unlinked", number=entry.number, id=before))
            return


def _copy_faults(ledger: Ledger, folder: Path, found: Verification) -> Iterator[Fault]:
    for entry in queries.entries(ledger):
        for name, path in paths_of(entry, folder).items() if entry.number else ():
            if not path.is_file():
                found.missing_copies += 1
                continue
            found.copies += 1
            if sha256(read_file(path)) != entry.files.get(name):
                yield Fault(entry.id, message("audit.copy_differs", path=path, number=entry.number))


def _stranger_faults(ledger: Ledger, folder: Path) -> Iterator[Fault]:
    """Find numbered documents that the ledger does not hold, as when its end was cut off."""
    if not folder.is_dir():
        return
    with reading(folder), os.scandir(folder) as files:
        for file in files:
            stem, _, suffix = file.name.rpartition(".")
            if suffix.lower() != "pdf" or not file.is_file() or queries.document(ledger, stem):
                continue
            pdf = read_file(Path(file.path))
            if not queries.holds_file(ledger, sha256(pdf)) and (number := _number_in(pdf)):
                yield Fault(0, message("audit.stranger", path=file.path, number=number))


def _number_in(pdf: bytes) -> str | None:
    try:
        return attached_result(pdf, "").number
    except SprtcalError:  # some other PDF, such as a scan
        return None


def _export_faults(export: Path, ledger: Ledger | None) -> Iterator[Fault]:
    try:
        with reading(export), zipfile.ZipFile(export) as archive:
            info = bag_info(archive)
            last, head = int(info[ENTRIES_LABEL]), info[HEAD_LABEL]
            damage = list(bag_faults(archive))
            yield from damage
            if ledger is not None and not damage:
                with archive.open(PAYLOAD + CHAIN) as lines:
                    held = ((json.loads(line)["id"], sha256(line.rstrip(b"\n"))) for line in lines)
                    yield from _first_departure(ledger, itertools.chain(held, [(last, head)]))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError) as error:
        raise RecordsError(message("audit.not_an_export", path=export, cause=error)) from error


def _first_departure(ledger: Ledger, exported: Iterator[tuple[int, str]]) -> Iterator[Fault]:
    for entry_id, expected in exported:
        found = queries.hash_of(ledger, entry_id)
        if entry_id and found != expected:
            key = "audit.cut_off" if found is None else "audit.rewritten"
            yield Fault(entry_id, message(key, id=entry_id))
            return
