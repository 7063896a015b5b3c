"""The state of the argon plasma at a temperature and a pressure, in SI units."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from sprtcal._cached import cached_property
from sprtcal.errors import OutOfRangeError
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened, in_blocks, shaped
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties._solve import bracketed
from sprtcal.properties.argon._constants import (
    GAS_CONSTANT_J_KG_K,
    TEMPERATURE_RANGE_K,
    require_plasma_pressure,
    require_plasma_temperature,
)
from sprtcal.properties.argon._equilibrium import Equilibrium, solve
from sprtcal.properties.argon._plasma import Plasma
from sprtcal.text import message


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """Argon in ionisation equilibrium, as `state` returns it.

    A property is computed when it is asked for, in the shape of the arguments. Specific
    quantities are per kg of mixture. "Frozen" means at fixed composition.
    """

    _shape: Shape
    _temperature_k: Floats
    _pressure_pa: Floats

    def __repr__(self) -> str:
        return f"argon.State(temperature_k={self.temperature_k}, pressure_pa={self.pressure_pa})"

    @property
    def temperature_k(self) -> Numbers:
        """The temperature."""
        return shaped(self._temperature_k, self._shape)

    @property
    def pressure_pa(self) -> Numbers:
        """The absolute pressure."""
        return shaped(self._pressure_pa, self._shape)

    @property
    def compressibility(self) -> Numbers:
        """Z = p/(ρRT): the moles of particles that one mole of argon has become."""
        return self._each(lambda plasma: plasma.compressibility)

    @property
    def density_kg_m3(self) -> Numbers:
        """The density."""
        return self._each(
            lambda plasma: (
                ATMOSPHERE_PA * plasma.solved.pressure_atm / (plasma.compressibility * _rt(plasma))
            )
        )

    @property
    def enthalpy_j_kg(self) -> Numbers:
        """The enthalpy, zero for the neutral gas at 0 K."""
        return self._each(lambda plasma: _rt(plasma) * plasma.enthalpy)

    @property
    def entropy_j_kg_k(self) -> Numbers:
        """The absolute entropy."""
        return self._each(lambda plasma: GAS_CONSTANT_J_KG_K * plasma.entropy)

    @property
    def cp_j_kg_k(self) -> Numbers:
        """The equilibrium heat capacity at constant pressure."""
        return self._each(lambda plasma: GAS_CONSTANT_J_KG_K * plasma.cp)

    @property
    def cv_j_kg_k(self) -> Numbers:
        """The equilibrium heat capacity at constant volume."""
        return self._each(lambda plasma: GAS_CONSTANT_J_KG_K * plasma.cv)

    @property
    def heat_capacity_ratio(self) -> Numbers:
        """The equilibrium cp/cv. The isentropic exponent is this over 1 − `dlnz_dlnp`."""
        return self._each(lambda plasma: plasma.cp / plasma.cv)

    @property
    def sound_speed_m_s(self) -> Numbers:
        """The equilibrium speed of sound."""
        return self._each(lambda plasma: np.sqrt(_rt(plasma) * plasma.sound_speed_squared))

    @property
    def frozen_cp_j_kg_k(self) -> Numbers:
        """The frozen heat capacity at constant pressure."""
        return self._each(lambda plasma: GAS_CONSTANT_J_KG_K * plasma.frozen_cp)

    @property
    def frozen_cv_j_kg_k(self) -> Numbers:
        """The frozen heat capacity at constant volume."""
        return self._each(lambda plasma: GAS_CONSTANT_J_KG_K * plasma.frozen_cv)

    @property
    def frozen_heat_capacity_ratio(self) -> Numbers:
        """The frozen cp/cv."""
        return self._each(lambda plasma: plasma.frozen_cp / plasma.frozen_cv)

    @property
    def frozen_sound_speed_m_s(self) -> Numbers:
        """The frozen speed of sound."""
        return self._each(lambda plasma: np.sqrt(_rt(plasma) * plasma.frozen_sound_speed_squared))

    @property
    def mole_fractions(self) -> Numbers:
        """The fractions of Ar, Ar+, Ar2+, Ar3+, Ar4+ and electrons, on the last axis."""
        return self._each(lambda plasma: plasma.amounts / plasma.compressibility)

    @property
    def moles_per_mole(self) -> Numbers:
        """The paper's X: the moles of the same six species per mole of original argon."""
        return self._each(lambda plasma: plasma.amounts)

    @property
    def dlnx_dlnt(self) -> Numbers:
        """∂ln X/∂ln T at constant pressure, for each X of `moles_per_mole`."""
        return self._each(lambda plasma: plasma.dlnx_dlnt)

    @property
    def dlnz_dlnt(self) -> Numbers:
        """∂ln Z/∂ln T at constant pressure."""
        return self._each(lambda plasma: plasma.dlnz_dlnt)

    @property
    def dlnz_dlnp(self) -> Numbers:
        """∂ln Z/∂ln P at constant temperature."""
        return self._each(lambda plasma: plasma.dlnz_dlnp)

    @cached_property
    def _table(self) -> Floats:
        return in_blocks(solve, self._temperature_k, self._pressure_pa / ATMOSPHERE_PA)

    def _each(self, formula: Callable[[Plasma], Floats]) -> Numbers:
        def block(rows: Floats) -> Floats:
            return formula(Plasma(Equilibrium.from_table(rows))).T

        return shaped(in_blocks(block, self._table), self._shape)


