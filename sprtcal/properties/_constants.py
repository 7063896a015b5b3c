"""Units whose size is defined, in SI."""

ATMOSPHERE_PA = 101325.0
ZERO_CELSIUS_K = 273.15
