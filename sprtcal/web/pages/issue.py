"""Previewing a draft, and issuing the result that was previewed."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import BadRequest, NotFound

from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms, outcomes
from sprtcal.web.answers import draft_part, go
from sprtcal.web.guard import once
from sprtcal.web.pages.runs import held_run, require_as_shown, result_at
from sprtcal.web.state import Notice, lab, workbench
from sprtcal.workflow.assurance.batches import carried_over, record_checks_of_upload
from sprtcal.workflow.editing import concerns
from sprtcal.workflow.issuing.certify import certify_run, draft_of
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.pending import as_accepted, prospects
from sprtcal.workflow.reduction import Reduced

routes = Blueprint("issue", __name__, url_prefix="/runs/<key>")

_PICK = re.compile(r"(\d{1,9}):(\d{1,9}):(\w+)")  # a file, a place in it, and that result's hash


@routes.get("/<int:file>/<int:place>/issue")
def preview(key: str, file: int, place: int) -> Response:
    """The draft, beside the form that issues it."""
    return _preview(key, file, place)


@routes.get("/<int:file>/<int:place>/<any(draft, record):part>.pdf")
def draft(key: str, file: int, place: int, part: str) -> Response:
    """The watermarked draft, or its record."""
    reduced, result = result_at(key, file, place)
    return draft_part(result.serial, draft_of(reduced, forms.draft_choices(result.serial)), part)


@routes.post("/<int:file>/<int:place>/issue")
@once
def one(key: str, file: int, place: int) -> Response:
    """Issue or submit one result. The run's check thermometers are recorded with it."""
    reduced, result = result_at(key, file, place)
    if result.role != "test":
        raise NotFound
    try:
        require_as_shown(key)
        asked = outcomes.confirmed(forms.draft_choices(result.serial), request.form["previewed"])
        record_checks_of_upload(workbench().batches.get(key).runs, lab(), asked.by)
        now = held_run(key, file).reduced(lab())
        found = certify_run(now, carried_over(asked, reduced, now))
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
    try:
        require_as_shown(key)
        found = certify_run(reduced, Request(serial=result.serial, by=forms.required("by")))
    except SprtcalError as error:
        refused = outcomes.refusals(error, result.serial)
        return go("runs.result", refused, key=key, file=file, place=place)
    told = [notice for outcome in found for notice in outcomes.notices(outcome)]
    return go("runs.result", told, key=key, file=file, place=place)


@routes.post("")
@once
def several(key: str) -> Response:
    """Issue or submit the results that were ticked. One that is refused holds up no other."""
    try:
        require_as_shown(key)
    except SprtcalError as error:
        return go("runs.batch", [Notice("bad", error.cause)], key=key)
    picks: dict[int, dict[int, str]] = defaultdict(dict)
    for pick in request.form.getlist("pick"):
        if not (match := _PICK.fullmatch(pick)):
            raise BadRequest
        picks[int(match[1])][int(match[2])] = match[3]
    seen: dict[int, Reduced] = {}
    for file in picks:
        with suppress(SprtcalError):  # it is told when that file's turn comes
            seen[file] = held_run(key, file).reduced(lab())
    if seen and forms.typed("by"):
        record_checks_of_upload(workbench().batches.get(key).runs, lab(), forms.typed("by"))
    told = [n for file, hashes in picks.items() for n in _issued(key, file, hashes, seen.get(file))]
    unique = {(notice.tone, str(notice.text)): notice for notice in told}.values()
    return go("runs.batch", unique or [Notice("warning", message("web.none_ticked"))], key=key)


def _issued(key: str, file: int, hashes: dict[int, str], seen: Reduced | None) -> Iterator[Notice]:
    """A file is reduced once for all its thermometers, as `sprtcal certify` does."""
    run = held_run(key, file)
    try:
        reduced = run.reduced(lab())
        for place, result in enumerate(reduced.results):
            if place in hashes:
                asked = outcomes.confirmed(forms.draft_choices(result.serial), hashes[place])
                asked = carried_over(asked, seen or reduced, reduced)
                for outcome in certify_run(reduced, asked):
                    yield from outcomes.notices(outcome)
    except SprtcalError as error:
        yield from outcomes.refusals(error, run.name)


def _preview(key: str, file: int, place: int, error: SprtcalError | None = None) -> Response:
    reduced, result = result_at(key, file, place)
    try:
        choices = forms.draft_choices(result.serial)
        if not choices.accept:
            choices = as_accepted(reduced, choices)
        found = prospects(reduced, choices)
    except SprtcalError as refusal:  # show the draft as it is without those choices
        error, choices = refusal, Request(serial=result.serial)
        found = prospects(reduced, choices)
    if result.serial not in found:
        raise NotFound
    prospect, run = found[result.serial], held_run(key, file)
    return outcomes.preview_page(
        "issue",
        prospect.preview,
        choices,
        "issue.draft",
        error=error,
        prospect=prospect,
        concern=concerns.of_error(run, lab(), prospect.preview.refusal)
        or concerns.of_holds(run, lab(), prospect.preview.result),
        is_waiting=bool(prospect.submission) and choices.language in (None, prospect.language),
        at={"key": key, "file": file, "place": place},
        is_sample=workbench().batches.get(key).is_sample,
    )
