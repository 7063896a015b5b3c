"""The statistics of a chart of single values: NIST/SEMATECH e-Handbook, 2.3.5.2 and 6.3.2."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

_RANGE_PER_SIGMA = 1.128  # the mean range of two normal values, as the handbook rounds it


def student_factor(count: int, false_alarms: float) -> float:
    """Return t(1 − α/2, K − 1), for a baseline of K values and a share α of false alarms.

    >>> print(f"{student_factor(12, 0.05):.3f}")
    2.201
    """
    from scipy.special import stdtrit  # slow to load, and a frozen baseline never needs it

    return float(stdtrit(count - 1, 1 - false_alarms / 2))


def moving_range_sigma(values: Sequence[float]) -> float:
    """Return σ from the steps between successive values, which a trend hardly swells: 6.3.2.2."""
    return fmean(abs(after - before) for before, after in pairwise(values)) / _RANGE_PER_SIGMA


def ewma_step(average: float, value: float, weight: float) -> float:
    """Return the exponentially weighted moving average after one more value: 6.3.2.4."""
    return weight * value + (1 - weight) * average


def spread_factor(weight: float = 1.0, count: float = math.inf) -> float:
    """Return the standard deviation, in σ, of an EWMA less the mean of `count` earlier values.

    With a weight of 1 the EWMA is the value itself, and this is √(1 + 1/K).
    """
    return math.sqrt(weight / (2 - weight) + 1 / count)


def cumulative_sums(deviations: Sequence[float], slack: float) -> list[tuple[float, float]]:
    """Return the upper and the lower CUSUM after each deviation: 6.3.2.3."""
    upper, lower, sums = 0.0, 0.0, []
    for deviation in deviations:
        upper, lower = max(0.0, upper + deviation - slack), max(0.0, lower - deviation - slack)
        sums.append((upper, lower))
    return sums
