"""The fonts that come with the install, which PDFs, charts and the workbench all use."""

from importlib.util import find_spec
from pathlib import Path

# Each family and its folder, in the order in which a PDF tries them. Open Sans, of the same design
# as Noto Sans, has ≤ and √: English then needs no 10 MB face.
FAMILIES = {
    "NotoSans": "Noto Sans",
    "OpenSans": "Open Sans",
    "NotoSansSC": "Noto Sans",
    "NotoSansJP": "Noto Sans",
    "NotoSansKR": "Noto Sans",
}


def font_file(family: str, *, bold: bool = False) -> Path:
    """Return the TrueType file of one of `FAMILIES`."""
    package = find_spec("rendercv_fonts")  # not imported: that would list all of its files
    if package is None or package.origin is None:
        raise ModuleNotFoundError("rendercv_fonts")
    weight = "Bold" if bold else "Regular"
    return Path(package.origin).parent / FAMILIES[family] / f"{family}-{weight}.ttf"
