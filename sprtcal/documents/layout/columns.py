"""A table built column by column, so that one with nothing to show is left out."""

import re
from collections.abc import Sequence

from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Text

Filled = tuple[Column, Sequence[Text]]

_AFTER_WHOLE_PART = re.compile(r"\D*\d+(.*)")


def words(title: Text, cells: Sequence[Text]) -> Filled:
    """Return a column of text."""
    return Column(title), cells


def numbers(title: Text, cells: Sequence[Text]) -> Filled:
    """Return a column of numbers."""
    return Column(title, "number"), cells


def table_of(*columns: Filled, flagged: frozenset[int] = frozenset()) -> Table:
    """Return the table of those `columns` that have more than dashes and blanks in them."""
    shown = [column for column in columns if any(c not in ("", NONE) for c in column[1])]
    rows = zip(*(cells for _, cells in shown), strict=True)
    return Table([column for column, _ in shown], list(rows), flagged)


def decimal_pads(texts: Sequence[str]) -> list[str]:
    """Return what each number lacks at its end for the decimal points to line up, set right."""
    tails = [match[1] if (match := _AFTER_WHOLE_PART.match(text)) else None for text in texts]
    longest = max(filter(None, tails), key=len, default="")
    return ["" if tail is None else longest[len(tail) :] for tail in tails]
