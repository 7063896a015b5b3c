"""Moist air as a perfect gas: the equations of ASHRAE Fundamentals (SI), chapter 1.

The functions are those of `_model.Model`.
"""

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.water._phases import FREEZING_K

_GAS_CONSTANT = 287.042  # of dry air, J/(kg K)
_AIR_CP, _VAPOUR_CP, _LATENT_HEAT = 1006.0, 1860.0, 2501e3

# Equations 5 (ice) and 6: ln p = c/T + a polynomial in T, highest power first, + d ln T.
_SATURATION = {
    True: (-5674.5359, (-9.484024e-13, 2.0747825e-9, 6.2215701e-7, -9.677843e-3, 6.3925247),
           4.1635019),
    False: (-5800.2206, (-1.4452093e-8, 4.1764768e-5, -4.8640239e-2, 1.3914993), 6.5459673),
}  # fmt: skip
# The enthalpy at 0 °C and the heat capacity of the bulb's water, as equations 37 and 35 imply.
_BULB_WATER = {True: (-329e3, 2100.0), False: (0.0, 4186.0)}


def saturation_fraction(t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
    """Equation 23."""
    return np.exp(_log_saturation_pressure(t_k, ice)) / p_pa


def volume(t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """Equation 28."""
    return _GAS_CONSTANT * t_k * (1 + 1.607858 * w) / p_pa


def enthalpy(t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """Equation 32."""
    return (_AIR_CP + _VAPOUR_CP * w) * (t_k - FREEZING_K) + _LATENT_HEAT * w


def entropy(t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """The entropy that goes with equations 28 and 32; the chapter itself gives none."""
    x, warming = mole_fraction(w), np.log(t_k / FREEZING_K)
    air = _AIR_CP * warming - _GAS_CONSTANT * np.log((1 - x) * p_pa / ATMOSPHERE_PA)
    at_freezing = saturation_fraction(np.array([FREEZING_K]), p_pa, ice=False)
    compression = np.log(np.where(x == 0, 1, x) / at_freezing)
    steam = _LATENT_HEAT / FREEZING_K + _VAPOUR_CP * warming
    specific: Floats = air + w * (steam - _GAS_CONSTANT / MASS_RATIO * compression)
    return specific


def bulb_water_enthalpy(t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
    """The enthalpy that turns the balance of equation 33 into equation 35 or 37."""
    at_freezing, heat_capacity = _BULB_WATER[ice]
    return at_freezing + heat_capacity * (t_k - FREEZING_K)


def bulb_imbalance(bulb_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
    """Equation 33, times 1 − x_s."""
    supplied, latent = _bulb_heats(bulb_k, p_pa, w, h, ice)
    return saturation_fraction(bulb_k, p_pa, ice=ice) * (latent + supplied) - supplied


def wet_bulb(t_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
    """Newton's method on `bulb_imbalance`, which is convex, down from the dry bulb."""
    water_cp = _BULB_WATER[ice][1]
    supplied_slope = -_AIR_CP - water_cp * w
    both_slope = supplied_slope + MASS_RATIO * (_VAPOUR_CP - water_cp)

    def improved(bulb_k: Floats) -> Floats:
        supplied, latent = _bulb_heats(bulb_k, p_pa, w, h, ice)
        x_s, both = saturation_fraction(bulb_k, p_pa, ice=ice), latent + supplied
        slope = x_s * (_log_saturation_slope(bulb_k, ice) * both + both_slope) - supplied_slope
        return bulb_k - (x_s * both - supplied) / slope

    start = np.where(np.isnan(h + p_pa), np.nan, np.minimum(t_k, FREEZING_K) if ice else t_k)
    # The error left after a step of 1e-6 K is of the order of its square.
    return fixed_point(improved, start, tolerance=1e-6, name="wet_bulb")


def dew_point(p_pa: Floats, x: Floats, *, ice: bool) -> Floats:
    """Equation 38, by Newton's method in 1/T, in which ln p is nearly straight."""
    target = np.log(x * p_pa)

    def improved(t_k: Floats) -> Floats:
        excess = _log_saturation_pressure(t_k, ice) - target
        return t_k / (1 + excess / (_log_saturation_slope(t_k, ice) * t_k))

    start = improved(np.full_like(x, FREEZING_K))
    return fixed_point(improved, start, tolerance=1e-6, name="dew_point")


def _bulb_heats(
    bulb_k: Floats, p_pa: Floats, w: Floats, h: Floats, ice: bool
) -> tuple[Floats, Floats]:
    """Return the heat that the air has for evaporating water, and ε times the latent heat."""
    t_c, water = bulb_k - FREEZING_K, bulb_water_enthalpy(bulb_k, p_pa, ice=ice)
    return h - w * water - _AIR_CP * t_c, MASS_RATIO * (_LATENT_HEAT + _VAPOUR_CP * t_c - water)


def _log_saturation_pressure(t_k: Floats, ice: bool) -> Floats:
    inverse, polynomial, logarithmic = _SATURATION[ice]
    total: Floats = inverse / t_k + np.polyval(polynomial, t_k) + logarithmic * np.log(t_k)
    return total


def _log_saturation_slope(t_k: Floats, ice: bool) -> Floats:
    inverse, polynomial, logarithmic = _SATURATION[ice]
    total: Floats = (logarithmic - inverse / t_k) / t_k + np.polyval(np.polyder(polynomial), t_k)
    return total


MASS_RATIO = 0.621945  # molar mass of water over that of dry air
WETTEST = 10.0  # the highest humidity ratio accepted


def mole_fraction(w: Floats) -> Floats:
    """Return the mole fraction of water at the humidity ratio `w`."""
    return w / (MASS_RATIO + w)


def humidity_ratio(x: Floats) -> Floats:
    """Return kg of water per kg of dry air at the mole fraction `x`."""
    return MASS_RATIO * x / (1 - x)
