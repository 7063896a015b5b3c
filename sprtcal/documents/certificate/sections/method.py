"""The sections on the method, the conditions and the traceability."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.prt import errors
from sprtcal.documents.certificate.sections.arrival import annealing
from sprtcal.documents.certificate.sections.corrections import applied_statement
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph
from sprtcal.documents.layout.columns import table_of, words
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.its90.internal import CELSIUS_K, SUBRANGES
from sprtcal.reduction.model import Ambient, Calibration, ReferenceReading, UsedStandard
from sprtcal.reduction.scale import WATER
from sprtcal.runs.model import DocumentType
from sprtcal.text import Language, say
from sprtcal.text.numbers import decimals, with_minus_signs

_PLAIN_PROCEDURES = ("ITS-90", "PRT")  # these name a scale or a kind of work, and no document
_KINDS = ("cell", "resistor", "bridge", "reference")


def procedure_title(result: Result, wording: DocumentType) -> Text:
    """Return the procedure as it is cited. A calibration cites no title that says verification."""
    titles = Phrase(result.reporting.title, result.reporting.title_zh)
    if wording == "verification":
        return titles or result.procedure

    def cited(language: Language) -> str:
        title = titles.text(language).replace(say("certificate.regulation_words", language), "")
        unfit = say("certificate.verification_stem", language) in title.lower()
        return result.procedure if unfit or not title else title

    title = Phrase(cited("en"), cited("zh"))
    return phrase("certificate.after", title=title) if result.reporting.regulation else title


def method_title(result: Result, issue: Issue) -> Phrase:
    """Return the method, by fixed points or by comparison, and the lab's own procedure for it."""
    sources = {
        m.temperature_source for m in result.measurements if m.point != WATER and not m.stage
    }
    sources = sources or {m.temperature_source for m in result.measurements}
    compared = bool(sources & {"references", "typed"})
    realised = bool(sources & {"cell", "vapour-pressure"})
    kind = "mixed" if compared and realised else "comparison" if compared else "fixed_points"
    own = Phrase(issue.letterhead.procedure, issue.letterhead.procedure_zh)
    cites = issue.wording == "calibration" and result.procedure not in _PLAIN_PROCEDURES
    cited = procedure_title(result, issue.wording) if cites else ""
    return joined(phrase(f"certificate.by_{kind}"), cited, own, en="; ", zh="；")


def method_statement(result: Result) -> Phrase:
    """Return how the temperatures were set, and how W was formed."""
    if result.method.thermometer == "PRT":
        return errors.method_statement(result)
    used = [each for each in result.measurements if not each.stage and not each.finished_w]
    if result.points_only and all(each.point == WATER for each in result.measurements):
        mean = result.method.tpw_pairing == "first-and-last"
        which = phrase("certificate.pairing_first-and-last" if mean else "arrival.last_water")
        return joined(phrase("arrival.only_water"), which if len(used) > 1 else "")
    by_source: dict[str, dict[str, None]] = {}
    for measurement in used:
        by_source.setdefault(measurement.temperature_source, {})[measurement.point] = None
    sentences = [
        phrase(f"certificate.source_{source}", points=[values.point_symbol(p) for p in points])
        for source, points in by_source.items()
    ]
    if any(measurement.finished_w for measurement in result.measurements):
        sentences.append(phrase("certificate.finished_w"))
    if any(measurement.point == WATER for measurement in used):
        sentences.append(phrase(f"certificate.pairing_{result.method.tpw_pairing}"))
    return joined(phrase("certificate.scale"), *sentences)


def method_blocks(result: Result, issue: Issue, bases: Sequence[Calibration]) -> list[Block]:
    """Return the section on the method, the conditions, and the corrections made to `bases`."""
    details, wording = result.details, issue.wording
    verification = phrase(f"certificate.{result.verification}") if wording == "verification" else ""
    rows: dict[str, Text] = {
        "basis_of_verification": procedure_title(result, wording) if verification else "",
        f"method_of_{wording}": method_title(result, issue),
        "kind_of_verification": verification,
        "record_number": details.record_number,
        "place": details.place or phrase("certificate.not_recorded"),
        "ambient": _ambient(result.ambient),
        "condition": details.condition,
        "annealing": annealing(details),
    }
    fields = [(phrase(f"certificate.{key}"), text) for key, text in rows.items() if text]
    statement = joined(method_statement(result), _slope(result), applied_statement(result, bases))
    return [Heading(phrase("certificate.method")), Fields(fields), Paragraph(statement)]


