"""The other records that an amendment leaves out of date."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, InputError, SprtcalError, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.runs.model import Run
from sprtcal.runs.reader import read_run
from sprtcal.text import Message, message
from sprtcal.workflow.issuing.amendment.corrections import lineage, readable_run, typed_details
from sprtcal.workflow.issuing.model import Proposal
from sprtcal.workflow.issuing.proposals import stored_proposal
from sprtcal.workflow.issuing.repeats import same_result, share_of
from sprtcal.workflow.records.past_results import standing_results, values_by_basis
from sprtcal.workflow.records.stored import (
    document_numbered,
    lab_of,
    ledger_of,
    result_of,
    run_hash,
    submission_id_of,
)
from sprtcal.workflow.reduction import reduce_data

_SAME_VALUE = 1e-10  # relative, in W or R


@dataclass(frozen=True, slots=True)
class Affected:
    """A record from the same run file, or a later one that quoted the values that were replaced."""

    entry: Entry
    why: Literal["shared", "check", "waiting", "quoted"]

    @property
    def name(self) -> str:
        """Its number, or else the start of its result's hash."""
        return self.entry.number or submission_id_of(self.entry)

    @property
    def finding(self) -> Message:
        """The sentence that names it."""
        entry = self.entry
        return message(f"amending.{self.why}", name=self.name, serial=entry.serial, date=entry.date)

    def warning(self, run: str) -> Caution:
        """Return the finding with the command that follows it up. `run` is the corrected file."""
        unnumbered = "quoted_waiting" if self.why == "quoted" else "again"
        key = self.why if self.entry.number else unnumbered
        offer = message(f"amending.offer_{key}", name=self.name, serial=self.entry.serial, run=run)
        return caution(f"affected-{self.why}", message("amending.both", a=self.finding, b=offer))


def affected_by(
    ledger: Ledger, lab: Lab, proposal: Proposal, issued: Entry | None = None
) -> list[Affected]:
    """Return what a replacement bears on. `issued` is its entry, once it has one."""
    if proposal.replaces is None:
        return []
    versions = lineage(ledger, document_numbered(ledger, proposal.replaces.number))
    return [
        *_sharing(ledger, lab, proposal, versions, issued),
        *_quoting(ledger, proposal.result, versions),
    ]


def left_behind(lab: Lab, number: str) -> list[Affected]:
    """Return the records that have not yet followed a replacement which is issued and valid."""
    with ledger_of(lab) as ledger:
        entry = document_numbered(ledger, number)
        if not entry.cites or entry.status != "valid":
            return []
        with suppress(InputError):  # the standards of that day say which rows are a reference's
            lab = replace(lab_of(ledger, entry), folder=lab.folder)
        return affected_by(ledger, lab, stored_proposal(ledger, entry), entry)


def _sharing(
    ledger: Ledger, lab: Lab, proposal: Proposal, versions: Sequence[Entry], issued: Entry | None
) -> Iterator[Affected]:
    name, data = proposal.run_file
    file_hash = sha256(data)
    others = {run_hash(e): e for e in versions if run_hash(e) != file_hash}
    if not others:
        return
    try:
        run = read_run(data, name, lab.dialect)
    except SprtcalError:  # a stored file that today's reader refuses can amend nothing
        return
    runs = {digest: readable_run(ledger, entry) for digest, entry in others.items()}
    before, serials = list(runs.values()), {entry.serial for entry in versions}
    first_use = min(
        (e.id for e in (issued, *versions) if e and run_hash(e) == file_hash), default=0
    )

    @cache
    def results() -> dict[str, Result]:
        try:
            return {result.serial: result for result in reduce_data(data, name, lab).results}
        except SprtcalError:
            return {}

    def differs(then: Run | None, serial: str) -> bool:
        return then is None or share_of(then, serial, lab) != share_of(run, serial, lab)

    def changes(entry: Entry, then: Run | None) -> bool:
        serial = entry.serial
        if then is None or not differs(then, serial):
            return then is None
        return (
            serial not in results()
            or typed_details(then, serial) != typed_details(run, serial)
            or not same_result(ledger, entry, results()[serial], apart_from="details")
            or entry.date != run.details.date
        )

    for serial in (t.serial for t in run.thermometers if t.serial != proposal.result.serial):
        for entry in _open_records(ledger, serial, {e.date for e in versions}, file_hash):
            if (digest := run_hash(entry)) not in runs:
                runs[digest] = readable_run(ledger, entry)
            then = runs[digest]
            shared = digest in others or (then and serials & {t.serial for t in then.thermometers})
            newer = issued and _first_use(ledger, entry) > first_use
            changed = shared and not newer and any(differs(old, serial) for old in before)
            if changed and changes(entry, then):
                yield Affected(entry, _kind_of(entry))


def _kind_of(entry: Entry) -> Literal["shared", "check", "waiting"]:
    return "shared" if entry.number else "check" if entry.event == "check" else "waiting"


def _open_records(ledger: Ledger, serial: str, days: set[dt.date], file_hash: str) -> list[Entry]:
    """Return a serial's records of those days, less any that have taken up the file already."""
    waiting = queries.waiting(ledger, serial)
    followed = {entry.cites for entry in waiting if entry.cites and run_hash(entry) == file_hash}
    found = standing_results(queries.of_serial(ledger, serial)) + [
        e for e in waiting if not e.cites
    ]
    if any(run_hash(entry) == file_hash for entry in found):
        return []
    return [e for e in found if e.date in days and e.number not in followed and run_hash(e)]


def _first_use(ledger: Ledger, entry: Entry) -> int:
    """Return the id of the entry at which a record took the run file that it now has."""
    return min(e.id for e in lineage(ledger, entry) if run_hash(e) == run_hash(entry))


def _quoting(ledger: Ledger, result: Result, versions: Sequence[Entry]) -> Iterator[Affected]:
    stale = {e.number: _stale_points(result_of(ledger, e), result) for e in versions}
    if not any(stale.values()):
        return
    for serial in dict.fromkeys(entry.serial for entry in versions):
        known = standing_results(queries.of_serial(ledger, serial))
        for entry in (*known, *queries.waiting(ledger, serial)):
            if entry.event == "check" or entry.number in stale or not run_hash(entry):
                continue
            quotes = result_of(ledger, entry).changes
            if any(quote.point in stale.get(quote.certificate_number, ()) for quote in quotes):
                yield Affected(entry, "quoted")


def _stale_points(old: Result, new: Result) -> set[str]:
    """Return the points at which a later run would no longer quote the old result as it did."""
    was, now = _quotable(old), _quotable(new)
    facts = [(r.serial, r.details.date, r.verdict) for r in (old, new)]
    return {
        point
        for (basis, point), value in was.items()
        if facts[0] != facts[1]
        or not math.isclose(value, now.get((basis, point), math.nan), rel_tol=_SAME_VALUE)
    }


def _quotable(result: Result) -> dict[tuple[str, str], float]:
    return {(basis, p): v for basis, values in values_by_basis(result) for p, v in values.items()}
