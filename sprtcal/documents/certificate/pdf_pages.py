"""A certificate and its record as PDFs: a cover or title, numbered sections and the end mark."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sprtcal.documents.certificate.attachments import NUMBER_ENTRY
from sprtcal.documents.certificate.description import Content
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.sections.cover import Cover
from sprtcal.documents.layout.blocks import Block, Fields
from sprtcal.documents.layout.pdf.archive import Attachment, Properties, write_pdf
from sprtcal.documents.layout.pdf.flow import add_blocks
from sprtcal.documents.layout.pdf.lines import Style, height_of, stacked, unbroken, wrapped
from sprtcal.documents.layout.pdf.pages import Pager, Strip, merged, text_strips, total_height
from sprtcal.documents.layout.pdf.paper import Paper
from sprtcal.documents.layout.pdf.pictures import Picture, read_picture
from sprtcal.documents.layout.pdf.report import spelling_out
from sprtcal.documents.layout.pdf.table_strips import field_strips
from sprtcal.documents.layout.shapes import ACCENT, ALERT, INK, MUTED, Shape, rule
from sprtcal.documents.layout.wording import Text, one_line, phrase, versions
from sprtcal.text import DocumentLanguage

_END = Style(8.5, colour=MUTED)


def document_pdf(content: Content, issue: Issue, attachments: Sequence[Attachment]) -> bytes:
    """Return the PDF/A-3b, with `attachments` inside it."""
    cover = content.cover
    sheet = Paper(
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
    return _finished(pager, sheet, content, issue, attachments)


def record_pdf(content: Content, issue: Issue, attachments: Sequence[Attachment]) -> bytes:
    """Return the lab's record as PDF/A-3b. It has a title in place of a cover.

    It quotes notes and cells that the certificate does not, so a character that no font has is
    spelt as its code here and stops nothing.
    """
    cover, language = content.cover, issue.language
    title = phrase(f"record.title_{issue.wording}")
    sheet = Paper(
        paper=issue.letterhead.paper,
        language=language,
        title=" · ".join(filter(None, (one_line(title, language), cover.serial))),
        reference=cover.number,
        footnote=phrase("record.footnote"),
        watermark=content.watermark,
    )

    def pdf(blocks: Sequence[Block]) -> bytes:
        pager = sheet.pager()
        pager.add(_centred(cover.lab, _LAB._replace(size=11), sheet.width, language))
        pager.add(_centred(title, _TITLE._replace(size=17), sheet.width, language, gap=4))
        add_blocks(pager, blocks, sheet.width, language, numbered=True, compact=True)
        return _finished(pager, sheet, content, issue, attachments)

    return spelling_out(pdf, content.record)


def _finished(
    pager: Pager, sheet: Paper, content: Content, issue: Issue, attachments: Sequence[Attachment]
) -> bytes:
    pager.finish(_end_mark(content, sheet))
    entries = {NUMBER_ENTRY: issue.number} if issue.number and issue.kind != "draft" else {}
    properties = Properties(created=issue.issued_at, entries=entries, attachments=attachments)
    return write_pdf(sheet, pager.pages(), properties)


def _end_mark(content: Content, sheet: Paper) -> Strip:
    (line,) = unbroken("  ".join(versions(content.end_mark, sheet.language)), "en", _END)
    middle, reach, y = sheet.width / 2, line.width / 2 + 10, _END.height / 2
    rules = (rule(0, middle - reach, y), rule(middle + reach, sheet.width, y))
    return Strip(_END.height, [line.label(middle, 0, anchor=0.5), *rules])


_LAB = Style(15, bold=True, colour=ACCENT, spacing=1.35)
_TITLE = Style(26, bold=True, spacing=1.3)
_NUMBER = Style(11.5)
_NOTICE = Style(9, bold=True, colour=ALERT)
_SMALL = Style(8, colour=MUTED)
_PICTURE_HEIGHT = 46.0
_PICTURE_GAP = 10.0
_LONG_NAME = 60  # characters; a longer name of a lab is set smaller

# The fields' type size and padding, from roomy to tight: the first that fits the page is taken.
_DENSITIES = ((10.5, 6.0), (10.0, 4.0), (9.5, 2.5), (8.5, 1.5))
_SHARES = (0, 4, 4, 2, 2, 3)  # of the spare height, above each part
_LEAST_SPARE = 45.0
_SIGNING_COLUMNS = (0.33, 0.49, 0.73)  # where the role, the name and the line begin, of the width
_SIGNING_HEIGHT = 3.1  # for each person, in sizes of the type


def add_cover(pager: Pager, cover: Cover, width: float, language: DocumentLanguage) -> None:
    """Set the cover, and end its page unless it has run on to another."""
    layouts = [(cover, density) for density in _DENSITIES[:-1]]
    layouts += [(_on_fewer_lines(cover, language), density) for density in _DENSITIES[1:]]
    for worded, (size, padding) in layouts:
        parts = _parts(worded, width, language, size, padding)
        spare = pager.height - sum(map(total_height, parts)) - 1
        if spare >= _LEAST_SPARE:
            break
    for part, share in zip(parts, _SHARES, strict=True):
        space = Strip(max(spare, 0) * share / sum(_SHARES))
        pager.add([space, *(strip._replace(keep=False) for strip in part)])
    if spare >= 0:
        pager.turn(flowed=False)


def _parts(
    cover: Cover, width: float, language: DocumentLanguage, size: float, padding: float
) -> list[list[Strip]]:
    foot = [Strip(4, [rule(0, width, 0)]), *_centred(cover.contact, _SMALL, width, language)]
    return [
        list(_letterhead(cover, width, language)),
        list(_title(cover, width, language)),
        field_strips(cover.fields, width, language, size=size, padding=padding),
        [_signing(cover, width, language, size)],
        field_strips(cover.dates, width, language, size=size, padding=padding),
        foot if cover.contact else [],
    ]


def _on_fewer_lines(cover: Cover, language: DocumentLanguage) -> Cover:
    """Return the cover with each text beside its translation, and lists run together."""

    def run_on(text: Text) -> str:
        return one_line(text, language).replace("\n", "  ·  ")

    def fields(block: Fields) -> Fields:
        return replace(block, rows=[(label, run_on(value)) for label, value in block.rows])

    return replace(
        cover,
        authorisation=run_on(cover.authorisation),
        number=run_on(cover.number),
        notices=tuple(map(run_on, cover.notices)),
        fields=fields(cover.fields),
        dates=fields(cover.dates),
        contact="\n".join(each.replace("\n", "    ") for each in versions(cover.contact, language)),
    )


def _centred(
    text: Text, style: Style, width: float, language: DocumentLanguage, gap: float = 0
) -> list[Strip]:
    lines = wrapped(unbroken(text, language, style), width) if text else []
    return text_strips(lines, width / 2, gap=gap, anchor=0.5)


def _letterhead(cover: Cover, width: float, language: DocumentLanguage) -> Iterator[Strip]:
    if cover.logo or cover.marks:
        yield _pictures(cover, width)
    long_name = max(len(cover.lab.en), len(cover.lab.zh)) > _LONG_NAME
    yield from _centred(cover.lab, _LAB._replace(size=11) if long_name else _LAB, width, language)
    yield from _centred(cover.authorisation, _SMALL, width, language, gap=3)
    yield Strip(3, [rule(0, width, 0, 1.4, ACCENT), rule(0, width, 3, 0.4, ACCENT)], gap=9)


def _title(cover: Cover, width: float, language: DocumentLanguage) -> Iterator[Strip]:
    lines = unbroken(cover.title, language, _TITLE)
    lines[1:] = [line._replace(style=line.style._replace(size=15)) for line in lines[1:]]
    yield from text_strips(wrapped(lines, width), width / 2, gap=0, anchor=0.5)
    yield from _centred(cover.number, _NUMBER, width, language, gap=8)
    for notice in cover.notices:
        yield from _centred(notice, _NOTICE, width, language, gap=8)


def _signing(cover: Cover, width: float, language: DocumentLanguage, size: float) -> Strip:
    """Return the customary block: room for the seal, and beside it the approver's line on top."""
    role_x, name_x, line_x = (share * width for share in _SIGNING_COLUMNS)
    rows = []
    for role, name in reversed(cover.signatures.people):
        roles = unbroken(role, language, Style(size - 0.5, colour=MUTED, spacing=1.25))
        names = wrapped(unbroken(name, language, Style(size, spacing=1.25)), line_x - name_x - 6)
        height = max(_SIGNING_HEIGHT * size, height_of(names) + 6)
        shapes: list[Shape] = [
            *stacked(roles, role_x, height - height_of(roles)),
            *stacked(names, name_x, height - height_of(names)),
            rule(line_x, width, height, 0.5, INK),
        ]
        rows.append(Strip(height, shapes))
    people, seal = merged(rows), unbroken(cover.seal, language, _SMALL)
    place = stacked(seal, role_x / 2, (people.height - height_of(seal)) / 2 + size, anchor=0.5)
    return Strip(people.height + size, [*place, *people.shapes])


