"""A document's blocks as text in the terminal. Plots are left out."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from rich.cells import cell_len

from sprtcal.cli import console
from sprtcal.cli.console import folded, screen_width, show_sentence
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph, SideBySide, Table
from sprtcal.documents.layout.breaks import longest_word
from sprtcal.documents.layout.columns import decimal_pads
from sprtcal.documents.layout.plots.plot import Plot
from sprtcal.documents.layout.wording import Text, phrase, worded

_GUTTER = 2
_OUTCOME = phrase("certificate.outcome")


def show_blocks(blocks: Iterable[Block]) -> None:
    """Print headings, paragraphs and tables in the messages' language."""
    for block, following in pairwise([*_without_plots(blocks), None]):
        match block:
            case Heading() if not _ends_section(following):
                console.show(_words(block.text), bold=True)
            case Paragraph():
                show_sentence(_words(block.text), "- " if block.style == "item" else "")
                if not (_has_style(block, "item") and _has_style(following, "item")):
                    console.show()
            case Fields():
                console.table((), [[_words(label), _words(value)] for label, value in block.rows])
            case Table():
                _table(block)
            case SideBySide():
                _table(block.left)
                _table(block.right)


def _without_plots(blocks: Iterable[Block]) -> Iterator[Block]:
    for before, block in pairwise([None, *blocks]):
        caption = isinstance(before, Plot) and _has_style(block, "note")
        if block is not None and not (caption or isinstance(block, Plot)):
            yield block


def _has_style(block: Block | None, style: str) -> bool:
    return isinstance(block, Paragraph) and block.style == style


def _ends_section(block: Block | None) -> bool:
    return block is None or (isinstance(block, Heading) and block.level == 1)


def _words(text: Text) -> str:
    return console.worded(worded(text, console.language()))


def _table(table: Table) -> None:
    numeric = [place for place, column in enumerate(table.columns) if column.align == "number"]
    columns = []  # each with its heading first
    for place, column in enumerate(table.columns):
        cells = [_words(row[place]) for row in table.rows]
        columns.append([_words(column.title), *(_lined_up(cells) if place in numeric else cells)])
    if width := screen_width():
        columns = _fitted(table, columns, width)
    for place in numeric:  # here, since `console.table` would drop the padding after a number
        columns[place] = _to_the_right(columns[place])
    headings, *rows = zip(*columns, strict=True)
    console.table(headings, rows)


def _to_the_right(cells: Sequence[str]) -> list[str]:
    width = _widest(cells)
    return [
        "\n".join(" " * (width - cell_len(line)) + line for line in cell.split("\n"))
        for cell in cells
    ]


def _lined_up(numbers: Sequence[str]) -> list[str]:
    return [n + " " * len(pad) for n, pad in zip(numbers, decimal_pads(numbers), strict=True)]


def _fitted(table: Table, columns: list[list[str]], width: int) -> list[list[str]]:
    """Wrap words, but never a value, until the table fits: the column with most to give first."""
    titles = [column.title for column in table.columns]
    if _total(map(_widest, columns)) > width and titles[-1] == phrase("certificate.note"):
        *columns, (_, *notes) = columns
        items = columns[titles.index(phrase("certificate.item"))]
        items[1:] = (f"{a}\n[{b}]" if b else a for a, b in zip(items[1:], notes, strict=True))
    widths = list(map(_widest, columns))
    least = [
        _least(cells, is_text=column.align == "left" or column.title == _OUTCOME)
        for cells, column in zip(columns, table.columns, strict=False)
    ]
    while _total(widths) > width and widths != least:
        # A column whose heading is its widest cell gives way at no cost to the rows.
        giving = (n for n in range(len(widths)) if widths[n] > least[n])
        place = max(
            giving, key=lambda n: (widths[n] > _widest(columns[n][1:]), widths[n] - least[n])
        )
        widths[place] -= 1
    return [
        ["\n".join(folded(cell, room)) for cell in cells]
        for cells, room in zip(columns, widths, strict=True)
    ]


def _total(widths: Iterable[int]) -> int:
    return sum(width + _GUTTER for width in widths) - _GUTTER


def _widest(cells: Sequence[str]) -> int:
    return max((cell_len(line) for cell in cells for line in cell.split("\n")), default=0)


def _least(cells: Sequence[str], *, is_text: bool) -> int:
    wrapping, whole = (cells, []) if is_text else (cells[:1], cells[1:])
    words = (longest_word(line, cell_len) for cell in wrapping for line in cell.split("\n"))
    return max(int(max(words)), _widest(whole))
