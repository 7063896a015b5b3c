"""A document's blocks as text in the terminal. Plots are left out."""

import shutil
import textwrap
from collections.abc import Iterable

from sprtcal.cli import console
from sprtcal.documents.content.blocks import Block, Fields, Heading, Paragraph, SideBySide, Table
from sprtcal.documents.content.wording import Text, worded

_WIDEST_LINE = 110


def show_blocks(blocks: Iterable[Block]) -> None:
    """Print headings, paragraphs and tables in the messages' language."""
    for block in blocks:
        match block:
            case Heading():
                console.show(_words(block.text), bold=True)
            case Paragraph():
                _paragraph(block)
            case Fields():
                console.table((), [[_words(label), _words(value)] for label, value in block.rows])
            case Table():
                _table(block)
            case SideBySide():
                _table(block.left)
                _table(block.right)


def _words(text: Text) -> str:
    return worded(text, console.language())


def _paragraph(paragraph: Paragraph) -> None:
    width = min(shutil.get_terminal_size((_WIDEST_LINE, 0)).columns, _WIDEST_LINE) - 1
    first, others = ("- ", "  ") if paragraph.style == "item" else ("", "")
    lines = textwrap.fill(
        _words(paragraph.text),
        width,
        initial_indent=first,
        subsequent_indent=others,
        break_long_words=False,
        break_on_hyphens=False,
    )
    console.show(f"{lines}\n")


def _table(table: Table) -> None:
    console.table(
        [_words(column.title).replace("\n", " ") for column in table.columns],
        [[_words(cell) for cell in row] for row in table.rows],
        numeric=[place for place, column in enumerate(table.columns) if column.align == "number"],
    )
