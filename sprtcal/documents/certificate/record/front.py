"""What a record has in place of a cover: whose thermometer it is of, and who signs."""

from collections.abc import Iterator

from sprtcal.documents.certificate.sections.cover import Cover
from sprtcal.documents.layout.blocks import Block, Fields, Paragraph, Signatures
from sprtcal.documents.layout.wording import joined, phrase


def front_blocks(cover: Cover) -> Iterator[Block]:
    """Yield the document that the record belongs to, and the facts of its cover."""
    yield from (Paragraph(notice, "strong") for notice in cover.notices)
    document = phrase("record.document"), joined(cover.title, cover.number, en="; ", zh="；")
    yield Fields([document, *cover.fields.rows, *cover.dates.rows])


def signing_blocks(cover: Cover) -> Iterator[Block]:
    """Yield the lines on which the operator and the checker sign. The approver signs the cover."""
    yield Paragraph(phrase("record.signed_for"))
    yield Signatures(cover.signatures.people[:-1])
