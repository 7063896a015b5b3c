"""A plot as a description, from which the PDF and the SVG are both drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class Series:
    """Pairs of values. One that is not finite is left out, and breaks a line."""

    x: Sequence[float]
    y: Sequence[float]
    label: str = ""  # for the legend
    style: Literal["line", "dashed", "points", "joined"] = "line"  # joined: points on a line
    names: Sequence[str] = ()  # written by the points
    errors: Sequence[float] = ()  # half the length of each point's bar; 0 for none


@dataclass(frozen=True, slots=True, kw_only=True)
class Axis:
    """An axis. With `names`, it is marked by them at 0, 1, 2… in place of numbers."""

    label: str
    include_zero: bool = False
    names: Sequence[str] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Plot:
    """Series on one pair of linear axes, already worded in the reader's language."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]


TEMPERATURE_AXIS = Axis(label="T₉₀ / K")
