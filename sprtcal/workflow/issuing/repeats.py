"""One document to a thermometer and date: the same input gives it back; other input is refused."""

import json
from collections.abc import Collection
from dataclasses import fields

from sprtcal.acceptance.model import Result
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier, completed
from sprtcal.reduction.model import Details
from sprtcal.runs.model import Reading, Run, RunDetails, ThermometerEntry
from sprtcal.runs.reader import read_run
from sprtcal.storage.codec import to_data
from sprtcal.storage.compare import same
from sprtcal.text import message
from sprtcal.workflow.issuing.model import Proposal
from sprtcal.workflow.records.stored import RESULT, RecordsError, result_of, run_of, valid_document

_PRINTED = frozenset(field.name for field in fields(Details))


class DayTakenError(RecordsError):
    """The thermometer has a document of that date: from other input, or in another language."""

    number = ""
    same_input = False


def current_document(ledger: Ledger, lab: Lab, proposal: Proposal) -> Entry | None:
    """Return the document that the proposal would only repeat; raise if another is in its way."""
    result = proposal.result
    replaced = proposal.replaces and valid_document(ledger, proposal.replaces.number)
    for entry in queries.of_thermometer(ledger, result.serial, result.details.manufacturer):
        stands = entry.number and entry.status == "valid" and entry != replaced
        if not stands or entry.date != result.details.date:
            continue
        values = {"serial": result.serial, "date": entry.date, "number": entry.number}
        same_input = not replaced and _same_input(ledger, entry, lab, proposal)
        if same_input and entry.language == proposal.language:
            return entry
        key = "issue.other_language" if same_input else "issue.other_input"
        error = DayTakenError(message(key, **values, new=proposal.language))
        error.number, error.same_input = entry.number or "", same_input
        raise error
    return None


def same_result(ledger: Ledger, entry: Entry, result: Result, *, apart_from: str = "") -> bool:
    """Return whether an entry holds this result."""
    (stored,) = json.loads(ledger.file(entry, RESULT))["results"]
    return same(stored, result, apart_from=apart_from)


def _same_input(ledger: Ledger, entry: Entry, lab: Lab, proposal: Proposal) -> bool:
    """A result may differ though the run does not: the lab's limits or the ledger have moved on.

    After an amendment has set a detail, both the stored run's and the amended one are the same.
    """
    if same_result(ledger, entry, proposal.result):
        return True
    try:
        then = run_of(ledger, entry)
    except InputError:  # today's reader refuses it, so it is not the run that was just read
        return False
    name, data = proposal.run_file
    now, serial = read_run(data, name, lab.dialect), proposal.result.serial
    ignored = _PRINTED if result_of(ledger, entry).details == proposal.result.details else ()
    return share_of(now, serial, lab, ignored) == share_of(then, entry.serial, lab, ignored)


def share_of(run: Run, serial: str, lab: Lab, ignored: Collection[str] = ()) -> object:
    """Return all that the run says of one thermometer, wherever in the file it stands."""
    roles = completed(run, lab.standing, Earlier()).thermometers
    serials = {serial, *(entry.serial for entry in roles if entry.role == "reference")}
    return to_data(
        [
            _without(run.details, ignored),
            {e.serial: _without(e, ignored) for e in run.thermometers if e.serial in serials},
            {s: [_said(row) for row in run.readings if row.serial == s] for s in serials},
            [row for row in run.previous if row.serial == serial],
            run.standards,
            run.budget,
        ]
    )


def _said(reading: Reading) -> list[object]:
    return [value for name, value in reading._asdict().items() if name not in ("table", "row")]


def _without(block: RunDetails | ThermometerEntry, ignored: Collection[str]) -> dict[str, object]:
    return {name: value for name, value in to_data(block).items() if name not in ignored}
