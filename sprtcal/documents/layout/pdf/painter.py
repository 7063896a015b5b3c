"""Pages on reportlab's canvas. Shapes and most ASCII go as operators (ISO 32000-1), for speed."""

import math
from functools import cache

from reportlab.pdfgen.canvas import Canvas

from sprtcal.documents.layout.pdf.fonts import runs, text_width
from sprtcal.documents.layout.pdf.pages import Page
from sprtcal.documents.layout.pdf.pictures import Picture, Pixels
from sprtcal.documents.layout.shapes import Box, Dot, Label, Polyline, Shape


class Painter:
    """Paints the pages of one document, and notes the images that they use."""

    def __init__(self, size: tuple[float, float], left: float) -> None:
        font = runs("a", bold=False)[0][0].fontName  # the default, Helvetica, is not embedded
        self.canvas = Canvas(None, size, pageCompression=0, invariant=1, initialFontName=font)
        self.images: dict[Pixels, str] = {}  # each with its name in the pages' resources
        self._left, self._paper_height = left, size[1]

    def paint(self, page: Page) -> None:
        """Add `page` to the canvas."""
        operators: list[str] = []
        selected = None  # the size and weight of the font that the last ASCII label selected
        for down, strip in page:
            top = self._paper_height - down
            for shape in strip.shapes:
                if not isinstance(shape, Label):
                    operators.append(self._shape(shape, top))
                    continue
                plain = shape.text and shape.text.isascii() and not shape.angle
                if plain and selected == (shape.size, shape.bold):
                    operators.append(self._plain_label(shape, top))
                elif shape.text:
                    save, restore = ([], []) if plain else (["q"], ["Q"])  # that selection
                    self.canvas.addLiteral(
                        "\n".join([*operators, *save, f"{_rgb(shape.colour)} rg"])
                    )
                    self._write(shape, top)
                    operators, selected = restore, (shape.size, shape.bold) if plain else selected
        self.canvas.addLiteral("\n".join(operators))
        self.canvas.showPage()

    def _shape(self, shape: Shape | Picture, top: float) -> str:
        if isinstance(shape, Polyline):
            return self._line(shape, top)
        x, y = self._left + shape.x, top - shape.y
        match shape:
            case Box(_, _, width, height, colour):
                return f"{_rgb(colour)} rg {x:.2f} {y:.2f} {width:.2f} {-height:.2f} re f"
            case Dot(_, _, radius, colour):  # a line of no length, with round caps
                dot = f"{x:.2f} {y:.2f} m {x:.2f} {y:.2f} l"
                return f"q {_rgb(colour)} RG 1 J {2 * radius:.2f} w {dot} S Q"
            case Picture(_, _, width, height, pixels):
                name = self.images.setdefault(pixels, f"Image{len(self.images)}")
                return f"q {width:.2f} 0 0 {height:.2f} {x:.2f} {y - height:.2f} cm /{name} Do Q"
        raise TypeError(shape)

    def _line(self, line: Polyline, top: float) -> str:
        first, *rest = (f"{self._left + x:.2f} {top - y:.2f}" for x, y in line.points)
        path = "".join(f" {point} l" for point in rest)
        dashes = "[4 2.5] 0 d " if line.dashed else ""
        return f"q {_rgb(line.colour)} RG {line.width} w 1 j {dashes}{first} m{path} S Q"

    def _plain_label(self, label: Label, top: float) -> str:
        """Return ASCII text in the font that is selected already, whose codes are ASCII's own."""
        back = label.anchor and label.anchor * text_width(label.text, label.size, label.bold)
        place = f"{self._left + label.x - back:.2f} {top - label.y:.2f}"
        return f"{_rgb(label.colour)} rg BT {place} Td <{label.text.encode().hex()}> Tj ET"

    def _write(self, label: Label, top: float) -> None:
        cos, sin = math.cos(math.radians(label.angle)), math.sin(math.radians(label.angle))
        back = label.anchor * text_width(label.text, label.size, label.bold)
        x, y = self._left + label.x - back * cos, top - label.y - back * sin
        text = self.canvas.beginText(x, y)
        if label.angle:
            text.setTextTransform(cos, sin, -sin, cos, x, y)
        for font, run in runs(label.text, label.bold):
            text.setFont(font.fontName, label.size)
            text.textOut(run)
        self.canvas.drawText(text)


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{level / 255:.3f}" for level in bytes.fromhex(colour.removeprefix("#")))
