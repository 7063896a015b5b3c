"""What the ledger knows of a run's thermometers: previous results, and references' certificates."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from sprtcal import cvd
from sprtcal.acceptance.model import Result
from sprtcal.cvd import IEC_60751
from sprtcal.its90.internal import CELSIUS_K, TPW_K
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.checks import latest_before
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.imports import record_id
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.calibrate.curve import fitted_subranges
from sprtcal.reduction.context import Earlier, completed, stop_on_faults
from sprtcal.reduction.model import CurveUncertainty, FittedCurve
from sprtcal.reduction.prt.points import celsius_name, resistance_near, round_temperatures_k
from sprtcal.reduction.scale import MK_PER_K, WATER, nominal_k
from sprtcal.runs.identity import Identity, same_serial
from sprtcal.runs.model import (
    Basis,
    Previous,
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
from sprtcal.workflow.assurance.tracks import tracks_for
from sprtcal.workflow.records.distrust import Register
from sprtcal.workflow.records.imported import certificate_of, values_in
from sprtcal.workflow.records.reliance import name_key
from sprtcal.workflow.records.stored import ledger_of, result_of

_RECENT_CHECKS = 12  # in which previous values are sought. The control charts have all the others
_SPRT_OHM = 50.0  # below it, self-heating is too small to pass for a reference's drift


def look_up(run: Run, lab: Lab, *, without: str | None = None) -> Earlier:
    """Return what the run leaves to the ledger. The document numbered `without` is passed over."""
    if lab.folder is None:
        return Earlier()
    day, findings = run.details.date or dt.date.max, Findings()
    typed = {row.serial for row in run.previous}
    points = {reading.point for reading in run.readings}
    previous: list[Previous] = []
    references: list[ThermometerEntry] = []
    records: list[ReferenceRecords] = []
    with ledger_of(lab) as ledger:
        for thermometer in completed(run, lab.standing, Earlier()).thermometers:
            if thermometer.role == "reference":
                doubts = Findings() if thermometer.curves else findings  # it needs no ledger then
                known, used = _known(ledger, thermometer, without, day, doubts), thermometer
                if not thermometer.curves:
                    references += (found := [*_reference(ledger, used, known, day, findings)])
                    used = found[0] if found else used
                if not doubts.problems:
                    records += _records(ledger, used, without, run, lab)
            elif thermometer.serial not in typed:
                known = _known(ledger, thermometer, without, day, findings)
                previous += _previous(ledger, thermometer, known, day, points)
        charts = tracks_for(ledger, lab, run)
    stop_on_faults([findings])
    return Earlier(
        previous=tuple(previous),
        references=tuple(references),
        charts=charts,
        reference_records=tuple(records),
    )


def look_up_replacing(
    number: str | None, serial: str, manufacturer: str | None
) -> Callable[[Run, Lab], Earlier]:
    """Return the look-up for a replacement, which may print another maker than its run file has."""

    def earlier(run: Run, lab: Lab) -> Earlier:
        thermometers = tuple(
            replace(t, manufacturer=manufacturer)
            if manufacturer is not None and same_serial(t.serial, serial)
            else t
            for t in run.thermometers
        )
        return look_up(replace(run, thermometers=thermometers), lab, without=number)

    return earlier


def standing_results(entries: Sequence[Entry]) -> list[Entry]:
    """Return the results that stand: valid documents and imports, and a check's last word."""
    checks: dict[dt.date, list[Entry]] = {}
    for entry in (entry for entry in entries if entry.event == "check" and entry.status == "valid"):
        own, day = queries.identity(entry), checks.get(entry.date, [])
        checks[entry.date] = [*(e for e in day if not own.may_be(queries.identity(e))), entry]
    return [
        entry
        for entry in entries
        if ((entry.number or entry.event == "import") and entry.status == "valid")
        or entry in checks.get(entry.date, ())
    ]


def setting_due_date(standing: Sequence[Entry]) -> Entry | None:
    """Return the document that says when a thermometer falls due. A notice says never.

    It is the last calibration, unless that has no due date and a small job since has one.
    """
    found = None
    for entry in (entry for entry in standing if entry.kind):
        is_free = not (found and found.due and not found.points_only)
        if not entry.points_only or entry.kind == "notice" or (entry.due and is_free):
            found = entry
    return found


def _known(
    ledger: Ledger,
    thermometer: ThermometerEntry,
    without: str | None,
    day: dt.date,
    findings: Findings,
) -> list[Entry]:
    if thermometer.role == "check":
        own = Identity.of(thermometer.serial, thermometer.manufacturer)
        recent = latest_before(ledger, thermometer.serial, day, _RECENT_CHECKS)
        history = [entry for entry in recent if own.may_be(queries.identity(entry))]
    else:
        history = queries.of_thermometer(ledger, thermometer.serial, thermometer.manufacturer)
    known = [
        entry
        for entry in standing_results(history)
        if (entry.number != without if entry.number else entry.kind or thermometer.role == "check")
    ]
    makers = {maker: e.manufacturer for e in known if (maker := queries.identity(e).maker)}
    if len(makers) > 1:
        cause = message("records.whose", serial=thermometer.serial, makers=list(makers.values()))
        findings.error(thermometer.at("manufacturer"), cause)
    return known


