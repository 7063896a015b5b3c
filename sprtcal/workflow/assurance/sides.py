"""The two sides of a comparison: results of sprtcal's own, or a table of other people's values."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from sprtcal.acceptance.model import Result
from sprtcal.documents.reports.comparisons import Origin
from sprtcal.errors import Caution, InputError, caution
from sprtcal.lab.model import Lab
from sprtcal.reduction.calibrate.curve import CertifiedCurve, Curve, CvdCurve, SubrangeCurve
from sprtcal.reduction.comparisons.certificates import Statement, Value, statements_of
from sprtcal.reduction.model import CurveUncertainty, Fit
from sprtcal.reduction.scale import MK_PER_K, WATER, nominal_k
from sprtcal.runs.certificates import (
    OutsideCertificate,
    StatedCurves,
    StatedValue,
    holds_certificates,
    read_certificates,
)
from sprtcal.runs.identity import Identity
from sprtcal.runs.model import Basis
from sprtcal.runs.values.point_names import named_temperature_k
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import message
from sprtcal.workflow.assurance.import_slips import check_certificate
from sprtcal.workflow.files import read_run_file
from sprtcal.workflow.records.document import record_of
from sprtcal.workflow.records.imported import imported_certificates, is_imported, values_in
from sprtcal.workflow.use.sources import SourceError, found_in, is_a_document, lab_for, names_a_file

_COVERAGE = 2.0  # a table's uncertainties are brought to this, whatever k they were typed with


@dataclass(frozen=True, slots=True, kw_only=True)
class Account:
    """What one side says of one thermometer, on each basis. `None` is a basis not stated."""

    origin: Origin
    manufacturer: str = ""
    is_test: bool = True
    statements: Mapping[Basis | None, Statement]
    standards: frozenset[str] = frozenset()
    warnings: tuple[Caution, ...] = ()


@dataclass(frozen=True, slots=True)
class Side:
    """Every thermometer of one source."""

    name: str
    accounts: Sequence[Account]
    warnings: tuple[Caution, ...] = ()


def open_sides(a: str, b: str, lab_folder: Path | None) -> tuple[Lab, Side, Side]:
    """Open each source in its own lab or, if it has none, in the other's. A's lab comes first."""
    of_a, of_b = lab_for(a, lab_folder), lab_for(b, lab_folder)
    lab = of_a if of_a.folder else of_b
    return lab, open_side(a, lab), open_side(b, of_b if of_b.folder else of_a)


def open_side(source: str, lab: Lab) -> Side:
    """Open a file by its path, or else a document or an imported record by its number."""
    if names_a_file(source):
        return side_in(read_run_file(Path(source)), source, lab)
    if lab.folder is None:
        raise SourceError(message("source.neither", source=source))
    return numbered_side(lab, source)


def side_in(data: bytes, name: str, lab: Lab) -> Side:
    """Open a table like Previous, a run file, coefficients, a result JSON, a PDF or a DCC."""
    short = PurePath(name).name
    sheets = () if is_a_document(data, name) else read_sheets(data, name)
    if not (sheets and holds_certificates(sheets, lab.dialect)):
        return _of_results(data, name, lab)
    findings = Findings()
    certificates = read_certificates(sheets, name, lab.dialect, findings, dated=False)
    for certificate in certificates:
        check_certificate(certificate, findings)
    try:
        findings.raise_problems()
    except InputError as as_a_table:
        try:  # a short run file, or a list of coefficients, can pass for a faulty table
            return _of_results(data, name, lab)
        except InputError:
            raise as_a_table from None
    return Side(name, list(_accounts(certificates, short)), tuple(findings.warnings))


def numbered_side(lab: Lab, number: str) -> Side:
    """Open a document in the lab's ledger, or an imported record."""
    if not is_imported(lab, number):
        record = record_of(lab, number)
        own = record.entry.number or ""
        return Side(number, [_account(record.result, own, own)], record.warnings)
    accounts = _accounts(imported_certificates(lab, number), "")
    return Side(number, [replace(a, origin=replace(a.origin, imported=True)) for a in accounts])


