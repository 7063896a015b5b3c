"""The vapour's virial equation of state, and the properties built on it. No range is checked."""

import math
from dataclasses import dataclass

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.potassium._units import MONOMER_LB_LBMOL
from sprtcal.properties.potassium._vapour_pressure import NRL

_LN10 = math.log(10)
_GAS_FT3_ATM_LBMOL_R = 0.7302
_GAS_BTU_LB_R = 1.9865 / MONOMER_LB_LBMOL

# The factors of 1/T in ln |B/T|, ln C and ln |D|: equations 12 to 14.
_B_R, _C_R, _D_R = 4544.3 * _LN10, 5725 * _LN10, 5671.4 * _LN10
_LAST_STEP = 1e-8  # Newton's method squares it, to round-off
_HALF_SPAN_R = 25.0  # of equation 17; the tables do not follow the exact derivative


@dataclass(frozen=True, slots=True)
class _Terms:
    """The terms Bρ, Cρ² and Dρ³ of equation 11 at one state, and what they add to an ideal gas."""

    temperature_r: Floats
    pressure_atm: Floats
    b: Floats
    c: Floats
    d: Floats

    def compressibility(self) -> Floats:
        return 1 + self.b + self.c + self.d

    def enthalpy(self) -> Floats:
        b1, c1, d1 = self._slopes()
        departure = (self.b - b1) + (self.c - c1 / 2) + (self.d - d1 / 3)
        return _GAS_BTU_LB_R * self.temperature_r * departure

    def entropy(self) -> Floats:
        b1, c1, d1 = self._slopes()
        departure = (self.b + b1) + (self.c + c1) / 2 + (self.d + d1) / 3
        return _GAS_BTU_LB_R * (np.log(self.compressibility() / self.pressure_atm) - departure)

    def cp(self) -> Floats:
        b1, c1, d1 = self._slopes()
        b2, c2, d2 = self._curvatures()
        stiffness = 1 + 2 * self.b + 3 * self.c + 4 * self.d
        expansion = (self.compressibility() + b1 + c1 + d1) ** 2 / stiffness
        return _GAS_BTU_LB_R * (expansion - (b2 + 2 * b1) - (c2 + 2 * c1) / 2 - (d2 + 2 * d1) / 3)

    def _exponents(self) -> tuple[Floats, Floats, Floats]:
        return _B_R / self.temperature_r, _C_R / self.temperature_r, _D_R / self.temperature_r

    def _slopes(self) -> tuple[Floats, Floats, Floats]:
        """The terms with T·d/dT of each coefficient in its place."""
        beta, gamma, delta = self._exponents()
        return self.b * (1 - beta), -self.c * gamma, -self.d * delta

    def _curvatures(self) -> tuple[Floats, Floats, Floats]:
        """The terms with T²·d²/dT² of each coefficient in its place."""
        beta, gamma, delta = self._exponents()
        return self.b * beta**2, self.c * gamma * (gamma + 2), self.d * delta * (delta + 2)


def compressibility(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return z, counted on the monomer: equation 11."""
    return _terms(temperature_r, pressure_atm).compressibility()


def volume_ft3_lb(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the specific volume."""
    ideal = _GAS_FT3_ATM_LBMOL_R * temperature_r / (MONOMER_LB_LBMOL * pressure_atm)
    return ideal * compressibility(temperature_r, pressure_atm)


def enthalpy_btu_lb(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the enthalpy, from the saturated vapour's along the isotherm: equation 15."""
    change = _terms(temperature_r, pressure_atm).enthalpy() - _saturated(temperature_r).enthalpy()
    return NRL.vapour_enthalpy_btu_lb(temperature_r) + change


def entropy_btu_lb_r(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the entropy in the same way: equation 16."""
    change = _terms(temperature_r, pressure_atm).entropy() - _saturated(temperature_r).entropy()
    return NRL.vapour_entropy_btu_lb_r(temperature_r) + change


def cp_btu_lb_r(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the heat capacity, from a difference across the saturation line: equations 17, 18."""
    saturated = _saturated(temperature_r)
    above = enthalpy_btu_lb(temperature_r + _HALF_SPAN_R, saturated.pressure_atm)
    below = enthalpy_btu_lb(temperature_r - _HALF_SPAN_R, saturated.pressure_atm)
    change = _terms(temperature_r, pressure_atm).cp() - saturated.cp()
    return (above - below) / (2 * _HALF_SPAN_R) + change


def _saturated(temperature_r: Floats) -> _Terms:
    return _terms(temperature_r, NRL.pressure_atm(temperature_r))


def _terms(temperature_r: Floats, pressure_atm: Floats) -> _Terms:
    """Solve equation 11 for the vapour's density, as a multiple of the ideal gas's."""
    ideal = pressure_atm / (_GAS_FT3_ATM_LBMOL_R * temperature_r)
    b = -temperature_r * np.exp(_B_R / temperature_r - 3.7641 * _LN10) * ideal
    c = np.exp(_C_R / temperature_r + 0.6988 * _LN10) * ideal**2
    d = -np.exp(_D_R / temperature_r + 1.9274 * _LN10) * ideal**2 * ideal
    ratio = fixed_point(_newton, 1 - b, b, c, d, tolerance=_LAST_STEP, name="density")
    return _Terms(temperature_r, pressure_atm, b * ratio, c * ratio**2, d * ratio**2 * ratio)


def _newton(ratio: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    residual = ratio * (1 + ratio * (b + ratio * (c + ratio * d))) - 1
    return ratio - residual / (1 + ratio * (2 * b + ratio * (3 * c + ratio * 4 * d)))
