"""Lines of constant enthalpy, volume or wet bulb, and the searches along them.

Every search is bracketed and stays near saturation at most, since the virial equation has no
solution for cold air that is mostly water. A root outside its bracket comes back as ±inf.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from sprtcal.properties._arrays import Floats, in_blocks
from sprtcal.properties._solve import bracketed
from sprtcal.properties.moist_air import _ideal, _model
from sprtcal.properties.moist_air._ideal import WETTEST, humidity_ratio, mole_fraction
from sprtcal.properties.water._phases import FREEZING_K, ROUNDING, by_phase

_SUPERSATURATION = 1.5  # times the perfect gas's saturation: always beyond the real gas's
_HIGHEST_FRACTION = float(mole_fraction(np.array(1.01 * WETTEST)))


@dataclass(frozen=True, slots=True)
class StateLine:
    """The states with `function(t_k, p_pa, w)` = `level` + `slope` w.

    The left side gains on the right as the temperature or the humidity ratio w rises.
    """

    function: Callable[[Floats, Floats, Floats], Floats]
    level: Floats
    slope: Floats

    def excess(self, t_k: Floats, p_pa: Floats, w: Floats) -> Floats:
        """Return how far a state lies above the line."""
        return self.function(t_k, p_pa, w) - self.level - self.slope * w


def level_line(function: Callable[[Floats, Floats, Floats], Floats], level: Floats) -> StateLine:
    """Return the line on which the enthalpy or the volume is `level`."""
    return StateLine(function, level, np.zeros_like(level))


def wet_bulb_line(
    model: _model.Model, bulb_k: Floats, p_pa: Floats, saturated_w: Floats
) -> StateLine:
    """Return the states with this wet bulb: h + (W_s − W) h_w = h_s, equation 33."""
    water = by_phase(model.bulb_water_enthalpy, bulb_k < FREEZING_K, bulb_k, p_pa)
    saturated = in_blocks(model.enthalpy, bulb_k, p_pa, saturated_w)
    return StateLine(model.enthalpy, saturated - saturated_w * water, water)


def wettest_searched(t_k: Floats, p_pa: Floats) -> Floats:
    """Return a humidity ratio safely beyond every valid state at this temperature."""
    return _bounded_ratio(_SUPERSATURATION * _model.saturation_fraction(_ideal, t_k, p_pa))


def ratio_at_temperature(line: StateLine, t_k: Floats, p_pa: Floats) -> Floats:
    """Return the humidity ratio on `line`; a negative one is extrapolated from dry air."""

    def excess(w: Floats, t_k: Floats, p_pa: Floats, level: Floats, slope: Floats) -> Floats:
        return StateLine(line.function, level, slope).excess(t_k, p_pa, w)

    def search(*columns: Floats) -> Floats:
        dry, wettest = np.zeros_like(columns[0]), wettest_searched(*columns[:2])
        w = bracketed(excess, dry, wettest, *columns, tolerance=1e-16, name="humidity_ratio")
        if (negative := np.isneginf(w)).any():
            rows, step = [column[negative] for column in columns], 1e-8
            at_zero = excess(dry[negative], *rows)
            w[negative] = step * at_zero / (at_zero - excess(dry[negative] + step, *rows))
        return w

    return in_blocks(search, t_k, p_pa, line.level, line.slope)


def temperature_at_ratio(line: StateLine, w: Floats, p_pa: Floats) -> Floats:
    """Return the temperature on `line` at the humidity ratio `w`."""

    def excess(t_k: Floats, p_pa: Floats, w: Floats, level: Floats, slope: Floats) -> Floats:
        return StateLine(line.function, level, slope).excess(t_k, p_pa, w)

    low_k = _model.dew_point(_ideal, p_pa, mole_fraction(w) / _SUPERSATURATION)
    return _temperature(excess, low_k, p_pa, w, line.level, line.slope)


def temperature_at_humidity(
    model: _model.Model, line: StateLine, phi: Floats, p_pa: Floats
) -> Floats:
    """Return the temperature on `line` at the relative humidity `phi`."""

    def excess(
        t_k: Floats, p_pa: Floats, phi: Floats, level: Floats, slope: Floats, *, ice: bool
    ) -> Floats:
        w = _bounded_ratio(phi * model.saturation_fraction(t_k, p_pa, ice=ice))
        return StateLine(line.function, level, slope).excess(t_k, p_pa, w)

    return _model.temperature_where(excess, p_pa, phi, line.level, line.slope)


def temperature_at_volume(
    model: _model.Model, line: StateLine, volume: Floats, p_pa: Floats
) -> Floats:
    """Return the temperature at which a line of enthalpy or wet bulb has this volume."""

    def excess(t_k: Floats, p_pa: Floats, volume: Floats, level: Floats, slope: Floats) -> Floats:
        w = ratio_at_temperature(StateLine(line.function, level, slope), t_k, p_pa)
        return model.volume(t_k, p_pa, np.clip(w, 0, wettest_searched(t_k, p_pa))) - volume

    low_k = np.full_like(p_pa, _model.LOWEST_SEARCHED_K)
    return _temperature(excess, low_k, p_pa, volume, line.level, line.slope)


def _temperature(excess: Callable[..., Floats], low_k: Floats, *columns: Floats) -> Floats:
    search = partial(bracketed, excess, tolerance=1e-11, name="temperature")
    t_k = in_blocks(search, low_k, np.full_like(low_k, _model.HIGHEST_SEARCHED_K), *columns)
    # Rounding must not turn air at 0 °C into air over ice.
    return np.where(np.abs(t_k - FREEZING_K) <= ROUNDING, FREEZING_K, t_k)


def _bounded_ratio(x: Floats) -> Floats:
    return humidity_ratio(np.minimum(x, _HIGHEST_FRACTION))
