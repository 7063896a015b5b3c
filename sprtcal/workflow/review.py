"""Review: what waits for a second person, and that person's decision."""

from dataclasses import dataclass, replace
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.errors import ArgumentError
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.earlier import plain_name
from sprtcal.workflow.issuing import terms
from sprtcal.workflow.issuing.model import Outcome
from sprtcal.workflow.issuing.proposals import stored_proposal
from sprtcal.workflow.issuing.release import delivered
from sprtcal.workflow.issuing.rendering import render_draft, seal_of
from sprtcal.workflow.issuing.repeats import current_document
from sprtcal.workflow.issuing.transaction import issue, sequel, transaction
from sprtcal.workflow.stored import (
    ID_LENGTH,
    RESULT,
    RecordsError,
    ledger_of,
    result_of,
    submission_id_of,
)


@dataclass(frozen=True, slots=True)
class Submission:
    """A result that waits. `id` is the start of its hash, so it can name no other result."""

    id: str
    entry: Entry


def submissions(lab: Lab, serial: str | None = None) -> list[Submission]:
    """Return what waits for approval, oldest first."""
    with ledger_of(lab) as ledger:
        return [
            Submission(submission_id_of(entry), entry) for entry in queries.waiting(ledger, serial)
        ]


def submitted_result(lab: Lab, submission_id: str) -> Result:
    """Return the result that waits under this ID."""
    with ledger_of(lab) as ledger:
        return result_of(ledger, _waiting(ledger, submission_id))


def submitted_draft(lab: Lab, submission_id: str) -> bytes:
    """Return the draft PDF of what waits under this ID."""
    with ledger_of(lab) as ledger:
        return render_draft(stored_proposal(ledger, _waiting(ledger, submission_id)), lab).pdf


def approve(
    lab: Lab, submission_id: str, by: str, *, passphrase: str | None = None, out: Path | None = None
) -> Outcome:
    """Issue the very result that was submitted. Approving it again gives its document back."""
    seal = seal_of(lab, passphrase)
    with ledger_of(lab) as ledger:
        if not (known := _approved(ledger, submission_id)):
            _waiting(ledger, submission_id)  # an unknown ID is refused without taking the lock
        with transaction(lab, ledger):
            known = known or _approved(ledger, submission_id)
            source = known or _waiting(ledger, submission_id)
            proposal = replace(stored_proposal(ledger, source), person=_named(by))
            if not known:
                _require_second_person(proposal.person, source, proposal.result)
                terms.require_issuable(proposal.result, lab)
                known = current_document(ledger, lab, proposal)
            entry = known or issue(ledger, lab, "approve", proposal, seal, source)
        document = delivered(ledger, lab, entry, proposal, out, new=known is None)
    return Outcome(proposal.result, document)


def reject(lab: Lab, submission_id: str, by: str, reason: str) -> Entry:
    """Record that a submission is not to be issued."""
    with ledger_of(lab) as ledger:
        _waiting(ledger, submission_id)
        with transaction(lab, ledger):
            submission = _waiting(ledger, submission_id)
            return ledger.append(sequel(submission, "reject", _named(by), reason))


def _find(ledger: Ledger, submission_id: str) -> Entry | None:
    return next(
        (e for e in queries.waiting(ledger) if submission_id_of(e) == submission_id.lower()), None
    )


def _waiting(ledger: Ledger, submission_id: str) -> Entry:
    if entry := _find(ledger, submission_id):
        return entry
    raise RecordsError(message("records.not_waiting", id=submission_id))


def _approved(ledger: Ledger, submission_id: str) -> Entry | None:
    if len(submission_id) != ID_LENGTH or _find(ledger, submission_id):
        return None
    entry = queries.approval(ledger, RESULT, submission_id.lower())
    return entry if entry and entry.status == "valid" else None


def _named(by: str) -> str:
    if not plain_name(by):
        raise ArgumentError(message("records.no_name"))
    return by.strip()


def _require_second_person(by: str, submission: Entry, result: Result) -> None:
    if plain_name(by) in (plain_name(submission.person), plain_name(result.details.operator)):
        raise RecordsError(message("records.own_work", name=by))
