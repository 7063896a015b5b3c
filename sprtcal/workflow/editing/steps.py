"""The edits that can be made to a held run. Each returns a new run, and adds to its history."""

from collections.abc import Iterable
from typing import Any

from sprtcal.errors import ArgumentError, Location
from sprtcal.lab.model import Lab
from sprtcal.reduction.measure.visits import visits_by_serial
from sprtcal.runs.cells import RunCells
from sprtcal.runs.editing import with_readings_set
from sprtcal.runs.history import Edit, EditKind, History
from sprtcal.runs.model import Reading
from sprtcal.runs.reader import read_run
from sprtcal.sheets.cells import Cell, shown
from sprtcal.sheets.dates import read_moment
from sprtcal.sheets.editing import EditedFile, typed_over
from sprtcal.text import message
from sprtcal.workflow.issuing.pending import HeldRun
from sprtcal.workflow.issuing.rendering import now
from sprtcal.workflow.issuing.review import named
from sprtcal.workflow.issuing.transaction import account, login, required_reason
from sprtcal.workflow.logs.adding import AddedLog


def corrected(run: HeldRun, lab: Lab, place: Location, typed: str, reason: str, by: str) -> HeldRun:
    """Return the run with one cell typed over. A blank empties the cell."""
    reason, by, before = required_reason(reason), named(by), run.cells(lab)
    file, old, new = typed_over(run.data, run.name, place, typed)
    if old == new:
        raise ArgumentError(message("editing.no_change", cell=place.cell))
    serials = (
        *before.serials_at(place),
        *RunCells(file.data, file.name, lab.dialect).serials_at(place),
    )
    return _after(run, file, "corrected", by, place, serials, old=old, new=new, reason=reason)


def excluded(run: HeldRun, lab: Lab, place: Location, reason: str, by: str) -> HeldRun:
    """Return the run with one reading excluded."""
    reason, by, cells = " ".join(required_reason(reason).split()), named(by), run.cells(lab)
    file, reading = cells.without_reading(place, reason), cells.reading_at(place) or place
    old, serials = shown(cells.cell(reading)), cells.serials_at(reading)
    return _after(run, file, "excluded", by, reading, serials, old=old, reason=reason)


def with_window(
    run: HeldRun, lab: Lab, serial: str, measurement: int, times: tuple[str, str], by: str
) -> HeldRun:
    """Return the run with `From` and `To` typed in one measurement. A blank clears either."""
    read = read_run(run.data, run.name, lab.dialect)
    visits = [visit for visit in visits_by_serial(read.readings).get(serial, []) if visit.kept]
    if not 0 <= measurement < len(visits):
        raise ArgumentError(message("logs.no_such_log"))
    typed: dict[str, Cell] = {
        name: text and str(read_moment(text, lab.dialect.date_order))
        for name, text in zip(("from_time", "to_time"), times, strict=True)
    }
    visit = visits[measurement]
    earlier = [row for row in visit.rows if row.from_time or row.to_time]
    cleared: list[tuple[Reading, dict[str, Cell]]] = [
        (r, dict.fromkeys(typed, "")) for r in earlier
    ]
    file = with_readings_set(run.data, run.name, read, [*cleared, (visit.first, typed)])
    was = (next(filter(None, (getattr(row, name) for row in earlier)), "") for name in typed)
    old, new = _span(was), _span(typed.values())
    moved = _after(run, file, "window", by, visit.first.at("time"), [serial], old=old, new=new)
    moved.reduced(lab)  # a window with no reading in it is refused
    return run if old == new else moved


def with_log(run: HeldRun, added: AddedLog, by: str) -> HeldRun:
    """Return the run that `add_log` made of this one."""
    return _after(run, added.file, "log", by, Location(), added.serials, new=added.source)


def replaced(run: HeldRun, new: HeldRun) -> HeldRun:
    """Return another file in the place of `run`. Edits that were made here stay on record."""
    name, data = new.name, new.data
    if run.history and data == run.data:
        return HeldRun(name, data, run.history)
    if run.history is None or new.history or data == run.history.data:  # the last undoes them
        return new
    return _after(run, EditedFile(name, data), "replaced", "", Location(), (), new=name)


def _span(ends: Iterable[object]) -> str:
    texts = [str(end) for end in ends]
    return " – ".join(text or "…" for text in texts) if any(texts) else ""


def _after(
    run: HeldRun,
    file: EditedFile,
    kind: EditKind,
    by: str,
    place: Location,
    serials: Iterable[str],
    **said: Any,
) -> HeldRun:
    edit = Edit(
        kind=kind,
        time=now(),
        person=by.strip() or login(),
        account=account(),
        sheet=place.sheet,
        cell=place.cell,
        serials=tuple(dict.fromkeys(serials)),
        **said,
    )
    past = run.history or History(run.name, run.data)
    return HeldRun(*file, History(past.name, past.data, (*past.edits, edit)))
