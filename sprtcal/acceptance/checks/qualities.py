"""The thermometer's own qualities, measured or inspected. Outside a limit, it fails."""

import math
from dataclasses import replace

import numpy as np

from sprtcal.acceptance.checks.control import is_vouched_for
from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, noted, worst
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES
from sprtcal.reduction.calibrate.fits import ratio_from_widest
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Reduction
from sprtcal.reduction.scale import WATER, as_millikelvin, covers
from sprtcal.text import message


def r_tpw(reduction: Reduction, rule: Rule) -> list[Check]:
    """R(TPW) near its nominal value."""
    ohm = reduction.calibrations[0].r_tpw_ohm if reduction.calibrations else None
    lower, upper = rule.limit("min_ohm"), rule.limit("max_ohm")
    check = rule.holds(ohm, "Ω", lower=lower, upper=upper, missing=message("acceptance.no_water"))
    u_mk = _uncertainty_mk(reduction, WATER)
    return [
        replace(check, uncertainty=u_mk and ohm and u_mk * water_ohm_per_mk(ohm, reduction.method))
    ]


def purity(reduction: Reduction, rule: Rule) -> list[Check]:
    """W(Hg) or W(Ga), either being enough, and W(Ag) where silver is certified."""
    either = [
        _ratio_check(reduction, rule, point, lower=lower, upper=upper)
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
        silver = _ratio_check(reduction, rule, "Ag", lower=rule.limit("ag_min"), upper=None)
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
            if check.status == "fail" and is_vouched_for(reduction, point):
                check = rule.holds(check.value, "mK")
            checks.append(
                replace(check, point=point, uncertainty=_uncertainty_mk(reduction, point))
            )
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
    reduction: Reduction,
    rule: Rule,
    point: str,
    *,
    lower: float | None,
    upper: float | None,
) -> Check:
    """Hold W at `point` against its limit: as measured, or else from a fit that covers it."""
    calibration = reduction.calibrations[0] if reduction.calibrations else None
    w, note = None, message("acceptance.no_purity")
    if calibration and (measured := calibration.point(point)):
        w, note = measured.w, message("acceptance.ratio_at", point=point)
    elif calibration:
        t90_k = FIXED_POINTS[point].t90_k
        fits = [fit for fit in calibration.fits if covers(fit.subrange, t90_k)]
        w = ratio_from_widest([fit for fit in fits if fit.certified] or fits, t90_k)
        note = note if w is None else message("acceptance.ratio_from_fit", point=point)
    check = noted(rule.holds(w, "", lower=lower, upper=upper), note)
    u_mk = _uncertainty_mk(reduction, point)
    return replace(check, uncertainty=u_mk and u_mk / as_millikelvin(1, FIXED_POINTS[point].t90_k))


def _uncertainty_mk(reduction: Reduction, point: str) -> float | None:
    """Return U at a point: as measured, or else along the certified curve that covers it."""
    for calibration in reduction.calibrations[:1]:
        if measured := calibration.point(point):
            return measured.expanded_uncertainty_mk
        t90_k = FIXED_POINTS[point].t90_k
        for fit in calibration.certified:
            if fit.uncertainty and covers(fit.subrange, t90_k):
                steps = sorted((step.t90_k, step.expanded_mk) for step in fit.uncertainty)
                return float(np.interp(t90_k, *np.array(steps).T))
    return None


def appearance(reduction: Reduction, rule: Rule) -> list[Check]:
    """The technician's own pass or fail."""
    found = reduction.inspection.appearance
    if found is None:
        return [rule.holds(None, "", missing=message("acceptance.no_appearance"))]
    return [rule.ends("pass" if found else "fail")]


def insulation(reduction: Reduction, rule: Rule) -> list[Check]:
    """More than the limit. A tester's `>500 MΩ` or `<1 MΩ` decides only where it can."""
    ohm, bound = reduction.inspection.insulation_ohm, reduction.inspection.insulation_bound
    limit = rule.limit("above_megohm")
    if ohm is None:
        lower, missing = limit if rule.required else None, message("acceptance.no_insulation")
        return [rule.holds(None, "MΩ", lower=lower, missing=missing)]
    megohm = ohm / 1e6
    check = rule.holds(megohm, "MΩ", lower=limit)
    if limit is not None and math.isclose(megohm, limit, rel_tol=1e-12):
        check = replace(check, status="pass" if bound == ">" else "fail")
    if not bound:
        return [check]
    typed = f"{bound}{megohm:g} MΩ"
    if (bound, check.status) in ((">", "fail"), ("<", "pass")):
        undecided = message("acceptance.insulation_undecided", typed=typed)
        return [noted(replace(check, status="not assessed"), undecided)]
    return [noted(check, message("acceptance.insulation_bound", typed=typed))]


def dimensions(reduction: Reduction, rule: Rule) -> list[Check]:
    """Those of the sheath's diameter, length and wall that are given."""
    found = reduction.inspection
    sizes_m = {"diameter": found.diameter_m, "length": found.length_m, "wall": found.wall_m}
    checks = [
        replace(rule.holds(size_m * 1000, "mm", upper=rule.limit(f"max_{item}_mm")), item=item)
        for item, size_m in sizes_m.items()
        if size_m is not None
    ]
    return [worst(checks) if checks else rule.ends("not assessed", message("acceptance.no_sizes"))]
