"""Tables as strips: the widths of the columns, the headings and the rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest
from typing import NamedTuple

from sprtcal.documents.layout.blocks import Column, Fields, SideBySide, Table
from sprtcal.documents.layout.pdf.lines import Style, longest_word, stacked
from sprtcal.documents.layout.pdf.pages import Strip, merged
from sprtcal.documents.layout.pdf.table_cells import (
    TableCell,
    cell_of,
    measured,
    number_widths,
    paired,
)
from sprtcal.documents.layout.shapes import ACCENT, ALERT, MUTED, Box, Shape, rule
from sprtcal.text import DocumentLanguage

_Cells = Sequence[TableCell]  # a row or a column

_SIZES = (8.5, 8.0, 7.5, 7.0, 6.5, 6.0)
_LEAST_TIDY_SIZE = 7.5  # to which a table shrinks sooner than wrap its cells
_SIDE = 5.0  # padding left and right of a cell's text
_ABOVE = 2.2  # and above and below it
_GAP = 6.0
_GUTTER = 16.0
_LONGEST_WORD = 90.0  # a longer one is broken sooner than squeeze the other columns
_WHOLE_TABLE_HEIGHT = 280.0  # a table up to this height is never divided
_WHOLE_ROW_LINES = 6
_LABEL_SHARE = 0.32
_SHORT_LABEL = 190.0


class _Needs(NamedTuple):
    """A column's widths, from the least that it can bear to all that it could use."""

    least: float  # breaks no word
    most_cells: float  # wraps only a few cells
    all_cells: float
    heading: float


@dataclass(frozen=True, slots=True)
class _Span:
    """A column's place. Its numbers have their decimal points at `point`."""

    left: float
    width: float
    align: str = "left"
    point: float = 0.0

    def labels(self, cell: TableCell, top: float, *, heading: bool = False) -> Iterable[Shape]:
        if self.align == "number" and not heading and cell.whole_part is not None:
            return (cell.lines[0].label(self.point - cell.whole_part, top),)
        if self.align == "left":
            return stacked(cell.lines, self.left + _SIDE, top)
        return stacked(cell.lines, self.left + self.width / 2, top, anchor=0.5)


def table_strips(
    table: Table, width: float, language: DocumentLanguage, size: float | None = None
) -> list[Strip]:
    """Return the headings and the rows. A page that the table continues on repeats the headings."""
    titles, columns, needs = _measured(table, language, _SIZES[0])
    in_pairs = language != "both" or _fits(needs, "all_cells", _LEAST_TIDY_SIZE, width)
    if not in_pairs:  # a pair that wraps reads worse than one language above the other
        titles, columns, needs = _measured(table, language, _SIZES[0], in_pairs=False)
    if (size := size or _size_for(needs, width)) != _SIZES[0]:
        titles, columns, needs = _measured(table, language, size, in_pairs=in_pairs)
    spans = _spans(table.columns, columns, _widths(needs, width))
    heading = _heading(titles, spans, width)
    rows = zip(*columns, strict=True)
    body = [strip for row in rows for strip in _row(row, spans, width, repeat=[heading])]
    return [heading, *_kept_together(body)]


def _measured(
    table: Table, language: DocumentLanguage, size: float, *, in_pairs: bool = True
) -> tuple[_Cells, Sequence[_Cells], list[_Needs]]:
    title = Style(size - 0.5, bold=True, colour=ACCENT, spacing=1.3)
    titles = [cell_of(column.title, language, title) for column in table.columns]
    columns = _columns(table, language, size)
    if in_pairs:
        joined = [cells if _mostly_blank(cells) else paired(cells) for cells in columns]
        columns = columns if any(map(_mostly_tall, joined)) else joined  # the rows are tall anyway
    return titles, columns, list(map(_needs, table.columns, titles, columns))


def _size_for(needs: Sequence[_Needs], width: float) -> float:
    """Return the largest size that wraps no cell or, short of small print, that breaks no word."""
    tidy = (s for s in _SIZES if s >= _LEAST_TIDY_SIZE and _fits(needs, "all_cells", s, width))
    bearable = (size for size in _SIZES if _fits(needs, "least", size, width))
    return next(tidy, None) or next(bearable, _SIZES[-1])


def _fits(needs: Sequence[_Needs], need: str, size: float, width: float) -> bool:
    """Return whether every column's `need`, measured at the largest size, is met at `size`."""
    padding = 2 * _SIDE * len(needs)
    wanted: float = sum(getattr(column, need) for column in needs)
    return (wanted - padding) * size / _SIZES[0] + padding <= width


def side_by_side_strip(block: SideBySide, width: float, language: DocumentLanguage) -> Strip:
    """Return two tables that share `width`."""
    room = width - _GUTTER
    split = room * block.left_share
    halves = ((block.left, split), (block.right, room - split))
    size = min(_size_for(_measured(each, language, _SIZES[0])[2], own) for each, own in halves)
    left = merged(table_strips(block.left, split, language, size))
    right = merged(table_strips(block.right, room - split, language, size), x=split + _GUTTER)
    return Strip(max(left.height, right.height), [*left.shapes, *right.shapes], gap=_GAP)


