"""The report's three vapour-pressure equations, and the heat of vaporisation that each implies."""

import math
from dataclasses import dataclass

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.potassium import _liquid
from sprtcal.properties.potassium._units import MONOMER_LB_LBMOL

_LN10 = math.log(10)
_BTU_PER_FT3_ATM = 2.7203


@dataclass(frozen=True, slots=True, kw_only=True)
class SaturationLine:
    """A saturation line, log p = a − b/T − c·log T."""

    a: float
    b: float
    c: float
    clapeyron_b: float  # b·ln 10, as the report rounds it for the heat of vaporisation
    highest_atm: float = math.inf

    def pressure_atm(self, temperature_r: Floats) -> Floats:
        """Return the vapour pressure."""
        return np.exp(_LN10 * (self.a - self.b / temperature_r) - self.c * np.log(temperature_r))

    def slope_atm_r(self, temperature_r: Floats) -> Floats:
        """Return dp/dT."""
        logarithmic = _LN10 * self.b / temperature_r - self.c
        return self.pressure_atm(temperature_r) / temperature_r * logarithmic

    def temperature_r(self, pressure_atm: Floats) -> Floats:
        """Return the boiling point, by Newton's method in 1/T."""

        def newton(inverse: Floats, log_pressure: Floats) -> Floats:
            residual = self.a - self.b * inverse + self.c * np.log10(inverse) - log_pressure
            return inverse - residual / (self.c / (_LN10 * inverse) - self.b)

        wanted = np.log10(pressure_atm)
        start = (self.a - self.c * math.log10(2400) - wanted) / self.b
        return 1 / fixed_point(newton, start, wanted, tolerance=1e-13, name="temperature")

    def vaporisation_btu_lb(self, temperature_r: Floats) -> Floats:
        """Return the heat of vaporisation by Clapeyron's relation: equations 6, 7 and 9."""
        pressure_atm = self.pressure_atm(temperature_r)
        ideal = 0.73023 * temperature_r / (MONOMER_LB_LBMOL * pressure_atm)
        vapour_ft3_lb = ideal - np.exp(_LN10 * (4080 / temperature_r - 1.803))
        expansion = vapour_ft3_lb - 1 / _liquid.density_lb_ft3(temperature_r)
        logarithmic = self.clapeyron_b / temperature_r - self.c
        return _BTU_PER_FT3_ATM * pressure_atm * logarithmic * expansion

    def vapour_enthalpy_btu_lb(self, temperature_r: Floats) -> Floats:
        """Return the saturated vapour's enthalpy: equation 10."""
        return _liquid.enthalpy_btu_lb(temperature_r) + self.vaporisation_btu_lb(temperature_r)

    def vapour_entropy_btu_lb_r(self, temperature_r: Floats) -> Floats:
        """Return the saturated vapour's entropy: equation 10."""
        vaporisation = self.vaporisation_btu_lb(temperature_r) / temperature_r
        return _liquid.entropy_btu_lb_r(temperature_r) + vaporisation


NRL = SaturationLine(
    a=6.12758, b=8128.77, c=0.53299, clapeyron_b=18717.2
)  # equation 1, behind every table
LINES = {
    "nrl": NRL,
    "nrl-alternative": SaturationLine(  # equation 2
        a=6.34504, b=8187.90, c=0.59001, clapeyron_b=8187.90 * _LN10
    ),
    "ditchburn-gilmour": SaturationLine(  # equation 8
        a=6.0398, b=8193.6, c=0.5, clapeyron_b=18866.5, highest_atm=1.0
    ),
}
