"""Previewing a draft, and issuing the result that was previewed."""

import re
from collections import defaultdict
from collections.abc import Iterator

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import BadRequest, NotFound

from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import go, pdf
from sprtcal.web.guard import once
from sprtcal.web.pages.runs import held_run, result_at
from sprtcal.web.state import Notice, lab, workbench
from sprtcal.workflow.certify import certify_run, draft_pdf
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.held import prospects
from sprtcal.workflow.issuing.model import Request

routes = Blueprint("issue", __name__, url_prefix="/runs/<key>")

_PICK = re.compile(r"(\d{1,9}):(\d{1,9}):(\w+)")  # a file, a place in it, and that result's hash


@routes.get("/<int:file>/<int:place>/issue")
def preview(key: str, file: int, place: int) -> Response:
    """The draft, beside the form that issues it."""
    return _preview(key, file, place)


@routes.get("/<int:file>/<int:place>/draft.pdf")
def draft(key: str, file: int, place: int) -> Response:
    """The watermarked draft."""
    reduced, result = result_at(key, file, place)
    data = draft_pdf(reduced, forms.draft_choices(result.serial))
    return pdf(f"draft_{safe_name(result.serial)}.pdf", data)


@routes.post("/<int:file>/<int:place>/issue")
@once
def one(key: str, file: int, place: int) -> Response:
    """Issue or submit one result. The run's check thermometers are recorded with it."""
    reduced, result = result_at(key, file, place)
    if result.role != "test":
        raise NotFound
    try:
        asked = outcomes.confirmed(forms.draft_choices(result.serial), request.form["previewed"])
        found = certify_run(reduced, asked)
        checks = [
            n for each in found if each.result.role == "check" for n in outcomes.notices(each)
        ]
        return outcomes.to_document(next(o for o in found if o.result.role == "test"), *checks)
    except SprtcalError as error:
        return _preview(key, file, place, error)


@routes.post("/<int:file>/<int:place>")
@once
def record(key: str, file: int, place: int) -> Response:
    """Record a check thermometer, for a run from which nothing is issued."""
    reduced, result = result_at(key, file, place)
    if result.role != "check":
        raise NotFound
    found = certify_run(reduced, Request(serial=result.serial, by=forms.required("by")))
    told = [notice for outcome in found for notice in outcomes.notices(outcome)]
    return go("runs.result", told, key=key, file=file, place=place)


@routes.post("")
@once
def several(key: str) -> Response:
    """Issue or submit the results that were ticked. One that is refused holds up no other."""
    picks: dict[int, dict[int, str]] = defaultdict(dict)
    for pick in request.form.getlist("pick"):
        if not (match := _PICK.fullmatch(pick)):
            raise BadRequest
        picks[int(match[1])][int(match[2])] = match[3]
    told = [notice for file, hashes in picks.items() for notice in _issued(key, file, hashes)]
    unique = {(notice.tone, str(notice.text)): notice for notice in told}.values()
    return go("runs.batch", unique or [Notice("warning", message("web.none_ticked"))], key=key)


def _issued(key: str, file: int, hashes: dict[int, str]) -> Iterator[Notice]:
    """A file is reduced once for all its thermometers, as `sprtcal certify` does."""
    run = held_run(key, file)
    try:
        reduced = run.reduced(lab())
        for place, result in enumerate(reduced.results):
            if place in hashes:
                asked = outcomes.confirmed(forms.draft_choices(result.serial), hashes[place])
                for outcome in certify_run(reduced, asked):
                    yield from outcomes.notices(outcome)
    except SprtcalError as error:
        yield from outcomes.refusals(error, run.name)


def _preview(key: str, file: int, place: int, error: SprtcalError | None = None) -> Response:
    reduced, result = result_at(key, file, place)
    try:
        choices = forms.draft_choices(result.serial)
        found = prospects(reduced, choices)
    except SprtcalError as refusal:  # show the draft as it is without those choices
        error, choices = refusal, Request(serial=result.serial)
        found = prospects(reduced, choices)
    if result.serial not in found:
        raise NotFound
    return outcomes.preview_page(
        "issue",
        found[result.serial].preview,
        choices,
        "issue.draft",
        error=error,
        prospect=found[result.serial],
        at={"key": key, "file": file, "place": place},
        is_sample=workbench().batches.get(key).is_sample,
    )
