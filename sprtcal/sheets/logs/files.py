"""A log file as rows, and the same rows written back with more columns.

A text log is passed through line by line, so that every byte of it stays as it was typed. It is
not held to a run file's limits.
"""

import contextlib
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from sprtcal.errors import Location, input_error
from sprtcal.sheets import spreadsheet
from sprtcal.sheets.cells import Cell, Row, Sheet, UnsavedFormula
from sprtcal.sheets.containers.delimited import stated_separator
from sprtcal.sheets.containers.encoding import find_encoding
from sprtcal.sheets.logs.labview import is_labview, without_settings
from sprtcal.sheets.opening import read_sheets
from sprtcal.sheets.table_head import MOST_TITLE_ROWS
from sprtcal.text import message

MOST_BYTES = 250_000_000

_WORKBOOK_STARTS = (b"PK", b"\xd0\xcf")
_SWALLOWED_SAMPLE = re.compile(r"[\r\n].*\d[.,]\d{3}")  # inside a quoted cell of several lines
# Neither a serial such as 00123, nor more digits than a spreadsheet's number holds.
_PLAIN_NUMBER = re.compile(r"(?=(?:\D*\d){1,15}(?:[eE]|$))-?(0|[1-9]\d*)(\.\d+)?([eE][-+]\d\d?)?")


Added = dict[str, Sequence[str]]  # by heading: a number in print, or a blank, for every sample
Extras = Iterable[tuple[Sequence[str], bool]]  # what each row gains, and whether it is a sample


@dataclass(frozen=True, slots=True)
class Log:
    """One sheet of a log. `sheet` holds a workbook's rows, but only the first of a text file's."""

    sheet: Sheet
    lines: Sequence[str] = ()  # of a text file, each with its line end
    encoding: str = ""
    preface: str = ""  # a line such as "sep=;", which is no row

    def rows(self) -> Iterator[Sequence[Cell]]:
        """Yield every row from the first, blank ones too."""
        if self.lines:
            yield from (cells for cells, _ in self._records())
            return
        number = 0
        for row in self.sheet.rows:
            yield from [()] * (row.number - number - 1)
            yield row.cells
            number = row.number

    def as_text(self, width: int, extras: Extras, constant: Sequence[str | float] = ()) -> bytes:
        """Return a text file whose rows gain their `extras`, and each sample the `constant` too."""
        if not self.lines:
            return spreadsheet.csv_bytes(self._widened(width, extras, constant, numbers=False))
        separator, mark = self.sheet.separator, self.sheet.decimal_mark or "."
        if mark == separator:
            mark = "."
        ending = "".join(separator + _field(cell, separator, mark) for cell in constant)
        text, start = io.StringIO(), 0
        text.write(self.preface)
        for (cells, stop), (extra, is_sample) in zip(self._records(), extras, strict=True):
            record, start = "".join(self.lines[start:stop]), stop
            if extra and cells:
                body = record.rstrip("\r\n")
                more = separator * (width - len(cells) + 1) + separator.join(extra)
                if is_sample:
                    more = more.replace(".", mark) + ending
                record = body + more + record[len(body) :]
            text.write(record)
        return text.getvalue().encode(self.encoding, errors="backslashreplace")

    def as_sheet(
        self, width: int, extras: Extras, constant: Sequence[str | float], headings: Row, name: str
    ) -> spreadsheet.OutputSheet:
        """Return a sheet of a workbook. What stood above the `headings` becomes its notes."""
        rows = list(self._widened(width, extras, constant, numbers=True))
        if len(rows) + 1 >= spreadsheet.MOST_ROWS:
            raise input_error(
                Location(self.sheet.file), message("convert.too_long", rows=len(rows))
            )
        texts = [[str(cell) for cell in row] for row in rows[: headings.number]]
        *above, top = texts or [[""] * width + [str(cell) for cell in headings.cells]]
        notes = [note for row in above if (note := " ".join(filter(None, row)))]
        return spreadsheet.OutputSheet(self.sheet.name or name, top, rows[headings.number :], notes)

    def _records(self) -> Iterator[tuple[list[str], int]]:
        """Yield each row of a text file, and the number of lines read so far."""
        reader = csv.reader(self.lines, delimiter=self.sheet.separator, skipinitialspace=True)
        read = 0
        with contextlib.suppress(csv.Error):  # a cell beyond the module's limit on length
            for cells in reader:
                if reader.line_num > read + 1 and any(map(_SWALLOWED_SAMPLE.search, cells)):
                    break
                read = reader.line_num
                yield cells, read
        if read < len(self.lines):
            raise input_error(
                Location(self.sheet.file), message("convert.open_quote", line=read + 1)
            )

    def _widened(
        self, width: int, extras: Extras, constant: Sequence[str | float], *, numbers: bool
    ) -> Iterator[list[str | float]]:
        mark = self.sheet.decimal_mark
        for cells, (extra, is_sample) in zip(self.rows(), extras, strict=True):
            own = [cell.value if isinstance(cell, UnsavedFormula) else cell for cell in cells]
            if numbers and self.lines:
                own = [_as_number(str(cell), mark) for cell in own]
            more = [_as_number(cell, ".") for cell in extra] if numbers else extra
            ending = constant if cells and is_sample else ()
            yield [*own, *[""] * (width - len(own)), *more, *ending]


def read_logs(data: bytes, name: str) -> list[Log]:
    """Return each sheet of a workbook, or the one of a text file."""
    if len(data) > MOST_BYTES:
        raise input_error(
            Location(name), message("convert.too_large", limit=MOST_BYTES // 1_000_000)
        )
    if data.startswith(_WORKBOOK_STARTS):
        return [Log(sheet) for sheet in read_sheets(data, name) if sheet.rows]
    encoding = find_encoding(data)
    try:
        lines = io.StringIO(data.decode(encoding), newline="").readlines()
    except UnicodeError as error:
        raise input_error(Location(name), message("sheets.not_a_spreadsheet")) from error
    head = "".join(islice(lines, MOST_TITLE_ROWS)).encode("utf-8-sig")
    sheet = read_sheets(head, name)[0]
    preface = lines.pop(0) if stated_separator(lines[0]) else ""
    if is_labview(sheet):
        sheet = replace(sheet, decimal_mark=without_settings(sheet).decimal_mark)
    return [Log(sheet, lines, encoding, preface)]


def _field(cell: str | float, separator: str, mark: str) -> str:
    if isinstance(cell, float):
        return f"{cell:.10g}".replace(".", mark)
    return spreadsheet.csv_field(cell, separator)


def _as_number(text: str, mark: str) -> str | float:
    dotted = text.translate({ord(","): ".", ord("."): ","}) if mark == "," else text
    return float(dotted) if _PLAIN_NUMBER.fullmatch(dotted) else text
