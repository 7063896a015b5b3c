"""Which column of a log holds the readings, what they are, and whose."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from sprtcal.errors import ArgumentError, Location, input_error
from sprtcal.runs.layout.headings import read_heading
from sprtcal.runs.model import Dialect, Standard
from sprtcal.runs.schema import READINGS, VALUES
from sprtcal.runs.values.kinds import Setting
from sprtcal.sheets.cells import CellError, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.logs.files import Log
from sprtcal.sheets.logs.table import (
    LogColumn,
    LogTable,
    Values,
    is_electrical,
    is_ratio,
    is_unit_note,
    named_by,
    open_table,
)
from sprtcal.sheets.names import name_key, unspaced
from sprtcal.sheets.numbers import is_number, plain_number
from sprtcal.sheets.table_head import readings_of
from sprtcal.text import Message, message
from sprtcal.units import convert, usual_unit

Holds = Literal["ohm", "ratio", "w", "K", ""]  # blank: the file does not say

BY_ROW = "row"  # in place of a column of channels: a sample's place under its headings
MOST_CHANNELS_NAMED = 40

_HOLDS: dict[str, Holds] = {
    "resistance_ohm": "ohm",
    "ratio": "ratio",
    "w": "w",
    "temperature_k": "K",
}
_OTHER_FIELDS = ("current_ma", "pressure_pa", "depth_m", "time", "std_dev", "standard_resistor")
_RATIO = re.compile(r"ratio(?!n)|比率|比值|电阻比", re.IGNORECASE)
_RESISTANCE = re.compile(r"resistance|电阻|阻值", re.IGNORECASE)
_VOLTAGE = re.compile(r"volt|电压|(?<![a-z])([mu]?V(DC|AC)?|EMF)(?![a-z\d])", re.IGNORECASE)
_READING_HEADINGS = ("reading", "readings", "读数", "测量值", "示值")
_CHANNEL_HEADINGS = ("channel", "ch", "chan", "channelno", "channelnumber", "通道", "通道号")
_CHANNEL = re.compile(r"(?:channel|chan|ch|通道)[ _#]*(\d+)", re.IGNORECASE)


class UnsettledError(ArgumentError):
    """Neither the log nor the run says something that is needed. `setting` would."""

    def __init__(self, setting: str, question: Message, channels: Sequence[str] = ()) -> None:
        option = "--" + setting.removesuffix("s").replace("_", "-")
        super().__init__(message("log_files.ask", question=question, option=option))
        self.setting, self.question = setting, question
        self.channels = tuple(channels)  # that the log has, where it is they that need serials


@dataclass(frozen=True, slots=True)
class ColumnValues:
    """A column's samples: in ohms or kelvin where they have a unit, and NaN where blank."""

    values: Values
    holds: Holds
    has_unit: bool
    overloaded: Sequence[int]


def table_with(logs: Sequence[Log], name: str, wanted: Holds = "ohm") -> LogTable:
    """Return the table with the column `name` or, without one, a column of readings."""
    return open_table(logs, *(named_by(name) if name else _value_tests(wanted)))


def one_column(table: LogTable, name: str, setting: str) -> LogColumn:
    """Return the column that a user has named for `setting`."""
    return _the_one(table, table.named(name), setting, message("log_files.no_column", name=name))


def value_column(table: LogTable, name: str, wanted: Holds = "ohm") -> LogColumn:
    """Return the column `name` or, without one, the only one that can hold the readings."""
    if name:
        return one_column(table, name, "column")
    used = [column for column in table.columns if table.first_cells(column)] or table.columns
    by_heading = ([c for c in table.columns if test(c.heading)] for test in _value_tests(wanted))
    found = next(filter(None, by_heading), [])
    if not found and len(used) == 1:
        found = used
    elif not found:
        measured = [column for column in used if _is_measured(table, column)]
        found = measured if len(measured) == 1 else []
    return _the_one(table, found, "column", message("log_files.which_column"))


