"""The section of results: R(TPW), W at each point, and their uncertainty."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.prt import errors
from sprtcal.documents.certificate.sections.arrival import arrival_blocks
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import Filled, numbers, table_of, words
from sprtcal.documents.layout.values import NONE, basis_name, beside_regulation
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.reduction.model import Calibration, Point
from sprtcal.reduction.scale import CHECK, WATER
from sprtcal.runs.model import Basis, DocumentType
from sprtcal.text.numbers import decimals, scientific

_OFF_NOMINAL_K = 0.01  # more than a cell's depth and pressure amount to


def points_blocks(
    result: Result, wording: DocumentType, bases: Sequence[Calibration], *, apart: bool = False
) -> Iterator[Block]:
    """Yield the section: W on each of `bases`, side by side or `apart`."""
    yield Heading(phrase(f"certificate.results_of_{wording}"))
    if not bases:
        yield Paragraph(phrase("certificate.no_results"))
        return
    yield Fields(list(_summary(result, bases)), strong=frozenset({0}))
    if not apart:  # the screen has it under stability
        yield from arrival_blocks(result, [each.basis for each in bases])
    measured = [calibration for calibration in bases if calibration.points]
    for group in [[each] for each in measured] if apart else filter(None, [measured]):
        names = (basis_name(result, calibration) for calibration in group)
        title = next(names) if len(group) == 1 else phrase("certificate.both_bases")
        yield Heading(title, level=2)
        yield _points_table(result, group)
    if note := joined(*_notes(result, bases)):
        yield Paragraph(note, "note")
    yield Paragraph(uncertainty_statement(result))
    if result.points_only:
        yield Paragraph(phrase("arrival.points_only"), "strong")


def uncertainty_statement(result: Result) -> Phrase:
    """Return what U means, and where it was not evaluated."""
    if result.prt:
        return errors.uncertainty_statement(result.prt)
    points = [point for calibration in result.calibrations for point in calibration.points]
    missing = dict.fromkeys(p.point for p in points if p.expanded_uncertainty_mk is None)
    if all(point.expanded_uncertainty_mk is None for point in points):
        return phrase("certificate.no_uncertainty")
    only_water = all(point.point == WATER for point in points)
    sentences = [phrase("arrival.u_of_water" if only_water else "certificate.uncertainty")]
    if any(point.raised_to_cmc for point in points):
        sentences.append(phrase("certificate.raised_to_cmc"))
    if missing:
        names = [values.point_symbol(name) for name in missing]
        sentences.append(phrase("certificate.no_uncertainty_at", points=names))
    return joined(*sentences)


def self_heating_label(result: Result) -> Phrase:
    """Return the name of the self-heating, with the current that it is stated for."""
    water_ma = result.calibrations[0].tpw_current_ma if result.calibrations else None
    current_ma = result.method.self_heating_current_ma or water_ma
    if not current_ma:
        return phrase("checks.self-heating")
    return phrase("certificate.self_heating_at", current=values.current(current_ma))


def zero_power_label(result: Result) -> Phrase:
    """Return the name of the zero-power R(TPW)."""
    return beside_regulation(result, phrase("certificate.r_tpw_zero_power"))


def _summary(result: Result, bases: Sequence[Calibration]) -> Iterator[tuple[Text, Text]]:
    rows: list[tuple[Text, Text]] = []
    for calibration in bases:
        if calibration.basis == "at-current":
            current = values.current(calibration.tpw_current_ma)
            key = "certificate.r_tpw" if current == NONE else "certificate.r_tpw_at"
            ohm = values.r_tpw(result, calibration.r_tpw_ohm, "at-current")
            rows.append((phrase(key, current=current), _in_ohms(result, ohm, "at-current")))
    left_out = len(bases) < len(result.calibrations) and bases[0].basis == "at-current"
    if result.zero_power_r_tpw_ohm is not None and not left_out:
        ohm = values.r_tpw(result, result.zero_power_r_tpw_ohm, "zero-power")
        rows.append((zero_power_label(result), _in_ohms(result, ohm, "zero-power")))
    yield from reversed(rows) if bases[0].basis == "zero-power" else rows
    if result.self_heating_mk is not None:
        yield (
            self_heating_label(result),
            f"{values.self_heating(result, result.self_heating_mk)} mK",
        )


def _in_ohms(result: Result, ohm: str, basis: Basis) -> str:
    """Return R(TPW) with its uncertainty in ohms, unless it is rounded more coarsely than that."""
    last_digit_ohm = 10.0 ** -len(ohm.partition(".")[2])
    for calibration in result.calibrations:
        expanded_ohm = values.r_tpw_uncertainty(calibration) or 0.0
        if calibration.basis == basis and expanded_ohm >= last_digit_ohm:
            return f"{ohm} Ω    (U = {values.uncertainty(expanded_ohm)} Ω)"
    return f"{ohm} Ω"


def _notes(result: Result, bases: Sequence[Calibration]) -> Iterator[Text]:
    points = bases[0].points
    if len(bases) > 1 and len(points) > 1:
        zero_power = beside_regulation(result, phrase("certificate.zero_power_tag"))
        yield phrase("certificate.sentence", text=zero_power)
    if any(abs(point.actual_t90_k - point.t90_k) > _OFF_NOMINAL_K for point in points):
        yield phrase("certificate.nominal")
    if WATER in result.reporting.figures and bases[0].certified:
        yield phrase("certificate.procedure_figures", procedure=result.procedure)
    elif any(values.ratio_uncertainty(point) for point in points):
        yield phrase("certificate.guard_figures")


def _point_label(result: Result, point: Point) -> Text:
    """Return a point's name. Only a cell realises a freezing, melting or triple point."""
    sources = {result.measurements[place].temperature_source for place in point.measurements}
    if sources <= {"cell"} or point.point == CHECK:
        return values.point_name(point.point)
    key = "certificate.compared_at" if "references" in sources else "certificate.measured_near"
    return phrase(key, point=values.point_symbol(point.point))


