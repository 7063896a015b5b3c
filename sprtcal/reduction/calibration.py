"""Measurements become a calibration on one basis: corrections, ratios, points and fits."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from sprtcal.its90._points import TPW_K
from sprtcal.reduction.fits import fit_subrange, possible_subranges
from sprtcal.reduction.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Calibration, Correction, Measurement, Method, Point
from sprtcal.reduction.points import at_nominal, measured_points
from sprtcal.reduction.scale import MK_PER_K, WATER, nominal_k, wr_slope
from sprtcal.reduction.water import WaterPoints, self_heating_term, water_points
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
        if measurement.point != WATER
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
        water=dividing,
        r_tpw_ohm=r_tpw_ohm,
        measured_w=ohm / r_tpw_ohm,
    )
