"""A plot as shapes."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape
from itertools import cycle, groupby, pairwise, zip_longest

from sprtcal.documents.layout.plots.plot import AxisScale, Plot, Series, Shading, scale_for
from sprtcal.documents.layout.shapes import (
    ACCENT,
    INK,
    MUTED,
    TINT,
    Box,
    Dot,
    Label,
    Polyline,
    Shape,
    rule,
)

_COLOURS = (ACCENT, "#c2571a", "#1b8a6b", "#8c4a9e", "#3f93cf", "#8a7a12", "#b03060", MUTED)
_SHADE = "#e1f0e4"
_SIZE = 7.5
_FRAME_HEIGHT = 132.0
_TITLE_HEIGHT = 18.0
_AXIS_HEIGHT = 28.0
_LEGEND_ROW = 12.0
_KEY_WIDTH = 20.0
_TITLE_SIZE = 8.5
_LINE = 10.5
_WIDTH = 480.0
_NARROW = 245.0  # on a phone, at which the lettering is still 11 px high

_Piece = tuple[tuple[float, float], tuple[float, float]]  # of a line, by its ends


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
    x: AxisScale
    y: AxisScale
    top: float
    title: list[str]
    x_label: list[str]
    text_left: float  # of the title and the legend

    @property
    def bottom(self) -> float:
        return self.top + _FRAME_HEIGHT

    @property
    def foot(self) -> float:
        return self.bottom + _AXIS_HEIGHT + _LINE * (len(self.x_label) - 1)

    def place(self, x: float, y: float) -> tuple[float, float]:
        across = self.left + self.x.share(x) * (self.right - self.left)
        return across, self.bottom - min(max(self.y.share(y), 0), 1) * _FRAME_HEIGHT


def draw(plot: Plot, width: float) -> Drawing:
    """Return `plot` drawn at `width`. Its height follows from its legend."""
    frame = _frame(plot, width)
    coloured = [(each, each.colour or usual) for each, usual in zip(plot.series, cycle(_COLOURS))]
    shapes: list[Shape] = [
        Label(frame.text_left, 10 + _LINE * n, line, _TITLE_SIZE, bold=True)
        for n, line in enumerate(frame.title)
    ]
    if plot.shading:
        left, right = (frame.place(x, 0)[0] for x in (plot.shading.start, plot.shading.end))
        shapes.append(Box(left, frame.top, right - left, _FRAME_HEIGHT, _SHADE))
    shapes += _axes(plot, frame)
    for series, colour in coloured:
        shapes += _series(series, colour, frame)
    solid = (each for each in plot.series if each.style in ("joined", "line"))
    lines = [piece for each in solid for piece in pairwise(map(frame.place, each.x, each.y))]
    for series in plot.series:
        shapes += _names(series, frame, lines)
    legend = list(_legend([pair for pair in coloured if pair[0].label], plot.shading, frame))
    ends = [shape.y + 4 for shape in legend if isinstance(shape, Label)]
    return Drawing(width, max([frame.foot, *ends]), (*shapes, *legend))


def _text_width(text: str) -> float:
    """Return an estimate that needs no font, since a browser chooses its own."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return _SIZE * (wide + 0.56 * (len(text) - wide))


def _wrapped(text: str, room: float) -> list[str]:
    """Break a text at its spaces and between Chinese characters."""
    lines = [""]
    for word in re.findall(r"(?:[一-鿿]|[^ 一-鿿]+)[ ，、；：）]*", text):
        if lines[-1] and _text_width(lines[-1] + word.rstrip()) > room:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


def _thinned(scale: AxisScale, room: float) -> AxisScale:
    """Keep as many of the ticks as have room for their labels."""
    widest = max((_text_width(label) for _, label in scale.ticks), default=0)
    every = max(1, math.ceil(len(scale.ticks) * (widest + 2) / room))
    return replace(scale, ticks=scale.ticks[::every])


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
    if width > _NARROW:
        left, x_scale = max(left, 52), scale_for(plot.x, xs, steps=11, margin=0.04)
        texts = [plot.title], [plot.x.label]
        return _Frame(left, width - 4, x_scale, y_scale, _TITLE_HEIGHT, *texts, left)
    left, right = left - 8, width - 8
    x_scale = _thinned(scale_for(plot.x, xs, steps=6, margin=0.06), right - left)
    title = _wrapped(plot.title, right * _SIZE / _TITLE_SIZE)
    top = _TITLE_HEIGHT + _LINE * (len(title) - 1)
    return _Frame(
        left, right, x_scale, y_scale, top, title, _wrapped(plot.x.label, right - left), 2
    )


def _axes(plot: Plot, frame: _Frame) -> Iterator[Shape]:
    left, right, top, bottom = frame.left, frame.right, frame.top, frame.bottom
    for value, label in frame.x.ticks:
        x, _ = frame.place(value, 0)
        yield Polyline(((x, top), (x, bottom)), 0.5, TINT)
        yield Label(x, bottom + 10, label, _SIZE, MUTED, anchor=0.5)
    for value, label in frame.y.ticks:
        _, y = frame.place(0, value)
        yield rule(left, right, y, 0.5, TINT) if value else rule(left, right, y, 0.6)
        yield Label(left - 4, y + 2.6, label, _SIZE, MUTED, anchor=1)
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    yield Polyline(corners, 0.5, MUTED)
    for n, line in enumerate(frame.x_label):
        yield Label((left + right) / 2, bottom + 23 + _LINE * n, line, _SIZE, anchor=0.5)
    yield Label(10, (top + bottom) / 2, plot.y.label, _SIZE, anchor=0.5, angle=90)


