"""Moist air as a real gas: ASHRAE RP-1485 (Herrmann, Kretzschmar and Gatley, 2009).

The functions are those of `_model.Model`.
"""

from functools import partial

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point, secant
from sprtcal.properties.moist_air import _ideal, _virial
from sprtcal.properties.moist_air._ideal import MASS_RATIO, mole_fraction
from sprtcal.properties.water._phases import IF97_GAS_CONSTANT, condensed, saturation_pressure
from sprtcal.properties.water._series import series

_AIR_GAS_CONSTANT = 8.31451  # J/(mol K), as in the equation of dry air
_STEAM_GAS_CONSTANT = IF97_GAS_CONSTANT * _virial.WATER_KG_MOL


def saturation_fraction(t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
    """Return f p_ws/p."""
    pure_pa = saturation_pressure(t_k, ice=ice)
    log_f, pure = _virial.log_enhancement(t_k, p_pa, pure_pa, ice=ice), pure_pa / p_pa

    def improved(f: Floats) -> Floats:
        return np.exp(log_f(f * pure))

    return pure * fixed_point(improved, np.exp(log_f(pure)), tolerance=1e-13, name="saturation")


def volume(t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """The virial equation."""
    x = mole_fraction(w)
    return (
        (1 + w)
        / _molar_mass(x)
        * _virial.molar_volume(t_k, p_pa, *_virial.virials(t_k)[0].mixed(x))
    )


def enthalpy(t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """The enthalpies of ideal air and steam, and the virial departure from them."""
    return (1 + w) * _enthalpy_of_mixture(t_k, p_pa, mole_fraction(w))


def entropy(t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """The entropies of ideal air and steam, that of mixing, and the virial departure."""
    x = mole_fraction(w)
    (b, c), (b_slope, c_slope) = (coefficients.mixed(x) for coefficients in _virial.virials(t_k))
    v = _virial.molar_volume(t_k, p_pa, b, c)
    alpha, alpha_by_tau = _air_helmholtz(t_k)
    air = (
        _AIR_GAS_CONSTANT * (alpha_by_tau - alpha + np.log(v * _virial.AIR_REDUCING_MOL_M3))
        - 196.113921
    )
    gibbs, gibbs_by_tau = series("if97_steam_ideal").powers(540 / t_k)
    steam = _STEAM_GAS_CONSTANT * (
        gibbs_by_tau - gibbs - np.log(_virial.GAS_CONSTANT * t_k / (1e6 * v))
    )
    mixing = (1 - x) * np.log1p(-x) + x * np.log(np.where(x == 0, 1, x))
    departure = (b + b_slope) / v + (c + c_slope) / (2 * v * v)
    molar: Floats = (1 - x) * air + x * steam - _virial.GAS_CONSTANT * (departure + mixing)
    return (1 + w) / _molar_mass(x) * molar


def bulb_water_enthalpy(t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
    """Ice or liquid at the air's pressure."""
    return condensed(t_k, p_pa, ice=ice).enthalpy_j_kg


def bulb_imbalance(bulb_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
    """Equation 33 of the chapter, times 1 − x_s."""
    x_s = saturation_fraction(bulb_k, p_pa, ice=ice)
    air, steam = 1 - x_s, MASS_RATIO * x_s
    water = bulb_water_enthalpy(bulb_k, p_pa, ice=ice)
    saturated = (air + steam) * _enthalpy_of_mixture(bulb_k, p_pa, x_s)
    return saturated - (steam - air * w) * water - air * h


def wet_bulb(t_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
    """A secant search from the perfect gas's answer."""
    start = _ideal.wet_bulb(t_k, p_pa, w, _ideal.enthalpy(t_k, p_pa, w), ice=ice)
    imbalance = partial(bulb_imbalance, ice=ice)
    return secant(imbalance, start, p_pa, w, h, first_step=-0.01, tolerance=1e-9, name="wet_bulb")


def dew_point(p_pa: Floats, x: Floats, *, ice: bool) -> Floats:
    """A secant search from the perfect gas's answer. With x known, f needs no iteration."""

    def excess(t_k: Floats, p_pa: Floats, x: Floats) -> Floats:
        pure_pa = saturation_pressure(t_k, ice=ice)
        log_f = np.where(x >= 1, 0, _virial.log_enhancement(t_k, p_pa, pure_pa, ice=ice)(x))
        total: Floats = log_f + np.log(pure_pa / (x * p_pa))
        return total

    start = _ideal.dew_point(p_pa, x, ice=ice)
    return secant(excess, start, p_pa, x, first_step=-0.05, tolerance=1e-9, name="dew_point")


def _molar_mass(x: Floats) -> Floats:
    return (1 - x) * _virial.AIR_KG_MOL + x * _virial.WATER_KG_MOL


def _enthalpy_of_mixture(t_k: Floats, p_pa: Floats, x: Floats) -> Floats:
    """Return the enthalpy per kg of air and water together, which has no pole at x = 1."""
    (b, c), (b_slope, c_slope) = (coefficients.mixed(x) for coefficients in _virial.virials(t_k))
    v = _virial.molar_volume(t_k, p_pa, b, c)
    air = _AIR_GAS_CONSTANT * t_k * (1 + _air_helmholtz(t_k)[1]) - 7914.149298
    steam = _STEAM_GAS_CONSTANT * t_k * series("if97_steam_ideal").powers(540 / t_k)[1] - 0.011023
    departure = _virial.GAS_CONSTANT * t_k * ((b - b_slope) / v + (c - c_slope / 2) / (v * v))
    return ((1 - x) * air + x * steam + departure) / _molar_mass(x)


def _air_helmholtz(t_k: Floats) -> tuple[Floats, Floats]:
    """Return the part of ideal dry air's reduced Helmholtz energy that depends on τ, and τ d/dτ."""
    tau = _virial.AIR_REDUCING_K / t_k
    power, power_by_tau = series("air_power").powers(tau)
    einstein, einstein_by_tau = series("air_einstein").einstein(tau)
    logarithmic, electronic, level = 2.490888032, -0.197938904, 87.31279 * tau
    growth = np.exp(level)
    return (
        power + logarithmic * np.log(tau) + einstein + electronic * np.log(2 / 3 + growth),
        power_by_tau + logarithmic + einstein_by_tau + electronic * level / (2 / 3 / growth + 1),
    )
