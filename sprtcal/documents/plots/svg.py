"""A plot as an SVG element, to stand in a web page or in a file of its own."""

from html import escape

from sprtcal.documents.plots.drawing import draw
from sprtcal.documents.plots.model import Plot
from sprtcal.documents.shapes import Box, Dot, Label, Line, Shape

_WIDTH = 480.0
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def plot_svg(plot: Plot) -> str:
    """Return `plot` as an `<svg>` that scales to its container. It has no script and no style."""
    drawing = draw(plot, _WIDTH)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" font-family="sans-serif" '
        f'viewBox="0 0 {drawing.width:g} {drawing.height:g}"><title>{escape(plot.title)}</title>'
        f"{''.join(map(_element, drawing.shapes))}</svg>"
    )


def _element(shape: Shape) -> str:
    match shape:
        case Label(x, y, text, size, colour, bold, anchor, angle):
            weight = ' font-weight="bold"' if bold else ""
            turn = f' transform="rotate({-angle:g} {x:.2f} {y:.2f})"' if angle else ""
            return (
                f'<text x="{x:.2f}" y="{y:.2f}" font-size="{size:g}" fill="{colour}" '
                f'text-anchor="{_ANCHORS[anchor]}"{weight}{turn}>{escape(text)}</text>'
            )
        case Line(points, width, colour, dashed):
            path = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
            dashes = ' stroke-dasharray="4 2.5"' if dashed else ""
            return (
                f'<polyline points="{path}" fill="none" stroke="{colour}" '
                f'stroke-width="{width:g}"{dashes}/>'
            )
        case Box(x, y, width, height, colour):
            size_attributes = f'width="{width:.2f}" height="{height:.2f}"'
            return f'<rect x="{x:.2f}" y="{y:.2f}" {size_attributes} fill="{colour}"/>'
        case Dot(x, y, radius, colour):
            return f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:g}" fill="{colour}"/>'
