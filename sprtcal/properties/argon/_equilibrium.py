"""The Saha equilibrium of Ar to Ar4+ and electrons, with lowered ionisation energies.

The one unknown is u = ln x, where x is the electrons' mole fraction. X is the amount of each
stage per mole of argon, so that ΣX = 1 and the electrons amount to Xe = Σ z·X.
"""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.argon._constants import (
    CHARGE,
    IONISATION_ENERGY_K,
    SECOND_RADIATION_CONSTANT_CM_K,
)

_LN_SAHA_CONSTANT = math.log(6.5805e-7)  # atm/K^2.5, with the electron's spin
_HIGHEST_U = math.log(4 / 5)  # all Ar4+
_LAST_STEP = 1e-7  # Newton's method squares it: the residual that is left is below 1e-12


@dataclass(frozen=True, slots=True)
class Equilibrium:
    """A solved mixture. The last four fields have a row for each stage."""

    temperature_k: Floats
    pressure_atm: Floats
    ln_electron_fraction: Floats
    amounts: Floats
    ln_partition: Floats
    level_energy: Floats  # in units of RT
    level_heat_capacity: Floats  # in units of R

    @classmethod
    def from_table(cls, table: Floats) -> Self:
        """Name the columns of the rows that `solve` returned."""
        columns = table.T
        return cls(*columns[:3], *np.split(columns[3:], 4))


def solve(temperature_k: Floats, pressure_atm: Floats) -> Floats:
    """Return a table with a row for each state and the fields of `Equilibrium` as its columns.

    The cut-off depends on the composition, so shells are admitted until no more qualify. None is
    ever dropped, which ends the loop and makes the answer unique beside a step of the cut-off.
    """
    shells = np.full((len(CHARGE), len(temperature_k)), LOWEST_SHELL)
    highest = np.array([[stage.shell.max()] for stage in stages()])
    sums = np.stack([stage.sums(temperature_k, shells[0]) for stage in stages()], axis=1)
    constants = _saha_constants(temperature_k, pressure_atm, sums[0])
    root = np.sqrt(constants[0])
    u = np.log(root) - np.arcsinh(root)  # single ionisation, without lowering
    scale = lowering(temperature_k, pressure_atm)
    while True:
        u = fixed_point(_newton, u, scale, *constants, tolerance=_LAST_STEP, name="ionisation")
        bound = np.minimum(cut_off(temperature_k, np.exp(u) * pressure_atm), highest)
        gained = bound > shells
        if not gained.any():
            amounts, _ = _amounts(u, scale, *constants)
            return np.vstack([temperature_k, pressure_atm, u, amounts, *sums]).T
        shells = np.maximum(shells, bound)
        for charge in np.flatnonzero(gained.any(axis=1)):
            sums[:, charge] = stages()[charge].sums(temperature_k, shells[charge])
        constants = _saha_constants(temperature_k, pressure_atm, sums[0])


def lowering(temperature_k: Floats, electron_pressure_atm: Floats) -> Floats:
    """Return Unsöld's lowering of the ionisation energy in units of kT: equation 2-3.

    The paper prints the factor as 1.51e5, but its tables follow 1.50e5.
    """
    return 1.50e5 / temperature_k * np.cbrt(electron_pressure_atm / temperature_k)


def translation(temperature_k: Floats, pressure_atm: Floats) -> Floats:
    """Return ln(T^2.5/P), which the Saha equation and the entropy share."""
    return 2.5 * np.log(temperature_k) - np.log(pressure_atm)


def _saha_constants(temperature_k: Floats, pressure_atm: Floats, ln_partition: Floats) -> Floats:
    """Return x·X(z+1)/X(z) for each ionisation, before the lowering."""
    shared = _LN_SAHA_CONSTANT + translation(temperature_k, pressure_atm)
    own: Floats = np.diff(ln_partition, axis=0) - IONISATION_ENERGY_K / temperature_k
    return np.exp(shared + own)


def _amounts(u: Floats, scale: Floats, *constants: Floats) -> tuple[Floats, Floats]:
    """Return X, and the slope of ln(X(z+1)/X(z)) with u. `scale` is the lowering at x = 1."""
    x, lowered = np.exp(u), scale * np.exp(u / 3)
    factor = np.exp(lowered * (4 - x) / 3) / x
    amounts = np.ones((len(CHARGE), len(u)))
    for charge, constant in enumerate(constants):
        amounts[charge + 1] = amounts[charge] * (constant * factor)  # may underflow, harmlessly
    amounts /= amounts.sum(axis=0)
    return amounts, 4 / 9 * lowered * (1 - x) - 1


def _newton(u: Floats, scale: Floats, *constants: Floats) -> Floats:
    """Take a step towards charge neutrality, ln(Xe/(1 + Xe)) = u."""
    amounts, ratio_slope = _amounts(u, scale, *constants)
    charges = amounts * CHARGE
    electrons = charges.sum(axis=0)
    variance = (charges * CHARGE).sum(axis=0) - electrons**2
    residual = np.log(electrons / (1 + electrons)) - u
    slope = ratio_slope * variance / (electrons * (1 + electrons)) - 1
    improved: Floats = np.minimum(u - residual / slope, _HIGHEST_U)
    return improved


LOWEST_SHELL = 3.0


@dataclass(frozen=True, slots=True)
class IonStage:
    """The levels of the atom or of one ion."""

    energy_k: Floats
    degeneracy: Floats
    shell: Floats

    def sums(self, temperature_k: Floats, last_shell: Floats) -> Floats:
        """Return ln Q, and the internal energy and heat capacity in units of RT and R."""
        weights = np.exp(np.multiply.outer(-self.energy_k, 1 / temperature_k))
        weights *= self.shell[:, np.newaxis] <= last_shell
        factors = self.degeneracy * self.energy_k ** np.arange(3)[:, np.newaxis]
        total, first, second = np.einsum("ml,ln->mn", factors, weights)
        energy = first / (total * temperature_k)
        return np.array([np.log(total), energy, second / (total * temperature_k**2) - energy**2])


@cache
def stages() -> tuple[IonStage, ...]:
    """Return the stages in order of charge."""
    lines = Path(__file__).with_name("_levels.csv").read_text(encoding="utf-8").splitlines()
    rows = [line for line in lines if not line.startswith("#")]
    charge, energy_per_cm, degeneracy, shell = np.loadtxt(rows[1:], delimiter=",", unpack=True)
    energy_k = SECOND_RADIATION_CONSTANT_CM_K * energy_per_cm
    return tuple(IonStage(energy_k[own], degeneracy[own], shell[own]) for own in charge == CHARGE)


def cut_off(temperature_k: Floats, electron_pressure_atm: Floats) -> Floats:
    """Return each stage's last bound shell, after Inglis and Teller: equation 2-2.

    The paper prints the exponent as 2/15, but its tables follow 0.133.
    """
    neutral = 1.340 * (temperature_k / electron_pressure_atm) ** 0.133
    last_shell: Floats = np.fmax(LOWEST_SHELL, np.floor(neutral * (CHARGE + 1) ** (2 * 0.133)))
    return last_shell
