"""A document's blocks made ready for `blocks.html`. The words and digits stay as they are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from sprtcal.documents.content.blocks import Block, Column, Heading, Table
from sprtcal.documents.content.columns import decimal_pads
from sprtcal.documents.content.wording import Text, phrase
from sprtcal.documents.plots import Plot, plot_svg
from sprtcal.web.wording import words

_SHARE = re.compile(r"(\d+) %")
_TONES = {
    "checks.pass": "good",
    "checks.fail": "bad",
    "checks.repeat": "warning",
    "checks.not_assessed": "warning",
    "certificate.departure": "warning",
}


@dataclass(frozen=True, slots=True)
class Section:
    """A heading and what stands under it."""

    title: Text
    blocks: list[Block] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Cell:
    """A table's cell. `pad` is set invisibly after a number, to line up the decimal points."""

    text: str
    align: str
    pad: str = ""
    percent: int | None = None  # of a limit
    tone: str = ""  # of a check's outcome


def sections(blocks: Iterable[Block]) -> list[Section]:
    """Part the blocks at each first-level heading."""
    found: list[Section] = []
    for block in blocks:
        if isinstance(block, Heading) and block.level == 1:
            found.append(Section(block.text))
        else:
            found = found or [Section("")]
            found[-1].blocks.append(block)
    return found


def cells(table: Table) -> list[tuple[Cell, ...]]:
    """Return a table's rows, in the reader's language."""
    columns = zip(table.columns, zip(*table.rows, strict=True), strict=False)
    return list(zip(*(_column(column, texts) for column, texts in columns), strict=True))


def align(column: Column) -> str:
    """Return how a column is set on a page: what was found in a check is a number too."""
    if column.title == phrase("certificate.share"):
        return "share"
    if column.title == phrase("certificate.outcome"):
        return "outcome"
    return "right" if column.align == "centre" else column.align


def _column(column: Column, texts: Sequence[Text]) -> list[Cell]:
    kind, said = align(column), [words(text) for text in texts]
    if kind == "number":
        return [Cell(text, kind, pad) for text, pad in zip(said, decimal_pads(said), strict=True)]
    if kind == "share":
        return [Cell(text, kind, percent=_percent(text)) for text in said]
    if kind == "outcome":
        tones = {words(phrase(key)): tone for key, tone in _TONES.items()}
        return [Cell(text, kind, tone=tones.get(text, "plain")) for text in said]
    return [Cell(text, kind) for text in said]


def _percent(text: str) -> int | None:
    return int(match[1]) if (match := _SHARE.fullmatch(text)) else None


def _svg(plot: Plot) -> Markup:
    return Markup(plot_svg(plot))  # it escapes every text that it is given


FILTERS = {"cells": cells, "align": align, "svg": _svg, "kind": lambda b: type(b).__name__}
