"""What waits for approval, and the second person's decision."""

from flask import Blueprint
from werkzeug import Response

from sprtcal.documents.content.checks import findings
from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import go, page, pdf
from sprtcal.web.guard import once
from sprtcal.web.report import result_sections
from sprtcal.web.state import Notice, lab
from sprtcal.web.wording import language
from sprtcal.workflow import review
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.issuing.rendering import needs_passphrase
from sprtcal.workflow.records import record_of

routes = Blueprint("review", __name__, url_prefix="/review")


@routes.get("")
def waiting() -> Response:
    """The list, oldest first."""
    return page("waiting", submissions=review.submissions(lab()))


@routes.get("/<key>")
def submission(key: str) -> Response:
    """One submission: its draft and its working."""
    return _submission(key)


@routes.get("/<key>/draft.pdf")
def draft(key: str) -> Response:
    """A submission's watermarked draft."""
    return pdf(f"draft_{safe_name(key)}.pdf", review.submitted_draft(lab(), key))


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
    outcome = review.approve(lab(), key, forms.required("by"), passphrase=forms.passphrase())
    number = outcome.document.number if outcome.document else None
    replaced = record_of(lab(), number).entry.cites if number else None
    return outcomes.to_document(outcome, *(outcomes.reliance(replaced) if replaced else ()))


def _submission(key: str, error: SprtcalError | None = None) -> Response:
    found = next((each for each in review.submissions(lab()) if each.id == key), None)
    if found is None:
        raise error or SprtcalError(message("records.not_waiting", id=key))
    result = review.submitted_result(lab(), key)
    return page(
        "submission",
        error=error,
        submission=found,
        result=result,
        findings=findings(result),
        sections=result_sections(result, language()),
        asks_passphrase=needs_passphrase(lab(), approving=True),
    )
