"""Verifying, exporting, backing up and replaying the ledger, and validating the software."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, request, send_file
from werkzeug import Response

from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.ledger.queries import Selection
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page
from sprtcal.web.replaying import Replaying
from sprtcal.web.state import Notice, Parcel, archive, workbench
from sprtcal.web.wording import language
from sprtcal.workflow.audit.backup import back_up, zipped
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.verify import Verification, verify
from sprtcal.workflow.files import reading, safe_name, writing
from sprtcal.workflow.issuing.review import submissions

routes = Blueprint("audit", __name__, url_prefix="/audit")

_WAIT_S = 2  # for a replay, before its page says how far it is; and between showings of that page


@routes.get("")
def index() -> Response:
    """The forms, and the file that is ready."""
    archive()
    return _index(request.args.get("export", ""))


@routes.post("")
def work() -> Response:
    """Each task takes its time, so none is done for a mere link."""
    tasks = {"export": _exported, "backup": _backed_up, "replay": _replayed, "validate": _validated}
    try:
        return tasks.get(forms.typed("task"), _verified)()
    except SprtcalError as error:
        return _index(error=error)


@routes.get("/<key>.<any(zip, pdf):kind>")
def parcel(key: str, kind: str) -> Response:
    """An export, a backup or a report that was written."""
    return send_file(workbench().exports.get(key).path, f"application/{kind}", as_attachment=True)


@routes.get("/replay/<key>")
def replay(key: str) -> Response:
    """How far a replay is, and what it has found."""
    job = workbench().replays.get(key)
    goes_on = job.goes_on(_WAIT_S)
    response = page(
        "replay",
        error=job.error,
        job=job,
        goes_on=goes_on,
        differing=list(job.differing),
        waiting={each.entry.id: each.id for each in submissions(archive())},
    )
    if goes_on:
        response.headers["Refresh"] = str(_WAIT_S)
    return response


def _index(key: str = "", error: SprtcalError | None = None) -> Response:
    last = next((name for name, _ in workbench().replays.newest()), None)
    return page("audit", error=error, key=key, parcel=workbench().exports.find(key), replay=last)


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
        customer=forms.typed("customer") or None,
    )
    folder = TemporaryDirectory(ignore_cleanup_errors=True)  # Windows may still be sending it
    without_shared = bool(forms.typed("without_shared"))
    written = export(archive(), Path(folder.name), selection, without_shared=without_shared)
    told = [
        Notice("good", message("audit.exported", entries=written.entries)),
        *_findings(written.verification),
        *(Notice("warning", warning) for warning in written.warnings),
    ]
    return go("audit.index", told, export=workbench().exports.put(Parcel(written.path, folder)))


def _backed_up() -> Response:
    key = None
    if typed := forms.typed("folder").strip('"'):  # Windows copies a path with quotation marks
        with reading(parent := Path(typed)):
            if not (parent.is_absolute() and parent.is_dir()):
                raise ArgumentError(message("web_records.no_folder", path=typed))
        made = back_up(archive(), parent)
        where = message("web_records.backed_up_in", path=made.folder)
    else:
        folder = TemporaryDirectory(ignore_cleanup_errors=True)
        made = back_up(archive(), Path(folder.name))
        key = workbench().exports.put(Parcel(zipped(made), folder))
        where = message("web_records.keep_elsewhere")
    found = made.verification
    told = [*_faults(found)] or [Notice("good", message("web_records.copy_verified"))]
    told.append(Notice("warning" if found.faults else "good", where))
    told += [Notice("warning", warning) for warning in found.warnings]
    return go("audit.index", told, export=key)


def _replayed() -> Response:
    """A second click leads to the replay that is under way."""
    bench = workbench()
    with bench.writing:
        running = next((key for key, job in bench.replays.newest() if job.goes_on()), None)
        return go("audit.replay", key=running or bench.replays.put(Replaying(archive())))


def _validated() -> Response:
    from sprtcal.validation import report, runner

    chosen = forms.chosen("language", forms.DOCUMENT_LANGUAGES) or language()
    folder = TemporaryDirectory(ignore_cleanup_errors=True)
    validation, path = runner.validate(None, chosen, Path(folder.name))
    told = [Notice("bad" if validation.failures else "good", report.conclusion(validation))]
    told += [Notice("bad", report.failure(outcome)) for outcome in validation.failures]
    return go("audit.index", told, export=workbench().exports.put(Parcel(path, folder)))


def _faults(found: Verification) -> Iterator[Notice]:
    if found.faults:
        yield Notice("bad", message("audit.faulty"))
        yield from (Notice("bad", fault.cause) for fault in found.faults)


def _findings(found: Verification) -> Iterator[Notice]:
    yield from _faults(found)
    if not found.faults:
        yield Notice("good", message("audit.clean", entries=found.entries, copies=found.copies))
        yield Notice("good", message("audit.last_hash", head=found.head))
    yield from (Notice("warning", warning) for warning in found.warnings)
    if found.missing_copies:
        yield Notice("warning", message("audit.missing_copies", count=found.missing_copies))
