"""Rows are averaged per current, and the currents extrapolated to zero power."""

import math
import statistics
from collections.abc import Sequence

import numpy as np

from sprtcal.reduction.context import Findings
from sprtcal.reduction.model import Level, RawReading
from sprtcal.reduction.visits import value_cell
from sprtcal.runs.model import Reading
from sprtcal.text import message
from sprtcal.text.numbers import significant

SAME_CURRENT = 1.05  # currents within 5 % are one
_ENOUGH_FOR_OUTLIERS = 5
_OUTLIER_SIGMAS = 8.0  # a normal log of a million readings stays within 6
_OUTLIER_FLOOR_MK = 0.2  # a bridge's last digit can make the robust sigma zero
_SCATTER_MK = 2.0  # among a few readings, where no one of them can be singled out
_MOST_OUTLIERS_NAMED = 10
_SIGMA_PER_MAD = 1.4826


def same_current(lower_ma: float | None, higher_ma: float | None) -> bool:
    """Return whether two currents count as one."""
    if lower_ma is None or higher_ma is None:
        return lower_ma == higher_ma
    return higher_ma <= lower_ma * SAME_CURRENT * (1 + 1e-12)


def levels_of(
    rows: Sequence[Reading], readings: Sequence[RawReading], ohm_per_mk: float, findings: Findings
) -> tuple[Level, ...]:
    """Return the mean at each current, lowest first, and point out readings far from the rest."""
    lowest_of: dict[float | None, float | None] = {}
    lowest = None
    for current_ma in sorted({reading.current_ma for reading in readings}, key=lambda i: i or 0):
        lowest = lowest if same_current(lowest, current_ma) else current_ma
        lowest_of[current_ma] = lowest
    groups: dict[float | None, list[int]] = {lowest: [] for lowest in lowest_of.values()}
    for index, reading in enumerate(readings):
        groups[lowest_of[reading.current_ma]].append(index)
    return tuple(
        _level([rows[i] for i in group], [readings[i] for i in group], ohm_per_mk, findings)
        for group in groups.values()
    )


def heating_line(levels: Sequence[Level]) -> tuple[float, float] | None:
    """Return R at zero power and the ohms per mA², by least squares in I² through the means."""
    if len(levels) < 2:
        return None
    squares = [(level.current_ma or 0.0) ** 2 for level in levels]
    line = statistics.linear_regression(squares, [level.resistance_ohm for level in levels])
    return line.intercept, line.slope


def weighted_mean(values: Sequence[float], weights: Sequence[int]) -> float:
    """Return the mean; of equal values, exactly that value."""
    first = values[0]
    return first + statistics.fmean([value - first for value in values], weights)


def _level(
    rows: list[Reading], readings: list[RawReading], ohm_per_mk: float, findings: Findings
) -> Level:
    ohms = [reading.value * reading.factor + reading.drift_ohm for reading in readings]
    counts = [reading.n for reading in readings]
    currents_ma = [reading.current_ma for reading in readings if reading.current_ma is not None]
    mean_ohm = weighted_mean(ohms, counts)
    _point_out_strays(rows, ohms, ohm_per_mk, findings)
    return Level(
        current_ma=weighted_mean(currents_ma, counts) if currents_ma else None,
        resistance_ohm=mean_ohm,
        n=sum(counts),
        std_dev_ohm=_std_dev(rows, readings, [ohm - mean_ohm for ohm in ohms]),
        drift_ohm=_drift(ohms),
        readings=tuple(readings),
    )


def _std_dev(rows: list[Reading], readings: list[RawReading], offsets: list[float]) -> float | None:
    """Pool the scatter between rows with that within the rows that are means already."""
    count = sum(reading.n for reading in readings)
    if count == 1:
        return None if rows[0].std_dev is None else rows[0].std_dev * readings[0].factor
    squares = 0.0
    for row, reading, offset in zip(rows, readings, offsets, strict=True):
        squares += reading.n * offset**2
        if reading.n > 1:
            if row.std_dev is None:
                return None
            squares += (reading.n - 1) * (row.std_dev * reading.factor) ** 2
    return math.sqrt(squares / (count - 1))


def _drift(ohms: list[float]) -> float | None:
    if len(ohms) < 2:
        return None
    return statistics.linear_regression(range(len(ohms)), ohms).slope * (len(ohms) - 1)


def _point_out_strays(
    rows: list[Reading], ohms: list[float], ohm_per_mk: float, findings: Findings
) -> None:
    point = rows[0].point
    if len(ohms) < _ENOUGH_FOR_OUTLIERS:
        range_mk = (max(ohms) - min(ohms)) / ohm_per_mk
        if range_mk > _SCATTER_MK:
            cells = [value_cell(row).cell for row in rows]
            cause = message("reduction.scatter", point=point, cells=cells, mk=_rounded(range_mk))
            findings.warn("outlier", cause, value_cell(rows[0]))
        return
    offsets_mk = (np.array(ohms) - np.median(ohms)) / ohm_per_mk
    sigma_mk = _SIGMA_PER_MAD * float(np.median(np.abs(offsets_mk)))
    far = np.flatnonzero(np.abs(offsets_mk) > max(_OUTLIER_SIGMAS * sigma_mk, _OUTLIER_FLOOR_MK))
    worst_first = far[np.argsort(-np.abs(offsets_mk[far]), kind="stable")].tolist()
    for index in worst_first[:_MOST_OUTLIERS_NAMED]:
        ohm, off_mk = f"{ohms[index]:.10g}", _rounded(offsets_mk[index])
        cause = message("reduction.outlier", point=point, ohm=ohm, mk=off_mk, n=len(ohms) - 1)
        findings.warn("outlier", cause, value_cell(rows[index]))
    if far.size > _MOST_OUTLIERS_NAMED:
        more = far.size - _MOST_OUTLIERS_NAMED
        findings.warn("outlier", message("reduction.more_outliers", point=point, count=more))


def _rounded(millikelvin: float) -> str:
    return significant(millikelvin, 3)
