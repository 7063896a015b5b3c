"""What the reference thermometers of a comparison say of each temperature."""

import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from sprtcal import its90
from sprtcal.errors import OutOfRangeError
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.context import Findings
from sprtcal.reduction.labels import refuse_wrong_points
from sprtcal.reduction.measurements import measurement_of, water_ohm_per_mk
from sprtcal.reduction.model import Measurement, Method, ReferenceReading
from sprtcal.reduction.scale import MK_PER_K, WATER, width_k, wr
from sprtcal.reduction.series import Sample, Series
from sprtcal.reduction.temperatures import Temperature, cell_temperature
from sprtcal.reduction.visits import value_cell
from sprtcal.reduction.water import WaterPoints, is_water, self_heating_term, water_points
from sprtcal.runs.model import ReferenceCurve, Run, ThermometerEntry
from sprtcal.text import message
from sprtcal.text.numbers import decimals, significant

_COLD_K, _COLD_MARGIN_K, _MARGIN_K = 25.0, 0.2, 1.0  # JJG 350's windows, clause 18
_DRIFTED_MK = 5.0  # what JJG 350, Table 1, allows any thermometer at the TPW
_DISAGREEING_MK = 5.0  # what its clause 20 allows between two references

VisitKey = tuple[str, int]  # a point, and how many visits to it came before


@dataclass(frozen=True, slots=True)
class Reference:
    """A reference thermometer in a run, and the temperature that it read on each visit."""

    series: Series
    readings: dict[VisitKey, ReferenceReading]


def reference_of(
    series: Series, wanted: Collection[VisitKey], run: Run, method: Method
) -> Reference:
    """Reduce a reference on its own basis. Only at the `wanted` visits must it give a reading."""
    entry, findings, rough_ohm = series.entry, series.findings, series.rough_r_tpw_ohm
    if not entry.curves or rough_ohm is None:
        key = "reduction.reference_r_tpw" if entry.curves else "reduction.reference_unknown"
        findings.refuse(series.visits[0].first.at("serial"), message(key, serial=entry.serial))
        return Reference(series, {})
    refuse_wrong_points(series, [None] * len(series.samples))
    measurements = [_measurement(s, rough_ohm, series, run, method) for s in series.samples]
    water = water_points(measurements, entry.basis or "at-current", method)
    _warn_of_drift(series, water)
    readings = {}
    for place, (sample, measurement) in enumerate(zip(series.samples, measurements, strict=True)):
        visit = (sample.visit.point, sample.number)
        faults = findings if visit in wanted or is_water(measurement) else Findings()
        if _lacks_a_current(measurement, series):
            cause = message("reduction.reference_one_current", serial=entry.serial, point=visit[0])
            faults.refuse(sample.visit.first.at("current_ma"), cause)
        elif measurement.point != WATER:
            own_water = water.places and not sample.finished_w
            r_tpw_ohm = water.mean_ohm(water.dividing(place)) if own_water else entry.r_tpw_ohm
            if r_tpw_ohm is None:  # its only water points are stages
                cause = message("reduction.reference_r_tpw", serial=entry.serial)
                faults.refuse(series.visits[0].first.at("serial"), cause)
            elif reading := _reading(sample, measurement, r_tpw_ohm, entry, faults):
                readings[visit] = reading
    return Reference(series, readings)


