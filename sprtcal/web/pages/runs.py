"""Uploaded run files, and their results. Nothing is recorded here."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import NotFound, RequestEntityTooLarge

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.sections.checks import findings
from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.ledger.checks import check_id
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.blocks import log_figures, result_sections
from sprtcal.web.state import MOST_FILES, Batch, Notice, lab, workbench
from sprtcal.web.wording import language
from sprtcal.workflow import reports
from sprtcal.workflow.assurance.recording import recorded_check, unrecorded_failures
from sprtcal.workflow.editing import concerns
from sprtcal.workflow.editing.dropped import edits_lost, merged, recognised
from sprtcal.workflow.files import read_file, safe_name
from sprtcal.workflow.issuing import terms
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.pending import HeldRun, Prospect, prospects
from sprtcal.workflow.issuing.rendering import needs_passphrase
from sprtcal.workflow.labs import sample_run
from sprtcal.workflow.reduction import Reduced

routes = Blueprint("runs", __name__, url_prefix="/runs")


@dataclass(frozen=True, slots=True)
class _File:
    """One file of a batch: its results, or what is wrong with it."""

    run: HeldRun
    results: tuple[Result, ...] = ()
    prospects: dict[str, Prospect] = field(default_factory=dict)
    error: SprtcalError | None = None

    @property
    def as_they_stand(self) -> list[Result]:
        """The results, with any hold accepted that their documents or submissions accept."""
        return [
            self.prospects[r.serial].result if r.serial in self.prospects else r
            for r in self.results
        ]


def held_run(key: str, file: int) -> HeldRun:
    """Return one file of an upload."""
    runs = workbench().batches.get(key).runs
    if file >= len(runs):
        raise NotFound
    return runs[file]


def dropped_run(name: str, data: bytes) -> HeldRun:
    """Return a run file that was sent, with its history if it was edited here and saved."""
    versions = workbench().batches.versions()
    return recognised(name, data, (run for _, held in versions for run in held.runs))


def require_as_shown(key: str) -> None:
    """Refuse a form whose page could not yet tell that the upload has a later version."""
    if workbench().batches.latest(key) not in (key, forms.typed("latest")):
        raise SprtcalError(message("editing.changed_meanwhile"))


def result_at(key: str, file: int, place: int) -> tuple[Reduced, Result]:
    """Return one result of an uploaded file, as it stands now."""
    reduced = held_run(key, file).reduced(lab())
    if place >= len(reduced.results):
        raise NotFound
    return reduced, reduced.results[place]


@routes.post("/")
def upload() -> Response:
    """Hold the files, and lead to their results."""
    return opened(Batch(_uploaded()))


@routes.post("/<key>/more")
def more(key: str) -> Response:
    """Put each file in the place of its earlier upload, or else add it to the list."""
    held = workbench().batches.get(key)
    if held.is_sample:
        return upload()
    runs, told = merged(held.runs, _uploaded(), lab())
    if len(runs) > MOST_FILES:
        raise RequestEntityTooLarge
    return opened(Batch(runs), [Notice("good", each) for each in told], after=key)


@routes.get("/")
@routes.get("/<key>/more")
def nothing(key: str = "") -> Response:
    """Where a refused upload's page leads when its language is changed."""
    return go("runs.batch", key=key) if key else go("home.index")


@routes.post("/sample")
def sample() -> Response:
    """Open the sample run."""
    return opened(Batch((HeldRun(*sample_run(language())),), is_sample=True))


@routes.get("/<key>")
def batch(key: str) -> Response:
    """Each thermometer's verdict, and each file's faults."""
    held = workbench().batches.get(key)
    files = [_file(run) for run in held.runs]
    return page(
        "batch",
        key=key,
        files=files,
        is_sample=held.is_sample,
        unrecorded=unrecorded_failures([r for file in files for r in file.results], lab()),
        verdicts=[result.verdict for file in files for result in file.as_they_stand],
        concerns=[concerns.of_error(file.run, lab(), file.error) for file in files],
        any_ready=any(each.ready for file in files for each in file.prospects.values()),
        asks_passphrase=needs_passphrase(lab()),
        findings=findings,
        record_id=_record_id,
    )


