"""Releasing one result: as a numbered document or, where the lab demands review, a submission."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from sprtcal.acceptance.model import RECALLED, Result
from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, Event, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.runs.identity import Identity
from sprtcal.text import message
from sprtcal.workflow.issuing import copies, terms
from sprtcal.workflow.issuing.amendment.corrections import withdrawn_corrections
from sprtcal.workflow.issuing.model import Document, Proposal, Request
from sprtcal.workflow.issuing.proposals import stored_proposal
from sprtcal.workflow.issuing.rendering import proposal_id, render_draft, seal_of, write_draft
from sprtcal.workflow.issuing.repeats import current_document, same_result
from sprtcal.workflow.issuing.transaction import issue, record, transaction
from sprtcal.workflow.records.distrust import Register, perhaps_recalled, require_trusted
from sprtcal.workflow.records.rounds import (
    Round,
    dropped_corrections,
    had_a_hand,
    rejection_warnings,
    rounds_before,
    rounds_of,
)
from sprtcal.workflow.records.stored import (
    OFFER,
    RESULT,
    RecordsError,
    ledger_of,
    result_of,
    stored_json,
    submission_id_of,
)


def release(lab: Lab, proposal: Proposal, request: Request) -> Document | None:
    """Issue or submit a result, unless that is done already. An incomplete one gets nothing."""
    if request.previewed not in (None, sha256(proposal.files[RESULT])):
        raise RecordsError(terms.about(proposal.result, message("issue.not_as_previewed")))
    # An amendment starts from its original's files, but the ID of that review is not its own.
    proposal = replace(proposal, files={n: d for n, d in proposal.files.items() if n != OFFER})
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
    warnings += [taint.caution() for taint in Register(ledger).against_entry(entry)]
    warnings += rejection_warnings(rounds_before(ledger, entry), entry.files[RESULT])
    if entry.files[RESULT] == sha256(proposal.files[RESULT]):  # as that of a new document is
        return replace(document, new=new, warnings=tuple(warnings))
    if result_of(ledger, entry).details != proposal.result.details:
        cause = message("issue.details_amended", number=entry.number)
        warnings.append(caution("details-amended", cause))
    recalled = any(check.id == RECALLED for check in proposal.result.checks)
    if not (recalled or same_result(ledger, entry, proposal.result, apart_from="details")):
        warnings.append(caution("result-moved", message("issue.moved", number=entry.number)))
    return replace(document, new=new, warnings=tuple(warnings))


def waiting(ledger: Ledger, proposal: Proposal) -> Entry | None:
    """Return the submission that waits for the same thermometer and date."""
    serial, details = proposal.result.serial, proposal.result.details
    own = Identity.of(serial, details.manufacturer)
    others = (e for e in queries.waiting(ledger, serial) if own.may_be(queries.identity(e)))
    return next((entry for entry in others if entry.date == details.date), None)


def cautions(ledger: Ledger, lab: Lab, result: Result) -> Iterator[Caution]:
    """Yield what a document lacks, and what the ledger holds against its references."""
    yield from terms.cautions(result, lab)
    yield from withdrawn_corrections(ledger, result)
    yield from perhaps_recalled(ledger, lab, result)
    for used in result.standards:
        if used.kind != "reference":
            continue
        history = queries.of_thermometer(ledger, used.name, used.manufacturer)
        cited = next((entry for entry in history if entry.number == used.certificate_number), None)
        if cited:
            history = queries.of_thermometer(ledger, cited.serial, cited.manufacturer)
        valid = [entry for entry in history if entry.number and entry.status == "valid"]
        valid = [entry for entry in valid if entry.kind == "notice" or not entry.points_only]
        if valid and valid[-1].kind == "notice":
            cause = message("issue.reference_failed", serial=used.name, number=valid[-1].number)
            yield caution("reference-failed", cause)
        elif cited and cited.status != "valid":
            cause = message("issue.reference_ended", serial=used.name, number=cited.number)
            yield caution("reference-ended", cause)


def forewarnings(ledger: Ledger, lab: Lab, proposal: Proposal) -> list[Caution]:
    """Return what is to be read before a result is issued or submitted."""
    rounds, replaces = _rounds(ledger, proposal), proposal.replaces
    return [
        *rejection_warnings(rounds, sha256(proposal.files[RESULT])),
        *(dropped_corrections(rounds, replaces.number, replaces.changes) if replaces else ()),
        *cautions(ledger, lab, proposal.result),
    ]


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
            warnings = forewarnings(ledger, lab, proposal)
            repeated = before if before and _repeats(ledger, before, proposal) else None
            if repeated and not known:
                proposal = replace(stored_proposal(ledger, repeated), person=proposal.person)
                operator = proposal.result.details.operator
                if not had_a_hand(ledger, proposal.person, repeated, operator):
                    record(ledger, "submit", proposal, repeated)  # the same ID, and one more name
            elif not known:
                require_trusted(ledger, proposal.result)
                proposal = _with_own_id(ledger, proposal)
                record(ledger, "submit", proposal, before)
        if known:
            return delivered(ledger, lab, known, proposal, out, new=False)
    document, own_id = write_draft(proposal, lab, draft, out), proposal_id(proposal)
    if before and (old_id := submission_id_of(before)) != own_id:
        cause = message("issue.superseded", id=old_id, person=before.person)
        warnings.append(caution("superseded", cause))
    told = tuple(dict.fromkeys((*document.warnings, *warnings)))
    return replace(document, new=not repeated, submission=own_id, warnings=told)


def _rounds(ledger: Ledger, proposal: Proposal) -> list[Round]:
    result, replaces = proposal.result, proposal.replaces
    return rounds_of(
        ledger,
        result.serial,
        result.details.manufacturer,
        result.details.date,
        sha256(proposal.files[RESULT]),
        replaces=replaces.number if replaces else None,
    )


def _with_own_id(ledger: Ledger, proposal: Proposal) -> Proposal:
    """An ID must name all that was reviewed, so a result offered on other terms gets another."""
    own_id, own = proposal_id(proposal), _terms(proposal)
    if all(_terms_of(r.submission) == own for r in _rounds(ledger, proposal) if r.id == own_id):
        return proposal
    offer = stored_json("offer", {"result": sha256(proposal.files[RESULT]), **own})
    return replace(proposal, files={**proposal.files, OFFER: offer})


def _repeats(ledger: Ledger, submission: Entry, proposal: Proposal) -> bool:
    on_same_terms = _terms_of(submission) == _terms(proposal)
    return on_same_terms and same_result(ledger, submission, proposal.result)


def _terms(proposal: Proposal) -> dict[str, str | None]:
    """Return what a document says beyond its result."""
    replaces = proposal.replaces
    number, reason = (replaces.number, replaces.reason) if replaces else (None, "")
    return {"language": proposal.language, "replaces": number, "reason": reason}


def _terms_of(submission: Entry) -> dict[str, str | None]:
    return {
        "language": submission.language,
        "replaces": submission.cites,
        "reason": submission.reason,
    }
