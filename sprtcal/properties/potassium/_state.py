"""The state of potassium vapour at a temperature and a pressure, in SI units."""

from collections.abc import Callable
from dataclasses import dataclass

from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened, in_blocks, shaped
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties.potassium import _association, _virial
from sprtcal.properties.potassium._limits import require_vapour
from sprtcal.properties.potassium._units import (
    BTU_LB_J_KG,
    BTU_LB_R_J_KG_K,
    FT3_LB_M3_KG,
    rankine,
)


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
        return self._each(_association.mole_fractions)

    @property
    def mass_fractions(self) -> Numbers:
        """The mass fractions of K, K2 and K3, on the last axis."""
        return self._each(_association.mass_fractions)

    @property
    def molar_mass_kg_mol(self) -> Numbers:
        """The mean molar mass of that mixture."""
        return self._each(_association.molar_mass_g_mol) / 1000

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
