"""The results on one basis: R(TPW), W at the points, and each certified subrange."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.coefficients import curve_statement, d_term, subrange_title
from sprtcal.documents.content.corrections import corrections_statement
from sprtcal.documents.content.equations import latex_equation
from sprtcal.documents.content.points import r_tpw_uncertainty, ratio_uncertainty
from sprtcal.documents.content.printed_fit import PrintedBasis, PrintedFit
from sprtcal.documents.content.wording import phrase
from sprtcal.documents.dcc.elements import Child, Uncertainty, Writer, leaf, node, real, reals
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Calibration, Point
from sprtcal.reduction.scale import WATER


def basis_results(write: Writer, result: Result, basis: PrintedBasis) -> Iterator[Element]:
    """Yield the `dcc:result` elements of one basis."""
    calibration = basis.calibration
    data = node("data", *_water_point(write, calibration))
    corrected = write.text("description", corrections_statement(result, calibration))
    yield write.named(
        "result", phrase("certificate.r_tpw"), corrected, data, ref_type="sprtcal_rTpw"
    )
    if tables := list(_point_tables(write, calibration)):
        data = node("data", *tables)
        yield write.named("result", phrase("dcc.ratios"), data, ref_type="sprtcal_ratios")
    for printed in basis.fits:
        yield _subrange(write, calibration, printed)


def _water_point(write: Writer, calibration: Calibration) -> Iterator[Element]:
    water, ohm = calibration.point(WATER), calibration.r_tpw_ohm
    uncertainty = None
    expanded_ohm = r_tpw_uncertainty(calibration)
    if water and expanded_ohm and water.expanded_uncertainty_mk and water.coverage_factor:
        uncertainty = Uncertainty(expanded_ohm, water.coverage_factor)
        yield write.quantity(phrase("dcc.expanded"), real(water.expanded_uncertainty_mk, "mK", "U"))
    value = real(ohm, "Ω", "R(TPW)", uncertainty)
    yield write.quantity(phrase("certificate.r_tpw"), value, ref_type="basic_measuredValue")
    if calibration.basis == "at-current" and calibration.tpw_current_ma is not None:
        yield write.quantity(phrase("dcc.current"), real(calibration.tpw_current_ma, "mA", "I"))


def _point_tables(write: Writer, calibration: Calibration) -> Iterator[Element]:
    """Yield the points with an uncertainty, then any without: a column cannot have gaps."""
    points = [point for point in calibration.points if point.point != WATER]
    for evaluated in (True, False):
        if rows := [p for p in points if (p.expanded_uncertainty_mk is not None) == evaluated]:
            yield node("list", *_point_columns(write, rows, calibration.basis == "at-current"))


def _point_columns(write: Writer, points: Sequence[Point], at_current: bool) -> Iterator[Element]:
    names = [point.point for point in points]
    uncertainties = [
        Uncertainty(expanded, point.coverage_factor)
        for point in points
        if (expanded := ratio_uncertainty(point)) is not None and point.coverage_factor
    ]
    temperatures = reals([point.t90_k for point in points], "K", names)
    yield write.quantity("T90", temperatures, ref_type="basic_referenceValue")
    ratios = reals([point.w for point in points], "", names, uncertainties)
    yield write.quantity("W", ratios, ref_type="basic_measuredValue")
    expanded_mk = [u for point in points if (u := point.expanded_uncertainty_mk) is not None]
    if expanded_mk:
        yield write.quantity(phrase("dcc.expanded"), reals(expanded_mk, "mK", names))
    currents_ma = [point.current_ma for point in points if point.current_ma is not None]
    if at_current and len(currents_ma) == len(points):
        yield write.quantity(phrase("dcc.current"), reals(currents_ma, "mA", names))


def _subrange(write: Writer, calibration: Calibration, printed: PrintedFit) -> Element:
    fit, subrange = printed.fit, SUBRANGES[printed.fit.subrange]
    ends = (("lowest", subrange.low_k, "Min"), ("highest", subrange.high_k, "Max"))
    span = (
        write.quantity(
            phrase(f"dcc.{name}"), real(t90_k, "K"), ref_type=f"basic_validityRange{end}"
        )
        for name, t90_k, end in ends
    )
    coefficients = (
        write.quantity(name, real(fit.coefficients[name], "", readout_name))
        for name, readout_name in zip(subrange.names, subrange.readout_names, strict=True)
    )
    data = node(
        "data",
        node("formula", leaf("latex", latex_equation(fit.subrange))),
        node("list", *coefficients, refType="sprtcal_coefficients"),
        node("list", *span, refType="basic_validityRange"),
        _curve(write, calibration, printed),
    )
    name, ref_type = subrange_title(fit.subrange), f"sprtcal_subrange{fit.subrange}"
    return write.named(
        "result", name, write.text("description", d_term(printed)), data, ref_type=ref_type
    )


def _curve(write: Writer, calibration: Calibration, printed: PrintedFit) -> Child:
    steps = printed.fit.uncertainty
    if not steps:
        return None
    return write.named(
        "list",
        phrase("plots.uncertainty"),
        write.text("description", curve_statement(calibration)),
        write.quantity("T90", reals([step.t90_k for step in steps], "K")),
        write.quantity(phrase("dcc.expanded"), reals([step.expanded_mk for step in steps], "mK")),
        ref_type="sprtcal_uncertaintyCurve",
    )
