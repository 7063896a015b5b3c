"""The calculators: a certified thermometer's resistance and temperature, and fluids' properties."""

from typing import TYPE_CHECKING, Any, get_args

from flask import Blueprint, request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from sprtcal.documents.content.blocks import Column, Table
from sprtcal.documents.logs.column import number_in
from sprtcal.documents.source import Source
from sprtcal.documents.wt_table import UNITS
from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.runs.model import Basis
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, page, pdf
from sprtcal.web.state import lab
from sprtcal.web.wording import language
from sprtcal.workflow.convert import Direction, convert_values
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.history import search
from sprtcal.workflow.sources import Choice, numbered_source
from sprtcal.workflow.table import table_file, table_of

if TYPE_CHECKING:
    from sprtcal.workflow.props.answer import Answer
    from sprtcal.workflow.props.calculators import Calculator

routes = Blueprint("calculators", __name__, url_prefix="/calculators")

_BASES: tuple[Basis, ...] = get_args(Basis)


@routes.context_processor
def _tabs() -> dict[str, Any]:
    return {"calculators": _calculators()}


@routes.get("")
def convert() -> Response:
    """Resistance to temperature, or back, by a document in the ledger."""
    suggested = [entry for entry in search(lab()).entries if entry.status == "valid"]
    source, table, error = None, None, None
    try:
        source = _source() if forms.typed("number") else None
        table = _converted(source) if source else None
    except SprtcalError as refusal:
        error = refusal
    return page(
        "convert",
        error=error,
        source=source,
        table=table,
        suggested=suggested,
        units=UNITS,
        bases=_BASES,
        choices={name: forms.typed(name) for name in ("number", "basis", "r_tpw", "unit")},
    )


@routes.get("/table.<any(xlsx, csv, pdf):kind>")
def table(kind: str) -> Response:
    """The W–T table of the same calibration, as `sprtcal table` writes it."""
    source = _source()
    name = f"{safe_name(source.number)}_table.{kind}"
    data = table_file(table_of(source, lab(), unit=_unit()), name, lab(), language()).data
    return pdf(name, data) if kind == "pdf" else download(name, data)


@routes.get("/<fluid>")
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


@routes.get("/<fluid>/chart.<any(png, pdf):kind>")
def chart(fluid: str, kind: str) -> Response:
    """The psychrometric or Mollier chart, with the state on it."""
    data = _calculator(fluid).calculate(request.args).chart(kind, language())
    return pdf(f"{fluid}.pdf", data) if kind == "pdf" else Response(data, mimetype="image/png")


def _source() -> Source:
    own = forms.typed("r_tpw")
    try:
        r_tpw_ohm = number_in(own, "", "Ω", "ohm") if own else None
    except SprtcalError as error:
        raise ArgumentError(message("props.about", label="R(TPW)", cause=error.cause)) from error
    choice = Choice(basis=forms.chosen("basis", _BASES), r_tpw_ohm=r_tpw_ohm)
    return numbered_source(lab(), forms.typed("number"), choice)


def _unit() -> str:
    return forms.chosen("unit", UNITS) or "K"


def _converted(source: Source) -> Table | None:
    lines = [line.strip() for line in forms.typed("values").splitlines() if line.strip()]
    if not lines:
        return None
    direction = Direction(forms.typed("from") == "temperature", _unit())
    headings, rows = convert_values(source, lines, direction).printed()
    return Table([Column(heading, "number") for heading in headings], rows)


def _calculators() -> dict[str, "Calculator"]:
    from sprtcal.workflow.props.calculators import CALCULATORS

    return CALCULATORS


def _calculator(fluid: str) -> "Calculator":
    if fluid not in _calculators():
        raise NotFound
    return _calculators()[fluid]


def _properties(answer: "Answer") -> Table:
    headings, rows = answer.printed()
    columns = [Column(text, "number" if n % 2 else "left") for n, text in enumerate(headings)]
    return Table(columns, rows)
