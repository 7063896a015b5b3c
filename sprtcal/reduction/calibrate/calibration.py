"""Measurements become a calibration on one basis: corrections, ratios, points and fits."""

import statistics
from collections.abc import Collection, Sequence
from dataclasses import replace

from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.calibrate.fits import fit_subrange, possible_subranges, ratio_from_widest
from sprtcal.reduction.calibrate.water import WaterPoints, self_heating_term, water_points
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Calibration, Correction, Fit, Measurement, Method, Point
from sprtcal.reduction.scale import CHECK, MK_PER_K, WATER, as_millikelvin, nominal_k, wr, wr_slope
from sprtcal.runs.model import Basis


def calibration_on(
    basis: Basis,
    measurements: Sequence[Measurement],
    certified: Collection[int],
    method: Method,
    typed_r_tpw_ohm: float | None,
) -> Calibration | None:
    """Return the calibration, or nothing where R(TPW) was neither measured nor typed."""
    water = water_points(measurements, basis, method)
    r_tpw_ohm = water.mean_ohm(water.reported()) if water.places else typed_r_tpw_ohm
    if r_tpw_ohm is None:
        return None
    at_water = _with_drift(water, water_ohm_per_mk(r_tpw_ohm, method))
    elsewhere = [
        _correction(place, measurement, basis, water, typed_r_tpw_ohm or r_tpw_ohm)
        for place, measurement in enumerate(measurements)
        if measurement.point != WATER and not measurement.stage
    ]
    points = measured_points(elsewhere, measurements)
    fits = [
        fit_subrange(number, points, elsewhere, measurements, certified=number in certified)
        for number in possible_subranges([point.point for point in points])
    ]
    drifts_mk = [correction.drift_mk or 0.0 for correction in at_water]
    water_point = _water_point(water, measurements)
    points = [water_point, *(at_nominal(point, fits) for point in points)]
    return Calibration(
        basis=basis,
        r_tpw_ohm=r_tpw_ohm,
        tpw_current_ma=water_point.current_ma,
        tpw_range_mk=max(drifts_mk) - min(drifts_mk) if len(drifts_mk) > 1 else None,
        corrections=tuple(sorted(at_water + elsewhere, key=lambda c: c.measurement)),
        points=tuple(sorted(points, key=lambda point: point.t90_k)),
        fits=tuple(fits),
    )


def _with_drift(water: WaterPoints, ohm_per_mk: float) -> list[Correction]:
    corrections = list(water.corrections.values())
    return [
        replace(c, drift_mk=(c.corrected_ohm - corrections[0].corrected_ohm) / ohm_per_mk)
        for c in corrections
    ]


def _water_point(water: WaterPoints, measurements: Sequence[Measurement]) -> Point:
    places = water.reported()
    return Point(
        point=WATER,
        t90_k=TPW_K,
        w=1.0,
        actual_t90_k=TPW_K,
        measured_w=1.0,
        current_ma=measurements[places[-1]].levels[0].current_ma if places else None,
        measurements=places,
    )


def _correction(
    place: int, measurement: Measurement, basis: Basis, water: WaterPoints, typed_ohm: float
) -> Correction:
    """`typed_ohm` divides a finished W, and any reading in a run with no water point."""
    dividing = () if measurement.finished_w else water.dividing(place)
    r_tpw_ohm = water.mean_ohm(dividing) if dividing else typed_ohm
    return replace(point_correction(place, measurement, basis, r_tpw_ohm), water=dividing)


def point_correction(
    place: int, measurement: Measurement, basis: Basis, r_tpw_ohm: float
) -> Correction:
    """Return the working of a measurement away from the TPW."""
    reading_ohm = measurement.levels[0].resistance_ohm
    heating_ohm = self_heating_term(measurement, basis)
    ohm = reading_ohm + (heating_ohm or 0.0)
    in_a_cell = measurement.temperature_source == "cell"
    t90_k = (in_a_cell and nominal_k(measurement.point)) or measurement.actual_t90_k
    ohm_per_mk = r_tpw_ohm * wr_slope(t90_k) / MK_PER_K
    shifts_mk = (measurement.hydrostatic_mk, measurement.pressure_mk, measurement.cell_offset_mk)
    terms_ohm = [None if shift_mk is None else -shift_mk * ohm_per_mk for shift_mk in shifts_mk]
    return Correction(
        measurement=place,
        point=measurement.point,
        reading_ohm=reading_ohm,
        self_heating_ohm=heating_ohm,
        hydrostatic_ohm=terms_ohm[0],
        pressure_ohm=terms_ohm[1],
        cell_offset_ohm=terms_ohm[2],
        corrected_ohm=ohm + sum(filter(None, terms_ohm)),
        t90_k=t90_k,
        r_tpw_ohm=r_tpw_ohm,
        measured_w=ohm / r_tpw_ohm,
    )


def measured_points(
    corrections: Sequence[Correction], measurements: Sequence[Measurement]
) -> list[Point]:
    """Return one point for each name, and for each `check`, with W − Wr kept as measured."""
    ratios_by_point: dict[str | int, dict[int, float]] = {}
    for correction in corrections:
        if correction.measured_w is not None:
            key = correction.measurement if correction.point == CHECK else correction.point
            ratios_by_point.setdefault(key, {})[correction.measurement] = correction.measured_w
    return [_point(ratios, measurements) for ratios in ratios_by_point.values()]


def at_nominal(point: Point, fits: Sequence[Fit]) -> Point:
    """Take W at the nominal temperature from the widest fit that uses the point, if any does."""
    if point.t90_k == point.actual_t90_k:
        return point
    w = ratio_from_widest([fit for fit in fits if point.point in fit.points], point.t90_k)
    return point if w is None else replace(point, w=w)


def _point(ratios: dict[int, float], measurements: Sequence[Measurement]) -> Point:
    """`ratios` holds each visit's W, by the place of its measurement."""
    visits = [measurements[place] for place in ratios]
    actual_k = statistics.fmean(visit.actual_t90_k for visit in visits)
    deviations = [w - wr(measurements[place].actual_t90_k) for place, w in ratios.items()]
    deviation = statistics.fmean(deviations)
    t90_k = nominal_k(visits[0].point) or actual_k
    spread_mk = as_millikelvin(max(deviations) - min(deviations), actual_k)
    currents_ma = (visit.levels[0].current_ma for visit in visits)
    return Point(
        point=visits[0].point,
        t90_k=t90_k,
        w=wr(t90_k) + deviation,
        actual_t90_k=actual_k,
        measured_w=wr(actual_k) + deviation,
        current_ma=min((i for i in currents_ma if i is not None), default=None),
        measurements=tuple(ratios),
        spread_mk=spread_mk if len(visits) > 1 else None,
    )
