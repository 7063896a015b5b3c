"""One thermometer's measurements become its reduction."""

import dataclasses
from collections.abc import Sequence
from typing import TypeVar

from sprtcal.errors import ArgumentError, Caution, OutOfRangeError
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.bases import bases_of
from sprtcal.reduction.calibration import calibration_on
from sprtcal.reduction.doubts import warn_of_gaps, warn_of_size
from sprtcal.reduction.drift import changes_since, stability_of, warn_of_earlier_values
from sprtcal.reduction.fits import possible_subranges, widest_on_each_side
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
from sprtcal.reduction.scale import CHECK, WATER, covers, nominal_k
from sprtcal.reduction.series import Series
from sprtcal.reduction.traceability import standards_used
from sprtcal.reduction.water import mean_self_heating_mk, water_points
from sprtcal.runs.model import Basis, Run
from sprtcal.text import message, say

_Record = TypeVar("_Record", Details, Inspection)


def reduce_thermometer(
    series: Series,
    measurements: Sequence[Measurement],
    references: Sequence[Series],
    run: Run,
    method: Method,
    ambient: Ambient,
) -> Reduction:
    """Return the reduction, as yet without uncertainties or the run's own warnings."""
    entry, findings = series.entry, series.findings
    previous = [row for row in run.previous if row.serial == entry.serial]
    bases = bases_of(series, measurements, method)
    subranges = entry.subranges or method.subranges or _default_subranges(series, measurements)
    stability = stability_of(measurements, previous, bases[0], method)
    calibrations = _calibrations(series, measurements, bases, subranges, method)
    if stability and not calibrations and all(m.stage for m in measurements):
        calibrations = [_last_stage(stability)]
    changes = changes_since(previous, calibrations, method, findings)
    consulted = {reading.serial for m in measurements for reading in m.references}
    references = [reference for reference in references if reference.entry.serial in consulted]
    standards = standards_used(series, references, run)
    warn_of_gaps(series, measurements)
    warn_of_earlier_values(entry, previous, run.details.date, findings)
    warn_of_size(series, calibrations)
    return Reduction(
        serial=entry.serial,
        role=entry.role,
        verification=entry.verification or ("subsequent" if previous else "initial"),
        self_heating_mk=mean_self_heating_mk(measurements, method),
        zero_power_r_tpw_ohm=_zero_power_r_tpw(measurements, calibrations, method),
        ambient=ambient,
        calibrations=tuple(calibrations),
        subranges=tuple(subranges),
        measurements=tuple(measurements),
        exclusions=_exclusions(series),
        stability=stability,
        changes=changes,
        standards=standards,
        inspection=_copied(Inspection, entry),
        details=_copied(Details, entry, run.details),
        method=method,
        warnings=(*findings.warnings, *(w for one in references for w in _about_reference(one))),
    )


def _default_subranges(series: Series, measurements: Sequence[Measurement]) -> tuple[int, ...]:
    measured = dict.fromkeys(m.point for m in measurements if m.point not in (WATER, CHECK))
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
    series: Series,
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
        series.findings.refuse(series.visits[0].first.table.heading, cause)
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


def _exclusions(series: Series) -> tuple[Exclusion, ...]:
    return tuple(
        Exclusion(
            point=row.point, value=row.resistance_ohm or row.ratio or row.w, reason=row.exclude
        )
        for visit in series.visits
        for row in visit.rows
        if row.exclude
    )


def _about_reference(reference: Series) -> list[Caution]:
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
