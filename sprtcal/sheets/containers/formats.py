"""Excel's number formats, as far as they change what a number means."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from operator import eq, ge, gt, le, lt, ne

from sprtcal.sheets.cells import Cell
from sprtcal.sheets.dates import excel_moment
from sprtcal.units import is_known_unit, usual_unit

Format = Callable[[float], Cell]

_PERCENT_IDS = frozenset({9, 10})
_DATE_IDS = frozenset({*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)})
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|G/', re.IGNORECASE)
_TIME_IDS = frozenset({*range(18, 22), *range(32, 36), *range(45, 48), 55, 56})
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_TOKEN = re.compile(
    r"""(?P<end>;)
      | "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | \[\$(?P<symbol>[^]-]*)[^]]*\]
      | \[(?P<relation>[<>]=?|<>|=)(?P<bound>-?\d+(?:\.\d+)?)\]
      | \[[^]]*\] | [_*].
      | (?P<digits>General|G/通用格式|[#0?.][#0?.,]*(?:\ [#0?][#0?.,]*)*(?:E[-+]0+)?)
      | (?P<plain>.)""",
    re.IGNORECASE | re.VERBOSE,
)
_RELATIONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
_BOUNDS = ("<", ">", "≤", "≥", "<=", ">=")
_PERIODS = ("年", "月", "个月")
_DAYS_1900_TO_1904 = 1462
_MOST_DAYS_ELAPSED = 1000
_LAST_DAY = 2_900_000  # near the year 9999


@dataclass(slots=True)
class _Section:
    """One of the parts of a format that semicolons separate."""

    before: str = ""
    digits: str = ""
    after: str = ""
    condition: tuple[str, float] | None = None

    def shown(self, number: float) -> Cell:
        thousands = len(self.digits) - len(self.digits.rstrip(","))
        if with_unit := with_affixes(self.before, number / 1000**thousands, self.after):
            return with_unit
        if not (re.fullmatch("0{1,30}", self.digits) and number.is_integer()):
            return number
        digits = f"{number:0{len(self.digits)}.0f}"
        if is_code_prefix(self.before):
            return f"{self.before}{digits}{self.after}".strip()
        return digits if len(self.digits) > 1 else number


def number_format(format_id: int, code: str, *, from_1904: bool) -> Format | None:
    """Return what turns a number into a date, "45%", "26.5 cm" or "00123", or else None."""
    pattern = _LITERALS.sub("", code).partition(";")[0]
    if "%" in pattern or (not code and format_id in _PERCENT_IDS):
        return percentage
    sections = _sections(code)
    is_built_in = not pattern and format_id in _DATE_IDS
    if re.search("[ymdhs]", pattern, re.IGNORECASE) or is_built_in or _ELAPSED.search(code):
        has_day = re.search("[yd]|mmm", pattern, re.IGNORECASE)
        is_time = format_id in _TIME_IDS if is_built_in else not has_day
        shift_days = _DAYS_1900_TO_1904 if from_1904 else 0
        return partial(_moment, shift_days, _MOST_DAYS_ELAPSED if is_time else 1)
    plain = all(not (s.before + s.after).strip() and s.digits[:2] != "00" for s in sections)
    return None if plain else partial(_by_section, sections)


def with_affixes(before: str, number: float, after: str) -> str:
    """Return the number in full with the unit and the ">" that its format shows, if it has any."""
    bound = before.strip() if before.strip() in _BOUNDS else ""
    unit = after if _is_unit(after) else f" {before}" if _is_usual(before) and after == "" else ""
    if not (bound or unit):
        return ""
    digits = f"{number:.15g}"
    never_thousands = "0" * bool(re.search(r"\.\d{3}$", digits))
    return f"{bound}{digits}{never_thousands}{_bare(unit)}".strip()


def is_code_prefix(before: str) -> bool:
    """Tell whether what a format shows before a whole number makes it a name, as in LS-0042."""
    return bool(re.fullmatch(r"[A-Z][A-Z0-9]*[-/]?", before))


def elapsed(seconds: float) -> str:
    """Return a time as hours, minutes and seconds. The hours may pass 24."""
    hours, rest = divmod(dt.timedelta(milliseconds=round(seconds * 1000)), dt.timedelta(hours=1))
    return f"{hours:02}{(dt.datetime.min + rest).time().isoformat()[2:]}"


def _bare(affix: str) -> str:
    return re.sub(r"[()\[\]]", "", affix)


def _is_usual(affix: str) -> bool:
    """A unit before its number stands apart from it, which tells "K 12" from the serial K12."""
    return affix.endswith(" ") and _is_unit(affix) and usual_unit(_bare(affix)) is not None


def _is_unit(affix: str) -> bool:
    name = _bare(affix).strip()
    return bool(name) and not name.isdigit() and (name in _PERIODS or is_known_unit(name))


def _sections(code: str) -> list[_Section]:
    sections = [_Section()]
    for token in _TOKEN.finditer(code):
        section = sections[-1]
        text = token["quoted"] or token["escaped"] or token["symbol"] or token["plain"] or ""
        if token["end"]:
            sections.append(_Section())
        elif token["relation"]:
            section.condition = token["relation"], float(token["bound"])
        elif token["digits"]:
            section.digits, section.after = section.digits + section.after + token["digits"], ""
        elif section.digits:
            section.after += text
        else:
            section.before += text
    return sections[:3]  # a fourth is for text


def _by_section(sections: list[_Section], number: float) -> Cell:
    """Without conditions, the sections are for positive numbers, negative ones and zero."""
    usual = ((">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0))
    for section, unstated in zip(sections[:-1], usual, strict=False):
        relation, bound = section.condition or unstated
        if _RELATIONS[relation](number, bound):
            return section.shown(number)
    return sections[-1].shown(number)


def percentage(fraction: float) -> str:
    """Return 0.45 as "45%"."""
    return f"{Decimal(repr(fraction)).scaleb(2):f}%"


def _moment(shift_days: int, most_elapsed: int, days: float) -> Cell:
    if not 0 <= days < _LAST_DAY:
        return days
    if days < most_elapsed:
        return elapsed(days * 86_400)
    moment = excel_moment(days + shift_days)
    return moment.date().isoformat() if moment.time() == dt.time() else moment.isoformat(" ")