@routes.get("/<key>/<int:file>/<int:place>")
def result(key: str, file: int, place: int) -> Response:
    """One thermometer: the verdict, then the checks and the working."""
    reduced, found = result_at(key, file, place)
    held = workbench().batches.get(key)
    prospect = prospects(reduced, Request(serial=found.serial)).get(found.serial)
    found = prospect.result if prospect else found
    wording = terms.wording(found, lab())
    return page(
        "result",
        at={"key": key, "file": file, "place": place},
        name=reduced.name,
        result=found,
        findings=findings(found),
        warnings=reports.warnings_beside_findings(found),
        wording=wording,
        sections=result_sections(found, wording, language()),
        logs=log_figures(found, language()),
        prospect=prospect,
        record_id=_record_id(found),
        run=held.runs[file],
        concern=concerns.of_holds(held.runs[file], lab(), found),
        has_others=len(held.runs) > 1 or len(reduced.results) > 1,
    )


@routes.get("/<key>/<int:file>/<int:place>/results.xlsx")
def workbook(key: str, file: int, place: int) -> Response:
    """One thermometer's results, budgets and working, as `sprtcal reduce --out` writes them."""
    reduced, found = result_at(key, file, place)
    prospect = prospects(reduced, Request(serial=found.serial)).get(found.serial)
    found = prospect.result if prospect else found
    with TemporaryDirectory() as folder:
        path = reports.write_workbook([found], Path(folder) / "results.xlsx", language())
        return download(f"{safe_name(found.serial)}_results.xlsx", read_file(path))


def opened(
    held: Batch, notices: Iterable[Notice] = (), after: str = "", at: tuple[int, int] = (0, -1)
) -> Response:
    """Hold the files, and lead to the result `at` a file and a place, or else to them all.

    A lone thermometer needs no list.
    """
    shelf, told = workbench().batches, list(notices)
    if after:
        latest = shelf.latest(after)
        lost = [message("editing.from_earlier")] * (latest != after)
        lost += edits_lost(shelf.get(latest).runs, held.runs)
        told += [Notice("warning", each) for each in lost]
    key = shelf.put(held, size=sum(run.size for run in held.runs), after=after)
    file, place = at
    if place >= 0 and place < len(_file(held.runs[file]).results):
        return go("runs.result", told, key=key, file=file, place=place)
    if len(held.runs) == 1 and len(_file(held.runs[0]).results) == 1:
        return go("runs.result", told, key=key, file=0, place=0)
    return go("runs.batch", told, key=key)


def with_run(key: str, file: int, run: HeldRun, notices: Iterable[Notice]) -> Response:
    """Hold a new version of an upload, and lead to the result that was open, if it has one."""
    held = workbench().batches.get(key)
    held = replace(held, runs=(*held.runs[:file], run, *held.runs[file + 1 :]))
    place = (request.view_args or {}).get("place", request.args.get("place", -1, int))
    return opened(held, notices, after=key, at=(file, place))


def edited(key: str, file: int, run: HeldRun, notices: Iterable[Notice] = ()) -> Response:
    """Do the same for a file that was edited here, and so is not yet on the user's disk."""
    told = [Notice("good", message("editing.made")), *notices]
    if (old := held_run(key, file).name) != run.name:
        told.append(Notice("warning", message("editing.converted", old=old, new=run.name)))
    return with_run(key, file, run, told if run is not held_run(key, file) else ())


def _uploaded() -> tuple[HeldRun, ...]:
    files = forms.uploads("runs")
    if not files:
        raise ArgumentError(message("web.no_files"))
    if len(files) > MOST_FILES:
        raise RequestEntityTooLarge
    return tuple(dropped_run(*forms.run_file(file)) for file in files)


def _record_id(result: Result) -> str:
    """Return the ID under which the ledger has a check thermometer's result, if it has."""
    entry = recorded_check(result, lab())
    return check_id(entry) if entry else ""


def _file(run: HeldRun) -> _File:
    own_lab = lab()  # its faults are not the file's
    try:
        reduced = run.reduced(own_lab)
        return _File(run, reduced.results, prospects(reduced, Request()))
    except SprtcalError as error:
        return _File(run, error=error)
