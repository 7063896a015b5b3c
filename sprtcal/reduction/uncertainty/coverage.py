"""Effective degrees of freedom and the coverage factor: GUM (JCGM 100:2008), annex G."""

import math
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from sprtcal.its90._arrays import Floats

_NORMAL_FACTOR = 2.0
_PROBABILITY = math.erf(_NORMAL_FACTOR / math.sqrt(2))  # 95.45 %
_NODES, _NEWTON_STEPS, _DEGREE = 32, 8, 16  # together they give k to 1e-8


def inverse_freedom(variances: Floats, freedoms: Floats, total: ArrayLike) -> Floats:
    """Return 1/ν_eff by Welch–Satterthwaite, GUM (G.2b). Zero stands for an infinite ν_eff.

    The last axis of `variances` holds the independent parts of the variance `total`.
    """
    fourth_powers, total = variances**2 @ (1 / freedoms), np.asarray(total)
    return np.asarray(fourth_powers / np.where(total > 0, total, 1) ** 2)


def coverage_factor(inverse: Floats) -> Floats:
    """Return Student's t for 95.45 % from 1/ν, for any ν from 1 up; exactly 2 for an infinite ν."""
    if not inverse.any():
        return np.full_like(inverse, _NORMAL_FACTOR)
    return np.where(inverse > 0, np.exp(_log_factor()(inverse)), _NORMAL_FACTOR)


@cache
def _log_factor() -> Chebyshev:
    """ln t as a polynomial in 1/ν. Importing scipy for it would slow every certificate."""
    return Chebyshev.interpolate(lambda x: np.log(_student_t(1 / x)), _DEGREE, domain=[0, 1])


def _student_t(freedom: Floats) -> Floats:
    """Solve for t = √ν·tan θ by Newton's method: the probability grows as ∫ cos^(ν−1) θ dθ."""
    log_beta = [math.lgamma(nu / 2) - math.lgamma((nu + 1) / 2) for nu in freedom.tolist()]
    wanted = _PROBABILITY * math.sqrt(math.pi) / 2 * np.exp(log_beta)
    nodes, weights = leggauss(_NODES)
    angle = np.arctan(_NORMAL_FACTOR / np.sqrt(freedom))
    for _ in range(_NEWTON_STEPS):
        reached = weights @ np.cos(np.outer(nodes + 1, angle / 2)) ** (freedom - 1) * angle / 2
        angle += (wanted - reached) / np.cos(angle) ** (freedom - 1)
    factor: Floats = np.sqrt(freedom) * np.tan(angle)
    return factor