def read_values(
    table: LogTable, column: LogColumn, wanted: Holds, bare_unit: str, only: Sequence[bool] | None
) -> ColumnValues:
    """Return the column's samples, and refuse them if the file says that they are not `wanted`.

    Where ohms are wanted, ratios will do. A number with no unit is taken to be in `bare_unit`.
    """
    notes = [note for _, notes in readings_of(column.heading) for note in notes]
    column_unit = next(filter(is_unit_note, notes), column.stated_unit)
    units: set[str] = set()

    def converted(values: Values, own_unit: str) -> Values:
        unit = own_unit or column_unit
        units.add(unit)
        if is_electrical(unit):
            raise ArgumentError(message("log_files.wrong_unit", unit=unit, wanted=_word(wanted)))
        return values if is_ratio(unit) else np.asarray(convert(values, unit or bare_unit, wanted))

    findings = Findings()
    values, overloaded = table.read(column, converted, findings, only=only)
    findings.raise_problems()
    if np.isnan(values).all():
        raise input_error(table.at(-1, column), message("convert.no_samples"))
    kinds: set[Holds] = {"ratio" if is_ratio(unit) else wanted for unit in units if unit}
    holds = next(iter(kinds)) if kinds else _holds_by_name(column.heading)
    allowed = ("ohm", "ratio", "w", "") if wanted == "ohm" else (wanted, "")
    if holds not in allowed or len(kinds) > 1:
        words = {"name": column.name, "wanted": _word(wanted), "unit": bare_unit}
        raise input_error(table.at(-1, column), message("log_files.wrong_heading", **words))
    return ColumnValues(values, holds or "", bool(kinds), overloaded)


def with_resistor(table: LogTable, column: LogColumn, found: ColumnValues, resistor: str) -> Holds:
    """Return what a column holds, given that a user has named a `resistor`, or none."""
    is_plainly_w = found.holds == "w" and not _RATIO.search(column.heading)
    if resistor and (is_plainly_w or (found.holds == "ohm" and found.has_unit)):
        cause = message("log_files.not_ratios", name=column.name, holds=_word(found.holds))
        raise input_error(table.at(-1, column), cause)
    # A bridge's "Resistance ratio" is to its resistor, though a run file's is W.
    return "ratio" if resistor or (found.holds == "w" and not is_plainly_w) else found.holds


def channel_column(table: LogTable, name: str, values: LogColumn | None) -> LogColumn | None:
    """Return the column `name` or, without one, any that says whose each of the `values` is."""
    if name:
        return None if name == BY_ROW else one_column(table, name, "channel_column")
    for column in table.columns:
        cells = table.first_cells(column)
        if column.heading:
            is_it = name_key(column.heading) in _CHANNEL_HEADINGS or field_of(column) == "serial"
        else:
            before = values is None or column.index < values.index
            is_it = all(map(_CHANNEL.fullmatch, cells)) or (before and _take_turns(cells))
        if cells and is_it:
            return column
    return None


def channels_of(table: LogTable, name: str, column: LogColumn | None) -> list[str]:
    """Return each sample's channel, or nothing if the log has none."""
    if name == BY_ROW:
        edges = pairwise([0, *table.block_starts, len(table.row_numbers)])
        return [str(place + 1) for start, end in edges for place in range(end - start)]
    cells = table.cells(column) if column else []
    texts = {cell: shown(cell) for cell in set(cells)}
    return [texts[cell] for cell in cells]


def matching_channels(name: str, channels: Sequence[str]) -> list[str]:
    """Return those of a log's `channels` that a user means by `name`. There must be one."""
    if not channels:
        raise UnsettledError("channel_column", message("log_files.no_channels"))
    if found := [each for each in channels if _channel_key(each) == _channel_key(name)]:
        return found
    named = channels[:MOST_CHANNELS_NAMED]
    raise UnsettledError(
        "channels", message("log_files.no_such_channel", name=name, channels=named)
    )


