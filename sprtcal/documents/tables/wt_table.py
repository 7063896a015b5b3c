"""The W–T table: W, R, slope and U at round temperatures, and at the ends of each subrange."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ArgumentError
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.calibrate.curve import CertifiedCurve
from sprtcal.text import Message, message

MOST_ROWS = 200_000
_PLACES = 9  # of a row's temperature: drops binary noise such as 0.30000000000000004


class TemperatureUnit(NamedTuple):
    """A unit of temperature: T90 = `zero_k` + value·`degree_k`."""

    symbol: str
    zero_k: float
    degree_k: float

    def to_kelvin(self, value: Any) -> Any:
        """Return T90 in kelvin, for a number or an array."""
        return self.zero_k + value * self.degree_k

    def from_kelvin(self, t90_k: Any) -> Any:
        """Return the temperature in this unit, for a number or an array."""
        return (t90_k - self.zero_k) / self.degree_k

    def heading(self, name: str) -> Message:
        """Return the heading of the table's column `name`, in this unit."""
        return message(f"table.{name}", quantity="t90" if self.zero_k else "T90", unit=self.symbol)


UNITS = {
    "K": TemperatureUnit("K", 0.0, 1.0),
    "C": TemperatureUnit("°C", CELSIUS_K, 1.0),
    "F": TemperatureUnit("°F", CELSIUS_K - 32 / 1.8, 1 / 1.8),
}


class WtRow(NamedTuple):
    """One line of the table. The slope is the derivative, not a difference between rows."""

    temperature: float  # in the table's unit
    t90_k: float
    w: float
    resistance_ohm: float
    dw_dt_per_k: float
    expanded_uncertainty_mk: float | None
    subrange: int | None


def curve_rows(
    curve: CertifiedCurve, step: float = 1.0, unit: TemperatureUnit = UNITS["K"]
) -> list[WtRow]:
    """Return one table across all of a curve's subranges, at each multiple of `step` in `unit`."""
    temperatures = _temperatures([unit.from_kelvin(end_k) for end_k in curve.ends_k], step)
    t90_k = np.round(unit.to_kelvin(temperatures), _PLACES - 1).clip(curve.low_k, curve.high_k)
    index = curve.piece_index(t90_k)
    w, slope = curve.ratio(t90_k), curve.slope(t90_k)
    numbers = np.column_stack([temperatures, t90_k, w, w * curve.base_ohm, slope]).tolist()
    expanded_mk = known(curve.expanded_uncertainty_mk(t90_k))
    return [
        WtRow._make([*row, u_mk, curve.pieces[place].subrange])
        for row, u_mk, place in zip(numbers, expanded_mk, index.tolist(), strict=True)
    ]


def known(values: NDArray[np.float64]) -> list[float | None]:
    """Return the values as a list, with `None` for each NaN."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def _temperatures(ends: Iterable[float], step: float) -> NDArray[np.float64]:
    limits = np.round(list(ends), _PLACES)
    least_step = (limits[-1] - limits[0]) / MOST_ROWS
    if not least_step <= step < math.inf:
        least = 10.0 ** math.ceil(math.log10(least_step))
        raise ArgumentError(message("table.step", step=step, least=least, rows=MOST_ROWS))
    multiples = np.arange(math.ceil(limits[0] / step), math.floor(limits[-1] / step) + 1)
    rising: NDArray[np.float64] = np.unique(np.append(np.round(multiples * step, _PLACES), limits))
    return rising + 0.0  # no −0
