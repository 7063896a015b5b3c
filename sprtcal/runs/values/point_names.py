"""The names of the calibration points."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS
from sprtcal.sheets.cells import Cell, CellError, read_text
from sprtcal.sheets.names import Names, name_key, nearest, own_word
from sprtcal.sheets.numbers import is_number, possible_numbers, tidy
from sprtcal.text import message
from sprtcal.units import convert, usual_unit

# N2 is the boiling point of nitrogen at one atmosphere.
NOMINAL_K = {name: point.t90_k for name, point in FIXED_POINTS.items()} | {"N2": 77.35}
POINTS = (*NOMINAL_K, "check")
ICE, BATH = "ice", "bath"  # a PRT's ice point, and any temperature of its run that has no label

_TRIPLE = ("TP", "triple", "triple point", "三相点")
_MELTING = ("FP", "MP", "freeze", "melt", "freezing", "melting", "freezing point", "melting point",
            "凝固点", "熔点", "熔化点")  # fmt: skip
_BOILING = ("BP", "NBP", "VP", "boiling", "boiling point", "vapour pressure", "沸点")
_ANY_STATE = ("", "point", "fixed point", "cell", "点", "固定点")
# Only its own state names a point: gallium's triple point is 2 mK from its melting point.
_SUBSTANCES = {
    "e-H2": (_TRIPLE, "e-H2|H2|eH|hydrogen|equilibrium hydrogen|氢|平衡氢"),
    "Ne": (_TRIPLE, "Ne|neon|氖"),
    "O2": (_TRIPLE, "O2|oxygen|氧"),
    "N2": (_BOILING, "N2|LN2|nitrogen|liquid nitrogen|氮|液氮"),
    "Ar": (_TRIPLE, "Ar|argon|氩"),
    "Hg": (_TRIPLE, "Hg|mercury|汞|水银"),
    "TPW": (_TRIPLE, "TPW|WTP|H2O|water|水"),
    "Ga": (_MELTING, "Ga|gallium|镓"),
    "In": (_MELTING, "In|indium|铟"),
    "Sn": (_MELTING, "Sn|tin|锡"),
    "Zn": (_MELTING, "Zn|zinc|锌"),
    "Al": (_MELTING, "Al|aluminium|aluminum|铝"),
    "Ag": (_MELTING, "Ag|silver|银"),
    "check": ((), "check|核查|检查|校验|验证|检验"),
}
_OTHER_STATES = frozenset(map(name_key, (*_TRIPLE, *_MELTING, *_BOILING, "ice", "bath", "冰点")))
_BRACKETED = re.compile(r"(.+?) ?[(\[【](.+)[)\]】]")
_QUALIFIED = re.compile(
    r"(.+?)[-_ ,:]*((?:#? ?\d|(?<=[-_ ])(?:start|end|begin|initial|final|first|second|last|before"
    r"|after|pre|post|plateau|repeat|run|[ab]$)|前|后|初|末|开始|结束|第).*)",
    re.IGNORECASE,
)
_NAMED_ROUNDLY = ("17K", "20.3K", "N2")  # these have no one temperature, so none is assumed
_LONGEST_NAME = 80
_ICE_NAMES = frozenset(
    map(name_key, ("ice", "ice point", "ice bath", "R0", "冰点", "冰点槽", "冰点器", "冰水混合物"))
)


def read_point(text: str, own_names: Mapping[str, str]) -> tuple[str, str]:
    """Return the point that `text` names, and its qualifier: "start" in "TPW (start)"."""
    for name, qualifier in _splits(tidy(text)) if len(text) <= _LONGEST_NAME else ():
        point = _point(name, own_names)
        if point is None or name_key(qualifier) in _OTHER_STATES:
            continue
        restated = None if qualifier.isdigit() or point == "check" else _by_temperature(qualifier)
        if restated in (None, point):
            return point, "" if restated else qualifier
        if point == "e-H2" and restated in ("17K", "20.3K"):
            return restated, ""
    close = nearest(
        text, (n for _, ns in _SUBSTANCES.values() for n in ns.split("|")), likeness=0.6
    )
    hint = message("cells.nearest", name=close) if close else ""
    if is_number(text) and not close:
        hint = message("prt.suggestion")
    raise CellError(message("cells.unknown_point", found=text, points=POINTS, hint=hint))


def read_prt_point(text: str, own_names: Mapping[str, str]) -> tuple[str, str]:
    """Return a PRT's point and its qualifier. Only a name makes it a fixed point, never a number.

    Any other text is a label, which pairs a thermometer's rows with those of the references.
    """
    text = tidy(text)
    for name, qualifier in _splits(text) if len(text) <= _LONGEST_NAME else ():
        name = own_word(name, own_names) or name
        if name_key(name) in _ICE_NAMES:
            return ICE, qualifier
        point = None if is_number(name) else _names().find(name)
        if point and point != "check" and name_key(qualifier) not in _OTHER_STATES:
            return point, qualifier
    bracketed = _BRACKETED.fullmatch(text[:_LONGEST_NAME])
    label, qualifier = (bracketed[1], bracketed[2].strip()) if bracketed else (text, "")
    if not is_number(label) or (t90_k := named_temperature_k(label)) is None:
        return label, qualifier
    has_unit = possible_numbers(label, ",")[1]
    return f"{round(t90_k - CELSIUS_K, 6):.10g} °C" if has_unit else label, qualifier


def named_temperature_k(point: str) -> float | None:
    """Return the temperature that a PRT's point stands for, if its name says. A number is in °C."""
    if not is_number(point):
        return CELSIUS_K if point == ICE else NOMINAL_K.get(point)
    try:
        (number, *_), typed = possible_numbers(point, ",")
    except CellError:
        return None
    unit = usual_unit(typed or "°C")
    return float(convert(number, unit.name, "K")) if unit and unit.base == "K" else None


