"""The saturated liquid. Enthalpy and entropy are zero for the solid at 0 °R."""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from sprtcal.properties._arrays import Floats
from sprtcal.properties.potassium._units import ZERO_FAHRENHEIT_R

# Polynomials in °F.
_DENSITY = np.array([52.7274, -7.3539e-3, -0.56013e-6, 0.03158e-9])
_ENTHALPY = np.array([87.8783, 0.2022, -0.2177e-4, 0.07741e-7])


def density_lb_ft3(temperature_r: Floats) -> Floats:
    """Return the density: equation 3."""
    return _in_fahrenheit(_DENSITY, temperature_r)


def enthalpy_btu_lb(temperature_r: Floats) -> Floats:
    """Return the enthalpy: equation 4."""
    return _in_fahrenheit(_ENTHALPY, temperature_r)


def cp_btu_lb_r(temperature_r: Floats) -> Floats:
    """Return the heat capacity: the derivative of equation 4."""
    return _in_fahrenheit(polyder(_ENTHALPY), temperature_r)


def entropy_btu_lb_r(temperature_r: Floats) -> Floats:
    """Return the entropy: equation 5."""
    powers = (0.11589e-7 * temperature_r - 0.64848e-4) * temperature_r
    return 0.52298 * np.log10(temperature_r) + powers - 0.9646


def _in_fahrenheit(coefficients: Floats, temperature_r: Floats) -> Floats:
    return np.asarray(polyval(temperature_r - ZERO_FAHRENHEIT_R, coefficients))
