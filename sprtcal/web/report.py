"""What a page says of a result or of a thermometer's drift, as the blocks of a document."""

from collections.abc import Iterator

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.blocks import Block, Column, Heading, Paragraph, Table
from sprtcal.documents.content.columns import numbers, table_of, words
from sprtcal.documents.content.wording import phrase
from sprtcal.text import Language, message
from sprtcal.text.numbers import decimals, significant
from sprtcal.web.blocks import Section, sections
from sprtcal.workflow import reports
from sprtcal.workflow.history import Drift


def result_sections(result: Result, language: Language) -> list[Section]:
    """Return what `sprtcal reduce` shows, with the step to W and the diagnostic plots."""
    found = sections(reports.full_report(result, language))
    for section in found:
        if section.title == phrase("certificate.corrections"):
            section.blocks.extend(_ratio_blocks(result))
    plots = reports.diagnostics_report(result, language)
    return [*found, Section(message("reports.diagnostics"), plots)]


def drift_table(drift: Drift) -> Table:
    """Return R(TPW) and each point's drift, with a row for each result."""
    headings = ["R(TPW) / Ω", *(f"{point} / mK" for point in drift.points)]
    columns = [Column(message("audit.date")), Column(message("audit.number"))]
    rows = [
        [
            visit.entry.date.isoformat(),
            visit.entry.number or phrase("records.check"),
            significant(visit.r_tpw_ohm, 8),
            *(values.signed(visit.drift_mk.get(point)) for point in drift.points),
        ]
        for visit in drift.visits
    ]
    return Table([*columns, *(Column(heading, "number") for heading in headings)], rows)


def _ratio_blocks(result: Result) -> Iterator[Block]:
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
    yield Heading(message("web.to_ratio"), level=2)
    yield table_of(
        words(phrase("certificate.point"), [values.point_symbol(p.point) for _, _, p in rows]),
        numbers("R / Ω", [ohms(ohm) for ohm in resistances]),
        numbers("R(TPW) / Ω", [ohms(row.r_tpw_ohm) for row, _, _ in rows]),
        numbers(phrase("web.measured_w"), [ratio(row.measured_w) for row, _, _ in rows]),
        numbers(phrase("web.actual_t"), [decimals(m.actual_t90_k, 5) for _, m, _ in rows]),
        numbers(phrase("web.nominal_t"), [values.kelvin(point.t90_k) for _, _, point in rows]),
        numbers(phrase("web.nominal_w"), [ratio(point.w) for _, _, point in rows]),
    )
    yield Paragraph(message("web.to_ratio_note"), "note")
