"""The fonts that one document embeds, and the codes that its text has in them.

reportlab cuts a face down to the characters that are drawn in it, but does not tell their codes.
So a specimen of the characters is drawn, and pypdf reads the fonts and their codes back from it.
"""

import io
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from pypdf import PdfReader, PdfWriter, generic
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from sprtcal.documents.layout.pdf.fonts import LOCK, runs
from sprtcal.documents.layout.pdf.objects import deflated, entries, stream
from sprtcal.documents.layout.shapes import Label

_ASCII = "".join(map(chr, range(32, 127)))
_CODE_AND_CHARACTER = re.compile(r"^<(\w\w)> <(\w{4,})>$", re.MULTILINE)


class _Cut(NamedTuple):
    """A face, cut into fonts of at most 256 characters."""

    fonts: dict[str, Any]  # by their names in a page's resources
    codes: dict[str, tuple[str, str]]  # each character's font, and its code there in hexadecimal


class Subsets:
    """What of each face some labels need."""

    def __init__(self, labels: Iterable[Label]) -> None:
        texts = {("" if each.text.isascii() else each.text, each.bold) for each in labels}
        needed: dict[TTFont, set[str]] = {}
        for text, bold in texts:
            for face, run in runs(text, bold):
                needed.setdefault(face, set()).update(run)
        for bold in {bold for _, bold in texts}:  # all of ASCII, so that a batch cuts it just once
            needed.setdefault(_ascii_face(bold), set()).update(_ASCII)
        faces = sorted(needed, key=lambda face: face.fontName)
        self._cuts = {face: _cut(face, "".join(sorted(needed[face]))) for face in faces}

    def ascii_font(self, bold: bool) -> str:
        """Return the name of the font that has all of ASCII, under ASCII's own codes."""
        return self._cuts[_ascii_face(bold)].codes["a"][0]

    def coded(self, text: str, bold: bool) -> Iterator[tuple[str, str]]:
        """Yield `text` in stretches of one font: its name, and the codes in hexadecimal."""
        for face, run in runs(text, bold):
            for name, codes in groupby(map(self._cuts[face].codes.__getitem__, run), itemgetter(0)):
                yield name, "".join(map(itemgetter(1), codes))

    def added_to(self, writer: PdfWriter) -> generic.DictionaryObject:
        """Copy the fonts into a file, and return them by name."""
        fonts = {name: font for cut in self._cuts.values() for name, font in cut.fonts.items()}
        with LOCK:  # they are read from a specimen that other documents share
            copies = {name: _copied(font, writer) for name, font in fonts.items()}
        return entries(**copies)


def _copied(font: Any, writer: PdfWriter) -> Any:
    copy = font.clone(writer, ignore_fields=["/Widths"])  # bare numbers, which files can share
    copy.update(entries(Widths=font["/Widths"]))
    return copy.indirect_reference


def _ascii_face(bold: bool) -> TTFont:
    return runs(_ASCII, bold)[0][0]


@lru_cache(maxsize=16)
def _cut(face: TTFont, characters: str) -> _Cut:
    with LOCK:
        canvas = Canvas(None, pageCompression=0, invariant=1, initialFontName=face.fontName)
        canvas.drawString(0, 0, characters)
        specimen: Any = PdfReader(io.BytesIO(canvas.getpdfdata())).pages[0]
    cut = _Cut({}, {})
    for number, reference in enumerate(specimen["/Resources"]["/Font"].values()):
        name, font = f"{face.fontName}.{number}", reference.get_object()
        character_map = font["/ToUnicode"].get_data().decode()
        for code, character in _CODE_AND_CHARACTER.findall(character_map):
            cut.codes.setdefault(chr(int(character, 16)), (name, code))
        glyphs = font["/FontDescriptor"]["/FontFile2"].get_data()
        program = stream(deflated(glyphs), Length1=len(glyphs))
        font["/FontDescriptor"].update(entries(FontFile2=program))
        font.update(entries(Name=f"/{name}", ToUnicode=stream(deflated(_in_utf16(character_map)))))
        cut.fonts[name] = font
    cut.codes.setdefault("\N{NO-BREAK SPACE}", cut.codes[" "])  # as reportlab draws it
    return cut


def _in_utf16(character_map: str) -> bytes:
    """Mend reportlab's map for characters beyond U+FFFF, which rare Chinese names have."""

    def surrogates(code: re.Match[str]) -> str:
        return f"<{chr(int(code[1], 16)).encode('utf-16-be').hex()}>"

    return re.sub("<([0-9A-F]{5})>", surrogates, character_map).encode("ascii")
