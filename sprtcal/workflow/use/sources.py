"""Finding the calibration that a table or a conversion works from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.dcc.reading import dcc_result, is_dcc
from sprtcal.documents.tables.source import Source
from sprtcal.errors import Caution, InputError, SprtcalError, caution, input_error
from sprtcal.its90.internal import TPW_K, is_monotonic
from sprtcal.lab.folder import find_lab
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import sha256
from sprtcal.reduction.calibrate.curve import (
    CertifiedCurve,
    SubrangeCurve,
    cvd_range_k,
    fitted_curve,
)
from sprtcal.reduction.model import Calibration, Fit, FittedCurve, Prt
from sprtcal.reduction.scale import as_millikelvin
from sprtcal.runs.blocks.thermometers import unusual_terms
from sprtcal.runs.coefficients import read_coefficients, typed_coefficients
from sprtcal.runs.identity import same_serial
from sprtcal.runs.model import ThermometerEntry
from sprtcal.storage.result_json import is_json, read_results
from sprtcal.text import message
from sprtcal.text.numbers import significant
from sprtcal.workflow.files import read_run_file
from sprtcal.workflow.issuing.repeats import same_result
from sprtcal.workflow.records.document import Record, record_of
from sprtcal.workflow.records.imported import imported_certificates, is_imported
from sprtcal.workflow.records.stored import DCC, RecordsError, ledger_of
from sprtcal.workflow.reduction import RUN_SUFFIXES, reduce_data

_FILE_ENDINGS = (*RUN_SUFFIXES, ".json", ".pdf", ".xml")
_FAR_R_TPW_MK = 25.0  # several times what an SPRT drifts between calibrations


class SourceError(SprtcalError):
    """The source does not hold the calibration that was asked for."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SourceChoice:
    """Which part of a source is meant. By default: its leading basis and every certified fit."""

    serial: str | None = None
    basis: str | None = None
    subranges: Sequence[int] = ()
    r_tpw_ohm: float | None = None  # the user's own, in place of the calibration's


@dataclass(frozen=True, slots=True)
class Found:
    """The results in one source, and the number of their document."""

    name: str
    results: Sequence[Result]
    number: str = ""
    warnings: tuple[Caution, ...] = ()


def lab_for(source: str, lab_folder: Path | None) -> Lab:
    """Return the lab that was named, else the one above the source file or the working folder."""
    return find_lab(lab_folder, Path(source) if names_a_file(source) else None)


def open_source(source: str, lab: Lab, choice: SourceChoice | None = None) -> Source:
    """Open a run file, a result JSON, coefficients, a PDF or DCC, or a number in the ledger."""
    if names_a_file(source):
        found = found_in(read_run_file(Path(source)), str(Path(source)), lab)
        return _chosen(found, choice or SourceChoice())
    if lab.folder is None:
        raise SourceError(message("source.neither", source=source))
    return numbered_source(lab, source, choice)


def numbered_source(lab: Lab, number: str, choice: SourceChoice | None = None) -> Source:
    """Open a document or an imported record. `number` is never taken for the name of a file."""
    if is_imported(lab, number):
        return _imported(lab, number, choice or SourceChoice())
    record = record_of(lab, number)
    found = Found(number, [record.result], record.entry.number or "", record.warnings)
    return _chosen(found, choice or SourceChoice())


def typed_source(text: str, lab: Lab, choice: SourceChoice | None = None) -> Source:
    """Open coefficients that were typed one to a line, as in `R0 = 100.01`."""
    return _chosen(
        _unchecked("", [typed_coefficients(text, lab.dialect)]), choice or SourceChoice()
    )


def names_a_file(source: str) -> bool:
    """Return whether a source is meant as a file, and not as a number."""
    try:
        return source.lower().endswith(_FILE_ENDINGS) or Path(source).is_file()
    except OSError:  # no file could have such a name
        return False


def is_a_document(data: bytes, name: str) -> bool:
    """Return whether a file is a PDF, a result JSON or a DCC, and so no table."""
    return _is_pdf(data, name) or _is_json(data, name) or is_dcc(data)


def _is_pdf(data: bytes, name: str) -> bool:
    return data.startswith(b"%PDF") or name.lower().endswith(".pdf")


def _is_json(data: bytes, name: str) -> bool:
    return is_json(data) or name.lower().endswith(".json")


