"""The rows of a long text file, kept by column. A `Row` is made only when one is asked for."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, count, zip_longest
from typing import overload

from sprtcal.sheets.cells import Cell, Row
from sprtcal.sheets.whole_columns import shapes_of

_BATCH_ROWS = 8192


@dataclass(frozen=True, slots=True, eq=False)
class RowBlock(Sequence[Row]):
    """Rows of one width that follow one another, from row number `first`."""

    first: int
    columns: list[list[Cell]]
    shapes: dict[int, frozenset[str]] = field(default_factory=dict)  # by index, once worked out

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Row]:
        return map(Row, count(self.first), map(list, zip(*self.columns, strict=True)))

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        numbers = range(self.first, self.first + len(self))
        if not isinstance(index, slice):
            return Row(numbers[index], [column[index] for column in self.columns])
        if numbers[index].step != 1:
            return list(self)[index]
        if numbers[index] == numbers:
            return self
        return RowBlock(numbers[index].start, [column[index] for column in self.columns])


class LongRows(Sequence[Row]):
    """Blocks, and the lists of other rows between them."""

    def __init__(self, parts: Iterable[Sequence[Row]]) -> None:
        self.parts = [part for part in parts if part]
        self._starts = [0, *accumulate(map(len, self.parts))]

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Row]:
        return chain.from_iterable(self.parts)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        if not isinstance(index, slice):
            index = range(len(self))[index]
            place = bisect_right(self._starts, index) - 1
            return self.parts[place][index - self._starts[place]]
        start, stop, step = index.indices(len(self))
        if step != 1:
            return list(self)[index]
        places = range(bisect_right(self._starts, start) - 1, bisect_right(self._starts, stop - 1))
        cuts = ((self.parts[place], self._starts[place]) for place in places)
        return joined_rows(part[max(start - at, 0) : stop - at] for part, at in cuts)


def joined_rows(sequences: Iterable[Sequence[Row]]) -> Sequence[Row]:
    """Return the rows one after another: as a plain list, unless some are kept by column."""
    parts = [part for rows in sequences for part in _parts(rows)]
    in_blocks = any(isinstance(part, RowBlock) for part in parts)
    return LongRows(parts) if in_blocks else list(chain.from_iterable(parts))


def batches(rows: Sequence[Row], most: int = _BATCH_ROWS) -> Iterator[Sequence[Row]]:
    """Yield the rows in order, at most so many at a time."""
    for part in _parts(rows):
        yield from (part[start : start + most] for start in range(0, len(part), most))


def by_column(rows: Sequence[Row]) -> tuple[Sequence[int], Sequence[Sequence[Cell]]]:
    """Return the numbers of a batch's rows, and its columns of cells."""
    if isinstance(rows, RowBlock):
        return range(rows.first, rows.first + len(rows)), rows.columns
    numbers, cells = zip(*rows, strict=True)
    return numbers, list(zip_longest(*cells, fillvalue=""))


def column_cells(rows: Sequence[Row], index: int) -> list[Cell]:
    """Return the cell at `index` of each row."""
    cells: list[Cell] = []
    for part in _parts(rows):
        if not isinstance(part, RowBlock):
            cells += [row.cell(index) for row in part]
        else:
            cells += part.columns[index] if index < len(part.columns) else [""] * len(part)
    return cells


def column_shapes(batch: Sequence[Row], index: int) -> frozenset[str]:
    """Return the shapes of a batch's cells at `index`, at least to their first decimal place."""
    known = batch.shapes if isinstance(batch, RowBlock) else {}
    if index not in known:
        known[index] = shapes_of(column_cells(batch, index), cut=True)
    return known[index]


def widths(rows: Sequence[Row]) -> set[int]:
    """Return the numbers of cells that the rows have."""
    samples = (part[:1] if isinstance(part, RowBlock) else part for part in _parts(rows))
    return {len(row.cells) for sample in samples for row in sample}


def _parts(rows: Sequence[Row]) -> Sequence[Sequence[Row]]:
    return rows.parts if isinstance(rows, LongRows) else [rows]