def named_point(cell: Cell, own_names: Mapping[str, str]) -> tuple[str, str] | None:
    """Return the point and its qualifier if the cell holds a name, and not a temperature."""
    try:
        text = read_text(cell)
        return read_point(text, own_names) if text[:1].isalpha() else None
    except CellError:
        return None


def spellings(point: str) -> list[str]:
    """Return the words for a point's substance, in both languages."""
    return _SUBSTANCES[point][1].split("|") if point in _SUBSTANCES else [point]


def is_rounded(text: str, point: str, own_names: Mapping[str, str]) -> bool:
    """Tell whether `text` names `point` by a temperature that is only near it, as 660.32 °C is."""
    if point in _NAMED_ROUNDLY:
        return False
    name = next((n for n, _ in _splits(tidy(text)) if _point(n, own_names) == point), "")
    if own_word(name, own_names) or not is_number(name):
        return False
    (number, *_), typed = possible_numbers(name, ",")
    temperatures_k = (convert(number, unit, "K") for unit in ((typed,) if typed else ("K", "°C")))
    return all(abs(t90_k - NOMINAL_K[point]) > 1e-9 for t90_k in temperatures_k)


def point_near(t90_k: float) -> str:
    """Return the point within 1 K of `t90_k`, otherwise "check"."""
    return next((name for name, at_k in NOMINAL_K.items() if abs(t90_k - at_k) <= 1), "check")


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Yield the ways to take `text` as a name and a qualifier, the longest name first."""
    yield text, ""
    if bracketed := _BRACKETED.fullmatch(text):
        yield bracketed[1], bracketed[2].strip()
    for end in range(len(re.split(r"[(\[【]", text)[0]) - 1, 0, -1):
        splits_number = text[end - 1] in "0123456789.," and text[end] in "0123456789.,"
        if (
            not splits_number
            and (rest := _QUALIFIED.fullmatch("x" + text[end:]))
            and rest[1] == "x"
        ):
            yield text[:end], rest[2]


def _point(name: str, own_names: Mapping[str, str]) -> str | None:
    name = own_word(name, own_names) or name.strip()
    return _by_temperature(name) if is_number(name) else _names().find(name)


def _by_temperature(text: str) -> str | None:
    """Return the point whose temperature `text` is, to the digits typed."""
    if not is_number(text):
        return None
    try:
        (number, *_), typed = possible_numbers(text, ",")
    except CellError:
        return None
    unit = usual_unit(typed)
    if unit is None or unit.name not in ("", "K", "degC"):
        return None
    last_digit = min(10.0 ** min(int(number.as_tuple().exponent), 0), 1)
    for name in (unit.name,) if typed else ("K", "degC"):
        t90_k = convert(number, name, "K")
        point = point_near(t90_k)
        # "30 °C" may be a bath, and "0 °C" the ice point; "17 K" is just how that point is named.
        rounding_k = last_digit / 2 if last_digit < 1 or t90_k < 100 else 0
        slack_k = {"TPW": 0, "17K": max(rounding_k, 0.04), "20.3K": max(rounding_k, 0.04)}
        if (
            point != "check"
            and abs(t90_k - NOMINAL_K[point]) <= slack_k.get(point, rounding_k) + 1e-9
        ):
            return point
    return None


@cache
def _names() -> Names[str]:
    return Names(
        (spelling, point)
        for point, (states, names) in _SUBSTANCES.items()
        for name in names.split("|")
        for state in (*_ANY_STATE, *states)
        for spelling in (f"{name} {state}", f"{state} {name}", f"{state} of {name}")
    )
