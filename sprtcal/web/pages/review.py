"""What waits for approval, and the second person's decision."""

from flask import Blueprint
from werkzeug import Response

from sprtcal.documents.certificate.sections.checks import findings
from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import download, draft_part, go, page
from sprtcal.web.blocks import result_sections
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, lab
from sprtcal.web.wording import language
from sprtcal.workflow.issuing import review, terms
from sprtcal.workflow.issuing.rendering import needs_passphrase
from sprtcal.workflow.records.document import record_of

routes = Blueprint("review", __name__, url_prefix="/review")


@routes.get("")
def waiting() -> Response:
    """The list, oldest first."""
    found = review.submissions(lab())
    return page("waiting", submissions=found, rejected=review.sent_back(lab()))


@routes.get("/<key>")
def submission(key: str) -> Response:
    """One submission: its draft and its working."""
    return _submission(key)


@routes.get("/<key>/<any(draft, record):part>.pdf")
def draft(key: str, part: str) -> Response:
    """A submission's watermarked draft, or its record."""
    return draft_part(key, review.submitted_draft(lab(), key), part)


@routes.get("/<key>/original-run-file")
def original(key: str) -> Response:
    """A submission's run file as it was before it was edited."""
    return download(*review.submitted_original(lab(), key))


@routes.post("/<key>")
@once
def decide(key: str) -> Response:
    """Approve and issue a submission, or send it back."""
    try:
        if forms.typed("decision") == "approve":
            return _approved(key)
        entry = review.reject(lab(), key, forms.required("by"), forms.required("reason"))
    except SprtcalError as error:
        return _submission(key, error)
    told = Notice("good", message("records.rejected", id=key, serial=entry.serial))
    return go("review.waiting", [told])


def _approved(key: str) -> Response:
    by, seen = forms.required("by"), forms.typed("seen") or None
    outcome = review.approve(lab(), key, by, passphrase=forms.passphrase(), seen=seen)
    number = outcome.document.number if outcome.document else None
    replaced = record_of(lab(), number).entry.cites if number else None
    return outcomes.to_document(outcome, *(outcomes.reliance(replaced) if replaced else ()))


def _submission(key: str, error: SprtcalError | None = None) -> Response:
    if error and not review.waits(lab(), key):
        raise error
    found = review.brief(lab(), key)
    wording = terms.wording(found.result, lab())
    return page(
        "submission",
        error=error,
        submission=found,
        result=found.result,
        objection=None if str(error) == str(found.objection) else found.objection,
        findings=findings(found.result),
        findings_today=findings(found.today) if found.today else [],
        reliance=outcomes.reliance(found.entry.cites) if found.entry.cites else [],
        wording=wording,
        sections=result_sections(found.result, wording, language()),
        asks_passphrase=needs_passphrase(lab(), approving=True),
    )
