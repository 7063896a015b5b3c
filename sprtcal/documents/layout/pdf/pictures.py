"""A lab's logo and marks, made fit for PDF/A."""

import io
import zlib
from functools import lru_cache
from typing import NamedTuple

from PIL import Image, ImageOps

from sprtcal.errors import SprtcalError
from sprtcal.text import message

_MOST_PIXELS = (1400, 400)  # over 400 dpi at the size printed


class Pixels(NamedTuple):
    """An opaque RGB image, compressed as a PDF holds it."""

    columns: int
    rows: int
    deflated: bytes


class Picture(NamedTuple):
    """An image on a page, from its top left corner."""

    x: float
    y: float
    width: float
    height: float
    pixels: Pixels


@lru_cache(maxsize=16)
def read_picture(data: bytes) -> Pixels:
    """Return a PNG or JPEG upright, in RGB and on white."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as file:
            image = ImageOps.exif_transpose(file).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise SprtcalError(message("pdf.bad_picture", cause=type(error).__name__)) from error
    image.thumbnail(_MOST_PIXELS)
    opaque = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    return Pixels(opaque.width, opaque.height, zlib.compress(opaque.tobytes()))
