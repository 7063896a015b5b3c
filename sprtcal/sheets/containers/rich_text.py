"""A cell whose parts differ in their font, as the text that a reader sees in it."""

from collections.abc import Iterable
from typing import NamedTuple

from sprtcal.sheets.cells import STROKE

_RAISED = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")


class Look(NamedTuple):
    """What a font does to the meaning of its text."""

    struck: bool = False
    raised: bool = False


def as_seen(parts: Iterable[tuple[str, Look]]) -> tuple[str, bool]:
    """Return the parts as one text, and whether all of it is struck through.

    A raised part becomes a superscript, so that 10⁴ is not 104. A struck part keeps its stroke,
    for which the cell is refused if it is read.
    """
    parts = list(parts)
    looks = [look for text, look in parts if text.strip()]
    all_struck = bool(looks) and all(look.struck for look in looks)
    all_raised = all(look.raised for look in looks)
    seen = []
    for text, look in parts:
        if look.raised and not all_raised:
            text = text.translate(_RAISED)
        if look.struck and not all_struck:
            text = "".join(c if c.isspace() else c + STROKE for c in text)
        seen.append(text)
    return "".join(seen).strip(), all_struck
