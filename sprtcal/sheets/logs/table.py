"""A log's table: which rows are samples, which column is meant, and its numbers with their units.

`add-log`, `convert --file` and `props --file` all read through this.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ArgumentError, Caution, Location, caution
from sprtcal.sheets.cells import Cell, CellError, Row, shown
from sprtcal.sheets.findings import MOST_ROWS_NAMED, Findings
from sprtcal.sheets.logs import labview
from sprtcal.sheets.logs.files import Extras, Log
from sprtcal.sheets.names import name_key
from sprtcal.sheets.numbers import is_number, read_number
from sprtcal.sheets.table_head import (
    NO_READING,
    TableHead,
    find_head,
    head_by_shape,
    is_summary,
    readings_of,
    split_heading,
)
from sprtcal.text import abridged, message
from sprtcal.units import usual_unit

Values = NDArray[np.float64]

MOST_FAULTS = 20  # a log may have a million; reading stops at this many
_OVERLOAD = 1e30  # instruments write 9.9e37 or -1e38 where they have no reading
_UNIT_HEADINGS = ("unit", "units", "单位")
_OHMS = re.compile(r"O|R|(?i:(?:[24]W ?)?ohms?(?: ?[24]W)?)")  # as a column of units has them
_ELECTRICAL = re.compile(
    r"[mμµun]?(V|volts?|amps?)[ _]?([DA]C)?|[DA]C[VI]|[mμu]?A[DA]C|k?Hz|[毫微]?伏特?", re.IGNORECASE
)
_REMARK = re.compile(r"[^\W\d]|[#*]")
_SAMPLED_ROWS = 50


@dataclass(frozen=True, slots=True)
class LogColumn:
    """A column. `index` counts from 0, and `stated_unit` is what the user said of it."""

    index: int
    heading: str
    stated_unit: str = ""

    @property
    def name(self) -> str:
        """The heading, or else the column's number."""
        return self.heading or str(self.index + 1)


class Samples(NamedTuple):
    """A value for each sample, NaN where there is none, and those where the meter had none."""

    values: Values
    overloaded: list[int]


