"""Each point's uncertainty budget, in the customary form of the GUM."""

import math
from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Column, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.reduction.model import Contribution, Point, PrtPoint
from sprtcal.text.numbers import decimals, significant

_MANY_DEGREES = 1e4  # more are as good as infinite


def budget_blocks(result: Result) -> Iterator[Block]:
    """Yield a table for each point that has an uncertainty, on the leading basis."""
    measured: Sequence[Point | PrtPoint] = result.prt.points if result.prt else ()
    basis: Text = ""
    for leading in result.calibrations[:1]:
        measured = leading.points
        basis = phrase("certificate.on_basis", basis=values.basis_name(result, leading))
    if points := [point for point in measured if point.budget]:
        yield Heading(phrase("record.budgets"))
        about = phrase("record.budgets_of_prt" if result.prt else "record.budgets_about")
        yield Paragraph(joined(basis, about))
    for point in points:
        name, kelvin = values.point_symbol(point.point), values.kelvin(point.t90_k)
        yield Heading(values.signs(phrase("record.budget_at", point=name, kelvin=kelvin)), level=2)
        yield _budget_table(point.point, point.budget)
        yield Paragraph(_total(point), "note")


def _budget_table(point: str, lines: Sequence[Contribution]) -> Table:
    elsewhere = any(x.source != point for x in lines)
    sources = [values.signs(values.typeset(x.source)) if elsewhere else "" for x in lines]
    spreads = [phrase(f"record.{x.distribution}") if x.distribution else NONE for x in lines]
    return table_of(
        words(phrase("record.component"), [Phrase(x.component, x.component_zh) for x in lines]),
        words(phrase("record.enters_at"), sources),
        words(phrase("record.evaluation"), [x.evaluation for x in lines]),
        numbers(phrase("record.input"), [_with_unit(x.input_value, x.input_unit) for x in lines]),
        words(phrase("record.distribution"), spreads),
        (Column(phrase("record.divisor"), "centre"), [_divisor(x.divisor) for x in lines]),
        numbers(phrase("record.sensitivity"), [_sensitivity(x) for x in lines]),
        numbers(phrase("record.contribution"), [decimals(x.standard_mk, 4) for x in lines]),
        numbers(phrase("record.freedom"), [_freedom(x.degrees_of_freedom) for x in lines]),
    )


def _with_unit(value: float | None, unit: str) -> str:
    return NONE if value is None else f"{values.trimmed(float(significant(value, 4)), 9)} {unit}"


def _divisor(divisor: float | None) -> str:
    if divisor is None:
        return NONE
    return next(
        (f"√{n}" for n in (3, 6) if math.isclose(divisor**2, n)), values.trimmed(divisor, 3)
    )


def _sensitivity(line: Contribution) -> str:
    if line.sensitivity is None:
        return NONE
    per = "" if line.input_unit == "mK" else f"mK/{line.input_unit}"
    return _with_unit(round(line.sensitivity, 7), per).strip()


def _freedom(degrees: float | None) -> str:
    return "∞" if degrees is None or degrees > _MANY_DEGREES else values.trimmed(degrees, 1)


def _total(point: Point | PrtPoint) -> Phrase:
    standard_mk, factor = point.standard_uncertainty_mk or 0.0, point.coverage_factor or 0.0
    stated = values.uncertainty(point.expanded_uncertainty_mk, at_least=point.raised_to_cmc)
    total = phrase(
        "record.total",
        u=decimals(standard_mk, 4),
        freedom=_freedom(point.degrees_of_freedom),
        k=decimals(factor, 2),
        expanded=values.uncertainty(standard_mk * factor),
    )
    return joined(total, phrase("record.raised", cmc=stated) if point.raised_to_cmc else "")
