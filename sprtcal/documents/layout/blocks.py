"""The blocks that a document is made of. They hold text, never markup, and know no page size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sprtcal.documents.layout.plots.plot import Plot
from sprtcal.documents.layout.wording import Phrase, Text, worded


@dataclass(frozen=True, slots=True)
class Heading:
    """The title of a section (level 1) or of a part of one (level 2)."""

    text: Text
    level: Literal[1, 2] = 1


@dataclass(frozen=True, slots=True)
class Paragraph:
    """Running text. A `note` is small print on the block before it."""

    text: Text
    style: Literal["body", "note", "strong", "item", "equation"] = "body"


@dataclass(frozen=True, slots=True)
class Fields:
    """Labels, each with its value. The values whose places are in `strong` stand out."""

    rows: Sequence[tuple[Text, Text]]
    strong: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class Column:
    """A column of a table. Numbers line up on their decimal points and never wrap."""

    title: Text
    align: Literal["left", "centre", "number"] = "left"


@dataclass(frozen=True, slots=True)
class Table:
    """Rows of cells. The rows whose places are in `flagged` stand out, as a failed check does."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Text]]
    flagged: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class SideBySide:
    """Two short tables that are read together."""

    left: Table
    right: Table
    left_share: float = 0.5  # of the width


@dataclass(frozen=True, slots=True)
class Listing:
    """A long, narrow table of numbers, which a page sets in panels side by side."""

    titles: Sequence[Text]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, slots=True)
class Signatures:
    """Lines to sign on: each role, with the name that is printed by it, or a blank."""

    people: Sequence[tuple[Text, str]]


Block = Heading | Paragraph | Fields | Table | SideBySide | Listing | Signatures | Plot


def respelt(block: Block, change: Callable[[str], str]) -> Block:
    """Return a block with `change` made to each text that may quote what somebody typed."""

    def text(old: Text) -> Phrase:
        return Phrase(change(worded(old, "en")), change(worded(old, "zh")))

    match block:
        case Heading() | Paragraph():
            return replace(block, text=text(block.text))
        case Fields():
            return replace(block, rows=[(text(label), text(value)) for label, value in block.rows])
        case Table():
            return replace(block, rows=[list(map(text, row)) for row in block.rows])
        case Plot():
            return replace(block, title=change(block.title))
    return block
