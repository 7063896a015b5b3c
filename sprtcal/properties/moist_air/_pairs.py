"""Any two independent properties become the temperature and the humidity ratio."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened
from sprtcal.properties.moist_air import _lines
from sprtcal.properties.moist_air._ideal import WETTEST, humidity_ratio, mole_fraction
from sprtcal.properties.moist_air._model import Model, dew_point, saturation_fraction
from sprtcal.properties.water._phases import (
    COLDEST_K,
    FREEZING_K,
    HOTTEST_K,
    ROUNDING,
    temperature_within,
    within,
)
from sprtcal.text import message

_MOISTURES = {"humidity_ratio", "dew_point", "mole_fraction", "vapour_pressure",
              "specific_humidity"}  # fmt: skip
_RISING = ("dew_point", "wet_bulb", "temperature")
_LINES = ("wet_bulb", "enthalpy", "volume")


def require_independent(names: Collection[str]) -> None:
    """Refuse arguments that cannot fix a state, whatever their values."""
    if len(names) != 2:
        raise ArgumentError(message("air.two_needed", count=len(names), names=list(names) or "–"))
    if _MOISTURES.issuperset(names):
        raise ArgumentError(message("air.two_moistures", names=list(names)))
    if "degree_of_saturation" in names and "temperature" not in names:
        raise ArgumentError(message("air.saturation_needs_temperature"))


class _Argument(NamedTuple):
    unit: str
    low: float
    high: float
    hint: str


_TEMPERATURE = _Argument("K", COLDEST_K, HOTTEST_K, "")
_FRACTION = _Argument("", 0, 1, "air.hint_fraction")
_ARGUMENTS = {
    "pressure": _Argument("Pa", 1e4, 1e6, "air.hint_pascal"),
    "temperature": _TEMPERATURE,
    "wet_bulb": _TEMPERATURE,
    "dew_point": _TEMPERATURE,
    "relative_humidity": _FRACTION,
    "degree_of_saturation": _FRACTION,
    "mole_fraction": _FRACTION,
    "humidity_ratio": _Argument("", 0, WETTEST, "air.hint_kg_per_kg"),
    "specific_humidity": _Argument("", 0, 1, "air.hint_kg_per_kg"),
    "vapour_pressure": _Argument("Pa", 0, 1e6, "air.hint_pascal"),
    "enthalpy": _Argument("J/kg", -1.1e5, 3e7, "air.hint_joule"),
    "volume": _Argument("m^3/kg", 0.04, 250, "air.hint_volume"),
}


@dataclass(frozen=True, slots=True)
class Given:
    """The pressure and two more properties, as flat arrays under their argument names."""

    shape: Shape
    p_pa: Floats
    pair: Mapping[str, Floats]

    def refuse(self, impossible: NDArray[np.bool_], reason: str, **figures: Floats) -> None:
        """Raise for the first `impossible` row. `figures` fill the catalogue's `reason`."""
        if not impossible.any():
            return
        row = int(np.argmax(impossible))
        first, second = (
            f"{name} = {values[row]:.10g} {_ARGUMENTS[name].unit}".rstrip()
            for name, values in self.pair.items()
        )
        why = message(reason, **{name: f"{values[row]:.6g}" for name, values in figures.items()})
        pressure = f"{self.p_pa[row]:.10g}"
        raise OutOfRangeError(
            message("air.impossible", first=first, second=second, pressure=pressure, reason=why)
        )


def checked(pressure: Numbers, pair: Mapping[str, Numbers]) -> Given:
    """Convert and broadcast the arguments, and refuse any that lies outside its range."""
    arguments = {"pressure": pressure, **pair}
    shape, columns = flattened(**{n: (v, _ARGUMENTS[n].unit) for n, v in arguments.items()})
    values = {n: _in_range(n, column) for n, column in zip(arguments, columns, strict=True)}
    return Given(shape, values.pop("pressure"), values)


def _in_range(name: str, values: Floats) -> Floats:
    argument = _ARGUMENTS[name]
    if argument is _TEMPERATURE:
        return temperature_within(name, values)
    return within(name, values, argument.low, argument.high, message(argument.hint))


def resolve(model: Model, given: Given) -> tuple[Floats, Floats]:
    """Return the temperature and the humidity ratio; refuse air that cannot exist."""
    pair = given.pair
    for lower, upper in combinations([name for name in _RISING if name in pair], 2):
        given.refuse(pair[lower] > pair[upper] + ROUNDING, f"air.{lower}_above_{upper}")
    if "temperature" in pair:
        t_k = pair["temperature"]
        return t_k, _ratio_at(model, given, t_k)
    if _MOISTURES.intersection(pair) or pair.keys() == {"wet_bulb", "enthalpy"}:
        w = _valid_ratio(given, _fixed_ratio(model, given))
        t_k = valid_temperature(given, _temperature_at(model, given, w))
        return t_k, _unsaturated(model, given, t_k, w)
    line = _line(model, given)
    if "relative_humidity" in pair:
        t_k = _lines.temperature_at_humidity(model, line, pair["relative_humidity"], given.p_pa)
    else:
        t_k = _lines.temperature_at_volume(model, line, pair["volume"], given.p_pa)
    t_k = valid_temperature(given, t_k)
    return t_k, _ratio_at(model, given, t_k)


