"""The reference functions Wr(T90), their slopes and their exact inverses.

The scale's own inverse polynomials, off by up to 0.13 mK, are not used.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from sprtcal._cached import cached_property
from sprtcal._ranges import require_between
from sprtcal.its90._arrays import Floats, Numbers, as_floats, elementwise, unwrapped
from sprtcal.its90._inverse import InverseTable, tabulate
from sprtcal.its90._points import TPW_K
from sprtcal.text import message

# ITS-90 (Metrologia 27, 3, 1990), Table 4: A0 to A12, and C0 to C9.
A: tuple[float, ...] = (
    -2.13534729, 3.18324720, -1.80143597, 0.71727204, 0.50344027, -0.61899395, -0.05332322,
    0.28021362, 0.10715224, -0.29302865, 0.04459872, 0.11868632, -0.05248134,
)  # fmt: skip
C: tuple[float, ...] = (
    2.78157254, 1.64650916, -0.13714390, -0.00649767, -0.00234444,
    0.00511868, 0.00187982, -0.00204472, -0.00046122, 0.00045724,
)  # fmt: skip

# A little wider than the scale, for points realised just off e-H2 and Ag.
LOWEST_K = 13.0
HIGHEST_K = 1236.0


@dataclass(frozen=True)
class Reference:
    """The low function below `changeover_k`, and the high one from there up.

    Both are defined from 273.15 K to 273.16 K, where they lie 1.3 µK apart. The methods take
    one-dimensional arrays and check no range.
    """

    a: tuple[float, ...]
    c: tuple[float, ...]
    changeover_k: float

    def ratio(self, t90_k: Floats) -> Floats:
        """Return Wr."""
        return self._ratio_and_slope(t90_k)[0]

    def slope(self, t90_k: Floats) -> Floats:
        """Return dWr/dT in 1/K."""
        return self._ratio_and_slope(t90_k)[1]

    def temperature(self, wr: Floats) -> Floats:
        """Return T90."""
        return self._inverse(wr)

    @cached_property
    def ends_wr(self) -> tuple[float, float]:
        """Wr at the ends of the scale, widened to admit them as tables print them."""
        low, high = self.ratio(np.array([LOWEST_K, HIGHEST_K]))
        return low - 5e-9, high + 5e-9

    def _low(self, t90_k: Floats) -> tuple[Floats, Floats]:
        """ITS-90 equation (9a)."""
        log_wr, slope = _polynomial(self.a, (np.log(t90_k / TPW_K) + 1.5) / 1.5)
        wr = np.exp(log_wr)
        return wr, wr * slope / (1.5 * t90_k)

    def _high(self, t90_k: Floats) -> tuple[Floats, Floats]:
        """ITS-90 equation (10a)."""
        wr, slope = _polynomial(self.c, (t90_k - 754.15) / 481)
        return wr, slope / 481

    def _ratio_and_slope(self, t90_k: Floats) -> tuple[Floats, Floats]:
        if t90_k.size == 1:
            return (self._low if t90_k[0] < self.changeover_k else self._high)(t90_k)
        wr, slope = np.empty_like(t90_k), np.empty_like(t90_k)
        low = t90_k < self.changeover_k
        for function, chosen in ((self._low, low), (self._high, ~low)):
            if chosen.any():
                wr[chosen], slope[chosen] = function(t90_k[chosen])
        return wr, slope

    @cached_property
    def _inverse(self) -> InverseTable:
        changeover = np.array([self.changeover_k])
        joint = float((self._low(changeover)[0] + self._high(changeover)[0])[0] / 2)
        samples_k = np.geomspace(LOWEST_K, HIGHEST_K, 200)
        return tabulate(self._low, self._high, joint, (self.ratio(samples_k), samples_k))


def _polynomial(coefficients: Sequence[float], x: Floats) -> tuple[Floats, Floats]:
    """Return a polynomial and its derivative, by Horner's rule."""
    base = unwrapped(x)
    value = slope = 0 * base
    for coefficient in reversed(coefficients):
        slope = slope * base + value
        value = value * base + coefficient
    return np.atleast_1d(value), np.atleast_1d(slope)


_shared_reference = cache(Reference)


def reference(changeover_k: float = TPW_K) -> Reference:
    """Return the reference functions of `A` and `C`; each inverse is tabulated only once."""
    return _shared_reference(A, C, changeover_k)


def reference_ratio(t90_k: ArrayLike) -> Numbers:
    """Return Wr from 13 K to 1236 K: ITS-90 equation (9a) below 273.16 K, (10a) from there up.

    >>> print(f"{reference_ratio(692.677):.8f}")  # zinc
    2.56891730
    """
    return elementwise(reference().ratio, _on_the_scale(t90_k))


def reference_slope(t90_k: ArrayLike) -> Numbers:
    """Return dWr/dT in 1/K, from 13 K to 1236 K."""
    return elementwise(reference().slope, _on_the_scale(t90_k))


def reference_temperature(wr: ArrayLike) -> Numbers:
    """Return T90 in kelvin: the inverse of `reference_ratio`, exact to 1e-9 K."""
    values, functions = as_floats("wr", wr), reference()
    require_between("wr", values, *functions.ends_wr, hint=message("its90.ratio_hint"))
    return elementwise(functions.temperature, values)


def _on_the_scale(t90_k: ArrayLike) -> Floats:
    values = as_floats("t90_k", t90_k)
    require_between("t90_k", values, LOWEST_K, HIGHEST_K, hint=message("its90.kelvin_hint"))
    return values
