"""The properties of moist air, water, argon and potassium."""

from typing import TYPE_CHECKING, Any

from flask import request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.errors import SprtcalError
from sprtcal.web import forms
from sprtcal.web.answers import page, pdf
from sprtcal.web.wording import language

if TYPE_CHECKING:
    from sprtcal.calculators.answer import Answer
    from sprtcal.calculators.catalogue import Calculator


def properties(fluid: str) -> Response:
    """One state of a fluid."""
    calculator, answer, error = _calculator(fluid), None, None
    names = [each.name for each in calculator.inputs] + [c.name for c in calculator.choices]
    given: dict[str, Any] = {name: forms.typed(name) for name in names if forms.typed(name)}
    try:
        answer = calculator.calculate(given) if given else None
    except SprtcalError as refusal:
        error = refusal
    return page(
        "properties",
        error=error,
        calculator=calculator,
        answer=answer,
        table=answer and _properties(answer),
        charts={k: url_for(".chart", fluid=fluid, kind=k, **given) for k in ("png", "pdf")},
    )


def chart(fluid: str, kind: str) -> Response:
    """The psychrometric or Mollier chart, with the state on it."""
    answer = _calculator(fluid).calculate(request.args)
    data = answer.chart(kind, language(), narrow=bool(forms.typed("narrow")))
    return pdf(f"{fluid}.pdf", data) if kind == "pdf" else Response(data, mimetype="image/png")


def calculators() -> dict[str, "Calculator"]:
    """Return the calculators by their fluids. Importing them loads the providers."""
    from sprtcal.calculators.catalogue import CALCULATORS

    return CALCULATORS


def _calculator(fluid: str) -> "Calculator":
    if fluid not in calculators():
        raise NotFound
    return calculators()[fluid]


def _properties(answer: "Answer") -> Table:
    headings, rows = answer.printed()
    columns = [Column(text, "number" if n % 2 else "left") for n, text in enumerate(headings)]
    return Table(columns, rows)
