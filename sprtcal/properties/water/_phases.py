"""The equations of ice, liquid water and steam, on flat arrays in SI units.

Internal energy and entropy are zero for the liquid at the triple point.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from numpy.typing import NDArray

from sprtcal._ranges import require_between
from sprtcal.properties._arrays import Floats, in_blocks
from sprtcal.properties._constants import ATMOSPHERE_PA, ZERO_CELSIUS_K
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.water._series import series
from sprtcal.text import Message, message

FREEZING_K = 273.15
TRIPLE_K = 273.16
TRIPLE_PA = 611.657
CRITICAL_K = 647.096
CRITICAL_KG_M3 = 322.0
IF97_GAS_CONSTANT = 461.526  # J/(kg K)
_IAPWS95_GAS_CONSTANT = 461.51805


class Phase(NamedTuple):
    """The specific properties of one phase."""

    volume_m3_kg: Floats
    enthalpy_j_kg: Floats
    entropy_j_kg_k: Floats


def by_phase(function: Callable[..., Floats], ice: NDArray[np.bool_], *columns: Floats) -> Floats:
    """Return `function(*columns, ice=...)`, called apart for the rows of ice and of liquid."""
    result = np.empty(len(ice))
    for rows, frozen in ((ice, True), (~ice, False)):
        if rows.any():
            chosen = (column[rows] for column in columns)
            result[rows] = in_blocks(partial(function, ice=frozen), *chosen)
    return result


def saturation_pressure(t_k: Floats, *, ice: bool) -> Floats:
    """Return the sublimation pressure (IAPWS 2008) or the vapour pressure (IF97 region 4)."""
    if ice:
        theta = t_k / TRIPLE_K
        return TRIPLE_PA * np.exp(series("sublimation").powers(theta)[0] / theta)
    n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = series("if97_saturation").n
    u = t_k + n9 / (t_k - n10)
    a, b, c = (u + n1) * u + n2, (n3 * u + n4) * u + n5, (n6 * u + n7) * u + n8
    pressure_pa: Floats = 1e6 * np.square(np.square(2 * c / (np.sqrt(b * b - 4 * a * c) - b)))
    return pressure_pa


def condensed(t_k: Floats, p_pa: Floats, *, ice: bool) -> Phase:
    """Return the properties of ice or of the liquid."""
    return _ice(t_k, p_pa) if ice else _liquid(t_k, p_pa)


def vapour(t_k: Floats, p_pa: Floats, *, ice: bool) -> Phase:
    """Return the properties of the vapour over ice or over the liquid."""
    return _cold_vapour(t_k, p_pa) if ice else _steam(t_k, p_pa)


def _liquid(t_k: Floats, p_pa: Floats) -> Phase:
    """IAPWS-IF97 region 1."""
    pi, tau = p_pa / 16.53e6, 1386 / t_k
    x, y = 7.1 - pi, tau - 1.222
    gibbs, by_x, by_y = series("if97_liquid").double_powers(x, y)
    return _from_if97(t_k, p_pa, gibbs, -pi * by_x / x, tau * by_y / y)


def _steam(t_k: Floats, p_pa: Floats) -> Phase:
    """IAPWS-IF97 region 2."""
    pi, tau = p_pa / 1e6, 540 / t_k
    ideal, ideal_by_tau = series("if97_steam_ideal").powers(tau)
    residual, by_pi, by_y = series("if97_steam_residual").double_powers(pi, tau - 0.5)
    by_tau = ideal_by_tau + tau * by_y / (tau - 0.5)
    return _from_if97(t_k, p_pa, np.log(pi) + ideal + residual, 1 + by_pi, by_tau)


def _from_if97(t_k: Floats, p_pa: Floats, gibbs: Floats, by_pi: Floats, by_tau: Floats) -> Phase:
    """Return the properties from γ = g/(R T) and its derivatives by ln π and ln τ."""
    r = IF97_GAS_CONSTANT
    return Phase(r * t_k * by_pi / p_pa, r * t_k * by_tau, r * (by_tau - gibbs))


def _ice(t_k: Floats, p_pa: Floats) -> Phase:
    """The Gibbs energy of ice Ih, IAPWS 2006."""
    d, theta = (p_pa - ATMOSPHERE_PA) / TRIPLE_PA, t_k / TRIPLE_K
    t1, t2, r1, r20, r21, r22 = (
        complex(*series(f"ice_{name}").n) for name in ("t1", "t2", "r1", "r20", "r21", "r22")
    )
    (f1, f1_slope), (f2, f2_slope) = _ice_term(t1, theta), _ice_term(t2, theta)
    r2, g0, s0 = r20 + (r21 + r22 * d) * d, series("ice_g0").n, -3327.33756492168
    gibbs = polyval(d, g0) - s0 * t_k + TRIPLE_K * (r1 * f1 + r2 * f2).real
    entropy = s0 - (r1 * f1_slope + r2 * f2_slope).real
    volume = (polyval(d, polyder(g0)) + TRIPLE_K * ((r21 + 2 * r22 * d) * f2).real) / TRIPLE_PA
    return Phase(volume, gibbs + t_k * entropy, entropy)


def _ice_term(z: complex, theta: Floats) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """Return F = (z − θ) ln(z − θ) + (z + θ) ln(z + θ) − 2 z ln z − θ²/z and dF/dθ."""
    below, above = _log(z.real - theta, z.imag), _log(z.real + theta, z.imag)
    term = (z - theta) * below + (z + theta) * above - 2 * z * np.log(z) - theta**2 * (1 / z)
    return term, above - below - theta * (2 / z)


def _log(real: Floats, imaginary: float) -> NDArray[np.complex128]:
    """Return a complex logarithm from its parts, several times as fast as numpy's own."""
    return np.log(real * real + imaginary**2) / 2 + 1j * np.arctan2(imaginary, real)


