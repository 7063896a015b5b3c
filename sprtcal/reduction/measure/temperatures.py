"""The temperature of a measurement: typed, from the references, or the cell's."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import (
    FIXED_POINTS,
    STANDARD_PRESSURE_PA,
    TPW_K,
    FixedPoint,
    hydrogen_vapour_temperature,
)
from sprtcal.reduction.context import standard_named
from sprtcal.reduction.measure.levels import weighted_mean
from sprtcal.reduction.measure.series import Sample
from sprtcal.reduction.measure.visits import Visit, off_the_triple_point
from sprtcal.reduction.model import ReferenceReading, TemperatureSource
from sprtcal.reduction.scale import MK_PER_K, WATER
from sprtcal.runs.model import Run, Standard
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import nearest
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_TYPED_AS_WATER_K = 0.005  # a temperature further off than this was not meant as 273.16 K


@dataclass(frozen=True, slots=True, kw_only=True)
class Temperature:
    """Where a sample was measured. The shifts add up to the cell's distance from its point."""

    t90_k: float
    source: TemperatureSource
    by_row_k: Sequence[float] = ()  # where the rows have temperatures of their own
    depth_m: float | None = None
    pressure_pa: float | None = None
    hydrostatic_mk: float | None = None
    pressure_mk: float | None = None
    cell_offset_mk: float | None = None
    references: tuple[ReferenceReading, ...] = ()


def stated_temperature(sample: Sample) -> Temperature | None:
    """Return the temperature that the sample's own rows state, if they do."""
    visit = sample.visit
    if visit.point == WATER or not (typed_k := visit.typed("temperature_k")):
        return None
    return Temperature(t90_k=_mean(typed_k, sample), source="typed", by_row_k=typed_k)


def compared_temperature(references: tuple[ReferenceReading, ...]) -> Temperature:
    """Return the mean of what the references read."""
    t90_k = statistics.fmean(reference.t90_k for reference in references)
    return Temperature(t90_k=t90_k, source="references", references=references)


def warn_of_unused_corrections(sample: Sample, findings: Findings) -> None:
    """A measured temperature or a finished W takes no correction: name any that was typed."""
    visit = sample.visit
    typed = {
        "cell": visit.cell and not sample.finished_w,
        "depth": visit.depth_m,
        "pressure": visit.typed("pressure_pa"),
        "offset": visit.cell_offset_k,
    }
    if unused := [message(f"reduction.unused_{name}") for name, value in typed.items() if value]:
        key = "reduction.finished_w" if sample.finished_w else "reduction.corrections_unused"
        findings.warn("unused-value", message(key, point=visit.point, values=unused))


def cell_temperature(
    sample: Sample, run: Run, findings: Findings, *, is_comparison: bool
) -> Temperature | None:
    """Return T90 + dT/dh·depth + dT/dp·(p − 101 325 Pa) + offset, or note why there is none."""
    visit, point = sample.visit, FIXED_POINTS.get(sample.visit.point)
    if point and point.state == "vapour" and visit.typed("pressure_pa"):
        return _vapour_temperature(sample, findings)
    if point is None or point.dt_dh_k_m is None:
        key = "reduction.no_temperature" if point is None else "reduction.no_vapour_temperature"
        findings.error(visit.first.at("temperature_k"), message(key, point=visit.point))
        return None
    if off_the_triple_point(visit.first):
        return _near_water(sample, findings)
    cell = _cell(visit, run, findings)
    depth_m = cell.depth_m if visit.depth_m is None else visit.depth_m
    if depth_m is None and is_comparison and point.name != WATER:
        cause = message("reduction.forgotten_temperature", point=point.name)
        findings.error(visit.first.at("temperature_k"), cause)
        return None
    if sample.finished_w:
        warn_of_unused_corrections(sample, findings)
        return Temperature(t90_k=point.t90_k, source="cell")
    _warn_of_cell(visit, depth_m, findings)
    offset_k = cell.cell_offset_k if visit.cell_offset_k is None else visit.cell_offset_k
    pressure_pa, pressure_k = _gas_pressure(sample, point, findings)
    shifts_k = (None if depth_m is None else point.dt_dh_k_m * depth_m, pressure_k, offset_k)
    hydrostatic_mk, pressure_mk, offset_mk = (None if k is None else k * MK_PER_K for k in shifts_k)
    return Temperature(
        t90_k=point.t90_k + sum(filter(None, shifts_k)),
        source="cell",
        depth_m=depth_m,
        pressure_pa=pressure_pa,
        hydrostatic_mk=hydrostatic_mk,
        pressure_mk=pressure_mk,
        cell_offset_mk=offset_mk,
    )


