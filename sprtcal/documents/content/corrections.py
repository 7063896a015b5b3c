"""The section that leads from each reading to its corrected resistance."""

from collections.abc import Iterable, Iterator

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.bases import basis_name
from sprtcal.documents.content.blocks import Block, Heading, Paragraph, Table
from sprtcal.documents.content.columns import Filled, numbers, table_of, words
from sprtcal.documents.content.values import NONE
from sprtcal.documents.content.wording import Phrase, Text, joined, phrase
from sprtcal.reduction.model import Calibration, Correction, Measurement
from sprtcal.text.numbers import decimals

_TERMS = ("self_heating", "hydrostatic", "pressure", "cell_offset")
_ALWAYS_SHOWN = ("self_heating", "hydrostatic")
_MICRO_PLACES = 6


def corrections_blocks(result: Result) -> Iterator[Block]:
    """Yield the corrections on the leading basis, and the rows that were excluded."""
    leading = result.calibrations[0] if result.calibrations else None
    if not (result.exclusions or (leading and leading.corrections)):
        return
    yield Heading(phrase("certificate.corrections"))
    if leading and leading.corrections:
        yield Paragraph(corrections_statement(result, leading))
        yield _corrections_table(result, leading)
        if not all(measurement.finished_w for measurement in result.measurements):
            yield Paragraph(phrase("certificate.corrections_note"), "note")
    if result.exclusions:
        yield Heading(phrase("certificate.excluded"), level=2)
        yield _exclusions_table(result)


def corrections_statement(result: Result, calibration: Calibration) -> Phrase:
    """Return which corrections were applied on this basis, and which were not."""
    applied = [
        term
        for term in _TERMS
        if any(_ohms(correction, term) is not None for correction in calibration.corrections)
    ]
    groups = {"applied": applied, "not_applied": [term for term in _TERMS if term not in applied]}
    sentences = [
        phrase(f"certificate.{key}", terms=[phrase(f"certificate.term_{term}") for term in terms])
        for key, terms in groups.items()
        if terms
    ]
    return joined(phrase("certificate.on_basis", basis=basis_name(result, calibration)), *sentences)


def _ohms(correction: Correction, term: str) -> float | None:
    ohm: float | None = getattr(correction, f"{term}_ohm")
    return ohm


def _corrections_table(result: Result, calibration: Calibration) -> Table:
    rows = calibration.corrections
    visits = [result.measurements[row.measurement] for row in rows]
    places = values.ohm_places(calibration.r_tpw_ohm)
    read = [not visit.finished_w for visit in visits]  # a finished W has no reading behind it

    def ohms(column: Iterable[float]) -> list[Text]:
        cells = zip(column, read, strict=True)
        return [decimals(ohm, places) if was_read else NONE for ohm, was_read in cells]

    def term_column(term: str) -> Filled:
        cells = [_term(row, visit, term, places) for row, visit in zip(rows, visits, strict=True)]
        if term in _ALWAYS_SHOWN and set(cells) == {NONE} and any(read):
            cells = [phrase("certificate.none_applied")] * len(rows)
        return numbers(phrase(f"certificate.column_{term}"), cells)

    return table_of(
        words(phrase("certificate.point"), [values.point_symbol(row.point) for row in rows]),
        numbers("T₉₀ / K", [decimals(row.t90_k, 4) for row in rows]),
        numbers("I / mA", [values.current(visit.levels[0].current_ma) for visit in visits]),
        numbers(phrase("certificate.reading"), ohms(row.reading_ohm for row in rows)),
        *map(term_column, _TERMS),
        numbers(phrase("certificate.corrected"), ohms(row.corrected_ohm for row in rows)),
        numbers(phrase("certificate.finished_column"), list(map(_supplied_w, rows, visits))),
    )


def _supplied_w(row: Correction, visit: Measurement) -> str:
    return values.trimmed(row.measured_w, 10) if visit.finished_w and row.measured_w else NONE


def _term(row: Correction, visit: Measurement, term: str, ohm_places: int) -> Text:
    """Return a correction in µΩ: in brackets if it is known but was not applied."""
    ohm, places = _ohms(row, term), max(0, ohm_places - _MICRO_PLACES)
    if ohm is not None:
        return values.signed(ohm * 1e6, places)
    if term == "self_heating" and visit.zero_power_ohm is not None:
        return f"({values.signed((visit.zero_power_ohm - row.reading_ohm) * 1e6, places)})"
    return NONE


def _exclusions_table(result: Result) -> Table:
    rows = result.exclusions
    typed = [NONE if row.value is None else values.trimmed(row.value, 10) for row in rows]
    return table_of(
        words(phrase("certificate.point"), [values.point_symbol(row.point) for row in rows]),
        numbers(phrase("certificate.value"), typed),
        words(phrase("certificate.reason"), [row.reason for row in rows]),
    )
