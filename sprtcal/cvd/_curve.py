"""One thermometer's Callendar–Van Dusen curve, in both directions."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sprtcal._cached import cached_property
from sprtcal._ranges import require_between
from sprtcal.errors import ArgumentError
from sprtcal.its90.internal import CELSIUS_K, Floats, Numbers, as_finite, as_floats, elementwise
from sprtcal.text import Message, message

LOWEST_K, HIGHEST_K = 73.15, 1123.15  # −200 °C and 850 °C
REACH_K = 50.0  # how far beyond them `extrapolate` goes

_SLACK_K = 0.01 + 2e-9  # as in its90; a value on the limit stays inside, however it was rounded
_NEWTON_STEPS = 3  # from the quadratic's root, which is 2.4 K off at −200 °C
_SETTLED_K = 1e-5  # after a Newton step this small, what is left is far below 1 nK
_BISECTIONS = 50


class _Span(NamedTuple):
    low_k: float
    high_k: float
    low_ohm: float
    high_ohm: float
    reason: Message


@dataclass(frozen=True)
class Curve:
    """R = R0·[1 + A·t + B·t² + C·(t − 100)·t³], with t in °C and the C term only below 0 °C.

    Over 0.01 K outside −200 °C to 850 °C is an `OutOfRangeError`; `extrapolate` allows 50 K. A
    value beyond a place where the curve turns back always is one.

    >>> print(f"{IEC_60751.resistance(373.15):.4f}")
    138.5055
    """

    r0_ohm: float
    a: float
    b: float
    c: float = 0.0

    def __post_init__(self) -> None:
        for name in ("r0_ohm", "a", "b", "c"):
            object.__setattr__(self, name, as_finite(name, getattr(self, name)))
        for name in ("r0_ohm", "a"):
            if getattr(self, name) <= 0:
                raise ArgumentError(message("cvd.positive", name=name, value=getattr(self, name)))

    @classmethod
    def from_alpha(cls, r0_ohm: float, alpha: float, delta: float, beta: float = 0.0) -> "Curve":
        """Return the curve that Callendar's α, δ and β describe. α is about 0.00385."""
        alpha, delta = as_finite("alpha", alpha), as_finite("delta", delta)
        c = -alpha * as_finite("beta", beta) / 1e8
        return cls(r0_ohm, alpha * (1 + delta / 100), -alpha * delta / 1e4, c + 0.0)

    @property
    def alpha(self) -> float:
        """The mean slope of R/R0 from 0 °C to 100 °C, in 1/K."""
        return self.a + 100 * self.b

    @property
    def delta(self) -> float:
        """Callendar's δ, which stands for B."""
        return -1e4 * self.b / self.alpha + 0.0

    @property
    def beta(self) -> float:
        """Van Dusen's β, which stands for C."""
        return -1e8 * self.c / self.alpha + 0.0

    def resistance(self, t90_k: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return the resistance in ohms at `t90_k`."""
        values = self._temperatures(t90_k, extrapolate)
        return elementwise(lambda block: self._ohm(block - CELSIUS_K), values)

    def slope(self, t90_k: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return dR/dT in ohms per kelvin at `t90_k`."""

        def of_block(block_k: Floats) -> Floats:
            t = block_k - CELSIUS_K
            cold = np.minimum(t, 0)
            per_k: Floats = self.a + 2 * self.b * t + self.c * cold**2 * (4 * cold - 300)
            return self.r0_ohm * per_k

        return elementwise(of_block, self._temperatures(t90_k, extrapolate))

    def temperature(self, resistance_ohm: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return T90 in kelvin at `resistance_ohm`: the exact inverse of `resistance`."""
        values = as_floats("resistance_ohm", resistance_ohm)
        span = self._wide_span if extrapolate else self._span
        require_between("resistance_ohm", values, span.low_ohm, span.high_ohm, hint=span.reason)
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):  # bisection mends it
            return elementwise(self._kelvin, values)

    def _temperatures(self, t90_k: ArrayLike, extrapolate: bool) -> Floats:
        values, span = as_floats("t90_k", t90_k), self._wide_span if extrapolate else self._span
        require_between("t90_k", values, span.low_k, span.high_k, hint=span.reason)
        return values

    def _ohm(self, t: Floats) -> Floats:
        cold = np.minimum(t, 0)
        ratio: Floats = 1 + t * (self.a + self.b * t) + self.c * (cold - 100) * cold**2 * cold
        return self.r0_ohm * ratio

    def _kelvin(self, ohm: Floats) -> Floats:
        """Solve the quadratic in the form that loses no digits, even where B is zero."""
        rise = (ohm - self.r0_ohm) * (1 / self.r0_ohm)
        t: Floats = rise / (np.sqrt(np.abs(self.b * rise + self.a**2 / 4)) + self.a / 2)
        if self.c and (cold := np.flatnonzero(rise < 0)).size:
            t[cold] = self._below_zero(rise[cold], t[cold])
        t += CELSIUS_K
        return t

    def _below_zero(self, rise: Floats, t: Floats) -> Floats:
        """Solve the quartic by Newton's method, and by bisection wherever that has not settled."""
        a, b, c = self.a, self.b, self.c
        for _ in range(_NEWTON_STEPS):
            excess = (((c * t - 100 * c) * t + b) * t + a) * t - rise
            step = excess / (((4 * c * t - 300 * c) * t + 2 * b) * t + a)
            t -= step
        lowest = self._wide_span.low_k - CELSIUS_K
        if (unsettled := ~((np.abs(step) < _SETTLED_K) & (lowest <= t) & (t <= 0))).any():
            wanted_ohm = self.r0_ohm * (1 + rise[unsettled])
            low, width = np.full(wanted_ohm.size, lowest), -lowest
            for _ in range(_BISECTIONS):
                width /= 2
                low += width * (self._ohm(low + width) <= wanted_ohm)
            t[unsettled] = low
        return t

    @cached_property
    def _span(self) -> _Span:
        return self._span_within(_SLACK_K)

    @cached_property
    def _wide_span(self) -> _Span:
        return self._span_within(REACH_K)

    def _span_within(self, margin_k: float) -> _Span:
        """Return the stretch through 0 °C on which R rises, up to `margin_k` beyond the range."""
        wanted = (LOWEST_K - margin_k - CELSIUS_K, HIGHEST_K + margin_k - CELSIUS_K)
        roots = np.roots([4 * self.c, -300 * self.c, 2 * self.b, self.a])
        low = max([wanted[0], *(float(t.real) for t in roots if not t.imag and t.real < 0)])
        high = min(wanted[1], -self.a / (2 * self.b)) if self.b < 0 else wanted[1]
        low_ohm, high_ohm = self._ohm(np.array([low, high])).tolist()
        reason = message("cvd.range" if (low, high) == wanted else "cvd.turns_back")
        return _Span(low + CELSIUS_K, high + CELSIUS_K, low_ohm, high_ohm, reason)


IEC_60751 = Curve(r0_ohm=100.0, a=3.9083e-3, b=-5.775e-7, c=-4.183e-12)


def rising_span_k(curve: Curve) -> tuple[float, float]:
    """Return the lowest and highest temperature that the curve converts when it extrapolates."""
    return curve._wide_span.low_k, curve._wide_span.high_k
