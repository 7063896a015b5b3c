"""Correcting a cell, excluding a reading and moving a log's window.

Each makes a new run file under a new address. The run as it was stays, so Back undoes it.
"""

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.errors import ArgumentError, Location, SprtcalError
from sprtcal.sheets.cells import shown
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.guard import once
from sprtcal.web.pages.runs import edited, held_run, result_at
from sprtcal.web.state import Notice, lab
from sprtcal.workflow.editing import steps
from sprtcal.workflow.editing.concerns import cell_named

routes = Blueprint("editing", __name__, url_prefix="/runs/<key>/<int:file>")

_ROWS_AROUND = 3


@routes.get("/cell")
def cell(key: str, file: int) -> Response:
    """A cell among its neighbours, with the forms that correct it and exclude its reading."""
    return _cell(key, file)


@routes.post("/cell")
@once
def change(key: str, file: int) -> Response:
    """Make the run file with the cell corrected or its reading excluded, and lead to its result."""
    run = held_run(key, file)
    try:
        place, reason, by = _place(run.name), forms.required("reason"), forms.required("by")
        if forms.typed("how") == "exclude":
            return edited(key, file, steps.excluded(run, lab(), place, reason, by))
        if bool(value := forms.typed("value")) == bool(forms.typed("empty")):
            raise ArgumentError(message("editing.no_value"))
        return edited(key, file, steps.corrected(run, lab(), place, value, reason, by))
    except SprtcalError as error:
        return _cell(key, file, error)


@routes.post("/<int:place>/window/<int:measurement>")
@once
def window(key: str, file: int, place: int, measurement: int) -> Response:
    """Make the run file with these times, and lead to its result."""
    run, serial = held_run(key, file), result_at(key, file, place)[1].serial
    times = ("", "") if forms.typed("automatic") else (forms.typed("from"), forms.typed("to"))
    try:
        moved = steps.with_window(run, lab(), serial, measurement, times, forms.typed("by"))
    except SprtcalError as error:
        told = Notice("bad", message("logs.not_moved", cause=error.cause))
        return go("runs.result", [told], key=key, file=file, place=place)
    return edited(key, file, moved)


@routes.get("/run-file")
def run_file(key: str, file: int) -> Response:
    """The run file as it now stands."""
    held = held_run(key, file)
    return download(held.name, held.data)


def _place(name: str) -> Location:
    """A sheet's name may start or end with a space, so it is taken just as it is given."""
    return cell_named(name, request.args.get("sheet", ""), forms.typed("cell"))


def _cell(key: str, file: int, error: SprtcalError | None = None) -> Response:
    run = held_run(key, file)
    cells, place = run.cells(lab()), None
    try:
        place = _place(run.name) if forms.typed("cell") else cells.first_reading()
        if place.sheet not in cells.sheets:
            raise ArgumentError(message("sheets.no_such_cell"))
    except ArgumentError as refusal:
        error, place = refusal, None
    reading = place and cells.reading_at(place)
    return page(
        "cell",
        error=error,
        at={"key": key, "file": file, "place": request.args.get("place", type=int)},
        run=run,
        sheets=[name for name, sheet in cells.sheets.items() if name and sheet.rows],
        place=place,
        excerpts=cells.excerpts([place], _ROWS_AROUND) if place else [],
        holds=shown(cells.cell(place)) if place else "",
        reading=shown(cells.cell(reading)) if reading else "",
    )
