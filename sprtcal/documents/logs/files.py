"""A log file as rows, and the same rows written back with more columns.

A text log is passed through line by line, so that every byte of it stays as it was typed. It is
not held to a run file's limits.
"""

import contextlib
import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sprtcal.documents import spreadsheet
from sprtcal.errors import Location, input_error
from sprtcal.runs.cells import Cell, Formula, Sheet
from sprtcal.runs.containers.encoding import find_encoding
from sprtcal.runs.sheets import read_sheets
from sprtcal.text import message

MOST_BYTES = 250_000_000
HEAD_ROWS = 200  # the headings stand within these

_WORKBOOK_STARTS = (b"PK", b"\xd0\xcf")
_SWALLOWED_SAMPLE = re.compile(r"[\r\n].*\d[.,]\d{3}")  # inside a quoted cell of several lines
# Neither a serial such as 00123, nor more digits than a spreadsheet's number holds.
_PLAIN_NUMBER = re.compile(r"(?=(?:\D*\d){1,15}(?:[eE]|$))-?(0|[1-9]\d*)(\.\d+)?([eE][-+]\d\d?)?")

Added = dict[str, Sequence[str]]  # by heading: a number in print, or a blank, for every row


@dataclass(frozen=True, slots=True)
class Log:
    """One sheet of a log. `sheet` holds a workbook's rows, but only the first of a text file's."""

    sheet: Sheet
    lines: Sequence[str] = ()  # of a text file, each with its line end
    encoding: str = ""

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

    def as_text(self, heading_row: int, added: Added) -> bytes:
        """Return a text file. `added` has a cell for each row after the headings, if any."""
        width = max(map(len, self.rows()))
        if not self.lines:
            return spreadsheet.csv_bytes(self._widened(width, heading_row, added, numbers=False))
        separator, mark = self.sheet.separator, self.sheet.decimal_mark or "."
        if mark == separator:
            mark = "."
        extras = _extras(heading_row, added)
        text, start = io.StringIO(), 0
        for (cells, stop), extra in zip(self._records(), extras, strict=True):
            record, start = "".join(self.lines[start:stop]), stop
            body = record.rstrip("\r\n")
            if extra and cells:
                more = separator * (width - len(cells) + 1) + separator.join(extra)
                record = body + more.replace(".", mark) + record[len(body) :]
            text.write(record)
        return text.getvalue().encode(self.encoding)

    def as_sheet(self, heading_row: int, added: Added, name: str) -> spreadsheet.Sheet:
        """Return a sheet of a workbook. What stood above the headings becomes its notes."""
        width = max(map(len, self.rows()))
        rows = list(self._widened(width, heading_row, added, numbers=True))
        if len(rows) + 1 >= spreadsheet.MOST_ROWS:
            raise input_error(
                Location(self.sheet.file), message("convert.too_long", rows=len(rows))
            )
        texts = [[str(cell) for cell in row] for row in rows[:heading_row]]
        *above, headings = texts or [[""] * width + list(added)]
        notes = [note for row in above if (note := " ".join(filter(None, row)))]
        return spreadsheet.Sheet(self.sheet.name or name, headings, rows[heading_row:], notes)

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
        self, width: int, heading_row: int, added: Added, *, numbers: bool
    ) -> Iterator[list[str | float]]:
        mark = self.sheet.decimal_mark
        for cells, extra in zip(self.rows(), _extras(heading_row, added), strict=True):
            own = [cell.value if isinstance(cell, Formula) else cell for cell in cells]
            if numbers and self.lines:
                own = [_as_number(str(cell), mark) for cell in own]
            more = [_as_number(cell, ".") for cell in extra] if numbers else extra
            yield [*own, *[""] * (width - len(own)), *more]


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
    head = "".join(islice(lines, HEAD_ROWS)).encode("utf-8-sig")
    return [Log(read_sheets(head, name)[0], lines, encoding)]


def _extras(heading_row: int, added: Added) -> Iterator[Sequence[str]]:
    """Yield the cells to add to each row: none above the headings."""
    if heading_row:
        yield from [()] * (heading_row - 1)
        yield list(added)
    yield from zip(*added.values(), strict=True)


def _as_number(text: str, mark: str) -> str | float:
    dotted = text.translate({ord(","): ".", ord("."): ","}) if mark == "," else text
    return float(dotted) if _PLAIN_NUMBER.fullmatch(dotted) else text
