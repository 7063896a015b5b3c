"""The vapour-pressure and melting lines that leave argon's triple point.

The equations are those of Tegeler, Span and Wagner, J. Phys. Chem. Ref. Data 28, 779 (1999).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sprtcal.errors import ArgumentError
from sprtcal.properties._arrays import Floats, Numbers, flattened, shaped
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.argon._constants import require_within
from sprtcal.text import message

_TRIPLE_K, _TRIPLE_PA = 83.8058, 68891.0
_CRITICAL_K, _CRITICAL_PA = 150.687, 4.863e6
_HIGHEST_MELTING_K = 250.0

# Each term's coefficient and exponent.
_VAPOUR_TERMS = ((-5.9409785, 1.0), (1.3553888, 1.5), (-0.46497607, 2.0), (-1.5399043, 4.5))
_MELTING_TERMS = ((-7476.2665, 1.05), (9959.0613, 1.275))

_Line = Callable[[Floats], tuple[Floats, Floats]]  # temperature → pressure and its slope


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PhaseBoundary:
    """A point where two phases coexist, and the slope dp/dT of their line there."""

    temperature_k: Numbers
    pressure_pa: Numbers
    slope_pa_k: Numbers


def saturation(temperature: Numbers = None, pressure: Numbers = None) -> PhaseBoundary:
    """Return boiling argon, from the triple point to the critical point, given one of K and Pa.

    The equation passes 1.9 Pa above the triple-point pressure of 68 891 Pa. A pressure in that
    gap gives the fixed point's 83.8058 K, never a temperature below it.

    >>> print(f"{saturation(pressure=101325).temperature_k:.5f}")
    87.30262
    """
    return _boundary(_vapour_line, _CRITICAL_K, temperature, pressure)


def melting(temperature: Numbers = None, pressure: Numbers = None) -> PhaseBoundary:
    """Return melting argon, from the triple point to 250 K, given one of K and Pa.

    >>> print(f"{melting(84).pressure_pa:.1f}")
    843347.2
    """
    return _boundary(_melting_line, _HIGHEST_MELTING_K, temperature, pressure)


def _boundary(line: _Line, top_k: float, temperature: Numbers, pressure: Numbers) -> PhaseBoundary:
    if (temperature is None) == (pressure is None):
        raise ArgumentError(message("argon.temperature_or_pressure"))
    if pressure is None:
        shape, (temperature_k,) = flattened(temperature=(temperature, "K"))
        hint = message("argon.boundary_kelvin")
        require_within("temperature", temperature_k, (_TRIPLE_K, top_k), hint)
        pressure_pa, slope_pa_k = line(np.minimum(temperature_k, top_k))
    else:
        shape, (pressure_pa,) = flattened(pressure=(pressure, "Pa"))
        temperature_k = _temperature_k(line, top_k, pressure_pa)
        _, slope_pa_k = line(temperature_k)
    return PhaseBoundary(
        temperature_k=shaped(temperature_k, shape),
        pressure_pa=shaped(pressure_pa, shape),
        slope_pa_k=shaped(slope_pa_k, shape),
    )


def _temperature_k(line: _Line, top_k: float, pressure_pa: Floats) -> Floats:
    """Invert a line by Newton's method; both are convex, so it closes in from above."""
    top_pa = line(np.array([top_k]))[0].item()
    require_within("pressure", pressure_pa, (_TRIPLE_PA, top_pa), message("argon.boundary_pascal"))

    def newton(temperature_k: Floats, wanted_pa: Floats) -> Floats:
        found_pa, slope_pa_k = line(temperature_k)
        return np.clip(temperature_k - (found_pa - wanted_pa) / slope_pa_k, _TRIPLE_K, top_k)

    start = np.full_like(pressure_pa, top_k)
    return fixed_point(newton, start, pressure_pa, tolerance=1e-10, name="temperature")


def _vapour_line(temperature_k: Floats) -> tuple[Floats, Floats]:
    theta = 1 - temperature_k / _CRITICAL_K
    ln_ratio = _CRITICAL_K / temperature_k * sum(a * theta**n for a, n in _VAPOUR_TERMS)
    pressure_pa = _CRITICAL_PA * np.exp(ln_ratio)
    theta_slope = sum(a * n * theta ** (n - 1) for a, n in _VAPOUR_TERMS)
    return pressure_pa, -pressure_pa / temperature_k * (ln_ratio + theta_slope)


def _melting_line(temperature_k: Floats) -> tuple[Floats, Floats]:
    tau = temperature_k / _TRIPLE_K
    rise = np.sum([a * (tau**n - 1) for a, n in _MELTING_TERMS], axis=0)
    tau_slope = np.sum([a * n * tau ** (n - 1) for a, n in _MELTING_TERMS], axis=0)
    return _TRIPLE_PA * (1 + rise), _TRIPLE_PA / _TRIPLE_K * tau_slope
