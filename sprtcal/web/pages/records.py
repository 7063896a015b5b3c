"""The records: search, what falls due, a thermometer, a document, and its withdrawal.

A number or a serial may hold any character, so it goes in the address's query and not in its path.
"""

import datetime as dt
from typing import cast

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.errors import SprtcalError
from sprtcal.ledger.checks import check_id
from sprtcal.ledger.imports import record_id
from sprtcal.runs.model import DocumentType
from sprtcal.text import message
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import download, go, page, pdf
from sprtcal.web.blocks import result_sections
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, archive, lab
from sprtcal.web.wording import language
from sprtcal.workflow.issuing.amendment.affected import left_behind
from sprtcal.workflow.records import document as records
from sprtcal.workflow.records import history
from sprtcal.workflow.records.dependants import standard_record
from sprtcal.workflow.records.distrust import marks_on

routes = Blueprint("records", __name__, url_prefix="/records")

_DUE_IN_A_PAGE = 50
_LARGEST_ID = 2**62


@routes.get("")
def search() -> Response:
    """A page of documents. `before` holds where each page so far began, for the way back."""
    trail = [start for start in request.args.getlist("before", int) if 0 < start < _LARGEST_ID]
    found = history.search(archive(), forms.typed("q"), before=trail[-1] if trail else None)
    return page("search", found=found, trail=trail, marks=marks_on(archive(), found.entries))


@routes.get("/due")
def due() -> Response:
    """A page of the thermometers and standards that are overdue, or soon will be."""
    found, start = history.falling_due(lab()), max(request.args.get("start", 0, int), 0)
    shown = found[start : start + _DUE_IN_A_PAGE]
    return page(
        "due",
        due=shown,
        marks=marks_on(lab(), (each.entry for each in shown if each.entry)),
        earlier=max(start - _DUE_IN_A_PAGE, 0) if start else None,
        later=start + _DUE_IN_A_PAGE if len(found) > start + _DUE_IN_A_PAGE else None,
        days=history.DUE_WITHIN_DAYS,
    )


@routes.get("/checks")
def checks() -> Response:
    """The lab's check thermometers, which have results but no documents."""
    return page("checks", checks=history.latest_checks(archive()))


@routes.get("/thermometer")
def thermometer() -> Response:
    """One serial's documents, drift and due date."""
    serial = forms.typed("serial")
    found = history.overview(archive(), serial=serial)
    standard = standard_record(archive(), serial)
    if standard and not (found.documents or found.drifts or found.waiting or found.rejected):
        return go("recall.standard", name=standard.name)
    drifts = [(drift, drift.plot(language()), drift.table()) for drift in found.drifts]
    return page(
        "thermometer",
        serial=serial,
        found=found,
        drifts=drifts,
        standard=standard,
        rejected=found.rejected,
        today=dt.date.today(),
        check_id=check_id,
        record_id=record_id,
    )


@routes.get("/document")
def document() -> Response:
    """One document, and all that the ledger says of it."""
    number = forms.typed("number")
    record = records.record_of(archive(), number)
    return page("document", record=record, affected=left_behind(archive(), number))


@routes.get("/document/working")
def working() -> Response:
    """The checks and the working of a document's stored result."""
    record = records.record_of(archive(), forms.typed("number"))
    sections = result_sections(record.result, cast(DocumentType, record.entry.wording), language())
    return page("working", record=record, sections=sections)


@routes.get("/document/<any(pdf, dcc, record, run, original):part>")
def stored(part: records.Part) -> Response:
    """A document's file, byte for byte as it was issued."""
    name, data = records.stored_file(archive(), forms.typed("number"), part)
    return pdf(name, data) if part in ("pdf", "record") else download(name, data)


@routes.post("/document")
@once
def reprint() -> Response:
    """Write a document's files into `certificates/` again."""
    number = forms.typed("number")
    paths, warnings = records.reprint(archive(), number)
    told = [Notice("good", message("web.reprinted", paths=paths))]
    told += [Notice("warning", warning) for warning in warnings if warning.id == "set-aside"]
    return go("records.document", told, number=number)


@routes.get("/withdraw")
def withdrawal() -> Response:
    """The form that withdraws a document."""
    return _withdrawal()


@routes.post("/withdraw")
@once
def withdraw() -> Response:
    """Record that a document no longer stands."""
    number = forms.typed("number")
    try:
        entry = records.withdraw(archive(), number, forms.required("reason"), forms.required("by"))
    except SprtcalError as error:
        return _withdrawal(error)
    told = Notice("good", message("records.withdrawn_now", number=entry.cites))
    return go("records.document", [told, *outcomes.reliance(number)], number=number)


def _withdrawal(error: SprtcalError | None = None) -> Response:
    number = forms.typed("number")
    entry = records.record_of(archive(), number).entry
    stops = [Notice("warning", said) for said in records.service_warnings(archive(), number)]
    return page("withdraw", error=error, entry=entry, reliance=[*stops, *outcomes.reliance(number)])
