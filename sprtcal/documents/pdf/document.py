"""A certificate's content as a PDF: the cover, the numbered sections and the end mark."""

from collections.abc import Sequence

from sprtcal.documents.content.description import Content
from sprtcal.documents.content.wording import one_line, versions
from sprtcal.documents.issue import Issue
from sprtcal.documents.pdf.archive import Attachment, Properties, write_pdf
from sprtcal.documents.pdf.attachments import NUMBER_ENTRY
from sprtcal.documents.pdf.cover import add_cover
from sprtcal.documents.pdf.flow import add_blocks
from sprtcal.documents.pdf.lines import Style, unbroken
from sprtcal.documents.pdf.pages import Strip
from sprtcal.documents.pdf.sheets import Sheet
from sprtcal.documents.shapes import MUTED, rule

_END = Style(8.5, colour=MUTED)


def document_pdf(content: Content, issue: Issue, attachments: Sequence[Attachment]) -> bytes:
    """Return the PDF/A-3b, with `attachments` inside it."""
    cover = content.cover
    sheet = Sheet(
        paper=issue.letterhead.paper,
        language=issue.language,
        title=" · ".join(filter(None, (one_line(cover.title, issue.language), cover.serial))),
        reference=cover.number,
        footnote=content.footnote,
        watermark=content.watermark,
        cover=True,
    )
    pager = sheet.pager()
    add_cover(pager, cover, sheet.width, issue.language)
    add_blocks(pager, content.blocks, sheet.width, issue.language, numbered=True)
    pager.finish(_end_mark(content, sheet))
    entries = {NUMBER_ENTRY: issue.number} if issue.number and issue.kind != "draft" else {}
    properties = Properties(created=issue.issued_at, entries=entries, attachments=attachments)
    return write_pdf(sheet, pager.pages(), properties)


def _end_mark(content: Content, sheet: Sheet) -> Strip:
    (line,) = unbroken("  ".join(versions(content.end_mark, sheet.language)), "en", _END)
    middle, reach, y = sheet.width / 2, line.width / 2 + 10, _END.height / 2
    rules = (rule(0, middle - reach, y), rule(middle + reach, sheet.width, y))
    return Strip(_END.height, [line.label(middle, 0, anchor=0.5), *rules])
