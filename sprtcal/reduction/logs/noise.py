"""The noise of a series of readings: its size, and how far it is correlated."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]

LEAST_NOISE_MK = 1e-4  # a bridge's last digit can make every reading the same
_SIGMA_PER_MAD = 1.4826
_MOST_SAMPLED = 3000
_GOLDEN = (math.sqrt(5) - 1) / 2
_FEWEST_EFFECTIVE = 3.0
_FEWEST_CORRELATED = 8
_ONE_SIDED_95 = 1.645


def robust_sigma(values: Floats) -> float:
    """Return the standard deviation from the median absolute deviation, which ignores spikes."""
    if not values.size:
        return 0.0
    sample = values[evenly(values.size)]
    return _SIGMA_PER_MAD * median(np.abs(sample - median(sample)))


def median(values: Floats) -> float:
    """Return the median, of a sample if there are very many values."""
    ordered = np.sort(values[evenly(values.size)])
    return float(ordered[ordered.size // 2] + ordered[(ordered.size - 1) // 2]) / 2


@lru_cache(maxsize=64)
def evenly(count: int) -> Indexes | slice:
    """Return all of `count` places or, of too many, an even sample that follows no rhythm."""
    if count <= _MOST_SAMPLED:
        return slice(None)
    return np.unique((np.arange(_MOST_SAMPLED) * _GOLDEN % 1 * count).astype(np.intp))


def successive_sigma(values: Floats) -> float:
    """Return the noise from one value to the next, which a drift does not raise."""
    return max(robust_sigma(np.diff(values)) / math.sqrt(2), LEAST_NOISE_MK)


def effective_count(residuals: Floats) -> float:
    """Return how many independent readings would give as good a mean as these do.

    That is n/(1 + 2Σρ), over the autocorrelations ρ while the sums of their pairs stay positive
    (Geyer, Statistical Science 7, 473, 1992). A short series underestimates ρ, so the figure for
    a first-order process, with that bias corrected, stands where it is smaller.
    """
    count = residuals.size
    centred = residuals - residuals.mean()
    if count < _FEWEST_CORRELATED or not centred.any():
        return float(count)
    near = np.array([(centred[lag:] * centred[:-lag]).sum() for lag in (1, 2, 3)])
    if max(near[0], near.sum() / math.sqrt(3)) < _ONE_SIDED_95 * math.sqrt(count) * centred.var():
        return float(count)
    length = 1 << (2 * count - 1).bit_length()
    covariances = np.fft.irfft(np.abs(np.fft.rfft(centred, length)) ** 2)[: count - count % 2]
    rho = covariances / covariances[0]
    pairs = rho[::2] + rho[1::2]
    memory = 2 * float(pairs[np.logical_and.accumulate(pairs > 0)].sum()) - 1
    first = min(float(rho[1] + (2 + 4 * rho[1]) / count), 1 - 1 / count)
    return max(count / max(memory, (1 + first) / (1 - first), 1.0), _FEWEST_EFFECTIVE)
