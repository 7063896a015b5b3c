"""Whether the check thermometers found the run's cells in control."""

from dataclasses import replace

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, noted
from sprtcal.reduction.control.model import ControlState
from sprtcal.reduction.control.wording import against_limit, finding
from sprtcal.reduction.model import Reduction

# A hold by one of these casts no doubt on a check thermometer's value.
NOT_OF_THE_READINGS = ("points-measured", "standards", "ambient")


def control(reduction: Reduction, rule: Rule) -> list[Check]:
    """A check thermometer passes or fails at each value. Any other is held by one that fails."""
    is_check = reduction.role == "check"
    return [
        _line(state, rule, is_check=is_check)
        for state in reduction.control
        if not state.in_control or (is_check and state.signal != "not judged")
    ]


def is_vouched_for(reduction: Reduction, point: str) -> bool:
    """Return whether a check's own chart finds it in control, whatever the last check was."""
    states = [state for state in reduction.control if state.chart.point == point]
    charted = all(s.in_control and s.limits and s.previous is None for s in states)
    return reduction.role == "check" and bool(states) and charted


def _line(state: ControlState, rule: Rule, *, is_check: bool) -> Check:
    if state.in_control:
        check, value_mk = rule.ends("pass"), state.deviation_mk
        limit_mk = state.limits.action_mk if state.limits else None
    else:
        check = noted(rule.ends("fail" if is_check else "repeat"), finding(state))
        value_mk, limit_mk = against_limit(state)
    if limit_mk is not None:
        # A limit is printed with all its digits, so it keeps no more than tell it from the value.
        limit_mk = round(limit_mk, 2 if abs(abs(value_mk or 0) - limit_mk) > 0.01 else 6)
        check = replace(check, value=value_mk, lower=-limit_mk, upper=limit_mk, unit="mK")
    return replace(check, point=state.chart.point)
