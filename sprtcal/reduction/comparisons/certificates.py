"""One statement about a thermometer minus another, point by point, with En."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sprtcal.cvd import IEC_60751
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS, TPW_K
from sprtcal.reduction.calibrate.curve import CertifiedCurve, SubrangeCurve, fitted_curve
from sprtcal.reduction.model import Calibration, Reduction
from sprtcal.reduction.prt.fitting import SAME_POINT_K
from sprtcal.reduction.prt.points import celsius_name, resistance_near, round_temperatures_k
from sprtcal.reduction.scale import MK_PER_K, WATER, nominal_k, wr, wr_slope
from sprtcal.runs.model import Basis

_CURVE_STEP_C = 100  # between the points at which two bare Callendar–Van Dusen curves are compared
_EN_PLACES = 9  # so that the last bit of a float does not decide a tie


@dataclass(frozen=True, slots=True, kw_only=True)
class Value:
    """W at a fixed point; R in ohms at the TPW, or at a temperature."""

    point: str
    t90_k: float
    value: float
    expanded_mk: float | None = None
    from_curve: bool = False  # computed from coefficients, and not stated at this point

    @property
    def is_ratio(self) -> bool:
        """Whether it is a W."""
        return self.point in FIXED_POINTS and self.point != WATER


@dataclass(frozen=True, slots=True, kw_only=True)
class Statement:
    """What one side says of the thermometer on one basis."""

    values: Sequence[Value] = ()
    curve: CertifiedCurve | None = None
    currents_ma: frozenset[float] = field(default_factory=frozenset)


@dataclass(frozen=True, slots=True)
class Difference:
    """A minus B at one point. `a` and `b` are at the same temperature."""

    a: Value
    b: Value
    difference_mk: float

    @property
    def expanded_uncertainty_mk(self) -> float | None:
        """U of the difference between independent results, if both state one."""
        if self.a.expanded_mk is None or self.b.expanded_mk is None:
            return None
        return math.hypot(self.a.expanded_mk, self.b.expanded_mk)

    @property
    def en(self) -> float | None:
        """En = (A − B)/√(U(A)² + U(B)²)."""
        expanded_mk = self.expanded_uncertainty_mk
        return self.difference_mk / expanded_mk if expanded_mk else None

    @property
    def agrees(self) -> bool | None:
        """Whether |En| ≤ 1."""
        return None if self.en is None else round(abs(self.en), _EN_PLACES) <= 1


def statements_of(reduction: Reduction) -> Mapping[Basis, Statement]:
    """Return what a result says on each of its bases, the leading one first."""
    if not (prt := reduction.prt):
        return {each.basis: _of_calibration(each) for each in reduction.calibrations}
    values = []
    for t90_k in round_temperatures_k(reduction):
        near = [p for p in prt.points if abs(p.t90_k - t90_k) <= SAME_POINT_K]
        if near and (found := resistance_near(reduction, t90_k)):
            stated = [p.expanded_uncertainty_mk for p in near]
            largest = None if None in stated else max(filter(None, stated), default=None)
            name = celsius_name(t90_k, 0)
            values.append(Value(point=name, t90_k=t90_k, value=found[0], expanded_mk=largest))
    curve = fitted_curve(reduction.curve) if reduction.curve else None
    currents_ma = frozenset(filter(None, [prt.current_ma]))
    return {prt.basis: Statement(values=values, curve=curve, currents_ma=currents_ma)}


def differences(a: Statement, b: Statement) -> tuple[list[Difference], list[str]]:
    """Return A minus B wherever both speak, coldest first, and the points that only one has."""
    only_b = [v for v in b.values if not any(_is_at(own, v) for own in a.values)]
    places = [*a.values, *only_b]
    if a.curve and b.curve and all(map(_is_base, places)):
        places += [place for place in _along(a.curve, b.curve) if not (places and _is_base(place))]
    found, alone = [], []
    for place in sorted(places, key=lambda place: place.t90_k):
        if (one := _at(a, place)) and (other := _at(b, place)):
            change_mk = (one.value - other.value) / _slope(other) * MK_PER_K
            found.append(Difference(one, other, change_mk))
        else:
            alone.append(place.point)
    return found, alone


def _of_calibration(calibration: Calibration) -> Statement:
    water = calibration.point(WATER)
    values = [
        Value(
            point=WATER,
            t90_k=TPW_K,
            value=calibration.r_tpw_ohm,
            expanded_mk=water.expanded_uncertainty_mk if water else None,
        ),
        *(
            Value(point=p.point, t90_k=p.t90_k, value=p.w, expanded_mk=p.expanded_uncertainty_mk)
            for p in calibration.points
            if p.point != WATER and nominal_k(p.point)
        ),
    ]
    pieces = [SubrangeCurve(calibration.r_tpw_ohm, f) for f in calibration.certified if f.monotonic]
    currents_ma = [calibration.tpw_current_ma, *(point.current_ma for point in calibration.points)]
    return Statement(
        values=values,
        curve=CertifiedCurve(pieces) if pieces else None,
        currents_ma=frozenset(filter(None, currents_ma)),
    )


def _is_base(place: Value) -> bool:
    """Whether it is R(TPW) or R0, which says nothing of a curve's slope."""
    return abs(place.t90_k - TPW_K) <= SAME_POINT_K


