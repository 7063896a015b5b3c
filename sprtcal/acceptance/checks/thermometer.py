"""The thermometer's own qualities. Outside a limit, it fails."""

from dataclasses import replace

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, noted, worst
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.fits import ratio_from_widest
from sprtcal.reduction.model import Calibration, Reduction
from sprtcal.reduction.scale import WATER, covers
from sprtcal.text import message


def r_tpw(reduction: Reduction, rule: Rule) -> list[Check]:
    """R(TPW) near its nominal value."""
    ohm = reduction.calibrations[0].r_tpw_ohm if reduction.calibrations else None
    lower, upper = rule.limit("min_ohm"), rule.limit("max_ohm")
    return [rule.holds(ohm, "Ω", lower=lower, upper=upper, missing=message("acceptance.no_water"))]


def purity(reduction: Reduction, rule: Rule) -> list[Check]:
    """W(Hg) or W(Ga), either being enough, and W(Ag) where silver is certified."""
    calibration = reduction.calibrations[0] if reduction.calibrations else None
    either = [
        _ratio_check(calibration, rule, point, lower=lower, upper=upper)
        for point, lower, upper in (
            ("Hg", None, rule.limit("hg_max")),
            ("Ga", rule.limit("ga_min"), None),
        )
        if lower or upper
    ]
    decided = (
        c for status in ("pass", "fail", "not assessed") for c in either if c.status == status
    )
    check = next(decided, rule.ends("not applicable"))
    if any("Ag" in SUBRANGES[n].points for n in reduction.subranges) and rule.limit("ag_min"):
        silver = _ratio_check(calibration, rule, "Ag", lower=rule.limit("ag_min"), upper=None)
        check = check if silver.status == "pass" else worst([check, silver])
    return [check]


def tpw_reproducibility(reduction: Reduction, rule: Rule) -> list[Check]:
    """The largest minus the smallest of the calibration's water points."""
    range_mk = reduction.calibrations[0].tpw_range_mk if reduction.calibrations else None
    missing = message("acceptance.one_water")
    return [rule.holds(range_mk, "mK", upper=rule.limit("max_mk"), missing=missing)]


def previous(reduction: Reduction, rule: Rule) -> list[Check]:
    """The change at each point since the last certificate."""
    if reduction.verification == "initial":
        key = "acceptance.declared_initial" if reduction.changes else "acceptance.initial"
        return [rule.ends("not applicable", message(key))]
    changes_mk = {change.point: change.change_mk for change in reduction.changes}
    needed = {WATER}.union(*(SUBRANGES[number].points for number in reduction.subranges))
    checks = []
    for point in FIXED_POINTS:
        limit = rule.limit("max_mk", point)
        if point in changes_mk or (point in needed and (limit or rule.required)):
            missing = message("acceptance.no_previous", point=point)
            check = rule.holds_either_way(changes_mk.get(point), "mK", limit, missing=missing)
            checks.append(replace(check, point=point))
    return checks or [rule.ends("not applicable")]


def thermal_cycling(reduction: Reduction, rule: Rule) -> list[Check]:
    """The range of the staged water points, judged for a new thermometer."""
    range_mk = reduction.stability.range_mk if reduction.stability else None
    if reduction.verification == "subsequent":
        reported = replace(rule, required=False).holds(range_mk, "mK")
        return [noted(reported, message("acceptance.subsequent"))]
    missing = message("acceptance.no_cycling")
    return [rule.holds(range_mk, "mK", upper=rule.limit("max_mk"), missing=missing)]


def anneal_stability(reduction: Reduction, rule: Rule) -> list[Check]:
    """The shift between the last two stages."""
    shift_mk = reduction.stability.stages[-1].shift_mk if reduction.stability else None
    missing = message("acceptance.no_stages")
    return [rule.holds_either_way(shift_mk, "mK", rule.limit("max_mk"), missing=missing)]


def self_heating(reduction: Reduction, rule: Rule) -> list[Check]:
    """The mean self-heating at the water points."""
    limit, missing = rule.limit("max_mk"), message("acceptance.no_self_heating")
    return [rule.holds(reduction.self_heating_mk, "mK", upper=limit, missing=missing)]


def _ratio_check(
    calibration: Calibration | None,
    rule: Rule,
    point: str,
    *,
    lower: float | None,
    upper: float | None,
) -> Check:
    """Hold W at `point` against its limit: as measured, or else from a fit that covers it."""
    w, note = None, message("acceptance.no_purity")
    if calibration and (measured := calibration.point(point)):
        w, note = measured.w, message("acceptance.ratio_at", point=point)
    elif calibration:
        t90_k = FIXED_POINTS[point].t90_k
        fits = [fit for fit in calibration.fits if covers(fit.subrange, t90_k)]
        w = ratio_from_widest([fit for fit in fits if fit.certified] or fits, t90_k)
        note = note if w is None else message("acceptance.ratio_from_fit", point=point)
    return noted(rule.holds(w, "", lower=lower, upper=upper), note)
