"""How each kind of value is printed. All rounding is that of `sprtcal.text.numbers`."""

import datetime as dt
import math
import re

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.wording import Phrase, Text, phrase
from sprtcal.documents.stated_uncertainty import two_figures
from sprtcal.its90._points import CELSIUS_K
from sprtcal.reduction.model import Point
from sprtcal.reduction.scale import WATER
from sprtcal.runs.model import Basis
from sprtcal.text.numbers import decimals, rounded_up, significant

NONE = "—"

_IN_PRINT = {"e-H2": "e-H₂", "O2": "O₂", "N2": "N₂", "17K": "17 K", "20.3K": "20.3 K"}
_TYPED_POINT = re.compile(rf"\b(?:{'|'.join(map(re.escape, _IN_PRINT))})\b", re.ASCII)

_R_TPW_FIGURES = 8  # 0.01 mK
_SMALL_W = 0.1  # below it the slope falls away, and 0.01 mK takes a ninth decimal


def trimmed(value: float, places: int) -> str:
    """Return a defined or typed value to at most `places` decimals, with no trailing zero."""
    return decimals(value, places).rstrip("0").rstrip(".")


def signed(value: float | None, places: int = 2) -> str:
    """Return a difference with its sign."""
    if value is None:
        return NONE
    text = decimals(value, places)
    return f"+{text}" if float(text) > 0 else text


def kelvin(t90_k: float) -> str:
    """Return a temperature in K, to 0.1 mK at most."""
    return trimmed(t90_k, 4)


def celsius(t90_k: float) -> str:
    """Return the same in °C."""
    return trimmed(t90_k - CELSIUS_K, 4)


def current(current_ma: float | None) -> str:
    """Return a current in mA."""
    return NONE if current_ma is None else trimmed(current_ma, 3)


def ratio_places(w: float) -> int:
    """Return the decimals of W that resolve 0.01 mK."""
    return 9 if w < _SMALL_W else 8


def ratio(result: Result, point: Point) -> str:
    """Return W at a point, to the procedure's significant figures if it sets any."""
    if point.point == WATER:
        return "1"
    figures = result.reporting.figures.get(point.point)
    return significant(point.w, figures) if figures else decimals(point.w, ratio_places(point.w))


def r_tpw(result: Result, ohm: float, basis: Basis) -> str:
    """Return R(TPW) as it is reported. A procedure's figures are for its own basis."""
    figures = result.reporting.figures.get(WATER) if basis == result.method.basis else None
    return significant(ohm, figures or _R_TPW_FIGURES)


def ohm_places(r_tpw_ohm: float) -> int:
    """Return the decimals that show a thermometer's resistances to about 0.001 mK."""
    return _R_TPW_FIGURES - math.floor(math.log10(r_tpw_ohm))


def self_heating(result: Result, value_mk: float) -> str:
    """Return the self-heating as it is reported."""
    figures = result.reporting.figures.get("self-heating")
    return significant(value_mk, figures) if figures else decimals(value_mk, 2)


def uncertainty(value: float | None, *, at_least: bool = False) -> str:
    """Return an expanded uncertainty to two figures; `at_least` keeps a CMC from rounding down."""
    if value is None:
        return NONE
    return two_figures(rounded_up(value) if at_least else value)


def date(day: dt.date | None) -> Text:
    """Return a date as a cover prints it: 2027-03-14, or 2027年03月14日."""
    if day is None:
        return NONE
    return phrase("certificate.date", year=day.year, month=f"{day:%m}", day=f"{day:%d}")


def point_name(point: str) -> Phrase:
    """Return a point's full name."""
    return phrase(f"certificate.point_{point.replace('.', '_')}")


def point_symbol(point: str) -> Text:
    """Return a point's short name, which for most is the same in every language."""
    return phrase(f"certificate.short_{point}") if point in (WATER, "check") else typeset(point)


def typeset(text: str) -> str:
    """Return one of sprtcal's own texts with its points as print spells them: O₂ and 17 K."""
    return _TYPED_POINT.sub(lambda typed: _IN_PRINT[typed[0]], text)
