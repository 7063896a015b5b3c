"""What stands in a table without being data: notes, totals and signature lines."""

import re
from functools import lru_cache

from sprtcal.runs.cells import Cell
from sprtcal.runs.headings import read_heading
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import DETAILS, RUN

_PROSE = re.compile(r"[:：。]|^[#*]|\.$|\s\S+\s+\S+\s|[\u4e00-\u9fff]{7}")
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|count|mean|median|average|avg|range|min(imum)?|max(imum)?"
    r"|sd|(std?\.?|standard) ?dev(iation)?)( values?| r| resistance| of .{1,30})?"
    r"|合计|总计|小计|(平均|最大|最小)(值|电阻)?|均值|极差|标准偏?差",
    re.IGNORECASE,
)
_BUDGET_TOTAL = re.compile(
    r"((combined|expanded|total)( standard| combined| expanded)?( uncertainty)?"
    r"|(合成|扩展|总)(标准)?不确定度|合计|合成)[ ,]*(u_?c?)?[ ,]*[(（]?(k ?= ?[\d.]+)?[)）]?",
    re.IGNORECASE,
)


def is_prose(text: str) -> bool:
    """Tell a note from a name."""
    return bool(_PROSE.search(text))


@lru_cache(maxsize=1024)
def is_summary(cell: Cell) -> bool:
    """Tell whether the cell labels a row of totals or means."""
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell.rstrip(".:：")))


@lru_cache(maxsize=1024)
def is_run_label(cell: Cell) -> bool:
    """Tell whether the cell is a label such as "Operator", which no reading begins with."""
    heading = read_heading(cell, RUN, Dialect())
    return heading is not None and heading.field in DETAILS and len(str(cell).encode()) > 3


def is_budget_total(name: str) -> bool:
    """Tell "Combined uncertainty" from a component of it."""
    return bool(_BUDGET_TOTAL.fullmatch(name))
