"""Simulated runs reduced once, an issue to print them with, and a PDF read back as text."""

import datetime as dt
import io
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from pypdf import PdfReader

from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.render import render
from sprtcal.lab.model import Lab, Letterhead
from sprtcal.workflow.reduction import reduce_data

RUNS = Path(__file__).parents[2] / "data" / "runs"
NUMBER = "2026-0042"
LETTERHEAD = Letterhead(
    name="Example Institute of Metrology",
    name_zh="示例计量研究院",
    address="1 Example Road",
    country="CN",
    authorisation_number="EXAMPLE-0001",
    form_number="TF-12",
)


@cache
def results(name, *edits):
    """Return the results of a run, after replacing each (old, new) text in its file."""
    text = (RUNS / f"{name}.csv").read_text(encoding="utf-8")
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return reduce_data(text.encode(), f"{name}.csv", Lab()).results


def result(name, verdict="pass"):
    return next(each for each in results(name) if each.verdict == verdict)


def with_details(result, **details):
    return replace(result, details=replace(result.details, **details))


def issue_for(result, language="en", **changes):
    kind = changes.pop(
        "kind", {"pass": "certificate", "fail": "notice"}.get(result.verdict, "draft")
    )
    issue = Issue(
        kind=kind,
        wording="verification" if result.reporting.regulation else "calibration",
        language=language,
        letterhead=LETTERHEAD,
        number=None if kind == "draft" else NUMBER,
        issued_at=dt.datetime(2026, 3, 5, 10, tzinfo=dt.timezone(dt.timedelta(hours=8))),
        valid_until=dt.date(2028, 3, 1),
    )
    return replace(issue, **changes)


def rendered(result, language="en", **changes):
    return render(result, issue_for(result, language, **changes))


@cache
def pages_of(pdf):
    """Return each page's text as pypdf reads it, with single spaces for all white space."""
    pages = PdfReader(io.BytesIO(pdf)).pages
    return [re.sub(r"\s+", " ", page.extract_text()) for page in pages]


def text_of(pdf):
    """Return the whole text, with minus signs as `float` reads them."""
    return re.sub(r"−(?=\d)", "-", " ".join(pages_of(pdf)))


def recorded(result, language="en", **changes):
    """Return the text of a document's record."""
    changes.setdefault("letterhead", replace(LETTERHEAD, sections=frozenset()))
    return text_of(rendered(result, language, **changes).record)


def printed(result, language="en", **changes):
    """Return a document's text with the W–T table cut to a few rows, which reads much faster."""
    changes.setdefault("letterhead", replace(LETTERHEAD, table_step_k=100))
    return text_of(rendered(result, language, **changes).pdf)


def squeezed(text):
    """Drop all white space, since a line may break anywhere."""
    return "".join(text.split())
