"""A dew point over supercooled water, as the frost point that the moist-air models take."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal._ranges import require_between
from sprtcal.properties.water._phases import saturation_pressure
from sprtcal.properties.water._saturation import saturation
from sprtcal.text import message

FREEZING_K = 273.15

_COLDEST_LIQUID_K = 233.149  # −40 °C: colder water freezes of itself


def frost_point(dew_point_k: ArrayLike) -> NDArray[np.float64]:
    """Return where ice has the vapour pressure that supercooled water has at `dew_point_k`.

    From 0 °C up that is the dew point itself. The IF97 equation is carried on below its range.
    """
    frost_k = np.array(dew_point_k, dtype=float)
    cold = frost_k < FREEZING_K
    hint = message("props.no_liquid")
    require_between("dew_point", frost_k[cold], _COLDEST_LIQUID_K, FREEZING_K, hint=hint)
    pressure_pa = saturation_pressure(frost_k[cold], ice=False)
    frost_k[cold] = saturation(pressure=pressure_pa, phase="ice").temperature_k
    return frost_k
