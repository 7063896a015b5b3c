"""What every kind of file is turned into: sheets of rows of cells."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from sprtcal.errors import Location, SprtcalError
from sprtcal.text import message


class UnsavedFormula(Enum):
    """A formula whose value the file does not hold."""

    UNSAVED = "="


# A number is a float, a blank is "". All else is the text that a CSV file would hold:
# "45%", "00123", "TRUE", "#DIV/0!", and dates and times in ISO form.
Cell = str | float | UnsavedFormula

_ERROR_VALUE = re.compile(
    r"#(DIV/0!|N/A|NV|[A-ZÀ-Ý_]{3,12}[!?]|GETTING_DATA|##+)|(Err|Fehler|错误):\d{3}"
)
_INVISIBLE = re.compile(  # a terminal's colour codes too
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u200b\u200e\u200f\ufeff\ud800-\udfff]"
)
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([-+]?\d[^']*)""")  # how exports protect 00123

STROKE = "\u0336"  # follows each character that is struck through, in a cell that partly is
PLACEHOLDERS = frozenset({"-", "--", "---", "–", "—", "——", "/", "／", "n/a", "N/A", "n.a.", "NA"})
DITTO_MARKS = frozenset({'"', "''", "〃", "″", "同上", "ditto"})


class CellError(SprtcalError, ValueError):
    """A cell cannot be read. The caller knows where it is."""


class ColumnError(CellError):
    """A cell cannot be read for a fault of its heading, such as a missing unit."""


class Row(NamedTuple):
    """A row that is not blank. `number` counts from 1; `cells[0]` is in column A."""

    number: int
    cells: list[Cell]

    def cell(self, index: int) -> Cell:
        """Return the cell at `index`, which is blank beyond the row's end."""
        return self.cells[index] if index < len(self.cells) else ""

    def filled(self) -> list[tuple[int, Cell]]:
        """Return the cells that are not blank, each with its index."""
        return [(index, cell) for index, cell in enumerate(self.cells) if cell != ""]

    def lone_text(self) -> str:
        """Return the row's text if that is its only cell, otherwise nothing."""
        if len(self.cells) - self.cells.count("") != 1:
            return ""
        return next((cell for cell in self.cells if cell and isinstance(cell, str)), "")


@dataclass(frozen=True, slots=True, kw_only=True)
class Sheet:
    """One sheet. A text file is a single sheet with no name."""

    file: str
    name: str
    rows: Sequence[Row]
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    struck_rows: frozenset[int] = frozenset()  # with a cell that is struck through
    separator: str = ""  # of a text file
    ends_mid_line: bool = False  # a text file with no line end after its last row
    decimal_mark: str = ""  # "." or ",", where the numbers typed as text agree on one

    def at(self, row: int = 0, index: int = -1) -> Location:
        """Return the place of the sheet, of a row, or of the cell at `index` in that row."""
        return Location(self.file, self.name, row, index + 1)


def shown(cell: Cell) -> str:
    """Return the cell as text, whatever it holds."""
    if isinstance(cell, UnsavedFormula):
        return cell.value
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if kept := _KEPT_AS_TEXT.fullmatch(cell):
        cell = kept[1] or kept[2] or ""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace("\xa0", " ").strip()


def is_broken(cell: Cell) -> bool:
    """Tell whether the cell is an error value, a formula with no value, or partly struck out."""
    return isinstance(cell, UnsavedFormula) or bool(
        isinstance(cell, str) and (STROKE in cell or _ERROR_VALUE.fullmatch(cell))
    )


def read_text(cell: Cell) -> str:
    """Return the cell as text. One that `is_broken` is a `CellError`."""
    if isinstance(cell, UnsavedFormula):
        raise CellError(message("cells.unsaved_formula"))
    if isinstance(cell, str) and STROKE in cell:
        struck = "".join(re.findall(f"(.){STROKE}", cell))
        raise CellError(message("cells.partly_struck", found=cell.replace(STROKE, ""), part=struck))
    if is_broken(cell):
        raise CellError(message("cells.error_value", found=cell))
    return shown(cell)
