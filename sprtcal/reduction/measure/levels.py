"""Rows are averaged per current, and the currents extrapolated to zero power."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal.reduction.logs.noise import Floats, Indexes
from sprtcal.reduction.measure.series import Sample
from sprtcal.reduction.model import Level
from sprtcal.reduction.raw_readings import RawReadings
from sprtcal.runs.long_readings import picked, values_of
from sprtcal.runs.model import Reading

SAME_CURRENT = 1.05  # currents within 5 % are one


def same_current(lower_ma: float | None, higher_ma: float | None) -> bool:
    """Return whether two currents count as one."""
    if lower_ma is None or higher_ma is None:
        return lower_ma == higher_ma
    return higher_ma <= lower_ma * SAME_CURRENT * (1 + 1e-12)


def level_numbers(currents_ma: Floats) -> tuple[Indexes, Floats]:
    """Return which current each reading counts as, from 0 for the lowest, and those currents."""
    distinct = np.unique(currents_ma)
    places = np.searchsorted(distinct, currents_ma)
    lowest_ma: list[float] = []
    numbers = []
    for current_ma in distinct.tolist():
        if not (lowest_ma and same_current(lowest_ma[-1], current_ma)):
            lowest_ma.append(current_ma)
        numbers.append(len(lowest_ma) - 1)
    return np.array(numbers)[places], np.array(lowest_ma)


def levels_of(sample: Sample, to_mean_ohm: Floats | float) -> tuple[Level, ...]:
    """Return the mean at each current, lowest first."""
    readings = replace(sample.readings, drift_ohm=sample.readings.drift_ohm + to_mean_ohm)
    uncancelled_ohm = readings.read_ohm + to_mean_ohm
    numbers, currents_ma = level_numbers(readings.current_ma)
    levels = []
    for number in range(currents_ma.size):
        places = np.flatnonzero(numbers == number)
        own, rows = readings.only(places), picked(sample.visit.kept, places)
        ohms = own.read_ohm + own.drift_ohm
        mean_ohm, stated = weighted_mean(ohms, own.n), not math.isnan(own.current_ma[0])
        when = np.arange(places.size) if sample.seconds is None else sample.seconds[places]
        log = sample.log
        levels.append(
            Level(
                current_ma=weighted_mean(own.current_ma, own.n) if stated else None,
                resistance_ohm=mean_ohm,
                n=int(own.n.sum()),
                std_dev_ohm=_std_dev(rows, own, ohms - mean_ohm),
                drift_ohm=_drift(when, uncancelled_ohm[places]),
                effective_n=log.effective_n[number] if log else None,
                correction_uncertainty_ohm=log.correction_uncertainty_ohm[number] if log else None,
                readings=own,
            )
        )
    return tuple(levels)


def heating_line(levels: Sequence[Level]) -> tuple[float, float] | None:
    """Return R at zero power and the ohms per mA², by least squares in I² through the means."""
    if len(levels) < 2:
        return None
    squares = [(level.current_ma or 0.0) ** 2 for level in levels]
    line = statistics.linear_regression(squares, [level.resistance_ohm for level in levels])
    return line.intercept, line.slope


def heating_line_weights(levels: Sequence[Level]) -> tuple[list[float], list[float]]:
    """Return each mean's weight in that line's intercept, and in its slope.

    For 1 mA and √2 mA the intercept's are 2 and −1. A single level is its own intercept.
    """
    if len(levels) == 1:
        return [1.0], [0.0]
    squares = [(level.current_ma or 0) ** 2 for level in levels]
    mean = sum(squares) / len(squares)
    spread = sum((square - mean) ** 2 for square in squares)
    intercept = [1 / len(squares) - mean * (square - mean) / spread for square in squares]
    return intercept, [(square - mean) / spread for square in squares]


def weighted_mean(values: ArrayLike, weights: NDArray[np.int64]) -> float:
    """Return the mean; of equal values, exactly that value."""
    numbers = np.asarray(values, dtype=float)
    return float(numbers[0] + ((numbers - numbers[0]) * weights).sum() / weights.sum())


def _std_dev(rows: Sequence[Reading], readings: RawReadings, offsets_ohm: Floats) -> float | None:
    """Pool the scatter between rows with that within the rows that are means already."""
    count = int(readings.n.sum())
    if count == 1:
        return None if rows[0].std_dev is None else rows[0].std_dev * float(readings.factor[0])
    means = np.flatnonzero(readings.n > 1)
    stated = np.array(values_of(picked(rows, means), "std_dev"), dtype=float)
    within = ((readings.n[means] - 1) * (stated * readings.factor[means]) ** 2).sum()
    squares = float((readings.n * offsets_ohm**2).sum() + within)
    return None if math.isnan(squares) else math.sqrt(squares / (count - 1))


def _drift(when: Floats | Indexes, ohms: Floats) -> float | None:
    if ohms.size < 2:
        return None
    centred = when - when.mean() if np.ptp(when) else np.linspace(-1, 1, ohms.size)
    # Not `@`, which on a long log takes far longer to wake its threads than to add up.
    return float((centred * (ohms - ohms[0])).sum() / (centred * centred).sum() * np.ptp(centred))
