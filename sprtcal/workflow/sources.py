"""Finding the calibration that a table or a conversion works from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.certified import CertifiedCurve
from sprtcal.documents.result_json import is_json, read_results
from sprtcal.documents.source import Source
from sprtcal.errors import Caution, SprtcalError, caution
from sprtcal.its90._points import TPW_K
from sprtcal.lab.folder import find_lab
from sprtcal.lab.model import Lab
from sprtcal.reduction.model import Calibration, Fit
from sprtcal.reduction.scale import as_millikelvin
from sprtcal.text import message
from sprtcal.text.numbers import significant
from sprtcal.workflow.files import read_run_file
from sprtcal.workflow.records import record_of
from sprtcal.workflow.reduction import RUN_SUFFIXES, reduce_data
from sprtcal.workflow.stored import RecordsError

_FILE_ENDINGS = (*RUN_SUFFIXES, ".json", ".pdf")
_FAR_R_TPW_MK = 25.0  # several times what an SPRT drifts between calibrations


class SourceError(SprtcalError):
    """The source does not hold the calibration that was asked for."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Choice:
    """Which part of a source is meant. By default: its leading basis and every certified fit."""

    serial: str | None = None
    basis: str | None = None
    subranges: Sequence[int] = ()
    r_tpw_ohm: float | None = None  # the user's own, in place of the calibration's


@dataclass(frozen=True, slots=True)
class _Found:
    name: str
    results: Sequence[Result]
    number: str = ""
    warnings: tuple[Caution, ...] = ()


def lab_for(source: str, lab_folder: Path | None) -> Lab:
    """Return the lab that was named, else the one above the source file or the working folder."""
    return find_lab(lab_folder, Path(source) if _names_a_file(source) else None)


def open_source(source: str, lab: Lab, choice: Choice | None = None) -> Source:
    """Open a run file, a result JSON, a certificate's PDF, or a number in the lab's ledger."""
    if _names_a_file(source):
        return _chosen(_in_file(Path(source), lab), choice or Choice())
    if lab.folder is None:
        raise SourceError(message("source.neither", source=source))
    return numbered_source(lab, source, choice)


def numbered_source(lab: Lab, number: str, choice: Choice | None = None) -> Source:
    """Open a document in the lab's ledger. `number` is never taken for the name of a file."""
    record = record_of(lab, number)
    found = _Found(number, [record.result], record.entry.number or "", record.warnings)
    return _chosen(found, choice or Choice())


def _names_a_file(source: str) -> bool:
    try:
        return source.lower().endswith(_FILE_ENDINGS) or Path(source).is_file()
    except OSError:  # no file could have such a name
        return False


def _in_file(path: Path, lab: Lab) -> _Found:
    data, name = read_run_file(path), str(path)
    if data.startswith(b"%PDF") or path.suffix.lower() == ".pdf":
        return _in_pdf(data, name, lab)
    if is_json(data) or path.suffix.lower() == ".json":
        return _Found(name, read_results(data, name))
    return _Found(name, reduce_data(data, name, lab).results)


def _in_pdf(data: bytes, name: str, lab: Lab) -> _Found:
    from sprtcal.documents.pdf.attachments import attached_result

    result_json, number = attached_result(data, name)
    results = read_results(result_json, name)
    if number is None:
        return _Found(name, results, warnings=(caution("draft", message("source.draft")),))
    return _Found(name, results, number, _standing(results, number, lab))


def _standing(results: Sequence[Result], number: str, lab: Lab) -> tuple[Caution, ...]:
    """Return what the lab's ledger has to say against a PDF, if it knows the number."""
    if lab.folder is None:
        return ()
    try:
        record = record_of(lab, number)
    except RecordsError:
        return ()
    if record.result in results:
        return record.warnings
    return (caution("not-in-ledger", message("source.differs", number=number)),)


def _chosen(found: _Found, choice: Choice) -> Source:
    result = _result(found, choice.serial)
    calibration = _calibration(result, choice.basis)
    r_tpw_ohm = calibration.r_tpw_ohm if choice.r_tpw_ohm is None else choice.r_tpw_ohm
    curve = CertifiedCurve(r_tpw_ohm, _fits(result.serial, calibration, choice.subranges))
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


def _result(found: _Found, serial: str | None) -> Result:
    if not found.results:
        raise SourceError(message("source.empty", source=found.name))
    serials = list(dict.fromkeys(result.serial for result in found.results))
    if serial is None:
        meant = [result for result in found.results if result.role == "test"] or found.results
    else:
        meant = [r for r in found.results if r.serial.casefold() == serial.strip().casefold()]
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
    if not result.calibrations:
        raise SourceError(message("source.nothing_certified", serial=result.serial))
    for calibration in result.calibrations:
        if basis in (None, calibration.basis):
            return calibration
    bases = [calibration.basis for calibration in result.calibrations]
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
