"""The algebra of a deviation function: Wr = W − ΔW(W), and W from Wr.

Nothing here knows of temperatures. The functions take one-dimensional arrays and check no range.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sprtcal._cached import cached_property
from sprtcal.errors import ConvergenceError
from sprtcal.its90._arrays import Floats
from sprtcal.its90._polynomial import Polynomial
from sprtcal.its90._subranges import Term
from sprtcal.text import message

# Every W that a platinum thermometer can show, 1e-4 to 5.75, in steps of 0.4 %; W = 1 is one.
_BELOW_TPW, _ABOVE_TPW = 2358, 448
_GRID = np.exp(np.arange(-_BELOW_TPW, _ABOVE_TPW + 1) / 256)
LOWEST_W, HIGHEST_W = float(_GRID[0]), float(_GRID[-1])

_BISECTIONS = 24  # place a turning point to 1e-9 of W
_MOST_NEWTON_STEPS = 60
_WR_TOLERANCE = 1e-13  # 0.5 nK at 13 K, and 100 times the rounding noise of subrange 1


def term_values(terms: Sequence[Term], w: Floats, w_aluminium: float = math.inf) -> Floats:
    """Return the value of each term at `w`, along a new last axis."""
    return np.stack(
        [shared_curve((term,), (1.0,), w_aluminium).delta(w) for term in terms], axis=-1
    )


@dataclass(frozen=True)
class DeviationCurve:
    """A deviation function with its coefficients."""

    terms: tuple[Term, ...]
    coefficients: tuple[float, ...]
    w_aluminium: float = math.inf

    def delta(self, w: Floats) -> Floats:
        """Return ΔW: ITS-90 equations (12) to (14)."""
        polynomial, d = self._parts
        delta = polynomial(w)
        return delta + d * np.maximum(w - self.w_aluminium, 0) ** 2 if d else delta

    def delta_slope(self, w: Floats) -> Floats:
        """Return dΔW/dW."""
        polynomial, d = self._parts
        return polynomial.derivative(w) + 2 * d * np.maximum(w - self.w_aluminium, 0)

    def wr(self, w: Floats) -> Floats:
        """Return the reference ratio that the thermometer's ratio `w` stands for."""
        return w - self.delta(w)

    def w(self, wr: Floats) -> Floats:
        """Return the W of `branch` that gives `wr`, by Newton's method inside a bracket."""
        knots_w, knots_wr = self.branch
        above = np.searchsorted(knots_wr[1:-1], wr) + 1
        low, high = knots_w[above - 1], knots_w[above]
        w: Floats = np.interp(wr, knots_wr, knots_w)
        for _ in range(_MOST_NEWTON_STEPS):
            excess = self.wr(w) - wr
            unsettled = np.abs(excess) > _WR_TOLERANCE
            if not unsettled.any():
                return w
            w = (w - unsettled * excess / (1 - self.delta_slope(w))).clip(low, high)
        raise ConvergenceError(message("its90.no_convergence"))

    @cached_property
    def branch(self) -> tuple[Floats, Floats]:
        """Knots W and Wr along the stretch through the TPW on which Wr rises with W.

        Beyond it the curve turns back, and a W there would pass for one at another temperature.
        """
        w = np.ones(1)
        if self._rises(w)[0]:
            down, up = (self._while_rising(_GRID[_BELOW_TPW::step]) for step in (-1, 1))
            w = np.append(down[::-1], up[1:])
        return w, self.wr(w)

    def unique_wr(self, low_w: float, high_w: float) -> tuple[float, float]:
        """Return the lowest and highest Wr that `branch` alone gives.

        A curve that turns back may rise again between `low_w` and `high_w`. A Wr that it then
        reaches a second time has two values of W with an equal claim.
        """
        knots_w, knots_wr = self.branch
        w = _GRID[slice(*np.searchsorted(_GRID, [low_w, high_w]))]
        w = w[self._rises(w)]
        below, above = self.wr(w[w < knots_w[0]]), self.wr(w[w > knots_w[-1]])
        return float(below.max(initial=knots_wr[0])), float(above.min(initial=knots_wr[-1]))

    def _rises(self, w: Floats) -> NDArray[np.bool_]:
        return self.delta_slope(w) < 1

    def _while_rising(self, path: Floats) -> Floats:
        """Return `path` as far as the first turning point."""
        rising = self._rises(path)
        if rising.all():
            return path
        stop = int(rising.argmin())
        inside, outside = path[stop - 1 : stop], path[stop : stop + 1]
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self._rises(middle)[0] else (inside, middle)
        return np.append(path[:stop], inside)

    @cached_property
    def _parts(self) -> tuple[Polynomial, float]:
        """The polynomial that holds at every W, and the coefficient of (W − W(Al))²."""
        pairs = list(zip(self.terms, self.coefficients, strict=True))
        polynomial = {
            (t.x_power, t.log_power): value for t, value in pairs if not t.above_aluminium
        }
        return Polynomial(polynomial), sum(value for t, value in pairs if t.above_aluminium)


shared_curve = lru_cache(maxsize=64)(DeviationCurve)  # equal functions find their branch once
