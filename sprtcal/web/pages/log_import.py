"""Dropping a log or a corrected file on an open run. The run as it was keeps its old address."""

from dataclasses import fields
from typing import Literal

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.lab.log_layouts import LogLayout
from sprtcal.runs.values.point_names import POINTS
from sprtcal.sheets.editing import EditedFile
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page
from sprtcal.web.guard import once
from sprtcal.web.pages.runs import dropped_run, edited, held_run, with_run
from sprtcal.web.state import Notice, lab, workbench
from sprtcal.workflow.editing import dropped, steps
from sprtcal.workflow.files import write_file
from sprtcal.workflow.logs.adding import LogRequest, add_log, first_rows
from sprtcal.workflow.logs.columns import UnsettledError
from sprtcal.workflow.logs.layouts import remembering

routes = Blueprint("log_import", __name__, url_prefix="/runs/<key>/<int:file>/log")

_DATE_ORDERS: tuple[Literal["dmy", "mdy"], ...] = ("dmy", "mdy")
_OF_LAYOUT = [field.name for field in fields(LogLayout) if field.name != "channels"]
_OF_REQUEST = [field.name for field in fields(LogRequest) if field.name != "layout"]


@routes.get("")
def choose(key: str, file: int) -> Response:
    """Where a log is dropped on a run that has no result yet."""
    return page("log_import", key=key, file=file, name=held_run(key, file).name, log=None)


@routes.post("")
def upload(key: str, file: int) -> Response:
    """Take a corrected run file in place of the earlier one, or else lead to the questions."""
    files = forms.uploads("log")
    if len(files) != 1:
        raise ArgumentError(message("log_files.one_at_a_time"))
    name, data = forms.own_name(files[0]), files[0].stream.read()
    if (kind := dropped.kind_of(held_run(key, file), name, data, lab())) == "run":
        return _replaced(key, file, name, data)
    log = workbench().logs.put((name, data), size=len(data))
    asking = "log_import.which" if kind == "either" else "log_import.questions"
    return go(asking, key=key, file=file, log=log)


@routes.get("/<log>/which")
def which(key: str, file: int, log: str) -> Response:
    """Whether the file is a corrected run file or a log."""
    names = {"name": held_run(key, file).name, "dropped": workbench().logs.get(log)[0]}
    return page("dropped", error=None, key=key, file=file, log=log, **names)


@routes.post("/<log>/which")
@once
def as_run(key: str, file: int, log: str) -> Response:
    """Take the file for the corrected run file."""
    return _replaced(key, file, *workbench().logs.get(log))


@routes.get("/<log>")
def questions(key: str, file: int, log: str) -> Response:
    """The log's first rows, and what it cannot say of itself."""
    return _form(key, file, log)


@routes.post("/<log>")
@once
def add(key: str, file: int, log: str) -> Response:
    """Make the run file with the log's rows and lead to its result, or ask for what is missing."""
    run = held_run(key, file)
    try:
        added = add_log(EditedFile(run.name, run.data), *workbench().logs.get(log), _typed(), lab())
        if name := forms.typed("remember"):
            write_file(*remembering(added.layout, lab(), name))
    except SprtcalError as error:
        return _form(key, file, log, error)
    told = [Notice("good", note) for note in added.notes]
    told += [Notice("warning", warning) for warning in added.warnings]
    return edited(key, file, steps.with_log(run, added, forms.typed("by")), told)


def _replaced(key: str, file: int, name: str, data: bytes) -> Response:
    old = held_run(key, file)
    new = steps.replaced(old, dropped_run(name, data))
    return with_run(key, file, new, [Notice("good", dropped.replacement(old, new))])


def _typed() -> LogRequest:
    pairs = [f"{channel}={serial}" for channel, serial in _channels().items() if serial]
    pairs += filter(None, map(str.strip, forms.typed("channels").splitlines()))
    settings = {name: forms.typed(name) for name in _OF_LAYOUT if name != "date_order"}
    order = forms.chosen("date_order", _DATE_ORDERS)
    layout = LogLayout(channels=tuple(pairs), date_order=order, **settings)
    return LogRequest(layout=layout, **{name: forms.typed(name) for name in _OF_REQUEST})


def _channels() -> dict[str, str]:
    serials = map(str.strip, request.form.getlist("channel_serial"))
    return dict(zip(request.form.getlist("channel"), serials, strict=False))


def _form(key: str, file: int, log: str, error: SprtcalError | None = None) -> Response:
    name, data = workbench().logs.get(log)
    asked, channels = "", _channels()
    if isinstance(error, UnsettledError):
        channels = dict.fromkeys(error.channels, "") | channels
        asked, error = error.setting, ArgumentError(error.question)
    return page(
        "log_import",
        error=error,
        key=key,
        file=file,
        name=held_run(key, file).name,
        log=log,
        log_name=name,
        rows=first_rows(name, data),
        asked=asked,
        channels=channels,
        points=POINTS,
        layouts=list(lab().log_layouts),
    )
