"""T90 from Wr by a table of cubic pieces, good to 1e-9 K and as quick as one polynomial.

The bits of a positive float, read as an integer, rise with it much as its logarithm does. Knots
evenly spaced in that integer crowd together at low Wr, where the function bends most, and a
value's piece is found by one subtraction and one shift.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sprtcal.its90._arrays import Floats

_SHIFT = 43  # leaves 9 of the 52 bits of the fraction: 512 pieces each time that Wr doubles
_NEWTON_STEPS = 3  # from a guess within 0.1 K, they reach the last digit

Function = Callable[[Floats], tuple[Floats, Floats]]  # T90 → Wr and dWr/dT


@dataclass(frozen=True, slots=True)
class InverseTable:
    """The bits of the first knot, and for each piece a cubic in Wr, highest power first."""

    origin: int
    cubics: Floats

    def __call__(self, wr: Floats) -> Floats:
        piece = wr.view(np.int64) - self.origin
        piece >>= _SHIFT
        # NaN is clipped to an end piece, and stays NaN there.
        cube, square, linear, constant = self.cubics.take(piece, axis=0, mode="clip").T
        t90_k: Floats = cube * wr
        for coefficient in (square, linear):
            t90_k += coefficient
            t90_k *= wr
        t90_k += constant
        return t90_k


def tabulate(
    low: Function, high: Function, joint_wr: float, samples: tuple[Floats, Floats]
) -> InverseTable:
    """Invert `low` below `joint_wr` and `high` above it, over the Wr and T90 of `samples`.

    One knot lies on the joint, so that no piece straddles the small step between the functions.
    """
    first, joint, last = np.array([samples[0][0], joint_wr, samples[0][-1]]).view(np.int64)
    step = 1 << _SHIFT
    below, above = np.arange(joint, first - step, -step)[::-1], np.arange(joint, last + step, step)
    cubics = [
        _cubics(function, bits.view(np.float64), samples)
        for function, bits in ((low, below), (high, above))
    ]
    return InverseTable(int(below[0]), np.vstack(cubics))


def _cubics(function: Function, wr: Floats, samples: tuple[Floats, Floats]) -> Floats:
    """Solve `function` at the knots `wr`, and join them with the right slope at both ends."""
    t90_k = np.interp(wr, *samples)
    for _ in range(_NEWTON_STEPS):
        reached, slope = function(t90_k)
        t90_k = t90_k - (reached - wr) / slope
    start, width = wr[:-1], np.diff(wr)
    chord, left, right = np.diff(t90_k) / width, 1 / slope[:-1], 1 / slope[1:]
    # Hermite's cubic in powers of Wr − start, which the last lines multiply out.
    cube, square = (left + right - 2 * chord) / width**2, (3 * chord - 2 * left - right) / width
    linear = left - start * (2 * square - 3 * cube * start)
    constant = t90_k[:-1] - start * (left - start * (square - cube * start))
    return np.column_stack([cube, square - 3 * cube * start, linear, constant])
