"""Bringing a bridge's own log into a run. The result is a new run file, read like any other."""

import datetime as dt
import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress, groupby
from operator import attrgetter
from pathlib import PurePath
from typing import Any

from sprtcal.errors import ArgumentError, Caution, InputError, Location, input_error
from sprtcal.lab.log_layouts import LogLayout
from sprtcal.lab.model import Lab
from sprtcal.runs.appending import NewReadings, with_readings_added
from sprtcal.runs.model import Dialect, Reading, ReadingsPlace, Run
from sprtcal.runs.reader import UnfinishedRun, read_unfinished
from sprtcal.sheets.cells import Cell, CellError, shown
from sprtcal.sheets.containers.xlsx_editing import as_xlsx
from sprtcal.sheets.dates import read_moment
from sprtcal.sheets.editing import EditedFile
from sprtcal.sheets.logs.files import read_logs
from sprtcal.sheets.numbers import is_number, read_number
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import Message, message
from sprtcal.workflow.logs.channels import Candidates, find_channels
from sprtcal.workflow.logs.columns import UnsettledError, table_with
from sprtcal.workflow.logs.layouts import completed, layout_name
from sprtcal.workflow.logs.rows import RowMaker, typed_value

_FEWEST_COPIED = 10  # rows running; a few may be the same by chance
_HASH = "SHA-256"
_NOWHERE = ReadingsPlace(Location(), {})
_ROWS_SHOWN = 6
_TEXT_ENDINGS = (".csv", ".tsv", ".txt")
_USUAL_DEPTH_M = (0.08, 0.4)  # which a bare number is in only one of m, cm and mm


@dataclass(frozen=True, slots=True, kw_only=True)
class LogRequest:
    """What a user says of a log, as typed. All but the point may be blank."""

    point: str
    serial: str = ""
    depth: str = ""
    cell: str = ""
    stage: str = ""
    temperature: str = ""
    start: str = ""  # of a log whose times have no date
    layout: LogLayout = field(default_factory=LogLayout)
    layout_name: str = ""  # in lab.toml; by default the name of the run's bridge


@dataclass(frozen=True, slots=True)
class AddedLog:
    """The new run file, what to tell of how the log was read, and the layout that read it."""

    file: EditedFile
    notes: Sequence[Message]
    warnings: Sequence[Caution]
    layout: LogLayout
    source: str  # the log's name and hash
    serials: Sequence[str]  # whose readings it gave

    def named(self, name: str) -> bytes:
        """Return the file as the kind that `name` ends in."""
        own, wanted = (PurePath(each).suffix.lower() for each in (self.file.name, name))
        is_text = not self.file.data.startswith(b"PK")
        if is_text and wanted == ".xlsx":
            return as_xlsx(read_sheets(self.file.data, name))
        usual = own if own == ".xlsm" else ".xlsx"
        if wanted not in (endings := (*_TEXT_ENDINGS, ".xlsx") if is_text else (usual,)):
            raise ArgumentError(message("table.ending", name=name, endings=endings))
        return self.file.data


def add_log(
    run_file: EditedFile, log_name: str, log_data: bytes, request: LogRequest, lab: Lab
) -> AddedLog:
    """Return the run with the log's rows in its Readings, or say what is still needed."""
    opened = _opened(run_file, lab)
    run = opened.run
    name = request.layout_name or layout_name(lab, run.details.bridge)
    layout = completed(request.layout, lab, name)
    table = table_with(read_logs(log_data, log_name), layout.column)
    if not request.point:
        raise UnsettledError("point", message("log_files.which_point"))
    point = typed_value("point", request.point, "point", opened.dialect)
    digest = hashlib.sha256(log_data).hexdigest()
    constant = _constant(request, opened.dialect)
    constant["log"] = source = f"{PurePath(log_name).name} {_HASH} {digest}"
    maker = RowMaker(table, layout, run, lab, point, constant, _start(request.start, lab))
    channels, notes = find_channels(table, layout, request.serial, _candidates(run, lab))
    _require_new(run, digest, {channel.serial for channel in channels})
    additions = [maker.rows(channel) for channel in channels]
    file = with_readings_added(run_file.data, run_file.name, opened, additions)
    _require_whole(run, file, additions, digest, lab)
    told = [message("log_files.layout_used", name=name)] * bool(name)
    told += [*maker.notes, *notes, *(_summary(each, request.point) for each in additions)]
    if isinstance(depth_m := constant.get("depth_m"), float):
        told.append(message("log_files.depth", depth=depth_m * 100))
    distinct = list({note.text(): note for note in told}.values())
    serials = [addition.serial for addition in additions]
    return AddedLog(file, distinct, list(dict.fromkeys(maker.warnings)), layout, source, serials)


