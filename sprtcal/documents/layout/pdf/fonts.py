"""The embedded fonts. Each character is set in the first that has it, loaded only when needed."""

import threading
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import groupby

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from sprtcal.documents.layout.font_files import FAMILIES, font_file
from sprtcal.errors import SprtcalError
from sprtcal.text import message

_FIRST = next(iter(FAMILIES))
_QUOTED_CHARACTERS = 20  # on each side of one that is missing

# A reportlab font keeps a file position and each document's subsets, so threads take turns.
LOCK = threading.RLock()


class MissingGlyphError(SprtcalError):
    """A text has a character that none of the fonts covers."""

    character = ""
    line = ""  # the text that holds it


def printable(text: str) -> str:
    """Return `text` with accents composed, and without the controls and marks that have no ink."""
    if text.isascii() and text.isprintable():
        return text
    if any(unicodedata.combining(character) for character in text):
        text = unicodedata.normalize("NFC", text)
    return "".join(map(_inked, "\n".join(text.splitlines())))


def _inked(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Cf" or "\ufe00" <= character <= "\ufe0f":  # joiners and variation selectors
        return ""
    return " " if category == "Cc" and character != "\n" else character


@lru_cache(maxsize=2048)
def runs(text: str, bold: bool) -> Sequence[tuple[TTFont, str]]:
    """Split one printable line into stretches of one font each."""
    if text.isascii():
        return [(_face(_FIRST, bold), text)]
    stretches = []
    for font, characters in groupby(text, key=lambda character: _font_for(character, bold)):
        stretch = "".join(characters)
        if font is None:
            raise _missing(stretch[0], text)
        stretches.append((font, stretch))
    return stretches


def require_glyphs(text: str) -> None:
    """Refuse a printable text that would show an empty box."""
    runs(text.replace("\n", " "), bold=False)


def spelt_out(text: str) -> str:
    """Return `text` with each character that no font has as its code, such as `<U+1F600>`."""
    return "".join(
        c if c.isascii() or _font_for(c, False) else f"<U+{ord(c):04X}>" for c in printable(text)
    )


def text_width(text: str, size: float, bold: bool = False) -> float:
    """Return the width of one printable line, in points."""
    return size * _unit_width(text, bold)


@lru_cache(maxsize=4096)
def _unit_width(text: str, bold: bool) -> float:
    if text.isascii():
        return float(sum(map(_face(_FIRST, bold).face.charWidths.get, text.encode()))) / 1000
    widths = (map(font.face.charWidths.get, map(ord, run)) for font, run in runs(text, bold))
    return float(sum(map(sum, widths))) / 1000


@cache
def _font_for(character: str, bold: bool) -> TTFont | None:
    faces = (_face(family, bold) for family in FAMILIES)
    return next((font for font in faces if font.face.charToGlyph.get(ord(character))), None)


@cache
def _face(family: str, bold: bool) -> TTFont:
    with LOCK:
        return _load(family, bold)


@cache
def _load(family: str, bold: bool) -> TTFont:
    path = font_file(family, bold=bold)
    font = TTFont(path.stem, str(path), asciiReadable=family == _FIRST)  # see `ascii_font`
    registerFont(font)
    return font


def _missing(character: str, text: str) -> MissingGlyphError:
    place = text.index(character)
    around = text[max(0, place - _QUOTED_CHARACTERS) : place + _QUOTED_CHARACTERS]
    code = f"{ord(character):04X}"
    error = MissingGlyphError(message("pdf.no_glyph", character=character, code=code, text=around))
    error.character, error.line = character, text
    return error