def _slope(result: Result) -> Text:
    """Return a procedure's fixed slope, without which nobody could reproduce its millikelvins."""
    fixed = result.method.ohm_per_kelvin
    if not (fixed and result.calibrations):
        return ""
    return phrase("certificate.fixed_slope", slope=values.trimmed(fixed, 6))


def _ambient(ambient: Ambient) -> Phrase:
    return joined(*_ambient_parts(ambient), en="; ", zh="；") or phrase("certificate.not_recorded")


def _ambient_parts(ambient: Ambient) -> Iterator[Text]:
    if ambient.temperature_k is not None:
        celsius = decimals(round(ambient.temperature_k - CELSIUS_K, 9), 1)
        yield phrase("certificate.ambient_temperature", value=with_minus_signs(celsius))
    if ambient.relative_humidity is not None:
        percent = decimals(round(100 * ambient.relative_humidity, 9), 0)
        yield phrase("certificate.ambient_humidity", value=percent)
    if ambient.pressure_pa is not None:
        yield phrase("certificate.ambient_pressure", value=decimals(ambient.pressure_pa / 1000, 1))


def traceability_statement(result: Result) -> Phrase:
    """Return what the results are traceable through. It is claimed only on some evidence."""
    lacking: list[Text] = [each.name for each in result.standards if not each.certificate_number]
    if len(lacking) < len(result.standards):
        gap = phrase("certificate.partly_certified", names=lacking) if lacking else ""
        return joined(phrase("certificate.traceable"), gap)
    return phrase("certificate.uncertified" if result.standards else "certificate.no_standards")


def traceability_blocks(result: Result) -> Iterator[Block]:
    """Yield the section on the standards that were used."""
    yield Heading(phrase("certificate.traceability"))
    yield Paragraph(traceability_statement(result))
    if result.standards:
        titles = ("name", "kind", "value", "uncertainty", "certificate", "valid")
        rows = (_standard_row(result, standard) for standard in result.standards)
        columns = zip(titles, zip(*rows, strict=True), strict=True)
        yield table_of(*(words(phrase(f"certificate.standard_{t}"), cells) for t, cells in columns))


def standard_kind(standard: UsedStandard) -> Text:
    """Return what kind of standard it is: sprtcal's word, or the lab's own."""
    return phrase(f"certificate.kind_{standard.kind}") if standard.kind in _KINDS else standard.kind


def standard_uncertainty(result: Result, standard: UsedStandard) -> str:
    """Return a standard's uncertainty: a reference's where it was used, or else as it was typed."""
    readings = _readings_of(result, standard)
    if standard_mk := max((each.standard_uncertainty_mk or 0 for each in readings), default=0):
        return f"u = {values.uncertainty(standard_mk)} mK"
    if standard.uncertainty and standard.k:
        return f"{standard.uncertainty} (k = {standard.k:g})"
    return standard.uncertainty


def standard_range(result: Result, standard: UsedStandard) -> Text:
    """Return a standard's range as it was typed; or else its value, its point or its subranges."""
    value = f"{values.trimmed(standard.value_ohm, 9)} Ω" if standard.value_ohm else ""
    known = standard.range or value or values.point_symbol(standard.point)
    return known or _range(_readings_of(result, standard))


def _readings_of(result: Result, standard: UsedStandard) -> list[ReferenceReading]:
    return [
        reading
        for measurement in result.measurements
        for reading in measurement.references
        if (standard.kind, standard.name) == ("reference", reading.serial)
    ]


def _standard_row(result: Result, standard: UsedStandard) -> list[Text]:
    readings = _readings_of(result, standard)
    is_sprt = all(each.subrange and not each.measured_k for each in readings)
    is_unknown = result.prt and standard.kind == "reference" and not readings
    cells = [
        standard.name,
        standard_kind(standard)
        if is_sprt and not is_unknown
        else phrase("prt_documents.reference"),
        standard_range(result, standard),
        standard_uncertainty(result, standard),
        standard.certificate_number,
        standard.valid_until.isoformat() if standard.valid_until else "",
    ]
    return [cell or values.NONE for cell in cells]


def _range(readings: Sequence[ReferenceReading]) -> Text:
    """Return the range of the subranges in which a reference thermometer was used."""
    used = [SUBRANGES[each.subrange] for each in readings if each.subrange and not each.measured_k]
    ends_k = [end_k for subrange in used for end_k in (subrange.low_k, subrange.high_k)]
    ends_k += [end_k for each in readings for end_k in each.measured_k or ()]
    if not ends_k:
        return ""
    low_k, high_k = min(ends_k), max(ends_k)
    return phrase("certificate.range", low=values.kelvin(low_k), high=values.kelvin(high_k))
