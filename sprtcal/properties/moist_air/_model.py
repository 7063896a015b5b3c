"""What the two models have in common, and the rules that choose between ice and liquid."""

from collections.abc import Callable
from functools import partial
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from sprtcal.properties._arrays import Floats, in_blocks
from sprtcal.properties._solve import bracketed
from sprtcal.properties.moist_air import _ideal, _real
from sprtcal.properties.water._phases import COLDEST_K, FREEZING_K, HOTTEST_K, ROUNDING, by_phase

ModelName = Literal["real", "ideal"]

LOWEST_SEARCHED_K, HIGHEST_SEARCHED_K = COLDEST_K - 1, HOTTEST_K + 1
# Vapour pressures whose dew points, −106 and 206 °C, enclose the accepted range.
_DEW_PRESSURES_PA = (4e-4, 1.76e6)


class Model(Protocol):
    """Flat arrays in SI: w is the humidity ratio, x the mole fraction of water, h the enthalpy.

    Volume, enthalpy and entropy are per kg of dry air. `ice` picks the condensed phase, whose
    equations then serve on either side of 0 °C.
    """

    def volume(self, t_k: Floats, p_pa: Floats, w: Floats) -> Floats: ...

    def enthalpy(self, t_k: Floats, p_pa: Floats, w: Floats) -> Floats: ...

    def entropy(self, t_k: Floats, p_pa: Floats, w: Floats) -> Floats: ...

    def saturation_fraction(self, t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
        """Return x of saturated air; it exceeds 1 above the boiling point."""

    def bulb_water_enthalpy(self, t_k: Floats, p_pa: Floats, *, ice: bool) -> Floats:
        """Return the enthalpy of the water on a wet bulb."""

    def bulb_imbalance(
        self, bulb_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool
    ) -> Floats:
        """Return a measure, in J/kg, that is negative below the wet bulb and positive above."""

    def wet_bulb(self, t_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
        """Return the root of `bulb_imbalance`."""

    def dew_point(self, p_pa: Floats, x: Floats, *, ice: bool) -> Floats:
        """Return the temperature at which `saturation_fraction` is x."""


MODELS: dict[ModelName, Model] = {"real": _real, "ideal": _ideal}


def saturation_fraction(model: Model, t_k: Floats, p_pa: Floats) -> Floats:
    """Return x of air saturated over ice below 0 °C, and over liquid from there on."""
    return by_phase(model.saturation_fraction, t_k < FREEZING_K, t_k, p_pa)


def dew_point(model: Model, p_pa: Floats, x: Floats) -> Floats:
    """Return the dew point if one exists from 0 °C up, otherwise the frost point.

    What falls in the step between the two is 0 °C. An x far outside the accepted range gives a
    temperature just outside it.
    """
    x = np.clip(x * p_pa, *_DEW_PRESSURES_PA) / p_pa
    at_freezing = saturation_fraction(model, np.full_like(x, FREEZING_K), p_pa)
    ice = x < at_freezing * (1 - 1e-12)
    return _on_its_side(by_phase(model.dew_point, ice, p_pa, x), ice)


def wet_bulb(model: Model, t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
    """Return the liquid bulb's temperature if one exists, otherwise the ice bulb's."""
    h = in_blocks(model.enthalpy, t_k, p_pa, w)
    liquid_imbalance = partial(model.bulb_imbalance, ice=False)
    at_freezing = in_blocks(liquid_imbalance, np.full_like(t_k, FREEZING_K), p_pa, w, h)
    ice = (t_k < FREEZING_K) | (at_freezing > 1000 * ROUNDING)  # about 1000 J/kg to the kelvin
    return np.minimum(_on_its_side(by_phase(model.wet_bulb, ice, t_k, p_pa, w, h), ice), t_k)


def temperature_where(residual: Callable[..., Floats], *columns: Floats) -> Floats:
    """Return the root of a rising `residual(t_k, *columns, ice=...)` that has a step at 0 °C.

    A root over liquid comes first, and one in the step is 0 °C. Outside the range it is ±inf.
    """
    thaw_k = FREEZING_K - ROUNDING

    def search(*columns: Floats, ice: bool) -> Floats:
        ends = (LOWEST_SEARCHED_K, FREEZING_K) if ice else (thaw_k, HIGHEST_SEARCHED_K)
        low_k, high_k = (np.full_like(columns[0], end) for end in ends)
        on_one_side = partial(residual, ice=ice)
        return bracketed(on_one_side, low_k, high_k, *columns, tolerance=1e-11, name="temperature")

    ice = in_blocks(partial(residual, ice=False), np.full_like(columns[0], thaw_k), *columns) > 0
    return _on_its_side(by_phase(search, ice, *columns), ice)


def _on_its_side(t_k: Floats, ice: NDArray[np.bool_]) -> Floats:
    return np.where(ice, np.minimum(t_k, FREEZING_K), np.maximum(t_k, FREEZING_K))