def _series(series: Series, colour: str, frame: _Frame) -> Iterator[Shape]:
    pairs = list(zip(series.x, series.y, strict=True))
    if series.style == "specks":
        yield from (Dot(*frame.place(x, y), 0.9, colour) for x, y in pairs)
    elif series.style != "points":
        for is_gap, stretch in groupby(pairs, key=lambda pair: math.isnan(sum(pair))):
            if not is_gap:
                points = [frame.place(x, y) for x, y in stretch]
                yield Polyline(points, 1.1, colour, dashed=series.style == "dashed")
    if series.style in ("points", "joined"):
        for (x, y), error in zip(pairs, [*series.errors, *[0.0] * len(pairs)], strict=False):
            if not math.isnan(x + y):
                if error > 0:
                    yield Polyline(
                        (frame.place(x, y - error), frame.place(x, y + error)), 0.7, colour
                    )
                yield Dot(*frame.place(x, y), 2.1, colour)


def _names(series: Series, frame: _Frame, lines: list[_Piece]) -> Iterator[Label]:
    """Write each name above its point or, where a name or a line is in the way, near it."""
    written: list[Label] = []
    for x, y, name in zip(series.x, series.y, series.names, strict=False):
        if math.isnan(x + y) or not name:
            continue
        across, down = frame.place(x, y)
        if any(series.errors):  # clear of the bar, on the side towards the middle
            across += math.copysign(_text_width(name) / 2 + 3, 0.5 - frame.x.share(x))
        half = _text_width(name) / 2
        sides = [each for each in (half + 4, -half - 4) if _has_room(across + each, half, frame)]
        beside = [(side, lift) for lift in (2.5, -3, 9) for side in sides]
        moves = [(0.0, -5.0), (0.0, 11.0), *beside, (0.0, -13.0), (0.0, 19.0)]
        choices = (
            Label(across + side, down + lift, name, _SIZE - 0.5, INK, anchor=0.5)
            for side, lift in moves
            if frame.top + _SIZE < down + lift < frame.bottom - 1
        )
        clear = [one for one in choices if not any(_overlap(one, other) for other in written)]
        if clear:
            written.append(next((one for one in clear if not _is_struck(one, lines)), clear[0]))
    yield from written


def _has_room(across: float, half: float, frame: _Frame) -> bool:
    return frame.left + half < across < frame.right - half


def _is_struck(label: Label, lines: list[_Piece]) -> bool:
    """Return whether a line passes through a label."""
    half = _text_width(label.text) / 2
    for (x0, y0), (x1, y1) in map(sorted, lines):
        start, end = max(x0, label.x - half), min(x1, label.x + half)
        if start < end:
            ys = [y0 + (y1 - y0) * (x - x0) / (x1 - x0) for x in (start, end)]
            if min(ys) < label.y + 1 and max(ys) > label.y - _SIZE + 1:
                return True
    return False


def _overlap(one: Label, other: Label) -> bool:
    reach = (_text_width(one.text) + _text_width(other.text)) / 2
    return abs(one.x - other.x) < reach and abs(one.y - other.y) < _SIZE


def _legend(
    coloured: list[tuple[Series, str]], shading: Shading | None, frame: _Frame
) -> Iterator[Shape]:
    x, y = frame.text_left, frame.foot + 7
    if shading:
        yield Box(x, y - 4, 15, 8, _SHADE)
        yield Label(x + _KEY_WIDTH, y + 2.6, shading.label, _SIZE)
        x += _KEY_WIDTH + _text_width(shading.label) + 14
    for series, colour in coloured:
        width = _KEY_WIDTH + _text_width(series.label)
        if x > frame.text_left and x + width > frame.right:
            x, y = frame.text_left, y + _LEGEND_ROW
        if series.style not in ("points", "specks"):
            yield Polyline(((x, y), (x + 15, y)), 1.1, colour, dashed=series.style == "dashed")
        if series.style in ("points", "joined", "specks"):
            yield Dot(x + 7.5, y, 2.1, colour)
        yield Label(x + _KEY_WIDTH, y + 2.6, series.label, _SIZE)
        x += width + 14


_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def plot_svg(plot: Plot, *, narrow: bool = False) -> str:
    """Return `plot` as an `<svg>` that scales to its container. It has no script and no style."""
    drawing = draw(plot, _NARROW if narrow else _WIDTH)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" font-family="sans-serif" '
        f'viewBox="0 0 {drawing.width:g} {drawing.height:g}"><title>{escape(plot.title)}</title>'
        f"{''.join(map(_element, drawing.shapes))}</svg>"
    )


def _element(shape: Shape) -> str:
    match shape:
        case Label(x, y, text, size, colour, bold, anchor, angle):
            weight = ' font-weight="bold"' if bold else ""
            turn = f' transform="rotate({-angle:g} {x:.2f} {y:.2f})"' if angle else ""
            return (
                f'<text x="{x:.2f}" y="{y:.2f}" font-size="{size:g}" fill="{colour}" '
                f'text-anchor="{_ANCHORS[anchor]}"{weight}{turn}>{escape(text)}</text>'
            )
        case Polyline(points, width, colour, dashed):
            path = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
            dashes = ' stroke-dasharray="4 2.5"' if dashed else ""
            return (
                f'<polyline points="{path}" fill="none" stroke="{colour}" '
                f'stroke-width="{width:g}"{dashes}/>'
            )
        case Box(x, y, width, height, colour):
            size_attributes = f'width="{width:.2f}" height="{height:.2f}"'
            return f'<rect x="{x:.2f}" y="{y:.2f}" {size_attributes} fill="{colour}"/>'
        case Dot(x, y, radius, colour):
            return f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:g}" fill="{colour}"/>'