def readings_beside(
    sample: Sample, series: Series, references: Sequence[Reference]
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
            series.findings.refuse(sample.visit.first.at("point"), cause)
        if reading := reference.readings.get((point, sample.number)):
            readings.append(reading)
    return tuple(readings)


def warn_of_contradiction(
    sample: Sample, typed_k: float, series: Series, references: Sequence[Reference]
) -> None:
    """A typed temperature comes first, so say where references that were read there disagree."""
    visit = (sample.visit.point, sample.number)
    read_k = [
        reference.readings[visit].t90_k
        for reference in references
        if visit in reference.readings
        and reference.series.visit_counts[visit[0]] == series.visit_counts[visit[0]]
    ]
    if read_k and abs(off_mk := (typed_k - statistics.fmean(read_k)) * MK_PER_K) > _DISAGREEING_MK:
        values = {"read": decimals(statistics.fmean(read_k), 4), "mk": significant(off_mk, 3)}
        cause = message("reduction.typed_against_references", point=visit[0], **values)
        series.findings.warn("typed-temperature", cause, sample.visit.first.at("temperature_k"))


def _measurement(
    sample: Sample, rough_ohm: float, series: Series, run: Run, method: Method
) -> Measurement:
    """Away from the TPW the temperature is yet to be found, and a rough one only scales scatter."""
    temperature = None
    if sample.visit.point == WATER:
        temperature = cell_temperature(sample, run, series.findings, is_comparison=True)
    rough_w = np.clip(sample.typical_ohm / rough_ohm, wr(13.5), wr(1235.0))
    rough = Temperature(t90_k=float(its90.reference_temperature(rough_w)), source="references")
    return measurement_of(sample, temperature or rough, series, method)


def _lacks_a_current(measurement: Measurement, series: Series) -> bool:
    has_zero_power = measurement.finished_w or measurement.zero_power_ohm is not None
    return series.entry.basis == "zero-power" and not has_zero_power


def _warn_of_drift(series: Series, water: WaterPoints) -> None:
    certified_ohm = series.entry.r_tpw_ohm
    if water.places and certified_ohm is not None:
        moves_ohm = [c.corrected_ohm - certified_ohm for c in water.corrections.values()]
        moved_mk = max(moves_ohm, key=abs) / water_ohm_per_mk(certified_ohm, water.method)
        if abs(moved_mk) > _DRIFTED_MK:
            cause = message("reduction.reference_drift", mk=significant(moved_mk, 3))
            series.findings.warn("reference-drift", cause)


def _reading(
    sample: Sample,
    measurement: Measurement,
    r_tpw_ohm: float,
    entry: ThermometerEntry,
    findings: Findings,
) -> ReferenceReading | None:
    """Convert with the narrowest subrange that covers the reading."""
    heating_ohm = self_heating_term(measurement, entry.basis or "at-current")
    resistance_ohm = measurement.levels[0].resistance_ohm + (heating_ohm or 0.0)
    for curve in sorted(entry.curves, key=lambda curve: width_k(curve.deviation.subrange)):
        if (t90_k := _temperature_on(curve, resistance_ohm / r_tpw_ohm)) is not None:
            return ReferenceReading(
                serial=entry.serial,
                resistance_ohm=resistance_ohm,
                r_tpw_ohm=r_tpw_ohm,
                subrange=curve.deviation.subrange,
                t90_k=t90_k,
                standard_uncertainty_mk=_uncertainty_mk(curve, t90_k),
            )
    cause = message(
        "reduction.reference_range",
        serial=entry.serial,
        point=measurement.point,
        w=significant(resistance_ohm / r_tpw_ohm, 6),
        subranges=[curve.deviation.subrange for curve in entry.curves],
    )
    findings.refuse(value_cell(sample.visit.first), cause)
    return None


def _temperature_on(curve: ReferenceCurve, w: float) -> float | None:
    try:
        t90_k = float(curve.deviation.temperature(w, extrapolate=True))
    except OutOfRangeError:
        return None
    subrange = SUBRANGES[curve.deviation.subrange]
    margin_k = _COLD_MARGIN_K if t90_k < _COLD_K else _MARGIN_K
    return t90_k if subrange.low_k - margin_k <= t90_k <= subrange.high_k + margin_k else None


def _uncertainty_mk(curve: ReferenceCurve, t90_k: float) -> float | None:
    if not curve.uncertainty:
        return None
    temperatures_k, uncertainties_k = zip(*curve.uncertainty, strict=True)
    return float(np.interp(t90_k, temperatures_k, uncertainties_k)) * MK_PER_K
