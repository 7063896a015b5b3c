"""Verifying the ledger, and the audit export."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, request, send_file
from werkzeug import Response

from sprtcal.errors import SprtcalError
from sprtcal.ledger.queries import Selection
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page
from sprtcal.web.state import Notice, Parcel, archive, workbench
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.verify import Verification, verify
from sprtcal.workflow.files import safe_name, writing

routes = Blueprint("audit", __name__, url_prefix="/audit")


@routes.get("")
def index() -> Response:
    """Both forms, and the export that is ready."""
    archive()
    key = request.args.get("export", "")
    return page("audit", key=key, parcel=workbench().exports.find(key))


@routes.post("")
def work() -> Response:
    """Verify or export. Either reads the whole ledger, so neither is done for a mere link."""
    try:
        return _exported() if forms.typed("task") == "export" else _verified()
    except SprtcalError as error:
        return page("audit", error=error, key="", parcel=None)


@routes.get("/<key>.zip")
def parcel(key: str) -> Response:
    """An export that was written."""
    return send_file(workbench().exports.get(key).path, "application/zip", as_attachment=True)


def _verified() -> Response:
    earlier = None
    with TemporaryDirectory() as folder:
        for file in forms.uploads("earlier"):
            earlier = Path(folder) / safe_name(forms.own_name(file))
            with writing(earlier):
                file.save(earlier)
        found = verify(archive(), earlier)
    told = list(_findings(found))
    if earlier and not found.faults:
        told.append(Notice("good", message("audit.export_agrees")))
    return go("audit.index", told)


def _exported() -> Response:
    selection = Selection(
        since=forms.day("since"),
        until=forms.day("until"),
        serial=forms.typed("serial") or None,
        number=forms.typed("number") or None,
    )
    folder = TemporaryDirectory(ignore_cleanup_errors=True)  # Windows may still be sending it
    written = export(archive(), Path(folder.name) / f"audit_{dt.date.today()}.zip", selection)
    told = [
        Notice("good", message("audit.exported", entries=written.entries)),
        *_findings(written.verification),
        *(Notice("warning", warning) for warning in written.warnings),
    ]
    return go("audit.index", told, export=workbench().exports.put(Parcel(written.path, folder)))


def _findings(found: Verification) -> Iterator[Notice]:
    if found.faults:
        yield Notice("bad", message("audit.faulty"))
        yield from (Notice("bad", fault.cause) for fault in found.faults)
    else:
        yield Notice("good", message("audit.clean", entries=found.entries, copies=found.copies))
        yield Notice("good", message("audit.last_hash", head=found.head))
    if found.missing_copies:
        yield Notice("warning", message("audit.missing_copies", count=found.missing_copies))
