"""Importing a table of earlier certificates, and withdrawing what was wrong in it."""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.ledger.imports import record_id
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, archive, lab, workbench
from sprtcal.workflow.assurance.importing import import_table, withdraw_import
from sprtcal.workflow.records import imported

routes = Blueprint("importing", __name__, url_prefix="/records")

_IN_A_PAGE = 100


@routes.get("/import")
def index() -> Response:
    """Where a table is dropped, and the imports so far."""
    return page("imports", tables=imported.tables(archive()))


@routes.post("/import")
def upload() -> Response:
    """Hold the table, and lead to what it would add."""
    files = forms.uploads("table")
    if len(files) != 1:
        raise ArgumentError(message("web_records.one_table"))
    name, data = forms.run_file(files[0])
    return go("importing.draft", key=workbench().tables.put((name, data), size=len(data)))


@routes.get("/import/<key>")
def draft(key: str) -> Response:
    """What the table would add, or every bad cell."""
    return _draft(key)


@routes.post("/import/<key>")
@once
def confirm(key: str) -> Response:
    """Record the table."""
    name, data = workbench().tables.get(key)
    try:
        found = import_table(data, name, lab(), forms.required("by"))
    except SprtcalError as error:
        return _draft(key, error)
    told = [Notice("good", found.summary())]
    return go("importing.records", told, name=found.id) if found.id else go("importing.index", told)


@routes.get("/imported")
def records() -> Response:
    """One import or one of its records, and the form that withdraws it."""
    return _records()


@routes.post("/imported")
@once
def withdraw() -> Response:
    """Withdraw an import or one record."""
    name = forms.typed("name")
    try:
        removal = withdraw_import(lab(), name, forms.required("reason"), forms.required("by"))
    except SprtcalError as error:
        return _records(error)
    told = [Notice("good", message("importing.removed", count=len(removal.entries)))]
    told += [Notice("warning", warning) for warning in removal.warnings]
    return go("importing.records", told, name=name)


def _draft(key: str, error: SprtcalError | None = None) -> Response:
    name, data = workbench().tables.get(key)
    try:
        found = import_table(data, name, lab(), draft=True)
    except SprtcalError as faults:
        return page("import_draft", error=faults, name=name, found=None)
    part, paging = _part(found.added)
    rows = [(certificate, None, "") for certificate in part]
    return page("import_draft", error=error, key=key, name=name, found=found, rows=rows, **paging)


def _records(error: SprtcalError | None = None) -> Response:
    name = forms.typed("name")
    entries = imported.entries_named(archive(), name)
    part, paging = _part(entries)
    said = imported.certificates_of(archive(), part)
    return page(
        "imported",
        error=error,
        name=name,
        last=entries[-1],
        is_one=len({record_id(entry) for entry in entries}) == 1,
        standing=sum(entry.status == "valid" for entry in entries),
        rows=list(zip(said, part, map(record_id, part), strict=True)),
        **paging,
    )


def _part(rows: Sequence[Any]) -> tuple[Sequence[Any], dict[str, Any]]:
    """Return the rows of the page that was asked for, and where the pages beside it start."""
    start = min(max(request.args.get("start", 0, int), 0), max(len(rows) - 1, 0))
    end = min(start + _IN_A_PAGE, len(rows))
    return rows[start:end], {
        "span": {"first": start + 1, "last": end, "count": len(rows)},
        "earlier": max(start - _IN_A_PAGE, 0) if start else None,
        "later": end if end < len(rows) else None,
    }