def _mean(by_row: Sequence[float], sample: Sample) -> float:
    return weighted_mean(by_row, sample.readings.n)


def _vapour_temperature(sample: Sample, findings: Findings) -> Temperature | None:
    visit = sample.visit
    pressures_pa = visit.typed("pressure_pa")
    by_row_k = []
    for row, pressure_pa in zip(visit.kept, pressures_pa, strict=True):
        try:
            by_row_k.append(hydrogen_vapour_temperature(visit.point, pressure_pa))
        except OutOfRangeError as error:
            findings.error(row.at("pressure_pa"), error.cause)
            return None
    return Temperature(
        t90_k=_mean(by_row_k, sample),
        source="vapour-pressure",
        by_row_k=by_row_k,
        pressure_pa=_mean(pressures_pa, sample),
    )


def _near_water(sample: Sample, findings: Findings) -> Temperature:
    """An ice point that stands in for the TPW is brought there like a cell with an offset."""
    t90_k = _mean(sample.visit.typed("temperature_k"), sample)
    findings.warn("not-a-water-cell", message("reduction.near_water", kelvin=decimals(t90_k, 4)))
    return Temperature(t90_k=t90_k, source="typed", cell_offset_mk=(t90_k - TPW_K) * MK_PER_K)


def _cell(visit: Visit, run: Run, findings: Findings) -> Standard:
    """Return the visit's row of Standards, or an empty one."""
    if not visit.cell:
        return Standard(name="")
    place = next(row for row in visit.rows if row.cell).at("cell")
    if standard := standard_named(run, visit.cell):
        if standard.point and standard.point != visit.point:
            values = {"name": visit.cell, "kind": standard.point, "point": visit.point}
            findings.error(place, message("reduction.wrong_cell", **values))
        return standard
    if known := nearest(visit.cell, (s.name for s in run.standards if s.kind == "cell" or s.point)):
        hint = message("reduction.nearest", name=known)
        findings.error(place, message("reduction.unknown_cell", name=visit.cell, hint=hint))
    else:
        findings.warn("unknown-standard", message("reduction.unlisted_cell", name=visit.cell))
    return Standard(name=visit.cell)


def _warn_of_cell(visit: Visit, depth_m: float | None, findings: Findings) -> None:
    if depth_m is None:
        findings.warn("no-depth", message("reduction.no_depth", point=visit.point))
    for t90_k in visit.typed("temperature_k")[:1]:  # only a water point comes here with one
        if abs(t90_k - TPW_K) > _TYPED_AS_WATER_K:
            cause = message("reduction.water_temperature_unused", kelvin=decimals(t90_k, 4))
            findings.warn("unused-value", cause)


def _gas_pressure(
    sample: Sample, point: FixedPoint, findings: Findings
) -> tuple[float | None, float | None]:
    """Return the pressure over a melting or freezing metal, and the shift in kelvin it makes."""
    if not (pressures_pa := sample.visit.typed("pressure_pa")):
        return None, None
    if point.state == "triple" or point.dt_dp_k_pa is None:
        findings.warn("unused-value", message("reduction.pressure_unused", point=point.name))
        return None, None
    pressure_pa = _mean(pressures_pa, sample)
    return pressure_pa, point.dt_dp_k_pa * (pressure_pa - STANDARD_PRESSURE_PA)
