"""What the ledger knows of a run's thermometers: previous results, and references' certificates."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier, Findings, completed, stop_on_faults
from sprtcal.reduction.model import Fit
from sprtcal.reduction.scale import MK_PER_K, WATER, nominal_k
from sprtcal.runs.model import Previous, ReferenceCurve, Run, ThermometerEntry
from sprtcal.text import message
from sprtcal.workflow.stored import ledger_of, result_of


def look_up(run: Run, lab: Lab, *, without: str | None = None) -> Earlier:
    """Return what the run leaves to the ledger. The document numbered `without` is passed over."""
    if lab.folder is None:
        return Earlier()
    day, findings = run.details.date or dt.date.max, Findings()
    typed = {row.serial for row in run.previous}
    previous: list[Previous] = []
    references: list[ThermometerEntry] = []
    with ledger_of(lab) as ledger:
        for thermometer in completed(run, lab.standing, Earlier()).thermometers:
            is_reference = thermometer.role == "reference"
            if thermometer.curves if is_reference else thermometer.serial in typed:
                continue
            known = _known(ledger, thermometer, without, findings)
            if is_reference:
                references += _reference(ledger, thermometer, known, day, findings)
            else:
                previous += _previous(ledger, thermometer, known, day)
    stop_on_faults([findings])
    return Earlier(previous=tuple(previous), references=tuple(references))


def plain_name(name: str) -> str:
    """Return a maker's or a person's name without what differs from one typing to the next."""
    return "".join(filter(str.isalnum, name.casefold()))


def standing_results(entries: Sequence[Entry]) -> list[Entry]:
    """Return those of `entries` whose result stands: valid documents, and a check's last word."""
    checks = {entry.date: entry for entry in entries if entry.event == "check"}
    return [e for e in entries if (e.number and e.status == "valid") or checks.get(e.date) is e]


def _known(
    ledger: Ledger, thermometer: ThermometerEntry, without: str | None, findings: Findings
) -> list[Entry]:
    own = plain_name(thermometer.manufacturer)
    known = [
        entry
        for entry in standing_results(queries.of_serial(ledger, thermometer.serial))
        if (entry.number != without if entry.number else thermometer.role == "check")
        and (not own or plain_name(entry.manufacturer) in ("", own))
    ]
    makers = {
        plain_name(e.manufacturer): e.manufacturer for e in known if plain_name(e.manufacturer)
    }
    if len(makers) > 1:
        cause = message("records.whose", serial=thermometer.serial, makers=list(makers.values()))
        findings.refuse(thermometer.at("manufacturer"), cause)
    return known


def _previous(
    ledger: Ledger, thermometer: ThermometerEntry, known: Sequence[Entry], day: dt.date
) -> Iterator[Previous]:
    before = [entry for entry in known if entry.date < day and entry.kind != "notice"]
    if not before:
        return
    last = before[-1]
    for calibration in result_of(ledger, last).calibrations:
        ratios = {p.point: p.w for p in calibration.points if nominal_k(p.point) is not None}
        for point, value in (ratios | {WATER: calibration.r_tpw_ohm}).items():
            yield Previous(
                serial=thermometer.serial,
                point=point,
                value=value,
                date=last.date,
                certificate_number=last.number or "",
                basis=calibration.basis,
            )


def _reference(
    ledger: Ledger,
    thermometer: ThermometerEntry,
    known: Sequence[Entry],
    day: dt.date,
    findings: Findings,
) -> Iterator[ThermometerEntry]:
    places = [i for i, e in enumerate(known) if e.kind == "certificate" and e.date <= day]
    if not places:
        return
    entry, later = known[places[-1]], known[places[-1] + 1 :]
    basis = thermometer.basis or "at-current"
    found = next((c for c in result_of(ledger, entry).calibrations if c.basis == basis), None)
    values = {"serial": thermometer.serial, "number": entry.number}
    if notice := next((e for e in later if e.kind == "notice"), None):
        cause = message("records.disqualified", **values, notice=notice.number, date=notice.date)
        findings.refuse(thermometer.at("serial"), cause)
    elif found is None:
        findings.refuse(thermometer.at("basis"), message("records.no_basis", **values, basis=basis))
    else:
        yield replace(
            thermometer,
            r_tpw_ohm=found.r_tpw_ohm,
            curves=tuple(map(_curve, found.certified)),
            certificate_number=entry.number or "",
            valid_until=entry.due or thermometer.valid_until,
        )


def _curve(fit: Fit) -> ReferenceCurve:
    uncertainty = sorted((step.t90_k, step.standard_mk / MK_PER_K) for step in fit.uncertainty)
    return ReferenceCurve(fit.deviation(), tuple(uncertainty))
