"""What the ledger knows of a run's thermometers: previous results, and references' certificates."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.checks import latest_before
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier, completed, stop_on_faults
from sprtcal.runs.identity import Identity, same_serial
from sprtcal.runs.model import Previous, ReferenceRecords, Run, ThermometerEntry
from sprtcal.sheets.findings import Findings
from sprtcal.text import message
from sprtcal.workflow.assurance.tracks import tracks_for
from sprtcal.workflow.records.past_results import standing_results, values_of_entry, with_rest
from sprtcal.workflow.records.reference_values import from_ledger, records_of
from sprtcal.workflow.records.stored import ledger_of

_RECENT_CHECKS = 12  # in which previous values are sought. The control charts have all the others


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
                history = _history(ledger, thermometer, day)
                known, used = _known(history, thermometer, without, doubts), thermometer
                if not thermometer.curves:
                    references += (found := [*from_ledger(ledger, used, known, day, findings)])
                    used = found[0] if found else used
                if not doubts.problems:
                    records += records_of(ledger, used, history, without, run, lab)
            elif thermometer.serial not in typed:
                known = _known(_history(ledger, thermometer, day), thermometer, without, findings)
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


def _history(ledger: Ledger, thermometer: ThermometerEntry, day: dt.date) -> Sequence[Entry]:
    if thermometer.role != "check":
        return queries.of_thermometer(ledger, thermometer.serial, thermometer.manufacturer)
    own = Identity.of(thermometer.serial, thermometer.manufacturer)
    recent = latest_before(ledger, thermometer.serial, day, _RECENT_CHECKS)
    return [entry for entry in recent if own.may_be(queries.identity(entry))]


def _known(
    history: Sequence[Entry], thermometer: ThermometerEntry, without: str | None, findings: Findings
) -> list[Entry]:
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
    entries = with_rest(whole[-1], before) if whole and not thermometer.points_only else since
    latest: dict[tuple[object, str], Previous] = {}
    for entry in reversed(entries):
        if points <= (found := {row.point for row in latest.values()}):
            break
        rows = values_of_entry(ledger, thermometer, entry)
        latest |= {(row.basis, row.point): row for row in rows if row.point not in found}
    return iter(latest.values())
