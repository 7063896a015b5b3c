"""A check's value, limits and guard band, in the digits that are printed."""

from sprtcal.acceptance.model import Check, Result
from sprtcal.documents.layout import values
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Text
from sprtcal.text.numbers import decimals, scientific

_PLACES = {"mK": 2, "K": 3, "": 6}  # by unit
_MOST_PLACES = 12
_SMALL_LIMIT = 0.01  # a pure number judged against less is printed in E notation


def printed_guard_band(result: Result, check: Check) -> str:
    """Return the guard band, under a decision rule that has one."""
    if result.decision_rule not in ("guarded", "four-state") or check.uncertainty is None:
        return NONE
    if not check.unit:
        return scientific(check.uncertainty, 2)
    return f"{values.uncertainty(check.uncertainty)} {check.unit}"


def _is_small(check: Check) -> bool:
    return not check.unit and check.upper is not None and 0 < abs(check.upper) < _SMALL_LIMIT


def printed_limits(check: Check) -> Text:
    """Return the requirement as a range, or as one limit with its sign."""
    lower, upper = check.lower, check.upper
    places = _PLACES["mK"] if check.id == "tolerance" else 9  # a class's limit is no round number
    if check.value is not None and upper and abs(abs(check.value) - upper) < 10.0**-places:
        places = 9

    def shown(limit: float) -> str:
        number = scientific(limit, 2) if _is_small(check) else values.trimmed(limit, places)
        return f"{number} {check.unit}".strip()

    if lower is not None and upper is not None:
        if lower == -upper:
            return f"±{shown(upper)}"
        return f"{shown(lower)} – {shown(upper)}"
    if lower is not None:
        return f"{'>' if check.id == 'insulation' else '≥'} {shown(lower)}"
    return NONE if upper is None else f"≤ {shown(upper)}"


def printed_value(result: Result, check: Check) -> str:
    """Return the value, with more digits wherever rounding would put it across a limit."""
    if check.value is None:
        return NONE
    text = _usual_digits(result, check, check.value)
    for places in range(len(text.partition(".")[2]) + 1, _MOST_PLACES):
        if _sides(float(text), check) == _sides(check.value, check):
            break
        text = decimals(check.value, places)
    bound = result.inspection.insulation_bound if check.id == "insulation" else ""
    sign = "+" if check.lower is not None and check.lower < 0 < float(text) else ""
    return f"{bound} {sign}{text} {check.unit}".strip()


def _usual_digits(result: Result, check: Check, value: float) -> str:
    if check.id == "r-tpw":
        return values.r_tpw(result, value, result.method.basis)
    if check.id == "self-heating":
        return values.self_heating(result, value)
    if _is_small(check):
        return scientific(value, 2)
    if check.unit in _PLACES:
        return decimals(value, _PLACES[check.unit])
    return values.trimmed(value, 3)


def _sides(value: float, check: Check) -> list[int]:
    """Return, for each limit, whether `value` is above it (1), on it (0) or below it (−1)."""
    limits = (limit for limit in (check.lower, check.upper) if limit is not None)
    return [(value > limit) - (value < limit) for limit in limits]
