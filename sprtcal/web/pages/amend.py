"""Amending: a form for what changes, then the replacement's draft, and then its issue."""

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.acceptance.model import Result
from sprtcal.errors import SprtcalError
from sprtcal.runs.schema import RUN
from sprtcal.runs.values.kinds import Quantity
from sprtcal.text import say
from sprtcal.units import convert
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import draft_part, go, page
from sprtcal.web.guard import once
from sprtcal.web.pages.runs import dropped_run, held_run, require_as_shown
from sprtcal.web.state import lab, workbench
from sprtcal.workflow.issuing.amend import record_check_again, stored_run_file
from sprtcal.workflow.issuing.amendment.corrections import SETTABLE
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.pending import HeldAmendment, HeldRun
from sprtcal.workflow.records.document import record_of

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
        if key := request.args.get("key"):
            require_as_shown(key)
        sent = (dropped_run(*forms.run_file(file)) for file in forms.uploads("run"))
        run = _open_run() or next(sent, None)
        amendment = HeldAmendment(
            number=record.entry.number or "",
            reason=forms.required("reason"),
            language=forms.chosen("language", forms.DOCUMENT_LANGUAGES),
            serial=forms.typed("serial") or None,
            run_file=(run.name, run.data) if run else None,
            history=run.history if run else None,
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


@routes.get("/<key>/<any(draft, record):part>.pdf")
def draft(key: str, part: str) -> Response:
    """The replacement's watermarked draft, or its record."""
    amendment = workbench().amendments.get(key)
    return draft_part(amendment.number, amendment.draft(lab(), forms.draft_choices()), part)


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


@routes.post("/check")
@once
def check() -> Response:
    """Record a check thermometer again, from the run file that a replacement was made from."""
    number = forms.typed("number")
    done = record_check_again(lab(), number, forms.typed("serial"), forms.required("by"))
    told = [notice for outcome in done for notice in outcomes.notices(outcome)]
    return go("records.document", told, number=number)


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
        units={name: RUN.field(name).unit for name in details},
        run_name=run.name if run else "",
        upload=request.args.get("key"),
    )


def _preview(key: str, error: SprtcalError | None = None) -> Response:
    amendment = workbench().amendments.get(key)
    try:
        choices = forms.draft_choices()
        found, proposed = amendment.preview(lab(), choices)
    except SprtcalError as refusal:  # show the draft as it is without those choices
        error, choices = refusal, Request()
        found, proposed = amendment.preview(lab(), choices)
    return outcomes.preview_page(
        "amendment", found, choices, "amend.draft", error=error, held=amendment, proposed=proposed
    )


def _details(result: Result) -> dict[str, str]:
    return {name: _as_typed(name, getattr(result.details, name)) for name in SETTABLE}


def _as_typed(name: str, value: object) -> str:
    """A quantity is stored in SI units, but a bare number is read in its field's usual unit."""
    kind = RUN.field(name).kind
    if isinstance(kind, Quantity) and isinstance(value, int | float):
        return f"{convert(value, kind.unit, kind.usual, difference=kind.difference):.8g}"
    return str(value or "")


def _typed_over(result: Result) -> tuple[tuple[str, str], ...]:
    """Return each detail that was changed. A browser may alter line breaks, which is no change."""
    return tuple(
        (say(f"columns.{name}", "en"), forms.typed(name))
        for name, text in _details(result).items()
        if name in request.form and forms.typed(name).split() != text.split()
    )


def _open_run() -> HeldRun | None:
    """Return the file that was offered: an upload, or the one that a document was made from."""
    if number := request.args.get("run_of"):
        return HeldRun(*stored_run_file(lab(), number))
    key = request.args.get("key")
    return held_run(key, max(request.args.get("file", 0, int), 0)) if key else None
