"""A PRT's results in a DCC, after PTB's good-practice example of a Pt100."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.dcc.elements import Uncertainty, Writer, leaf, node, real, reals
from sprtcal.documents.certificate.dcc.results import uncertainty_curve, validity_range
from sprtcal.documents.certificate.prt.equation import (
    fit_statement,
    piece_note,
    piece_title,
    pieces_of,
)
from sprtcal.documents.certificate.prt.errors import current_name, tolerance_name
from sprtcal.documents.layout.wording import joined, phrase
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.calibrate.curve import Curve
from sprtcal.reduction.model import FittedCurve, Prt, PrtPoint
from sprtcal.reduction.scale import MK_PER_K

_UNITS = {"A": "1/K", "B": "1/K²", "C": "1/K⁴"}


def prt_results(write: Writer, result: Result, prt: Prt) -> Iterator[Element]:
    """Yield the table of points, and the coefficients of each equation."""
    kinds: dict[tuple[bool, bool], list[PrtPoint]] = {}  # a column cannot have gaps
    for point in prt.points:
        kinds.setdefault((not point.budget, point.error_mk is None), []).append(point)
    tables = (node("list", *_columns(write, rows), refType="gp_table1") for rows in kinds.values())
    facts = [
        write.quantity(
            phrase("prt_documents.nominal"),
            real(prt.nominal_ohm, "Ω"),
            ref_type="basic_nominalValue",
        )
    ]
    if prt.current_ma:
        facts.append(
            write.quantity(
                phrase("dcc.current"), real(prt.current_ma, "mA", "I"), ref_type="gp_current"
            )
        )
    for key, mk in (("hysteresis", prt.hysteresis_mk), ("ice_point_range", prt.ice_point_range_mk)):
        if mk is not None:
            facts.append(write.quantity(phrase(f"prt_documents.{key}"), real(mk, "mK")))
    about = joined(
        phrase("prt_documents.error_note", nominal=f"{prt.nominal_ohm:g}"),
        phrase("prt_documents.stated", name=phrase("dcc.current"), value=current_name(prt)),
        phrase(
            "prt_documents.stated",
            name=phrase("prt_documents.tolerance"),
            value=tolerance_name(prt.tolerance),
        )
        if prt.tolerance
        else "",
    )
    yield write.named(
        "result",
        phrase("certificate.results_of_calibration"),
        write.text("description", about),
        node("data", *tables, *facts),
        ref_type="gp_measuringResult1",
    )
    if result.curve:
        yield from (_equation(write, result.curve, piece) for piece in pieces_of(result.curve))


def _columns(write: Writer, points: Sequence[PrtPoint]) -> Iterator[Element]:
    def uncertainties(per_kelvin: Sequence[float]) -> list[Uncertainty]:
        return [
            Uncertainty(p.expanded_uncertainty_mk / MK_PER_K * factor, p.coverage_factor)
            for p, factor in zip(points, per_kelvin, strict=True)
            if p.expanded_uncertainty_mk is not None and p.coverage_factor
        ]

    t90_k = [point.t90_k for point in points]
    both = node(
        "si:hybrid", reals(t90_k, "K"), reals([round(t - CELSIUS_K, 10) for t in t90_k], "°C")
    )
    yield write.quantity(
        phrase("prt_documents.reference_value"), both, ref_type="basic_referenceValue"
    )
    in_ohms = uncertainties([point.ohm_per_k for point in points])
    ohms = reals([point.resistance_ohm for point in points], "Ω", uncertainties=in_ohms)
    yield write.quantity(phrase("columns.resistance_ohm"), ohms, ref_type="basic_measuredValue")
    if errors_k := [point.error_mk / MK_PER_K for point in points if point.error_mk is not None]:
        errors = reals(errors_k, "K", uncertainties=uncertainties([1.0] * len(points)))
        yield write.quantity(
            phrase("prt_documents.error"), errors, ref_type="basic_measurementError"
        )


def _equation(write: Writer, curve: FittedCurve, piece: Curve) -> Element:
    coefficients = (
        write.quantity(piece.base_name, real(piece.base_ohm, "Ω", piece.base_name)),
        *(write.quantity(n, real(c, _UNITS.get(n, ""), n)) for n, c in piece.coefficients.items()),
    )
    steps = [step for step in curve.uncertainty if piece.low_k <= step.t90_k <= piece.high_k]
    data = node(
        "data",
        node("formula", leaf("latex", piece.equation(latex=True))),
        node("list", *coefficients, refType="gp_table2"),
        validity_range(write, piece),
        uncertainty_curve(write, steps, phrase("prt_documents.curve_uncertainty")),
    )
    about = write.text("description", joined(fit_statement(curve), piece_note(piece)))
    return write.named("result", piece_title(piece), about, data, ref_type="gp_coefficients")
