"""Any blocks as a plain PDF, with a title and numbered pages."""

from collections.abc import Callable, Sequence

from sprtcal._version import VERSION
from sprtcal.documents.layout.blocks import Block, respelt
from sprtcal.documents.layout.pdf.archive import Properties, write_pdf
from sprtcal.documents.layout.pdf.flow import add_blocks
from sprtcal.documents.layout.pdf.fonts import MissingGlyphError, spelt_out
from sprtcal.documents.layout.pdf.lines import Style, unbroken, wrapped
from sprtcal.documents.layout.pdf.pages import Strip, text_strips
from sprtcal.documents.layout.pdf.paper import Paper
from sprtcal.documents.layout.shapes import ACCENT
from sprtcal.documents.layout.wording import Text
from sprtcal.text import DocumentLanguage

_TITLE = Style(16, bold=True, colour=ACCENT)


def report_pdf(
    title: Text, blocks: Sequence[Block], language: DocumentLanguage, *, paper: str = "A4"
) -> bytes:
    """Return `blocks` under `title`. Any text may be a plain `str` or a `Message`."""
    sheet = Paper(paper=paper, language=language, title=title, footnote=f"sprtcal {VERSION}")
    pager = sheet.pager()
    pager.add(text_strips(wrapped(unbroken(title, language, _TITLE), sheet.width), 0, gap=0))
    add_blocks(pager, blocks, sheet.width, language)
    pager.finish(Strip(0))  # evens out a sparse last page
    return write_pdf(sheet, pager.pages(), Properties())


def spelling_out(write: Callable[[Sequence[Block]], bytes], blocks: Sequence[Block]) -> bytes:
    """Write blocks that quote what cannot be retyped. What no font has is spelt as its code."""
    try:
        return write(blocks)
    except MissingGlyphError:
        return write([respelt(block, spelt_out) for block in blocks])
