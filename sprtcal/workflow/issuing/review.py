"""Review: what waits for a second person, and that person's decision."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from sprtcal.documents.certificate.render import Rendered
from sprtcal.errors import ArgumentError, Caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import ID_LENGTH, Entry
from sprtcal.ledger.store import Ledger
from sprtcal.runs.identity import plain_name
from sprtcal.text import message
from sprtcal.workflow.issuing.briefing import Briefing, briefing, standing_warnings
from sprtcal.workflow.issuing.model import Outcome
from sprtcal.workflow.issuing.proposals import stored_proposal
from sprtcal.workflow.issuing.release import delivered
from sprtcal.workflow.issuing.rendering import render_draft, seal_of
from sprtcal.workflow.issuing.repeats import current_document
from sprtcal.workflow.issuing.transaction import issue, sequel, transaction
from sprtcal.workflow.records import rounds
from sprtcal.workflow.records.stored import (
    OFFER,
    RESULT,
    RecordsError,
    edits_of,
    ledger_of,
    original_of,
    submission_id_of,
)

_SENT_BACK_DAYS = 90  # a run that is given up, or had a wrong serial, is never submitted again


@dataclass(frozen=True, slots=True)
class Submission:
    """A result that waits. `id` is the start of a hash, so it can name nothing else."""

    id: str
    entry: Entry


def submissions(lab: Lab, serial: str | None = None) -> list[Submission]:
    """Return what waits for approval, oldest first."""
    with ledger_of(lab) as ledger:
        return [
            Submission(submission_id_of(entry), entry) for entry in queries.waiting(ledger, serial)
        ]


def brief(lab: Lab, submission_id: str) -> Briefing:
    """Return all that the reviewer must see of what waits under this ID."""
    with ledger_of(lab) as ledger:
        return briefing(ledger, lab, _waiting(ledger, submission_id))


def waits(lab: Lab, submission_id: str) -> bool:
    """Return whether anything waits under this ID."""
    with ledger_of(lab) as ledger:
        return _find(ledger, submission_id) is not None


def warnings_of(lab: Lab, waiting: Iterable[Submission]) -> dict[str, list[Caution]]:
    """Return the warnings of each submission, by its ID. No run is reduced again for them."""
    with ledger_of(lab) as ledger:
        return {each.id: standing_warnings(ledger, lab, each.entry) for each in waiting}


def sent_back(lab: Lab, serial: str | None = None) -> list[rounds.Round]:
    """Return one thermometer's rejections, or else the recent ones that nothing has followed."""
    with ledger_of(lab) as ledger:
        found = rounds.rejected(ledger, serial)
        first = dt.date.today() - dt.timedelta(days=_SENT_BACK_DAYS)
        recent = [each for each in found if each.entries()[-1].time.date() >= first]
        return found if serial else rounds.unanswered(ledger, recent)


def submitted_draft(lab: Lab, submission_id: str) -> Rendered:
    """Return the draft, with its record, of what waits under this ID."""
    with ledger_of(lab) as ledger:
        return render_draft(stored_proposal(ledger, _waiting(ledger, submission_id)), lab)


def submitted_original(lab: Lab, submission_id: str) -> tuple[str, bytes]:
    """Return the name and bytes that a waiting run's file had before it was edited."""
    with ledger_of(lab) as ledger:
        return original_of(ledger, _waiting(ledger, submission_id))


def approve(
    lab: Lab,
    submission_id: str,
    by: str,
    *,
    passphrase: str | None = None,
    out: Path | None = None,
    seen: str | None = None,
) -> Outcome:
    """Issue the very result that was submitted, unless it is judged otherwise today.

    With `seen`, from `brief`, it is issued only if there is nothing new to tell the reviewer.
    Approving it again gives its document back.
    """
    seal = seal_of(lab, passphrase)
    with ledger_of(lab) as ledger:
        if not (known := _approved(ledger, submission_id)):
            _waiting(ledger, submission_id)  # an unknown ID is refused without taking the lock
        with transaction(lab, ledger):
            known = known or _approved(ledger, submission_id)
            source = known or _waiting(ledger, submission_id)
            proposal = replace(stored_proposal(ledger, source), person=named(by))
            if not known:
                if rounds.had_a_hand(ledger, by, source, proposal.result.details.operator):
                    raise RecordsError(message("records.own_work", name=proposal.person))
                if plain_name(by) in (plain_name(e.person) for e in edits_of(ledger, source)):
                    raise RecordsError(message("editing.own_edit", name=proposal.person))
                today = briefing(ledger, lab, source)
                if today.objection:
                    raise today.objection
                if seen not in (None, today.seen):
                    raise RecordsError(message("review.not_as_seen"))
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
            return ledger.append(sequel(submission, "reject", named(by), reason))


def _find(ledger: Ledger, submission_id: str) -> Entry | None:
    return next(
        (e for e in queries.waiting(ledger) if submission_id_of(e) == submission_id.lower()), None
    )


def _waiting(ledger: Ledger, submission_id: str) -> Entry:
    if entry := _find(ledger, submission_id):
        return entry
    if (issued := _approved(ledger, submission_id)) and issued.number:
        raise RecordsError(message("review.was_approved", number=issued.number))
    for each in reversed(rounds.rejected(ledger)):
        if each.id == submission_id.lower() and rounds.unanswered(ledger, [each]):
            raise RecordsError(message("review.not_waiting", what=each.statement()))
    raise RecordsError(message("records.not_waiting", id=submission_id))


def _approved(ledger: Ledger, submission_id: str) -> Entry | None:
    if len(submission_id) != ID_LENGTH or _find(ledger, submission_id):
        return None
    wanted = submission_id.lower()
    entry = queries.approval(ledger, OFFER, wanted) or queries.approval(ledger, RESULT, wanted)
    stands = entry and entry.status == "valid" and submission_id_of(entry) == wanted
    return entry if stands else None


def named(by: str) -> str:
    """Return the name of who decides, which may not be blank."""
    if not plain_name(by):
        raise ArgumentError(message("records.no_name"))
    return by.strip()
