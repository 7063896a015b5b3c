"""Where an axis begins and ends, and where it is marked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from sprtcal.documents.plots.model import Axis
from sprtcal.text.numbers import decimals

_LEAST_RELATIVE_SPAN = 1e-12  # values that differ by less are rounding noise


@dataclass(frozen=True, slots=True)
class Scale:
    """The values at the ends of an axis, and its labelled ticks."""

    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]

    def share(self, value: float) -> float:
        """Return how far along the axis `value` lies, from 0 to 1."""
        return (value - self.low) / (self.high - self.low)


def scale_for(axis: Axis, values: Iterable[float], *, steps: int, margin: float) -> Scale:
    """Return a scale of about `steps` round steps that holds `values`, and `margin` beyond them."""
    if axis.names:
        return Scale(-0.5, len(axis.names) - 0.5, tuple(enumerate(axis.names)))
    low, high = _extent([value for value in values if math.isfinite(value)], axis.include_zero)
    step = _round_step((high - low) / steps)
    room = margin * (high - low)
    low, high = (low - room if low or not axis.include_zero else low), high + room
    places = max(0, -math.floor(math.log10(step)))
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    labels = (decimals(count * step, places).replace("-", "−") for count in counts)
    return Scale(low, high, tuple(zip((count * step for count in counts), labels, strict=True)))


def _extent(values: list[float], include_zero: bool) -> tuple[float, float]:
    values = [*values, 0.0] if include_zero or not values else values
    low, high = min(values), max(values)
    size = max(abs(low), abs(high))
    if high - low > max(_LEAST_RELATIVE_SPAN * size, _LEAST_RELATIVE_SPAN):
        return low, high
    reach = size / 10 if size > _LEAST_RELATIVE_SPAN else 1.0
    return low - reach, high + reach


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
