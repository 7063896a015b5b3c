"""The state of potassium vapour at a temperature and a pressure, in SI units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sprtcal._ranges import require_between
from sprtcal.errors import OutOfRangeError
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened, in_blocks, shaped
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.potassium import _virial
from sprtcal.properties.potassium._units import (
    BTU_LB_J_KG,
    BTU_LB_R_J_KG_K,
    FT3_LB_M3_KG,
    MONOMER_LB_LBMOL,
    ZERO_FAHRENHEIT_R,
    kelvin,
    rankine,
)
from sprtcal.properties.potassium._vapour_pressure import NRL, SaturationLine
from sprtcal.text import Message, message


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class State:
    """Saturated or superheated vapour, as `state` returns it.

    A property is computed when it is asked for, in the shape of the arguments.
    """

    _shape: Shape
    _temperature_k: Floats
    _pressure_pa: Floats

    def __repr__(self) -> str:
        fields = f"temperature_k={self.temperature_k}, pressure_pa={self.pressure_pa}"
        return f"potassium.State({fields})"

    @property
    def temperature_k(self) -> Numbers:
        """The vapour's temperature."""
        return shaped(self._temperature_k, self._shape)

    @property
    def pressure_pa(self) -> Numbers:
        """The vapour's absolute pressure."""
        return shaped(self._pressure_pa, self._shape)

    @property
    def volume_m3_kg(self) -> Numbers:
        """The specific volume."""
        return FT3_LB_M3_KG * self._each(_virial.volume_ft3_lb)

    @property
    def density_kg_m3(self) -> Numbers:
        """The density."""
        return 1 / self.volume_m3_kg

    @property
    def compressibility(self) -> Numbers:
        """z = pvM/(RT), with the monomer's molar mass."""
        return self._each(_virial.compressibility)

    @property
    def enthalpy_j_kg(self) -> Numbers:
        """The enthalpy, zero for the solid at 0 K."""
        return BTU_LB_J_KG * self._each(_virial.enthalpy_btu_lb)

    @property
    def entropy_j_kg_k(self) -> Numbers:
        """The entropy, zero for the solid at 0 K."""
        return BTU_LB_R_J_KG_K * self._each(_virial.entropy_btu_lb_r)

    @property
    def cp_j_kg_k(self) -> Numbers:
        """The heat capacity at constant pressure."""
        return BTU_LB_R_J_KG_K * self._each(_virial.cp_btu_lb_r)

    @property
    def mole_fractions(self) -> Numbers:
        """The mole fractions of K, K2 and K3, on the last axis."""
        return self._each(mole_fractions)

    @property
    def mass_fractions(self) -> Numbers:
        """The mass fractions of K, K2 and K3, on the last axis."""
        return self._each(mass_fractions)

    @property
    def molar_mass_kg_mol(self) -> Numbers:
        """The mean molar mass of that mixture."""
        return self._each(molar_mass_g_mol) / 1000

    def _each(self, formula: Callable[[Floats, Floats], Floats]) -> Numbers:
        values = in_blocks(formula, rankine(self._temperature_k), self._pressure_pa / ATMOSPHERE_PA)
        return shaped(values, self._shape)


def state(temperature: Numbers, pressure: Numbers) -> State:
    """Return the vapour from 1033.15 K to 1658.15 K, and from 0.2 atm up to saturation.

    The arguments are in K and Pa, or pint quantities, and broadcast.

    >>> print(f"{state(1366.4833, 607950).volume_m3_kg:.5f}")
    0.43180
    """
    shape, columns = flattened(temperature=(temperature, "K"), pressure=(pressure, "Pa"))
    require_vapour(*columns)
    return State(shape, *columns)


ENTHALPY_BTU_LB = np.array([0.0, -237.0, -400.7])  # of forming each from the monomer: equation 22

_MOLAR_MASS = MONOMER_LB_LBMOL * np.array([1.0, 2.0, 3.0])
_LAST_STEP = 1e-8  # Newton's method squares it, to round-off