class LogTable:
    """The samples under one row of headings, or those of a log that has none."""

    def __init__(self, log: Log, head: TableHead[Any]) -> None:
        self.log, self.head, self.sheet = log, head, head.sheet
        self.first_rows = [
            row for row in self.sheet.rows if row.number > head.last_row and _has_number(row)
        ][:_SAMPLED_ROWS]
        count = max(len(row.cells) for row in (head.row, *self.first_rows))
        self.columns = [LogColumn(index, head.heading(index)) for index in range(count)]
        self.row_numbers: list[int] = []  # of each sample; the rest are known once it is loaded
        self.block_starts: list[int] = []  # the samples before which the headings stand again
        self.segments: list[labview.Segment] = []
        self._cells: dict[int, list[Cell]] = {}
        self._asides: dict[int, bool] = {}  # by row number: whether it is the headings
        self._too_long: dict[int, Sequence[Cell]] = {}
        self._typed_headings: Sequence[Cell] | None = None
        self._width = 0

    def at(self, sample: int, column: LogColumn) -> Location:
        """Return the cell of a sample; the heading is sample −1."""
        row = self.row_numbers[sample] if sample >= 0 else self.head.row.number
        return self.sheet.at(row, column.index)

    def named(self, name: str) -> list[LogColumn]:
        """Return the columns of that heading or number. A unit in brackets may follow either."""
        for test in _heading_tests(shown(name)):
            if found := [column for column in self.columns if test(column.heading)]:
                return found
        bare, unit = split_heading(name) if name.endswith((")", "]", "）")) else (shown(name), "")
        found = [c for c in self.columns if c.heading and name_key(c.heading) == name_key(bare)]
        if not found and bare.isdecimal():
            found = [column for column in self.columns if column.index + 1 == int(bare)]
        return [_with_unit(column, unit) for column in found]

    def first_cells(self, column: LogColumn) -> list[str]:
        """Return the first few cells that are not blank, to tell what a column holds."""
        return [text for row in self.first_rows if (text := shown(row.cell(column.index)))]

    def choices(self) -> list[str]:
        """Return each column in use as a user would know it: by its heading, or a cell of it."""
        return [
            column.heading or f"{column.name}: {cells[0]}"
            for column in self.columns
            if (cells := self.first_cells(column)) or column.heading
        ]

    def load(self, *columns: LogColumn | None) -> None:
        """Read these columns, and those with their units, in one pass over the file."""
        given = [column for column in columns if column]
        wanted = {c.index for c in (*given, *filter(None, map(self._unit_column, given)))}
        if missing := wanted - self._cells.keys():
            self._cells |= self._scan(missing)

    def cells(self, column: LogColumn) -> list[Cell]:
        """Return the column's cell of each sample."""
        self.load(column)
        return self._cells[column.index]

    def units(self, column: LogColumn) -> Sequence[str]:
        """Return each sample's unit, where a column or a block of settings gives it."""
        self.load(column)
        if beside := self._unit_column(column):
            spelt = {cell: _unit(shown(cell)) for cell in set(self.cells(beside))}
            return [spelt[cell] for cell in self.cells(beside)]
        units: list[str] = []
        for segment, end in self.segment_ends():
            units += [_unit(segment.unit(column.index))] * (end - len(units))
        return units

    def segment_ends(self) -> Iterator[tuple[labview.Segment, int]]:
        """Yield each block of settings, with the sample before which it ends."""
        ends = [*(segment.first for segment in self.segments[1:]), len(self.row_numbers)]
        return zip(self.segments, ends, strict=False)

    def read(
        self,
        column: LogColumn,
        converted: Callable[[Values, str], Values],
        findings: Findings,
        *,
        only: Sequence[bool] | None = None,
        parsed: Callable[[Cell, str], tuple[float, str]] = read_number,
    ) -> Samples:
        """Return the column's samples, or `only` some, with the others blank.

        `converted` is given the numbers of each unit that their own rows state, and those of no
        such unit with "". Its `ArgumentError`, like any other fault, goes to `findings`.
        """
        cells = self.cells(column)
        if only is not None:
            cells = [cell if wanted else "" for cell, wanted in zip(cells, only, strict=True)]
        values, typed = self._numbers(column, cells, findings, parsed)
        overloaded = np.flatnonzero(abs(values) >= _OVERLOAD)
        values[overloaded] = np.nan
        by_unit: dict[str, Any] = {"": slice(None)}
        if (units := self.units(column)) or typed:
            by_unit = defaultdict(list)
            for sample in np.flatnonzero(~np.isnan(values)).tolist():
                by_unit[typed.get(sample) or (units[sample] if units else "")].append(sample)
        for unit, samples in by_unit.items():
            try:
                values[samples] = converted(values[samples], unit)
            except ArgumentError as error:
                findings.error(self.at(samples[0] if unit else -1, column), error.cause)
        return Samples(values, overloaded.tolist())

    def overload_warnings(
        self, column: LogColumn, samples: Sequence[int], key: str = "log_files.overload_blank"
    ) -> list[Caution]:
        """Return the warning, if one is due, that the meter had no reading for those samples."""
        named = abridged([self.row_numbers[sample] for sample in samples], MOST_ROWS_NAMED)
        cause = message(key, name=column.name, count=len(samples), rows=named)
        return [caution("log-overload", cause)] if samples else []

    def widened(
        self, added: Mapping[str, Sequence[str]], constant: Sequence[str] = ()
    ) -> tuple[int, Extras]:
        """Return the log's width, and what each row gains: its cells of `added`, or the headings.

        `constant` are the headings of further columns.
        """
        headings, samples = [*added, *constant], zip(*added.values(), strict=True)
        count = len(self.row_numbers) + len(self._asides)
        return self._width, (
            (headings * self._asides[number], False)
            if number in self._asides
            else (next(samples), True)
            for number in range(1, count + 1)
        )

    def _scan(self, indexes: set[int]) -> dict[int, list[Cell]]:
        found: dict[int, list[Cell]] = {index: [] for index in indexes}
        keepers = [(index, cells.append) for index, cells in found.items()]
        self.row_numbers, self.block_starts, self.segments, self._asides = [], [], [], {}
        above: dict[Cell, list[Sequence[Cell]]] = {}  # the rows above the samples, by first cell
        is_labview, last_row = labview.is_labview(self.log.sheet), self.head.last_row
        usual = len(self.head.row.cells) or len(self.columns)
        labels = self._label_columns()
        second = 1 if 1 in labels and usual > 1 else 0
        rows: Iterator[Sequence[Any]] = self.log.rows()
        is_text = bool(self.log.lines)
        for number, cells in enumerate(rows, start=1):
            width = len(cells)
            doubtful = width != usual or number <= last_row or is_labview
            in_figures = not doubtful and is_text and "" < cells[0] < ":" and cells[second] < ":"
            if not in_figures and number > last_row and _is_total(cells, labels):
                self._asides[number], self._width = False, max(self._width, width)
                continue
            if doubtful or cells[0] in above or cells[-1] == "":
                self._width = max(self._width, width)
                if self._sets_aside(number, cells, above, is_labview):
                    continue
                if width > usual:
                    self._too_long[len(self.row_numbers)] = cells
            self.row_numbers.append(number)
            for index, keep in keepers:
                keep(cells[index] if index < width else "")
        self._width = max(self._width, usual)
        return found

    def _label_columns(self) -> list[int]:
        """Return where "Mean" marks a row of totals: in the first column, or in one of figures.

        A column of words may call each sample a mean, or hold a note such as "max".
        """
        first = self.first_rows[0] if self.first_rows else Row(0, [])
        return [
            index
            for index, cell in first.filled()
            if shown(cell)[:1].isdigit() or (index == 0 and not is_summary(cell))
        ]

    def _sets_aside(
        self,
        number: int,
        cells: Sequence[Cell],
        above: dict[Cell, list[Sequence[Cell]]],
        is_labview: bool,
    ) -> bool:
        """Note a row that is no sample: a title, a setting or the headings, first or again."""
        if is_labview and any(cells) and labview.is_setting(cells):
            if not self.segments or self.segments[-1].first < len(self.row_numbers):
                inherited = self.segments[-1].settings if self.segments else {}
                self.segments.append(labview.Segment(len(self.row_numbers), inherited.copy()))
            self.segments[-1].settings[shown(cells[0])] = cells
        elif number <= self.head.last_row:
            above.setdefault(cells[0] if cells else "", []).append(cells)
        elif not any(cells):
            if not is_labview:
                return False  # a blank sample
        elif cells not in above.get(cells[0], ()) and not self._is_remark(cells):
            return False
        is_headings = number == self.head.row.number or (
            number > self.head.last_row and cells == self._typed_headings
        )
        if number == self.head.row.number:
            self._typed_headings = cells
        elif is_headings:
            self.block_starts.append(len(self.row_numbers))
        self._asides[number] = is_headings
        return True

    def _is_remark(self, cells: Sequence[Cell]) -> bool:
        """A lone text in a table of several columns is a remark, such as the name of a bath."""
        if len(self.columns) == 1 or any(cells[1:]):
            return False
        return bool(_REMARK.match(text := shown(cells[0]))) and not NO_READING.fullmatch(text)

    def _unit_column(self, column: LogColumn) -> LogColumn | None:
        """Return the next column, if it holds the units of this one."""
        if column.index + 1 >= len(self.columns):
            return None
        beside = self.columns[column.index + 1]
        if beside.heading:
            return beside if name_key(beside.heading) in _UNIT_HEADINGS else None
        cells = set(map(_unit, self.first_cells(beside)))
        are_units = all(not is_number(c) and (usual_unit(c) or is_electrical(c)) for c in cells)
        return beside if cells and are_units else None

    def _numbers(
        self,
        column: LogColumn,
        cells: Sequence[Cell],
        findings: Findings,
        parsed: Callable[[Cell, str], tuple[float, str]],
    ) -> tuple[Values, dict[int, str]]:
        """Return the numbers, and the units that some of the cells hold beside theirs."""
        mark, typed = self.sheet.decimal_mark, dict[int, str]()
        values = np.fromiter(map(_plain, cells, repeat(mark)), dtype=float, count=len(cells))
        may_split = self._too_long if self.sheet.separator == "," else {}
        limit = findings.problem_count + MOST_FAULTS
        for sample in sorted({*np.flatnonzero(np.isnan(values)).tolist(), *may_split}):
            cell = cells[sample]
            try:
                if sample in may_split:
                    _require_whole(may_split[sample][column.index : column.index + 2])
                if NO_READING.fullmatch(text := shown(cell)):
                    values[sample] = math.inf
                elif text and text.lower() != "nan" and math.isnan(values[sample]):
                    values[sample], unit = parsed(cell, mark)
                    typed |= {sample: unit} if unit else {}
            except CellError as error:
                findings.error(self.at(sample, column), error.cause)
                if findings.problem_count >= limit:
                    break
        return values, typed


