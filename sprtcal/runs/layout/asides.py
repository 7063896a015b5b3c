"""What stands in a table without being data: notes, totals and signature lines."""

import re
from functools import lru_cache

from sprtcal.runs.layout.headings import read_heading
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import DETAILS, RUN
from sprtcal.sheets.cells import Cell

_PROSE = re.compile(r"[:：。]|^[#*]|\.$|\s\S+\s+\S+\s|[\u4e00-\u9fff]{7}")
_BUDGET_TOTAL = re.compile(
    r"((combined|expanded|total)( standard| combined| expanded)?( uncertainty)?"
    r"|(合成|扩展|总)(标准)?不确定度|合计|合成)[ ,]*(u_?c?)?[ ,]*[(（]?(k ?= ?[\d.]+)?[)）]?",
    re.IGNORECASE,
)


def is_prose(text: str) -> bool:
    """Tell a note from a name."""
    return bool(_PROSE.search(text))


@lru_cache(maxsize=1024)
def is_run_label(cell: Cell) -> bool:
    """Tell whether the cell is a label such as "Operator", which no reading begins with."""
    heading = read_heading(cell, RUN, Dialect())
    return heading is not None and heading.field in DETAILS and len(str(cell).encode()) > 3


def is_budget_total(name: str) -> bool:
    """Tell "Combined uncertainty" from a component of it."""
    return bool(_BUDGET_TOTAL.fullmatch(name))