def _of_results(data: bytes, name: str, lab: Lab) -> Side:
    found = found_in(data, name, lab)
    accounts = [_account(result, PurePath(name).name, found.number) for result in found.results]
    return Side(name, accounts, found.warnings)


def _account(result: Result, source: str, number: str) -> Account:
    doubts = []
    if result.verdict != "pass":
        cause = message(f"source.verdict_{result.verdict}", serial=result.serial)
        doubts.append(caution("did-not-pass", cause))
    return Account(
        origin=Origin(source=source, serial=result.serial, number=number, date=result.details.date),
        manufacturer=result.details.manufacturer,
        is_test=result.role == "test",
        statements=dict(statements_of(result).items()),
        standards=frozenset(standard.name for standard in result.standards),
        warnings=tuple(doubts),
    )


def _accounts(certificates: Sequence[OutsideCertificate], source: str) -> Iterator[Account]:
    """Yield each thermometer with its newest value at each point."""
    by_thermometer: dict[Identity, list[OutsideCertificate]] = {}
    for each in sorted(certificates, key=lambda each: each.date or dt.date.min):
        own = Identity.of(each.serial, each.manufacturer)
        known = next((other for other in by_thermometer if other.may_be(own)), own)
        by_thermometer.setdefault(known, []).append(each)
    for own_certificates in by_thermometer.values():
        yield _newest(own_certificates, source)


def _newest(certificates: Sequence[OutsideCertificate], source: str) -> Account:
    last = certificates[-1]
    values: dict[tuple[Basis | None, str], StatedValue] = {}
    curves: dict[Basis | None, StatedCurves] = {}
    computed: set[tuple[Basis | None, str]] = set()
    passed_over: dict[str, None] = {}
    for certificate in certificates:
        if certificate.coefficients:  # a whole calibration, which no older value may be mixed into
            passed_over |= dict.fromkeys(point for _, point in values)
            values, curves = {}, {each.basis: each for each in certificate.coefficients}
        for value in values_in(certificate):
            key = (value.basis, value.point)
            passed_over |= dict.fromkeys([value.point] * (key in values))
            values[key] = value
            (computed.discard if value in certificate.values else computed.add)(key)
    statements = {
        basis: Statement(
            values=[_value(v, key in computed) for key, v in values.items() if key[0] == basis],
            curve=_curve(curves[basis]) if basis in curves else None,
        )
        for basis in dict.fromkeys([*(basis for basis, _ in values), *curves])
    }
    about = {"source": source or last.number, "points": list(passed_over)}
    several = [caution("several-values", message("compare.newest", **about))] * bool(passed_over)
    return Account(
        origin=Origin(source=source, serial=last.serial, number=last.number, date=last.date),
        manufacturer=last.manufacturer,
        is_test=not last.is_check,
        statements=statements,
        warnings=tuple(several),
    )


def _value(stated: StatedValue, from_curve: bool) -> Value:
    standard_k = stated.standard_uncertainty_k
    return Value(
        point=stated.point,
        t90_k=nominal_k(stated.point) or named_temperature_k(stated.point) or 0.0,
        value=stated.value,
        expanded_mk=None if standard_k is None else _COVERAGE * standard_k * MK_PER_K,
        from_curve=from_curve and stated.point != WATER,
    )


def _curve(stated: StatedCurves) -> CertifiedCurve | None:
    pieces: list[Curve] = []
    for curve in stated.curves:
        uncertainty = tuple(
            CurveUncertainty(
                t90_k=t, standard_mk=u * MK_PER_K, expanded_mk=_COVERAGE * u * MK_PER_K
            )
            for t, u in curve.uncertainty
        )
        if curve.cvd:
            pieces.append(CvdCurve(curve.cvd, curve.measured_k, uncertainty))
        elif deviation := curve.deviation:
            fit = Fit(
                subrange=deviation.subrange,
                certified=True,
                coefficients=dict(deviation.coefficients),
                points=(),
                uncertainty=uncertainty,
            )
            pieces.append(SubrangeCurve(stated.r_tpw_ohm, fit))
    return CertifiedCurve(pieces) if pieces else None
