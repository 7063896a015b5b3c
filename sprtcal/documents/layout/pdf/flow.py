"""Blocks set one under another."""

from collections.abc import Sequence
from itertools import count

from sprtcal.documents.layout.blocks import (
    Block,
    Fields,
    Heading,
    Listing,
    Paragraph,
    SideBySide,
    Signatures,
    Table,
)
from sprtcal.documents.layout.pdf.fonts import printable
from sprtcal.documents.layout.pdf.lines import Style, height_of, stacked, unbroken, wrapped
from sprtcal.documents.layout.pdf.listings import add_listing
from sprtcal.documents.layout.pdf.pages import Pager, Strip, text_strips
from sprtcal.documents.layout.pdf.table_strips import field_strips, side_by_side_strip, table_strips
from sprtcal.documents.layout.plots.drawing import draw
from sprtcal.documents.layout.plots.plot import Plot
from sprtcal.documents.layout.shapes import ACCENT, INK, MUTED, Dot, Label, Shape, rule
from sprtcal.documents.layout.wording import Text, phrase, versions
from sprtcal.text import DocumentLanguage

_HEADINGS = {1: (Style(11.5, True, ACCENT), 17.0), 2: (Style(9.5, True), 11.0)}  # and the gap above
_PARAGRAPHS = {  # the style, the gap above and the indent
    "body": (Style(9), 5.0, 0.0),
    "strong": (Style(9, bold=True), 5.0, 0.0),
    "note": (Style(7.8, colour=MUTED), 4.0, 0.0),
    "item": (Style(9), 3.5, 12.0),
    "equation": (Style(9.5), 5.0, 18.0),
}
_LONGEST_LEAD = 10  # lines of a paragraph that stays whole with what it leads to
_SIGNING_ROOM = 38.0
_SIGNATURE_GUTTER = 22.0


def add_blocks(
    pager: Pager,
    blocks: Sequence[Block],
    width: float,
    language: DocumentLanguage,
    *,
    numbered: bool = False,
    compact: bool = False,
) -> None:
    """Set `blocks`. A heading stays with what follows it, and a note with what it is about.

    Unless `compact`, a section's opening fields also stay with its first part.
    """
    heading: Text = ""
    numbers = (f"{number}   " if numbered else "" for number in count(1))
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, Heading):
            heading = block.text
            pager.add(_heading(block, width, language, next(numbers) if block.level == 1 else ""))
        elif isinstance(block, Listing):
            heads = _continued(heading, width, language)
            add_listing(pager, block, width, language, heads, last=following is None)
        else:
            whole = block_strips(block, width, language)
            if heading and isinstance(block, Table | SideBySide):
                heads = _continued(heading, width, language)
                whole = [strip._replace(repeat=[*heads, *strip.repeat]) for strip in whole]
            *strips, last = whole
            opens = isinstance(block, Fields) and isinstance(following, Heading)
            leads = _leads_to(block, following) and not (compact and opens)
            if leads and isinstance(block, Paragraph) and len(strips) < _LONGEST_LEAD:
                strips = [strip._replace(keep=True) for strip in strips]
            pager.add([*strips, last._replace(keep=leads)])


def _continued(heading: Text, width: float, language: DocumentLanguage) -> list[Strip]:
    """Return what heads a page that begins within a table, or with one that has no heading."""
    return _heading(Heading(phrase("pdf.continued", heading=heading), level=2), width, language)


def _leads_to(block: Block, following: Block | None) -> bool:
    """Return whether a page may not end between the two."""
    if isinstance(block, Paragraph) and block.style in ("note", "item"):
        return False
    if isinstance(following, Heading):
        return following.level == 2 and isinstance(block, Paragraph | Fields)
    if isinstance(following, Paragraph):
        return following.style == ("strong" if isinstance(block, Paragraph) else "note")
    tabular = isinstance(following, Table | SideBySide | Listing | Signatures)
    return tabular and isinstance(block, Paragraph | Fields)


def block_strips(
    block: Paragraph | Fields | Table | SideBySide | Signatures | Plot,
    width: float,
    language: DocumentLanguage,
) -> list[Strip]:
    """Return the strips of a block whose look does not depend on where the page ends."""
    match block:
        case Paragraph():
            return _paragraph(block, width, language)
        case Fields():
            return field_strips(block, width, language)
        case Table():
            return table_strips(block, width, language)
        case SideBySide():
            return [side_by_side_strip(block, width, language)]
        case Signatures():
            return _signatures(block, width, language)
        case Plot():
            return [_plot(block, width)]


def _heading(
    heading: Heading, width: float, language: DocumentLanguage, number: str = ""
) -> list[Strip]:
    style, gap = _HEADINGS[heading.level]
    lines = unbroken(number + "   ".join(versions(heading.text, language)), language, style)
    if lines[0].width > width:
        first, *rest = unbroken(heading.text, language, style)
        lines = [first._replace(text=number + first.text), *rest]
    return text_strips(wrapped(lines, width), 0, gap=gap, keep=True)


def _paragraph(paragraph: Paragraph, width: float, language: DocumentLanguage) -> list[Strip]:
    style, gap, indent = _PARAGRAPHS[paragraph.style]
    lines = wrapped(unbroken(paragraph.text, language, style), width - indent)
    first, *rest = text_strips(lines, indent, gap=gap)
    if paragraph.style == "item":
        first = first._replace(shapes=[Dot(4, first.height / 2, 1.3, ACCENT), *first.shapes])
    return [first, *rest]


def _signatures(block: Signatures, width: float, language: DocumentLanguage) -> list[Strip]:
    pitch = (width + _SIGNATURE_GUTTER) / len(block.people)
    length, top = pitch - _SIGNATURE_GUTTER, _SIGNING_ROOM + 3
    shapes: list[Shape] = []
    heights = []
    for place, (role, name) in enumerate(block.people):
        lines = unbroken(" ".join(versions(role, language)), language, Style(8, colour=MUTED))
        lines = wrapped(lines + unbroken(name, language, Style(9.5)), length)
        shapes.append(rule(place * pitch, place * pitch + length, _SIGNING_ROOM, 0.5, INK))
        shapes += stacked(lines, place * pitch, top)
        heights.append(top + height_of(lines))
    return [Strip(max(heights), shapes, gap=8)]


def _plot(plot: Plot, width: float) -> Strip:
    drawing = draw(plot, width)
    shapes = [
        shape._replace(text=printable(shape.text).replace("\n", " "))
        if isinstance(shape, Label)
        else shape
        for shape in drawing.shapes
    ]
    return Strip(drawing.height, shapes, gap=10)
