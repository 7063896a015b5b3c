"""What is found by eye, gauge and insulation tester. A failure here needs no readings."""

import math
from dataclasses import replace

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, noted, worst
from sprtcal.reduction.model import Reduction
from sprtcal.text import message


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
