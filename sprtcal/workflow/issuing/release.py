"""Releasing one result: as a numbered document or, where the lab demands review, a submission."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, Event, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.issuing import copies, terms
from sprtcal.workflow.issuing.model import Document, Proposal, Request
from sprtcal.workflow.issuing.rendering import proposal_id, render_draft, seal_of, write_draft
from sprtcal.workflow.issuing.repeats import current_document, same_result
from sprtcal.workflow.issuing.transaction import issue, record, transaction
from sprtcal.workflow.stored import (
    RESULT,
    RecordsError,
    ledger_of,
    result_of,
    submission_id_of,
)


def release(lab: Lab, proposal: Proposal, request: Request) -> Document | None:
    """Issue or submit a result, unless that is done already. An incomplete one gets nothing."""
    if request.previewed not in (None, sha256(proposal.files[RESULT])):
        raise RecordsError(terms.about(proposal.result, message("issue.not_as_previewed")))
    incomplete = proposal.result.verdict == "incomplete"
    barred = incomplete or any(terms.obstacles(proposal.result, lab))
    if barred and (document := _issued_before(lab, proposal, request.out)):
        return document
    if incomplete:
        return None
    terms.require_issuable(proposal.result, lab)
    if "review" in lab.requires:
        return _submit(lab, proposal, request.out)
    seal = seal_of(lab, request.passphrase)
    event: Event = "amend" if proposal.replaces else "certify"
    with ledger_of(lab, create=True) as ledger:
        with transaction(lab, ledger):
            known = current_document(ledger, lab, proposal)
            entry = known or issue(ledger, lab, event, proposal, seal, waiting(ledger, proposal))
        return delivered(ledger, lab, entry, proposal, request.out, new=known is None)


def delivered(
    ledger: Ledger, lab: Lab, entry: Entry, proposal: Proposal, out: Path | None, *, new: bool
) -> Document:
    """Return an entry's document, with its copies in place and all that is to be said of it."""
    document = copies.hand_out(ledger, entry, copies.certificates_folder(lab))
    if out is not None:
        further = copies.hand_out(ledger, entry, out)
        document = replace(further, warnings=(*document.warnings, *further.warnings))
    warnings = [*document.warnings, *cautions(ledger, lab, proposal.result)]
    if not same_result(ledger, entry, proposal):
        warnings += _differences(entry, result_of(ledger, entry), proposal.result)
    return replace(document, new=new, warnings=tuple(warnings))


def _differences(entry: Entry, issued: Result, today: Result) -> Iterator[Caution]:
    if issued.details != today.details:
        yield caution("details-amended", message("issue.details_amended", number=entry.number))
    if replace(issued, details=today.details, warnings=today.warnings) != today:
        yield caution("result-moved", message("issue.moved", number=entry.number))


def waiting(ledger: Ledger, proposal: Proposal) -> Entry | None:
    """Return the submission that waits for the same thermometer and date."""
    others = queries.waiting(ledger, proposal.result.serial)
    return next((entry for entry in others if entry.date == proposal.result.details.date), None)


def cautions(ledger: Ledger, lab: Lab, result: Result) -> Iterator[Caution]:
    """Yield what a document lacks, and what the ledger holds against its references."""
    yield from terms.cautions(result, lab)
    for used in result.standards:
        history = queries.of_serial(ledger, used.name) if used.kind == "reference" else []
        valid = [entry for entry in history if entry.number and entry.status == "valid"]
        cited = next((entry for entry in history if entry.number == used.certificate_number), None)
        if valid and valid[-1].kind == "notice":
            cause = message("issue.reference_failed", serial=used.name, number=valid[-1].number)
            yield caution("reference-failed", cause)
        elif cited and cited.status != "valid":
            cause = message("issue.reference_ended", serial=used.name, number=cited.number)
            yield caution("reference-ended", cause)


def _issued_before(lab: Lab, proposal: Proposal, out: Path | None) -> Document | None:
    """A run keeps its document though today's limits or demands would deny it one."""
    with ledger_of(lab) as ledger:
        try:
            known = current_document(ledger, lab, proposal)
        except RecordsError:
            return None
        return delivered(ledger, lab, known, proposal, out, new=False) if known else None


def _submit(lab: Lab, proposal: Proposal, out: Path | None) -> Document:
    if not proposal.person:
        raise RecordsError(terms.about(proposal.result, message("issue.no_submitter")))
    draft = render_draft(proposal, lab)  # what cannot be printed is not submitted
    with ledger_of(lab, create=True) as ledger:
        with transaction(lab, ledger):
            known, before = current_document(ledger, lab, proposal), waiting(ledger, proposal)
            new = not known and not (before and _repeats(before, proposal))
            if new:
                record(ledger, "submit", proposal, before)
        if known:
            return delivered(ledger, lab, known, proposal, out, new=False)
    document = write_draft(proposal, lab, draft, out)
    warnings, own_id = list(document.warnings), proposal_id(proposal)
    if before and (old_id := submission_id_of(before)) != own_id:
        cause = message("issue.superseded", id=old_id, person=before.person)
        warnings.append(caution("superseded", cause))
    return replace(document, new=new, submission=own_id, warnings=tuple(warnings))


def _repeats(submission: Entry, proposal: Proposal) -> bool:
    reason = proposal.replaces.reason if proposal.replaces else ""
    offered = (sha256(proposal.files[RESULT]), proposal.language, reason)
    return (submission.files[RESULT], submission.language, submission.reason) == offered
