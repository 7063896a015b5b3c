"""Each staged point beside the calibration: how the thermometer arrived, and how it leaves."""

import re
import statistics
from collections.abc import Collection, Sequence
from dataclasses import replace

from sprtcal.reduction.calibrate.calibration import point_correction
from sprtcal.reduction.calibrate.fits import ratio_from_widest
from sprtcal.reduction.calibrate.water import water_correction
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import (
    Calibration,
    Change,
    Correction,
    Measurement,
    Method,
    Stability,
    StagedPoint,
)
from sprtcal.reduction.scale import WATER, as_millikelvin, covers, nominal_k, wr
from sprtcal.runs.model import Basis, Previous
from sprtcal.sheets.findings import Findings
from sprtcal.text import message

SAYS_RECEIVED = re.compile("receiv|receipt|found|arriv|接收|收到", re.IGNORECASE)


def refuse_stages_without_water(measurements: Sequence[Measurement], findings: Findings) -> None:
    """Annealing moves R(TPW), so no water point of another stage may divide a staged reading."""
    with_water = {m.stage for m in measurements if m.point == WATER}
    for m in measurements:
        if m.stage and m.stage not in with_water:
            cause = message("arrival.no_water", point=m.point, stage=m.stage)
            findings.error(m.rows[0].at("stage"), cause)


def last_stage_unmarked(measurements: list[Measurement]) -> list[Measurement]:
    """Certify the last stage of a small job or a PRT, if all of its measurements have one.

    One that is named as received gives way to any other, wherever its rows stand.
    """
    if not (measurements and all(m.stage for m in measurements)):
        return measurements
    left = max(reversed(measurements), key=lambda m: not SAYS_RECEIVED.search(m.stage))
    return [replace(m, stage="") if m.stage == left.stage else m for m in measurements]


def dividing_water(measurements: Sequence[Measurement], place: int) -> int | None:
    """Return the water point that divides a staged measurement: its stage's next, or else last."""
    stage = measurements[place].stage
    own = [n for n, m in enumerate(measurements) if m.point == WATER and m.stage == stage]
    return next((each for each in own if each > place), own[-1] if own else None)


def staged_corrections(
    measurements: Sequence[Measurement], basis: Basis, method: Method
) -> list[Correction]:
    """Return the working of each staged measurement. A water point of its own stage divides it."""
    staged = [(place, m) for place, m in enumerate(measurements) if m.stage]
    water = {n: water_correction(n, m, basis, method) for n, m in staged if m.point == WATER}
    corrections = []
    for place, m in staged:
        if place in water:
            corrections.append(water[place])
        elif (dividing := dividing_water(measurements, place)) is not None:
            corrections.append(point_correction(place, m, basis, water[dividing].corrected_ohm))
    return corrections


def with_staged_points(
    stability: Stability,
    measurements: Sequence[Measurement],
    calibrations: Sequence[Calibration],
    previous: Collection[Previous],
    changes: Sequence[Change],
    method: Method,
) -> Stability:
    """Return `stability` with its points. `previous` holds the earlier values on its basis.

    An earlier value on the other basis is reached through the calibration, which has both.
    """
    left = next((each for each in calibrations if each.basis == stability.basis), None)
    corrections = staged_corrections(measurements, stability.basis, method)
    first = next(each.measurement for each in corrections if each.point == WATER)
    points = []
    for each in corrections:
        place, m = each.measurement, measurements[each.measurement]
        if place == first:
            value, as_left = each.corrected_ohm, left.r_tpw_ohm if left else None
            mk_per_unit = 1 / water_ohm_per_mk(value, method)
        elif each.measured_w is not None:
            typed = [row.w for row in m.rows if row.w and not row.exclude]
            t90_k = nominal_k(m.point) or m.actual_t90_k
            value = statistics.fmean(typed) if typed else each.measured_w
            value += _step(left, m.point, m.actual_t90_k, t90_k)
            as_left, mk_per_unit = _as_left(left, m.point, t90_k), as_millikelvin(1.0, t90_k)
        else:
            continue
        shift_mk = None if as_left is None else (as_left - value) * mk_per_unit
        direct = [(value - row.value) * mk_per_unit for row in previous if row.point == m.point]
        indirect = [
            change.change_mk - shift_mk
            for change in changes
            if change.point == m.point and shift_mk is not None
        ]
        points.append(
            StagedPoint(
                point=m.point,
                stage=m.stage,
                measurement=place,
                as_received=m.stage == measurements[first].stage,
                value=value,
                as_left=as_left,
                shift_mk=shift_mk,
                change_mk=next(iter(direct + indirect), None),
            )
        )
    return replace(stability, points=tuple(points))


def _fitted(calibration: Calibration | None, t90_k: float) -> float | None:
    fits = calibration.fits if calibration else ()
    return ratio_from_widest([fit for fit in fits if covers(fit.subrange, t90_k)], t90_k)


def _step(calibration: Calibration | None, point: str, actual_k: float, t90_k: float) -> float:
    """Return the rise of W from `actual_k` to `t90_k`: along a fit, or else along the scale."""
    fits = [fit for fit in calibration.fits if point in fit.points] if calibration else []
    start, end = ratio_from_widest(fits, actual_k), ratio_from_widest(fits, t90_k)
    return wr(t90_k) - wr(actual_k) if start is None or end is None else end - start


def _as_left(calibration: Calibration | None, point: str, t90_k: float) -> float | None:
    measured = calibration.point(point) if calibration and nominal_k(point) else None
    return measured.w if measured else _fitted(calibration, t90_k)
