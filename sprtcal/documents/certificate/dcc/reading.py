"""The way back from a DCC that sprtcal wrote to as much of its result as a conversion needs."""

from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError, fromstring

from sprtcal.acceptance.model import Result, Verdict
from sprtcal.documents.certificate.dcc.administration import DRAFT_IDENTIFIER
from sprtcal.documents.certificate.dcc.assembly import BASIS_TYPES
from sprtcal.errors import SprtcalError
from sprtcal.its90.internal import SUBRANGES
from sprtcal.reduction.model import Calibration, CurveUncertainty, Fit, FittedCurve, Prt
from sprtcal.runs.model import Basis
from sprtcal.text import message


def is_dcc(data: bytes) -> bool:
    """Tell whether a file begins as a DCC does."""
    return b"digitalCalibrationCertificate" in data[:1000]


def dcc_result(data: bytes, name: str) -> tuple[Result, str | None]:
    """Return the serial, verdict and curves of a DCC, and its number unless it is a draft."""
    try:
        if b"<!DOCTYPE" in data:  # sprtcal writes none, and its entities could fill the memory
            raise ValueError(name)
        return _read(fromstring(data))
    except (ParseError, ValueError, LookupError) as error:
        raise SprtcalError(message("coefficients.not_our_dcc", name=name)) from error


def _read(root: Element) -> tuple[Result, str | None]:
    number = root.findtext(".//{*}uniqueIdentifier", "")
    stated = _typed(root, "basic_conformity", "statement")[0].findtext("{*}conformity", "")
    unstated: Verdict = "incomplete" if number == DRAFT_IDENTIFIER and not stated else "pass"
    result = Result(
        serial=_typed(root, "basic_serialNo")[0].findtext("{*}value", ""),
        procedure="",
        verdict="fail" if stated.lower().endswith("fail") else unstated,
    )
    bases = {ref_type: basis for basis, ref_type in BASIS_TYPES.items()}
    for part in root.findall(".//{*}measurementResult"):
        if (basis := bases.get(part.get("refType", ""))) is None:
            continue
        if equations := _typed(part, "gp_coefficients"):
            prt = Prt(basis=basis, current_ma=_labelled(part).get("I"), nominal_ohm=0.0)
            result = replace(result, prt=prt, curve=_fitted(equations))
        elif _typed(part, "sprtcal_rTpw"):
            result = replace(result, calibrations=(*result.calibrations, _calibration(part, basis)))
    if not _typed(root, "sprtcal_conformity"):
        raise ValueError(number)
    return result, None if number == DRAFT_IDENTIFIER else number


def _calibration(part: Element, basis: Basis) -> Calibration:
    fits = []
    for subrange in SUBRANGES.values():
        for found in _typed(part, f"sprtcal_subrange{subrange.number}"):
            values = _labelled(found)
            names = zip(subrange.names, subrange.readout_names, strict=True)
            fit = Fit(
                subrange=subrange.number,
                certified=True,
                coefficients={name: values[label] for name, label in names},
                points=(),
                uncertainty=_uncertainty(found),
            )
            fits.append(fit)
    water = _labelled(_typed(part, "sprtcal_rTpw")[0])
    return Calibration(
        basis=basis, r_tpw_ohm=water["R(TPW)"], tpw_current_ma=water.get("I"), fits=tuple(fits)
    )


def _fitted(equations: list[Element]) -> FittedCurve:
    keys = {"R0": "r0_ohm", "R(TPW)": "r_tpw_ohm"}
    values = {k: v for each in equations for k, v in _labelled(each).items()}
    ends_k = [
        float(_typed(each, f"basic_validityRange{end}")[0].findtext(".//{*}value", ""))
        for each in equations
        for end in ("Min", "Max")
    ]
    return FittedCurve(
        form="CVD" if "R0" in values else "ITS-90",
        coefficients={keys.get(label, label.lower()): value for label, value in values.items()},
        low_k=min(ends_k),
        high_k=max(ends_k),
        uncertainty=tuple(step for each in equations for step in _uncertainty(each)),
    )


def _uncertainty(part: Element) -> tuple[CurveUncertainty, ...]:
    """A DCC gives only U. The standard uncertainty, which no conversion uses, is put at half."""
    columns = [
        [float(number) for number in (column.text or "").split()]
        for curve in _typed(part, "sprtcal_uncertaintyCurve")
        for column in curve.findall(".//{*}valueXMLList")
    ]
    return tuple(
        CurveUncertainty(t90_k=t90_k, expanded_mk=mk, standard_mk=mk / 2)
        for t90_k, mk in zip(*columns, strict=True)
    )


def _typed(part: Element, ref_type: str, tag: str = "*") -> list[Element]:
    return part.findall(f".//{{*}}{tag}[@refType='{ref_type}']")


def _labelled(part: Element) -> dict[str, float]:
    """Return the single numbers that have a label."""
    return {
        label: float(real.findtext("{*}value", ""))
        for real in part.findall(".//{*}real")
        if (label := real.findtext("{*}label"))
    }
