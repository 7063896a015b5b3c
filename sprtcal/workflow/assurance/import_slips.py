"""What is probably mistyped in a table of certificates that sprtcal did not issue."""

import datetime as dt
from collections.abc import Sequence

from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES, is_monotonic
from sprtcal.lab.model import Lab
from sprtcal.reduction.scale import MK_PER_K, WATER, as_millikelvin, wr
from sprtcal.runs.certificates import OutsideCertificate, StatedValue
from sprtcal.runs.identity import plain_name
from sprtcal.sheets.findings import Findings
from sprtcal.text import message
from sprtcal.workflow.records.imported import values_in

_FIRST_DAY = dt.date(1990, 1, 1)  # of the ITS-90
_FAR_AHEAD = dt.timedelta(days=365)
_AGREES_MK = 2.0  # W rounded to five decimals is within this of its coefficients
_JUMP_MK = 25.0  # several times what an SPRT drifts between calibrations
_PRT_JUMP_MK = 250.0
_SPRT_BELOW_OHM = 50.0  # above this it may be a Pt100, whose a is near -0.02
_SPRT_DEVIATION = 1e-3  # of W - 1. The scale's own criterion at gallium allows 0.6e-3
_LEAST_U_MK, _LEAST_PRT_U_MK = 0.01, 0.25  # standard uncertainties that no certificate goes below


def check_date(certificate: OutsideCertificate, findings: Findings) -> None:
    """Refuse a date before the scale or far ahead, and point out any other in the future."""
    day, today = certificate.date, dt.date.today()
    if day and day < _FIRST_DAY:
        findings.error(certificate.at("date"), message("importing.before_its90", date=day))
    elif day and day > today:
        cause = message("importing.in_future", date=day)
        if day > today + _FAR_AHEAD:
            findings.error(certificate.at("date"), cause)
        findings.warn("future-date", cause, certificate.at("date"))


def check_certificate(certificate: OutsideCertificate, findings: Findings) -> None:
    """Point out what is probably mistyped in one certificate."""
    _check_coefficients(certificate, findings)
    _check_exponents(certificate, findings)
    _check_uncertainties(certificate, findings)


def _check_exponents(certificate: OutsideCertificate, findings: Findings) -> None:
    """Coefficients with no W beside them can be compared only with what platinum does."""
    if all(stated.r_tpw_ohm >= _SPRT_BELOW_OHM for stated in certificate.coefficients):
        return
    for value in values_in(certificate)[len(certificate.values) :]:
        ideal = wr(FIXED_POINTS[value.point].t90_k)
        if abs(value.value - ideal) > _SPRT_DEVIATION * abs(ideal - 1):
            about = {"point": value.point, "w": f"{value.value:.6f}", "usual": f"{ideal:.6f}"}
            findings.warn("unusual-coefficients", message("importing.no_sprt", **about), value.at())
            return


def _check_uncertainties(certificate: OutsideCertificate, findings: Findings) -> None:
    """A number in kelvins, in a column that names no unit, is read as a thousand times less."""
    stated = [
        (v.standard_uncertainty_k, v.point in FIXED_POINTS, v.at()) for v in certificate.values
    ]
    for own in certificate.coefficients:
        stated += [
            (u, not curve.cvd, own.at()) for curve in own.curves for _, u in curve.uncertainty
        ]
    for standard_k, is_sprt, place in stated:
        if 0 < (mk := (standard_k or 0) * MK_PER_K) < (_LEAST_U_MK if is_sprt else _LEAST_PRT_U_MK):
            cause = message("importing.tiny_uncertainty", mk=f"{mk:.2g}")
            findings.warn("small-uncertainty", cause, place)
            return


def _check_coefficients(certificate: OutsideCertificate, findings: Findings) -> None:
    """Compare the coefficients with the same certificate's ratios: one may be mistyped."""
    for stated in certificate.coefficients:
        for deviation in filter(None, (curve.deviation for curve in stated.curves)):
            if not is_monotonic(deviation):
                cause = message("importing.turns_back", subrange=deviation.subrange)
                findings.error(stated.at(), cause)
                continue
            points = set(SUBRANGES[deviation.subrange].points) - {WATER}
            own = [v for v in certificate.values if v.basis == stated.basis and v.point in points]
            try:
                found_k = deviation.temperature([value.value for value in own], extrapolate=True)
            except OutOfRangeError:  # a ratio that has been refused already
                continue
            for value, t90_k in zip(own, found_k.tolist(), strict=True):
                if abs(mk := (t90_k - FIXED_POINTS[value.point].t90_k) * MK_PER_K) > _AGREES_MK:
                    about = {"point": value.point, "subrange": deviation.subrange}
                    cause = message("importing.disagree", **about, mk=f"{abs(mk):.1f}")
                    findings.warn("coefficients-disagree", cause, value.at())


def check_cells(certificates: Sequence[OutsideCertificate], lab: Lab, findings: Findings) -> None:
    """A chart belongs to one cell, so checks that name none are no baseline for a named one."""
    unnamed = (v for each in certificates if each.is_check for v in each.values if not v.cell)
    for point, value in {value.point: value for value in reversed([*unnamed])}.items():
        if cells := list(dict.fromkeys(s.name for s in lab.standing.standards if s.point == point)):
            cause = message("importing.no_cell", point=point, cells=cells)
            findings.warn("unnamed-cell", cause, value.at())


def check_jumps(
    new: Sequence[OutsideCertificate], old: Sequence[OutsideCertificate], findings: Findings
) -> None:
    """Point out a new value far from the thermometer's one before or after: it may be mistyped."""
    dated = [(c, values_in(c)) for c in sorted([*old, *new], key=lambda c: c.date or dt.date.min)]
    is_sprt = any(v.point in FIXED_POINTS and v.point != WATER for _, own in dated for v in own)
    last: dict[tuple[str, str], tuple[StatedValue, dt.date | None]] = {}
    for certificate, values in dated:
        for value in (value for value in values if value.point in FIXED_POINTS):
            key = (plain_name(certificate.manufacturer), value.point)
            (before, day), last[key] = last.get(key, (value, None)), (value, certificate.date)
            change = (value.value - before.value) / (before.value if value.point == WATER else 1)
            mk = abs(as_millikelvin(change, FIXED_POINTS[value.point].t90_k))
            if mk > (_JUMP_MK if is_sprt else _PRT_JUMP_MK) and (value.cells or before.cells):
                own, other = (value, day) if value.cells else (before, certificate.date)
                about = {"serial": certificate.serial, "point": value.point, "date": other}
                cause = message("importing.jump", **about, mk=f"{mk:.0f}")
                findings.warn("large-change", cause, own.at())
