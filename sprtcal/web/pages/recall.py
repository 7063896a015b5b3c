"""One standard: what relied on it, its recall, and the lifting of that."""

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import NotFound

from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, archive
from sprtcal.web.wording import language
from sprtcal.workflow.records import dependants, recall
from sprtcal.workflow.records.distrust import marks_on

routes = Blueprint("recall", __name__, url_prefix="/records")

_USES_SHOWN = 100  # of all that ever relied on it; a recall's own list is always whole


@routes.get("/standard")
def standard() -> Response:
    """One standard, with its recalls and all that relied on it."""
    return _standard()


@routes.post("/standard")
@once
def decide() -> Response:
    """Recall a standard, or let it serve again."""
    name = forms.typed("name")
    try:
        reason, by = forms.required("reason"), forms.required("by")
        if forms.typed("decision") == "lift":
            done = recall.lift(archive(), name, reason, by=by)
        else:
            since, unused = forms.day("since"), bool(forms.typed("unused"))
            done = recall.recall(archive(), name, reason, by=by, since=since, unused=unused)
    except SprtcalError as error:
        return _standard(error)
    recalled = next((case.distrust.name for case in done.cases), name)  # `name` may be a number
    return go("recall.standard", [Notice("good", told) for told in done.told], name=recalled)


@routes.get("/standard/dependants.<any(csv, xlsx):suffix>")
def listed(suffix: str) -> Response:
    """The list of one recall or withdrawal, as a file."""
    case = recall.case_of(archive(), request.args.get("entry", 0, int))
    if case is None:
        raise NotFound
    data = recall.list_bytes(archive(), [case], language(), f".{suffix}")
    return download(f"{recall.list_name(case)}.{suffix}", data)


def _standard(error: SprtcalError | None = None) -> Response:
    name = forms.typed("name")
    if (found := dependants.standard_record(archive(), name)) is None:
        raise error or SprtcalError(message("recall.no_such", name=name))
    marks = marks_on(archive(), (each.entry for each in found.uses[-_USES_SHOWN:]))
    return page("standard", error=error, standard=found, shown=_USES_SHOWN, marks=marks)
