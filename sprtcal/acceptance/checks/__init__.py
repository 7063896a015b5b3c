"""Every check, in the order in which it is reported, with the settings that a procedure may give.

A setting that ends in `_at` is a table by point.
"""

from collections.abc import Callable
from typing import NamedTuple

from sprtcal.acceptance.checks import completeness, conditions, plausibility, prt, qualities
from sprtcal.acceptance.checks.control import control
from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule
from sprtcal.reduction.model import Reduction

_Make = Callable[[Reduction, Rule], list[Check]]


class Definition(NamedTuple):
    """How a check is made, and what it can be told."""

    make: _Make
    settings: tuple[str, ...] = ()
    is_inspection: bool = False  # its failure stands, whatever is in doubt about the run
    has_uncertainty: bool = False  # of its value, so that a decision rule can guard it


def _by_kind(of_sprt: _Make, of_prt: _Make) -> _Make:
    """Return a check that is made in one way for an SPRT, and in another for a PRT."""
    return lambda r, rule: (of_prt if r.method.thermometer == "PRT" else of_sprt)(r, rule)


# Requirements on the thermometer, to which a decision rule applies.
OF_THERMOMETER = {
    "appearance": Definition(qualities.appearance, is_inspection=True),
    "insulation": Definition(qualities.insulation, ("above_megohm",), is_inspection=True),
    "dimensions": Definition(
        qualities.dimensions,
        ("max_diameter_mm", "max_length_mm", "max_wall_mm"),
        is_inspection=True,
    ),
    "r-tpw": Definition(qualities.r_tpw, ("min_ohm", "max_ohm"), has_uncertainty=True),
    "purity": Definition(qualities.purity, ("hg_max", "ga_min", "ag_min"), has_uncertainty=True),
    "tpw-reproducibility": Definition(qualities.tpw_reproducibility, ("max_mk",)),
    "previous": Definition(qualities.previous, ("max_mk", "max_mk_at"), has_uncertainty=True),
    "thermal-cycling": Definition(qualities.thermal_cycling, ("max_mk",)),
    "anneal-stability": Definition(qualities.anneal_stability, ("max_mk",)),
    "self-heating": Definition(qualities.self_heating, ("max_mk",)),
    "tolerance": Definition(prt.tolerance, has_uncertainty=True),
}
_OF_THE_RUN = {
    "points-measured": Definition(
        _by_kind(completeness.points_measured, prt.points_measured), ("water_before_and_after",)
    ),
    "temperature-window": Definition(
        conditions.temperature_window,
        ("max_k", "max_k_at", "usual_current_ma", "max_cold_current_ma"),
    ),
    "references": Definition(conditions.references, ("min_count", "max_mk")),
    "check-point": Definition(conditions.check_point, ("max_mk",)),
    "plausibility": Definition(
        _by_kind(plausibility.plausibility, prt.plausibility), plausibility.SETTINGS
    ),
    "control": Definition(control),
    "standards": Definition(conditions.standards),
    "ambient": Definition(
        conditions.ambient,
        ("min_temperature_c", "max_temperature_c", "min_humidity_percent", "max_humidity_percent"),
    ),
}
CHECKS = OF_THERMOMETER | _OF_THE_RUN
