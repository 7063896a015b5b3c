"""Numbers as people type them, each with the unit typed beside it."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from sprtcal.sheets.cells import Cell, CellError, read_text
from sprtcal.text import message

_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_RAISED_ZERO = re.compile("[⁰ᵒ](?= ?[CF]\\b)")  # typed for a degree sign
_LOOK_ALIKES = str.maketrans({"−": "-", "–": "-", "‐": "-", "。": ".", "’": "'", "º": "°"})
_ROOT = re.compile(r"(?:√|sqrt|根号) ?(?:\((\d+)\)|(\d+))", re.IGNORECASE)
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")
_PLAIN_EITHER_MARK = re.compile(_PLAIN.pattern.replace(r"\.", "[.,]"))
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?: (?:(?P<factor>\d+(?:\.\d+)?)\ ?[×x*]?\ ?)? √(?P<root>\d{1,3})
      | (?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)
        (?:(?:[eE]|\ ?[×x*·]\ ?10\^)(?P<power>[-+]?\d{1,3}))? )
    \ ?(?P<unit>(?:[^\W\d_]|[°%˚])(?:[^\W\d]|[°%/ ]){0,20})?""",
    re.VERBOSE,
)
_LONGEST_NUMBER = 80
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # 1,234: a decimal mark, or thousands
_SPELLINGS = {
    mark: re.compile(
        rf"(\d*|\d{{1,3}}(?:[ ']\d{{3}})+|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+)"
        rf"(?:[{mark}](\d*|(?:\d{{3}} )+\d{{1,4}}|(?:\d{{5}} )+\d{{1,5}}))?"
    )
    for mark, other in (".,", ",.")
}
_CLEAR_MARK = re.compile(r"-?(?:0([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,}))")


def tidy(text: str) -> str:
    """Return `text` with full-width forms, odd minus signs, powers and roots in one spelling."""
    text = _RAISED_ZERO.sub("°", text)
    text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], text).translate(_LOOK_ALIKES)
    text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return _ROOT.sub(lambda match: "√" + (match[1] or match[2]), " ".join(text.split()))


def decimal_mark(cells: Iterable[Cell]) -> str:
    """Return the decimal mark that the numbers typed as text agree on, or nothing."""
    found = (_CLEAR_MARK.fullmatch(cell) for cell in cells if isinstance(cell, str))
    marks = {match[1] or match[2] for match in found if match}
    return marks.pop() if len(marks) == 1 else ""


def is_number(cell: Cell) -> bool:
    """Tell whether the cell looks like a number, with or without one word for its unit."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    match = _match(cell)
    return match is not None and " " not in (match["unit"] or "")


def plain_number(cell: Cell) -> float | None:
    """Return quickly a number that has no unit and only one meaning; otherwise None."""
    if isinstance(cell, float):
        return float(f"{cell:.15g}")
    if isinstance(cell, str) and _PLAIN_EITHER_MARK.fullmatch(cell):
        return float(cell.replace(",", "."))
    return None


def possible_numbers(cell: Cell, mark: str = "") -> tuple[tuple[Decimal, ...], str]:
    """Return what the cell may mean, and the unit in it. `mark` is the sheet's decimal mark.

    There is one meaning, except that "1,234" has two unless the sheet has decimal commas, and so
    has "1.234" if it does.
    """
    if isinstance(cell, float) and math.isfinite(cell):
        return (Decimal(f"{cell:.15g}"),), ""  # as a spreadsheet shows it, and saves it as text
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return (Decimal(cell),), ""
    text = read_text(cell)
    match = _match(text)
    spellings = _spellings(match, mark) if match else []
    if not match or not spellings:
        raise CellError(message("cells.not_a_number", found=text))
    numbers = (Decimal(f"{match['sign']}{digits}e{match['power'] or 0}") for digits in spellings)
    return tuple(numbers), (match["unit"] or "").strip()


def read_number(cell: Cell, mark: str = "") -> tuple[float, str]:
    """Return the cell's number and the unit in it, or raise `CellError`."""
    numbers, unit = possible_numbers(cell, mark)
    if len(numbers) > 1:
        raise ambiguous_number(cell, numbers)
    if not math.isfinite(numbers[0]):
        raise CellError(message("cells.not_a_number", found=cell))
    return float(numbers[0]), unit


def ambiguous_number(cell: Cell, numbers: tuple[Decimal, ...]) -> CellError:
    """Return the error for a cell with two meanings."""
    return CellError(message("cells.ambiguous_number", found=cell, a=numbers[0], b=numbers[-1]))


def _match(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(tidy(text)) if len(text) <= _LONGEST_NUMBER else None


def _spellings(match: re.Match[str], mark: str) -> list[str]:
    """Return each meaning of the digits, with a decimal point and no grouping."""
    if match["root"]:
        root = float(match["factor"] or 1) * math.sqrt(int(match["root"]))
        return [format(Decimal(repr(root)), "f")]
    digits = match["digits"]
    if either := _EITHER.fullmatch(digits):
        decimal = digits.replace(",", ".")
        certain = either[1] == (mark or ".") or match["power"]
        return [decimal] if certain else [decimal, decimal.replace(".", "")]
    for spelling in _SPELLINGS.values():
        if parts := spelling.fullmatch(digits):
            return [".".join(re.sub(r"\D", "", part or "") for part in parts.groups())]
    return []
