"""Text files: CSV, TSV and Excel's "Unicode text"."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from sprtcal.runs.cells import Cell
from sprtcal.runs.containers.encoding import find_encoding
from sprtcal.runs.containers.grid import LAST_COLUMN, Grid
from sprtcal.runs.limits import MOST_CELL_CHARACTERS
from sprtcal.text import message

_SAMPLED_LINES = 300
_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_DECIMAL_COMMA = re.compile(r"\s*-?\d+(,\d+)?\s*")
_NUMBER = re.compile(r"\s*-?\d+\.\d+\s*")
_SWALLOWED_ROW = re.compile(r"[,;\t] ?\d+[.,]\d{3}")


def read_delimited(data: bytes, grid: Grid) -> None:
    """Read a text file into `grid`."""
    stream = io.TextIOWrapper(io.BytesIO(data), encoding=find_encoding(data), newline=None)
    try:
        head = list(islice(stream, _SAMPLED_LINES))
        sample = "".join(line[:200] for line in head)
        if len(_CONTROL.findall(sample)) > len(sample) / 20:
            grid.refuse(message("sheets.not_a_spreadsheet"))
        stated = _SEPARATOR_LINE.fullmatch(head[0]) if head else None
        separator = stated[1] if stated else _find_separator(head)
        _read_rows(chain(head[1:] if stated else head, stream), separator, grid)
    except UnicodeError:
        grid.refuse(message("sheets.not_a_spreadsheet"))
    ended = data[-4:].rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    grid.end_sheet(separator=separator, ends_mid_line=not ended)


def _find_separator(head: list[str]) -> str:
    """Prefer tabs and semicolons, since the commas in such a file may be decimal commas."""
    lines = [_QUOTED.sub("", line[:LAST_COLUMN]) for line in head if line.strip()]
    holding = {mark: sum(mark in line for line in lines) for mark in "\t;,"}
    if not any(holding.values()):
        return ","
    if "," not in lines[0] and all(map(_DECIMAL_COMMA.fullmatch, lines[1:])):
        holding[","] = 0  # a single column
    usual = next(mark for mark, count in holding.items() if count >= 0.6 * max(holding.values()))
    numbers = {
        mark: sum(bool(_NUMBER.fullmatch(cell)) for line in lines for cell in line.split(mark)[:50])
        for mark in holding
    }
    best = max(numbers, key=numbers.__getitem__)
    # Notes or padding may put another mark in every line, but only the separator parts numbers.
    return best if numbers[best] > 2 * numbers[usual] and holding[best] >= len(lines) / 2 else usual


def _read_rows(lines: Iterable[str], separator: str, grid: Grid) -> None:
    reader = csv.reader(
        _checked(lines, separator, grid), delimiter=separator, skipinitialspace=True
    )
    number = last_line = 0
    try:
        for number, fields in enumerate(reader, start=1):
            if reader.line_num > last_line + 1:
                _check_quotes(fields, number, grid)
            last_line = reader.line_num
            if not (length := len("".join(fields))):
                continue
            if length > MOST_CELL_CHARACTERS:
                for index, field in enumerate(fields):
                    grid.check_length(len(field), number, index)
            cells: list[Cell] = [*map(str.strip, fields)]
            grid.add_row(number, cells)
    except csv.Error:  # the module's own limit on the length of a field
        grid.refuse(message("sheets.cell_too_long", limit=MOST_CELL_CHARACTERS), number + 1)


def _checked(lines: Iterable[str], separator: str, grid: Grid) -> Iterator[str]:
    for number, line in enumerate(lines, start=1):
        if len(line) > LAST_COLUMN:
            grid.check_width(line.count(separator), number)
        yield line


def _check_quotes(fields: list[str], number: int, grid: Grid) -> None:
    """Refuse a cell of several lines if a stray quotation mark has drawn readings into it."""
    for index, field in enumerate(fields):
        if _SWALLOWED_ROW.search(field.partition("\n")[2]):
            grid.refuse(message("sheets.open_quote"), number, index)
