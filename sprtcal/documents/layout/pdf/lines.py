"""Text in a style, broken into lines and placed."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from sprtcal.documents.layout import breaks
from sprtcal.documents.layout.pdf.fonts import printable, require_glyphs, text_width
from sprtcal.documents.layout.shapes import INK, MUTED, Label
from sprtcal.documents.layout.wording import Text, versions
from sprtcal.text import DocumentLanguage

_TRANSLATION_SCALE = 0.9
_ROUNDING = 0.01


class Style(NamedTuple):
    """How text looks. `spacing` is the height of a line over the size of its type."""

    size: float
    bold: bool = False
    colour: str = INK
    spacing: float = 1.42

    @property
    def height(self) -> float:
        """The height of one line."""
        return self.size * self.spacing

    def width(self, text: str) -> float:
        """Return the width of one printable line, in points."""
        return text_width(text, self.size, self.bold)

    def translation(self) -> "Style":
        """Return the quieter style of the second language."""
        colour = MUTED if self.colour == INK else self.colour
        return self._replace(size=self.size * _TRANSLATION_SCALE, colour=colour)


class TextLine(NamedTuple):
    """One line of printable text."""

    text: str
    style: Style

    @property
    def width(self) -> float:
        """Its width in points."""
        return text_width(self.text, self.style.size, self.style.bold)

    def label(self, x: float, top: float, anchor: float = 0.0) -> Label:
        """Return the line placed with the top of its room at `top`."""
        size, bold, colour, spacing = self.style
        return Label(x, top + size * (spacing / 2 + 0.36), self.text, size, colour, bold, anchor)


def unbroken(text: Text, language: DocumentLanguage, style: Style) -> list[TextLine]:
    """Return a line for each language, and for each line break that was typed."""
    return lines_of(versions(text, language), style)


def lines_of(worded: Sequence[str], style: Style) -> list[TextLine]:
    """Return `unbroken` lines for a text and any translation of it."""
    lines = []
    for place, version in enumerate(worded):
        look = style.translation() if place else style
        lines += [TextLine(line, look) for line in _printable_lines(version)]
    return lines


@lru_cache(maxsize=2048)
def _printable_lines(text: str) -> tuple[str, ...]:
    if text.isascii() and text.isprintable():  # most cells of a table
        return (text,)
    clean = printable(text)
    require_glyphs(clean)
    return tuple(clean.split("\n"))


def wrapped(lines: Sequence[TextLine], width: float) -> list[TextLine]:
    """Return `lines` broken so that none is wider than `width`."""
    return [
        TextLine(piece, line.style)
        for line in lines
        for piece in breaks.broken(line.text, width + _ROUNDING, line.style.width)
    ]


def longest_word(line: TextLine) -> float:
    """Return the least width at which no word of `line` is broken."""
    return line.style.size * _longest_word(line.text, line.style.bold)


@lru_cache(maxsize=2048)
def _longest_word(text: str, bold: bool) -> float:
    return breaks.longest_word(text, Style(1, bold).width)


def height_of(lines: Sequence[TextLine]) -> float:
    """Return the height of `lines`, one under another."""
    return sum(line.style.height for line in lines)


def stacked(
    lines: Sequence[TextLine], x: float, top: float, anchor: float = 0.0
) -> Iterator[Label]:
    """Yield `lines` placed one under another."""
    for line in lines:
        yield line.label(x, top, anchor)
        top += line.style.height
