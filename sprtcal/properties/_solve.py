"""Root finding on whole arrays. NaN passes through; a row that does not settle is an error.

Each function is called as `function(x, *columns)` with flat arrays of one length.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ConvergenceError
from sprtcal.properties._arrays import Floats
from sprtcal.text import message

_MOST_STEPS = 200


def fixed_point(
    improve: Callable[..., Floats], start: Floats, *columns: Floats, tolerance: float, name: str
) -> Floats:
    """Repeat x = improve(x), a Newton step for instance, until x moves by under `tolerance`."""
    known = _known(start, *columns)
    x = start
    for _ in range(_MOST_STEPS):
        previous, x = x, improve(x, *columns)
        unsettled = known & ~(np.abs(x - previous) <= tolerance)
        if not unsettled.any():
            return x
    raise _no_convergence(name, unsettled)


def secant(
    residual: Callable[..., Floats],
    start: Floats,
    *columns: Floats,
    first_step: float,
    tolerance: float,
    name: str,
) -> Floats:
    """Return the root of a smooth `residual` from a `start` that is close to it."""
    root = np.full_like(start, np.nan)
    rows = np.flatnonzero(_known(start, *columns))
    x = start[rows]
    value = residual(x, *(column[rows] for column in columns))
    step = np.full_like(x, first_step)
    for _ in range(_MOST_STEPS):
        x = x + step
        previous, value = value, residual(x, *(column[rows] for column in columns))
        with np.errstate(divide="ignore", invalid="ignore"):
            step = np.where(value == 0, 0.0, step * value / (previous - value))
        root[rows] = x + step
        going = ~(np.abs(step) <= tolerance)
        if not going.any():
            return root
        rows, x, value, step = rows[going], x[going], value[going], step[going]
    raise _no_convergence(name, going)


def bracketed(
    residual: Callable[..., Floats],
    low: Floats,
    high: Floats,
    *columns: Floats,
    tolerance: float,
    name: str,
) -> Floats:
    """Return where a rising `residual` passes zero; -inf or inf if below `low` or above `high`.

    Regula falsi with the Illinois rule, and a bisection at every fourth step, which bounds the
    work where the residual is steep or has a jump.
    """
    below, above = residual(low, *columns), residual(high, *columns)
    ends = [~_known(low, high, *columns), below > 0, above < 0, below == 0, above == 0]
    root = np.select(ends, [np.nan, -np.inf, np.inf, low, high], np.nan)
    rows = np.flatnonzero(~np.any(ends, axis=0))
    far, far_value, x, value = low[rows], below[rows], high[rows], above[rows]
    for count in range(1, _MOST_STEPS):
        share = value / (value - far_value) if count % 4 else 0.5
        width = tolerance + 4 * np.spacing(np.abs(x))
        # A step of at least half the tolerance crosses a root that x has all but reached.
        trial = x + np.sign(far - x) * np.maximum(share * np.abs(far - x), width / 2)
        trial_value = residual(trial, *(column[rows] for column in columns))
        crossed = (trial_value > 0) != (value > 0)
        far, far_value = np.where(crossed, x, far), np.where(crossed, value, far_value / 2)
        root[rows] = np.where(crossed & (np.abs(value) < np.abs(trial_value)), x, trial)
        going = ~((np.abs(far - trial) <= width) | (trial_value == 0)) | np.isnan(trial_value)
        if not going.any():
            return root
        rows, far, far_value = rows[going], far[going], far_value[going]
        x, value = trial[going], trial_value[going]
    raise _no_convergence(name, going)


def _known(*columns: Floats) -> NDArray[np.bool_]:
    known = np.ones(len(columns[0]), dtype=bool)
    for column in columns:
        known &= ~np.isnan(column)
    return known


def _no_convergence(name: str, unsettled: NDArray[np.bool_]) -> ConvergenceError:
    return ConvergenceError(message("props.no_convergence", name=name, count=unsettled.sum()))
