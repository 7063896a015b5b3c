"""The results: on each basis R(TPW), W and the certified curves; and the checks."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from sprtcal.acceptance.arrival import as_received
from sprtcal.acceptance.decision import guard_band
from sprtcal.acceptance.model import Check, Result
from sprtcal.documents.certificate.dcc.elements import (
    Child,
    Uncertainty,
    Writer,
    conformity,
    group,
    leaf,
    node,
    real,
    reals,
)
from sprtcal.documents.certificate.printed_fit import PrintedBasis, PrintedFit
from sprtcal.documents.certificate.sections.checks import (
    check_title,
    customer_note,
    outcome,
    requirements,
)
from sprtcal.documents.certificate.sections.coefficients import (
    curve_statement,
    d_term,
    subrange_title,
)
from sprtcal.documents.certificate.sections.corrections import corrections_statement
from sprtcal.documents.certificate.sections.measured import self_heating_label, zero_power_label
from sprtcal.documents.layout.values import r_tpw_uncertainty, ratio_uncertainty
from sprtcal.documents.layout.wording import Text, phrase
from sprtcal.reduction.calibrate.curve import Curve
from sprtcal.reduction.model import (
    Calibration,
    Change,
    CurveUncertainty,
    Point,
    ReceivedPoint,
    StagedPoint,
)
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.scale import MK_PER_K, WATER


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
    curve = printed.curve
    coefficients = (
        write.quantity(name, real(curve.coefficients[readout_name], "", readout_name))
        for name, readout_name in zip(printed.coefficients, curve.coefficients, strict=True)
    )
    data = node(
        "data",
        node("formula", leaf("latex", curve.equation(latex=True))),
        node("list", *coefficients, refType="sprtcal_coefficients"),
        validity_range(write, curve),
        uncertainty_curve(write, printed.fit.uncertainty, curve_statement(calibration)),
    )
    name, ref_type = subrange_title(curve), f"sprtcal_subrange{curve.subrange}"
    return write.named(
        "result", name, write.text("description", d_term(printed)), data, ref_type=ref_type
    )


def validity_range(write: Writer, curve: Curve) -> Element:
    """Return the temperatures between which an equation holds."""
    ends = (("lowest", curve.low_k, "Min"), ("highest", curve.high_k, "Max"))
    span = (
        write.quantity(
            phrase(f"dcc.{name}"), real(t90_k, "K"), ref_type=f"basic_validityRange{end}"
        )
        for name, t90_k, end in ends
    )
    return node("list", *span, refType="basic_validityRange")


def uncertainty_curve(write: Writer, steps: Sequence[CurveUncertainty], about: Text) -> Child:
    """Return U along an equation, if it was evaluated."""
    if not steps:
        return None
    return write.named(
        "list",
        phrase("plots.uncertainty"),
        write.text("description", about),
        write.quantity("T90", reals([step.t90_k for step in steps], "K")),
        write.quantity(phrase("dcc.expanded"), reals([step.expanded_mk for step in steps], "mK")),
        ref_type="sprtcal_uncertaintyCurve",
    )


def thermometer_results(write: Writer, result: Result) -> Iterator[Element]:
    """Yield the `dcc:result` elements that belong to neither basis."""
    heating = (
        (self_heating_label(result), result.self_heating_mk, "mK"),
        (zero_power_label(result), result.zero_power_r_tpw_ohm, "Ω"),
    )
    known = [write.quantity(name, real(v, unit)) for name, v, unit in heating if v is not None]
    if known:
        name = phrase("checks.self-heating")
        yield write.named("result", name, node("data", *known), ref_type="sprtcal_selfHeating")
    if changes := [_change(write, each) for each in result.changes]:
        name = phrase("arrival.since")
        yield write.named("result", name, node("data", *changes), ref_type="sprtcal_changes")
    received = [_as_received(write, each) for each in as_received(result)]
    received += [_prt_received(write, p) for p in (result.prt.as_received if result.prt else ())]
    if received:
        basis = phrase(f"certificate.values_{result.stability.basis}") if result.stability else ""
        about, data = write.text("description", basis), node("data", *received)
        yield write.named(
            "result", phrase("arrival.title"), about, data, ref_type="sprtcal_asReceived"
        )
    checks = [_check(write, result, check) for check in requirements(result)]
    data = write.data(checks, otherwise=phrase("checks.not_assessed"))
    yield write.named("result", phrase("certificate.checks"), data, ref_type="sprtcal_checks")


def _as_received(write: Writer, point: StagedPoint) -> Element:
    unit = "Ω" if point.point == WATER else ""
    stated = (
        ("received", point.value, unit),
        ("left", point.as_left, unit),
        ("change_received", point.change_mk, "mK"),
    )
    return _stated(write, point.point, stated)


def _prt_received(write: Writer, point: ReceivedPoint) -> Element:
    stated = (
        ("received", point.resistance_ohm, "Ω"),
        ("left", point.as_left_ohm, "Ω"),
        ("error_received", point.error_mk and point.error_mk / MK_PER_K, "K"),
        ("change_received", point.change_mk, "mK"),
    )
    return _stated(write, celsius_name(point.t90_k), stated)


def _change(write: Writer, change: Change) -> Element:
    earlier = write.text("description", change.certificate_number)
    return write.quantity(change.point, earlier, real(change.change_mk, "mK", change.point))


def _stated(write: Writer, point: str, stated: Sequence[tuple[str, float | None, str]]) -> Element:
    quantities = (
        write.quantity(phrase(f"arrival.{name}"), real(value, unit, name))
        for name, value, unit in stated
        if value is not None
    )
    return write.named("list", point, *quantities)


def _check(write: Writer, result: Result, check: Check) -> Element:
    guard = guard_band(result.decision_rule, check)
    kinds = {"acceptance": guard, "tolerance": 0.0} if guard else {"acceptance": 0.0}
    limits = (
        write.quantity(
            phrase(f"decision.acceptance_{end.lower()}" if inwards else f"dcc.{end.lower()}"),
            real(limit + sign * inwards, check.unit),
            ref_type=f"basic_{kind}Limit{end}",
        )
        for kind, inwards in kinds.items()
        for end, limit, sign in (("Lower", check.lower, 1), ("Upper", check.upper, -1))
        if limit is not None
    )
    tolerance = result.prt.tolerance if result.prt and check.id == "tolerance" else None
    judged = node(
        "metaData",
        leaf("norm", "IEC 60751" if tolerance and tolerance.tolerance_class else result.procedure),
        leaf("reference", check.clause),
        write.text("declaration", outcome(check)),
        conformity(check.conformity or check.status),
        group("data", limits),
        refType="basic_conformity",
    )
    unmeasured = write.text("noQuantity", outcome(check))
    return write.quantity(
        check_title(check),
        write.text("description", customer_note(check)),
        unmeasured if check.value is None else real(check.value, check.unit, check.id),
        node("measurementMetaData", judged),
    )