def found_in(data: bytes, name: str, lab: Lab) -> Found:
    """Return the results in the bytes of a run file, a result JSON, coefficients, a PDF or DCC."""
    if _is_pdf(data, name):
        return _in_pdf(data, name, lab)
    if _is_json(data, name):
        return Found(name, read_results(data, name))
    if is_dcc(data):
        return _in_dcc(data, name, lab)
    try:
        return Found(name, reduce_data(data, name, lab).results)
    except InputError:
        if entries := read_coefficients(data, name, lab.dialect):
            return _unchecked(name, entries)
        raise


def _imported(lab: Lab, name: str, choice: SourceChoice) -> Source:
    """Open an imported certificate's coefficients. With no basis, they hold at the current."""
    certificates = [each for each in imported_certificates(lab, name) if each.coefficients]
    if not certificates:
        raise SourceError(message("importing.no_curve", number=name))
    by_basis: dict[tuple[str, str, object], dict[str, ThermometerEntry]] = {}
    for each in certificates:
        own = by_basis.setdefault((each.serial, each.manufacturer, each.date), {})
        for stated in each.coefficients:
            basis = stated.basis or "at-current"
            curves = (*(own[basis].curves if basis in own else ()), *stated.curves)
            own[basis] = ThermometerEntry(
                serial=each.serial, basis=basis, r_tpw_ohm=stated.r_tpw_ohm, curves=curves
            )
    entries = [own.get(choice.basis or "", next(iter(own.values()))) for own in by_basis.values()]
    found = _unchecked(name, entries)
    serial = _result(found, choice.serial).serial
    number = next(each.number for each in certificates if each.serial == serial)
    marked = caution("imported", message("importing.as_source", number=number or name))
    warnings = (marked, *(w for w in found.warnings if w.id != "typed-coefficients"))
    return _chosen(replace(found, number=number, warnings=warnings), choice)


def _unchecked(name: str, entries: Sequence[ThermometerEntry]) -> Found:
    warnings = [caution("typed-coefficients", message("coefficients.unchecked"))]
    for entry in entries:
        for own in filter(None, (curve.cvd for curve in entry.curves)):
            if cause := unusual_terms(entry.serial, own):
                warnings.append(caution("unusual-coefficients", cause))
            if not own.c and len(entries) == 1:
                warnings.append(caution("no-c-term", message("coefficients.no_c")))
    return Found(name, [_as_result(entry) for entry in entries], warnings=tuple(warnings))


def _as_result(entry: ThermometerEntry) -> Result:
    """Return the coefficients as the result of no procedure, which nothing speaks against."""
    result, basis = Result(serial=entry.serial, procedure="", verdict="pass"), entry.basis
    if own := next((curve.cvd for curve in entry.curves if curve.cvd), None):
        values = {"r0_ohm": own.r0_ohm, "a": own.a, "b": own.b, "c": own.c}
        low_k, high_k = cvd_range_k(own)
        curve = FittedCurve(form="CVD", coefficients=values, low_k=low_k, high_k=high_k)
        return replace(
            result, prt=Prt(basis=basis or "at-current", nominal_ohm=own.r0_ohm), curve=curve
        )
    if entry.r_tpw_ohm is None:
        raise input_error(entry.at("r_tpw_ohm"), message("coefficients.no_base"))
    fits = tuple(
        Fit(
            subrange=deviation.subrange,
            certified=True,
            coefficients=deviation.coefficients,
            points=(),
            monotonic=is_monotonic(deviation),
        )
        for deviation in filter(None, (curve.deviation for curve in entry.curves))
    )
    calibration = Calibration(basis=basis or "at-current", r_tpw_ohm=entry.r_tpw_ohm, fits=fits)
    return replace(result, calibrations=(calibration,))


def _in_dcc(data: bytes, name: str, lab: Lab) -> Found:
    result, number = dcc_result(data, name)
    if number is None:
        return Found(name, [result], warnings=(caution("draft", message("source.draft")),))
    if (record := _in_ledger(number, lab)) is None:
        return Found(name, [result], number)
    if record.entry.files[DCC] == sha256(data):
        return Found(name, [record.result], number, record.warnings)
    differs = caution("not-in-ledger", message("source.differs", number=number))
    return Found(name, [result], number, (differs, *record.warnings))


def _in_ledger(number: str, lab: Lab) -> Record | None:
    try:
        return record_of(lab, number) if lab.folder else None
    except RecordsError:
        return None


def _in_pdf(data: bytes, name: str, lab: Lab) -> Found:
    from sprtcal.documents.certificate.attachments import attached_result

    result_json, number = attached_result(data, name)
    results = read_results(result_json, name)
    if number is None:
        return Found(name, results, warnings=(caution("draft", message("source.draft")),))
    return Found(name, results, number, _standing(results, number, lab))


