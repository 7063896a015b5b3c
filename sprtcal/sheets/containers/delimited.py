"""Text files: CSV, TSV and Excel's "Unicode text", in whichever encoding."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from sprtcal.sheets.cells import Cell
from sprtcal.sheets.containers.encoding import find_encoding
from sprtcal.sheets.containers.grid import LAST_COLUMN, Grid
from sprtcal.sheets.limits import MOST_CELL_CHARACTERS
from sprtcal.sheets.long_rows import RowBlock
from sprtcal.sheets.progress import report
from sprtcal.text import message

_SAMPLED_LINES = 300
_BATCH = 200_000  # characters
_FEWEST_BY_COLUMN = 200  # lines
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
        stated = stated_separator(head[0]) if head else ""
        separator = stated or _find_separator(head)
        first = iter(head[1:] if stated else head)
        quoted = data[: data.rfind(b'"') + 1]
        fewest = sum(map(quoted.count, b"\r\n")) + 1
        number = _read_rows(chain(first, stream), separator, grid, 0, fewest)
        # No cell of the rest has several lines. The head comes alone, as its lines may differ.
        while batch := "".join(first) or stream.read(_BATCH) + stream.readline():
            text = batch.removesuffix("\n")
            count = text.count("\n") + 1
            if not _add_plain_rows(text, count, separator, grid, number):
                _read_rows(io.StringIO(batch), separator, grid, number, count)
            number += count
            report("opening", stream.buffer.tell(), len(data))
    except UnicodeError:
        grid.refuse(message("sheets.not_a_spreadsheet"))
    ended = data[-4:].rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    grid.end_sheet(separator=separator, ends_mid_line=not ended)


def stated_separator(line: str) -> str:
    """Return the separator if a file's first line is Excel's `sep=;`, which counts as no row."""
    match = _SEPARATOR_LINE.fullmatch(line)
    return match[1] if match else ""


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


def _add_plain_rows(text: str, count: int, separator: str, grid: Grid, above: int) -> bool:
    """Add `count` lines that have no quotation marks by column, if alike and none is very long."""
    if count < _FEWEST_BY_COLUMN:
        return False
    codes = np.frombuffer(f"\n{text}\n".encode(), np.uint8)
    edges = np.flatnonzero((codes == ord("\n")) | (codes == ord(separator)))
    width, odd = divmod(edges.size - 1, count)
    line_ends = edges[::width]
    if (
        odd
        or (codes[line_ends] != ord("\n")).any()
        or np.diff(line_ends).max() > MOST_CELL_CHARACTERS
    ):
        return False
    cells: list[Any] = text.replace("\n", separator).split(separator)
    columns = [cells[index::width] for index in range(width)]
    ends = codes[np.concatenate([edges[:-1] + 1, edges[1:] - 1])]  # each cell's first and last
    is_padded = (ends <= ord(" ")) & (ends != ord("\n")) & (ends != ord(separator))
    if is_padded.any() or not text.isascii():
        columns = [list(map(str.strip, column)) for column in columns]
    return grid.add_block(RowBlock(above + 1, columns))


def _read_rows(lines: Iterable[str], separator: str, grid: Grid, above: int, fewest: int) -> int:
    """Read whole rows until `fewest` lines are done, and return the number of the last."""
    reader = csv.reader(
        _checked(lines, separator, grid, above), delimiter=separator, skipinitialspace=True
    )
    number, last_line = above, 0
    try:
        for number, fields in enumerate(reader, start=above + 1):
            if reader.line_num > last_line + 1:
                _check_quotes(fields, number, grid)
            last_line = reader.line_num
            if len("".join(fields)) > MOST_CELL_CHARACTERS:
                for index, field in enumerate(fields):
                    grid.check_length(len(field), number, index)
            cells: list[Cell] = [*map(str.strip, fields)]
            grid.add_row(number, cells)
            if last_line >= fewest:
                break
    except csv.Error:  # the module's own limit on the length of a field
        grid.refuse(message("sheets.cell_too_long", limit=MOST_CELL_CHARACTERS), number + 1)
    return number


def _checked(lines: Iterable[str], separator: str, grid: Grid, above: int) -> Iterator[str]:
    for number, line in enumerate(lines, start=above + 1):
        if len(line) > LAST_COLUMN:
            grid.check_width(line.count(separator), number)
        yield line


def _check_quotes(fields: list[str], number: int, grid: Grid) -> None:
    """Refuse a cell of several lines if a stray quotation mark has drawn readings into it."""
    for index, field in enumerate(fields):
        if _SWALLOWED_ROW.search(field.partition("\n")[2]):
            grid.refuse(message("sheets.open_quote"), number, index)
