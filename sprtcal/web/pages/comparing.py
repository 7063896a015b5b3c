"""Comparing two certificates, or the cells of one run.

The address says what is compared, so a comparison can be reloaded, and its PDF is of what is shown.
"""

from typing import get_args

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.documents.reports.comparisons import CellComparison, Comparison
from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.runs.model import Basis
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page, pdf
from sprtcal.web.state import lab, workbench
from sprtcal.web.wording import language
from sprtcal.workflow.assurance.comparing import compare, compare_cells, comparison_pdf
from sprtcal.workflow.assurance.sides import Side, numbered_side, side_in

routes = Blueprint("comparing", __name__, url_prefix="/records/compare")

_BASES: tuple[Basis, ...] = get_args(Basis)
_FILES = ("a_file", "b_file", "run_file")
_ASKED = ("of", "a", "b", "serial", "basis", *_FILES)


@routes.get("")
def index() -> Response:
    """The forms, under the comparison that was asked for."""
    lab()
    found, error = None, None
    try:
        found = _found() if forms.typed("of") else None
    except SprtcalError as refusal:
        error = refusal
    held = {name: workbench().tables.find(forms.typed(name)) for name in _FILES}
    return page(
        "compare",
        error=error,
        found=found,
        shown=list(found.blocks(language())) if found else [],
        asked=_asked(),
        names={name: file[0] for name, file in held.items() if file},
        bases=_BASES,
    )


@routes.post("")
def choose() -> Response:
    """Hold the files. A new file takes the place of a number, and a number that of an old file."""
    asked = _asked()
    for name in _FILES:
        side = name.removesuffix("_file")
        if files := forms.uploads(f"{side}_upload"):
            file = forms.run_file(files[0])
            asked[name] = workbench().tables.put(file, size=len(file[1]))
            asked.pop(side, None)
        elif side in asked:
            asked.pop(name, None)
    return go("comparing.index", (), **asked)


@routes.get("/comparison.pdf")
def report() -> Response:
    """The report of a comparison."""
    chosen = forms.chosen("language", forms.DOCUMENT_LANGUAGES) or language()
    return pdf("comparison.pdf", comparison_pdf(_found(), lab(), chosen))


def _asked() -> dict[str, str]:
    return {name: forms.typed(name) for name in _ASKED if forms.typed(name)}


def _found() -> Comparison | CellComparison:
    serial = forms.typed("serial") or None
    if request.args.get("of") == "cells":
        name, data = _file("run_file", ArgumentError(message("web_records.no_run")))
        return compare_cells(data, name, lab(), serial=serial)
    return compare(_side("a"), _side("b"), serial=serial, basis=forms.chosen("basis", _BASES))


def _side(side: str) -> Side:
    if number := forms.typed(side):
        return numbered_side(lab(), number)
    lacking = ArgumentError(message("web_records.no_side", side=side.upper()))
    name, data = _file(f"{side}_file", lacking)
    return side_in(data, name, lab())


def _file(field: str, lacking: SprtcalError) -> tuple[str, bytes]:
    if (found := workbench().tables.find(forms.typed(field))) is None:
        raise lacking
    return found
