"""Water in equilibrium with its vapour."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ArgumentError
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened, shaped
from sprtcal.properties._solve import secant
from sprtcal.properties.water import _phases
from sprtcal.properties.water import _phases as _limits
from sprtcal.text import message

_RANGES_K = {
    None: (_limits.COLDEST_K, _limits.HOTTEST_K),
    "ice": (_limits.COLDEST_K, _phases.TRIPLE_K),
    "liquid": (_phases.FREEZING_K, _limits.HOTTEST_K),
}


@dataclass(frozen=True, eq=False, repr=False)
class Saturation:
    """Saturated vapour and the condensed phase, ice or liquid, under it. Made by `saturation`."""

    _shape: Shape
    _t_k: Floats
    _p_pa: Floats
    _ice: NDArray[np.bool_]

    def __repr__(self) -> str:
        return f"Saturation(temperature_k={self.temperature_k}, pressure_pa={self.pressure_pa})"

    @property
    def temperature_k(self) -> Numbers:
        return shaped(self._t_k, self._shape)

    @property
    def pressure_pa(self) -> Numbers:
        return shaped(self._p_pa, self._shape)

    @property
    def is_ice(self) -> Numbers:
        """Whether the condensed phase is ice."""
        return shaped(self._ice, self._shape)

    @property
    def condensed_volume_m3_kg(self) -> Numbers:
        return self._of(_phases.condensed, "volume_m3_kg")

    @property
    def vapour_volume_m3_kg(self) -> Numbers:
        return self._of(_phases.vapour, "volume_m3_kg")

    @property
    def condensed_enthalpy_j_kg(self) -> Numbers:
        return self._of(_phases.condensed, "enthalpy_j_kg")

    @property
    def vapour_enthalpy_j_kg(self) -> Numbers:
        return self._of(_phases.vapour, "enthalpy_j_kg")

    @property
    def latent_heat_j_kg(self) -> Numbers:
        """The enthalpy of evaporation, or of sublimation over ice."""
        return self.vapour_enthalpy_j_kg - self.condensed_enthalpy_j_kg

    @property
    def condensed_entropy_j_kg_k(self) -> Numbers:
        return self._of(_phases.condensed, "entropy_j_kg_k")

    @property
    def vapour_entropy_j_kg_k(self) -> Numbers:
        return self._of(_phases.vapour, "entropy_j_kg_k")

    def _of(self, phase: Callable[..., _phases.Phase], name: str) -> Numbers:
        def column(t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
            values: Floats = getattr(phase(t_k, p_pa, ice=ice), name)
            return values

        return shaped(_phases.by_phase(column, self._ice, self._t_k, self._p_pa), self._shape)


def saturation(
    temperature: Numbers = None,
    pressure: Numbers = None,
    *,
    phase: Literal["ice", "liquid"] | None = None,
) -> Saturation:
    """Return saturated water at a temperature (K) or at a pressure (Pa), from −100 to 200 °C.

    The condensed phase is ice below 0 °C and liquid from there on, as in ASHRAE Fundamentals,
    chapter 1, Table 3. `phase` insists on one of them; both exist from 0 to 0.01 °C.

    >>> print(f"{saturation(373.15).pressure_pa:.0f}")
    101418
    """
    if (temperature is None) == (pressure is None):
        raise ArgumentError(message("air.temperature_or_pressure"))
    if phase not in _RANGES_K:
        raise ArgumentError(message("air.unknown_phase", phase=phase))
    if pressure is not None:
        return _at_pressure(pressure, phase)
    shape, (t_k,) = flattened(temperature=(temperature, "K"))
    t_k = _limits.temperature_within("temperature", t_k, *_RANGES_K[phase])
    ice = (t_k < _phases.FREEZING_K) | (phase == "ice")
    return Saturation(shape, t_k, _phases.by_phase(_phases.saturation_pressure, ice, t_k), ice)


def _at_pressure(pressure: Numbers, phase: Literal["ice", "liquid"] | None) -> Saturation:
    shape, (p_pa,) = flattened(pressure=(pressure, "Pa"))
    low, high = saturation(_RANGES_K[phase], phase=phase).pressure_pa
    p_pa = _limits.within("pressure", p_pa, low, high, message("air.hint_pascal"))
    ice = (p_pa < saturation(_phases.FREEZING_K).pressure_pa - _limits.ROUNDING) | (phase == "ice")
    t_k = _phases.by_phase(_saturation_temperature, ice, p_pa)
    # Ice ends at 611.15 Pa and the liquid starts at 611.21 Pa: what lies between is 0 °C.
    warmest_ice_k = _phases.TRIPLE_K if phase == "ice" else _phases.FREEZING_K
    t_k = np.where(ice, np.minimum(t_k, warmest_ice_k), np.maximum(t_k, _phases.FREEZING_K))
    return Saturation(shape, t_k, p_pa, ice)


def _saturation_temperature(p_pa: Floats, *, ice: bool) -> Floats:
    def excess(t_k: Floats, p_pa: Floats) -> Floats:
        return np.log(_phases.saturation_pressure(t_k, ice=ice) / p_pa)

    clausius_k = 1 / (
        1 / _phases.TRIPLE_K - np.log(p_pa / _phases.TRIPLE_PA) / (6140 if ice else 5100)
    )
    return secant(excess, clausius_k, p_pa, first_step=0.1, tolerance=1e-9, name="temperature")
