"""The report's units and constants, as its tables were computed with them."""

from typing import TypeVar

from sprtcal.properties._arrays import Floats

Temperature = TypeVar("Temperature", float, Floats)

ZERO_FAHRENHEIT_R = 459.7  # the report's rounding of 459.67
MONOMER_LB_LBMOL = 39.1

FT3_LB_M3_KG = 0.3048**3 / 0.45359237
BTU_LB_J_KG = 2326.0  # the International Table Btu; the report does not say which it uses
BTU_LB_R_J_KG_K = 4186.8
RANKINE_PER_KELVIN = 1.8

_ZERO_KELVIN_R = ZERO_FAHRENHEIT_R - 459.67


def rankine(temperature_k: Temperature) -> Temperature:
    """Return the report's absolute temperature, which is the true °F plus 459.7."""
    return RANKINE_PER_KELVIN * temperature_k + _ZERO_KELVIN_R


def kelvin(temperature_r: Temperature) -> Temperature:
    """Undo `rankine`."""
    return (temperature_r - _ZERO_KELVIN_R) / RANKINE_PER_KELVIN
