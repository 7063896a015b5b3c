"""Strips of a page's width, stacked until the page is full."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sprtcal.documents.layout.pdf.lines import TextLine
from sprtcal.documents.layout.pdf.pictures import Picture
from sprtcal.documents.layout.shapes import Polyline, Shape


class Strip(NamedTuple):
    """Shapes that no page break divides, measured from the strip's own top left corner."""

    height: float
    shapes: Sequence[Shape | Picture] = ()
    gap: float = 0.0  # above it, except at the top of a page
    keep: bool = False  # with the next strip
    repeat: Sequence["Strip"] = ()  # set first if it begins a page: its table's headings


Page = list[tuple[float, Strip]]  # each strip, after the distance of its top from the first's


SPARSE = 0.5  # of the height: a last page that holds less is avoided
_LEAST_GAPS = 0.35  # how far the gaps of a page may shrink, to save such a page


class Pager:
    """Fills pages of one height. Strips that keep together move to the next page together."""

    def __init__(self, height: float) -> None:
        self.height = height
        self._pages: list[Page] = [[]]
        self._used = 0.0
        self._held: list[Strip] = []
        self._flowed = False  # whether the last break may be moved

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

    def turn(self, *, flowed: bool = True) -> None:
        """Begin a new page, which takes any strips that wait. Unless `flowed`, the break stays."""
        if self._pages[-1]:
            self._pages.append([])
            self._used, self._flowed = 0.0, flowed

    def finish(self, strip: Strip) -> None:
        """Set a last, low strip on this page: in the bottom margin sooner than alone on a page."""
        self._set_held()
        if self._flowed and self._used < SPARSE * self.height:
            self._even_out()
        self._set(strip._replace(gap=min(max(self.room - strip.height, 2.0), 16.0)))

    def pages(self) -> list[Page]:
        """Return the finished pages."""
        self._set_held()
        return self._pages

    def _even_out(self) -> None:
        """Draw a sparse last page into the one before it, or else move more of that one down."""
        last = [strip for _, strip in self._pages.pop()]
        before = [strip for _, strip in self._pages.pop()]
        again = next((len(s.repeat) for s in last if s.repeat and s.repeat[0] is last[0]), 0)
        strips = before + last[again:]
        gaps = sum(strip.gap for strip in strips[1:])
        spare = self.height - sum(strip.height for strip in strips)
        if spare >= _LEAST_GAPS * gaps:
            scale = min(1.0, spare / gaps) if gaps else 1.0
            parts = [[strip._replace(gap=strip.gap * scale) for strip in strips]]
        else:
            breaks = [n for n in range(len(before), 0, -1) if not strips[n - 1].keep]
            full_enough = [n for n in breaks if total_height(strips[:n]) >= self.height / 2]
            filling = (n for n in full_enough if total_height(strips[n:]) >= SPARSE * self.height)
            end = next(filling, full_enough[-1] if full_enough else len(before))
            if total_height([*strips[end].repeat, *strips[end:]]) > self.height:
                end = len(before)
            parts = [strips[:end], [*strips[end].repeat, *strips[end:]]]
        for part in parts:
            self._pages.append([])
            for strip in part:
                self._set(strip)

    def _set_held(self) -> None:
        if self._held and self.room < 0 and total_height(self._held) <= self.height:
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
    if isinstance(shape, Polyline):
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
