"""A detail that was corrected by hand stands, unless a new run file itself changes that value."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, InputError, caution
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.model import Details
from sprtcal.runs.identity import same_serial
from sprtcal.runs.model import Run, ThermometerEntry
from sprtcal.text import message
from sprtcal.workflow.records.stored import result_of, run_of

# The date decides which earlier values and which standards hold, so it takes a run file to change.
SETTABLE = tuple(field.name for field in fields(Details) if field.name != "date")


def readable_run(ledger: Ledger, entry: Entry) -> Run | None:
    """Return an entry's run, unless today's reader refuses it."""
    try:
        return run_of(ledger, entry)
    except InputError:
        return None


def lineage(ledger: Ledger, entry: Entry) -> list[Entry]:
    """Return an entry, the document that it replaces, and so on back to the original."""
    found = [entry]
    while (cited := found[-1].cites) and (earlier := queries.document(ledger, cited)):
        if earlier.id >= found[-1].id:  # only in a ledger that was tampered with
            break
        found.append(earlier)
    return found


def standing_corrections(ledger: Ledger, entry: Entry, run: Run, serial: str) -> dict[str, Any]:
    """Return the details of a document that are to be printed in place of what `run` says."""
    printed, now = result_of(ledger, entry).details, typed_details(run, serial)
    if stored := readable_run(ledger, entry):
        then = typed_details(stored, entry.serial)
    else:  # the original's details are the nearest record of what a file said
        original = result_of(ledger, lineage(ledger, entry)[-1]).details
        then = {name: getattr(original, name) for name in now}
    return {
        name: getattr(printed, name)
        for name, value in now.items()
        if value == then[name] and value != getattr(printed, name)
    }


def withdrawn_corrections(ledger: Ledger, result: Result) -> Iterator[Caution]:
    """Warn if a run is certified afresh with details that its withdrawn document had corrected."""
    details = result.details
    history = queries.of_thermometer(ledger, result.serial, details.manufacturer)
    ended = [e for e in history if e.date == details.date and e.number and e.status == "withdrawn"]
    if not (ended and ended[-1].cites):
        return
    first, last = (
        result_of(ledger, e).details for e in (lineage(ledger, ended[-1])[-1], ended[-1])
    )
    if labels := [
        message(f"columns.{name}")
        for name in SETTABLE
        if getattr(details, name) == getattr(first, name) != getattr(last, name)
    ]:
        cause = message("amending.withdrawn_had", number=ended[-1].number, labels=labels)
        yield caution("correction-dropped", cause)


def typed_details(run: Run, serial: str) -> dict[str, Any]:
    """Return the settable details as a run file gives them for one thermometer."""
    own = (t for t in run.thermometers if same_serial(t.serial, serial))
    blocks = (next(own, ThermometerEntry(serial=serial)), run.details)
    return {
        name: getattr(block, name) for name in SETTABLE for block in blocks if hasattr(block, name)
    }
