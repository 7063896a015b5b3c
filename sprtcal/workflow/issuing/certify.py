"""Certifying a run: drafts, previews, and numbered documents."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.render import Rendered
from sprtcal.errors import ArgumentError, Caution, InputError, SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import sha256
from sprtcal.runs.model import DocumentType
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.workflow.assurance.holds import as_told
from sprtcal.workflow.assurance.recording import record_check
from sprtcal.workflow.issuing import release, terms
from sprtcal.workflow.issuing.model import Document, Outcome, Proposal, Request
from sprtcal.workflow.issuing.proposals import proposals
from sprtcal.workflow.issuing.rendering import render_draft, write_draft
from sprtcal.workflow.issuing.repeats import current_document
from sprtcal.workflow.records.stored import RESULT, RecordsError, ledger_of
from sprtcal.workflow.reduction import Reduced, reduce_file


@dataclass(frozen=True, slots=True, kw_only=True)
class Preview:
    """What issuing would do for one thermometer. Pass `hash` on as `Request.previewed`."""

    result: Result
    hash: str
    wording: DocumentType
    number: str | None = None  # of the document that it already has
    refusal: SprtcalError | None = None
    warnings: tuple[Caution, ...] = ()


def certify(
    path: str | PathLike[str],
    lab: str | PathLike[str] | None = None,
    *,
    serial: str | None = None,
    out: str | PathLike[str] | None = None,
    language: DocumentLanguage | None = None,
    draft: bool = False,
    accept: Iterable[str] = (),
    reason: str = "",
    by: str = "",
) -> list[Document]:
    """Certify a run file as `sprtcal certify` does, and return its documents.

    An incomplete thermometer gets none, and a Python warning. If any is refused, the others are
    still issued, and then the error is raised.
    """
    request = Request(
        serial=serial,
        language=language,
        accept=(accept,) if isinstance(accept, str) else tuple(accept),
        departure=reason,
        by=by,
        out=None if out is None else Path(out),
    )
    reduced = reduce_file(Path(path), None if lab is None else Path(lab))
    outcomes = certify_run(reduced, request, draft=draft)
    for outcome in outcomes:
        if outcome.refusal:
            raise outcome.refusal
        if outcome.document is None and outcome.result.role == "test":
            warnings.warn(str(headline(outcome)), stacklevel=2)
    return [outcome.document for outcome in outcomes if outcome.document]


def certify_run(reduced: Reduced, request: Request, *, draft: bool = False) -> list[Outcome]:
    """Give each thermometer its document, and record each check thermometer.

    One that is refused does not hold up the others. Doing it twice issues nothing twice.
    """
    if request.language not in (None, "en", "zh", "both"):
        raise ArgumentError(message("issue.language", found=request.language))
    lab, outcomes = reduced.lab, []
    for proposal in proposals(reduced, request):
        try:
            document = _certified(proposal, lab, request, draft or lab.folder is None)
            outcomes.append(Outcome(as_told(proposal.result, reduced.results), document))
        except SprtcalError as error:
            outcomes.append(Outcome(proposal.result, refusal=error))
    return outcomes


def preview(reduced: Reduced, request: Request) -> list[Preview]:
    """Return what `certify_run` would do for each thermometer under test. Nothing is written."""
    return [
        preview_of(p, reduced.lab) for p in proposals(reduced, request) if p.result.role == "test"
    ]


def preview_of(proposal: Proposal, lab: Lab) -> Preview:
    """Return what releasing one proposal would do."""
    result, known, refusal = proposal.result, None, None
    with ledger_of(lab) as ledger:
        try:
            terms.require_issuable(result, lab)
            known = current_document(ledger, lab, proposal)
        except (InputError, RecordsError) as error:
            refusal = error
        return Preview(
            result=result,
            hash=sha256(proposal.files[RESULT]),
            wording=terms.wording(result, lab),
            number=known.number if known else None,
            refusal=refusal,
            warnings=tuple(release.forewarnings(ledger, lab, proposal)),
        )


def draft_of(reduced: Reduced, request: Request) -> Rendered:
    """Return the draft for `request.serial`, or for the run's first thermometer under test."""
    for proposal in proposals(reduced, request):
        if proposal.result.role == "test":
            return render_draft(proposal, reduced.lab)
    raise RecordsError(message("issue.only_checks"))


def headline(outcome: Outcome, *, recorded: bool = True) -> Message:
    """Return the sentence that says what became of a thermometer that was not refused."""
    result, document = outcome.result, outcome.document
    values = {"serial": result.serial or "–", "verdict": message(f"checks.{result.verdict}")}
    if result.role == "check":
        return message("issue.recorded" if recorded else "issue.not_recorded", **values)
    if document is None:
        return _incomplete(result)
    if document.number is None:
        key = "issue.submitted" if document.submission else "issue.drafted"
        return message(key, **values, id=document.submission)
    key = "issue.issued" if document.new else "issue.given_back"
    return message(key, **values, kind=message(f"records.{document.kind}"), number=document.number)


def _incomplete(result: Result) -> Message:
    checks = list(dict.fromkeys(check.id for check in result.checks if check.holds_up))
    return terms.about(result, message("issue.incomplete", checks=checks))


def _certified(proposal: Proposal, lab: Lab, request: Request, draft: bool) -> Document | None:
    if proposal.result.role == "check":
        if not draft:
            record_check(proposal, lab)
        return None
    if draft:
        return write_draft(proposal, lab, render_draft(proposal, lab), request.out)
    return release.release(lab, proposal, request)
