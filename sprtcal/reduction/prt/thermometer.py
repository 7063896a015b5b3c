"""One PRT's measurements become its points, its curve and their uncertainty."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS
from sprtcal.reduction.calibrate.water import resistance_on
from sprtcal.reduction.measure.levels import same_current
from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import (
    Change,
    FittedCurve,
    Measurement,
    Prt,
    Reduction,
    Residual,
    Tolerance,
)
from sprtcal.reduction.prt import shape, tolerances, uncertainty
from sprtcal.reduction.prt.as_received import received_points, refuse_lost_stages
from sprtcal.reduction.prt.fitting import Solution, lacking, points_to_fit, repeats, solve
from sprtcal.reduction.prt.points import celsius_name, point_of, repeats_of, resistance_near
from sprtcal.reduction.scale import MK_PER_K, WATER
from sprtcal.runs.model import Basis, Component, CurveForm, Previous, ThermometerEntry
from sprtcal.runs.values.point_names import named_temperature_k
from sprtcal.sheets.findings import Findings
from sprtcal.text import message

_BEYOND_CVD_K = 1.0
_FAR_FROM_PREVIOUS = 0.04  # as a share of the resistance: another thermometer, or another unit


def calibrate_prt(
    reduction: Reduction,
    series: VisitSeries,
    budget: Sequence[Component],
    previous: Sequence[Previous],
    cmc_mk: Mapping[str, float],
) -> Reduction:
    """Return `reduction`, which holds the measurements, with all that follows from them."""
    entry, findings, measurements = series.entry, series.findings, reduction.measurements
    used = {place: m for place, m in enumerate(measurements) if not m.stage}
    reduction = replace(reduction, points_only=_form(entry) is None)
    if entry.subranges:
        findings.error(entry.at("subranges"), message("prt.subranges"))
    if not used:
        return reduction
    basis, form = _basis(series, measurements), _form(entry)
    fitted = points_to_fit(list(used.values()), basis)
    if form == "CVD":
        _refuse_beyond_cvd(series, used)
    solution = solve(form, fitted) if form and not lacking(form, fitted) else None
    prt = _measured(series, used, basis, solution)
    errors, inputs = uncertainty.measuring_errors(prt, measurements, budget)
    own = uncertainty.OwnErrors(prt, solution)
    points = [
        uncertainty.with_uncertainty(point, its_errors, given, own, cmc_mk)
        for point, its_errors, given in zip(prt.points, errors, inputs, strict=True)
    ]
    prt, curve = replace(prt, points=tuple(points)), None
    if solution:
        curve = _with_uncertainty(solution, errors, own, cmc_mk)
        if len(repeats(fitted.t90_k.tolist())) <= solution.count:
            findings.warn("exact-fit", message("prt.exact_fit", count=solution.count))
        if form == "CVD" and (other := shape.of_other_form(solution, fitted)):
            unfitted = uncertainty.OwnErrors(prt, None)  # the scatter holds the shape error itself
            steps = uncertainty.along_curve(solution, errors, unfitted, cmc_mk)
            curve = replace(curve, shape_error_mk=shape.weighed_against(other, steps, findings))
    run_file = series.samples[0].visit.first.at().file
    uncertainty.warn_of_budget(prt, measurements, budget, run_file, findings)
    reduction = replace(reduction, prt=prt, curve=curve)
    refuse_lost_stages(reduction, series)
    reduction = replace(reduction, changes=tuple(_changes(reduction, previous, findings)))
    return replace(
        reduction,
        prt=replace(prt, as_received=tuple(received_points(reduction))),
        self_heating_mk=_self_heating_mk(list(used.values())),
    )


def _form(entry: ThermometerEntry) -> CurveForm | None:
    return None if entry.points_only or entry.curve_form == "none" else entry.curve_form or "CVD"


def _basis(series: VisitSeries, used: Sequence[Measurement]) -> Basis:
    """A PRT is used at one current, so that is its basis unless zero power is asked for."""
    entry, findings = series.entry, series.findings
    if entry.basis == "zero-power":
        if lack := [celsius_name(m.actual_t90_k) for m in used if m.zero_power_ohm is None]:
            cause = message("reduction.no_zero_power", serial=entry.serial, points=lack)
            findings.error(entry.at("basis"), cause)
        return "zero-power"
    lowest_ma = [m.levels[0].current_ma for m in used if m.levels[0].current_ma is not None]
    if len(lowest_ma) < len(used):
        findings.warn("no-current", message("prt.no_current"))
    elif not same_current(min(lowest_ma), max(lowest_ma)):
        values = {"low": f"{min(lowest_ma):.4g}", "high": f"{max(lowest_ma):.4g}"}
        findings.warn("unequal-currents", message("prt.unequal_currents", **values))
    return "at-current"


def _refuse_beyond_cvd(series: VisitSeries, used: Mapping[int, Measurement]) -> None:
    for place, measurement in used.items():
        if not LOWEST_K - _BEYOND_CVD_K <= measurement.actual_t90_k <= HIGHEST_K + _BEYOND_CVD_K:
            cause = message("prt.beyond_cvd", where=celsius_name(measurement.actual_t90_k))
            series.findings.error(series.samples[place].visit.first.at("temperature_k"), cause)


def _tolerance(entry: ThermometerEntry) -> Tolerance | None:
    """The customer's own limit comes before a class, which the Run block may give to all."""
    if entry.tolerance_k is not None:
        return tolerances.customers_tolerance(entry.tolerance_k)
    if entry.tolerance_class:
        return tolerances.class_tolerance(entry.tolerance_class, entry.element or "wire-wound")
    return None


