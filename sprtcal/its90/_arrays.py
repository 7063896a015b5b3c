"""Numbers in, numbers out: what every function of the scale does with its argument."""

import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal.errors import ArgumentError
from sprtcal.text import message

Floats = NDArray[np.float64]
Numbers = Any  # a float for a number, an array for an array

_BLOCK = 16_000  # values; the intermediate arrays of one block stay in the processor's cache


def as_floats(name: str, value: ArrayLike) -> Floats:
    """Return `value` as an array. A masked sample becomes NaN; a unit is refused, not dropped."""
    if value is not None and not hasattr(value, "magnitude"):
        try:
            if hasattr(value, "filled"):
                value = np.ma.asarray(value, dtype=float).filled(np.nan)
            return np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            pass
    raise ArgumentError(message("its90.not_numbers", name=name, value=reprlib.repr(value)))


def as_finite(name: str, value: ArrayLike) -> float:
    """Return `value` as one finite number."""
    number = as_floats(name, value)
    if number.ndim or not np.isfinite(number):
        raise ArgumentError(message("its90.not_finite", name=name, value=reprlib.repr(value)))
    return float(number)


def elementwise(function: Callable[[Floats], Floats], values: Floats) -> Numbers:
    """Apply a function of one-dimensional arrays, block by block, keeping the shape of `values`."""
    flat = values.ravel()
    result = np.empty(flat.size)
    for start in range(0, flat.size, _BLOCK):
        result[start : start + _BLOCK] = function(flat[start : start + _BLOCK])
    return result.reshape(values.shape) if values.ndim else float(result[0])


def unwrapped(values: Floats) -> Numbers:
    """Return a lone value as a float, whose sums and products are the same but much quicker."""
    return values.item() if values.size == 1 else values
