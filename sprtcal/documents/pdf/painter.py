"""Shapes as the operators of a page's content stream (ISO 32000-1, clauses 8 and 9)."""

import math
from functools import cache

from reportlab.pdfbase.pdfdoc import PDFDocument

from sprtcal.documents.pdf.fonts import runs, text_width
from sprtcal.documents.pdf.pages import Page
from sprtcal.documents.pdf.pictures import Picture, Pixels
from sprtcal.documents.shapes import Box, Dot, Label, Line, Shape


class Painter:
    """Paints the pages of one document, and notes the glyphs and images that they use."""

    def __init__(self, document: PDFDocument, left: float, paper_height: float) -> None:
        self.images: dict[Pixels, str] = {}  # each with its name in the pages' resources
        self._document = document
        self._left = left
        self._paper_height = paper_height

    def paint(self, page: Page) -> str:
        """Return the content stream of `page`."""
        return "\n".join(
            self._shape(shape, self._paper_height - down)
            for down, strip in page
            for shape in strip.shapes
        )

    def _shape(self, shape: Shape | Picture, top: float) -> str:
        if isinstance(shape, Line):
            return self._line(shape, top)
        x, y = self._left + shape.x, top - shape.y
        match shape:
            case Label():
                return self._label(shape, x, y)
            case Box(_, _, width, height, colour):
                return f"{_rgb(colour)} rg {x:.2f} {y:.2f} {width:.2f} {-height:.2f} re f"
            case Dot(_, _, radius, colour):  # a line of no length, with round caps
                dot = f"{x:.2f} {y:.2f} m {x:.2f} {y:.2f} l"
                return f"q {_rgb(colour)} RG 1 J {2 * radius:.2f} w {dot} S Q"
            case Picture(_, _, width, height, pixels):
                name = self.images.setdefault(pixels, f"Image{len(self.images)}")
                return f"q {width:.2f} 0 0 {height:.2f} {x:.2f} {y - height:.2f} cm /{name} Do Q"

    def _line(self, line: Line, top: float) -> str:
        first, *rest = (f"{self._left + x:.2f} {top - y:.2f}" for x, y in line.points)
        path = "".join(f" {point} l" for point in rest)
        dashes = "[4 2.5] 0 d " if line.dashed else ""
        return f"q {_rgb(line.colour)} RG {line.width} w 1 j {dashes}{first} m{path} S Q"

    def _label(self, label: Label, x: float, y: float) -> str:
        back = label.anchor * text_width(label.text, label.size, label.bold) if label.anchor else 0
        if label.angle:
            cos, sin = math.cos(math.radians(label.angle)), math.sin(math.radians(label.angle))
            turn = f"{cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f}"
            place = f"{turn} {x - back * cos:.2f} {y - back * sin:.2f} Tm"
        else:
            place = f"{x - back:.2f} {y:.2f} Td"
        document = self._document
        shown = [
            f"{font.getSubsetInternalName(subset, document)} {label.size:g} Tf <{codes.hex()}> Tj"
            for font, run in runs(label.text, label.bold)
            for subset, codes in font.splitString(run, document)
        ]
        return f"BT {_rgb(label.colour)} rg {place} {' '.join(shown)} ET"


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{level / 255:.3f}" for level in bytes.fromhex(colour.removeprefix("#")))
