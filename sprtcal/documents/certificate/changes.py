"""What an amendment changes: each value that differs between two results, old and new."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from functools import cache
from typing import get_args

from sprtcal.acceptance.model import Result, title_key
from sprtcal.documents.certificate.prt.errors import tolerance_name
from sprtcal.documents.certificate.sections.arrival import annealing
from sprtcal.documents.layout.wording import Phrase, Text, one_line, phrase
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.lab.model import Lab
from sprtcal.reduction.calibrate.curve import fitted_curve
from sprtcal.reduction.model import Calibration, Details, FittedCurve, Measurement, Prt
from sprtcal.reduction.scale import nominal_k
from sprtcal.text import DocumentLanguage, plain_keys
from sprtcal.text.numbers import scientific, significant

Amended = tuple[str, str, str]
_Values = Iterator[tuple[Text, object]]

NOTHING = "–"
_FIGURES = 10  # enough to show any change that matters, and to hide the noise of a refit


def changes_between(old: Result, new: Result, language: DocumentLanguage) -> tuple[Amended, ...]:
    """Return the label, old text and new text of each value that differs, worded in `language`."""
    before, after = _listed(old, language), _listed(new, language)
    pairs = ((k, before.get(k, NOTHING), after.get(k, NOTHING)) for k in after | before)
    return tuple((label, was, now) for label, was, now in pairs if was != now)


def language_change(old: str, new: DocumentLanguage) -> tuple[Amended, ...]:
    """Return the change of a document's language, if there is one."""
    return ((one_line(phrase("changes.language"), new), old, new),) if old != new else ()


def letterhead_changes(old: Lab, new: Lab, language: DocumentLanguage) -> tuple[Amended, ...]:
    """Return the changes to what a document prints of the lab, and to the key that signs it."""
    before, after = _printed_settings(old), _printed_settings(new)
    return tuple(
        (one_line(phrase("amending.letterhead", name=name), language), was, after[name])
        for name, was in before.items()
        if was != after[name]
    )


def software_change(old: str, new: str, language: DocumentLanguage) -> tuple[Amended, ...]:
    """Return the change of the version that prints a document, if there is one."""
    return ((one_line(phrase("amending.software"), language), old, new),) if old != new else ()


def working_change(number: str, language: DocumentLanguage) -> Amended:
    """Return the row that stands for a difference in values that are not listed one by one."""
    texts = phrase("amending.working"), phrase("amending.as_in", number=number)
    label, was = (one_line(text, language) for text in texts)
    return label, was, one_line(phrase("amending.as_here"), language)


def outside_label(
    label: str, origins: Sequence[str], language: DocumentLanguage, *, partly: bool
) -> str:
    """Return a change's label, with what caused it besides the run file, if anything did."""
    if not origins:
        return label
    names: list[Text] = [phrase(f"amending.origin_{origin}") for origin in origins]
    note = phrase("amending.partly_outside" if partly else "amending.outside", origins=names)
    return f"{label} {one_line(note, language)}"


def change_label(label: str) -> Text:
    """Return a listed change's label in both languages, if it is one that names no point."""
    return _plain_labels().get(label, label)


@cache
def _plain_labels() -> dict[str, Phrase]:
    """The ledger keeps a label only as its document printed it."""
    names = ("serial", "procedure", *(field.name for field in fields(Details)))
    keys = [f"columns.{name}" for name in names] + ["certificate.annealing"]
    keys += plain_keys("changes")
    languages = get_args(DocumentLanguage)
    return {one_line(each, language): each for each in map(phrase, keys) for language in languages}


def _printed_settings(lab: Lab) -> dict[str, str]:
    values = {field.name: getattr(lab.letterhead, field.name) for field in fields(lab.letterhead)}
    values["signing_key"] = lab.signing_key and lab.signing_key.name
    return {name: _setting(value) or NOTHING for name, value in values.items()}


def _setting(value: object) -> str:
    if isinstance(value, frozenset):
        return ", ".join(sorted(value))
    if isinstance(value, tuple):
        return "; ".join(map(_setting, value))
    if isinstance(value, bytes):  # an image
        return f"SHA-256 {hashlib.sha256(value).hexdigest()[:8]}"
    return "" if value is None else str(value)


def _listed(result: Result, language: DocumentLanguage) -> dict[str, str]:
    return {
        one_line(label, language): _shown(value, language)
        for label, value in _values(result)
        if value not in (None, "")
    }


def _shown(value: object, language: DocumentLanguage) -> str:
    if isinstance(value, bool):
        return one_line(phrase("checks.pass" if value else "checks.fail"), language)
    if isinstance(value, float):
        digits = significant(value, _FIGURES)
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return one_line(value, language) if isinstance(value, Phrase) else str(value)


