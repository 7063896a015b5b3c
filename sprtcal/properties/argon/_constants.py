"""The constants and the range of Baum and Cann, Thermodynamic Properties of Argon (ARL 63-133).

They are the values of 1963, which the paper's tables rest on; newer ones do not belong here.
"""

import math

import numpy as np

from sprtcal._ranges import require_between
from sprtcal.properties._arrays import Floats
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.text import Message, message

GAS_CONSTANT_J_KG_K = 208.16
REFERENCE_TEMPERATURE_K = 273.16
REFERENCE_SOUND_SPEED_M_S = math.sqrt(5 / 3 * GAS_CONSTANT_J_KG_K * REFERENCE_TEMPERATURE_K)

TEMPERATURE_RANGE_K = (1000.0, 25000.0)
PRESSURE_RANGE_PA = (1e-4 * ATMOSPHERE_PA, 100 * ATMOSPHERE_PA)

SECOND_RADIATION_CONSTANT_CM_K = 1.4388

# A quantity that has a value for each stage, Ar to Ar4+, has the stages on its first axis.
CHARGE = np.arange(5.0)[:, np.newaxis]
IONISATION_ENERGY_K = SECOND_RADIATION_CONSTANT_CM_K * np.array(
    [[127109.9], [222820.0], [329965.8], [482400.0]]
)


_ROUND_OFF = 1e-12  # what a conversion of units may add to the end of a range


def require_plasma_temperature(temperature_k: Floats) -> None:
    """Refuse a temperature that Baum and Cann's tables do not cover."""
    hint = message("argon.plasma_kelvin")
    require_within("temperature", temperature_k, TEMPERATURE_RANGE_K, hint)


def require_plasma_pressure(pressure_pa: Floats) -> None:
    """Refuse a pressure that Baum and Cann's tables do not cover."""
    require_within("pressure", pressure_pa, PRESSURE_RANGE_PA, message("argon.plasma_pascal"))


def require_within(name: str, values: Floats, limits: tuple[float, float], hint: Message) -> None:
    """Refuse values outside positive `limits` by more than round-off."""
    low, high = limits
    require_between(name, values, low * (1 - _ROUND_OFF), high * (1 + _ROUND_OFF), hint=hint)