def _is_at(value: Value, place: Value) -> bool:
    if value.is_ratio or place.is_ratio:
        return value.point == place.point
    return abs(value.t90_k - place.t90_k) <= SAME_POINT_K


def _at(statement: Statement, place: Value) -> Value | None:
    """Return the nearest stated value, brought to the place, or else the curve's."""
    if near := [value for value in statement.values if _is_at(value, place)]:
        own = min(near, key=lambda value: abs(value.t90_k - place.t90_k))
        moved = own.value + (place.t90_k - own.t90_k) * _slope(own, statement.curve)
        return replace(own, point=place.point, t90_k=place.t90_k, value=moved)
    curve, at_k = statement.curve, np.array([place.t90_k])
    if curve is None or not curve.limits_k[0] <= place.t90_k <= curve.limits_k[1]:
        return None
    expanded_mk = float(curve.expanded_uncertainty_mk(at_k)[0])
    return replace(
        place,
        value=float(curve.resistance(at_k)[0]) / (curve.r_tpw_ohm if place.is_ratio else 1),
        expanded_mk=expanded_mk if expanded_mk > 0 else None,
        from_curve=True,
    )


def _slope(value: Value, curve: CertifiedCurve | None = None) -> float:
    """Return the value's change for each kelvin: by its own curve, or else by a standard one."""
    t90_k = value.t90_k
    if value.is_ratio:
        return wr_slope(t90_k)
    if curve and curve.limits_k[0] <= t90_k <= curve.limits_k[1]:
        return float(curve.slope(np.array([t90_k]))[0]) * curve.base_ohm
    if value.point != WATER and LOWEST_K <= t90_k <= HIGHEST_K:
        return value.value * float(IEC_60751.slope(t90_k) / IEC_60751.resistance(t90_k))
    return value.value * wr_slope(t90_k) / wr(t90_k)


def _along(a: CertifiedCurve, b: CertifiedCurve) -> Iterator[Value]:
    """Yield places at which to compare two curves of which neither states a point."""
    low_k, high_k = max(a.limits_k[0], b.limits_k[0]), min(a.limits_k[1], b.limits_k[1])
    if all(piece.subrange for piece in (*a.pieces, *b.pieces)):
        places = {name: point.t90_k for name, point in FIXED_POINTS.items() if name != WATER}
    else:
        steps_k = (celsius + CELSIUS_K for celsius in range(-200, 1000, _CURVE_STEP_C))
        places = {celsius_name(t90_k, 0): t90_k for t90_k in steps_k}
    for name, t90_k in places.items():
        if low_k <= t90_k <= high_k:
            yield Value(point=name, t90_k=t90_k, value=math.nan)
