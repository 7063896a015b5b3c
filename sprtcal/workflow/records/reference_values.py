"""A reference's values from the ledger: to read it with, or to set against those that are typed."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from sprtcal import cvd
from sprtcal.acceptance.model import Result
from sprtcal.cvd import IEC_60751
from sprtcal.its90.internal import CELSIUS_K, TPW_K
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.calibrate.curve import fitted_subranges
from sprtcal.reduction.context import Earlier, completed
from sprtcal.reduction.model import CurveUncertainty, FittedCurve
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.runs.model import (
    Basis,
    RecordedValues,
    ReferenceCurve,
    ReferenceRecords,
    Run,
    Standing,
    ThermometerEntry,
)
from sprtcal.runs.values.point_names import named_temperature_k
from sprtcal.sheets.findings import Findings
from sprtcal.text import message
from sprtcal.workflow.records.distrust import Register
from sprtcal.workflow.records.imported import certificate_of
from sprtcal.workflow.records.past_results import standing_results, values_of_entry, with_rest
from sprtcal.workflow.records.reliance import name_key
from sprtcal.workflow.records.stored import result_of

_SPRT_OHM = 50.0  # below it, self-heating is too small to pass for a reference's drift


def from_ledger(
    ledger: Ledger,
    thermometer: ThermometerEntry,
    known: Sequence[Entry],
    day: dt.date,
    findings: Findings,
) -> Iterator[ThermometerEntry]:
    """Yield the reference with the values of its last certificate by `day`, if it can serve."""
    places = [i for i, e in enumerate(known) if _gives_coefficients(e) and e.date <= day]
    entry = known[places[-1]] if places else _withdrawn(ledger, thermometer, day)
    if entry is None:
        return
    later = known[places[-1] + 1 :] if places else ()
    basis = thermometer.basis or "at-current"
    result = None if entry.event == "import" else result_of(ledger, entry)
    found = _certified(result, basis) if result else _stated(ledger, with_rest(entry, known), basis)
    values = {"serial": thermometer.serial, "number": entry.certificate_number or entry.date}
    if notice := next((e for e in later if e.kind == "notice"), None):
        cause = message("records.disqualified", **values, notice=notice.number, date=notice.date)
        findings.error(thermometer.at("serial"), cause)
    elif found is None and result is None:
        cause = message("importing.no_coefficients", **values, date=entry.date, basis=basis)
        findings.error(thermometer.at("serial"), cause)
    elif result and result.prt and not result.curve:
        findings.error(
            thermometer.at("serial"), message("prt_documents.reference_no_curve", **values)
        )
    elif found is None:
        findings.error(thermometer.at("basis"), message("records.no_basis", **values, basis=basis))
    else:
        yield replace(
            thermometer,
            r_tpw_ohm=found[0],
            curves=found[1],
            certificate_number=entry.certificate_number,
            valid_until=entry.due or thermometer.valid_until,
        )


def records_of(
    ledger: Ledger,
    used: ThermometerEntry,
    history: Sequence[Entry],
    without: str | None,
    run: Run,
    lab: Lab,
) -> Iterator[ReferenceRecords]:
    """Yield what the ledger says of a reference, from the certificate that is used to the run."""
    known = [entry for entry in standing_results(history) if not without or entry.number != without]
    dates = {name_key(e.certificate_number): e.date for e in history if e.certificate_number}
    day, since = run.details.date or dt.date.max, dates.get(name_key(used.certificate_number))
    if since is None:  # a certificate from outside. While it holds, one that has run out is older
        in_date = used.valid_until and day <= used.valid_until
        ended = (e.due for e in known if in_date and e.due and e.due < day and not e.points_only)
        since = used.valid_from or max(ended, default=dt.date.min)
    entries = [entry for entry in known if since <= entry.date <= day]
    values = tuple(_recorded(ledger, entries, used.basis or "at-current"))
    later = {name_key(e.certificate_number) for e in entries if _gives_coefficients(e)}
    untestable = later - {name_key(each.number) for each in values if each.curves}
    unknown = _unknown_number(used, dates.keys() - untestable, run, lab)
    if values or unknown:
        typed = (each for each in run.thermometers if each.serial == used.serial)
        yield ReferenceRecords(
            serial=used.serial,
            values=values,
            unknown_number=unknown,
            has_present_r_tpw=any(each.r_tpw_ohm and not each.curves for each in typed),
        )


def _unknown_number(used: ThermometerEntry, in_ledger: Collection[str], run: Run, lab: Lab) -> str:
    """Return a certificate that is named for a reference, and whose values are nowhere."""
    own, kept = (
        [row for e in entries if e.serial == used.serial for row in (e, *e.superseded)]
        for entries in (run.thermometers, lab.standing.thermometers)
    )
    had = {name_key(row.certificate_number) for row in (used, *own, *kept) if row.curves}
    named = [
        entry.certificate_number
        for standing in (Standing(), lab.standing)
        for entry in completed(run, standing, Earlier()).thermometers
        if entry.serial == used.serial and used.certificate_number
    ]
    return next((n for n in named if n and name_key(n) not in {*had, *in_ledger}), "")


def _recorded(ledger: Ledger, entries: Sequence[Entry], basis: Basis) -> Iterator[RecordedValues]:
    """Yield each calibration's curves and the latest R(TPW) that was measured, newest first."""
    water_ohm = None
    for entry in reversed(entries):
        values = partial(RecordedValues, number=entry.certificate_number, date=entry.date)
        if _gives_coefficients(entry) and (found := _comparable(ledger, entry, basis)):
            yield values(r_tpw_ohm=found[0], curves=found[1])
        if water_ohm is None and (water_ohm := _water_ohm(ledger, entry, basis)):
            yield values(r_tpw_ohm=water_ohm)


