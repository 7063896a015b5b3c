"""Findings on a reference's certificate: its range, and whether the lab has a later word on it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.diagnostics.equipment import DRIFTED_MK
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Finding, beyond, within
from sprtcal.reduction.measure.references import ReferenceThermometer, converted
from sprtcal.reduction.model import ReferenceReading
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.scale import MK_PER_K, as_millikelvin, rough_t90_k
from sprtcal.runs.model import RecordedValues, ThermometerEntry
from sprtcal.runs.values.point_names import named_temperature_k
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_NEAR_RANGE_K = 1.0  # as far as a curve serves beyond its ends
_COVERAGE = 2
_END = r"([-+]?\d+(?:\.\d+)?)(°[CF]|[CK])?"
_RANGE = re.compile(rf"(?:from)?\(?{_END}(?:to|\.\.\.?|[-~〜至到]){_END}\)?(°[CF]|[CK])?", re.I)
_DASHES = str.maketrans("−–—", "---")


class _Reading(NamedTuple):
    """What a reference read, and whether that rests on an R(TPW) from before the run."""

    read: ReferenceReading
    on_stored_r_tpw: bool


def findings(trace: Trace) -> Iterator[Finding]:
    """Yield the findings on each reference that gave this thermometer a temperature."""
    records = {each.serial: each for each in trace.run.reference_records}
    for reference, _ in trace.references:
        entry = reference.series.entry
        if not (readings := list(_readings(reference, trace))):
            continue
        yield from _outside_range(entry, [each.read.t90_k for each in readings])
        if own := records.get(entry.serial):
            if own.unknown_number:
                yield _other_certificate(entry, own.unknown_number)
            if own.has_present_r_tpw:  # it is judged as a water point that the run measures
                if any(each.on_stored_r_tpw for each in readings):
                    yield from _typed_r_tpw(entry, own.values)
                readings = [each._replace(on_stored_r_tpw=False) for each in readings]
            stale = (f for each in readings for f in _stale(entry, each, own.values))
            yield from sorted(stale, key=lambda finding: -abs(finding.size))[:1]


def typed_range_k(text: str) -> tuple[float, float] | None:
    """Return the ends of a range that is plainly two temperatures, the lower first, with a unit."""
    plain = "".join(unicodedata.normalize("NFKC", text).translate(_DASHES).split())
    if not (found := _RANGE.fullmatch(plain)):
        return None
    low, low_unit, high, high_unit, common = found.groups()
    if not (unit := high_unit or common):
        return None
    low_k = named_temperature_k(f"{low} {low_unit or unit}")
    high_k = named_temperature_k(f"{high} {unit}")
    return None if low_k is None or high_k is None or low_k >= high_k else (low_k, high_k)


def _readings(reference: ReferenceThermometer, trace: Trace) -> Iterator[_Reading]:
    has_water = bool(reference.water and reference.water.places)
    ratios = {(s.visit.point, s.number) for s in reference.series.samples if s.finished_w}
    for sample, measurement in zip(trace.series.samples, trace.measurements, strict=True):
        stored = not has_water and (sample.visit.point, sample.number) not in ratios
        for read in measurement.references:
            if read.serial == reference.series.entry.serial:
                yield _Reading(read, stored)


def _outside_range(entry: ThermometerEntry, read_k: Sequence[float]) -> Iterator[Finding]:
    if ends_k := typed_range_k(entry.range):
        size_k, t90_k = max((max(ends_k[0] - t, t - ends_k[1], 0.0), t) for t in read_k)
        values = {"serial": entry.serial, "where": celsius_name(t90_k, 1), "range": entry.range}
        yield Finding(
            kind="outside-range",
            says=message("references.outside_range", **values, k=decimals(size_k, 1)),
            size=size_k,
            unit="K",
            warns=within(_NEAR_RANGE_K),
            holds=beyond("max_beyond_range_k"),
            place=entry.at("range"),
        )


def _other_certificate(entry: ThermometerEntry, named: str) -> Finding:
    values = {"serial": entry.serial, "named": named, "used": entry.certificate_number}
    return Finding(
        kind="other-certificate",
        says=message("references.other_certificate", **values),
        size=1,
        unit="",
        warns=within(0),
        holds=lambda _: within(0),
        place=entry.at("certificate_number"),
    )


def _named(record: RecordedValues) -> Message:
    key = "references.numbered" if record.number else "references.unnumbered"
    return message(key, number=record.number, date=record.date)


def _typed_r_tpw(entry: ThermometerEntry, records: Sequence[RecordedValues]) -> Iterator[Finding]:
    if records and entry.r_tpw_ohm:
        size_mk = as_millikelvin(entry.r_tpw_ohm / records[0].r_tpw_ohm - 1, TPW_K)
        values = {"serial": entry.serial, "record": _named(records[0])}
        yield Finding(
            kind="reference-drift",
            says=message("references.typed_r_tpw", **values, mk=decimals(size_mk, 1)),
            size=size_mk,
            warns=within(DRIFTED_MK),
            holds=beyond("max_reference_drift_mk"),
            place=entry.at("r_tpw_ohm"),
        )


def _stale(
    entry: ThermometerEntry, reading: _Reading, records: Sequence[RecordedValues]
) -> Iterator[Finding]:
    """Set a temperature against what the newest curve and the newest R(TPW) on record give.

    What lies within the reference's own U is in the certificate's uncertainty already.
    """
    read, size_mk, source = reading.read, 0.0, None
    w = read.resistance_ohm / read.r_tpw_ohm
    for each in records:
        found = converted(each.curves, w)
        if source is None and reading.on_stored_r_tpw and (found or not each.curves):
            size_mk = as_millikelvin(w - read.resistance_ohm / each.r_tpw_ohm, rough_t90_k(w))
            source = each
        if found:
            by_curve_mk = (read.t90_k - found[1]) * MK_PER_K
            source = source if source and abs(size_mk) > abs(by_curve_mk) else each
            size_mk += by_curve_mk
            break
    if source is None:
        return
    expanded_mk = _COVERAGE * (read.standard_uncertainty_mk or 0.0)
    yield Finding(
        kind="stale-reference",
        says=message(
            "references.stale_curve" if source.curves else "references.stale_r_tpw",
            serial=entry.serial,
            where=celsius_name(read.t90_k, 1),
            mk=decimals(size_mk, 1),
            record=_named(source),
            ohm=f"{source.r_tpw_ohm:.8g}",
        ),
        size=size_mk,
        warns=within(max(DRIFTED_MK, expanded_mk)),
        holds=beyond("max_reference_drift_mk", least=expanded_mk),
        place=entry.cells.get("r_tpw_ohm") or entry.at("serial"),
    )
