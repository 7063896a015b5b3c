"""Moist air as a real gas, by ASHRAE RP-1485. B is in m³/mol and C in m⁶/mol²."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.water._phases import CRITICAL_K, CRITICAL_KG_M3, condensed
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


_COMPRESSIBILITY_PER_PA = {True: 1.2e-10, False: 4.5e-10}  # of ice and liquid, taken as constant
_AIR = {"henry_N2": 0.7812, "henry_O2": 0.2095, "henry_Ar": 0.0093}


def log_enhancement(
    t_k: Floats, p_pa: Floats, pure_pa: Floats, *, ice: bool
) -> Callable[[Floats], Floats]:
    """Return ln f as a function of x. `pure_pa` is p_ws; from the boiling point on, f is 1."""
    pure_pa = np.minimum(pure_pa, p_pa)
    rt, surplus_pa = GAS_CONSTANT * t_k, p_pa - pure_pa
    q, q_s, (v, _) = p_pa / rt, pure_pa / rt, virials(t_k)
    condensed_m3_mol = WATER_KG_MOL * condensed(t_k, pure_pa, ice=ice).volume_m3_kg
    poynting = condensed_m3_mol * surplus_pa * (1 - _COMPRESSIBILITY_PER_PA[ice] * surplus_pa / 2)
    without_x = poynting / rt - (q - q_s) * v.ww + 0.5 * q_s * q_s * (v.www - v.ww * v.ww)
    second = q * (v.aa - 2 * v.aw + v.ww)
    dissolving = 0.0 if ice else p_pa * _solubility_per_pa(t_k, pure_pa)

    def at(x: Floats) -> Floats:
        x = np.minimum(x, 1)
        a = 1 - x
        with_air = (
            a * (v.aaa - 2 * (3 * x - 1) * v.aa * v.aw - 1.5 * a * v.aa * v.aa)
            + 1.5 * (1 - 2 * a) * v.aaw
            - x * (3 * v.aww + (3 * x - 2) * (v.aa * v.ww + 2 * v.aw * v.aw) - 6 * x * v.ww * v.aw)
        )
        water_alone = 0.5 * x * x * ((4 - 3 * x) * x * v.ww * v.ww - (3 - 2 * x) * v.www)
        third = q * q * (a * a * with_air + water_alone)
        total: Floats = without_x + np.log1p(-dissolving * a) + a * a * second + third
        return total

    return at


def _solubility_per_pa(t_k: Floats, pure_pa: Floats) -> Floats:
    """Return β, from the Henry constants of nitrogen, oxygen and argon."""
    reduced = t_k / CRITICAL_K
    first, second = 1 / reduced, (1 - reduced) ** 0.355 / reduced
    third = reduced**-0.41 * np.exp(1 - reduced)
    total = np.zeros_like(t_k)
    for gas, share in _AIR.items():
        n1, n2, n3 = series(gas).n
        total += share * np.exp(-(n1 * first + n2 * second + n3 * third))
    return total / (1.01325 * pure_pa)
