"""Telling what became of a thermometer, and the page on which its draft is looked at first."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from flask import request, url_for
from werkzeug import Response

from sprtcal.acceptance.model import RECALLED, is_of_the_procedure
from sprtcal.documents.certificate.sections.checks import findings
from sprtcal.documents.layout.wording import joined
from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page
from sprtcal.web.state import Notice, archive, lab
from sprtcal.web.wording import problems
from sprtcal.workflow.issuing.certify import Preview, headline
from sprtcal.workflow.issuing.model import Outcome, Request
from sprtcal.workflow.issuing.rendering import needs_passphrase
from sprtcal.workflow.records.document import reliance_warnings
from sprtcal.workflow.reports import warnings_beside_findings


def preview_page(
    template: str, preview: Preview, choices: Request, draft: str, **values: Any
) -> Response:
    """Return a draft beside the form that issues it. `draft` is the endpoint of its PDF."""
    may_depart = preview.wording == "calibration"
    checks = [c for c in preview.result.checks if may_depart or not is_of_the_procedure(c)]
    doubts = dict.fromkeys(check.id for check in checks if check.status == "repeat")
    doubts.pop(RECALLED, None)
    said = {"language": choices.language, "accept": choices.accept, "departure": choices.departure}
    arguments: dict[str, Any] = {**(request.view_args or {}), **said}
    return page(
        template,
        preview=preview,
        choices=choices,
        findings=findings(preview.result),
        warnings=[*warnings_beside_findings(preview.result), *preview.warnings],
        acceptable=list(doubts),
        draft_url=url_for(draft, part="draft", **arguments),
        record_url=url_for(draft, part="record", **arguments),
        issue_url=url_for(request.endpoint or "", **arguments),
        asks_passphrase=needs_passphrase(lab()),
        **values,
    )


def confirmed(choices: Request, previewed: str) -> Request:
    """Return the request to issue the result with this hash, in the name that was typed."""
    by = forms.required("by")
    if forms.typed("submits") and "review" not in lab().requires:
        raise SprtcalError(message("review.no_longer_demanded"))
    return replace(choices, by=by, passphrase=forms.passphrase(), previewed=previewed)


def to_document(outcome: Outcome, *further: Notice) -> Response:
    """Lead to the document or the submission that was made, or raise why there is none."""
    if outcome.refusal:
        raise outcome.refusal
    if outcome.document is None:
        raise SprtcalError(headline(outcome))
    told = [*notices(outcome), *further]
    if outcome.document.number:
        return go("records.document", told, number=outcome.document.number)
    return go("review.waiting", told)


def notices(outcome: Outcome) -> Iterator[Notice]:
    """Yield what there is to say of one thermometer."""
    result, document = outcome.result, outcome.document
    if outcome.refusal:
        yield from refusals(outcome.refusal, result.serial)
    elif result.role == "check":
        yield Notice("good" if result.verdict == "pass" else "warning", headline(outcome))
    else:
        yield Notice("good" if document else "bad", headline(outcome))
    for warning in document.warnings if document else ():
        yield Notice("warning", joined(result.serial, warning, en=": ", zh="："))


def refusals(error: SprtcalError, about: str) -> Iterator[Notice]:
    """Yield each fault that an error names, led by the thermometer or file that it is about."""
    for problem in problems(error):
        cause = problem.cause
        led = message("errors.located", place=about, cause=cause)
        yield Notice("bad", cause if str(cause).startswith(about) else led)


def reliance(number: str) -> list[Notice]:
    """Return a warning, if valid documents relied on this one."""
    return [Notice("warning", warning) for warning in reliance_warnings(archive(), number)]