def mole_fractions(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the equilibrium's mole fractions: equations 19 to 21."""
    dimer = 10 ** (4052.7 / temperature_r - 3.4776) * pressure_atm
    trimer = 10 ** (10277 / temperature_r - 7.3828) * pressure_atm**2
    start = np.ones_like(dimer)
    monomer = fixed_point(_newton, start, dimer, trimer, tolerance=_LAST_STEP, name="composition")
    return np.array([monomer, dimer * monomer**2, trimer * monomer**3]).T


def molar_mass_g_mol(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the mixture's mean molar mass."""
    mean: Floats = (mole_fractions(temperature_r, pressure_atm) * _MOLAR_MASS).sum(axis=1)
    return mean


def mass_fractions(temperature_r: Floats, pressure_atm: Floats) -> Floats:
    """Return the mass fractions."""
    masses = mole_fractions(temperature_r, pressure_atm) * _MOLAR_MASS
    fractions: Floats = masses / masses.sum(axis=1, keepdims=True)
    return fractions


def _newton(monomer: Floats, dimer: Floats, trimer: Floats) -> Floats:
    residual = monomer * (1 + monomer * (dimer + monomer * trimer)) - 1
    return monomer - residual / (1 + monomer * (2 * dimer + 3 * monomer * trimer))


_LINE_R = ZERO_FAHRENHEIT_R + np.array([1200.0, 2525.0])
_VAPOUR_R = ZERO_FAHRENHEIT_R + np.array([1400.0, 2525.0])
_VAPOUR_ATM = np.array([0.2, NRL.pressure_atm(_VAPOUR_R)[1]])
_SLACK = 1e-9  # relative, so that a limit survives a round trip through other units


def require_vapour(temperature_k: Floats, pressure_pa: Floats) -> None:
    """Refuse a state outside the vapour tables, or one that is liquid."""
    _require("temperature", temperature_k, kelvin(_VAPOUR_R), message("potassium.vapour_kelvin"))
    hint = message("potassium.vapour_pascal")
    _require("pressure", pressure_pa, ATMOSPHERE_PA * _VAPOUR_ATM, hint)
    highest_pa = ATMOSPHERE_PA * NRL.pressure_atm(rankine(temperature_k))
    liquid = pressure_pa > highest_pa * (1 + _SLACK)
    if liquid.any():
        row = np.argmax(liquid)
        cause = message(
            "potassium.liquid",
            temperature=temperature_k[row],
            pressure=pressure_pa[row],
            highest=highest_pa[row],
            boiling=kelvin(NRL.temperature_r(pressure_pa[[row]] / ATMOSPHERE_PA)).item(),
        )
        raise OutOfRangeError(cause)


def require_boiling_temperature(line: SaturationLine, temperature_k: Floats) -> None:
    """Refuse a temperature beyond the ends of `line`."""
    limits_k = kelvin(line.temperature_r(_ends_atm(line)))
    _require("temperature", temperature_k, limits_k, _hint(line, message("potassium.line_kelvin")))


def require_boiling_pressure(line: SaturationLine, pressure_pa: Floats) -> None:
    """Refuse a pressure beyond the ends of `line`."""
    limits_pa = ATMOSPHERE_PA * _ends_atm(line)
    _require("pressure", pressure_pa, limits_pa, _hint(line, message("potassium.line_pascal")))


def _ends_atm(line: SaturationLine) -> Floats:
    return np.minimum(line.pressure_atm(_LINE_R), line.highest_atm)


def _hint(line: SaturationLine, units: Message) -> Message:
    if np.isinf(line.highest_atm):
        return units
    return message("potassium.low_pressure_only", highest=line.highest_atm, units=units)


def _require(name: str, values: Floats, limits: Floats, hint: Message) -> None:
    low, high = limits
    beyond_slack = (values < low * (1 - _SLACK)) | (values > high * (1 + _SLACK))
    require_between(name, values[beyond_slack], low, high, hint=hint)
