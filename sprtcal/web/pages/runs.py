"""Uploaded run files, and their results. Nothing is recorded here."""

from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint
from werkzeug import Response
from werkzeug.exceptions import NotFound, RequestEntityTooLarge

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.checks import findings
from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.report import result_sections
from sprtcal.web.state import MOST_FILES, Batch, lab, workbench
from sprtcal.web.wording import language
from sprtcal.workflow import reports
from sprtcal.workflow.files import read_file, safe_name
from sprtcal.workflow.held import HeldRun, Prospect, prospects
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.rendering import needs_passphrase
from sprtcal.workflow.reduction import Reduced
from sprtcal.workflow.samples import sample_run

routes = Blueprint("runs", __name__, url_prefix="/runs")


@dataclass(frozen=True, slots=True)
class _File:
    """One file of a batch: its results, or what is wrong with it."""

    name: str
    results: tuple[Result, ...] = ()
    prospects: dict[str, Prospect] = field(default_factory=dict)
    error: SprtcalError | None = None


def held_run(key: str, file: int) -> HeldRun:
    """Return one file of an upload."""
    runs = workbench().batches.get(key).runs
    if file >= len(runs):
        raise NotFound
    return runs[file]


def result_at(key: str, file: int, place: int) -> tuple[Reduced, Result]:
    """Return one result of an uploaded file, as it stands now."""
    reduced = held_run(key, file).reduced(lab())
    if place >= len(reduced.results):
        raise NotFound
    return reduced, reduced.results[place]


@routes.post("/")
def upload() -> Response:
    """Hold the files, and lead to their results."""
    files = forms.uploads("runs")
    if not files:
        raise ArgumentError(message("web.no_files"))
    if len(files) > MOST_FILES:
        raise RequestEntityTooLarge
    return _opened(Batch(tuple(HeldRun(*forms.run_file(file)) for file in files)))


@routes.get("/")
def nothing() -> Response:
    """Where a refused upload's page leads when its language is changed."""
    return go("home.index")


@routes.post("/sample")
def sample() -> Response:
    """Open the sample run."""
    return _opened(Batch((HeldRun(*sample_run()),), is_sample=True))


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
        verdicts=[result.verdict for file in files for result in file.results],
        any_ready=any(each.ready for file in files for each in file.prospects.values()),
        asks_passphrase=needs_passphrase(lab()),
        findings=findings,
    )


@routes.get("/<key>/<int:file>/<int:place>")
def result(key: str, file: int, place: int) -> Response:
    """One thermometer: the verdict, then the checks and the working."""
    reduced, found = result_at(key, file, place)
    held = workbench().batches.get(key)
    return page(
        "result",
        at={"key": key, "file": file, "place": place},
        name=reduced.name,
        result=found,
        findings=findings(found),
        sections=result_sections(found, language()),
        prospect=prospects(reduced, Request(serial=found.serial)).get(found.serial),
        has_others=len(held.runs) > 1 or len(reduced.results) > 1,
    )


@routes.get("/<key>/<int:file>/<int:place>/results.xlsx")
def workbook(key: str, file: int, place: int) -> Response:
    """One thermometer's results, budgets and working, as `sprtcal reduce --out` writes them."""
    _, found = result_at(key, file, place)
    with TemporaryDirectory() as folder:
        path = reports.write_workbook([found], Path(folder) / "results.xlsx", language())
        return download(f"{safe_name(found.serial)}_results.xlsx", read_file(path))


def _opened(held: Batch) -> Response:
    """A lone thermometer needs no list."""
    lone = len(held.runs) == 1 and len(_file(held.runs[0]).results) == 1
    key = workbench().batches.put(held, size=sum(len(run.data) for run in held.runs))
    return go("runs.result", key=key, file=0, place=0) if lone else go("runs.batch", key=key)


def _file(run: HeldRun) -> _File:
    own_lab = lab()  # its faults are not the file's
    try:
        reduced = run.reduced(own_lab)
        return _File(run.name, reduced.results, prospects(reduced, Request()))
    except SprtcalError as error:
        return _File(run.name, error=error)