def _values(result: Result) -> _Values:
    ambient, inspection = result.ambient, result.inspection
    typed = {"serial": result.serial, "procedure": result.procedure, **asdict(result.details)}
    del typed["annealing_temperature_k"], typed["annealing_time_s"]
    yield phrase("certificate.annealing"), annealing(result.details) or None
    yield from ((phrase(f"columns.{name}"), value) for name, value in typed.items())
    named = {
        "verdict": phrase(f"checks.{result.verdict}"),
        "verification": phrase(f"changes.{result.verification}"),
        "temperature": ambient.temperature_k and ambient.temperature_k - CELSIUS_K,
        "wet_bulb": ambient.wet_bulb_k and ambient.wet_bulb_k - CELSIUS_K,
        "dew_point": ambient.dew_point_k and ambient.dew_point_k - CELSIUS_K,
        "humidity": ambient.relative_humidity and ambient.relative_humidity * 100,
        "pressure": ambient.pressure_pa,
        **asdict(inspection),
        "self_heating": result.self_heating_mk,
        "zero_power": result.zero_power_r_tpw_ohm,
    }
    yield from ((phrase(f"changes.{name}"), value) for name, value in named.items())
    for used in result.standards:
        facts = (used.name, used.certificate_number, used.valid_until)
        yield phrase("changes.standard", name=used.name), ", ".join(str(f) for f in facts if f)
        yield phrase("amending.resistor", name=used.name), used.value_ohm
    visits: Counter[str] = Counter()
    for measurement in result.measurements:
        visits[measurement.point] += 1
        visit = visits[measurement.point]
        yield from _readings(measurement, measurement.point + (f" ({visit})" if visit > 1 else ""))
    for row in result.exclusions:
        yield phrase("changes.excluded", point=row.point, value=str(row.value or "–")), row.reason
    for check in result.checks:
        yield (
            phrase("changes.accepted", check=phrase(title_key(check.id), id=check.id)),
            check.accepted_reason,
        )
    for change in result.changes:
        yield phrase("changes.previous", point=change.point), change.previous
    if result.calibrations:
        yield from _calibration(result.calibrations[0])
    if result.prt:
        yield from _prt(result.prt, result.curve)


def _readings(measurement: Measurement, point: str) -> _Values:
    for level in measurement.levels:
        current = "" if level.current_ma is None else f", {level.current_ma:.4g} mA"
        yield phrase("changes.reading", point=point + current), level.resistance_ohm
    yield phrase("changes.actual", point=point), measurement.actual_t90_k
    yield phrase("changes.depth", point=point), measurement.depth_m
    yield phrase("changes.cell_offset", point=point), measurement.cell_offset_mk
    yield phrase("changes.cell_pressure", point=point), measurement.pressure_pa
    texts = {"cell": measurement.cell, "stage": measurement.stage}
    for name, text in (texts | {"note": "; ".join(measurement.notes)}).items():
        yield phrase("changes.at", label=phrase(f"columns.{name}"), point=point), text


def _prt(prt: Prt, curve: FittedCurve | None) -> _Values:
    yield phrase("changes.basis"), prt.basis
    yield phrase("prt_documents.nominal"), prt.nominal_ohm
    yield phrase("prt_documents.tolerance"), prt.tolerance and tolerance_name(prt.tolerance)
    yield phrase("columns.curve_form"), prt.form
    for point in prt.points:
        place, error_mk, u_mk = point.measurement + 1, point.error_mk, point.expanded_uncertainty_mk
        yield phrase("prt_documents.error_at", place=place), error_mk and round(error_mk, 1)
        yield f"U(#{place}) / mK", u_mk and significant(u_mk, 2)
    for piece in fitted_curve(curve).pieces if curve else ():
        yield f"{piece.base_name} / Ω", piece.base_ohm
        yield from ((name, scientific(value, 8)) for name, value in piece.coefficients.items())


def _calibration(calibration: Calibration) -> _Values:
    yield phrase("changes.basis"), calibration.basis
    yield "R(TPW) / Ω", calibration.r_tpw_ohm
    for point in calibration.points:
        name = point.point if nominal_k(point.point) else f"{significant(point.t90_k, 4)} K"
        yield f"W({name})", point.w
        expanded_mk = point.expanded_uncertainty_mk
        yield f"U({name}) / mK", expanded_mk and significant(expanded_mk, 2)
    for fit in calibration.certified:
        for name, value in fit.coefficients.items():
            label = phrase("changes.coefficient", name=name, subrange=fit.subrange)
            yield label, scientific(value, 8)
