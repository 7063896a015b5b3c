"""A PRT as received beside itself as left."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.arrival import is_out_of_tolerance
from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.sections.arrival import excess_statement, stage_statement
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import Filled, numbers, table_of, words
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import joined, phrase
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.model import Prt, ReceivedPoint
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.text.numbers import decimals

_KELVIN_PLACES = 4
_COARSER = 2  # decimals fewer than an SPRT's working has: 0.1 mΩ for a Pt100


def arrival_blocks(result: Result, prt: Prt) -> Iterator[Block]:
    """Yield the comparison, and then the heading of the results as left."""
    if not prt.as_received:
        return
    yield Heading(phrase("arrival.title"), level=2)
    if statement := excess_statement(result):
        yield Paragraph(statement, "strong")
    yield _table(prt.as_received, values.ohm_places(prt.nominal_ohm) - _COARSER)
    about = phrase("arrival.prt_values"), phrase("arrival.shift_is")
    yield Paragraph(joined(stage_statement(prt.as_received[0].stage), *about), "note")
    yield Heading(phrase("arrival.left"), level=2)


def _table(points: Sequence[ReceivedPoint], ohm_places: int) -> Table:
    def ohms(key: str, column: list[float | None]) -> Filled:
        cells = [NONE if ohm is None else decimals(ohm, ohm_places) for ohm in column]
        return numbers(phrase(f"arrival.{key}"), cells)

    def errors(key: str, column: list[float | None]) -> Filled:
        cells = [values.signed(mk and mk / MK_PER_K, _KELVIN_PLACES) for mk in column]
        return numbers(phrase(f"arrival.{key}"), cells)

    limits = (
        p.tolerance_mk and decimals(p.tolerance_mk / MK_PER_K, _KELVIN_PLACES) for p in points
    )
    outside = list(map(is_out_of_tolerance, points))
    mark = phrase("arrival.exceeded_received")
    return table_of(
        numbers("t₉₀ / °C", [decimals(p.t90_k - CELSIUS_K, _KELVIN_PLACES) for p in points]),
        ohms("ohm_received", [p.resistance_ohm for p in points]),
        ohms("ohm_left", [p.as_left_ohm for p in points]),
        numbers(phrase("arrival.shift"), [values.signed(p.shift_mk, 1) for p in points]),
        numbers(phrase("arrival.change_received"), [values.signed(p.change_mk, 1) for p in points]),
        errors("error_received", [p.error_mk for p in points]),
        errors("error_left", [p.as_left_error_mk for p in points]),
        numbers(phrase("prt_documents.tolerance_column"), [f"±{k}" if k else NONE for k in limits]),
        words(phrase("certificate.note"), [mark if is_outside else "" for is_outside in outside]),
        flagged=frozenset(place for place, is_outside in enumerate(outside) if is_outside),
    )
