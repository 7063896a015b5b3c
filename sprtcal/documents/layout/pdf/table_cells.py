"""The cells of a table, each measured once."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sprtcal.documents.layout.pdf.lines import Style, TextLine, height_of, lines_of, wrapped
from sprtcal.documents.layout.wording import Text, versions
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import with_minus_signs

_SHORT_PAIR = 135.0  # two languages share a line, if in this width they do so all down a column


class TableCell(NamedTuple):
    """Lines of text and their size. A number also has the width before its decimal point."""

    lines: Sequence[TextLine]
    width: float
    height: float
    whole_part: float | None = None

    def within(self, width: float) -> "TableCell":
        """Return the cell with its lines broken to `width`."""
        return self if self.width <= width else measured(wrapped(self.lines, width))


def cell_of(
    text: Text, language: DocumentLanguage, style: Style, *, numeric: bool = False
) -> TableCell:
    """Return a cell. A `numeric` one holds nobody's own text, so it gets true minus signs."""
    if isinstance(text, str):
        return _cell((with_minus_signs(text) if numeric else text,), style)
    return _cell(versions(text, language), style)


@lru_cache(maxsize=2048)
def _cell(worded: tuple[str, ...], style: Style) -> TableCell:
    return measured(lines_of(worded, style))


def measured(lines: Sequence[TextLine]) -> TableCell:
    """Return the cell that holds `lines`."""
    if len(lines) != 1:
        return TableCell(lines, max((line.width for line in lines), default=0.0), height_of(lines))
    text, style = lines[0]
    is_number = text.lstrip("(+−")[:1].isdigit()
    whole_part = style.width(text.partition(" ")[0].partition(".")[0]) if is_number else None
    return TableCell(lines, style.width(text), style.height, whole_part)


def paired(cells: Sequence[TableCell], most: float = _SHORT_PAIR) -> Sequence[TableCell]:
    """Return a column with each translation beside its original, if all of them are short."""
    tall = [cell.lines for cell in cells if len(cell.lines) > 1]
    if not tall or any(sum(line.width for line in lines) > most for lines in tall):
        return cells
    return [
        measured([TextLine(f"{lines[0].text} / {lines[1].text}", lines[0].style)])
        if len(lines := cell.lines) == 2 and lines[0].style != lines[1].style
        else cell
        for cell in cells
    ]


def number_widths(cells: Sequence[TableCell]) -> tuple[float, float]:
    """Return the room that a column's numbers take before and after the decimal point."""
    numbers = [(whole, width - whole) for _, width, _, whole in cells if whole is not None]
    before, after = zip((0.0, 0.0), *numbers, strict=True)
    return max(before), max(after)
