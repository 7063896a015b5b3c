"""What the reference thermometers of a comparison say of each temperature."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import CELSIUS_K, SUBRANGES, TPW_K
from sprtcal.reduction.calibrate.curve import cvd_range_k
from sprtcal.reduction.calibrate.water import WaterPoints, is_water, resistance_on, water_points
from sprtcal.reduction.measure.measurements import measurement_of
from sprtcal.reduction.measure.mislabelled import refuse_wrong_points
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.measure.temperatures import Temperature, cell_temperature
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import Measurement, Method, ReferenceReading
from sprtcal.reduction.scale import MK_PER_K, WATER, rough_t90_k
from sprtcal.runs.model import ReferenceCurve, Run, ThermometerEntry
from sprtcal.sheets.findings import Findings
from sprtcal.text import message
from sprtcal.text.numbers import significant

_COLD_K, _COLD_MARGIN_K, _MARGIN_K = 25.0, 0.2, 1.0  # JJG 350's windows, clause 18
MOST_LISTED = 300  # rows of one measurement, in the lab's record

VisitKey = tuple[str, int]  # a point, and how many visits to it came before


@dataclass(frozen=True, slots=True)
class ReferenceThermometer:
    """A reference thermometer in a run, and the temperature that it read on each visit."""

    series: VisitSeries
    readings: dict[VisitKey, ReferenceReading]
    measurements: Sequence[Measurement] = ()  # one for each sample
    water: WaterPoints | None = None


def reference_of(
    series: VisitSeries, wanted: Collection[VisitKey], run: Run, method: Method
) -> ReferenceThermometer:
    """Reduce a reference on its own basis. Only at the `wanted` visits must it give a reading."""
    entry, findings, rough_ohm = series.entry, series.findings, series.rough_r_tpw_ohm
    if not entry.curves or rough_ohm is None:
        key = "reduction.reference_r_tpw" if entry.curves else "reduction.reference_unknown"
        findings.error(series.visits[0].first.at("serial"), message(key, serial=entry.serial))
        return ReferenceThermometer(series, {})
    refuse_wrong_points(series, [None] * len(series.samples))
    measurements = [_measurement(s, rough_ohm, series, run, method) for s in series.samples]
    water = water_points(measurements, entry.basis or "at-current", method)
    readings = {}
    for place, (sample, measurement) in enumerate(zip(series.samples, measurements, strict=True)):
        visit = (sample.visit.point, sample.number)
        faults = findings if visit in wanted or is_water(measurement) else Findings()
        if _lacks_a_current(measurement, series):
            cause = message("reduction.reference_one_current", serial=entry.serial, point=visit[0])
            faults.error(sample.visit.first.at("current_ma"), cause)
        elif measurement.point != WATER:
            own_water = water.places and not sample.finished_w
            r_tpw_ohm = water.mean_ohm(water.dividing(place)) if own_water else entry.r_tpw_ohm
            if r_tpw_ohm is None:  # its only water points are stages
                cause = message("reduction.reference_r_tpw", serial=entry.serial)
                faults.error(series.visits[0].first.at("serial"), cause)
            elif reading := _reading(sample, measurement, r_tpw_ohm, entry, faults):
                dividing = water.dividing(place) if own_water else ()
                behind = (series.samples[each].visit.rows for each in dividing)
                listed = (row for rows in behind if len(rows) <= MOST_LISTED for row in rows)
                cells = tuple(dict.fromkeys(measurements[each].cell for each in dividing))
                readings[visit] = replace(reading, water_rows=tuple(listed), water_cells=cells)
    return ReferenceThermometer(series, readings, measurements, water)


def readings_beside(
    sample: Sample, series: VisitSeries, references: Sequence[ReferenceThermometer]
) -> tuple[ReferenceReading, ...]:
    """Return what each reference read on the same visit: the n-th pairs with the n-th."""
    point, readings = sample.visit.point, []
    for reference in references:
        theirs, own = reference.series.visit_counts[point], series.visit_counts[point]
        if theirs and theirs != own:
            cause = message(
                "reduction.unequal_visits",
                serial=series.entry.serial,
                own=own,
                point=point,
                reference=reference.series.entry.serial,
                theirs=theirs,
            )
            series.findings.error(sample.visit.first.at("point"), cause)
        if reading := reference.readings.get((point, sample.number)):
            readings.append(reading)
    return tuple(readings)


def _measurement(
    sample: Sample, rough_ohm: float, series: VisitSeries, run: Run, method: Method
) -> Measurement:
    """Away from the TPW the temperature is yet to be found, and a rough one only scales scatter."""
    temperature = None
    if sample.visit.point == WATER:
        temperature = cell_temperature(sample, run, series.findings, is_comparison=True)
    rough = Temperature(t90_k=rough_t90_k(sample.typical_ohm / rough_ohm), source="references")
    return measurement_of(sample, temperature or rough, series, method)


def _lacks_a_current(measurement: Measurement, series: VisitSeries) -> bool:
    has_zero_power = measurement.finished_w or measurement.zero_power_ohm is not None
    return series.entry.basis == "zero-power" and not has_zero_power


def _span_k(curve: ReferenceCurve) -> tuple[float, float]:
    if curve.cvd:
        return curve.measured_k or cvd_range_k(curve.cvd)
    assert curve.deviation
    subrange = SUBRANGES[curve.deviation.subrange]
    return curve.measured_k or (subrange.low_k, subrange.high_k)


def converted(curves: Sequence[ReferenceCurve], w: float) -> tuple[ReferenceCurve, float] | None:
    """Return the narrowest curve that covers a ratio, and the temperature that it gives."""
    for curve in sorted(curves, key=lambda curve: np.ptp(_span_k(curve))):
        if (t90_k := _temperature_on(curve, w)) is not None:
            return curve, t90_k
    return None


def _reading(
    sample: Sample,
    measurement: Measurement,
    r_tpw_ohm: float,
    entry: ThermometerEntry,
    findings: Findings,
) -> ReferenceReading | None:
    resistance_ohm = resistance_on(measurement, entry.basis or "at-current")
    if found := converted(entry.curves, resistance_ohm / r_tpw_ohm):
        curve, t90_k = found
        return ReferenceReading(
            serial=entry.serial,
            resistance_ohm=resistance_ohm,
            r_tpw_ohm=r_tpw_ohm,
            subrange=curve.deviation.subrange if curve.deviation else None,
            t90_k=t90_k,
            standard_uncertainty_mk=_uncertainty_mk(curve, t90_k),
            measured_k=curve.measured_k,
            level=measurement.levels[0],
            rows=sample.visit.rows,
        )
    ends_c = [f"{t90_k - CELSIUS_K:.6g}" for curve in entry.curves for t90_k in _span_k(curve)]
    is_prt = any(curve.cvd or curve.measured_k for curve in entry.curves)
    key = "prt.reference_range" if is_prt else "reduction.reference_range"
    if resistance_ohm < r_tpw_ohm and any(
        curve.cvd and not (curve.cvd.c or curve.measured_k) for curve in entry.curves
    ):
        key = "references.no_c"
    cause = message(
        key,
        low=min(ends_c, key=float),
        high=max(ends_c, key=float),
        serial=entry.serial,
        point=measurement.point,
        w=significant(resistance_ohm / r_tpw_ohm, 6),
        subranges=[curve.deviation.subrange for curve in entry.curves if curve.deviation],
    )
    findings.error(value_cell(sample.visit.first), cause)
    return None


def reading_moved(
    entry: ThermometerEntry, reading: ReferenceReading, ohm: float
) -> ReferenceReading:
    """Return the reading with its resistance a little higher, on the same curve."""
    found = converted(entry.curves, reading.resistance_ohm / reading.r_tpw_ohm)
    assert found
    ohm += reading.resistance_ohm
    t90_k = _indicated_k(found[0], ohm / reading.r_tpw_ohm)
    return replace(reading, resistance_ohm=ohm, t90_k=t90_k)


def _indicated_k(curve: ReferenceCurve, w: float) -> float:
    if curve.cvd:
        return float(curve.cvd.temperature(w * curve.cvd.resistance(TPW_K), extrapolate=True))
    assert curve.deviation
    return float(curve.deviation.temperature(w, extrapolate=True))


def _temperature_on(curve: ReferenceCurve, w: float) -> float | None:
    try:
        t90_k = _indicated_k(curve, w)
    except OutOfRangeError:
        return None
    low_k, high_k = _span_k(curve)
    margin_k = _COLD_MARGIN_K if t90_k < _COLD_K else _MARGIN_K
    return t90_k if low_k - margin_k <= t90_k <= high_k + margin_k else None


def _uncertainty_mk(curve: ReferenceCurve, t90_k: float) -> float | None:
    if not curve.uncertainty:
        return None
    temperatures_k, uncertainties_k = zip(*curve.uncertainty, strict=True)
    return float(np.interp(t90_k, temperatures_k, uncertainties_k)) * MK_PER_K