def open_table(logs: Sequence[Log], *meanings: Callable[[str], Any]) -> LogTable:
    """Return the table whose headings fit the first of `meanings` that any do, else the first."""
    sheets = [
        labview.without_settings(log.sheet) if labview.is_labview(log.sheet) else log.sheet
        for log in logs
    ]
    heads = (find_head(sheets, meaning) for meaning in meanings)
    head = next(filter(None, heads), None) or head_by_shape(sheets)
    return LogTable(next(g for g, s in zip(logs, sheets, strict=True) if s is head.sheet), head)


def named_by(name: str) -> list[Callable[[str], bool | None]]:
    """Return the meanings by which `open_table` finds a column that a user has named."""
    names = dict.fromkeys((shown(name), split_heading(name)[0]))
    return [test for each in names if not each.isdecimal() for test in _heading_tests(each)]


def is_electrical(unit: str) -> bool:
    """Tell whether `unit` is volts, amperes or hertz, as meters spell them."""
    return bool(_ELECTRICAL.fullmatch(unit))


def is_unit_note(note: str) -> bool:
    """Tell whether what follows a heading's name is a unit. In "R (A)" it is a channel."""
    unit = usual_unit(note)
    if unit is None:
        return is_electrical(note) or is_ratio(note)
    return unit.base in ("ohm", "K") or len(note) > 1 or note == "%"