def _pictures(cover: Cover, width: float) -> Strip:
    """Return the logo at the left and the marks at the right, or a logo alone in the middle."""
    logo = _in_a_row([cover.logo] if cover.logo else [], 0.4 * width)
    marks = _in_a_row(cover.marks, 0.55 * width)
    logo_left = 0.0 if marks else (width - _right_end(logo)) / 2
    placed = (
        merged([Strip(0, logo)], x=logo_left),
        merged([Strip(0, marks)], x=width - _right_end(marks)),
    )
    return Strip(_PICTURE_HEIGHT + _PICTURE_GAP, [one for each in placed for one in each.shapes])


def _in_a_row(files: Sequence[bytes], room: float) -> list[Picture]:
    pictures: list[Picture] = []
    for pixels in map(read_picture, files):
        widest = room / len(files) - _PICTURE_GAP
        scale = min(_PICTURE_HEIGHT / pixels.rows, widest / pixels.columns)
        left = _right_end(pictures) + _PICTURE_GAP if pictures else 0.0
        top = (_PICTURE_HEIGHT - pixels.rows * scale) / 2
        pictures.append(Picture(left, top, pixels.columns * scale, pixels.rows * scale, pixels))
    return pictures


def _right_end(pictures: Sequence[Picture]) -> float:
    return pictures[-1].x + pictures[-1].width if pictures else 0.0
