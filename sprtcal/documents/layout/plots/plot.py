"""A plot as a description, from which the PDF and the SVG are both drawn."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sprtcal.text.numbers import decimals


@dataclass(frozen=True, slots=True, kw_only=True)
class Series:
    """Pairs of values. NaN is left out, and breaks a line. An infinite y stands on the frame."""

    x: Sequence[float]
    y: Sequence[float]
    label: str = ""  # for the legend
    # "joined" is points on a line, and "specks" are small points.
    style: Literal["line", "dashed", "points", "joined", "specks"] = "line"
    colour: str = ""  # by default the next in turn
    names: Sequence[str] = ()  # written by the points
    errors: Sequence[float] = ()  # half the length of each point's bar; 0 for none


@dataclass(frozen=True, slots=True, kw_only=True)
class Axis:
    """An axis. With `names`, it is marked by them at 0, 1, 2… in place of numbers."""

    label: str
    include_zero: bool = False
    whole: bool = False  # it counts, so it is marked at whole numbers only
    names: Sequence[str] = ()


class Shading(NamedTuple):
    """A stretch of the x axis that is marked, and its words for the legend."""

    start: float
    end: float
    label: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Plot:
    """Series on one pair of linear axes, already worded in the reader's language."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    shading: Shading | None = None


TEMPERATURE_AXIS = Axis(label="T₉₀ / K")


_LEAST_RELATIVE_SPAN = 1e-12  # values that differ by less are rounding noise


@dataclass(frozen=True, slots=True)
class AxisScale:
    """The values at the ends of an axis, and its labelled ticks."""

    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]

    def share(self, value: float) -> float:
        """Return how far along the axis `value` lies, from 0 to 1."""
        return (value - self.low) / (self.high - self.low)


def scale_for(axis: Axis, values: Iterable[float], *, steps: int, margin: float) -> AxisScale:
    """Return a scale of about `steps` round steps that holds `values`, and `margin` beyond them."""
    if axis.names:
        return AxisScale(-0.5, len(axis.names) - 0.5, tuple(enumerate(axis.names)))
    low, high = _extent([value for value in values if math.isfinite(value)], axis.include_zero)
    step = _round_step(max((high - low) / steps, 1.0 if axis.whole else 0.0))
    room = margin * (high - low)
    low, high = (low - room if low or not axis.include_zero else low), high + room
    places = max(0, -math.floor(math.log10(step)))
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    labels = (decimals(count * step, places).replace("-", "−") for count in counts)
    return AxisScale(low, high, tuple(zip((count * step for count in counts), labels, strict=True)))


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
