"""Finding a log's column of samples, and reading it as numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from sprtcal.documents.logs.files import HEAD_ROWS, Log
from sprtcal.errors import ArgumentError, Location, input_error
from sprtcal.its90._arrays import Floats
from sprtcal.runs.cells import Cell, CellError, shown
from sprtcal.runs.findings import Findings
from sprtcal.runs.headings import read_heading, split_heading
from sprtcal.runs.model import Dialect
from sprtcal.runs.names import name_key
from sprtcal.runs.numbers import is_number, read_number
from sprtcal.runs.schema import READINGS
from sprtcal.text import message
from sprtcal.units import convert, usual_unit

_MOST_FAULTS = 20  # a log may have a million; reading stops at this many
_FIELDS = {"ohm": "resistance_ohm", "K": "temperature_k"}


@dataclass(frozen=True, slots=True)
class SampleColumn:
    """A column of a log. `heading_row` counts from 1, and is 0 in a bare list of numbers."""

    log: Log
    heading_row: int
    index: int
    headings: Sequence[str] = ()

    def at(self, sample: int) -> Location:
        """Return the cell of a sample; the heading is sample −1."""
        return self.log.sheet.at(self.heading_row + 1 + sample, self.index)

    def read(self, bare_unit: str, unit: str) -> Floats:
        """Return the samples in `unit`, NaN for a blank. One with no unit is in `bare_unit`."""
        note = split_heading(self.headings[self.index])[1] if self.headings else ""
        column_unit = note if note and _is_sample_unit(note) else bare_unit
        try:
            convert(0.0, column_unit, unit)
        except ArgumentError as error:
            raise input_error(self.at(-1), error.cause) from error
        values = np.fromiter(self._numbers(column_unit), dtype=float)
        converted: Floats = convert(values, column_unit, unit)
        return converted

    def _numbers(self, unit: str) -> Iterator[float]:
        findings, index, mark = Findings(), self.index, self.log.sheet.decimal_mark
        may_split = self.log.sheet.separator == ","
        for sample, cells in enumerate(islice(self.log.rows(), self.heading_row, None)):
            cell = cells[index] if index < len(cells) else ""
            try:
                if may_split and len(cells) > max(len(self.headings), 1):
                    _require_whole(cells[index : index + 2])
                yield _sample(cell, mark, unit)
            except (CellError, ArgumentError) as error:
                findings.error(self.at(sample), error.cause)
                if findings.problem_count == _MOST_FAULTS:
                    break
        findings.raise_problems()


def find_column(logs: Sequence[Log], name: str | None, unit: str) -> SampleColumn:
    """Return the column headed `name`; with none, the one that a run file would take for `unit`."""
    tests: list[Callable[[str], bool]] = [lambda heading: _is_headed(heading, unit)]
    if name is not None:
        key = name_key(name)
        tests = [
            lambda heading: heading == shown(name),
            lambda heading: key in (name_key(heading), name_key(split_heading(heading)[0])),
        ]
    for test in tests:
        for log in logs:
            if column := _column_in(log, test):
                return column
    first = logs[0].sheet.rows[0]
    if name is None and len(logs) == 1 and all(len(row.cells) == 1 for row in logs[0].sheet.rows):
        if is_number(first.cells[0]):
            return SampleColumn(logs[0], 0, 0)
        return SampleColumn(logs[0], first.number, 0, [shown(first.cells[0])])
    widest = max(logs[0].sheet.rows[:HEAD_ROWS], key=lambda row: len(row.filled()))
    key = "convert.which_column" if name is None else "convert.no_column"
    headings = [shown(cell) for _, cell in widest.filled()]
    raise input_error(Location(logs[0].sheet.file), message(key, name=name, headings=headings))


def number_in(cell: Cell, mark: str, bare_unit: str, unit: str) -> float:
    """Return a number as somebody typed it, in `unit`."""
    number, typed_unit = read_number(cell, mark)
    return float(convert(number, typed_unit or bare_unit, unit))


def _column_in(log: Log, test: Callable[[str], bool]) -> SampleColumn | None:
    """Of the rows that hold such a heading, take the widest: a title may use the same word."""
    found = []
    for number, cells in enumerate(islice(log.rows(), HEAD_ROWS), start=1):
        headings = [shown(cell) for cell in cells]
        if places := [index for index, text in enumerate(headings) if text and test(text)]:
            found.append((len(headings) - headings.count(""), -number, places, headings))
    if not found:
        return None
    _, back, places, headings = max(found)
    if len(places) > 1:
        cause = message("convert.several_columns", headings=[headings[i] for i in places])
        raise input_error(log.sheet.at(-back), cause)
    return SampleColumn(log, -back, places[0], headings)


def _is_headed(text: str, unit: str) -> bool:
    heading = read_heading(text, READINGS, Dialect())
    return heading is not None and heading.field.name == _FIELDS[unit]


def _is_sample_unit(note: str) -> bool:
    """In "R (A)" or "Sensor/1" the note is a channel, not a unit."""
    unit = usual_unit(note)
    return unit is not None and unit.base in _FIELDS


def _sample(cell: Cell, mark: str, unit: str) -> float:
    """Return a cell's number. Nearly all are plain, and take the quick way."""
    if isinstance(cell, str) and "_" not in cell and not (mark == "," and "." in cell):
        try:
            return float(cell.replace(",", ".") if mark == "," else cell)
        except ValueError:
            if not cell.strip():
                return math.nan
    return cell if isinstance(cell, float) else number_in(cell, mark, unit, unit)


def _require_whole(pair: Sequence[Cell]) -> None:
    """Refuse a number that a decimal comma has split across two columns of a CSV file."""
    texts = [shown(cell) for cell in pair]
    if len(texts) == 2 and all(text.lstrip("-").isdigit() for text in texts):
        raise CellError(message("convert.split_number", found=",".join(texts)))
