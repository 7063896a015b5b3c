"""Collects a file's rows into sheets, and refuses each limit as it is reached."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import chain, islice
from operator import attrgetter
from typing import NoReturn

from sprtcal.errors import Location, input_error
from sprtcal.sheets.cells import Cell, Row, Sheet
from sprtcal.sheets.limits import MOST_CELL_CHARACTERS, MOST_COLUMNS, MOST_FILE_BYTES, MOST_ROWS
from sprtcal.sheets.long_rows import RowBlock, joined_rows
from sprtcal.sheets.numbers import decimal_mark
from sprtcal.text import Message, message

LAST_COLUMN = 16_384  # of any spreadsheet program
_MOST_CELLS = MOST_FILE_BYTES  # blank ones included: as many as the largest text file can hold
_SAMPLED_CELLS = 5_000
_number = attrgetter("number")


class Grid:
    """The sheets of one file, as they are being read."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: list[Sheet] = []
        self._row_count = self._cell_count = 0
        self.start_sheet("")

    def start_sheet(self, name: str) -> None:
        """Begin the next sheet."""
        self._name = name
        self._rows: list[Row] = []
        self._earlier: list[Sequence[Row]] = []  # up to the last block
        self._hidden_rows: set[int] = set()
        self._struck_rows: set[int] = set()
        self._used_columns: set[int] = set()
        self._merges: list[tuple[int, int, int]] = []

    def add_row(self, number: int, cells: list[Cell], *, hidden: bool = False) -> None:
        """Add a row, unless it is blank."""
        if cells.count("") == len(cells):
            return
        self._row_count += 1
        if self._row_count > MOST_ROWS:
            self.refuse(message("sheets.too_many_rows", limit=MOST_ROWS), number)
        if len(cells) > MOST_COLUMNS or self._used_columns:
            self._count_columns(number, cells)
        self._spend(len(cells))
        self._rows.append(Row(number, cells))
        if hidden:
            self._hidden_rows.add(number)

    def add_block(self, block: RowBlock) -> bool:
        """Add a text file's rows by column, unless one may be blank, or they come near a limit."""
        width, too_many = len(block.columns), self._row_count + len(block) > MOST_ROWS
        if (
            too_many
            or width > MOST_COLUMNS
            or self._used_columns
            or not any(map(all, block.columns))
        ):
            return False
        self._row_count += len(block)
        self._spend(len(block) * width)
        self._earlier += [self._rows, block]
        self._rows = []
        return True

    def strike(self, number: int) -> None:
        """Note that a cell of the row is struck through."""
        self._struck_rows.add(number)

    def merge(self, first_row: int, last_row: int, index: int) -> None:
        """Note that the cell at `index` in `first_row` reaches down to `last_row`."""
        if last_row > first_row:
            self._merges.append((first_row, last_row, index))

    def end_sheet(
        self, *, hidden: bool = False, separator: str = "", ends_mid_line: bool = False
    ) -> None:
        """Finish the sheet. A merged cell's value is put in each row that it covers."""
        self._rows.sort(key=_number)
        for merge in self._merges:
            self._fill_down(*merge)
        rows = joined_rows([*self._earlier, self._rows])
        sample = islice(chain.from_iterable(row.cells for row in rows), _SAMPLED_CELLS)
        self.sheets.append(
            Sheet(
                file=self.file,
                name=self._name,
                rows=rows,
                hidden=hidden,
                hidden_rows=frozenset(self._hidden_rows),
                struck_rows=frozenset(self._struck_rows),
                separator=separator,
                ends_mid_line=ends_mid_line,
                decimal_mark=decimal_mark(sample),
            )
        )
        self.start_sheet("")

    def check_length(self, length: int, row: int = 0, index: int = -1) -> None:
        """Refuse a cell of `length` characters if that is too many."""
        if length > MOST_CELL_CHARACTERS:
            self.refuse(message("sheets.cell_too_long", limit=MOST_CELL_CHARACTERS), row, index)

    def check_width(self, width: int, row: int = 0) -> None:
        """Refuse a row that is wider than any spreadsheet."""
        if width > LAST_COLUMN:
            self.refuse(message("sheets.too_many_columns", limit=MOST_COLUMNS), row)

    def refuse(self, cause: Message, row: int = 0, index: int = -1) -> NoReturn:
        """Stop reading the file."""
        raise input_error(Location(self.file, self._name, row, index + 1), cause)

    def _count_columns(self, number: int, cells: list[Cell]) -> None:
        earlier = [] if self._used_columns else joined_rows([*self._earlier, self._rows])
        for row in (*earlier, Row(number, cells)):
            self._used_columns.update(index for index, _ in row.filled())
        if len(self._used_columns) > MOST_COLUMNS:
            self.refuse(message("sheets.too_many_columns", limit=MOST_COLUMNS), number)

    def _spend(self, cells: int) -> None:
        self._cell_count += cells
        if self._cell_count > _MOST_CELLS:
            self.refuse(message("sheets.too_many_cells", limit=_MOST_CELLS))

    def _fill_down(self, first_row: int, last_row: int, index: int) -> None:
        start = bisect_left(self._rows, first_row, key=_number)
        covered = self._rows[start : bisect_right(self._rows, last_row, key=_number)]
        self._spend(len(covered) * (index + 1))
        if covered and covered[0].number == first_row and covered[0].cell(index) != "":
            for row in covered[1:]:
                row.cells.extend([""] * (index + 1 - len(row.cells)))
                row.cells[index] = covered[0].cells[index]
