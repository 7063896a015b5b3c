"""`sprtcal history`, as tables and as JSON."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, json_option, lab_option
from sprtcal.text import Message, message

if TYPE_CHECKING:
    from sprtcal.ledger.entry import Entry
    from sprtcal.workflow.records.distrust import Distrust, Mark
    from sprtcal.workflow.records.drift import Drift
    from sprtcal.workflow.records.history import Due, Overview
    from sprtcal.workflow.records.rounds import Round

_DOCUMENT_FIELDS = ("number", "serial", "kind", "date", "status", "replaced_by", "customer", "due")
_WAITING_FIELDS = ("serial", "date", "verdict", "person", "cites")
_CHECK_FIELDS = ("serial", "date", "verdict")
_DUE_FIELDS = ("name", "number", "customer", "date", "overdue", "imported")


@click.command()
@click.argument("serial", required=False)
@click.option(
    "--relied-on",
    metavar="NAME",
    help="Only documents that rest on this reference, cell, resistor or certificate number.",
)
@click.option("--chart", type=FILE, metavar="FILE.pdf", help="Write SERIAL's drift chart.")
@json_option
@lab_option
def history(
    serial: str | None,
    relied_on: str | None,
    chart: Path | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """List the documents, what waits and what falls due; or one thermometer's drift."""
    from sprtcal.workflow.labs import open_lab
    from sprtcal.workflow.records.drift import write_chart
    from sprtcal.workflow.records.history import overview

    found = overview(open_lab(lab_folder), serial=serial, relied_on=relied_on)
    for warning in found.warnings:
        console.warn(warning)
    written = chart and write_chart(found.drifts, chart, console.language())
    if as_json:
        console.show_json(overview_data(found))
    else:
        _show(found)
    if written:
        console.note(message("console.wrote", path=written))


def overview_data(found: "Overview") -> Any:
    """Return the JSON of `history`, which `recall` prints too."""
    from sprtcal.ledger.checks import check_id
    from sprtcal.storage.codec import to_data

    return to_data(
        {
            "format": 1,
            "documents": [_document_data(e, found.marks.get(e.id)) for e in found.documents],
            "waiting": [
                {
                    "id": s.id,
                    **_fields(s.entry, (*_WAITING_FIELDS, "customer", "language")),
                    "warnings": found.forewarnings[s.id],
                }
                for s in found.waiting
            ],
            "rejected": [_rejected_data(each) for each in found.rejected],
            "recalls": [_recall_data(each) for each in found.barred],
            "checks": [_fields(entry, _CHECK_FIELDS) for entry in found.checks],
            "check_records": [
                {"id": check_id(entry), **_fields(entry, (*_CHECK_FIELDS, "status"))}
                for entry in found.check_records
            ],
            "imports": found.imports,
            "imported": [_imported_data(entry) for entry in found.imported],
            "due": [_due_data(due, _mark_of(due, found)) for due in found.due],
            "drift": [_drift_data(drift) for drift in found.drifts],
        }
    )


def _show(found: "Overview") -> None:
    from sprtcal.ledger.checks import check_id
    from sprtcal.workflow.records.history import DUE_WITHIN_DAYS

    if found.documents:
        headings = _headings("number", "serial", "kind", "date", "status", "due", "customer")
        console.table(headings, (_document_row(e, found.marks.get(e.id)) for e in found.documents))
    elif not (
        found.drifts or found.rejected or found.imports or found.imported or found.check_records
    ):
        console.show(message("records.nothing"))
    for drift in found.drifts:
        _show_drift(drift)
    _show_imports(found)
    if found.check_records:
        console.table(
            [message("records.id"), *_headings("date", "verdict", "status")],
            [
                [
                    check_id(e),
                    e.date,
                    message(f"checks.{e.verdict}"),
                    message(f"records.{e.status}"),
                ]
                for e in found.check_records
            ],
            title=message("control.check_records"),
        )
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
    for submission_id, warnings in found.forewarnings.items():
        for warning in warnings:
            text = console.worded(warning)
            console.show(message("console.warning_about", about=submission_id, text=text))
    for key, listed in (("review.rejected", found.rejected), ("recall.in_force", found.barred)):
        if listed:
            console.show(message(key), bold=True)
        for each in listed:
            console.show_sentence(each.statement(), "- ")
    if found.due:
        console.table(
            [message("records.name"), *_headings("number", "customer", "due"), ""],
            [_due_row(due, _mark_of(due, found)) for due in found.due],
            title=message("records.falls_due", days=DUE_WITHIN_DAYS),
        )


