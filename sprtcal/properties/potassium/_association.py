"""The vapour as an ideal mixture of K, K2 and K3, which are on the last axis in that order."""

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties._solve import fixed_point
from sprtcal.properties.potassium._units import MONOMER_LB_LBMOL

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
