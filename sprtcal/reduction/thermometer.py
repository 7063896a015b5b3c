"""One thermometer's measurements become its reduction."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from sprtcal.errors import ArgumentError, Caution, OutOfRangeError
from sprtcal.its90.internal import SUBRANGES
from sprtcal.reduction.calibrate.bases import bases_of
from sprtcal.reduction.calibrate.calibration import calibration_on
from sprtcal.reduction.calibrate.fits import possible_subranges, widest_on_each_side
from sprtcal.reduction.calibrate.stability import (
    by_point,
    changes_since,
    stability_of,
    warn_of_earlier_values,
)
from sprtcal.reduction.calibrate.staged_points import (
    refuse_stages_without_water,
    with_staged_points,
)
from sprtcal.reduction.calibrate.water import is_water, mean_self_heating_mk, water_points
from sprtcal.reduction.circumstances import standards_used
from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import (
    Ambient,
    Calibration,
    Details,
    Exclusion,
    Inspection,
    Measurement,
    Method,
    Reduction,
    Stability,
)
from sprtcal.reduction.prt.suggestion import fit_no_subrange, is_industrial
from sprtcal.reduction.prt.thermometer import calibrate_prt
from sprtcal.reduction.scale import CHECK, WATER, covers, nominal_k
from sprtcal.runs.long_readings import stating
from sprtcal.runs.model import Basis, Previous, Run
from sprtcal.text import message, say

_Record = TypeVar("_Record", Details, Inspection)


def reduce_thermometer(
    series: VisitSeries,
    measurements: Sequence[Measurement],
    references: Sequence[VisitSeries],
    run: Run,
    method: Method,
    ambient: Ambient,
    cmc_mk: Mapping[str, float],
) -> Reduction:
    """Return the reduction, as yet without the run's own warnings or an SPRT's uncertainties."""
    entry, findings = series.entry, series.findings
    previous = [row for row in run.previous if row.serial == entry.serial]
    reduction = Reduction(
        serial=entry.serial,
        role=entry.role,
        decision_rule=entry.decision_rule,
        verification=entry.verification or ("subsequent" if previous else "initial"),
        ambient=ambient,
        measurements=tuple(measurements),
        exclusions=_exclusions(series),
        inspection=_copied(Inspection, entry),
        details=_copied(Details, entry, run.details),
        method=method,
    )
    if method.thermometer == "PRT":
        reduction = calibrate_prt(reduction, series, run.budget, previous, cmc_mk)
    else:
        reduction = _calibrate_sprt(reduction, series, previous)
    consulted = {reading.serial for m in measurements for reading in m.references}
    references = [reference for reference in references if reference.entry.serial in consulted]
    standards = standards_used(series, references, run)
    warn_of_gaps(series, measurements if method.thermometer == "SPRT" else ())
    warn_of_earlier_values(previous, run.details.date, findings)
    about_references = (warning for one in references for warning in _about_reference(one))
    return replace(reduction, standards=standards, warnings=(*findings.warnings, *about_references))


def _calibrate_sprt(
    reduction: Reduction, series: VisitSeries, previous: Sequence[Previous]
) -> Reduction:
    entry, measurements, method = series.entry, reduction.measurements, reduction.method
    bases = bases_of(series, measurements, method)
    subranges = () if entry.points_only else _subranges(series, measurements, method)
    refuse_stages_without_water(measurements, series.findings)
    stability = stability_of(measurements, previous, bases[0], method)
    calibrations = _calibrations(series, measurements, bases, subranges, method)
    if stability and not calibrations and all(m.stage for m in measurements):
        calibrations = [_last_stage(stability)]
    changes = changes_since(previous, calibrations, method, series.findings)
    if stability:
        earlier = by_point(previous, stability.basis, bases[0]).values()
        stability = with_staged_points(
            stability, measurements, calibrations, earlier, changes, method
        )
    fits_none = not entry.points_only and fit_no_subrange(measurements, subranges)
    if fits_none or is_industrial(series, [m.actual_t90_k for m in measurements]):
        series.findings.warn("prt-procedure", message("prt.suggestion"))
    return replace(
        reduction,
        self_heating_mk=mean_self_heating_mk(measurements, method),
        zero_power_r_tpw_ohm=_zero_power_r_tpw(measurements, calibrations, method),
        calibrations=tuple(calibrations),
        subranges=tuple(subranges),
        points_only=entry.points_only,
        stability=stability,
        changes=changes,
    )


def _subranges(
    series: VisitSeries, measurements: Sequence[Measurement], method: Method
) -> tuple[int, ...]:
    """Return those that the run or its procedure asks for, or else the widest possible."""
    if asked := series.entry.subranges or method.subranges:
        return asked
    used = (m for m in measurements if not m.stage)
    measured = dict.fromkeys(m.point for m in used if m.point not in (WATER, CHECK))
    subranges = widest_on_each_side(possible_subranges(measured))
    beyond = [
        point
        for point in measured
        if (t90_k := nominal_k(point))
        and not any(covers(n, t90_k) or point in SUBRANGES[n].points for n in subranges)
    ]
    if subranges and beyond:
        series.findings.warn("not-certified", message("reduction.not_certified", points=beyond))
    return subranges


def _calibrations(
    series: VisitSeries,
    measurements: Sequence[Measurement],
    bases: Sequence[Basis],
    subranges: Sequence[int],
    method: Method,
) -> list[Calibration]:
    typed_ohm = series.entry.r_tpw_ohm if measurements else None
    try:
        found = [calibration_on(b, measurements, subranges, method, typed_ohm) for b in bases]
    except (ArgumentError, OutOfRangeError) as error:  # the scale refuses these points
        cause = message("reduction.no_fit", serial=series.entry.serial, cause=error.cause)
        series.findings.error(series.visits[0].first.table.heading, cause)
        return []
    return list(filter(None, found))


def _last_stage(stability: Stability) -> Calibration:
    """A stability test alone still has an R(TPW) to report."""
    return Calibration(basis=stability.basis, r_tpw_ohm=stability.stages[-1].r_tpw_ohm)


def _zero_power_r_tpw(
    measurements: Sequence[Measurement], calibrations: Sequence[Calibration], method: Method
) -> float | None:
    water = water_points(measurements, "zero-power", method)
    if water.places:
        return water.mean_ohm(water.reported())
    return next((c.r_tpw_ohm for c in calibrations if c.basis == "zero-power"), None)


def _exclusions(series: VisitSeries) -> tuple[Exclusion, ...]:
    return tuple(
        Exclusion(
            point=row.point, value=row.resistance_ohm or row.ratio or row.w, reason=row.exclude
        )
        for visit in series.visits
        for row in stating(visit.rows, "exclude")
    )


def _about_reference(reference: VisitSeries) -> list[Caution]:
    key, serial = "reduction.of_reference", reference.entry.serial
    return [
        Caution(
            warning.id,
            say(key, "en", serial=serial, text=warning.message),
            say(key, "zh", serial=serial, text=warning.message_zh),
        )
        for warning in reference.findings.warnings
    ]


def _copied(record: type[_Record], *sources: object) -> _Record:
    """Fill each field of `record` from the first of `sources` that has one of that name."""
    names = (field.name for field in dataclasses.fields(record))
    return record(**{n: next(getattr(s, n) for s in sources if hasattr(s, n)) for n in names})


def warn_of_gaps(series: VisitSeries, measurements: Sequence[Measurement]) -> None:
    """Point out what is missing, unused or mixed in the readings."""
    warn = series.findings.warn
    if not series.entry.serial:
        warn("no-serial", message("reduction.no_serial"))
    read = [m for m in measurements if m.point != WATER and not m.finished_w]
    if read and series.entry.r_tpw_ohm is not None and not any(map(is_water, measurements)):
        warn("typed-r-tpw", message("reduction.typed_r_tpw"))
    for visit in series.visits:
        if visit.point == WATER and (odd := [r for r in stating(visit.kept, "w") if r.w != 1]):
            cause = message("reduction.water_ratio_unused", w=odd[0].w)
            warn("unused-value", cause, odd[0].at("w"))
    sources = {m.temperature_source for m in read if nominal_k(m.point)}
    if "cell" in sources and sources & {"typed", "references"}:
        points = list(dict.fromkeys(m.point for m in read if m.temperature_source == "cell"))
        warn("mixed-methods", message("reduction.mixed_methods", points=points))
