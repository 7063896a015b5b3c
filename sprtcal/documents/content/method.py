"""The sections on the method, the conditions and the traceability."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.blocks import Block, Fields, Heading, Paragraph
from sprtcal.documents.content.columns import table_of, words
from sprtcal.documents.content.wording import Phrase, Text, joined, phrase
from sprtcal.its90._points import CELSIUS_K
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Ambient, ReferenceReading, UsedStandard
from sprtcal.reduction.scale import WATER
from sprtcal.runs.model import DocumentType
from sprtcal.text import Language, say
from sprtcal.text.numbers import decimals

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


def method_statement(result: Result) -> Phrase:
    """Return how the temperatures were set, and how W was formed."""
    used = [each for each in result.measurements if not each.stage and not each.finished_w]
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


def method_blocks(result: Result, wording: DocumentType) -> list[Block]:
    """Return the section on the method and the conditions."""
    details = result.details
    verification = phrase(f"certificate.{result.verification}") if wording == "verification" else ""
    rows: dict[str, Text] = {
        f"basis_of_{wording}": procedure_title(result, wording),
        "kind_of_verification": verification,
        "record_number": details.record_number,
        "place": details.place or phrase("certificate.not_recorded"),
        "ambient": _ambient(result.ambient),
        "condition": details.condition,
    }
    fields = [(phrase(f"certificate.{key}"), text) for key, text in rows.items() if text]
    heading = Heading(phrase("certificate.method"))
    return [heading, Fields(fields), Paragraph(method_statement(result))]


def _ambient(ambient: Ambient) -> Phrase:
    return joined(*_ambient_parts(ambient), en="; ", zh="；") or phrase("certificate.not_recorded")


def _ambient_parts(ambient: Ambient) -> Iterator[Text]:
    if ambient.temperature_k is not None:
        celsius = decimals(round(ambient.temperature_k - CELSIUS_K, 9), 1)
        yield phrase("certificate.ambient_temperature", value=celsius)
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


def _standard_row(result: Result, standard: UsedStandard) -> list[Text]:
    readings = [
        reading
        for measurement in result.measurements
        for reading in measurement.references
        if (standard.kind, standard.name) == ("reference", reading.serial)
    ]
    standard_mk = max((each.standard_uncertainty_mk or 0 for each in readings), default=0)
    value = f"{values.trimmed(standard.value_ohm, 9)} Ω" if standard.value_ohm else ""
    cells = [
        standard.name,
        standard_kind(standard),
        value or values.point_symbol(standard.point) or _range(readings),
        f"{values.uncertainty(standard_mk)} mK" if standard_mk else "",
        standard.certificate_number,
        standard.valid_until.isoformat() if standard.valid_until else "",
    ]
    return [cell or values.NONE for cell in cells]


def _range(readings: Sequence[ReferenceReading]) -> Text:
    """Return the range of the subranges in which a reference thermometer was used."""
    if not (used := [SUBRANGES[reading.subrange] for reading in readings]):
        return ""
    low_k, high_k = min(each.low_k for each in used), max(each.high_k for each in used)
    return phrase("certificate.range", low=values.kelvin(low_k), high=values.kelvin(high_k))
