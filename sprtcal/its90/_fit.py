"""The coefficients of a deviation function from a thermometer's calibration points."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from sprtcal._ranges import require_between
from sprtcal.errors import ArgumentError
from sprtcal.its90._arrays import Floats, as_finite, as_floats
from sprtcal.its90._curve import HIGHEST_W, LOWEST_W, term_values
from sprtcal.its90._deviation import Deviation, aluminium_ratio, delta_w, reference_for
from sprtcal.its90._points import FIXED_POINTS, TPW_K
from sprtcal.its90._reference import HIGHEST_K, LOWEST_K
from sprtcal.its90._subranges import Subrange, subrange_numbered
from sprtcal.text import message

_REACH_K = 10.0  # beyond the outermost fixed points; boiling nitrogen lies 6.5 K below argon
_SAME_POINT_K = 0.1  # closer than this, two temperatures are one point measured twice


def fit(subrange: int, t90_k: ArrayLike, w: ArrayLike) -> Deviation:
    """Return the deviation function that passes exactly through the calibration points.

    Give one point for each coefficient, in any order and without the TPW. `t90_k` holds the
    temperatures actually realised, which need not be those of the fixed points.

    >>> zinc = fit(8, t90_k=[505.078, 692.677], w=[1.8926, 2.5686])
    >>> print(f"{zinc.temperature(2.5686):.6f}")
    692.677000
    """
    definition = subrange_numbered(subrange)
    t90_k, w = _rising_points(definition, as_floats("t90_k", t90_k), as_floats("w", w))
    _require_in_reach(definition, t90_k, w)
    _require_distinct(t90_k, w)
    measured_delta = w - reference_for(definition).ratio(t90_k)
    if definition.terms[-1].above_aluminium:
        return _fit_to_silver(t90_k, w, measured_delta[-1])
    values = np.linalg.solve(term_values(definition.terms, w), measured_delta)
    return Deviation(subrange, dict(zip(definition.names, values, strict=True)))


def _fit_to_silver(t90_k: Floats, w: Floats, silver_delta: float) -> Deviation:
    """ITS-90, 3.3.2: a, b and c are those of subrange 7, and d comes from silver alone."""
    lowest_k = FIXED_POINTS["Al"].t90_k + _REACH_K
    require_between("t90_k", t90_k[-1], lowest_k, HIGHEST_K, hint=message("its90.silver_hint"))
    below = fit(7, t90_k[:-1], w[:-1])
    d = (silver_delta - delta_w(below, w[-1])) / (w[-1] - aluminium_ratio(below)) ** 2
    return Deviation(6, below.coefficients | {"d": d})


def _rising_points(subrange: Subrange, t90_k: Floats, w: Floats) -> tuple[Floats, Floats]:
    """Return the points in order of temperature, if there is one for each coefficient."""
    t90_k, w = t90_k.ravel(), w.ravel()
    if not t90_k.size == w.size == len(subrange.points):
        raise ArgumentError(
            message(
                "its90.point_count",
                number=subrange.number,
                points=subrange.points,
                temperatures=t90_k.size,
                ratios=w.size,
            )
        )
    for name, values in (("t90_k", t90_k), ("w", w)):
        for value in values.tolist():
            as_finite(name, value)
    order = np.argsort(t90_k)
    return t90_k[order], w[order]


def _require_in_reach(subrange: Subrange, t90_k: Floats, w: Floats) -> None:
    coldest_k = min(subrange.low_k, FIXED_POINTS[subrange.points[0]].t90_k)
    low_k, high_k = max(coldest_k - _REACH_K, LOWEST_K), min(subrange.high_k + _REACH_K, HIGHEST_K)
    hint = message("its90.point_hint", number=subrange.number, points=subrange.points)
    require_between("t90_k", t90_k, low_k, high_k, hint=hint)
    require_between("w", w, LOWEST_W, HIGHEST_W, hint=message("its90.ratio_hint"))


def _require_distinct(t90_k: Floats, w: Floats) -> None:
    """Refuse points, the TPW among them, that repeat or whose W does not rise with T90."""
    points = sorted([(TPW_K, 1.0), *zip(t90_k.tolist(), w.tolist(), strict=True)])
    for (colder_k, colder_w), (warmer_k, warmer_w) in itertools.pairwise(points):
        pair = {"colder": f"{colder_k:.10g}", "warmer": f"{warmer_k:.10g}"}
        if warmer_k - colder_k < _SAME_POINT_K:
            raise ArgumentError(message("its90.repeated_point", **pair))
        if warmer_w <= colder_w:
            ratios = {"colder_w": f"{colder_w:.10g}", "warmer_w": f"{warmer_w:.10g}"}
            raise ArgumentError(message("its90.ratio_falls", **pair, **ratios))
