"""Typed values to temperature or resistance, the W–T table and the Lake Shore curve."""

from flask import url_for
from werkzeug import Response

from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.documents.tables.source import Source
from sprtcal.errors import SprtcalError
from sprtcal.sheets.numbers import read_number
from sprtcal.units import convert as convert_unit
from sprtcal.units import with_scale
from sprtcal.web import forms
from sprtcal.web.answers import download, page, pdf
from sprtcal.web.pages.calculators.source import (
    about,
    direction,
    is_given,
    kept,
    shown,
    typed_calibration,
)
from sprtcal.web.state import lab
from sprtcal.web.wording import language
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.use.convert import PartlyConvertedError, convert_values
from sprtcal.workflow.use.table import TableFile, curve_file, table_file, table_of


def convert() -> Response:
    """Resistance to temperature, or back. With `curve`, also what a .340 file would be worth."""
    source, results, curve = None, None, None
    error: SprtcalError | None = None
    lines = [line.strip() for line in forms.typed("values").splitlines() if line.strip()]
    try:
        if is_given() or lines or forms.typed("curve"):
            source = typed_calibration()
            curve = curve_file(source) if forms.typed("curve") else None
            results = convert_values(source, lines, direction()) if lines else None
    except PartlyConvertedError as refusal:
        results, error = refusal.rest, refusal
    except SprtcalError as refusal:
        error = refusal
    if results is None:
        return _page(source, error, curve)
    headings, rows = results.printed()
    return _page(results.source, error, curve, Table([Column(h, "number") for h in headings], rows))


def table(kind: str) -> Response:
    """The W–T table or the curve that the form describes, as `sprtcal table` writes it."""
    try:
        source, way = typed_calibration(), direction()
        name = f"{safe_name(source.number or source.result.serial or 'curve')}_table.{kind}"
        if kind == "340":
            return download(name.replace("_table.340", ".340"), curve_file(source).data)
        whole = table_of(source, lab(), _step(way.temperature_unit.symbol), way.unit)
        data = table_file(whole, name, lab(), language()).data
    except SprtcalError as refusal:
        return _page(None, refusal)
    return pdf(name, data) if kind == "pdf" else download(name, data)


def _step(unit: str) -> float | None:
    if not (text := forms.typed("step")):
        return None
    with about("calculators.field_step"):
        number, typed_unit = read_number(text)
        return float(
            convert_unit(number, with_scale(typed_unit, unit) or unit, unit, difference=True)
        )


def _page(
    source: Source | None,
    error: SprtcalError | None,
    curve: TableFile | None = None,
    results: Table | None = None,
) -> Response:
    return page(
        "convert",
        error=error,
        table=results,
        curve=curve,
        curve_address=url_for(".table", kind="340", **kept()),
        usual_step=f"{lab().letterhead.table_step_k:g}",
        **shown(source),
    )
