"""A plot as shapes."""

import math
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, groupby, zip_longest

from sprtcal.documents.plots.model import Plot, Series
from sprtcal.documents.plots.scales import Scale, scale_for
from sprtcal.documents.shapes import ACCENT, INK, MUTED, TINT, Dot, Label, Line, Shape, rule

_COLOURS = (ACCENT, "#c2571a", "#1b8a6b", "#8c4a9e", "#3f93cf", "#8a7a12", "#b03060", MUTED)
_SIZE = 7.5
_FRAME_HEIGHT = 132.0
_TITLE_HEIGHT = 18.0
_AXIS_HEIGHT = 28.0
_LEGEND_ROW = 12.0
_KEY_WIDTH = 20.0


@dataclass(frozen=True, slots=True)
class Drawing:
    """Shapes, and the room that they take."""

    width: float
    height: float
    shapes: tuple[Shape, ...]


@dataclass(frozen=True, slots=True)
class _Frame:
    left: float
    right: float
    x: Scale
    y: Scale
    top: float = _TITLE_HEIGHT
    bottom: float = _TITLE_HEIGHT + _FRAME_HEIGHT

    def place(self, x: float, y: float) -> tuple[float, float]:
        across = self.left + self.x.share(x) * (self.right - self.left)
        return across, self.bottom - self.y.share(y) * _FRAME_HEIGHT


def draw(plot: Plot, width: float) -> Drawing:
    """Return `plot` drawn at `width`. Its height follows from its legend."""
    frame = _frame(plot, width)
    coloured = list(zip(plot.series, cycle(_COLOURS)))
    shapes: list[Shape] = [Label(frame.left, 10, plot.title, 8.5, bold=True), *_axes(plot, frame)]
    for series, colour in coloured:
        shapes += _series(series, colour, frame)
    legend = list(_legend([pair for pair in coloured if pair[0].label], frame))
    ends = [shape.y + 4 for shape in legend if isinstance(shape, Label)]
    return Drawing(width, max([frame.bottom + _AXIS_HEIGHT, *ends]), (*shapes, *legend))


def _text_width(text: str) -> float:
    """Return an estimate that needs no font, since a browser chooses its own."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return _SIZE * (wide + 0.56 * (len(text) - wide))


def _frame(plot: Plot, width: float) -> _Frame:
    xs = [x for series in plot.series for x in series.x]
    ys = [
        y + sign * error
        for series in plot.series
        for y, error in zip_longest(series.y, series.errors, fillvalue=0.0)
        for sign in (-1, 0, 1)
    ]
    y_scale = scale_for(plot.y, ys, steps=6, margin=0.14)
    left = 28 + max((_text_width(label) for _, label in y_scale.ticks), default=0)
    return _Frame(max(left, 52), width - 4, scale_for(plot.x, xs, steps=11, margin=0.04), y_scale)


def _axes(plot: Plot, frame: _Frame) -> Iterator[Shape]:
    left, right, top, bottom = frame.left, frame.right, frame.top, frame.bottom
    for value, label in frame.x.ticks:
        x, _ = frame.place(value, 0)
        yield Line(((x, top), (x, bottom)), 0.5, TINT)
        yield Label(x, bottom + 10, label, _SIZE, MUTED, anchor=0.5)
    for value, label in frame.y.ticks:
        _, y = frame.place(0, value)
        yield rule(left, right, y, 0.5, TINT) if value else rule(left, right, y, 0.6)
        yield Label(left - 4, y + 2.6, label, _SIZE, MUTED, anchor=1)
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    yield Line(corners, 0.5, MUTED)
    yield Label((left + right) / 2, bottom + 23, plot.x.label, _SIZE, anchor=0.5)
    yield Label(10, (top + bottom) / 2, plot.y.label, _SIZE, anchor=0.5, angle=90)


def _series(series: Series, colour: str, frame: _Frame) -> Iterator[Shape]:
    pairs = list(zip(series.x, series.y, strict=True))
    if series.style != "points":
        for finite, stretch in groupby(pairs, key=lambda pair: math.isfinite(sum(pair))):
            if finite:
                points = [frame.place(x, y) for x, y in stretch]
                yield Line(points, 1.1, colour, dashed=series.style == "dashed")
    if series.style in ("points", "joined"):
        for (x, y), error in zip(pairs, [*series.errors, *[0.0] * len(pairs)], strict=False):
            if math.isfinite(x + y):
                if error > 0:
                    yield Line((frame.place(x, y - error), frame.place(x, y + error)), 0.7, colour)
                yield Dot(*frame.place(x, y), 2.1, colour)
    yield from _names(series, frame)


def _names(series: Series, frame: _Frame) -> Iterator[Label]:
    """Write each name above its point or, where another is in the way, below it."""
    written: list[Label] = []
    for x, y, name in zip(series.x, series.y, series.names, strict=False):
        if not math.isfinite(x + y):
            continue
        across, down = frame.place(x, y)
        if any(series.errors):  # clear of the bar, on the side towards the middle
            across += math.copysign(_text_width(name) / 2 + 3, 0.5 - frame.x.share(x))
        choices = (
            Label(across, down + lift, name, _SIZE - 0.5, INK, anchor=0.5)
            for lift in (-5, 11, -13, 19)
            if frame.top + _SIZE < down + lift < frame.bottom - 1
        )
        clear = (one for one in choices if not any(_overlap(one, other) for other in written))
        written += [label for label in [next(clear, None)] if label]
    yield from written


def _overlap(one: Label, other: Label) -> bool:
    reach = (_text_width(one.text) + _text_width(other.text)) / 2
    return abs(one.x - other.x) < reach and abs(one.y - other.y) < _SIZE


def _legend(coloured: list[tuple[Series, str]], frame: _Frame) -> Iterator[Shape]:
    x, y = frame.left, frame.bottom + _AXIS_HEIGHT + 7
    for series, colour in coloured:
        width = _KEY_WIDTH + _text_width(series.label)
        if x > frame.left and x + width > frame.right:
            x, y = frame.left, y + _LEGEND_ROW
        if series.style != "points":
            yield Line(((x, y), (x + 15, y)), 1.1, colour, dashed=series.style == "dashed")
        if series.style in ("points", "joined"):
            yield Dot(x + 7.5, y, 2.1, colour)
        yield Label(x + _KEY_WIDTH, y + 2.6, series.label, _SIZE)
        x += width + 14
