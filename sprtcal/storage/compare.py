"""Whether two results are the same: within a tolerance, and whatever their wording."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sprtcal.acceptance.checks import CHECKS
from sprtcal.acceptance.model import Result
from sprtcal.its90.internal import SUBRANGES
from sprtcal.reduction.calibrate.curve import fitted_curve
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Calibration, Fit
from sprtcal.reduction.scale import MK_PER_K, as_millikelvin, nominal_k, wr
from sprtcal.storage.codec import to_data

TOLERANCE_MK = 0.001

_RELATIVE, _ABSOLUTE = 1e-10, 1e-11  # in W or R, well under the tolerance at every point
# These magnify a reading's last bit.
_STATISTICS = ("coverage_factor", "degrees_of_freedom", "input_value", "sensitivity")
_WORDING = frozenset({"warnings", "note", "note_zh", "title", "title_zh", "component_zh"})
_ADVICE = frozenset({"doubts", "unvouched", "hidden_slip_mk"})  # for the lab, and not certified
_CURVE_STEPS = 25

_Values = Iterator[tuple[str, float | None]]
_Data = Mapping[str, Any]


def same(then: Result | _Data, now: Result, *, apart_from: str = "") -> bool:
    """Return whether `now` says all that `then` did, in every field but `apart_from`.

    Give `then` as its stored JSON data, so that keys added since are no difference.
    """
    before, after = to_data(then) if isinstance(then, Result) else then, to_data(now)
    rest = {k: v for k, v in before.items() if k not in ("checks", "rules", "control", apart_from)}
    old, new = _by_line(before), _by_line(after)
    return (
        _agree(rest, after, "")
        and not checks_moved(before, after)
        and all(_agree(check, new[line], "") for line, check in old.items() if line in new)
    )


def checks_moved(then: _Data, now: _Data) -> list[str]:
    """Return the ids of checks that end otherwise. A new one counts only if it objects."""
    old, new = _by_line(then), _by_line(now)
    moved = [
        check["id"]
        for line, check in old.items()
        if check["id"] in CHECKS and new.get(line, {}).get("status") != check["status"]
    ]
    for check in (check for line, check in new.items() if line not in old):
        lacking = check["required"] and check["status"] == "not assessed"
        if lacking or check["status"] in ("fail", "repeat"):
            moved.append(check["id"])
    return list(dict.fromkeys(moved))


def shifts_mk(then: Result, now: Result) -> dict[str, float | None]:
    """Return now minus then for each quantity of `then`; `None` if it is no longer given."""
    before, after = (
        {name: mk for name, mk in _values_mk(result, then) if mk is not None}
        for result in (then, now)
    )
    return {name: after[name] - mk if name in after else None for name, mk in before.items()}


def _by_line(result: _Data) -> dict[tuple[object, ...], _Data]:
    lines: dict[tuple[object, ...], _Data] = {}
    for check in result["checks"]:
        line: tuple[object, ...] = (check["id"], check.get("point"), check.get("item", ""))
        while line in lines:  # a point that was visited again
            line += ("again",)
        lines[line] = check
    return lines


def _agree(then: object, now: object, key: str) -> bool:
    if isinstance(then, dict) and isinstance(now, dict):
        worded = _WORDING | {"component"} if then.get("component_zh") else _WORDING
        worded |= _ADVICE
        unit = "_mk" if then.get("unit") == "mK" else ""
        return all(_agree(v, now.get(k), k + unit) for k, v in then.items() if k not in worded)
    if isinstance(then, list | tuple) and isinstance(now, list | tuple):
        pairs = zip(then, now, strict=False)
        return len(then) == len(now) and all(_agree(a, b, key) for a, b in pairs)
    if isinstance(then, float) and isinstance(now, float):
        relative = 1e-6 if key in _STATISTICS else _RELATIVE
        absolute = TOLERANCE_MK if "mk" in key.split("_") else _ABSOLUTE
        return math.isclose(then, now, rel_tol=relative, abs_tol=absolute)
    return then == now


def _values_mk(result: Result, then: Result) -> _Values:
    """Yield every reported quantity on a scale of mK, so that two results can be subtracted."""
    yield "self_heating_mk", result.self_heating_mk
    for place, measurement in enumerate(result.measurements, start=1):
        yield f"T90({measurement.point}, #{place})", measurement.actual_t90_k * MK_PER_K
    for check in (check for check in result.checks if check.unit == "mK" and check.id in CHECKS):
        yield " ".join(filter(None, (check.id, check.point, check.item))), check.value
    for change in result.changes:
        yield f"previous({change.point})", change.change_mk
    if result.stability:
        yield "stability.range_mk", result.stability.range_mk
    if result.prt and then.prt:
        yield from _prt_mk(result, then)
    if result.calibrations and then.calibrations:
        ohm_per_mk = water_ohm_per_mk(then.calibrations[0].r_tpw_ohm, then.method)
        if result.zero_power_r_tpw_ohm:
            yield "zero_power_r_tpw_ohm", result.zero_power_r_tpw_ohm / ohm_per_mk
        for calibration in result.calibrations:
            yield f"R(TPW), {calibration.basis}", calibration.r_tpw_ohm / ohm_per_mk
            yield from ((f"{n}, {calibration.basis}", mk) for n, mk in _curves_mk(calibration))


def _prt_mk(result: Result, then: Result) -> _Values:
    assert result.prt and then.prt
    for point, earlier in zip(result.prt.points, then.prt.points, strict=False):
        name = f"{point.point} #{point.measurement + 1}"
        yield f"R({name})", point.resistance_ohm / earlier.ohm_per_k * MK_PER_K
        yield f"error({name})", point.error_mk
        yield f"U({name})", point.expanded_uncertainty_mk
    if result.curve and then.curve:
        now, before = fitted_curve(result.curve), fitted_curve(then.curve)
        t90_k = np.linspace(before.low_k, before.high_k, _CURVE_STEPS)
        in_mk = now.resistance(t90_k) / (before.slope(t90_k) * before.base_ohm) * MK_PER_K
        yield from ((f"R({t:.1f} K)", float(mk)) for t, mk in zip(t90_k, in_mk, strict=True))
        yield from ((f"U({u.t90_k:.2f} K)", u.expanded_mk) for u in result.curve.uncertainty)


def _curves_mk(calibration: Calibration) -> _Values:
    yield "tpw_range_mk", calibration.tpw_range_mk
    for place, point in enumerate(calibration.points, start=1):
        name = point.point if nominal_k(point.point) else f"{point.point} #{place}"
        # W less Wr, so that a point whose temperature moves is not counted twice.
        yield f"W({name})", as_millikelvin(point.w - wr(point.t90_k), point.t90_k)
        yield f"U({name})", point.expanded_uncertainty_mk
    for fit in calibration.certified:
        yield from ((f"{name}, #{fit.subrange}", mk) for name, mk in _fit_mk(fit))


def _fit_mk(fit: Fit) -> _Values:
    subrange = SUBRANGES[fit.subrange]
    if fit.monotonic:
        t90_k = np.geomspace(subrange.low_k, subrange.high_k, _CURVE_STEPS)
        ratios = np.asarray(fit.deviation().ratio(t90_k))
        for t, w in zip(t90_k.tolist(), ratios.tolist(), strict=True):
            yield f"W({t:.1f} K)", as_millikelvin(w, t)
    for step in fit.uncertainty:
        yield f"U({step.t90_k:.2f} K)", step.expanded_mk