def resistor_ohm(typed: str, standards: Iterable[Standard]) -> float:
    """Return the value of a standard resistor, typed in ohms or as its name in `standards`."""
    try:
        resistor = READINGS.field("standard_resistor").kind.read(typed, Setting())
    except CellError as error:
        raise UnsettledError("resistor", error.cause) from error
    if isinstance(resistor, float):
        return resistor
    values = {s.value_ohm for s in standards if unspaced(s.name) == unspaced(typed) and s.value_ohm}
    if len(values) != 1:  # with several certificates, only a run's date could choose
        raise UnsettledError("resistor", message("log_files.which_resistor", name=typed))
    return values.pop()


def _channel_key(channel: str) -> str:
    """Return what is the same in "Channel2", "ch 2" and "2"."""
    numbered = _CHANNEL.fullmatch(channel.strip())
    return name_key(numbered[1] if numbered else channel).lstrip("0")


def field_of(column: LogColumn) -> str:
    """Return the field of Readings that a run file would take the column's heading for."""
    heading = read_heading(column.heading, READINGS, Dialect())
    return heading.field.name if heading else ""


def about(table: LogTable, cause: Message) -> Message:
    """Return a sentence that begins with the log's name."""
    place = Location(table.sheet.file, table.sheet.name)
    return message("errors.located", place=place.parts(), cause=cause)


def _the_one(table: LogTable, found: Sequence[LogColumn], setting: str, none: Message) -> LogColumn:
    if len(found) == 1:
        return found[0]
    if found:
        numbered = [message("log_files.numbered", name=c.name, number=c.index + 1) for c in found]
        question = message("log_files.several_columns", headings=numbered)
    else:
        key = "log_files.headings_are" if table.head.row.cells else "log_files.columns_are"
        question = message(key, cause=none, headings=table.choices())
    raise UnsettledError(setting, about(table, question))


def _value_tests(wanted: Holds) -> list[Callable[[str], bool | None]]:
    """Return the ways to know a column of readings by its heading, the surest first."""

    def by_field(name: str) -> Callable[[str], bool | None]:
        return lambda heading: field_of(LogColumn(0, heading)) == name or None

    def by_unit(heading: str) -> bool | None:
        units = (usual_unit(note) for _, notes in readings_of(heading) for note in notes)
        other = field_of(LogColumn(0, heading)) in _OTHER_FIELDS
        return (not other and any(unit and unit.base == wanted for unit in units)) or None

    def by_word(heading: str) -> bool | None:
        return _holds_by_name(heading) in ("ohm", "ratio") or None

    def as_reading(heading: str) -> bool | None:
        return name_key(heading) in _READING_HEADINGS or None

    if wanted == "K":
        return [by_field("temperature_k"), by_unit, as_reading]
    return [*map(by_field, VALUES), by_unit, by_word, as_reading]


def _holds_by_name(heading: str) -> Holds | None:
    """Return None for a heading that names something else altogether."""
    field = field_of(LogColumn(0, heading))
    if field in _HOLDS:
        return _HOLDS[field]
    if _RATIO.search(heading):
        return "ratio"
    if field in _OTHER_FIELDS or _VOLTAGE.search(heading):
        return None
    if re.fullmatch(r"W[ _-]?\d*|.*[ _(]W\)?", heading):
        return "w"
    return "ohm" if _RESISTANCE.search(heading) else ""


def _is_measured(table: LogTable, column: LogColumn) -> bool:
    """Tell a column of readings from a counter, a clock, or the minutes since the start."""
    cells = table.first_cells(column)
    decimal = [cell for cell in cells if is_number(cell) and re.search(r"[.,]\d{3}", cell)]
    if len(decimal) * 2 < len(cells) or not all(cell[-1].isdigit() for cell in decimal):
        return False
    numbers = [number for cell in cells if (number := plain_number(cell + "0")) is not None]
    rises = len(numbers) > 1 and numbers == sorted(numbers) and numbers[-1] > 1.5 * numbers[0]
    return not rises and _holds_by_name(column.heading) is not None


def _take_turns(cells: Sequence[str]) -> bool:
    """Tell channels, 1, 2, 1, 2, from a counter."""
    if not all(cell.isdecimal() and len(cell) <= 3 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return numbers != sorted(numbers) and len(set(numbers)) < len(numbers)


def _word(holds: Holds) -> Message:
    return message(f"log_files.holds_{holds.lower()}")
