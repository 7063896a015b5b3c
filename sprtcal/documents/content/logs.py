"""The section on long logs: how many readings each measurement has, their scatter and drift."""

from collections.abc import Iterator

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.blocks import Block, Heading, Paragraph
from sprtcal.documents.content.columns import numbers, table_of, words
from sprtcal.documents.content.wording import phrase
from sprtcal.text.numbers import decimals

_LONG = 3  # readings at one current; a usual 1, √2, 1 mA has two
_MICRO = 1e6


def log_blocks(result: Result) -> Iterator[Block]:
    """Yield the section, if any measurement has enough readings for it to say something."""
    rows = [(m.point, level) for m in result.measurements for level in m.levels]
    levels = [level for _, level in rows]
    if all(level.n < _LONG for level in levels):
        return
    yield Heading(phrase("reports.logs"))
    yield table_of(
        words(phrase("certificate.point"), [values.point_symbol(point) for point, _ in rows]),
        numbers("I / mA", [values.current(level.current_ma) for level in levels]),
        numbers("n", [str(level.n) for level in levels]),
        numbers("R / Ω", [decimals(level.resistance_ohm, 7) for level in levels]),
        numbers("s / µΩ", [_micro(level.std_dev_ohm) for level in levels]),
        numbers(phrase("reports.drift"), [_micro(level.drift_ohm) for level in levels]),
    )
    yield Paragraph(phrase("reports.logs_note"), "note")


def _micro(ohm: float | None) -> str:
    return values.NONE if ohm is None else decimals(ohm * _MICRO, 2)
