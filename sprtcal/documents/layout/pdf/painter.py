"""A page as the operators of a content stream (ISO 32000-1, clauses 8 and 9)."""

import math
from functools import cache

from sprtcal.documents.layout.pdf.fonts import text_width
from sprtcal.documents.layout.pdf.pages import Page
from sprtcal.documents.layout.pdf.pictures import Picture, Pixels
from sprtcal.documents.layout.pdf.subsets import Subsets
from sprtcal.documents.layout.shapes import Box, Dot, Label, Polyline, Shape


class Painter:
    """Paints the pages of one document, and notes the images that they use."""

    def __init__(self, fonts: Subsets, paper_height: float, left: float) -> None:
        self.images: dict[Pixels, str] = {}  # each with its name in the pages' resources
        self._fonts, self._paper_height, self._left = fonts, paper_height, left

    def paint(self, page: Page) -> bytes:
        """Return the operators of `page`."""
        operators: list[str] = []
        look = None  # what the last ASCII label selected; every other shape restores the state
        for down, strip in page:
            top = self._paper_height - down
            for shape in strip.shapes:
                if not isinstance(shape, Label):
                    operators.append(f"q {self._shape(shape, top)} Q")
                    continue
                x, y, text, size, colour, bold, anchor, angle = shape
                if angle or not text.isascii():
                    operators.append(f"q {self._label(shape, top)} Q")
                elif text:  # most of a page, so it takes a short way
                    if look != (look := (size, colour, bold)):
                        font = self._fonts.ascii_font(bold)
                        operators.append(f"{_rgb(colour)} rg /{font} {size:g} Tf")
                    x += self._left - (anchor and anchor * text_width(text, size, bold))
                    operators.append(f"BT {x:.2f} {top - y:.2f} Td <{text.encode().hex()}> Tj ET")
        return "\n".join(operators).encode("ascii")

    def _shape(self, shape: Shape | Picture, top: float) -> str:
        if isinstance(shape, Polyline):
            return self._line(shape, top)
        x, y = self._left + shape.x, top - shape.y
        match shape:
            case Box(_, _, width, height, colour):
                return f"{_rgb(colour)} rg {x:.2f} {y:.2f} {width:.2f} {-height:.2f} re f"
            case Dot(_, _, radius, colour):  # a line of no length, with round caps
                dot = f"{x:.2f} {y:.2f} m {x:.2f} {y:.2f} l"
                return f"{_rgb(colour)} RG 1 J {2 * radius:.2f} w {dot} S"
            case Picture(_, _, width, height, pixels):
                name = self.images.setdefault(pixels, f"Image{len(self.images)}")
                return f"{width:.2f} 0 0 {height:.2f} {x:.2f} {y - height:.2f} cm /{name} Do"
        raise TypeError(shape)

    def _line(self, line: Polyline, top: float) -> str:
        first, *rest = [f"{self._left + x:.2f} {top - y:.2f}" for x, y in line.points]
        path = " l ".join([*rest, "S"])
        dashes = "[4 2.5] 0 d " if line.dashed else ""
        return f"{_rgb(line.colour)} RG {line.width} w 1 j {dashes}{first} m {path}"

    def _label(self, label: Label, top: float) -> str:
        x, y, text, size, colour, bold, anchor, angle = label
        back = anchor and anchor * text_width(text, size, bold)
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        turned = f"{cos:.6f} {sin:.6f} {-sin:.6f} {cos:.6f}" if angle else "1 0 0 1"
        place = f"{self._left + x - back * cos:.2f} {top - y - back * sin:.2f}"
        shown = [
            f"/{font} {size:g} Tf <{codes}> Tj" for font, codes in self._fonts.coded(text, bold)
        ]
        return f"{_rgb(colour)} rg BT {turned} {place} Tm {' '.join(shown)} ET"


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{level / 255:.3f}" for level in bytes.fromhex(colour.removeprefix("#")))
