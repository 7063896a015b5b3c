"""The one range guard of the array functions."""

import numpy as np
from numpy.typing import ArrayLike

from sprtcal.errors import OutOfRangeError
from sprtcal.text import Message, message


def require_between(
    name: str, value: ArrayLike, low: float, high: float, *, hint: Message | str = ""
) -> None:
    """Raise `OutOfRangeError` for the first value outside `low` to `high`.

    NaN, a missing sample in a log, passes.
    """
    values = np.asarray(value, dtype=float)
    outside = (values < low) | (values > high)
    if outside.any():
        found, limits = f"{values[outside].flat[0]:.10g}", (f"{low:.10g}", f"{high:.10g}")
        raise OutOfRangeError(
            message(
                "errors.out_of_range",
                name=name,
                value=found,
                low=limits[0],
                high=limits[1],
                hint=hint,
            )
        )
