"""Reading many cells of a column at once, where they are all plain.

Each function gives what reading the cells one by one would give, or `None` if any cell needs a
closer look. So it is still the cell's own reader that finds a fault, and names the cell.
"""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprtcal.sheets.cells import Cell, CellError
from sprtcal.sheets.dates import DateOrder, read_date

_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_DIGITS = {
    ".": re.compile(r"[-+]?0{1,15}(\.0{1,30})?([eE][-+]?0{1,3})?"),
    ",": re.compile(r"-?0{1,15}(,0{1,30})?"),
}
_TO_FIRST_DECIMAL = re.compile(r"[-+]?0+[.,]0")
_CLOCK = re.compile(r"00:00:00(\.0{1,6})?(Z|[-+]00:00)?")
_MOMENT = re.compile(rf"0000-00-00[ T]{_CLOCK.pattern}")
_MOST_DIGITS = 15  # that a float holds exactly
_YEARS = range(1950, 2100)


def shapes_of(cells: Sequence[Any], *, cut: bool = False) -> frozenset[str]:
    """Return the different cells, once their digits are all 0. Any that is not one line is "".

    With `cut`, numbers that are all alike up to their first decimal place may end there.
    """
    try:
        text = "\n".join(cells).translate(_AS_ZEROS) + "\n"
    except TypeError:  # a workbook's numbers
        return frozenset({""})
    first = text[: text.index("\n") + 1]
    if text == first * len(cells):
        return frozenset({first[:-1]})
    start = _TO_FIRST_DECIMAL.match(first) if cut else None
    if start and text.count(f"\n{start[0]}") + 1 == text.count("\n") == len(cells):
        return frozenset({start[0]})
    shapes = text[:-1].split("\n")
    return frozenset(shapes if len(shapes) == len(cells) else {""})


def all_shaped(cells: Sequence[Any], pattern: re.Pattern[str]) -> bool:
    """Return whether every cell is text whose shape matches `pattern`."""
    return all(map(pattern.fullmatch, shapes_of(cells)))


def plain_numbers(cells: Sequence[Any], mark: str, low: float, high: float) -> list[float] | None:
    """Return numbers that have no unit, are written with the sheet's mark, and lie in range."""
    if isinstance(cells[0], float) and set(map(type, cells)) == {float}:
        cells = list(map("{:.15g}".format, cells))  # as a spreadsheet shows them
    elif (aligned := _aligned_numbers(cells, mark or ".")) is not None:
        return aligned.tolist() if low <= aligned.min() and aligned.max() <= high else None
    elif not all_shaped(cells, _DIGITS[mark or "."]):
        return None
    elif mark == ",":
        cells = "\n".join(cells).replace(",", ".").split("\n")
    numbers = list(map(float, cells))
    return numbers if low <= min(numbers) and max(numbers) <= high else None


def _aligned_numbers(cells: Sequence[Any], mark: str) -> NDArray[np.float64] | None:
    """Return numbers that are only digits, with the mark at the same place in each.

    Their digits make an exact integer, so that one division rounds just as `float` does.
    """
    place = str(cells[0]).find(mark)
    if not 0 < place < _MOST_DIGITS:
        return None
    try:
        codes = np.array(cells, f"S{_MOST_DIGITS + 2}").view(np.uint8).reshape(len(cells), -1)
    except (TypeError, ValueError):
        return None
    by_place = np.delete(codes.T, place, axis=0).copy()
    filled, digits = by_place != 0, by_place - np.uint8(ord("0"))
    if (
        (codes[:, place] != ord(mark)).any()
        or not filled[: place + 1].all()
        or filled[-1].any()
        or (filled[1:] > filled[:-1]).any()
        or (digits := digits * filled).max() > 9
    ):
        return None
    whole = (10 ** np.arange(_MOST_DIGITS, dtype=np.int64))[::-1].astype(float) @ digits[:-1]
    return np.asarray(whole / float(10 ** (_MOST_DIGITS - place)))


def plain_times(cells: Sequence[Any], order: DateOrder) -> Sequence[dt.datetime | dt.time] | None:
    """Return times of day in ISO form, each alone or after a date."""
    try:
        if all_shaped(cells, _MOMENT):
            one_year = "\n".join(cells).count(f"\n{cells[0][:4]}") == len(cells) - 1
            ends = cells[:1] if one_year else (min(cells), max(cells))
            in_range = all(int(end[:4]) in _YEARS for end in ends)
            return list(map(dt.datetime.fromisoformat, cells)) if in_range else None
        days, _, clocks = zip(*map(str.rpartition, cells, repeat(" ")), strict=True)
        if not all_shaped(clocks, _CLOCK):
            return None
        times = list(map(dt.time.fromisoformat, clocks))
        if not any(days):
            return times
        dates: dict[Cell, dt.date] = {day: read_date(f"{day} 0:00", order) for day in set(days)}
        return list(map(dt.datetime.combine, map(dates.__getitem__, days), times))
    except (TypeError, ValueError, CellError):
        return None
