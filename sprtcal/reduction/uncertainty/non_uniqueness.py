"""The scale's own ambiguity between the fixed points: CCT/08-19-rev2, section 7.

Both kinds are standard uncertainties in mK, and zero where the source gives no formula.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from sprtcal.its90 import reference_ratio, reference_slope
from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS, TPW_K, Floats

_T = {name: point.t90_k for name, point in FIXED_POINTS.items()} | {"ice": CELSIUS_K}

# Type 3, from T1 to T2: u = A·(T − T1)^m·(T2 − T)^n. Each row is T1, T2, A, m, n.
_BETWEEN_THERMOMETERS = (
    ("Ne", "O2", 1.5e-4, 1, 1.5),
    ("O2", "Ar", 1.1e-3, 0.75, 0.75),
    ("Ar", "Hg", 2.2e-4, 0.75, 0.75),
    ("Hg", "TPW", 1.1e-5, 2, 1),
    ("ice", "Sn", 1.5e-5, 1, 1),
    ("Sn", "Zn", 3e-5, 1, 1),
    ("Zn", "Al", 3e-5, 1, 1),
    ("Al", "Ag", 4e-5, 1, 1),
)

# Type 1 below the TPW, by subrange, from T1 to T2: u = Σ k_j·(T − T1)^j, from j = 1.
_NEON_TO_OXYGEN = (1.22672e-1, -1.88293e-2, 1.16274e-3, -3.32079e-5, 3.61210e-7)
_BETWEEN_SUBRANGES = (
    (1, "Ne", "O2", _NEON_TO_OXYGEN),
    (1, "O2", "Ar", (1.03503e-2, -9.83657e-4, 4.04173e-5, -8.84429e-7, 8.18525e-9)),
    (1, "Ar", "Hg", (5.93767e-3, -1.19004e-4, 9.79845e-7, -4.11701e-9, 7.43745e-12)),
    (1, "Hg", "TPW", (4.29253e-4, -8.51144e-6, -6.16575e-8)),
    (2, "Ne", "O2", _NEON_TO_OXYGEN),
    (2, "O2", "Ar", (1.46965e-2, -1.22528e-3, 4.42159e-5, -9.02157e-7, 8.08877e-9)),
    (2, "Ar", "Hg", (8.17935e-3, -1.17448e-4, 5.21656e-7, -6.27718e-10, -3.52429e-13)),
    (2, "Hg", "TPW", (1.12123e-3, -2.41884e-5, -1.18754e-7)),
    (3, "O2", "Ar", (2.44661e-2, -2.17672e-3, 8.41030e-5, -1.78294e-6, 1.62720e-8)),
    (3, "Ar", "Hg", (4.51632e-3, -4.24606e-5, -1.54105e-7, 2.65234e-9, -7.17817e-12)),
    (3, "Hg", "TPW", (7.57190e-4, -1.63114e-5, -8.05881e-8)),
    (4, "Ar", "Hg", (1.26290e-2, -2.62539e-4, 2.32229e-6, -1.07172e-8, 2.11043e-11)),
    (4, "Hg", "TPW", (9.61622e-4, -1.95292e-5, -1.27628e-7)),
)
_CUBIC_TERM = 8.0e-6  # type 1 from the TPW to zinc, as a ratio

# The subranges that lack a formula, and the temperature below which they do.
NO_FORMULA_BELOW_K = {1: _T["Ne"], 5: TPW_K}


def between_thermometers_mk(t90_k: Floats) -> Floats:
    """Return type 3: how thermometers differ within one subrange."""
    standard_mk = np.zeros_like(t90_k)
    for low, high, size, rise, fall in _BETWEEN_THERMOMETERS:
        inside = _between(t90_k, "TPW" if low == "ice" else low, high)
        above_k, below_k = t90_k[inside] - _T[low], _T[high] - t90_k[inside]
        standard_mk[inside] = size * above_k**rise * below_k**fall
    return standard_mk


def between_subranges_mk(subrange: int, t90_k: Floats) -> Floats:
    """Return type 1: how one thermometer's overlapping subranges differ."""
    standard_mk = np.zeros_like(t90_k)
    for number, low, high, coefficients in _BETWEEN_SUBRANGES:
        if number == subrange:
            inside = _between(t90_k, low, high)
            standard_mk[inside] = polyval(t90_k[inside] - _T[low], (0, *coefficients))
    inside = _between(t90_k, "TPW", "Zn")
    wr = reference_ratio(t90_k[inside])
    tin, zinc = reference_ratio(_T["Sn"]), reference_ratio(_T["Zn"])
    cubic = _CUBIC_TERM * (wr - 1) * (wr - tin) * (wr - zinc)
    standard_mk[inside] = 1e3 * cubic / reference_slope(t90_k[inside])
    return np.abs(standard_mk)


def _between(t90_k: Floats, low: str, high: str) -> NDArray[np.bool_]:
    return (_T[low] < t90_k) & (t90_k < _T[high])
