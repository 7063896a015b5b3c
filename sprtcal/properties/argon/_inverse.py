"""The plasma's state from its enthalpy or entropy and its pressure.

Both jump a little where the level cut-off steps, so the temperature is found by bracketing.
"""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from sprtcal.errors import OutOfRangeError
from sprtcal.properties._arrays import Floats, Numbers, flattened, in_blocks
from sprtcal.properties._solve import bracketed
from sprtcal.properties.argon._constants import TEMPERATURE_RANGE_K
from sprtcal.properties.argon._limits import require_plasma_pressure
from sprtcal.properties.argon._state import State, state
from sprtcal.text import message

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
