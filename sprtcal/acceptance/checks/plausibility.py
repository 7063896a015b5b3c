"""The check that carries sprtcal's own holds. `acceptance/holds/` decides whether it holds."""

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, noted
from sprtcal.reduction.model import Reduction
from sprtcal.text import message

SETTINGS = (
    "max_ratio_difference",
    "max_ratio_excess",
    "max_ratio_step",
    "max_ratio_step_at",
    "max_cold_bend",
    "max_residual_mk",
    "max_water_range_mk",
    "max_plateau_spread_mk",
    "max_plateau_spread_mk_at",
    "max_stray_mk",
    "max_log_drift_mk",
    "max_log_drift_mk_at",
    "max_window_k",
    "min_self_heating_mk",
    "min_compared_self_heating_mk",
    "max_self_heating_factor",
    "max_water_heating_difference_mk",
    "max_reference_drift_mk",
    "max_reference_difference_mk",
    "max_beyond_range_k",
    "max_set_point_mk",
    "max_cell_correction_mk",
    "max_cell_correction_mk_at",
    "max_r_tpw_fraction",
    "max_resistor_fraction",
    "min_insulation_megohm",
    "max_insulation_megohm",
    "max_shift_mk",
    "max_lone_failure_factor",
    "max_lone_failure_mk",
    "max_lone_impurity_mk",
    "allow_declared_initial",
)


def plausibility(reduction: Reduction, rule: Rule) -> list[Check]:
    """Report how far (W − Wr)/(W − 1) at any point lies from its median at the others."""
    found = [each for each in reduction.evidence.findings if each.kind == "ratio-difference"]
    if not found:
        check = rule.holds(None, "", upper=rule.limit("max_ratio_difference"))
        return [noted(check, message("acceptance.one_point"))]
    largest = max(found, key=lambda each: abs(each.size))
    limit = largest.holds(rule.level).high
    return [rule.holds(abs(largest.size), "", upper=limit, outside="repeat")]
