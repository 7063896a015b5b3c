"""A run file with more readings, each thermometer's at their place in time."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, repeat
from operator import attrgetter

from sprtcal.errors import Location, input_error
from sprtcal.runs.editing import heading_of, with_columns
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.model import Reading
from sprtcal.runs.reader import UnfinishedRun
from sprtcal.runs.schema import READINGS, VALUES
from sprtcal.runs.values.kinds import Quantity
from sprtcal.sheets.cells import Cell
from sprtcal.sheets.editing import EditedFile, edited
from sprtcal.text import message
from sprtcal.units import convert, usual_unit

_Rows = list[Sequence[Cell]]


@dataclass(frozen=True, slots=True)
class NewReadings:
    """One thermometer's rows. By field: a cell for each row, or one for all. Numbers are in SI.

    `span` is from the first row to the last, where their dates are known.
    """

    serial: str
    point: tuple[str, str]
    count: int
    fields: Mapping[str, Cell | list[Cell]]
    span: tuple[dt.datetime, dt.datetime] | None = None


def with_readings_added(
    data: bytes, name: str, opened: UnfinishedRun, additions: Sequence[NewReadings]
) -> EditedFile:
    """Return the file of `opened` with the rows added: in time order, else after the others.

    They go into the run's own table where they fit it, and otherwise under headings of their own.
    """
    cells: dict[Location, Cell] = {}
    rows_below: dict[Location, _Rows] = {}
    if not opened.tables:
        sheet = next(sheet for sheet in reversed(opened.sheets) if sheet.rows)
        rows: _Rows = [[], [READINGS.label.text()], *_own_table(additions)]
        return edited(data, name, {}, {sheet.at(sheet.rows[-1].number): rows})
    places = [_place(opened, each) for each in additions]
    for table in opened.tables:
        own = [
            (row, each) for (at, row), each in zip(places, additions, strict=True) if at is table
        ]
        if not own:
            continue
        readings = [r for r in opened.run.readings if r.table.heading == table.place]
        fits = all(_fits(table, readings, opened, each) for _, each in own)
        columns = {column.name: column.index + 1 for column in table.columns}
        if fits:
            wanted = (field for _, each in own for field in each.fields)
            numbers = range(table.place.row, table.last_row + 1)
            columns, headings = with_columns(table.sheet, numbers, columns, wanted)
            cells |= headings
        for row in dict.fromkeys(row for row, _ in own):
            here = [each for below, each in own if below == row]
            if fits:
                rows = [new for each in here for new in _rows(each, columns, table)]
            else:
                rows = [*_own_table(here), *(_header(table) if row < table.last_row else ())]
            rows_below[table.sheet.at(row)] = rows
            cells |= _no_longer_carried(table, readings, row)
    return edited(data, name, cells, rows_below)


def _place(opened: UnfinishedRun, addition: NewReadings) -> tuple[CellTable, int]:
    """Return the table and the row below which the new rows belong."""
    tables = {table.place: table for table in opened.tables}
    everyone = opened.run.readings
    if not everyone:
        return opened.tables[-1], opened.tables[-1].last_row
    own = [reading for reading in everyone if reading.serial == addition.serial]
    if later := _first_later(own, addition):
        return tables[later.table.heading], later.row - 1
    table = tables[(own or everyone)[-1].table.heading]
    return table, next(r.row for r in reversed(everyone) if r.table.heading == table.place)


def _first_later(readings: Sequence[Reading], addition: NewReadings) -> Reading | None:
    """Return the first row of the first measurement that began after the new one."""
    if addition.span is None:
        return None
    start, end = addition.span
    for point, rows in groupby(readings, attrgetter("point", "qualifier")):
        visit = list(rows)
        timed = [row for row in visit if row.time]
        during = (row for row in timed if _before(start, row.time) and _before(row.time, end))
        later = next((row for row in timed if _before(start, row.time)), None)
        within = later is not None and _before(timed[0].time, start)
        if point != addition.point and (clash := next(during, None)):
            cause = message("log_files.overlap", point=clash.point, start=start, end=end)
            raise input_error(clash.at("time"), cause)
        if later:
            return later if within else visit[0]
    return None


def _before(one: dt.datetime | None, other: dt.datetime | None) -> bool:
    if one is None or other is None:
        return False
    if one.tzinfo is None or other.tzinfo is None:  # only the clocks' faces can be compared
        return one.replace(tzinfo=None) < other.replace(tzinfo=None)
    return one < other


def _fits(
    table: CellTable, readings: Sequence[Reading], opened: UnfinishedRun, addition: NewReadings
) -> bool:
    """Tell whether the rows can stand in the table without changing what its own rows mean."""
    values = [column for column in table.columns if column.name in VALUES]
    plain = not any(column.heading.current or column.heading.probe for column in values)
    serials = {r.serial for r in readings} or {t.serial for t in opened.run.thermometers} or {""}
    has_currents = {r.current_ma is not None for r in readings if not r.exclude and r.w is None}
    temperatures = table.column("temperature_k")
    return (
        plain
        and table.column("point") is not None
        and (table.column("serial") is not None or serials == {addition.serial})
        and has_currents <= {"current_ma" in addition.fields}
        and not (
            "temperature_k" in addition.fields and temperatures and not temperatures.setting.unit
        )
    )


def _own_table(additions: Sequence[NewReadings]) -> Iterator[Sequence[Cell]]:
    names = ["serial"] * any(each.serial for each in additions)
    names += dict.fromkeys(field for each in additions for field in each.fields)
    yield [heading_of(name) for name in names]
    for each in additions:
        yield from _rows(each, {name: place for place, name in enumerate(names, start=1)}, None)


def _rows(
    addition: NewReadings, columns: Mapping[str, int], table: CellTable | None
) -> Iterator[Sequence[Cell]]:
    by_column = {
        columns[name]: _column(name, cells, addition.count, table)
        for name, cells in {"serial": addition.serial, **addition.fields}.items()
        if name in columns
    }
    every = (by_column.get(place, repeat("")) for place in range(1, max(by_column) + 1))
    return zip(*every, strict=False)


def _column(name: str, cells: Cell | list[Cell], count: int, table: CellTable | None) -> list[Cell]:
    """Return the cells with their numbers in the column's unit, or else beside their own."""
    field, column = READINGS.field(name), table.column(name) if table else None
    values = cells if isinstance(cells, list) else [cells]
    if isinstance(field.kind, Quantity) and field.unit:
        unit = column.setting.unit if column else field.unit
        states_unit = bool(unit) or field.kind.bare_units == (field.unit,)
        if usual_unit(unit := unit or field.unit) != usual_unit(field.kind.unit) or not states_unit:
            in_unit: dict[Cell, Cell] = {
                value: _in_unit(value, field.kind.unit, unit, bare=states_unit)
                for value in set(values)
                if isinstance(value, float)
            }
            values = [in_unit.get(value, value) for value in values]
    return values if isinstance(cells, list) else values * count


def _in_unit(value: float, own_unit: str, unit: str, *, bare: bool) -> Cell:
    number = float(convert(value, own_unit, unit))
    return number if bare else f"{number:.6f} {unit}"


def _no_longer_carried(
    table: CellTable, readings: Sequence[Reading], row: int
) -> dict[Location, Cell]:
    """Type out the serial and the point of the next reading, where it took them from above."""
    following = next((reading for reading in readings if reading.row > row), None)
    if following is None:
        return {}
    typed = next(each for each in table.rows if each.number == following.row)
    qualified = f"{following.point} ({following.qualifier})"
    own = {
        "serial": following.serial,
        "point": qualified if following.qualifier else following.point,
    }
    return {
        table.sheet.at(following.row, column.index): own[column.name]
        for column in table.columns
        if column.name in own and typed.cell(column.index) == ""
    }


def _header(table: CellTable) -> _Rows:
    numbers = range(table.place.row, table.rows[0].number)
    return [row.cells for row in table.sheet.rows if row.number in numbers]
