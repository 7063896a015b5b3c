"""What `sprtcal history` prints, as tables and as JSON."""

from typing import Any

from sprtcal.cli import console
from sprtcal.cli.blocks import show_blocks
from sprtcal.documents.records import to_data
from sprtcal.ledger.entry import Entry
from sprtcal.text import Message, message
from sprtcal.workflow.drift import Drift
from sprtcal.workflow.history import DUE_WITHIN_DAYS, Overview

_DOCUMENT_FIELDS = ("number", "serial", "kind", "date", "status", "replaced_by", "customer", "due")
_WAITING_FIELDS = ("serial", "date", "verdict", "person", "cites")
_CHECK_FIELDS = ("serial", "date", "verdict")


def history_data(found: Overview) -> Any:
    """Return the overview as JSON data."""
    return to_data(
        {
            "format": 1,
            "documents": [_fields(entry, _DOCUMENT_FIELDS) for entry in found.documents],
            "waiting": [{"id": s.id, **_fields(s.entry, _WAITING_FIELDS)} for s in found.waiting],
            "checks": [_fields(entry, _CHECK_FIELDS) for entry in found.checks],
            "due": found.due,
            "drift": [_drift_data(drift) for drift in found.drifts],
        }
    )


def show_history(found: Overview) -> None:
    """Print the overview as tables."""
    if found.documents:
        headings = _headings("number", "serial", "kind", "date", "status", "due", "customer")
        console.table(headings, map(_document_row, found.documents))
    elif not found.drifts:
        console.show(message("records.nothing"))
    for drift in found.drifts:
        _show_drift(drift)
    if found.checks:
        console.table(
            _headings(*_CHECK_FIELDS),
            [[e.serial, e.date, message(f"checks.{e.verdict}")] for e in found.checks],
            title=message("records.check_thermometers"),
        )
    if found.waiting:
        console.table(
            [message("records.id"), *_headings(*_WAITING_FIELDS)],
            [_waiting_row(submission.id, submission.entry) for submission in found.waiting],
            title=message("records.waiting"),
        )
    if found.due:
        late = message("records.overdue")
        console.table(
            [message("records.name"), *_headings("number", "customer", "due"), ""],
            [
                [due.name, due.number, due.customer, due.date, late if due.overdue else ""]
                for due in found.due
            ],
            title=message("records.falls_due", days=DUE_WITHIN_DAYS),
        )


def _headings(*names: str) -> list[Message]:
    return [message(f"audit.{name}") for name in names]


def _fields(entry: Entry, names: tuple[str, ...]) -> dict[str, object]:
    return {name: getattr(entry, name) for name in names}


def _document_row(entry: Entry) -> list[object]:
    status = message(f"records.{entry.status}")
    if entry.replaced_by:
        status = message("records.replaced_by", number=entry.replaced_by)
    due = entry.due if entry.status == "valid" else None
    kind = message(f"records.{entry.kind}")
    return [entry.number, entry.serial, kind, entry.date, status, due, entry.customer]


def _waiting_row(submission_id: str, entry: Entry) -> list[object]:
    verdict = message(f"checks.{entry.verdict}")
    return [submission_id, entry.serial, entry.date, verdict, entry.person, entry.cites]


def _drift_data(drift: Drift) -> dict[str, object]:
    visits = [
        {**_fields(v.entry, ("number", "date")), "r_tpw_ohm": v.r_tpw_ohm, "drift_mk": v.drift_mk}
        for v in drift.visits
    ]
    names = ("serial", "manufacturer", "basis", "due")
    return {**{name: getattr(drift, name) for name in names}, "visits": visits}


def _show_drift(drift: Drift) -> None:
    basis = message(f"records.{drift.basis}")
    console.show(message("records.drift_table", serial=drift.name, basis=basis), bold=True)
    show_blocks([drift.table()])
    if drift.due:
        console.show(message("records.due_on", date=drift.due))