def first_rows(log_name: str, log_data: bytes) -> list[list[str]]:
    """Return a log's headings and first samples, all of one width, for a user to look at."""
    table = table_with(read_logs(log_data, log_name), "")
    rows = [row for row in (table.head.row, *table.first_rows[:_ROWS_SHOWN]) if row.cells]
    return [[shown(row.cell(column.index)) for column in table.columns] for row in rows]


def _opened(file: EditedFile, lab: Lab) -> UnfinishedRun:
    return read_unfinished(file.data, file.name, lab.dialect)


def _candidates(run: Run, lab: Lab) -> Candidates:
    own = [entry.serial for entry in run.thermometers if entry.serial]
    return Candidates(
        serials=list(dict.fromkeys((*own, *lab.dialect.known_serials))),
        under_test=[entry.serial for entry in run.thermometers if entry.role == "test"] or own,
        any_other=not any(entry.listed for entry in run.thermometers),
    )


def _constant(request: LogRequest, dialect: Dialect) -> dict[str, Cell]:
    cells: dict[str, Cell] = {"point": shown(request.point)}
    if request.depth:
        cells["depth_m"] = _depth_m(request.depth, dialect)
    if request.temperature:
        cells["temperature_k"] = typed_value(
            "temperature_k", request.temperature, "temperature", dialect
        )
    return cells | {n: text for n in ("cell", "stage") if (text := shown(getattr(request, n)))}


def _depth_m(typed: str, dialect: Dialect) -> Any:
    if is_number(typed) and typed[-1].isdigit():
        low_m, high_m = _USUAL_DEPTH_M
        number, per_metre = read_number(typed)[0], {"m": 1, "cm": 100, "mm": 1000}
        typed += "".join(f" {u}" for u, n in per_metre.items() if low_m <= number / n <= high_m)
    if is_number(typed) and typed[-1].isdigit():
        raise UnsettledError("depth", message("log_files.depth_unit", found=typed))
    return typed_value("depth_m", typed, "depth", dialect)


def _start(typed: str, lab: Lab) -> dt.datetime | None:
    try:
        start = read_moment(typed, lab.dialect.date_order) if typed else None
    except CellError as error:
        raise UnsettledError("start", error.cause) from error
    if isinstance(start, dt.time):
        raise UnsettledError("start", message("cells.not_a_date", found=typed))
    return start


def _require_new(run: Run, digest: str, serials: set[str]) -> None:
    for reading in run.readings:
        if reading.log.endswith(digest) and reading.serial in serials:
            raise input_error(
                reading.at("log"), message("log_files.added_before", point=reading.point)
            )


def _require_whole(
    old: Run, file: EditedFile, additions: Sequence[NewReadings], digest: str, lab: Lab
) -> None:
    """Read the new file: it must hold the new rows, and every old one as it was."""
    try:
        readings = _opened(file, lab).run.readings
    except InputError as error:
        cause = message("log_files.not_added", cause=error.problems[0].cause)
        raise input_error(Location(file.name), cause) from error
    counts = {each.serial: each.count for each in additions}
    is_new = [r.log.endswith(digest) and r.serial in counts for r in readings]
    new = Counter(r.serial for r, fresh in zip(readings, is_new, strict=True) if fresh)
    kept = [_content(r) for r, fresh in zip(readings, is_new, strict=True) if not fresh]
    if new != counts or kept != list(map(_content, old.readings)):
        raise input_error(Location(file.name), message("log_files.no_room"))
    _require_no_copy(old.readings, list(compress(readings, is_new)))


def _require_no_copy(old: Sequence[Reading], new: Sequence[Reading]) -> None:
    """Refuse readings that the run has, as from a copy of the log that was taken while it grew."""
    key = attrgetter("serial", "point", "time", "resistance_ohm", "ratio", "w")
    known = {key(reading): reading for reading in old if reading.time}
    for is_known, group in groupby(map(key, new), known.__contains__):
        if is_known and len(same := list(group)) >= min(_FEWEST_COPIED, len(new)):
            first = known[same[0]]
            cause = message("log_files.same_readings", point=first.point, count=len(same))
            raise input_error(first.at("time"), cause)


def _content(reading: Reading) -> Reading:
    """Leave out where it stands, and the date or offset that a time takes from its neighbours."""
    time = reading.time and dt.datetime.combine(dt.date.min, reading.time.time())
    return reading._replace(table=_NOWHERE, row=0, time=time, from_time=None, to_time=None)


def _summary(addition: NewReadings, point: str) -> Message:
    words = {"count": addition.count, "serial": addition.serial or "–", "point": point}
    if addition.span is None:
        return message("log_files.added", **words)
    start, end = (f"{moment:%Y-%m-%d %H:%M:%S}" for moment in addition.span)
    return message("log_files.added_timed", start=start, end=end, **words)