def state(temperature: Numbers, pressure: Numbers) -> State:
    """Return argon from 1000 K to 25 000 K and 1e-4 atm to 100 atm, after Baum and Cann (1963).

    The arguments are in K and Pa, or pint quantities, and broadcast.

    >>> print(f"{state(15000, 101325).compressibility:.4f}")
    1.6545
    """
    shape, (temperature_k, pressure_pa) = flattened(
        temperature=(temperature, "K"), pressure=(pressure, "Pa")
    )
    require_plasma_temperature(temperature_k)
    require_plasma_pressure(pressure_pa)
    return State(shape, temperature_k, pressure_pa)


def _rt(plasma: Plasma) -> Floats:
    return GAS_CONSTANT_J_KG_K * plasma.solved.temperature_k


_TOLERANCE_K = 1e-7
_BRACKET_K = np.add(TEMPERATURE_RANGE_K, [-_TOLERANCE_K, _TOLERANCE_K])


def state_from_enthalpy(enthalpy: Numbers, pressure: Numbers) -> State:
    """Return the plasma that has `enthalpy` (J/kg) at `pressure` (Pa)."""
    return _matching("enthalpy", enthalpy, "J/kg", pressure, attrgetter("enthalpy_j_kg"))


def state_from_entropy(entropy: Numbers, pressure: Numbers) -> State:
    """Return the plasma that has `entropy` (J/(kg K)) at `pressure` (Pa)."""
    return _matching("entropy", entropy, "J/(kg K)", pressure, attrgetter("entropy_j_kg_k"))


def _matching(
    name: str, value: Numbers, unit: str, pressure: Numbers, read: Callable[[State], Floats]
) -> State:
    """Both jump a little where the level cut-off steps, so T is found by bracketing."""
    shape, (wanted, pressure_pa) = flattened(**{name: (value, unit)}, pressure=(pressure, "Pa"))
    require_plasma_pressure(pressure_pa)

    def residual(temperature_k: Floats, target: Floats, at_pa: Floats) -> Floats:
        return read(State(at_pa.shape, temperature_k, at_pa)) - target

    def search(target: Floats, at_pa: Floats) -> Floats:
        low, high = (np.full_like(target, end) for end in _BRACKET_K)
        return bracketed(residual, low, high, target, at_pa, tolerance=_TOLERANCE_K, name=name)

    temperature_k = in_blocks(search, wanted, pressure_pa)
    if np.isinf(temperature_k).any():
        row = np.argmax(np.isinf(temperature_k))
        low, high = read(state(TEMPERATURE_RANGE_K, pressure_pa[row]))
        figures = {"value": wanted[row], "pressure": pressure_pa[row], "low": low, "high": high}
        raise OutOfRangeError(message("argon.no_such_state", name=name, unit=unit, **figures))
    return State(shape, np.clip(temperature_k, *TEMPERATURE_RANGE_K), pressure_pa)
