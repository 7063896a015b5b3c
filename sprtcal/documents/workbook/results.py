"""The sheets of plain values: what sprtcal found."""

from collections.abc import Iterator, Sequence
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.result_tables import TABLES
from sprtcal.documents.spreadsheet import Sheet, Value
from sprtcal.documents.workbook.grid import Grid
from sprtcal.text import Language, say

_EVEN_IF_EMPTY = ("summary", "checks", "points", "coefficients", "budget")


def result_sheets(results: Sequence[Result], language: Language) -> Iterator[Sheet]:
    """Yield a sheet for each of the results' tables."""
    for name, table in TABLES.items():
        grid = Grid(name, f"number serial {table.names}", language, noted=False)
        for number, result in enumerate(results, start=1):
            rows = table.rows(result, language)
            for row in rows:
                cells = zip(table.columns, row, strict=True)
                shown = {column: worded(column, value, language) for column, value in cells}
                grid.add(number=number, serial=result.serial, **shown)
            if name == "budget" and not rows:
                absent = say("source.no_uncertainty", language)
                grid.add(number=number, serial=result.serial, component=absent)
        if grid.lines or name in _EVEN_IF_EMPTY:
            yield grid.sheet()


def worded(column: str, value: Any, language: Language) -> Value:
    """Return a value as a person reads it: ids by their titles, and places counted from 1."""
    if isinstance(value, bool):
        return say("workbook.yes" if value else "workbook.no", language)
    if column == "measurement":
        return int(value) + 1
    if value and column in ("id", "status", "verdict"):
        return say(f"checks.{value.replace(' ', '_')}", language)
    if value and column == "item":
        return say(f"checks.item_{value}", language)
    if value and column == "basis":
        return say(f"workbook.{value}", language)
    shown: Value = value
    return shown
