"""How every provider takes and returns numbers.

Arguments become flat float arrays of one length, the equations work on those, and the results
go back in the shape that the arguments broadcast to.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ArgumentError
from sprtcal.text import message
from sprtcal.units import magnitude

Floats: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]
Numbers: TypeAlias = Any
"""A float or an array of them; as an argument also a list, a pandas column or a pint quantity."""

_BLOCK = 8192  # rows whose temporaries stay in the processor's cache


def flattened(**arguments: tuple[Numbers, str]) -> tuple[Shape, list[Floats]]:
    """Return the broadcast shape of `name=(value, unit)` arguments, and a flat copy of each.

    A pint quantity is converted to `unit`; a plain number is taken to be in it.
    """
    arrays = [_floats(name, value, unit) for name, (value, unit) in arguments.items()]
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError as error:
        shapes = [f"{name} {array.shape}" for name, array in zip(arguments, arrays, strict=True)]
        raise ArgumentError(message("props.shapes", shapes=shapes)) from error
    return shape, [np.broadcast_to(array, shape).flatten() for array in arrays]


def shaped(values: NDArray[Any], shape: Shape) -> Numbers:
    """Return a copy of flat `values` in `shape`, further axes kept; a scalar for scalar input."""
    result = values.reshape(shape + values.shape[1:])
    return result.copy() if result.ndim else result.item()


def in_blocks(function: Callable[..., Floats], *columns: Floats) -> Floats:
    """Return `function(*columns)`, computed a block of rows at a time to bound the memory."""
    starts = range(0, max(len(columns[0]), 1), _BLOCK)
    return np.concatenate([function(*(c[i : i + _BLOCK] for c in columns)) for i in starts])


def _floats(name: str, value: Numbers, unit: str) -> Floats:
    if isinstance(value, list | tuple) and value and hasattr(value[0], "m_as"):
        value = [magnitude(item, unit) for item in value]
    value = magnitude(value, unit)
    if value is None:  # numpy would read it as NaN
        raise ArgumentError(message("props.not_numbers", name=name, value=repr(value)[:60]))
    try:
        if hasattr(value, "iloc"):  # pandas, whose own missing value is not a float
            value = value.to_numpy(dtype=float, na_value=np.nan)
        if hasattr(value, "filled"):  # a masked array
            value = value.astype(float).filled(np.nan)
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError) as error:
        cause = message("props.not_numbers", name=name, value=repr(value)[:60])
        raise ArgumentError(cause) from error
