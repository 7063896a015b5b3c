"""Amending: a form for what changes, then the replacement's draft, and then its issue."""

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.acceptance.model import Result
from sprtcal.errors import SprtcalError
from sprtcal.text import say
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import go, page, pdf
from sprtcal.web.guard import once
from sprtcal.web.pages.runs import held_run
from sprtcal.web.state import lab, workbench
from sprtcal.workflow.amend import SETTABLE
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.held import HeldAmendment, HeldRun
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records import record_of

routes = Blueprint("amend", __name__, url_prefix="/records/amend")


@routes.get("")
def form() -> Response:
    """The document's details, to be typed over, and a place for a corrected run file."""
    return _form()


@routes.post("")
def propose() -> Response:
    """Hold the amendment, and lead to its draft. Nothing is recorded yet."""
    record = record_of(lab(), forms.typed("number"))
    try:
        amendment = HeldAmendment(
            number=record.entry.number or "",
            reason=forms.required("reason"),
            language=forms.chosen("language", forms.DOCUMENT_LANGUAGES),
            serial=forms.typed("serial") or None,
            run_file=_run_file(),
            settings=_typed_over(record.result),
        )
        amendment.preview(lab(), Request())
    except SprtcalError as error:
        return _form(error)
    size = len(amendment.run_file[1]) if amendment.run_file else 0
    return go("amend.preview", key=workbench().amendments.put(amendment, size=size))


@routes.get("/<key>")
def preview(key: str) -> Response:
    """What would change, and the draft, beside the form that issues it."""
    return _preview(key)


@routes.get("/<key>/draft.pdf")
def draft(key: str) -> Response:
    """The replacement's watermarked draft."""
    amendment = workbench().amendments.get(key)
    data = amendment.draft_pdf(lab(), forms.draft_choices())
    return pdf(f"draft_{safe_name(amendment.number)}.pdf", data)


@routes.post("/<key>")
@once
def confirm(key: str) -> Response:
    """Issue or submit the replacement that was previewed."""
    amendment = workbench().amendments.get(key)
    try:
        asked = outcomes.confirmed(forms.draft_choices(), request.form["previewed"])
        outcome = amendment.issue(lab(), asked)
        return outcomes.to_document(outcome, *outcomes.reliance(amendment.number))
    except SprtcalError as error:
        return _preview(key, error)


def _form(error: SprtcalError | None = None) -> Response:
    record, run = record_of(lab(), forms.typed("number")), _open_run()
    details = _details(record.result)
    if not lab().numbers_from_outside and not details["certificate_number"]:
        del details["certificate_number"]
    return page(
        "amend",
        error=error,
        entry=record.entry,
        details={name: request.form.get(name, text) for name, text in details.items()},
        run_name=run.name if run else "",
    )


def _preview(key: str, error: SprtcalError | None = None) -> Response:
    amendment = workbench().amendments.get(key)
    try:
        choices = forms.draft_choices()
        found, changes = amendment.preview(lab(), choices)
    except SprtcalError as refusal:  # show the draft as it is without those choices
        error, choices = refusal, Request()
        found, changes = amendment.preview(lab(), choices)
    return outcomes.preview_page(
        "amendment", found, choices, "amend.draft", error=error, held=amendment, changes=changes
    )


def _details(result: Result) -> dict[str, str]:
    return {name: str(getattr(result.details, name) or "") for name in SETTABLE}


def _typed_over(result: Result) -> tuple[tuple[str, str], ...]:
    """Return each detail that was changed. A browser may alter line breaks, which is no change."""
    return tuple(
        (say(f"columns.{name}", "en"), forms.typed(name))
        for name, text in _details(result).items()
        if name in request.form and forms.typed(name).split() != text.split()
    )


def _open_run() -> HeldRun | None:
    """Return the uploaded file whose result page led here, if one did."""
    key = request.args.get("key")
    return held_run(key, max(request.args.get("file", 0, int), 0)) if key else None


def _run_file() -> tuple[str, bytes] | None:
    if run := _open_run():
        return run.name, run.data
    return next(map(forms.run_file, forms.uploads("run")), None)
