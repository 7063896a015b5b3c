"""The enhancement factor f of ASHRAE RP-1485: saturated air has x = f p_ws/p."""

from collections.abc import Callable

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties.moist_air._virial import GAS_CONSTANT, WATER_KG_MOL, virials
from sprtcal.properties.water._phases import CRITICAL_K, condensed
from sprtcal.properties.water._series import series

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