def _comparable(
    ledger: Ledger, entry: Entry, basis: Basis
) -> tuple[float, tuple[ReferenceCurve, ...]] | None:
    """Return a certificate's R(TPW) and curves on `basis`. An SPRT's may be on the other one."""
    result = None if entry.event == "import" else result_of(ledger, entry)
    for each in dict.fromkeys((basis, *get_args(Basis))):
        found = _certified(result, each) if result else _stated(ledger, [entry], each)
        if found and found[1] and (each == basis or found[0] < _SPRT_OHM):
            return found
    return None


def _water_ohm(ledger: Ledger, entry: Entry, basis: Basis) -> float | None:
    """Return an entry's R(TPW), from a water point or from 0 °C. An SPRT's may be on any basis."""
    found = {
        row.basis or basis: row.value * IEC_60751.resistance(TPW_K) / IEC_60751.resistance(t90_k)
        for row in values_of_entry(ledger, ThermometerEntry(serial=entry.serial), entry)
        if (t90_k := named_temperature_k(row.point)) in (TPW_K, CELSIUS_K) and t90_k
    }
    return found.get(basis) or next((ohm for ohm in found.values() if ohm < _SPRT_OHM), None)


def _gives_coefficients(entry: Entry) -> bool:
    return entry.kind == "certificate" and not entry.points_only


def _withdrawn(ledger: Ledger, thermometer: ThermometerEntry, day: dt.date) -> Entry | None:
    """Return a reference's withdrawn certificate: with it, the run is reduced and then held."""
    withdrawals = Register(ledger).withdrawals
    for entry in queries.of_thermometer(ledger, thermometer.serial, thermometer.manufacturer)[::-1]:
        ended = withdrawals.get(entry.number or "")
        if ended and not ended.lifted and _gives_coefficients(entry) and entry.date <= day:
            return entry
    return None


def _certified(result: Result, basis: Basis) -> tuple[float, tuple[ReferenceCurve, ...]] | None:
    """Return R(TPW) and the curves that a result gives a reference, if it has that basis."""
    if result.prt and result.curve and result.prt.basis == basis:
        return _fitted(result.curve)
    for found in (c for c in result.calibrations if c.basis == basis):
        curves = (ReferenceCurve(f.deviation(), _in_kelvin(f.uncertainty)) for f in found.certified)
        return found.r_tpw_ohm, tuple(curves)
    return None


def _stated(
    ledger: Ledger, entries: Sequence[Entry], basis: Basis
) -> tuple[float, tuple[ReferenceCurve, ...]] | None:
    """Return the same of an imported certificate. With no basis, it holds at the current."""
    found = (each for entry in entries for each in certificate_of(ledger, entry).coefficients)
    own = [each for each in found if (each.basis or "at-current") == basis]
    return (own[0].r_tpw_ohm, tuple(c for each in own for c in each.curves)) if own else None


def _fitted(curve: FittedCurve) -> tuple[float, tuple[ReferenceCurve, ...]]:
    uncertainty, values = _in_kelvin(curve.uncertainty), curve.coefficients
    if curve.form == "CVD":
        own, measured_k = cvd.Curve(**values), (curve.low_k, curve.high_k)
        return own.resistance(TPW_K), (ReferenceCurve(None, uncertainty, own, measured_k),)
    return values["r_tpw_ohm"], tuple(
        ReferenceCurve(fit.deviation(), uncertainty, measured_k=measured_k)
        for fit, measured_k in fitted_subranges(curve)
    )


def _in_kelvin(steps: Sequence[CurveUncertainty]) -> tuple[tuple[float, float], ...]:
    return tuple(sorted((step.t90_k, step.standard_mk / MK_PER_K) for step in steps))