def field_strips(
    fields: Fields,
    width: float,
    language: DocumentLanguage,
    *,
    size: float = _SIZES[0],
    padding: float = _ABOVE,
) -> list[Strip]:
    """Return labels and their values as a table of two columns with no headings."""
    label, value = Style(size - 0.5, colour=MUTED, spacing=1.35), Style(size, spacing=1.35)
    texts = [
        cell_of(text, language, value._replace(bold=place in fields.strong))
        for place, (_, text) in enumerate(fields.rows)
    ]
    lines = (line for cell in texts for line in cell.lines)
    word = max(map(longest_word, lines), default=0.0)  # such as a hash
    room = min(_SHORT_LABEL, max(width - word, width * _LABEL_SHARE) - 8 * _SIDE)
    labels = paired([cell_of(name, language, label) for name, _ in fields.rows], room)
    longest = max((cell.width for cell in labels), default=0.0)
    split = min(max(longest + 4 * _SIDE, _LABEL_SHARE * width), width / 2)
    if longest + 2 * _SIDE < (beside_word := width - word - 2 * _SIDE - 1):
        split = min(split, beside_word)
    spans = [_Span(0, split), _Span(split, width - split)]
    rows = zip(labels, texts, strict=True)
    body = [strip for row in rows for strip in _row(row, spans, width, [], padding)]
    return [Strip(0, [rule(0, width, 0)], gap=_GAP, keep=True), *_kept_together(body)]


def _columns(table: Table, language: DocumentLanguage, size: float) -> list[_Cells]:
    plain = Style(size, spacing=1.35)
    flagged = plain._replace(bold=True, colour=ALERT)
    styles = [flagged if place in table.flagged else plain for place in range(len(table.rows))]
    return [
        [
            cell_of(text, language, style, numeric=column.align != "left")
            for text, style in zip(texts, styles, strict=True)
        ]
        for column, *texts in zip(table.columns, *table.rows, strict=True)
    ]


def _mostly_blank(cells: _Cells) -> bool:
    """Return whether a column holds only the odd note, which should not make it wide."""
    return 2 * len([cell for cell in cells if cell.width]) < len(cells)


def _mostly_tall(cells: _Cells) -> bool:
    return 2 * len([cell for cell in cells if len(cell.lines) > 1]) > len(cells)


def _needs(column: Column, title: TableCell, cells: _Cells) -> _Needs:
    own = sorted([cell.width for cell in cells]) or [0.0]
    numbers = column.align == "number"
    texts = [cell for cell in cells if not numbers or cell.whole_part is None]
    word = max(map(longest_word, {line for cell in (title, *texts) for line in cell.lines}))
    least = max(sum(number_widths(cells)) if numbers else 0.0, min(word, _LONGEST_WORD))
    wishes = (least, own[len(own) * 3 // 4], own[-1], title.width)
    return _Needs(*(width + 2 * _SIDE for width in accumulate(wishes, max)))


def _widths(needs: Sequence[_Needs], width: float) -> list[float]:
    """Share out `width`: each need in turn, the modest columns first, and what is left evenly."""
    squeeze = min(1.0, width / sum(need.least for need in needs))
    widths = [need.least * squeeze for need in needs]
    for stage in list(zip(*needs, strict=True))[1:]:
        wanting = sorted((wish - widths[place], place) for place, wish in enumerate(stage))
        for served, (wanted, place) in enumerate(wanting):
            widths[place] += min(wanted, (width - sum(widths)) / (len(wanting) - served))
    spare = (width - sum(widths)) / len(widths)
    return [column + spare for column in widths]


def _spans(columns: Sequence[Column], cells: Sequence[_Cells], widths: list[float]) -> list[_Span]:
    spans = []
    lefts = accumulate(widths, initial=0.0)
    for column, own, left, width in zip(columns, cells, lefts, widths, strict=False):
        before, after = number_widths(own) if column.align == "number" else (0.0, 0.0)
        spans.append(_Span(left, width, column.align, left + (width + before - after) / 2))
    return spans


def _broken(row: _Cells, spans: Sequence[_Span]) -> _Cells:
    return [cell.within(span.width - 2 * _SIDE) for cell, span in zip(row, spans, strict=True)]


def _heading(titles: _Cells, spans: Sequence[_Span], width: float) -> Strip:
    cells = _broken(titles, spans)
    height = max(cell.height for cell in cells) + 3 * _ABOVE
    shapes: list[Shape] = [Box(0, 0, width, height), rule(0, width, 0, 0.7, ACCENT)]
    for cell, span in zip(cells, spans, strict=True):
        shapes += span.labels(cell, (height - cell.height) / 2, heading=True)
    return Strip(height, shapes, gap=_GAP, keep=True)


def _row(
    row: _Cells,
    spans: Sequence[_Span],
    width: float,
    repeat: Sequence[Strip],
    padding: float = _ABOVE,
) -> Iterator[Strip]:
    """Yield a row as one strip or, if it is tall, line by line so that it can cross a page."""
    slices = [_broken(row, spans)]
    lines = [cell.lines for cell in slices[0]]
    if max(map(len, lines)) > _WHOLE_ROW_LINES:
        levels = zip_longest(*lines)
        slices = [[measured([line] if line else []) for line in level] for level in levels]
    for place, pieces in enumerate(slices):
        top, last = (0 if place else padding), place == len(slices) - 1
        inner = max([cell.height for cell in pieces])
        height = top + inner + (padding if last else 0)
        shapes: list[Shape] = [rule(0, width, height)] if last else []
        for cell, span in zip(pieces, spans, strict=True):
            shapes += span.labels(cell, top + (inner - cell.height) / 2)
        yield Strip(height, shapes, repeat=repeat)


def _kept_together(body: list[Strip]) -> list[Strip]:
    """Keep a short table whole, and leave no row of a long one alone at either end of a page."""
    last = len(body) - 1
    short = sum(strip.height for strip in body) <= _WHOLE_TABLE_HEIGHT
    return [
        strip._replace(keep=place < last and (short or place < 2 or place >= last - 2))
        for place, strip in enumerate(body)
    ]