def _points_table(result: Result, bases: Sequence[Calibration]) -> Table:
    points = bases[0].points
    tags = [values.basis_tag(calibration) if len(bases) > 1 else "" for calibration in bases]
    at_current = next((each.points for each in bases if each.basis == "at-current"), ())
    currents = [values.current(point.current_ma) for point in at_current]
    named_already = len(bases) > 1 and len(set(currents)) == 1

    def columns(title: str, cell: Callable[[Point], str], *, each: bool = False) -> list[Filled]:
        """Return a column for each basis, or one for all where they print the same."""
        cells = [list(map(cell, calibration.points)) for calibration in bases]
        if not each and all(column == cells[0] for column in cells):
            return [numbers(title, cells[0])]
        return [numbers(values.tagged(title, t), c) for t, c in zip(tags, cells, strict=True)]

    return table_of(
        words(phrase("certificate.point"), [_point_label(result, point) for point in points]),
        numbers("T₉₀ / K", [values.kelvin(point.t90_k) for point in points]),
        numbers("t₉₀ / °C", [values.celsius(point.t90_k) for point in points]),
        *(columns("W", partial(values.ratio, result), each=True) if len(points) > 1 else ()),
        numbers("I / mA", () if named_already else currents),
        *columns("U / mK", _expanded_mk),
        *columns("U(W)", _expanded_w),
        *columns("k", _factor),
    )


def _expanded_mk(point: Point) -> str:
    return values.uncertainty(point.expanded_uncertainty_mk, at_least=point.raised_to_cmc)


def _expanded_w(point: Point) -> str:
    expanded = values.ratio_uncertainty(point)
    return NONE if expanded is None else scientific(expanded, 2)


def _factor(point: Point) -> str:
    unknown = point.expanded_uncertainty_mk is None
    return NONE if unknown or not point.coverage_factor else decimals(point.coverage_factor, 2)
