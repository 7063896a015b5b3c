"""Strips of a page's width, stacked until the page is full."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sprtcal.documents.pdf.lines import TextLine
from sprtcal.documents.pdf.pictures import Picture
from sprtcal.documents.shapes import Line, Shape


class Strip(NamedTuple):
    """Shapes that no page break divides, measured from the strip's own top left corner."""

    height: float
    shapes: Sequence[Shape | Picture] = ()
    gap: float = 0.0  # above it, except at the top of a page
    keep: bool = False  # with the next strip
    repeat: Sequence["Strip"] = ()  # set first if it begins a page: its table's headings


Page = list[tuple[float, Strip]]  # each strip, after the distance of its top from the first's


class Pager:
    """Fills pages of one height. Strips that keep together move to the next page together."""

    def __init__(self, height: float) -> None:
        self.height = height
        self._pages: list[Page] = [[]]
        self._used = 0.0
        self._held: list[Strip] = []

    @property
    def room(self) -> float:
        """The height that is left on this page, below any strips that wait for the next one."""
        return self.height - self._used - total_height(self._held)

    def add(self, strips: Iterable[Strip]) -> None:
        """Set `strips` below those that came before."""
        for strip in strips:
            self._held.append(strip)
            if not strip.keep:
                self._set_held()

    def turn(self) -> None:
        """Begin a new page, which takes any strips that wait for the next one."""
        if self._pages[-1]:
            self._pages.append([])
            self._used = 0.0

    def finish(self, strip: Strip) -> None:
        """Set a last, low strip on this page: in the bottom margin sooner than alone on a page."""
        self._set_held()
        self._set(strip._replace(gap=min(max(self.room - strip.height, 2.0), 16.0)))

    def pages(self) -> list[Page]:
        """Return the finished pages."""
        self._set_held()
        return self._pages

    def _set_held(self) -> None:
        if self.room < 0 and total_height(self._held) <= self.height:
            self.turn()
        for strip in self._held:
            if self._used + strip.gap + strip.height > self.height:
                self.turn()
            if not self._pages[-1]:
                for heading in strip.repeat:
                    self._set(heading)
            self._set(strip)
        self._held = []

    def _set(self, strip: Strip) -> None:
        top = self._used + strip.gap if self._pages[-1] else 0.0
        self._pages[-1].append((top, strip))
        self._used = top + strip.height


def total_height(strips: Iterable[Strip]) -> float:
    """Return the height of `strips` with their gaps."""
    return sum(strip.gap + strip.height for strip in strips)


def merged(strips: Iterable[Strip], x: float = 0.0) -> Strip:
    """Return `strips` as one, without their gaps, moved right by `x`."""
    shapes: list[Shape | Picture] = []
    top = 0.0
    for strip in strips:
        shapes += (_moved(shape, x, top) for shape in strip.shapes)
        top += strip.height
    return Strip(top, shapes)


def _moved(shape: Shape | Picture, right: float, down: float) -> Shape | Picture:
    if isinstance(shape, Line):
        return shape._replace(points=[(x + right, y + down) for x, y in shape.points])
    return shape._replace(x=shape.x + right, y=shape.y + down)


def text_strips(
    lines: Sequence[TextLine], x: float, *, gap: float, anchor: float = 0.0, keep: bool = False
) -> list[Strip]:
    """Return a strip for each line. No page ends after the first line or before the last."""
    last = len(lines) - 1
    return [
        Strip(
            line.style.height,
            [line.label(x, 0, anchor)],
            gap=0 if place else gap,
            keep=keep or (place < last and place in (0, last - 1)),
        )
        for place, line in enumerate(lines)
    ]
