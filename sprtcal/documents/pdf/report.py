"""Any blocks as a plain PDF, with a title and numbered pages."""

from collections.abc import Sequence

from sprtcal._version import VERSION
from sprtcal.documents.content.blocks import Block
from sprtcal.documents.content.wording import Text
from sprtcal.documents.pdf.archive import Properties, write_pdf
from sprtcal.documents.pdf.flow import add_blocks
from sprtcal.documents.pdf.lines import Style, unbroken, wrapped
from sprtcal.documents.pdf.pages import text_strips
from sprtcal.documents.pdf.sheets import Sheet
from sprtcal.documents.shapes import ACCENT
from sprtcal.text import DocumentLanguage

_TITLE = Style(16, bold=True, colour=ACCENT)


def report_pdf(
    title: Text, blocks: Sequence[Block], language: DocumentLanguage, *, paper: str = "A4"
) -> bytes:
    """Return `blocks` under `title`. Any text may be a plain `str` or a `Message`."""
    sheet = Sheet(paper=paper, language=language, title=title, footnote=f"sprtcal {VERSION}")
    pager = sheet.pager()
    pager.add(text_strips(wrapped(unbroken(title, language, _TITLE), sheet.width), 0, gap=0))
    add_blocks(pager, blocks, sheet.width, language)
    return write_pdf(sheet, pager.pages(), Properties())
