"""How a thermometer has moved: since its last certificate, and through a stability test."""

import datetime as dt
import itertools
from collections.abc import Sequence

from sprtcal.its90.internal import FAR_FROM_WR
from sprtcal.reduction.calibrate.water import water_correction
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Calibration, Change, Measurement, Method, Stability, Stage
from sprtcal.reduction.scale import WATER, as_millikelvin, nominal_k
from sprtcal.runs.model import Basis, Previous
from sprtcal.sheets.findings import Findings
from sprtcal.text import message


def by_point(rows: Sequence[Previous], basis: Basis, leading: Basis) -> dict[str, Previous]:
    """Return the earlier value at each fixed point on `basis`."""
    return {r.point: r for r in rows if (r.basis or leading) == basis and nominal_k(r.point)}


def changes_since(
    rows: Sequence[Previous],
    calibrations: Sequence[Calibration],
    method: Method,
    findings: Findings,
) -> tuple[Change, ...]:
    """Compare with the earlier values on the leading basis, or else on the other one."""
    for calibration in calibrations:
        if earlier := by_point(rows, calibration.basis, calibrations[0].basis):
            return tuple(
                _change(earlier[point.point], point.w, point.t90_k, calibration, method, findings)
                for point in calibration.points
                if point.point in earlier
            )
    if calibrations and (row := next((row for row in rows if row.cells and row.basis), None)):
        cause = message("importing.other_basis", basis=row.basis)
        findings.warn("row-not-read", cause, row.at("basis"))
    return ()


def warn_of_earlier_values(
    rows: Sequence[Previous], date: dt.date | None, findings: Findings
) -> None:
    """Point out a date out of order, which may be left over from a copied file."""
    if later := next((row for row in rows if date and row.date and row.date > date), None):
        cause = message("reduction.previous_is_later", previous=later.date, date=date)
        findings.warn("previous-date", cause, later.at("date"))


def stability_of(
    measurements: Sequence[Measurement], rows: Sequence[Previous], leading: Basis, method: Method
) -> Stability | None:
    """Return the staged water points, on the leading basis where all staged points have it."""
    staged = [(place, m) for place, m in enumerate(measurements) if m.stage and m.point == WATER]
    if not staged:
        return None
    read = (m for m in measurements if m.stage and (m.point == WATER or not m.finished_w))
    basis = leading if all(m.zero_power_ohm for m in read) else "at-current"
    ohms = [water_correction(place, m, basis, method).corrected_ohm for place, m in staged]
    ohm_per_mk = water_ohm_per_mk(ohms[0], method)
    shifts_mk = [None, *((now - before) / ohm_per_mk for before, now in itertools.pairwise(ohms))]
    last = by_point(rows, basis, leading).get(WATER)
    return Stability(
        basis=basis,
        as_received_r_tpw_ohm=ohms[0],
        as_received_change_mk=(ohms[0] - last.value) / ohm_per_mk if last else None,
        range_mk=(max(ohms) - min(ohms)) / ohm_per_mk if len(ohms) > 1 else None,
        stages=tuple(
            Stage(stage=m.stage, r_tpw_ohm=ohm, shift_mk=shift_mk)
            for (_, m), ohm, shift_mk in zip(staged, ohms, shifts_mk, strict=True)
        ),
    )


def _change(
    row: Previous,
    w: float,
    t90_k: float,
    calibration: Calibration,
    method: Method,
    findings: Findings,
) -> Change:
    r_tpw_ohm = calibration.r_tpw_ohm
    if row.point == WATER:
        change_mk = (r_tpw_ohm - row.value) / water_ohm_per_mk(r_tpw_ohm, method)
        if row.cells and abs(row.value / r_tpw_ohm - 1) > FAR_FROM_WR:
            cause = message("reduction.far_previous", value=row.value, usual=f"{r_tpw_ohm:.4g}")
            findings.error(row.at("value"), cause)
    else:
        change_mk = as_millikelvin(w - row.value, t90_k)
    return Change(
        point=row.point,
        previous=row.value,
        change_mk=change_mk,
        date=row.date,
        certificate_number=row.certificate_number,
    )
