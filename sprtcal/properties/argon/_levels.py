"""Sums over the energy levels of each stage, Ar to Ar4+, and the cut-off that ends them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties.argon._constants import CHARGE, SECOND_RADIATION_CONSTANT_CM_K

LOWEST_SHELL = 3.0


@dataclass(frozen=True, slots=True)
class Stage:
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
def stages() -> tuple[Stage, ...]:
    """Return the stages in order of charge."""
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    rows = [line for line in lines if not line.startswith("#")]
    charge, energy_per_cm, degeneracy, shell = np.loadtxt(rows[1:], delimiter=",", unpack=True)
    energy_k = SECOND_RADIATION_CONSTANT_CM_K * energy_per_cm
    return tuple(Stage(energy_k[own], degeneracy[own], shell[own]) for own in charge == CHARGE)


def cut_off(temperature_k: Floats, electron_pressure_atm: Floats) -> Floats:
    """Return each stage's last bound shell, after Inglis and Teller: equation 2-2.

    The paper prints the exponent as 2/15, but its tables follow 0.133.
    """
    neutral = 1.340 * (temperature_k / electron_pressure_atm) ** 0.133
    last_shell: Floats = np.fmax(LOWEST_SHELL, np.floor(neutral * (CHARGE + 1) ** (2 * 0.133)))
    return last_shell