def _cold_vapour(t_k: Floats, p_pa: Floats) -> Phase:
    """IAPWS-95, cut to the terms that count at the density of vapour over ice."""
    r, tau = _IAPWS95_GAS_CONSTANT, CRITICAL_K / t_k
    (b, b_by_tau), (c, c_by_tau) = series("B_ww").powers(tau), series("C_www").powers(tau)
    e = -5.5711118565645e-10 * tau**50
    ideal_delta = p_pa / (CRITICAL_KG_M3 * r * t_k)

    def improved(z: Floats) -> Floats:
        delta = ideal_delta / z
        return 1 + (b + (2 * c + 3 * e * delta) * delta) * delta

    delta = ideal_delta / fixed_point(
        improved, improved(np.ones_like(t_k)), tolerance=1e-14, name="volume"
    )
    power, power_by_tau = series("vapour_power").powers(tau)
    einstein, einstein_by_tau = series("vapour_einstein").einstein(tau)
    alpha = np.log(delta) + power + 3.00632 * np.log(tau) + einstein
    alpha += (b + (c + e * delta) * delta) * delta
    by_tau = power_by_tau + 3.00632 + einstein_by_tau
    by_tau += (b_by_tau + (c_by_tau + 50 * e * delta) * delta) * delta
    volume = 1 / (CRITICAL_KG_M3 * delta)
    return Phase(volume, r * t_k * by_tau + p_pa * volume, r * (by_tau - alpha))


COLDEST_K = 173.15
HOTTEST_K = 473.15
ROUNDING = 1e-9


def within(name: str, values: Floats, low: float, high: float, hint: Message) -> Floats:
    """Return `values` with rounding at the limits taken off; refuse any further outside."""
    clipped: Floats = np.clip(values, low, high)
    require_between(name, values[np.abs(values - clipped) > ROUNDING], low, high, hint=hint)
    return clipped


def temperature_within(
    name: str, t_k: Floats, low: float = COLDEST_K, high: float = HOTTEST_K
) -> Floats:
    """`within` for a temperature, with the limits in °C too."""
    hint = message(
        "air.hint_kelvin", low=f"{low - ZERO_CELSIUS_K:.6g}", high=f"{high - ZERO_CELSIUS_K:.6g}"
    )
    return within(name, t_k, low, high, hint)
