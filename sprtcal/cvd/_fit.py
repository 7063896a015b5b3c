"""R0, A, B and C from a thermometer's calibration points."""

import numpy as np
from numpy.typing import ArrayLike

from sprtcal._least_squares import pseudo_inverse
from sprtcal._ranges import require_between
from sprtcal.cvd._curve import HIGHEST_K, LOWEST_K, Curve
from sprtcal.errors import ArgumentError
from sprtcal.its90.internal import CELSIUS_K, Floats, as_floats
from sprtcal.text import message

_NEEDS_C_K = 268.15 - 1e-9  # −5 °C, where the C term is 0.01 mK and a fit of it would be noise
_REACH_K = 5.0  # beyond the equation's range
_SAME_POINT_K = 0.1


def fit(t90_k: ArrayLike, resistance_ohm: ArrayLike) -> Curve:
    """Return the curve that fits the points best: jointly, in R, by unweighted least squares.

    C is fitted only if a point lies below −5 °C, and is otherwise zero. A pair with a NaN in it is
    left out.

    >>> print(f"{fit([273.15, 373.15, 473.15], [100.0, 138.5055, 175.856]).a:.4e}")
    3.9083e-03
    """
    t90_k, ohm = as_floats("t90_k", t90_k), as_floats("resistance_ohm", resistance_ohm)
    if t90_k.size != ohm.size:
        raise ArgumentError(message("cvd.unequal", temperatures=t90_k.size, resistances=ohm.size))
    known = ~(np.isnan(t90_k.ravel()) | np.isnan(ohm.ravel()))
    t90_k, ohm = t90_k.ravel()[known], ohm.ravel()[known]
    hint = message("its90.kelvin_hint")
    require_between("t90_k", t90_k, LOWEST_K - _REACH_K, HIGHEST_K + _REACH_K, hint=hint)
    require_between("resistance_ohm", ohm, 1e-6, 1e9)
    count = coefficient_count(t90_k)
    if (found := _distinct(t90_k, count)) < count:
        raise ArgumentError(message("cvd.too_few", needed=count, found=found))
    r0_ohm, *products = (pseudo_inverse(terms(t90_k, count)) @ ohm).tolist()
    if r0_ohm <= 0 or products[0] <= 0:
        raise ArgumentError(message("cvd.not_rising"))
    return Curve(r0_ohm, *(product / r0_ohm for product in products))


def coefficient_count(t90_k: Floats) -> int:
    """Return how many coefficients are fitted to points at these temperatures."""
    return 4 if (t90_k < _NEEDS_C_K).any() else 3


def terms(t90_k: Floats, count: int) -> Floats:
    """Return what R0, R0·A, R0·B and R0·C multiply: the first `count`, in a row for each T90."""
    t = t90_k - CELSIUS_K
    cold = np.minimum(t, 0)
    return np.column_stack([np.ones_like(t), t, t**2, (cold - 100) * cold**3][:count])


def _distinct(t90_k: Floats, enough: int) -> int:
    """Count the temperatures that are not repeats of a colder one, up to `enough`."""
    count = 0
    while t90_k.size and count < enough:
        t90_k, count = t90_k[t90_k > t90_k.min() + _SAME_POINT_K], count + 1
    return count
