"""The properties that a caller gave, each within its own range."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import OutOfRangeError
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened
from sprtcal.properties.moist_air._composition import WETTEST
from sprtcal.properties.water._limits import COLDEST_K, HOTTEST_K, temperature_within, within
from sprtcal.text import message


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
