"""A long table of numbers in panels, read down each panel and then across the page."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from sprtcal.documents.layout.blocks import Listing
from sprtcal.documents.layout.pdf.fonts import text_width
from sprtcal.documents.layout.pdf.lines import Style, TextLine, height_of, stacked, unbroken
from sprtcal.documents.layout.pdf.pages import SPARSE, Pager, Strip, total_height
from sprtcal.documents.layout.shapes import ACCENT, Box, Label, Shape, rule
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import with_minus_signs

_SIZE = 7.0
_TITLE = Style(6.3, bold=True, colour=ACCENT, spacing=1.3)
_ROW = 9.0
_GROUP = 5  # rows between the rules that guide the eye
_LEAST_ROWS = 10  # with room for fewer, the table begins on the next page
_SIDE = 2.4
_GUTTER = 9.0
_GAP = 6.0


@dataclass(frozen=True, slots=True)
class _Panels:
    count: int
    width: float
    titles: Sequence[list[TextLine]]
    rights: Sequence[float]  # where each column's text ends

    @property
    def heading_height(self) -> float:
        return max(map(height_of, self.titles)) + 5

    def strip(self, rows: Sequence[Sequence[str]], depth: int) -> Strip:
        shapes: list[Shape] = []
        for place, first in enumerate(range(0, len(rows), depth)):
            shapes += self._panel(rows[first : first + depth], place * (self.width + _GUTTER))
        return Strip(self.heading_height + min(depth, len(rows)) * _ROW, shapes, gap=_GAP)

    def _panel(self, rows: Sequence[Sequence[str]], left: float) -> Iterator[Shape]:
        right, top = left + self.width, self.heading_height
        ends = [left + end for end in self.rights]
        yield Box(left, 0, self.width, top)
        yield rule(left, right, 0, 0.7, ACCENT)
        for title, end in zip(self.titles, ends, strict=True):
            yield from stacked(title, end, (top - height_of(title)) / 2, anchor=1)
        for count, row in enumerate(rows, start=1):
            bottom = top + count * _ROW
            for text, end in zip(row, ends, strict=True):
                yield Label(end, bottom - 2.2, with_minus_signs(text), _SIZE, anchor=1)
            if count % _GROUP == 0 or count == len(rows):
                yield rule(left, right, bottom, 0.3)


def add_listing(
    pager: Pager,
    listing: Listing,
    width: float,
    language: DocumentLanguage,
    again: Sequence[Strip],
    *,
    last: bool,
) -> None:
    """Set `listing` in as many panels as fit. `again` heads each page that it continues on.

    The `last` block of a document leaves enough rows for its final page.
    """
    panels, rows = _panels(listing, width, language), listing.rows
    overhead = _GAP + panels.heading_height
    fresh_room = pager.height - total_height(again)
    while rows:
        needed = _GROUP * math.ceil(len(rows) / panels.count / _GROUP)
        if pager.room - overhead < min(needed, _LEAST_ROWS) * _ROW:
            pager.turn()
        continued = len(rows) < len(listing.rows)
        room = (fresh_room if continued else pager.room) - overhead
        depth = min(needed, _GROUP * max(1, int(room / _ROW / _GROUP)))
        wanted = _GROUP * math.ceil((SPARSE * pager.height - overhead) / _ROW / _GROUP + 1)
        if 0 < needed - depth < (wanted if last else _LEAST_ROWS):
            spared = int((pager.height / 2 - room + depth * _ROW) / _ROW / _GROUP) * _GROUP
            fewest = min(depth, max(depth - max(spared, 0), _LEAST_ROWS))
            depth = max(needed - (wanted if last else _LEAST_ROWS), fewest)
        strip = panels.strip(rows[: depth * panels.count], depth)
        pager.add([strip._replace(repeat=again if continued else ())])
        if rows := rows[depth * panels.count :]:
            pager.turn(flowed=False)


def _panels(listing: Listing, width: float, language: DocumentLanguage) -> _Panels:
    titles = [unbroken(title, language, _TITLE) for title in listing.titles]
    needs = []
    for place, title in enumerate(titles):
        longest = with_minus_signs(max((row[place] for row in listing.rows), key=len, default=""))
        needs.append(max(text_width(longest, _SIZE), *(line.width for line in title)) + 2 * _SIDE)
    count = max(1, int((width + _GUTTER) / (sum(needs) + _GUTTER)))
    panel_width = (width + _GUTTER) / count - _GUTTER
    spare = (panel_width - sum(needs)) / len(needs)
    rights = [edge - _SIDE - spare / 2 for edge in accumulate(need + spare for need in needs)]
    return _Panels(count, panel_width, titles, rights)
