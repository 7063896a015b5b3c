"""A sample and its temperature become a measurement: means per current, and self-heating."""

from collections.abc import Sequence

from sprtcal import its90
from sprtcal.its90._points import TPW_K
from sprtcal.reduction.levels import heating_line, levels_of
from sprtcal.reduction.model import Measurement, Method, RawReading
from sprtcal.reduction.scale import MK_PER_K, WATER, wr, wr_slope
from sprtcal.reduction.series import Sample, Series
from sprtcal.reduction.temperatures import Temperature


def measurement_of(
    sample: Sample, temperature: Temperature, series: Series, method: Method
) -> Measurement:
    """Average the sample's rows, each first brought to the mean temperature along the scale."""
    visit, t90_k = sample.visit, temperature.t90_k
    r_tpw_ohm = series.rough_r_tpw_ohm or sample.typical_ohm / wr(t90_k)
    if visit.point == WATER:
        ohm_per_mk = water_ohm_per_mk(sample.typical_ohm, method)
    else:
        ohm_per_mk = r_tpw_ohm * wr_slope(t90_k) / MK_PER_K
    readings = _at_mean_temperature(sample.readings, temperature, r_tpw_ohm)
    levels = levels_of(visit.kept, readings, ohm_per_mk, series.findings)
    line = None if sample.finished_w else heating_line(levels)
    stated_k = visit.typed("uncertainty_k")
    return Measurement(
        point=visit.point,
        qualifier=visit.first.qualifier,
        stage=visit.first.stage,
        cell=visit.cell,
        standard_resistor=", ".join(map(resistor_name, sample.resistors)),
        levels=levels,
        finished_w=sample.finished_w,
        zero_power_ohm=line[0] if line else None,
        self_heating_mk=line[1] * (levels[0].current_ma or 0) ** 2 / ohm_per_mk if line else None,
        actual_t90_k=t90_k,
        temperature_source=temperature.source,
        depth_m=temperature.depth_m,
        pressure_pa=temperature.pressure_pa,
        hydrostatic_mk=temperature.hydrostatic_mk,
        pressure_mk=temperature.pressure_mk,
        cell_offset_mk=temperature.cell_offset_mk,
        references=temperature.references,
        stated_uncertainty_mk=max(stated_k) * MK_PER_K if stated_k else None,
        notes=tuple(dict.fromkeys(row.note for row in visit.kept if row.note)),
        time=visit.first.time,
    )


def water_ohm_per_mk(r_tpw_ohm: float, method: Method) -> float:
    """Return the sensitivity at the TPW: the procedure's fixed one, or the thermometer's own."""
    return (method.ohm_per_kelvin or r_tpw_ohm * wr_slope(TPW_K)) / MK_PER_K


def resistor_name(resistor: str | float) -> str:
    """Return a standard resistor's name, or its value where it has none."""
    return resistor if isinstance(resistor, str) else f"{resistor:.12g} Ω"


def _at_mean_temperature(
    readings: Sequence[RawReading], temperature: Temperature, r_tpw_ohm: float
) -> Sequence[RawReading]:
    if len(set(temperature.by_row_k)) < 2:
        return readings
    steps_ohm = r_tpw_ohm * (wr(temperature.t90_k) - its90.reference_ratio(temperature.by_row_k))
    return [
        reading._replace(drift_ohm=float(step_ohm))
        for reading, step_ohm in zip(readings, steps_ohm, strict=True)
    ]