def is_ratio(unit: str) -> bool:
    """Tell whether `unit` is that of a bridge ratio."""
    return name_key(unit) in ("ratio", "ωω", "ohmohm")


def _heading_tests(name: str) -> list[Callable[[str], bool | None]]:
    key = name_key(name)
    return [
        lambda heading: heading == name or None,
        lambda heading: key in (name_key(way) for way, _ in readings_of(heading)) or None,
    ]


def _with_unit(column: LogColumn, stated: str) -> LogColumn:
    """A user's word cannot overrule a unit in the heading."""
    return (
        column
        if is_unit_note(split_heading(column.heading)[1])
        else replace(column, stated_unit=stated)
    )


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _is_total(cells: Sequence[Cell], labels: Sequence[int]) -> bool:
    for index in labels:
        cell = cells[index] if index < len(cells) else ""
        if isinstance(cell, str) and cell > ":" and is_summary(cell):
            return True
    return False


def _unit(text: str) -> str:
    return "ohm" if _OHMS.fullmatch(text) else text


def _plain(cell: Cell, mark: str) -> float:
    """Return a cell's number the quick way, which suits nearly all; otherwise NaN."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else math.nan
    if "_" in cell or (mark == "," and "." in cell):
        return math.nan
    try:
        return float(cell.replace(",", ".") if mark == "," else cell)
    except ValueError:
        return math.nan


def _require_whole(pair: Sequence[Cell]) -> None:
    """Refuse a number that a decimal comma has split across two columns of a CSV file."""
    texts = [shown(cell) for cell in pair]
    if len(texts) == 2 and all(text.lstrip("-").isdigit() for text in texts):
        raise CellError(message("convert.split_number", found=",".join(texts)))