def _previous(
    ledger: Ledger,
    thermometer: ThermometerEntry,
    known: Sequence[Entry],
    day: dt.date,
    points: set[str],
) -> Iterator[Previous]:
    before = [entry for entry in known if entry.date < day and entry.kind != "notice"]
    whole = [entry for entry in before if not entry.points_only]
    since = before[before.index(whole[-1]) :] if whole else before
    # A calibration is compared with the last one, so that checks between them hide no drift.
    entries = _with_rest(whole[-1], before) if whole and not thermometer.points_only else since
    latest: dict[tuple[object, str], Previous] = {}
    for entry in reversed(entries):
        if points <= (found := {row.point for row in latest.values()}):
            break
        rows = _values_of(ledger, thermometer, entry)
        latest |= {(row.basis, row.point): row for row in rows if row.point not in found}
    return iter(latest.values())


def _with_rest(last: Entry, known: Sequence[Entry]) -> list[Entry]:
    """One day's certificate may have been imported in several parts."""
    parts = [entry for entry in known if entry.event == "import" and entry.date == last.date]
    return parts if last in parts else [last]


def _values_of(ledger: Ledger, thermometer: ThermometerEntry, last: Entry) -> Iterator[Previous]:
    if last.event == "import":
        rows = [(v.basis, v.point, v.value) for v in values_in(certificate_of(ledger, last))]
    else:
        found = values_by_basis(result_of(ledger, last))
        rows = [(basis, *row) for basis, values in found for row in values.items()]
    for basis, point, value in rows:
        yield Previous(
            serial=thermometer.serial,
            point=point,
            value=value,
            date=last.date,
            certificate_number=last.certificate_number,
            basis=basis,
            imported=record_id(last) if last.event == "import" else "",
        )


def values_by_basis(result: Result) -> Iterator[tuple[Basis, dict[str, float]]]:
    """Yield an SPRT's R(TPW) and ratios, or a PRT's resistances at round temperatures."""
    for calibration in result.calibrations:
        ratios = {p.point: p.w for p in calibration.points if nominal_k(p.point) is not None}
        yield calibration.basis, ratios | {WATER: calibration.r_tpw_ohm}
    if result.prt:
        near = {
            celsius_name(t, 0): resistance_near(result, t) for t in round_temperatures_k(result)
        }
        yield result.prt.basis, {name: found[0] for name, found in near.items() if found}


def _reference(
    ledger: Ledger,
    thermometer: ThermometerEntry,
    known: Sequence[Entry],
    day: dt.date,
    findings: Findings,
) -> Iterator[ThermometerEntry]:
    places = [i for i, e in enumerate(known) if _gives_coefficients(e) and e.date <= day]
    entry = known[places[-1]] if places else _withdrawn(ledger, thermometer, day)
    if entry is None:
        return
    later = known[places[-1] + 1 :] if places else ()
    basis = thermometer.basis or "at-current"
    result = None if entry.event == "import" else result_of(ledger, entry)
    found = (
        _certified(result, basis) if result else _stated(ledger, _with_rest(entry, known), basis)
    )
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


def _records(
    ledger: Ledger, used: ThermometerEntry, without: str | None, run: Run, lab: Lab
) -> Iterator[ReferenceRecords]:
    """Yield what the ledger says of a reference, from the certificate that is used to the run."""
    history = queries.of_thermometer(ledger, used.serial, used.manufacturer)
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
        for each in dict.fromkeys((basis, *get_args(Basis))) if _gives_coefficients(entry) else ():
            found = (
                _stated(ledger, [entry], each)
                if entry.event == "import"
                else _certified(result_of(ledger, entry), each)
            )
            if found and found[1] and (each == basis or found[0] < _SPRT_OHM):
                yield values(r_tpw_ohm=found[0], curves=found[1])
                break
        if water_ohm is None and (water_ohm := _water_ohm(ledger, entry, basis)):
            yield values(r_tpw_ohm=water_ohm)


def _water_ohm(ledger: Ledger, entry: Entry, basis: Basis) -> float | None:
    """Return an entry's R(TPW), from a water point or from 0 °C. An SPRT's may be on any basis."""
    found = {
        row.basis or basis: row.value * IEC_60751.resistance(TPW_K) / IEC_60751.resistance(t90_k)
        for row in _values_of(ledger, ThermometerEntry(serial=entry.serial), entry)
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
