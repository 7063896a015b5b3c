"""What the checker should know beyond the checks."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout.blocks import Block, Heading, Paragraph
from sprtcal.documents.layout.values import point_symbol, signs
from sprtcal.documents.layout.wording import Phrase, Text, phrase
from sprtcal.documents.reports.control_charts import states_table
from sprtcal.errors import Caution
from sprtcal.text.numbers import significant


def warnings_blocks(warnings: Sequence[Caution]) -> Iterator[Block]:
    """Yield every warning, or that there was none."""
    yield Heading(phrase("record.warnings"))
    yield from (Paragraph(signs(warning), "item") for warning in warnings)
    if not warnings:
        yield Paragraph(phrase("record.no_warnings"))


def unvouched_blocks(result: Result) -> Iterator[Block]:
    """Yield the readings to compare with the instrument's own record, since no check would tell."""
    points = result.calibrations[0].points if result.calibrations else ()
    sizes: list[Text] = [
        phrase("holds.hidden_at", point=point_symbol(each.point), mk=significant(mk, 2))
        for each in points
        if (mk := each.hidden_slip_mk)
    ]
    if sizes or result.unvouched:
        yield Heading(phrase("holds.unvouched_heading"))
    if sizes:
        yield Paragraph(phrase("holds.hidden", sizes=sizes))
    notes = (Phrase(each.note, each.note_zh) for each in result.unvouched)
    yield from (Paragraph(signs(note), "item") for note in notes)


def control_blocks(result: Result) -> Iterator[Block]:
    """Yield the state of the lab's check thermometers in the cells that this run used."""
    yield Heading(phrase("record.control"))
    if result.control:
        yield states_table(result.control)
    else:
        yield Paragraph(phrase("record.no_control"))
