"""A sample and its temperature become a measurement: means per current, and self-heating."""

from operator import not_
from typing import Any, cast

import numpy as np

from sprtcal import its90
from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.logs.noise import Floats
from sprtcal.reduction.measure.levels import heating_line, levels_of
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.measure.temperatures import Temperature
from sprtcal.reduction.model import Measurement, Method
from sprtcal.reduction.scale import MK_PER_K, WATER, wr, wr_slope
from sprtcal.runs.long_readings import stating, values_of, where


def measurement_of(
    sample: Sample, temperature: Temperature, series: VisitSeries, method: Method
) -> Measurement:
    """Average the sample's rows, each first brought to the mean temperature along the scale."""
    visit, t90_k = sample.visit, temperature.t90_k
    r_tpw_ohm = series.rough_r_tpw_ohm or sample.typical_ohm / wr(t90_k)
    if visit.point == WATER:
        ohm_per_mk = water_ohm_per_mk(sample.typical_ohm, method)
    else:
        ohm_per_mk = r_tpw_ohm * wr_slope(t90_k) / MK_PER_K
    levels = levels_of(sample, _to_mean_ohm(temperature, r_tpw_ohm))
    line = None if sample.finished_w else heating_line(levels)
    stated_k = visit.typed("uncertainty_k")
    noted = stating(visit.rows, "note")
    noted = where(noted, map(not_, values_of(noted, "exclude")))
    return Measurement(
        point=visit.point,
        qualifier=visit.first.qualifier,
        stage=visit.first.stage,
        cell=visit.cell,
        standard_resistor=", ".join(map(resistor_name, sample.resistors)),
        resistor_warming_ppm=sample.resistor_warming_ppm,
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
        notes=tuple(dict.fromkeys(values_of(noted, "note"))),
        logs=tuple(dict.fromkeys(filter(None, values_of(visit.rows, "log")))),
        time=next(row.time for row in visit.rows if not row.exclude),
        window=sample.log.window if sample.log else None,
        rows=cast("tuple[Any, ...]", visit.rows),
    )


def water_ohm_per_mk(r_tpw_ohm: float, method: Method) -> float:
    """Return the sensitivity at the TPW: the procedure's fixed one, or the thermometer's own."""
    return (method.ohm_per_kelvin or r_tpw_ohm * wr_slope(TPW_K)) / MK_PER_K


def resistor_name(resistor: str | float) -> str:
    """Return a standard resistor's name, or its value where it has none."""
    return resistor if isinstance(resistor, str) else f"{resistor:.12g} Ω"


def _to_mean_ohm(temperature: Temperature, r_tpw_ohm: float) -> Floats | float:
    """Return what brings each row from its own temperature to the mean."""
    by_row_k = np.array(temperature.by_row_k)
    if not (by_row_k.size and np.ptp(by_row_k)):
        return 0.0
    return r_tpw_ohm * (
        wr(temperature.t90_k) - np.asarray(its90.reference_ratio(by_row_k), dtype=np.float64)
    )
