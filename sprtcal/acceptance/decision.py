"""The decision rules of ILAC G8, applied to checks that were made by simple acceptance.

G8 does not settle a value that lies exactly on a boundary. Here it gets the better of the two.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from sprtcal.acceptance.checks import CHECKS, OF_THERMOMETER
from sprtcal.acceptance.model import Check, Conformity, Verdict
from sprtcal.acceptance.rule import is_within, noted
from sprtcal.errors import Caution, caution
from sprtcal.reduction.model import Reduction
from sprtcal.runs.model import DecisionRule
from sprtcal.text import message

_BEST_FIRST: tuple[Conformity, ...] = get_args(Conformity)


def rule_for(reduction: Reduction, *, verifying: bool) -> tuple[DecisionRule, list[Caution]]:
    """Return the rule to use. A verification follows its regulation, whatever the run asks for."""
    is_unjudged = reduction.prt is not None and reduction.prt.tolerance is None
    rule = reduction.decision_rule or ("none" if is_unjudged else "simple")
    if is_unjudged and rule != "none":
        return rule, [caution("decision-rule", message("decision.nothing_to_judge"))]
    if verifying and rule != "simple":
        return "simple", [caution("decision-rule", message("decision.in_verification"))]
    return ("simple" if reduction.role == "check" else rule), []  # a check is to warn the lab


def decided(rule: DecisionRule, checks: Sequence[Check]) -> tuple[list[Check], list[Caution]]:
    """Return the checks under `rule`, and a warning of each excess that it only reports."""
    after = [_under(rule, check) if check.id in OF_THERMOMETER else check for check in checks]
    return after, [
        caution("outside-limit", message("decision.outside", check=message(f"checks.{then.id}")))
        for then, now in zip(checks, after, strict=True)
        if then.status == "fail" and now.status == "not applicable"
    ]


def conformity_of(checks: Sequence[Check], verdict: Verdict) -> Conformity | None:
    """Return the worst state of any check, or nothing where no conformity is stated."""
    states = [check.conformity for check in checks if check.conformity]
    return max(states, key=_BEST_FIRST.index) if states and verdict != "incomplete" else None


def gravest(checks: Sequence[Check]) -> list[Check]:
    """Return those in the worst state of conformity, or all if any has none."""
    states = [check.conformity for check in checks if check.conformity]
    if len(states) < len(checks):
        return list(checks)
    worst = max(states, key=_BEST_FIRST.index)
    return [check for check in checks if check.conformity == worst]


def guard_band(rule: DecisionRule | None, check: Check) -> float:
    """Return how far inside its limits a value must lie to pass outright."""
    is_guarded = rule in ("guarded", "four-state") and CHECKS[check.id].has_uncertainty
    return (check.uncertainty or 0.0) if is_guarded and check.conformity else 0.0


def _under(rule: DecisionRule, check: Check) -> Check:
    if check.status != "pass" and check.status != "fail":
        return check
    if rule == "none":
        return _reported(check)
    if rule == "simple" or not CHECKS[check.id].has_uncertainty or check.value is None:
        return replace(check, conformity=check.status)
    if check.uncertainty is None:
        lacking = replace(check, status="not assessed", required=True)
        return noted(lacking, message("decision.no_uncertainty"))
    if _meets(check, check.value, check.uncertainty):
        return replace(check, conformity="pass")
    if rule == "four-state" and check.status == "pass":
        return replace(check, conformity="conditional pass")
    if rule == "four-state" and _meets(check, check.value, -check.uncertainty):
        return replace(check, conformity="conditional fail")
    failed = replace(check, status="fail", conformity="fail")
    needs_a_word = check.status == "pass" and not check.note
    return noted(failed, message("decision.in_guard_band")) if needs_a_word else failed


def _meets(check: Check, value: float, guard: float) -> bool:
    """Return whether the value meets limits that are each drawn in by `guard`."""
    return is_within(value - guard, check.lower, None) and is_within(
        value + guard, None, check.upper
    )


def _reported(check: Check) -> Check:
    """Damage or a leak is no matter of conformity: it spoils the readings, so it holds the run."""
    if check.status == "fail" and check.id in ("appearance", "insulation"):
        return noted(replace(check, status="repeat"), message("decision.unsound"))
    reported = replace(check, status="not applicable", required=False)
    return noted(reported, message("decision.beyond")) if check.status == "fail" else reported
