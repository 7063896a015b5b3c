"""The section of results: R(TPW), W at each point, and their uncertainty."""

from collections.abc import Iterator

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.bases import basis_name, beside_regulation
from sprtcal.documents.content.blocks import Block, Fields, Heading, Paragraph, Table
from sprtcal.documents.content.columns import numbers, table_of, words
from sprtcal.documents.content.values import NONE
from sprtcal.documents.content.wording import Phrase, Text, joined, phrase
from sprtcal.its90 import reference_slope
from sprtcal.reduction.model import Calibration, Point
from sprtcal.reduction.scale import MK_PER_K, WATER
from sprtcal.runs.model import Basis, DocumentType
from sprtcal.text.numbers import decimals, scientific

_OFF_NOMINAL_K = 0.01  # more than a cell's depth and pressure amount to


def points_blocks(result: Result, wording: DocumentType) -> Iterator[Block]:
    """Yield the section: the leading basis, and then the other if there is one."""
    yield Heading(phrase(f"certificate.results_of_{wording}"))
    if not result.calibrations:
        yield Paragraph(phrase("certificate.no_results"))
        return
    yield Fields(list(_summary(result)), strong=frozenset({0}))
    for calibration in result.calibrations:
        if calibration.points:
            yield Heading(basis_name(result, calibration), level=2)
            yield _points_table(result, calibration)
    if note := joined(*_notes(result)):
        yield Paragraph(note, "note")
    yield Paragraph(uncertainty_statement(result))


def uncertainty_statement(result: Result) -> Phrase:
    """Return what U means, and where it was not evaluated."""
    points = [point for calibration in result.calibrations for point in calibration.points]
    missing = dict.fromkeys(p.point for p in points if p.expanded_uncertainty_mk is None)
    if all(point.expanded_uncertainty_mk is None for point in points):
        return phrase("certificate.no_uncertainty")
    sentences = [phrase("certificate.uncertainty")]
    if any(point.raised_to_cmc for point in points):
        sentences.append(phrase("certificate.raised_to_cmc"))
    if missing:
        names = [values.point_symbol(name) for name in missing]
        sentences.append(phrase("certificate.no_uncertainty_at", points=names))
    return joined(*sentences)


def ratio_uncertainty(point: Point) -> float | None:
    """Return U(W), which is U in kelvin times dWr/dT. At the TPW, W is 1 by definition."""
    if point.expanded_uncertainty_mk is None or point.point == WATER:
        return None
    return float(point.expanded_uncertainty_mk / MK_PER_K * reference_slope(point.t90_k))


def r_tpw_uncertainty(calibration: Calibration) -> float | None:
    """Return U(R(TPW)) in ohms."""
    water = calibration.point(WATER)
    if water is None or water.expanded_uncertainty_mk is None:
        return None
    ohm_per_k = calibration.r_tpw_ohm * reference_slope(water.t90_k)
    return float(water.expanded_uncertainty_mk / MK_PER_K * ohm_per_k)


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


def _summary(result: Result) -> Iterator[tuple[Text, Text]]:
    rows: list[tuple[Text, Text]] = []
    for calibration in result.calibrations:
        if calibration.basis == "at-current":
            current = values.current(calibration.tpw_current_ma)
            key = "certificate.r_tpw" if current == NONE else "certificate.r_tpw_at"
            ohm = values.r_tpw(result, calibration.r_tpw_ohm, "at-current")
            rows.append((phrase(key, current=current), _in_ohms(result, ohm, "at-current")))
    if result.zero_power_r_tpw_ohm is not None:
        ohm = values.r_tpw(result, result.zero_power_r_tpw_ohm, "zero-power")
        rows.append((zero_power_label(result), _in_ohms(result, ohm, "zero-power")))
    yield from reversed(rows) if result.calibrations[0].basis == "zero-power" else rows
    if result.self_heating_mk is not None:
        yield (
            self_heating_label(result),
            f"{values.self_heating(result, result.self_heating_mk)} mK",
        )


def _in_ohms(result: Result, ohm: str, basis: Basis) -> str:
    """Return R(TPW) with its uncertainty in ohms, unless it is rounded more coarsely than that."""
    last_digit_ohm = 10.0 ** -len(ohm.partition(".")[2])
    for calibration in result.calibrations:
        expanded_ohm = r_tpw_uncertainty(calibration) or 0.0
        if calibration.basis == basis and expanded_ohm >= last_digit_ohm:
            return f"{ohm} Ω    (U = {values.uncertainty(expanded_ohm)} Ω)"
    return f"{ohm} Ω"


def _notes(result: Result) -> Iterator[Text]:
    points = result.calibrations[0].points
    if any(abs(point.actual_t90_k - point.t90_k) > _OFF_NOMINAL_K for point in points):
        yield phrase("certificate.nominal")
    if WATER in result.reporting.figures and result.calibrations[0].certified:
        yield phrase("certificate.procedure_figures", procedure=result.procedure)
    elif any(ratio_uncertainty(point) for point in points):
        yield phrase("certificate.guard_figures")


def _points_table(result: Result, calibration: Calibration) -> Table:
    points = calibration.points
    at_current = calibration.basis == "at-current"
    expanded_mk = [
        values.uncertainty(p.expanded_uncertainty_mk, at_least=p.raised_to_cmc) for p in points
    ]
    expanded_w = map(ratio_uncertainty, points)
    factors = [None if p.expanded_uncertainty_mk is None else p.coverage_factor for p in points]
    return table_of(
        words(phrase("certificate.point"), [values.point_name(p.point) for p in points]),
        numbers("T₉₀ / K", [values.kelvin(p.t90_k) for p in points]),
        numbers("t₉₀ / °C", [values.celsius(p.t90_k) for p in points]),
        numbers("W", [values.ratio(result, p) for p in points]),
        numbers("I / mA", [values.current(p.current_ma) if at_current else NONE for p in points]),
        numbers("U / mK", expanded_mk),
        numbers("U(W)", [NONE if u is None else scientific(u, 2) for u in expanded_w]),
        numbers("k", [NONE if k is None else decimals(k, 2) for k in factors]),
    )