def _standing(results: Sequence[Result], number: str, lab: Lab) -> tuple[Caution, ...]:
    """Return what the lab's ledger has to say against a PDF, if it knows the number."""
    if (record := _in_ledger(number, lab)) is None:
        return ()
    with ledger_of(lab) as ledger:
        if any(same_result(ledger, record.entry, result) for result in results):
            return record.warnings
    return (caution("not-in-ledger", message("source.differs", number=number)),)


def _chosen(found: Found, choice: SourceChoice) -> Source:
    result = _result(found, choice.serial)
    if result.points_only:
        raise SourceError(message("arrival.no_curve", serial=result.serial))
    calibration = _calibration(result, choice.basis)
    r_tpw_ohm = calibration.r_tpw_ohm if choice.r_tpw_ohm is None else choice.r_tpw_ohm
    if result.curve:
        if choice.subranges:
            raise SourceError(message("prt_documents.no_subranges", serial=result.serial))
        base_ohm = fitted_curve(result.curve).base_ohm * (r_tpw_ohm / calibration.r_tpw_ohm)
        curve = fitted_curve(result.curve, base_ohm)
    else:
        fits = _fits(result.serial, calibration, choice.subranges)
        curve = CertifiedCurve(SubrangeCurve(r_tpw_ohm, fit) for fit in fits)
    warnings = list(found.warnings)
    if result.verdict != "pass":
        cause = message(f"source.verdict_{result.verdict}", serial=result.serial)
        warnings.append(caution("did-not-pass", cause))
    warnings += _about_own_r_tpw(r_tpw_ohm, calibration.r_tpw_ohm)
    return Source(
        result=result,
        calibration=calibration,
        curve=curve,
        number=found.number,
        warnings=tuple(warnings),
    )


def _result(found: Found, serial: str | None) -> Result:
    if not found.results:
        raise SourceError(message("source.empty", source=found.name))
    serials = list(dict.fromkeys(result.serial for result in found.results))
    if serial is None:
        meant = [result for result in found.results if result.role == "test"] or found.results
    else:
        meant = [r for r in found.results if same_serial(r.serial, serial)]
    if len(meant) == 1:
        return meant[0]
    if not meant:
        key = "source.no_such_serial"
    elif len({result.serial for result in meant}) > 1:
        key = "source.which_serial"
    else:
        key, serial = "source.repeated_serial", meant[0].serial
    raise SourceError(message(key, source=found.name, serial=serial, serials=serials))


def _calibration(result: Result, basis: str | None) -> Calibration:
    calibrations = result.calibrations
    if (prt := result.prt) and result.curve:
        r_tpw_ohm = fitted_curve(result.curve).r_tpw_ohm
        calibrations = (
            Calibration(basis=prt.basis, r_tpw_ohm=r_tpw_ohm, tpw_current_ma=prt.current_ma),
        )
    if not calibrations:
        key = "prt_documents.no_curve" if result.prt else "source.nothing_certified"
        raise SourceError(message(key, serial=result.serial))
    for calibration in calibrations:
        if basis in (None, calibration.basis):
            return calibration
    bases = [calibration.basis for calibration in calibrations]
    cause = message("source.no_such_basis", serial=result.serial, basis=basis, bases=bases)
    raise SourceError(cause)


def _fits(serial: str, calibration: Calibration, subranges: Sequence[int]) -> list[Fit]:
    certified = {fit.subrange: fit for fit in calibration.certified}
    if not certified:
        raise SourceError(message("source.nothing_certified", serial=serial))
    wanted = list(dict.fromkeys(subranges or certified))
    for subrange in wanted:
        values = {"serial": serial, "subrange": subrange, "subranges": list(certified)}
        if subrange not in certified:
            raise SourceError(message("source.not_certified", **values))
        if not certified[subrange].monotonic:
            raise SourceError(message("source.turns_back", **values))
    return [certified[subrange] for subrange in wanted]


def _about_own_r_tpw(used_ohm: float, certified_ohm: float) -> list[Caution]:
    shift_mk = as_millikelvin(used_ohm / certified_ohm - 1, TPW_K)
    if abs(shift_mk) <= _FAR_R_TPW_MK:
        return []
    cause = message(
        "source.far_r_tpw",
        used=f"{used_ohm:.10g}",
        certified=significant(certified_ohm, 9),
        shift=f"{shift_mk:.0f}",
    )
    return [caution("far-r-tpw", cause)]
