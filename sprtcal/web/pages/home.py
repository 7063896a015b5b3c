"""The first page, making a lab, and the blank and sample workbooks."""

from flask import Blueprint
from werkzeug import Response

from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, archive_if_any, lab, workbench
from sprtcal.web.wording import language
from sprtcal.workflow.issuing.review import sent_back, submissions
from sprtcal.workflow.labs import make_lab, sample_run
from sprtcal.workflow.records.distrust import marks_on
from sprtcal.workflow.records.history import search
from sprtcal.workflow.setup.readiness import lacks
from sprtcal.workflow.setup.starter import starter_path

routes = Blueprint("home", __name__)

_LATEST = 5


@routes.get("/")
def index() -> Response:
    """Where workbooks are dropped, with what was open and what was issued last."""
    latest = search(lab(), size=_LATEST).entries
    return page(
        "home",
        batches=workbench().batches.newest()[:_LATEST],
        waiting=len(submissions(lab())),
        rejected=len(sent_back(lab())),
        latest=latest,
        marks=marks_on(lab(), latest),
        lacks=list(lacks(lab(), has_issued=bool(latest))),
    )


@routes.get("/start")
def start() -> Response:
    """The form that makes a lab."""
    return go("home.index") if archive_if_any() else page("start")


@routes.post("/start")
@once
def make() -> Response:
    """Make the lab."""
    try:
        chosen = forms.chosen("language", forms.DOCUMENT_LANGUAGES) or language()
        make_lab(workbench().folder, forms.required("name"), chosen)
    except SprtcalError as error:
        return page("start", error=error)
    starter = starter_path(workbench().folder).name
    return go("home.index", [Notice("good", message("settings.lab_made", name=starter))])


@routes.get("/templates/<kind>.xlsx")
def blank(kind: str) -> Response:
    """A blank workbook, in the reader's language."""
    from sprtcal.runs.templates.blank import template

    return download(f"{kind}.xlsx", template(kind, language()))


@routes.get("/sample.xlsx")
def sample() -> Response:
    """The sample run's workbook."""
    return download(*sample_run(language()))
