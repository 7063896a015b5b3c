"""The checks of a PRT: its errors against their tolerance, and whether its curve has its points."""

from collections.abc import Iterator
from dataclasses import replace

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, noted, worst
from sprtcal.reduction.model import Reduction
from sprtcal.reduction.prt.fitting import lacking, points_to_fit
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.text import Message, message

_FOLLOWED = 1e-6  # a residual that no slip moves by more than this share tests nothing


def tolerance(reduction: Reduction, rule: Rule) -> list[Check]:
    """The error at each point in the range of the class, or of the customer's tolerance."""
    prt = reduction.prt
    if prt is None or prt.tolerance is None:
        return [rule.holds(None, "mK", missing=message("prt.no_tolerance"))]
    rule = replace(rule, required=True)  # conformity was asked for, so it is never left open
    checks = []
    for point in (point for point in prt.points if point.tolerance_mk is not None):
        check = rule.holds_either_way(point.error_mk, "mK", point.tolerance_mk)
        if point.error_mk is None:
            check = noted(check, message("prt.off_the_curve"))
        checks.append(
            replace(
                check, point=celsius_name(point.t90_k), uncertainty=point.expanded_uncertainty_mk
            )
        )
    low, high = (celsius_name(end_k, 0) for end_k in (prt.tolerance.low_k, prt.tolerance.high_k))
    return checks or [rule.ends("repeat", message("prt.no_point_in_range", low=low, high=high))]


def points_measured(reduction: Reduction, rule: Rule) -> list[Check]:
    """The curve that was asked for could be fitted. A point that is excluded is not missed."""
    if gaps := list(_gaps(reduction)):
        return [rule.ends("repeat", message("acceptance.missing", gaps=gaps))]
    return [rule.ends("pass")]


def _gaps(reduction: Reduction) -> Iterator[Message]:
    if (prt := reduction.prt) is None:
        yield message("prt.gap_points")
    elif prt.form and reduction.curve is None:
        used = [reduction.measurements[point.measurement] for point in prt.points]
        yield from lacking(prt.form, points_to_fit(used, prt.basis)) or [message("prt.gap_rising")]


def plausibility(reduction: Reduction, rule: Rule) -> list[Check]:
    """Report the residual that comes nearest to its limit."""
    lines = [
        rule.holds_either_way(
            each.size,
            "mK",
            each.holds(rule.level).high,
            outside="repeat",
        )
        for each in reduction.evidence.findings
        if each.kind == "residual" and any(abs(move) > _FOLLOWED for move in each.moves.values())
    ]
    if not lines:
        return [rule.ends("not assessed", message("prt.no_residual"))]
    return [noted(worst(lines), message("prt.largest_residual"))]
