"""A check thermometer's measurements become the values of its charts, one for each plateau."""

import datetime as dt
import hashlib
import re
from collections.abc import Iterator, Sequence
from statistics import fmean

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.reduction.control.model import ChartName, CheckValue
from sprtcal.reduction.model import Calibration, Measurement, Reduction
from sprtcal.reduction.scale import WATER, as_millikelvin, wr
from sprtcal.runs.model import Previous

_START = re.compile(r"\b(start|begin|initial|before|pre)|开始|前|初", re.IGNORECASE)
_END = re.compile(r"\b(end|final|last|after|post)|结束|后|末", re.IGNORECASE)


def is_in_a_cell(measurement: Measurement) -> bool:
    """Return whether a measurement of the calibration rests on a fixed-point cell."""
    in_a_cell = measurement.temperature_source == "cell" or measurement.point == WATER
    return measurement.point in FIXED_POINTS and (in_a_cell or bool(measurement.cell))


def check_values(reduction: Reduction, earlier: Sequence[Previous] = ()) -> list[CheckValue]:
    """Return the values. `earlier` are the thermometer's previous results."""
    certified = {row.point for row in earlier if row.certificate_number or row.cells}
    measurements, details = reduction.measurements, reduction.details
    leading, other = [*reduction.calibrations, None, None][:2]
    previous = {c.point: c.previous for c in reduction.changes if c.point in certified}
    readings, values = _digest(reduction), []
    for plateaus in _plateaus_by_value(measurements):
        first, places = measurements[plateaus[0][0]], [n for one in plateaus for n in one]
        differences_mk = [_start_end_mk(reduction, one) for one in plateaus if len(one) > 1]
        chart = ChartName(
            serial=reduction.serial,
            manufacturer=details.manufacturer,
            point=first.point,
            cell=first.cell,
        )
        own = [measurements[place] for place in places]
        basis, rough_w = (leading.basis, None) if leading else _by_earlier_water(own, earlier)
        values.append(
            CheckValue(
                chart=chart,
                date=details.date or dt.date.max,
                value=_mean(leading, measurements, places),
                basis=basis,
                rough_w=rough_w,
                on_other_basis=_mean(other, measurements, places),
                start_end_mk=max(differences_mk, key=abs, default=None),
                previous=previous.get(first.point),
                readings=readings,
            )
        )
    return values


def _plateaus_by_value(measurements: Sequence[Measurement]) -> Iterator[list[list[int]]]:
    """Each plateau is a value, but all of a run's visits to one water cell are a single value."""
    water: dict[str, list[list[int]]] = {}
    for plateau in _plateaus(measurements):
        if (first := measurements[plateau[0]]).point == WATER:
            water.setdefault(first.cell, []).append(plateau)
        else:
            yield [plateau]
    yield from water.values()


def _plateaus(measurements: Sequence[Measurement]) -> list[list[int]]:
    """Successive measurements share a plateau. So do a start and an end with others between."""
    plateaus: list[list[int]] = []
    latest: dict[tuple[str, str], list[int]] = {}
    for place, now in enumerate(measurements):
        if not is_in_a_cell(now) or now.stage or (now.point == WATER and now.finished_w):
            continue
        own = latest.get((now.point, now.cell))
        if own is None and not now.cell and _END.search(now.qualifier):  # named at the start only
            own = next(
                (p for p in reversed(plateaus) if measurements[p[0]].point == now.point), None
            )
        ended = own is not None and _END.search(measurements[own[-1]].qualifier)
        follows = own is not None and own[-1] == place - 1 and not _START.search(now.qualifier)
        if own is None or not (follows or (_END.search(now.qualifier) and not ended)):
            own = latest[now.point, now.cell] = []
            plateaus.append(own)
        own.append(place)
    return plateaus


def _visits(
    calibration: Calibration, measurements: Sequence[Measurement], places: Sequence[int]
) -> list[float]:
    """Return R at the water point, or else W at the nominal temperature, of each visit."""
    corrections = [c for c in calibration.corrections if c.measurement in places]
    point = calibration.point(measurements[places[0]].point)
    if point is None or point.point == WATER:
        return [correction.corrected_ohm for correction in corrections]
    to_nominal = point.w - (point.measured_w - wr(point.actual_t90_k))
    return [
        c.measured_w - wr(measurements[c.measurement].actual_t90_k) + to_nominal
        for c in corrections
        if c.measured_w is not None
    ]


def _mean(
    calibration: Calibration | None, measurements: Sequence[Measurement], places: Sequence[int]
) -> float | None:
    visits = _visits(calibration, measurements, places) if calibration else []
    return fmean(visits) if visits else None


def _by_earlier_water(
    visits: Sequence[Measurement], earlier: Sequence[Previous]
) -> tuple[str, float | None]:
    """Return a basis, and W at the nominal temperature from the thermometer's last R(TPW)."""
    at_zero = [m.zero_power_ohm for m in visits if m.zero_power_ohm]
    at_current = [m.levels[0].resistance_ohm for m in visits]
    for basis, ohms in (("zero-power", at_zero), ("at-current", at_current)):
        water = [row.value for row in earlier if row.point == WATER and row.basis in (None, basis)]
        if water and len(ohms) == len(visits) and not any(m.finished_w for m in visits):
            to_nominal = [wr(FIXED_POINTS[m.point].t90_k) - wr(m.actual_t90_k) for m in visits]
            return basis, fmean(ohms) / water[-1] + fmean(to_nominal)
    return "", None


def _start_end_mk(reduction: Reduction, places: Sequence[int]) -> float:
    """A change is as good in R as in W, so it needs no water point."""
    start, end = (reduction.measurements[place] for place in (places[0], places[-1]))
    if start.zero_power_ohm and end.zero_power_ohm:
        ohms = [start.zero_power_ohm, end.zero_power_ohm]
    else:
        ohms = [start.levels[0].resistance_ohm, end.levels[0].resistance_ohm]
    change = wr(start.actual_t90_k) * ohms[1] / ohms[0] - wr(end.actual_t90_k)
    return as_millikelvin(change, start.actual_t90_k)


def _digest(reduction: Reduction) -> str:
    """What was read and when, whatever was typed beside it: a corrected depth is no new check."""
    read = [
        f"{m.time} {[f'{level.resistance_ohm:.11g}' for level in m.levels]}"
        for m in reduction.measurements
    ]
    text = "\n".join([reduction.details.record_number, *read])
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