def _ratio_at(model: Model, given: Given, t_k: Floats) -> Floats:
    """Return the humidity ratio once the temperature is known."""
    pair = given.pair
    if "relative_humidity" in pair:
        x = pair["relative_humidity"] * saturation_fraction(model, t_k, given.p_pa)
        return _valid_ratio(given, _ratio_of_fraction(given, x))
    if "degree_of_saturation" in pair:
        w = pair["degree_of_saturation"] * _saturated_ratio(model, given, t_k)
        return _valid_ratio(given, w)
    if _MOISTURES.intersection(pair):
        w = _fixed_ratio(model, given)
    else:
        w = _lines.ratio_at_temperature(_line(model, given), t_k, given.p_pa)
    return _valid_ratio(given, _unsaturated(model, given, t_k, w))


def _fixed_ratio(model: Model, given: Given) -> Floats:
    """Return the humidity ratio where the pair gives it without the temperature."""
    match given.pair:
        case {"humidity_ratio": w}:
            return w
        case {"dew_point": dew_k}:
            return _saturated_ratio(model, given, dew_k)
        case {"mole_fraction": x}:
            return _ratio_of_fraction(given, x)
        case {"vapour_pressure": vapour_pa}:
            return _ratio_of_fraction(given, vapour_pa / given.p_pa)
        case {"specific_humidity": share}:
            given.refuse(share == 1, "air.too_wet")
            return share / (1 - share)
    bulb_k = given.pair["wet_bulb"]
    given.refuse((bulb_k >= FREEZING_K) & (bulb_k < FREEZING_K + 1), "air.parallel_lines")
    line = _line(model, given)
    return (given.pair["enthalpy"] - line.level) / line.slope


def _temperature_at(model: Model, given: Given, w: Floats) -> Floats:
    """Return the temperature once the humidity ratio is known."""
    if "relative_humidity" not in given.pair:
        return _lines.temperature_at_ratio(_line(model, given), w, given.p_pa)
    phi = given.pair["relative_humidity"]
    given.refuse((phi == 0) | (w == 0), "air.dry_fixes_nothing")
    return dew_point(model, given.p_pa, mole_fraction(w) / phi)


def _line(model: Model, given: Given) -> _lines.StateLine:
    name = next(name for name in _LINES if name in given.pair)
    values = given.pair[name]
    if name == "wet_bulb":
        saturated_w = _saturated_ratio(model, given, values)
        return _lines.wet_bulb_line(model, values, given.p_pa, saturated_w)
    return _lines.level_line(model.enthalpy if name == "enthalpy" else model.volume, values)


def _saturated_ratio(model: Model, given: Given, t_k: Floats) -> Floats:
    x_s = saturation_fraction(model, t_k, given.p_pa)
    if (x_s >= 1).any():
        boiling_k = dew_point(model, given.p_pa, np.ones_like(x_s))
        given.refuse(x_s >= 1, "air.boiling", found=t_k, boiling=boiling_k)
    return humidity_ratio(x_s)


def _ratio_of_fraction(given: Given, x: Floats) -> Floats:
    given.refuse(x >= 1, "air.vapour_exceeds_total", vapour=x * given.p_pa)
    return humidity_ratio(x)


def _unsaturated(model: Model, given: Given, t_k: Floats, w: Floats) -> Floats:
    """Refuse fog, and take off what rounding has put above saturation."""
    x_s = saturation_fraction(model, t_k, given.p_pa)
    allowed_x = x_s * (1 + ROUNDING) + 1e-12  # an enthalpy's last digit counts in very cold air
    saturated, allowed = (
        np.where(x >= 1, np.inf, humidity_ratio(np.where(x >= 1, 0, x))) for x in (x_s, allowed_x)
    )
    given.refuse(w > allowed, "air.fog", temperature=t_k, saturated=saturated)
    return np.minimum(w, saturated)


def _valid_ratio(given: Given, w: Floats) -> Floats:
    given.refuse(w < -ROUNDING, "air.negative_ratio", ratio=w)
    given.refuse(w > WETTEST * (1 + ROUNDING), "air.too_wet")
    return np.clip(w, 0, WETTEST)


def valid_temperature(given: Given, t_k: Floats) -> Floats:
    """Refuse a temperature that a search found outside the range."""
    given.refuse(t_k < COLDEST_K - ROUNDING, "air.too_cold")
    given.refuse(t_k > HOTTEST_K + ROUNDING, "air.too_hot")
    return np.clip(t_k, COLDEST_K, HOTTEST_K)
