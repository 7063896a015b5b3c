"""One document to a thermometer and date: the same input gives it back; other input is refused."""

from collections.abc import Collection
from dataclasses import fields, replace

from sprtcal.acceptance.model import Result
from sprtcal.documents.records import to_data
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier, completed
from sprtcal.reduction.model import Details
from sprtcal.runs.model import Run, RunDetails, ThermometerEntry
from sprtcal.runs.reader import read_run
from sprtcal.text import message
from sprtcal.workflow.issuing.model import Proposal
from sprtcal.workflow.stored import RESULT, RUN, RecordsError, result_of, run_of, valid_document

_PRINTED = frozenset(field.name for field in fields(Details))


def current_document(ledger: Ledger, lab: Lab, proposal: Proposal) -> Entry | None:
    """Return the document that the proposal would only repeat; raise if another is in its way."""
    result = proposal.result
    replaced = proposal.replaces and valid_document(ledger, proposal.replaces.number)
    for entry in queries.of_serial(ledger, result.serial):
        stands = entry.number and entry.status == "valid" and entry != replaced
        if not stands or entry.date != result.details.date:
            continue
        values = {"serial": result.serial, "date": entry.date, "number": entry.number}
        if replaced or not _same_input(ledger, entry, lab, proposal):
            raise RecordsError(message("issue.other_input", **values))
        if entry.language != proposal.language:
            raise RecordsError(message("issue.other_language", **values, new=proposal.language))
        return entry
    return None


def same_result(ledger: Ledger, entry: Entry, proposal: Proposal) -> bool:
    """Return whether an entry holds the proposal's result, or one that is `alike`."""
    if entry.files[RESULT] == sha256(proposal.files[RESULT]):
        return True
    return alike(result_of(ledger, entry), proposal.result)


def alike(one: Result, other: Result) -> bool:
    """Return whether two results agree. Warnings are left out, since they name rows and cells."""
    return replace(one, warnings=()) == replace(other, warnings=())


def _same_input(ledger: Ledger, entry: Entry, lab: Lab, proposal: Proposal) -> bool:
    """A result may differ though the run does not: the lab's limits or the ledger have moved on.

    After an amendment has set a detail, both the stored run's and the amended one are the same.
    """
    if same_result(ledger, entry, proposal):
        return True
    try:
        then = run_of(ledger, entry)
    except InputError:  # today's reader refuses it, so it is not the run that was just read
        return False
    name, data = next(item for item in proposal.files.items() if item[0].startswith(RUN))
    now, serial = read_run(data, name, lab.dialect), proposal.result.serial
    ignored = _PRINTED if result_of(ledger, entry).details == proposal.result.details else ()
    return _share(now, serial, lab, ignored) == _share(then, entry.serial, lab, ignored)


def _share(run: Run, serial: str, lab: Lab, ignored: Collection[str]) -> object:
    """Return all that the run says of one thermometer, wherever in the file it stands."""
    roles = completed(run, lab.standing, Earlier()).thermometers
    serials = {serial, *(entry.serial for entry in roles if entry.role == "reference")}
    return to_data(
        [
            _without(run.details, ignored),
            {e.serial: _without(e, ignored) for e in run.thermometers if e.serial in serials},
            {s: [row[2:] for row in run.readings if row.serial == s] for s in serials},
            [row for row in run.previous if row.serial == serial],
            run.standards,
            run.budget,
        ]
    )


def _without(block: RunDetails | ThermometerEntry, ignored: Collection[str]) -> dict[str, object]:
    return {name: value for name, value in to_data(block).items() if name not in ignored}
