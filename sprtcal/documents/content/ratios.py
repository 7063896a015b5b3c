"""The step from each resistance to W, which the workbench shows under the corrections."""

from collections.abc import Iterator

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.blocks import Block, Heading, Paragraph
from sprtcal.documents.content.columns import numbers, table_of, words
from sprtcal.documents.content.wording import phrase
from sprtcal.text import message
from sprtcal.text.numbers import decimals


def ratio_blocks(result: Result) -> Iterator[Block]:
    """Yield the last step of the working, on the leading basis. Every value is the result's own."""
    if not result.calibrations:
        return
    leading = result.calibrations[0]
    stated = {place: point for point in leading.points for place in point.measurements}
    rows = [
        (row, result.measurements[row.measurement], stated[row.measurement])
        for row in leading.corrections
        if row.measured_w is not None and row.measurement in stated
    ]
    if not rows:
        return
    places = values.ohm_places(leading.r_tpw_ohm)

    def ohms(ohm: float | None) -> str:
        return values.NONE if ohm is None else decimals(ohm, places)

    def ratio(w: float | None) -> str:
        return values.NONE if w is None else decimals(w, values.ratio_places(w))

    zero_power = leading.basis == "zero-power"
    resistances = [m.zero_power_ohm if zero_power else row.reading_ohm for row, m, _ in rows]
    yield Heading(message("reports.to_ratio"), level=2)
    yield table_of(
        words(phrase("certificate.point"), [values.point_symbol(p.point) for _, _, p in rows]),
        numbers("R / Ω", [ohms(ohm) for ohm in resistances]),
        numbers("R(TPW) / Ω", [ohms(row.r_tpw_ohm) for row, _, _ in rows]),
        numbers(phrase("reports.measured_w"), [ratio(row.measured_w) for row, _, _ in rows]),
        numbers(phrase("reports.actual_t"), [decimals(m.actual_t90_k, 5) for _, m, _ in rows]),
        numbers(phrase("reports.nominal_t"), [values.kelvin(point.t90_k) for _, _, point in rows]),
        numbers(phrase("reports.nominal_w"), [ratio(point.w) for _, _, point in rows]),
    )
    yield Paragraph(message("reports.to_ratio_note"), "note")
