"""Air with a given enthalpy and water content, which may be more than it can hold."""

import numpy as np

from sprtcal.properties._arrays import Floats
from sprtcal.properties.moist_air._composition import WETTEST, humidity_ratio, mole_fraction
from sprtcal.properties.moist_air._given import Given
from sprtcal.properties.moist_air._model import Model, saturation_fraction, temperature_where
from sprtcal.properties.moist_air._pairs import valid_temperature
from sprtcal.properties.water._limits import ROUNDING, within
from sprtcal.properties.water._phases import condensed, saturation_pressure
from sprtcal.text import message


def settled(model: Model, p_pa: Floats, w: Floats, h: Floats) -> tuple[Floats, Floats]:
    """Return the temperature, and the part of the water content `w` that stays vapour.

    Fog obeys h = h_s + (W − W_s) h_w. In the step between ice and droplets it is at 0 °C.
    """

    def excess(t_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
        vapour_w = _held(w, model.saturation_fraction(t_k, p_pa, ice=ice))
        water = condensed(t_k, saturation_pressure(t_k, ice=ice), ice=ice).enthalpy_j_kg
        return model.enthalpy(t_k, p_pa, vapour_w) + (w - vapour_w) * water - h

    w = within("humidity_ratio", w, 0, WETTEST, message("air.hint_flow"))
    given = Given(w.shape, p_pa, {"humidity_ratio": w, "enthalpy": h})
    t_k = valid_temperature(given, temperature_where(excess, p_pa, w, h))
    return t_k, _held(w, saturation_fraction(model, t_k, p_pa))


def _held(w: Floats, saturation_x: Floats) -> Floats:
    x = mole_fraction(w)
    clear = x <= saturation_x * (1 + ROUNDING)
    return np.where(clear, w, humidity_ratio(np.minimum(saturation_x, x)))
