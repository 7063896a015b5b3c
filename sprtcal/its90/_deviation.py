"""One thermometer's deviation function in one subrange: between W and T90, within its range."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from sprtcal._cached import cached_property
from sprtcal._ranges import require_between
from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.its90._arrays import Floats, Numbers, as_finite, as_floats, elementwise
from sprtcal.its90._curve import DeviationCurve, shared_curve, term_values
from sprtcal.its90._points import CELSIUS_K, FIXED_POINTS, TPW_K
from sprtcal.its90._reference import HIGHEST_K, LOWEST_K, Reference, reference
from sprtcal.its90._subranges import SUBRANGES, Subrange, subrange_numbered
from sprtcal.text import Message, message

_SLACK_K = 0.01  # how far outside its subrange a value may lie without `extrapolate`
_ROUNDING_K = 2e-9  # keeps a value on a limit inside it, however it was rounded on its way
_KEPT = (
    32  # functions whose range is remembered: it is slow to find, and a run asks again and again
)


@dataclass(frozen=True, slots=True)
class Span:
    """The temperatures and ratios that a deviation function converts, and why no others."""

    low_k: float
    high_k: float
    low_w: float
    high_w: float
    reason: Message


@dataclass(frozen=True, init=False, repr=False)
class Deviation:
    """The deviation function ΔW(W) = W − Wr of one thermometer in one subrange.

    `subrange` is 1 to 11, as NIST numbers them. `coefficients` gives every coefficient of that
    subrange by name: a, b, c, d or c1 to c5.

    >>> low = Deviation(4, {"a": -1.2e-4, "b": 1.1e-5})
    >>> print(f"{low.temperature(0.5):.4f}")
    150.3683
    """

    subrange: int
    _values: tuple[float, ...]

    def __init__(self, subrange: int, coefficients: Mapping[str, float]) -> None:
        definition = subrange_numbered(subrange)
        object.__setattr__(self, "subrange", definition.number)
        object.__setattr__(self, "_values", _in_order(definition, coefficients))

    def __repr__(self) -> str:
        return f"Deviation(subrange={self.subrange}, coefficients={self.coefficients})"

    @property
    def coefficients(self) -> dict[str, float]:
        """A copy of the coefficients, by name."""
        return dict(zip(SUBRANGES[self.subrange].names, self._values, strict=True))

    def ratio(self, t90_k: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return the thermometer's W at `t90_k`.

        Over 0.01 K outside the subrange is an `OutOfRangeError`, unless `extrapolate` is set.
        So, always, is a value beyond 13 K, 1236 K or a place where the curve turns back.
        """
        values, span = as_floats("t90_k", t90_k), conversion_span(self, extrapolate=extrapolate)
        require_between("t90_k", values, span.low_k, span.high_k, hint=span.reason)
        functions = reference_for(SUBRANGES[self.subrange])
        return elementwise(lambda block: self._curve.w(functions.ratio(block)), values)

    def temperature(self, w: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return T90 in kelvin at the thermometer's ratio `w`. The range is that of `ratio`."""
        values, span = as_floats("w", w), conversion_span(self, extrapolate=extrapolate)
        require_between("w", values, span.low_w, span.high_w, hint=span.reason)
        functions = reference_for(SUBRANGES[self.subrange])
        return elementwise(lambda block: functions.temperature(self._curve.wr(block)), values)

    @cached_property
    def _curve(self) -> DeviationCurve:
        terms = SUBRANGES[self.subrange].terms
        if not terms[-1].above_aluminium:
            return shared_curve(terms, self._values)
        # If a, b and c never reach aluminium, the d term never begins.
        reached = is_monotonic(_below_aluminium(self))
        return shared_curve(terms, self._values, aluminium_ratio(self) if reached else math.inf)


def _in_order(subrange: Subrange, coefficients: Mapping[str, float]) -> tuple[float, ...]:
    """Return the values in the order of the terms. One left out is refused, not taken as zero."""
    found = list(coefficients.keys()) if hasattr(coefficients, "keys") else []
    if set(found) != set(subrange.names):
        raise ArgumentError(
            message(
                "its90.coefficient_names",
                number=subrange.number,
                names=subrange.names,
                found=found or repr(coefficients),
            )
        )
    return tuple(as_finite(name, coefficients[name]) for name in subrange.names)


def _below_aluminium(deviation: Deviation) -> Deviation:
    return Deviation(7, {name: deviation.coefficients[name] for name in SUBRANGES[7].names})


@cache
def _end_ratios(number: int, functions: Reference) -> tuple[float, float]:
    """Return Wr at both ends of a subrange."""
    low, high = functions.ratio(np.array([SUBRANGES[number].low_k, SUBRANGES[number].high_k]))
    return low, high


@lru_cache(maxsize=_KEPT)
def _unique_wr(deviation: Deviation, functions: Reference) -> tuple[float, float]:
    return deviation._curve.unique_wr(*_end_ratios(deviation.subrange, functions))


def reference_for(subrange: Subrange) -> Reference:
    """Return the reference functions, changing over clear of the subrange unless it needs both."""
    if subrange.high_k == TPW_K:
        return reference(TPW_K + 2 * _SLACK_K)
    if subrange.low_k == CELSIUS_K:
        return reference(CELSIUS_K - 2 * _SLACK_K)
    return reference(TPW_K)


def conversion_span(deviation: Deviation, *, extrapolate: bool) -> Span:
    """Return what `deviation` converts."""
    return _span(deviation, reference_for(SUBRANGES[deviation.subrange]), extrapolate)


@lru_cache(maxsize=_KEPT)
def _span(deviation: Deviation, _: Reference, extrapolate: bool) -> Span:
    """The span is kept under the reference functions too, since it rests on them."""
    if extrapolate:
        return span_between(deviation, LOWEST_K, HIGHEST_K, message("its90.outside_scale"))
    number = deviation.subrange
    low_k, high_k = SUBRANGES[number].low_k, SUBRANGES[number].high_k
    reason = message("its90.outside_subrange", number=number, low=low_k, high=high_k)
    return span_between(deviation, low_k - _SLACK_K, high_k + _SLACK_K, reason)


def span_between(deviation: Deviation, low_k: float, high_k: float, reason: Message) -> Span:
    """Return the span from `low_k` to `high_k`, cut short where the curve turns back."""
    functions, curve = reference_for(SUBRANGES[deviation.subrange]), deviation._curve
    turns_back = message("its90.turns_back", number=deviation.subrange)
    lowest_wr, highest_wr = _unique_wr(deviation, functions)
    if not lowest_wr < 1 < highest_wr:
        raise OutOfRangeError(turns_back)
    wanted_k = np.array([low_k - _ROUNDING_K, high_k + _ROUNDING_K])
    wanted_wr = functions.ratio(wanted_k)
    wr = wanted_wr.clip(lowest_wr, highest_wr)
    cut = wr != wanted_wr
    t90_k = np.where(cut, functions.temperature(wr), wanted_k)
    (low_k, high_k), (low_w, high_w) = t90_k.tolist(), curve.w(wr).tolist()
    return Span(low_k, high_k, low_w, high_w, turns_back if cut.any() else reason)


def is_monotonic(deviation: Deviation, measured_w: ArrayLike = ()) -> bool:
    """Return whether W rises with T90 over the whole subrange, and through all of `measured_w`.

    A fit can pass through a measured point after it has turned back. Its coefficients alone
    cannot show that, so give the ratios that it was fitted to.
    """
    functions = reference_for(SUBRANGES[deviation.subrange])
    low_wr, high_wr = _end_ratios(deviation.subrange, functions)
    lowest_wr, highest_wr = _unique_wr(deviation, functions)
    w, knots_w = as_floats("w", measured_w), deviation._curve.branch[0]
    on_branch = (knots_w[0] <= w) & (w <= knots_w[-1])
    return bool(lowest_wr <= low_wr and high_wr <= highest_wr and on_branch.all())


def aluminium_ratio(deviation: Deviation) -> float:
    """Return W(Al) in subrange 6 or 7: the thermometer's own ratio there, from a, b and c."""
    return float(_below_aluminium(deviation).ratio(FIXED_POINTS["Al"].t90_k))


def delta_w(deviation: Deviation, w: ArrayLike) -> Numbers:
    """Return ΔW = W − Wr at the thermometer's ratio `w`, at any positive `w`."""
    return elementwise(deviation._curve.delta, as_floats("w", w))


def delta_slope(deviation: Deviation, w: ArrayLike) -> Numbers:
    """Return dΔW/dW at any positive `w`."""
    return elementwise(deviation._curve.delta_slope, as_floats("w", w))


def ratio_slope(deviation: Deviation, t90_k: ArrayLike) -> Numbers:
    """Return the thermometer's dW/dT in 1/K, extrapolating where needed."""
    w = deviation.ratio(t90_k, extrapolate=True)
    functions = reference_for(SUBRANGES[deviation.subrange])
    return elementwise(functions.slope, as_floats("t90_k", t90_k)) / (1 - delta_slope(deviation, w))


def term_matrix(deviation: Deviation, w: ArrayLike) -> Floats:
    """Return the value of each term at `w`, along a new last axis."""
    curve = deviation._curve
    return term_values(curve.terms, as_floats("w", w), curve.w_aluminium)
