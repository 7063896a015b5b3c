"""The section that leads from each reading to its corrected resistance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import Filled, numbers, table_of, words
from sprtcal.documents.layout.values import NONE, basis_name
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.reduction.calibrate.staged_points import staged_corrections
from sprtcal.reduction.calibrate.water import self_heating_term
from sprtcal.reduction.model import Calibration, Correction, Measurement, Prt
from sprtcal.text import message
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
        yield _corrections_table(result, leading.corrections, leading.r_tpw_ohm)
        if not all(measurement.finished_w for measurement in result.measurements):
            yield Paragraph(phrase("certificate.corrections_note"), "note")
    yield from exclusions_blocks(result)


def exclusions_blocks(result: Result) -> Iterator[Block]:
    """Yield the rows that were excluded, each with its reason."""
    if result.exclusions:
        yield Heading(phrase("certificate.excluded"), level=2)
        yield _exclusions_table(result)


def working_blocks(result: Result) -> Iterator[Block]:
    """Yield the corrections and the step from them to W. Excluded rows stand with the readings."""
    yield from corrections_blocks(replace(result, exclusions=()))
    yield from ratio_blocks(result)
    if stability := result.stability:
        staged = staged_corrections(result.measurements, stability.basis, result.method)
        basis = phrase(f"certificate.values_{stability.basis}")
        yield Heading(phrase("record.staged_corrections", basis=basis), level=2)
        yield _corrections_table(result, staged, stability.as_received_r_tpw_ohm)
    if result.prt:
        yield from _prt_blocks(result, result.prt)


def _prt_blocks(result: Result, prt: Prt) -> Iterator[Block]:
    """Yield a PRT's self-heating, and a cell's shifts. Those move its temperature, and not R."""
    visits = result.measurements
    rows = [
        Correction(
            measurement=place,
            point=m.point,
            reading_ohm=m.levels[0].resistance_ohm,
            self_heating_ohm=(heating_ohm := self_heating_term(m, prt.basis)),
            corrected_ohm=m.levels[0].resistance_ohm + (heating_ohm or 0.0),
            t90_k=m.actual_t90_k,
        )
        for place, m in enumerate(visits)
    ]
    yield Heading(phrase("certificate.corrections"))
    yield Paragraph(applied_statement(result, ()))
    if any(m.zero_power_ohm for m in visits):
        yield _corrections_table(result, rows, prt.nominal_ohm)
        yield Paragraph(phrase("certificate.corrections_note"), "note")
    shifts_mk = {term: [getattr(m, f"{term}_mk") for m in visits] for term in _TERMS[1:]}
    if any(mk is not None for column in shifts_mk.values() for mk in column):
        yield table_of(
            words(phrase("certificate.point"), [values.point_symbol(m.point) for m in visits]),
            *(
                numbers(phrase(f"record.{term}_mk"), [values.signed(mk, 3) for mk in column])
                for term, column in shifts_mk.items()
            ),
            numbers("T₉₀ / K", [decimals(m.actual_t90_k, 5) for m in visits]),
        )
        yield Paragraph(phrase("record.shifts"), "note")


def applied_statement(result: Result, bases: Sequence[Calibration]) -> Phrase:
    """Return, for a reader who gets no table of them, the corrections made and the depths."""
    read = {m.point for m in result.measurements if not (m.finished_w or m.stage)}
    groups: dict[str, list[Text]] = {"applied": [], "not_applied": []}
    in_baths = result.prt and all(m.temperature_source != "cell" for m in result.measurements)
    terms = _TERMS[:1] if in_baths else _TERMS  # the others are those of a cell
    for term in terms if read and (bases or result.prt) else ():
        points = _corrected_at(result, bases, term)
        name = phrase(f"certificate.term_{term}")
        if points and term == "self_heating" and len(bases) > 1:
            name = phrase("certificate.to_zero_power_only", term=name)
        elif points and read - set(points):
            name = phrase(
                "certificate.only_at", term=name, points=[*map(values.point_symbol, points)]
            )
        groups["applied" if points else "not_applied"].append(name)
    if any(m.resistor_warming_ppm for m in result.measurements):
        groups["applied"].append(phrase("standards.term_warming"))
    return joined(_applied_and_not(groups["applied"], groups["not_applied"]), _depths(result))


def _applied_and_not(applied: list[Text], others: list[Text]) -> Phrase:
    rest = "certificate.not_applied" if applied else "certificate.only_not_applied"
    return joined(
        phrase("certificate.applied", terms=applied) if applied else "",
        phrase(rest, terms=others) if others else "",
    )


def _corrected_at(result: Result, bases: Sequence[Calibration], term: str) -> list[str]:
    """Return the points at which a correction was made. A PRT's shift the temperature itself."""
    rows = (row for calibration in bases for row in calibration.corrections)
    points = [row.point for row in rows if _ohms(row, term) is not None]
    if result.prt and (term != "self_heating" or result.prt.basis == "zero-power"):
        points = [m.point for m in result.measurements if getattr(m, f"{term}_mk") is not None]
    return list(dict.fromkeys(points))


def _depths(result: Result) -> Text:
    by_point: dict[str, dict[str, None]] = {}
    for each in result.measurements:
        if each.depth_m is not None:
            by_point.setdefault(each.point, {})[values.trimmed(each.depth_m * 100, 2)] = None
    depths: list[Text] = [
        phrase("certificate.depth_at", point=values.point_symbol(point), depth="/".join(cm))
        for point, cm in by_point.items()
    ]
    return phrase("certificate.depths", depths=depths) if depths else ""


def corrections_statement(result: Result, calibration: Calibration) -> Phrase:
    """Return which corrections were applied on this basis, and which were not."""
    applied = [
        term
        for term in _TERMS
        if any(_ohms(correction, term) is not None for correction in calibration.corrections)
    ]
    names = {term: phrase(f"certificate.term_{term}") for term in _TERMS}
    made = _applied_and_not(
        [names[term] for term in applied], [names[term] for term in _TERMS if term not in applied]
    )
    return joined(phrase("certificate.on_basis", basis=basis_name(result, calibration)), made)


def _ohms(correction: Correction, term: str) -> float | None:
    ohm: float | None = getattr(correction, f"{term}_ohm")
    return ohm


def _corrections_table(result: Result, rows: Sequence[Correction], r_tpw_ohm: float) -> Table:
    visits = [result.measurements[row.measurement] for row in rows]
    places = values.ohm_places(r_tpw_ohm)
    read = [not visit.finished_w for visit in visits]  # a finished W has no reading behind it

    def ohms(column: Iterable[float]) -> list[Text]:
        cells = zip(column, read, strict=True)
        return [decimals(ohm, places) if was_read else NONE for ohm, was_read in cells]

    def term_column(term: str) -> Filled:
        cells = [_term(row, visit, term, places) for row, visit in zip(rows, visits, strict=True)]
        if term in _ALWAYS_SHOWN and set(cells) == {NONE} and any(read) and not result.prt:
            cells = [phrase("certificate.none_applied")] * len(rows)
        return numbers(phrase(f"certificate.column_{term}"), cells)

    return table_of(
        words(phrase("certificate.point"), [values.point_symbol(row.point) for row in rows]),
        words(phrase("certificate.stage"), [visit.stage for visit in visits]),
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
