"""The properties of a solved mixture, per mole of original argon and in units of R and T.

As in Baum and Cann's paper, derivatives hold the cut-off and the lowering fixed.
"""

from dataclasses import dataclass

import numpy as np

from sprtcal._cached import cached_property
from sprtcal.properties._arrays import Floats
from sprtcal.properties.argon._constants import CHARGE, IONISATION_ENERGY_K
from sprtcal.properties.argon._equilibrium import Equilibrium, lowering, translation

_ATOM_ENTROPY = 4.36650  # s/R at 1 atm and 1 K; ions too
_ELECTRON_ENTROPY = -11.73399  # with its spin
_FORMATION_ENERGY_K = np.vstack([[0.0], np.cumsum(IONISATION_ENERGY_K, axis=0)])


@dataclass(frozen=True)
class Plasma:
    """The formulas for one block of states; each is evaluated when it is first needed."""

    solved: Equilibrium

    @cached_property
    def electrons(self) -> Floats:
        """Xe, summed from the charges: Z − 1 would lose it in a cold gas."""
        return self._mean(CHARGE)

    @cached_property
    def compressibility(self) -> Floats:
        """Z, the moles of all particles."""
        return 1 + self.electrons

    @property
    def amounts(self) -> Floats:
        """X of each stage, and Xe."""
        return np.vstack([self.solved.amounts, self.electrons])

    @property
    def enthalpy(self) -> Floats:
        """h/RT."""
        return self._mean(self._stage_enthalpy)

    @property
    def entropy(self) -> Floats:
        """s/R."""
        solved = self.solved
        shared = translation(solved.temperature_k, solved.pressure_atm)
        fractions = np.maximum(solved.amounts / self.compressibility, np.finfo(float).tiny)
        internal = self._mean(solved.ln_partition + solved.level_energy - np.log(fractions))
        electron = _ELECTRON_ENTROPY + shared - solved.ln_electron_fraction
        return _ATOM_ENTROPY + shared + internal + self.electrons * electron

    @cached_property
    def frozen_cp(self) -> Floats:
        """cp/R at fixed composition."""
        return 2.5 * self.compressibility + self._mean(self.solved.level_heat_capacity)

    @property
    def frozen_cv(self) -> Floats:
        """cv/R at fixed composition."""
        return self.frozen_cp - self.compressibility

    @cached_property
    def cp(self) -> Floats:
        """cp/R, with the heat that further ionisation takes."""
        return self.frozen_cp + self._mean(self._excess_enthalpy * self._stage_slopes)

    @property
    def cv(self) -> Floats:
        """cv/R in equilibrium."""
        return self.cp - self.compressibility * (1 + self.dlnz_dlnt) ** 2 / (1 - self.dlnz_dlnp)

    @property
    def sound_speed_squared(self) -> Floats:
        """a²/RT in equilibrium."""
        return self.cp / self.cv * self.compressibility / (1 - self.dlnz_dlnp)

    @property
    def frozen_sound_speed_squared(self) -> Floats:
        """a²/RT at fixed composition."""
        return self.frozen_cp / self.frozen_cv * self.compressibility

    @property
    def dlnz_dlnt(self) -> Floats:
        """∂ln Z/∂ln T at constant pressure."""
        return self.electrons * self._electron_fraction_slope

    @property
    def dlnz_dlnp(self) -> Floats:
        """∂ln Z/∂ln P at constant temperature."""
        return -self.electrons * self._charge_variance / self._stiffness

    @property
    def dlnx_dlnt(self) -> Floats:
        """∂ln X/∂ln T of each stage and of the electrons, at constant pressure."""
        return np.vstack([self._stage_slopes, self.compressibility * self._electron_fraction_slope])

    @cached_property
    def _stage_enthalpy(self) -> Floats:
        """h/RT of each stage together with the electrons that it has released."""
        solved = self.solved
        electron_pressure_atm = np.exp(solved.ln_electron_fraction) * solved.pressure_atm
        electron = 2.5 - lowering(solved.temperature_k, electron_pressure_atm)
        own: Floats = 2.5 + solved.level_energy + _FORMATION_ENERGY_K / solved.temperature_k
        return own + CHARGE * electron

    @cached_property
    def _excess_enthalpy(self) -> Floats:
        # Counted from the atom first, so that the atom's own tiny excess in a cold gas survives.
        above_atom: Floats = self._stage_enthalpy - self._stage_enthalpy[0]
        return above_atom - self._mean(above_atom)

    @cached_property
    def _excess_charge(self) -> Floats:
        return CHARGE - self.electrons

    @cached_property
    def _charge_variance(self) -> Floats:
        return self._mean(self._excess_charge**2)

    @cached_property
    def _stiffness(self) -> Floats:
        return self.electrons * self.compressibility + self._charge_variance

    @cached_property
    def _electron_fraction_slope(self) -> Floats:
        """∂ln x/∂ln T."""
        return self._mean(self._excess_charge * self._excess_enthalpy) / self._stiffness

    @cached_property
    def _stage_slopes(self) -> Floats:
        return self._excess_enthalpy - self._excess_charge * self._electron_fraction_slope

    def _mean(self, per_stage: Floats) -> Floats:
        mean: Floats = (self.solved.amounts * per_stage).sum(axis=0)
        return mean
