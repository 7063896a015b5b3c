"""The least-squares curve through a PRT's points, in either form, and how errors pass into it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sprtcal import cvd, its90
from sprtcal._least_squares import pseudo_inverse
from sprtcal.cvd.internal import coefficient_count, rising_span_k, terms
from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.its90.internal import SUBRANGES, TPW_K, Floats, delta_slope, reference_for, term_matrix
from sprtcal.reduction.calibrate.curve import BEYOND_POINTS_K, CertifiedCurve, fitted_curve
from sprtcal.reduction.calibrate.water import resistance_on
from sprtcal.reduction.logs.noise import Mask
from sprtcal.reduction.model import FittedCurve, Measurement
from sprtcal.reduction.scale import AROUND_WATER, MK_PER_K, WATER, width_k, wr_slope
from sprtcal.runs.model import Basis, CurveForm
from sprtcal.text import Message, message

SAME_POINT_K = 1.0  # a bath that is set again to one temperature comes this close
_AS_WATER_K = 0.1 + 1e-9
_COVERING_K = 1.0 + 1e-9
_PASSES = 4  # R(TPW) from a bath needs the thermometer's slope, and the d term needs its W(Al)


class Points(NamedTuple):
    """What is fitted. `water` marks the points that were measured in a water cell."""

    t90_k: Floats
    ohm: Floats
    water: Mask


@dataclass(frozen=True, slots=True)
class Solution:
    """A fitted curve, and what its uncertainty and its residuals are worked out from."""

    record: FittedCurve  # as yet without residuals or uncertainty
    curve: CertifiedCurve
    residuals_mk: Floats
    # A row for each temperature given: how far the curve there moves per kelvin at each point.
    sensitivity: Callable[[Floats], Floats]

    @property
    def count(self) -> int:
        """The number of coefficients that were fitted."""
        fitted = self.record.coefficients
        return len(fitted) - (self.record.form == "CVD" and not fitted["c"])


def points_to_fit(measurements: Sequence[Measurement], basis: Basis) -> Points:
    """Return each measurement as one point."""
    return Points(
        t90_k=np.array([each.actual_t90_k for each in measurements]),
        ohm=np.array([resistance_on(each, basis) for each in measurements]),
        water=np.array([each.point == WATER for each in measurements]),
    )


def repeats(t90_k: Sequence[float]) -> list[list[int]]:
    """Return the places of the points at each distinct temperature, coldest first."""
    groups: list[list[int]] = []
    for place in sorted(range(len(t90_k)), key=t90_k.__getitem__):
        if not groups or t90_k[place] - t90_k[groups[-1][0]] > SAME_POINT_K:
            groups.append([])
        groups[-1].append(place)
    return [sorted(group) for group in groups]


def lacking(form: CurveForm, points: Points) -> list[Message]:
    """Return what the points lack to fix a curve of this form."""
    if form == "CVD":
        needed, found = coefficient_count(points.t90_k), _distinct(points.t90_k)
        return [message("prt.gap_cvd", needed=needed, found=found)] if found < needed else []
    gaps = [] if _water(points).any() else [message("prt.gap_water")]
    sides = sides_of(points.t90_k)
    for number, used in sides.items():
        needed, found = (
            len(SUBRANGES[number].terms),
            _distinct(points.t90_k[used & _away(points.t90_k)]),
        )
        if found < needed:
            gaps.append(message("prt.gap_its90", subrange=number, needed=needed, found=found))
    return gaps if sides else [*gaps, message("prt.gap_away")]


def solve(form: CurveForm, points: Points) -> Solution | None:
    """Fit points that lack nothing. Return `None` if no curve that rises throughout fits them."""
    try:
        coefficients, sensitivity = (_cvd if form == "CVD" else _its90)(points)
        low_k, high_k = float(points.t90_k.min()), float(points.t90_k.max())
        record = FittedCurve(form=form, coefficients=coefficients, low_k=low_k, high_k=high_k)
        curve = fitted_curve(record)
    except (ArgumentError, OutOfRangeError):
        return None
    ohm_per_mk = curve.slope(points.t90_k) * curve.base_ohm / MK_PER_K
    residuals_mk = (points.ohm - curve.resistance(points.t90_k)) / ohm_per_mk
    return Solution(record, curve, residuals_mk, sensitivity)


_Fitted = tuple[dict[str, float], Callable[[Floats], Floats]]


def _cvd(points: Points) -> _Fitted:
    curve, count = cvd.fit(points.t90_k, points.ohm), coefficient_count(points.t90_k)
    low_k, high_k = rising_span_k(curve)
    if (
        points.t90_k.min() - BEYOND_POINTS_K < low_k
        or points.t90_k.max() + BEYOND_POINTS_K > high_k
    ):
        raise OutOfRangeError(message("cvd.turns_back"))
    slopes = curve.slope(points.t90_k, extrapolate=True)
    gains = pseudo_inverse(terms(points.t90_k, count)) * slopes

    def sensitivity(t90_k: Floats) -> Floats:
        return np.asarray(
            terms(t90_k, count) @ gains / curve.slope(t90_k, extrapolate=True)[:, None]
        )

    return {"r0_ohm": curve.r0_ohm, "a": curve.a, "b": curve.b, "c": curve.c}, sensitivity


def _its90(points: Points) -> _Fitted:
    """Fit W − Wr on each side of the water point, with one R(TPW) for both."""
    water, sides = _water(points), sides_of(points.t90_k)
    deviations = [its90.Deviation(n, dict.fromkeys(SUBRANGES[n].names, 0.0)) for n in sides]
    for _ in range(_PASSES):
        near_k = points.t90_k[water]
        nearly_one = [_on_side(deviations, t).ratio(t, extrapolate=True) for t in near_k.tolist()]
        r_tpw_ohm = float(np.mean(points.ohm[water] / np.where(near_k == TPW_K, 1, nearly_one)))
        w = points.ohm / r_tpw_ohm
        deviations = [_refitted(d, points.t90_k, w, sides[d.subrange]) for d in deviations]
    coefficients = {"r_tpw_ohm": r_tpw_ohm}
    for each in deviations:
        names = SUBRANGES[each.subrange].readout_names
        coefficients |= dict(zip(names, each.coefficients.values(), strict=True))
    slopes = its90.reference_slope(points.t90_k)
    own_slope = wr_slope(TPW_K) / (1 - delta_slope(deviations[-1], 1.0))
    in_r_tpw = water * own_slope / water.sum()  # its relative change, per kelvin at each point

    def on_side(deviation: its90.Deviation, t90_k: Floats) -> Floats:
        def scaling(ratios: Floats) -> Floats:  # what that change does to the Wr that is read
            return np.outer(ratios * (1 - delta_slope(deviation, ratios)), in_r_tpw)

        used, ratios = sides[deviation.subrange], deviation.ratio(t90_k, extrapolate=True)
        in_delta_w = np.diag(slopes)[used] - scaling(w[used])
        gains = pseudo_inverse(term_matrix(deviation, w[used])) @ in_delta_w
        in_wr = term_matrix(deviation, ratios) @ gains + scaling(ratios)
        return np.asarray(in_wr / its90.reference_slope(t90_k)[:, None])

    def sensitivity(t90_k: Floats) -> Floats:
        rows, cold = np.empty((t90_k.size, w.size)), t90_k < TPW_K
        rows[cold] = on_side(deviations[0], t90_k[cold])
        rows[~cold] = on_side(deviations[-1], t90_k[~cold])
        return rows

    return coefficients, sensitivity


def _on_side(deviations: Sequence[its90.Deviation], t90_k: float) -> its90.Deviation:
    return deviations[0 if t90_k < TPW_K else -1]


def _refitted(last: its90.Deviation, t90_k: Floats, w: Floats, used: Mask) -> its90.Deviation:
    subrange = SUBRANGES[last.subrange]
    delta_w = w[used] - reference_for(subrange).ratio(t90_k[used])
    values = pseudo_inverse(term_matrix(last, w[used])) @ delta_w
    return its90.Deviation(last.subrange, dict(zip(subrange.names, values, strict=True)))


def _water(points: Points) -> Mask:
    """Return the points that give R(TPW): water cells, or else baths that are close to one."""
    return points.water if points.water.any() else np.abs(points.t90_k - TPW_K) <= _AS_WATER_K


def _away(t90_k: Floats) -> Mask:
    return np.abs(t90_k - TPW_K) > _COVERING_K


def sides_of(t90_k: Floats) -> dict[int, Mask]:
    """Return the narrowest subrange on each side, the cold one first, with the points it fits.

    Hg to Ga serves both sides if it can. It also borrows warm points if it has too few cold ones.
    """
    away, sides = _away(t90_k), {}
    cold, warm = away & (t90_k < TPW_K), away & (t90_k > TPW_K)
    if cold.any():
        number = _narrowest(range(1, AROUND_WATER + 1), t90_k.min())
        sides[number] = ~warm
        within = t90_k <= SUBRANGES[number].high_k + _COVERING_K
        if number == AROUND_WATER and within.all():
            return {number: within}
        if number == AROUND_WATER and _distinct(t90_k[cold]) < len(SUBRANGES[number].terms):
            sides[number] = within
    if warm.any():
        sides[_narrowest(range(AROUND_WATER + 1, max(SUBRANGES) + 1), t90_k.max())] = ~cold
    return sides


def _narrowest(numbers: range, t90_k: float) -> int:
    def covers(number: int) -> bool:
        subrange = SUBRANGES[number]
        return subrange.low_k - _COVERING_K <= t90_k <= subrange.high_k + _COVERING_K

    return min(filter(covers, numbers), key=width_k, default=numbers[0])


def _distinct(t90_k: Floats) -> int:
    return len(repeats(t90_k.tolist()))
