"""What a plot or a page is drawn with. Lengths are in points, and y runs down from the top."""

from collections.abc import Sequence
from typing import NamedTuple

INK = "#1a1a1a"
MUTED = "#595f66"
ACCENT = "#1f3a5f"
ALERT = "#a3231a"
PALE = "#a9afb6"
RULE = "#c4c9cf"
TINT = "#eef1f5"


class Label(NamedTuple):
    """One line of text on the baseline `y`. `anchor` is the share of its width left of `x`."""

    x: float
    y: float
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    anchor: float = 0.0
    angle: float = 0.0  # degrees, anticlockwise


class Polyline(NamedTuple):
    """Straight segments through `points`."""

    points: Sequence[tuple[float, float]]
    width: float = 0.4
    colour: str = RULE
    dashed: bool = False


class Box(NamedTuple):
    """A filled rectangle, from its top left corner."""

    x: float
    y: float
    width: float
    height: float
    colour: str = TINT


class Dot(NamedTuple):
    """A filled circle."""

    x: float
    y: float
    radius: float
    colour: str = INK


Shape = Label | Polyline | Box | Dot


def rule(left: float, right: float, y: float, width: float = 0.4, colour: str = RULE) -> Polyline:
    """Return a horizontal line."""
    return Polyline(((left, y), (right, y)), width, colour)
