"""The edits that were made to the run file after it was given to sprtcal."""

from collections.abc import Iterator, Sequence

from sprtcal.documents.layout.blocks import Block, Heading, Paragraph
from sprtcal.documents.layout.wording import phrase
from sprtcal.runs.history import Edit
from sprtcal.text import Message, message


def edit_told(edit: Edit) -> Message:
    """Return the sentence that says who did what, when and why."""
    blank = message("editing.automatic" if edit.kind == "window" else "editing.blank")
    old, new = (message("editing.quoted", text=t) if t else blank for t in (edit.old, edit.new))
    cell = "!".join(filter(None, (edit.sheet, edit.cell)))
    what = message(f"editing.{edit.kind}", cell=cell, old=old, new=new, reason=edit.reason)
    return message("editing.told", time=edit.time.isoformat(" "), person=edit.person, what=what)


def edits_blocks(edits: Sequence[Edit]) -> Iterator[Block]:
    """Yield each edit, if there was any."""
    if edits:
        yield Heading(phrase("editing.edits"))
        yield Paragraph(phrase("editing.kept"))
    yield from (Paragraph(edit_told(edit), "item") for edit in edits)
