"""How each kind of value is printed. All rounding is that of `sprtcal.text.numbers`."""

import datetime as dt
import math
import re

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout.wording import Phrase, Text, phrase, worded
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.model import Calibration, Point
from sprtcal.reduction.scale import MK_PER_K, WATER, wr_slope
from sprtcal.runs.model import Basis
from sprtcal.text.numbers import (
    UNCERTAINTY_FIGURES,
    decimals,
    rounded_up,
    significant,
    with_minus_signs,
)

NONE = "—"

_IN_PRINT = {"e-H2": "e-H₂", "O2": "O₂", "N2": "N₂", "17K": "17 K", "20.3K": "20.3 K"}
_TYPED_POINT = re.compile(rf"\b(?:{'|'.join(map(re.escape, _IN_PRINT))})\b", re.ASCII)

_ANY_CURRENT = "I > 0"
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
    """Return W at a point: to the procedure's figures, or else to U's last digit or finer."""
    if point.point == WATER:
        return "1"
    if figures := result.reporting.figures.get(point.point):
        return significant(point.w, figures)
    return decimals(point.w, max(ratio_places(point.w), _places_of(ratio_uncertainty(point))))


def r_tpw(result: Result, ohm: float, basis: Basis) -> str:
    """Return R(TPW) as `ratio` does W. A procedure's figures are for its own basis."""
    if basis == result.method.basis and (figures := result.reporting.figures.get(WATER)):
        return significant(ohm, figures)
    expanded_ohm = (r_tpw_uncertainty(c) for c in result.calibrations if c.basis == basis)
    usual = significant(ohm, _R_TPW_FIGURES)
    places = _places_of(next(expanded_ohm, None))
    return decimals(ohm, places) if places > len(usual.partition(".")[2]) else usual


def ratio_uncertainty(point: Point) -> float | None:
    """Return U(W), which is U in kelvin times dWr/dT. At the TPW, W is 1 by definition."""
    if point.expanded_uncertainty_mk is None or point.point == WATER:
        return None
    return point.expanded_uncertainty_mk / MK_PER_K * wr_slope(point.t90_k)


def r_tpw_uncertainty(calibration: Calibration) -> float | None:
    """Return U(R(TPW)) in ohms."""
    water = calibration.point(WATER)
    if water is None or water.expanded_uncertainty_mk is None:
        return None
    return water.expanded_uncertainty_mk / MK_PER_K * calibration.r_tpw_ohm * wr_slope(water.t90_k)


def _places_of(expanded: float | None) -> int:
    return len(two_figures(expanded).partition(".")[2]) if expanded else 0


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
    return (
        phrase(f"certificate.short_{point}")
        if point in (WATER, "check")
        else with_minus_signs(typeset(point))
    )


def typeset(text: str) -> str:
    """Return one of sprtcal's own texts with its points as print spells them: O₂ and 17 K."""
    return _TYPED_POINT.sub(lambda typed: _IN_PRINT[typed[0]], text)


def basis_name(result: Result, calibration: Calibration) -> Phrase:
    """Return the basis with its current, if there was just one."""
    if calibration.basis == "zero-power":
        return beside_regulation(result, phrase("certificate.zero_power"))
    currents = {current(point.current_ma) for point in calibration.points}
    if len(currents) == 1 and NONE not in currents:
        return phrase("certificate.at_current", current=currents.pop())
    return phrase("certificate.at_currents")


def basis_heading(result: Result, calibration: Calibration) -> Text:
    """Return the basis as it heads a column."""
    if calibration.basis == "zero-power":
        return beside_regulation(result, phrase("certificate.column_zero_power"))
    tag = basis_tag(calibration)
    return phrase("certificate.column_at_currents") if tag == _ANY_CURRENT else tag


def basis_tag(calibration: Calibration) -> str:
    """Return the basis in the fewest letters: its current."""
    if calibration.basis == "zero-power":
        return "0 mA"
    currents = {current(point.current_ma) for point in calibration.points}
    single = len(currents) == 1 and NONE not in currents
    return f"{currents.pop()} mA" if single else _ANY_CURRENT


def tagged(title: str, tag: str) -> str:
    """Return a column's title over the basis that it is on, if there is one to name."""
    return f"{title}\n{tag}" if tag else title


def capitalised(text: Text) -> Phrase:
    """Return words of sprtcal's own as they begin a heading."""
    english = worded(text, "en")
    return Phrase(english[:1].upper() + english[1:], worded(text, "zh"))


def beside_regulation(result: Result, text: Phrase) -> Phrase:
    """Mark a zero-power value as an extra, under a regulation whose results stand at a current."""
    if result.reporting.regulation and result.method.basis == "at-current":
        return phrase("certificate.outside", text=text, procedure=result.procedure)
    return text


_LEAST_MK = 0.01  # what the printed coefficients and tables resolve


def two_figures(expanded: float) -> str:
    """Return U to two significant figures."""
    return significant(expanded, UNCERTAINTY_FIGURES)


def least_along_curve(calibration: Calibration) -> float:
    """Return the least U that a printed table states, in mK: that of the water point.

    W is 1 there by definition, so the curve's own U vanishes; but no temperature is known better
    than the R(TPW) that it rests on.
    """
    water = calibration.point(WATER)
    if water is None or water.expanded_uncertainty_mk is None:
        return 0.0
    return float(uncertainty(water.expanded_uncertainty_mk, at_least=water.raised_to_cmc))


def along_curve(expanded_mk: float) -> str:
    """Return U at a temperature. Where it vanishes, figures would mislead."""
    return f"<{_LEAST_MK}" if expanded_mk < _LEAST_MK else two_figures(expanded_mk)


def signs(text: Text) -> Phrase:
    """Return a sentence of sprtcal's own with true minus signs."""
    return Phrase(with_minus_signs(worded(text, "en")), with_minus_signs(worded(text, "zh")))