def _show_imports(found: "Overview") -> None:
    from sprtcal.ledger.imports import record_id

    if found.imported:
        console.table(
            [message("records.id"), *_headings("number", "date", "status", "due", "customer")],
            [
                [
                    *(record_id(e), e.imported_number, e.date),
                    *(message(f"records.{e.status}"), e.falls_due, e.customer),
                ]
                for e in found.imported
            ],
            title=message("importing.records"),
        )
    if found.imports:
        own = (message(f"importing.{name}") for name in ("file", "count", "withdrawn"))
        console.table(
            [message("records.id"), message("importing.date"), *_headings("person"), *own],
            [[t.id, t.date, t.person, t.file, t.records, t.withdrawn] for t in found.imports],
            title=message("importing.tables"),
        )


def _imported_data(entry: "Entry") -> dict[str, object]:
    from sprtcal.ledger.imports import record_id

    names = ("serial", "manufacturer", "date", "status", "customer", "due")
    return {
        "id": record_id(entry),
        "number": entry.imported_number or None,
        **_fields(entry, names),
    }


def _headings(*names: str) -> list[Message]:
    return [message(f"audit.{name}") for name in names]


def _fields(entry: "Entry", names: tuple[str, ...]) -> dict[str, object]:
    return {name: getattr(entry, name) for name in names}


def _doubts_data(mark: "Mark | None") -> list[dict[str, object]] | None:
    taints = mark.taints if mark else ()
    if taints is None:
        return None
    return [
        {
            **_recall_data(t.distrust),
            "through": t.through or None,
            "lifted": bool(t.distrust.lifted),
        }
        for t in taints
    ]


def _mark_of(due: "Due", found: "Overview") -> "Mark | None":
    return found.marks.get(due.entry.id) if due.entry else None


def _due_data(due: "Due", mark: "Mark | None") -> dict[str, object]:
    return {**{name: getattr(due, name) for name in _DUE_FIELDS}, "doubts": _doubts_data(mark)}


def _due_row(due: "Due", mark: "Mark | None") -> list[object]:
    said = [message("records.overdue")] if due.overdue else []
    status = message("audit.list", items=[*said, *(mark.labels() if mark else ())])
    return [due.name, due.marked_number, due.customer, due.date, status]


def _document_data(entry: "Entry", mark: "Mark | None") -> dict[str, object]:
    data = {
        **_fields(entry, _DOCUMENT_FIELDS),
        "notice": entry.notice,
        "doubts": _doubts_data(mark),
    }
    return {**data, "due": None} if entry.notice else data


def _document_row(entry: "Entry", mark: "Mark | None") -> list[object]:
    status = message(f"records.{entry.status}")
    if entry.replaced_by:
        status = message("records.replaced_by", number=entry.replaced_by)
    elif entry.notice and entry.status == "valid":
        notice = message("amending.notice_status", notice=entry.notice)
        status = message("audit.list", items=[status, notice])
    if mark:
        status = message("audit.list", items=[status, *mark.labels()])
    kind = message(f"records.{entry.kind}")
    return [entry.number, entry.serial, kind, entry.date, status, entry.falls_due, entry.customer]


def _waiting_row(submission_id: str, entry: "Entry") -> list[object]:
    verdict = message(f"checks.{entry.verdict}")
    return [submission_id, entry.serial, entry.date, verdict, entry.person, entry.cites]


def _rejected_data(found: "Round") -> dict[str, object]:
    submission, rejection = found.entries()
    decision = {"rejected_by": rejection.person, "reason": rejection.reason}
    return {"id": found.id, **_fields(submission, _WAITING_FIELDS), **decision}


def _recall_data(found: "Distrust") -> dict[str, object]:
    said = _fields(found.entry, ("event", "cites", "person", "reason"))
    return {"name": found.name, **said, "date": found.entry.time.date(), "since": found.since}


def _drift_data(drift: "Drift") -> dict[str, object]:
    visits = [
        {
            "number": v.entry.certificate_number or None,
            "date": v.entry.date,
            "imported": v.entry.event == "import",
            "r_tpw_ohm": v.r_tpw_ohm,
            "drift_mk": v.drift_mk,
            "r0_ohm": v.r0_ohm,
        }
        for v in drift.visits
    ]
    names = ("serial", "manufacturer", "basis", "due")
    return {**{name: getattr(drift, name) for name in names}, "visits": visits}


def _show_drift(drift: "Drift") -> None:
    from sprtcal.cli.blocks import show_blocks

    basis = message(f"records.{drift.basis}")
    console.show(message("records.drift_table", serial=drift.name, basis=basis), bold=True)
    show_blocks([drift.table()])
    if drift.due:
        console.show(message("records.due_on", date=drift.due))
