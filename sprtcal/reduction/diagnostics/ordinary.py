"""What the diagnostics take as ordinary. These figures never enter a stated uncertainty."""

from collections.abc import Iterator, Sequence

from sprtcal.its90.internal import FIXED_POINTS, TPW_K
from sprtcal.reduction.finding import Moves, combined
from sprtcal.reduction.model import Measurement
from sprtcal.reduction.scale import wr, wr_slope
from sprtcal.text.numbers import decimals

SIGMAS = 3.0  # a finding is this many standard deviations from zero
LEAST_LIMIT_MK = 0.8  # a sound thermometer departs from the scale by a few tenths of a mK
CELL_SCATTER_MK = 0.1  # of one measurement in a cell, from argon to zinc
OTHER_SCATTER_MK = 0.5  # in a comparison, below argon, or above zinc

_QUIET_FROM_K, _QUIET_TO_K = FIXED_POINTS["Ar"].t90_k - 1, FIXED_POINTS["Zn"].t90_k + 1


def scatter_mk(measurement: Measurement) -> float:
    """Return the standard deviation that is allowed a measurement, whatever its budget says."""
    quiet = _QUIET_FROM_K < measurement.actual_t90_k < _QUIET_TO_K
    in_cell = measurement.temperature_source == "cell"
    return CELL_SCATTER_MK if quiet and in_cell else OTHER_SCATTER_MK


def water_gain(t90_k: float) -> float:
    """Return how many mK at `t90_k` one mK in R(TPW) is worth."""
    return wr(t90_k) * wr_slope(TPW_K) / wr_slope(t90_k)


def differences(sizes: Sequence[float], moves: Sequence[Moves]) -> Iterator[tuple[float, Moves]]:
    """Yield each value less the lowest, and the highest less each, which between them bound all."""
    order = sorted(range(len(sizes)), key=sizes.__getitem__)
    pairs = [(i, order[0]) for i in order[:0:-1]] + [(order[-1], i) for i in order[1:-1]]
    for high, low in pairs:
        yield sizes[high] - sizes[low], combined([(1, moves[high]), (-1, moves[low])])


def signed(value_mk: float) -> str:
    """Return a difference to 0.01 mK, with its sign."""
    text = decimals(value_mk, 2)
    return text if text.startswith("-") else f"+{text}"
