"""The range that water and moist air share, and the rounding allowed at a limit."""

import numpy as np

from sprtcal._ranges import require_between
from sprtcal.properties._arrays import Floats
from sprtcal.properties._constants import ZERO_CELSIUS_K
from sprtcal.text import Message, message

COLDEST_K = 173.15
HOTTEST_K = 473.15
ROUNDING = 1e-9


def within(name: str, values: Floats, low: float, high: float, hint: Message) -> Floats:
    """Return `values` with rounding at the limits taken off; refuse any further outside."""
    clipped: Floats = np.clip(values, low, high)
    require_between(name, values[np.abs(values - clipped) > ROUNDING], low, high, hint=hint)
    return clipped


def temperature_within(
    name: str, t_k: Floats, low: float = COLDEST_K, high: float = HOTTEST_K
) -> Floats:
    """`within` for a temperature, with the limits in °C too."""
    hint = message(
        "air.hint_kelvin", low=f"{low - ZERO_CELSIUS_K:.6g}", high=f"{high - ZERO_CELSIUS_K:.6g}"
    )
    return within(name, t_k, low, high, hint)