def _measured(
    series: VisitSeries, used: Mapping[int, Measurement], basis: Basis, solution: Solution | None
) -> Prt:
    entry, curve = series.entry, solution.curve if solution else None
    rough_ohm = tolerances.rough_r0_ohm(
        (m.actual_t90_k, resistance_on(m, basis)) for m in used.values()
    )
    nominal_ohm = entry.nominal_ohm or tolerances.usual_nominal_ohm(rough_ohm)
    tolerance = _tolerance(entry)
    points = [
        point_of(place, measurement, basis, nominal_ohm, tolerance, curve)
        for place, measurement in used.items()
    ]
    again, currents_ma = repeats_of(points), [m.levels[0].current_ma for m in used.values()]
    known_ma = [current for current in currents_ma if current is not None]
    one_current = len(known_ma) == len(used) and same_current(min(known_ma), max(known_ma))
    return Prt(
        basis=basis,
        current_ma=known_ma[0] if one_current and basis == "at-current" else None,
        form=_form(entry),
        nominal_ohm=nominal_ohm,
        tolerance=tolerance,
        points=tuple(points),
        hysteresis_mk=max((each.range_mk for each in again if not each.is_ice), default=None),
        ice_point_range_mk=max((each.range_mk for each in again if each.is_ice), default=None),
    )


def _with_uncertainty(
    solution: Solution,
    errors: Sequence[uncertainty.Errors | None],
    own: uncertainty.OwnErrors,
    cmc_mk: Mapping[str, float],
) -> FittedCurve:
    each = zip(own.prt.points, solution.residuals_mk.tolist(), errors, strict=True)
    return replace(
        solution.record,
        residuals=tuple(
            Residual(
                point=point.point,
                t90_k=point.t90_k,
                residual_mk=residual_mk,
                measurement=point.measurement,
                standard_uncertainty_mk=uncertainty.independent_mk(its_errors),
            )
            for point, residual_mk, its_errors in each
        ),
        uncertainty=uncertainty.along_curve(solution, errors, own, cmc_mk),
        scatter_mk=own.scatter_mk,
        degrees_of_freedom=own.freedom,
    )


def _self_heating_mk(used: Sequence[Measurement]) -> float | None:
    """Return the self-heating that was measured nearest to 0 °C."""
    known = (m for m in used if m.self_heating_mk is not None)
    nearest = min(known, key=lambda m: abs(m.actual_t90_k - CELSIUS_K), default=None)
    return nearest.self_heating_mk if nearest else None


def _changes(
    reduction: Reduction, rows: Sequence[Previous], findings: Findings
) -> Iterator[Change]:
    """Compare with each earlier resistance whose temperature this run reaches."""
    assert reduction.prt
    for row in rows:
        t90_k = named_temperature_k(row.point)
        is_ratio = row.point != WATER and row.point in FIXED_POINTS  # as an SPRT's results are
        comparable = t90_k and not is_ratio and row.basis in (None, reduction.prt.basis)
        if not (now := comparable and t90_k and resistance_near(reduction, t90_k)):
            if row.cells:
                cause = message("prt.unused_previous", point=row.point)
                findings.warn("row-not-read", cause, row.at("point"))
            continue
        ohm, ohm_per_k = now
        if row.cells and abs(row.value / ohm - 1) > _FAR_FROM_PREVIOUS:
            values = {"value": row.value, "point": row.point, "now": f"{ohm:.5g}"}
            findings.error(row.at("value"), message("prt.far_previous", **values))
        yield Change(
            point=row.point,
            previous=row.value,
            change_mk=(ohm - row.value) / ohm_per_k * MK_PER_K,
            date=row.date,
            certificate_number=row.certificate_number,
        )
