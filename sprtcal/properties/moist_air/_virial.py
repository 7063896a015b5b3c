"""The virial equation of moist air, ASHRAE RP-1485. B is in m³/mol and C in m⁶/mol²."""

from typing import NamedTuple

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.water._phases import CRITICAL_K, CRITICAL_KG_M3
from sprtcal.properties.water._series import series

GAS_CONSTANT = 8.314472  # J/(mol K)
AIR_KG_MOL, WATER_KG_MOL = 0.028966, 0.018015268
AIR_REDUCING_K, AIR_REDUCING_MOL_M3 = 132.6312, 10447.7
_WATER_REDUCING_MOL_M3 = CRITICAL_KG_M3 / WATER_KG_MOL


class Virials(NamedTuple):
    """The second and third virial coefficients of air (a), water (w) and their encounters."""

    aa: Floats
    aw: Floats
    ww: Floats
    aaa: Floats
    aaw: Floats
    aww: Floats
    www: Floats

    def mixed(self, x: Floats) -> tuple[Floats, Floats]:
        """Return B and C of the mixture with the mole fraction `x` of water."""
        a = 1 - x
        b = a * (a * self.aa + 2 * x * self.aw) + x * x * self.ww
        c = a * a * (a * self.aaa + 3 * x * self.aaw) + x * x * (3 * a * self.aww + x * self.www)
        return b, c


def virials(t_k: Floats) -> tuple[Virials, Virials]:
    """Return the coefficients, and T times their derivatives by T."""
    air, water = AIR_REDUCING_K / t_k, CRITICAL_K / t_k
    exponent, exponent_slope = series("C_aww").powers(t_k)
    aww = -1e-6 * np.exp(exponent)
    values, slopes = zip(
        _scaled("B_aa", air, 1 / AIR_REDUCING_MOL_M3, power_of_t=-1),
        _scaled("B_aw", t_k / 100, 1e-6, power_of_t=1),
        _scaled("B_ww", water, 1 / _WATER_REDUCING_MOL_M3, power_of_t=-1),
        _scaled("C_aaa", air, 2 / AIR_REDUCING_MOL_M3**2, power_of_t=-1),
        _scaled("C_aaw", t_k, 1e-12, power_of_t=1),
        (aww, aww * exponent_slope),
        _scaled("C_www", water, 2 / _WATER_REDUCING_MOL_M3**2, power_of_t=-1),
        strict=True,
    )
    return Virials(*values), Virials(*slopes)


def molar_volume(t_k: Floats, p_pa: Floats, b: Floats, c: Floats) -> Floats:
    """Solve V = (R T/p)(1 + B/V + C/V²) by Newton's method on Z = p V/(R T)."""
    ideal = GAS_CONSTANT * t_k / p_pa
    second, third = b / ideal, c / (ideal * ideal)

    def improved(z: Floats) -> Floats:
        return z - (z * z * (z - 1) - second * z - third) / (z * (3 * z - 2) - second)

    return ideal * fixed_point(improved, 1 + second, tolerance=1e-9, name="volume")


def _scaled(name: str, y: Floats, scale: float, *, power_of_t: int) -> tuple[Floats, Floats]:
    value, slope = series(name).powers(y)
    return scale * value, power_of_t * scale * slope
