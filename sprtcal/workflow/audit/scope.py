"""What an export takes in: its entries, and which of their files tell of other thermometers."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from sprtcal.errors import SprtcalError
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.queries import Selection
from sprtcal.ledger.store import Ledger
from sprtcal.runs.identity import plain_name
from sprtcal.runs.model import Run
from sprtcal.runs.reader import read_run
from sprtcal.workflow.issuing.amendment.corrections import lineage
from sprtcal.workflow.records.distrust import Register
from sprtcal.workflow.records.rounds import rounds_before
from sprtcal.workflow.records.stored import (
    EARLIER,
    EDITS,
    ORIGINAL,
    history_of,
    lab_of,
    run_hash,
    run_of,
    stored_value,
)


@dataclass(slots=True)
class Sharing:
    """What the files of some entries say of thermometers that are not among them."""

    serials: set[str] = field(default_factory=set)
    unread: list[int] = field(default_factory=list)  # entries whose run may or may not name others
    hashes: set[str] = field(default_factory=set)  # of the files concerned


def chosen_ids(ledger: Ledger, selection: Selection, last: int) -> list[int]:
    """Return the selected entries up to `last`, with the other versions of their documents."""
    ids = set()
    for entry in queries.entries(ledger, replace(selection, since=None, until=None), last):
        for own in (entry, *_other_versions(ledger, entry, selection, last)):
            if _in_period(ledger, own, selection):
                ids.add(own.id)
                if own.event == "approve" and own.submission:
                    ids.add(own.submission)
    if selection.conditions():
        ids |= {
            entry.id
            for entry in _bearing_on(ledger, sorted(ids))
            if entry.id <= last and not _names_another_customer(entry, selection)
        }
    return sorted(ids)


def _bearing_on(ledger: Ledger, ids: list[int]) -> Iterator[Entry]:
    """Yield the documents' rounds of review, and what was recorded against their standards."""
    register = Register(ledger)
    for entry in queries.with_ids(ledger, ids):
        for each in rounds_before(ledger, entry) if entry.number else ():
            yield from each.entries()
        for taint in register.against_entry(entry):
            yield from taint.distrust.entries()


def _names_another_customer(entry: Entry, selection: Selection) -> bool:
    """A submission may have been rejected for naming the wrong customer."""
    if selection.customer is None or entry.event not in ("submit", "reject"):
        return False
    return plain_name(entry.customer) not in ("", plain_name(selection.customer))


def _other_versions(
    ledger: Ledger, entry: Entry, selection: Selection, last: int
) -> Iterable[Entry]:
    """A document that was made over to another customer is no longer the first one's concern."""
    if not entry.number or not (entry.cites or entry.replaced_by):
        return ()
    if selection.customer is not None:
        return lineage(ledger, entry)
    if selection.serial is not None:
        return queries.entries(ledger, Selection(number=entry.number), last)
    return ()


def _in_period(ledger: Ledger, entry: Entry, selection: Selection) -> bool:
    """An amendment or withdrawal also belongs to the day it was made, and to what it ends."""
    days = [entry.date]
    if entry.cites and (cited := queries.document(ledger, entry.cites)):
        days += [entry.time.date(), cited.date]
    first, last = selection.since or dt.date.min, selection.until or dt.date.max
    return any(first <= day <= last for day in days)


def sharing(ledger: Ledger, ids: list[int], *, amendments_only: bool = False) -> Sharing:
    """Read the run files of these entries, and return whom else they name."""
    own = {(entry.serial, entry.date) for entry in queries.with_ids(ledger, ids)}
    found, named = Sharing(), dict[str, set[str]]()
    for entry in queries.with_ids(ledger, ids):
        if not (digest := run_hash(entry)) or (amendments_only and not entry.cites):
            continue
        earlier = {d for n, d in entry.files.items() if n == EDITS or n.startswith(ORIGINAL)}
        try:
            if digest not in named:
                named[digest] = _customers_serials(run_of(ledger, entry))
            others = {serial for serial in named[digest] if (serial, entry.date) not in own}
            if others:
                found.serials |= others
                found.hashes |= {digest, *earlier}
                previous = stored_value(ledger.file(entry, EARLIER), "earlier")["previous"]
                if any(row["serial"] in others for row in previous):
                    found.hashes.add(entry.files[EARLIER])
        except SprtcalError:  # damaged, or refused by a later reader: neither may stop an export
            found.unread.append(entry.id)
            found.hashes |= {digest, entry.files.get(EARLIER, digest), *earlier}
            continue
        try:
            if others := {s for s in _in_replaced(ledger, entry) if (s, entry.date) not in own}:
                found.serials |= others
                found.hashes |= earlier
        except SprtcalError:
            found.unread.append(entry.id)
            found.hashes |= earlier
    return found


def _in_replaced(ledger: Ledger, entry: Entry) -> set[str]:
    """An original names whom its run file names, unless another file was put in its place."""
    history = history_of(ledger, entry)
    if history is None or all(edit.kind != "replaced" for edit in history.edits):
        return set()
    return _customers_serials(read_run(history.data, history.name, lab_of(ledger, entry).dialect))


def _customers_serials(run: Run) -> set[str]:
    named = {t.serial for t in run.thermometers} | {row.serial for row in run.previous}
    return named - {t.serial for t in run.thermometers if t.role != "test"}
