"""Boiling potassium in SI units: the saturation line, and the liquid and vapour on it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sprtcal.errors import ArgumentError
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened, in_blocks, shaped
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties.potassium import _liquid, _state, _units, _virial
from sprtcal.properties.potassium._state import (
    State,
    require_boiling_pressure,
    require_boiling_temperature,
    state,
)
from sprtcal.properties.potassium._vapour_pressure import LINES, NRL, SaturationLine
from sprtcal.text import message


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Saturation:
    """Liquid and vapour in equilibrium, as `saturation` returns them.

    A property is computed when it is asked for, in the shape of the argument.
    """

    _line: SaturationLine
    _shape: Shape
    _boiling_k: Floats
    _boiling_pa: Floats

    def __repr__(self) -> str:
        fields = f"temperature_k={self.temperature_k}, pressure_pa={self.pressure_pa}"
        return f"potassium.Saturation({fields})"

    @property
    def temperature_k(self) -> Numbers:
        """The boiling point."""
        return shaped(self._boiling_k, self._shape)

    @property
    def pressure_pa(self) -> Numbers:
        """The vapour pressure."""
        return shaped(self._boiling_pa, self._shape)

    @property
    def slope_pa_k(self) -> Numbers:
        """dp/dT along the line. A heat pipe's pressure noise over this is its temperature noise."""
        return ATMOSPHERE_PA * _units.RANKINE_PER_KELVIN * self._each(self._line.slope_atm_r)

    @property
    def liquid_density_kg_m3(self) -> Numbers:
        """The liquid's density."""
        return self._each(_liquid.density_lb_ft3) / _units.FT3_LB_M3_KG

    @property
    def liquid_volume_m3_kg(self) -> Numbers:
        """The liquid's specific volume."""
        return 1 / self.liquid_density_kg_m3

    @property
    def liquid_enthalpy_j_kg(self) -> Numbers:
        """The liquid's enthalpy, zero for the solid at 0 K."""
        return _units.BTU_LB_J_KG * self._each(_liquid.enthalpy_btu_lb)

    @property
    def liquid_entropy_j_kg_k(self) -> Numbers:
        """The liquid's entropy, zero for the solid at 0 K."""
        return _units.BTU_LB_R_J_KG_K * self._each(_liquid.entropy_btu_lb_r)

    @property
    def liquid_cp_j_kg_k(self) -> Numbers:
        """The liquid's heat capacity."""
        return _units.BTU_LB_R_J_KG_K * self._each(_liquid.cp_btu_lb_r)

    @property
    def latent_heat_j_kg(self) -> Numbers:
        """The heat that turns the liquid into its equilibrium vapour."""
        return _units.BTU_LB_J_KG * self._each(self._line.vaporisation_btu_lb)

    @property
    def vapour_volume_m3_kg(self) -> Numbers:
        """The vapour's specific volume, from the virial equation."""
        return _units.FT3_LB_M3_KG * self._each(
            lambda boiling_r: _virial.volume_ft3_lb(boiling_r, self._line.pressure_atm(boiling_r))
        )

    @property
    def vapour_enthalpy_j_kg(self) -> Numbers:
        """The vapour's enthalpy."""
        return _units.BTU_LB_J_KG * self._each(self._line.vapour_enthalpy_btu_lb)

    @property
    def vapour_entropy_j_kg_k(self) -> Numbers:
        """The vapour's entropy."""
        return _units.BTU_LB_R_J_KG_K * self._each(self._line.vapour_entropy_btu_lb_r)

    @property
    def vapour(self) -> State:
        """The vapour in full. As for `state`, this needs 1033.15 K and the default equation."""
        if self._line != NRL:
            raise ArgumentError(message("potassium.vapour_needs_default"))
        return state(self.temperature_k, self.pressure_pa)

    @property
    def species_latent_heats_j_kg(self) -> Numbers:
        """The heat that turns the liquid into K, K2 or K3 alone: equations 28 to 30.

        The species are on the last axis. The limits of `vapour` apply.
        """
        association_j_kg = _units.BTU_LB_J_KG * _state.ENTHALPY_BTU_LB
        monomer = self.latent_heat_j_kg - self.vapour.mass_fractions @ association_j_kg
        return np.add.outer(monomer, association_j_kg)

    def _each(self, formula: Callable[[Floats], Floats]) -> Numbers:
        return shaped(in_blocks(formula, _units.rankine(self._boiling_k)), self._shape)


def saturation(
    temperature: Numbers = None, pressure: Numbers = None, *, equation: str = "nrl"
) -> Saturation:
    """Return boiling potassium from 922.04 K to 1658.15 K, given one of K and Pa.

    `equation` is "nrl" (the report's equation 1), "nrl-alternative" (equation 2) or
    "ditchburn-gilmour" (equation 8, up to 1 atm).

    >>> print(f"{saturation(pressure=101325).temperature_k:.3f}")
    1029.671
    """
    if equation not in LINES:
        raise ArgumentError(message("potassium.unknown_equation", name=equation, known=list(LINES)))
    if (temperature is None) == (pressure is None):
        raise ArgumentError(message("potassium.temperature_or_pressure"))
    line = LINES[equation]
    if pressure is None:
        shape, (temperature_k,) = flattened(temperature=(temperature, "K"))
        require_boiling_temperature(line, temperature_k)
        pressure_pa = ATMOSPHERE_PA * line.pressure_atm(_units.rankine(temperature_k))
    else:
        shape, (pressure_pa,) = flattened(pressure=(pressure, "Pa"))
        require_boiling_pressure(line, pressure_pa)
        temperature_k = _units.kelvin(in_blocks(line.temperature_r, pressure_pa / ATMOSPHERE_PA))
    return Saturation(line, shape, temperature_k, pressure_pa)
