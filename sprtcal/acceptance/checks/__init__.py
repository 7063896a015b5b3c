"""Every check, in the order in which it is reported, with the settings that a procedure may give.

A setting that ends in `_at` is a table by point.
"""

from collections.abc import Callable
from typing import NamedTuple

from sprtcal.acceptance.checks import (
    completeness,
    conditions,
    inspection,
    plausibility,
    thermometer,
)
from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule
from sprtcal.reduction.model import Reduction


class Definition(NamedTuple):
    """How a check is made, and what it can be told."""

    make: Callable[[Reduction, Rule], list[Check]]
    settings: tuple[str, ...] = ()
    is_inspection: bool = False  # its failure stands, whatever is in doubt about the run


CHECKS = {
    "appearance": Definition(inspection.appearance, is_inspection=True),
    "insulation": Definition(inspection.insulation, ("above_megohm",), is_inspection=True),
    "dimensions": Definition(
        inspection.dimensions,
        ("max_diameter_mm", "max_length_mm", "max_wall_mm"),
        is_inspection=True,
    ),
    "r-tpw": Definition(thermometer.r_tpw, ("min_ohm", "max_ohm")),
    "purity": Definition(thermometer.purity, ("hg_max", "ga_min", "ag_min")),
    "tpw-reproducibility": Definition(thermometer.tpw_reproducibility, ("max_mk",)),
    "previous": Definition(thermometer.previous, ("max_mk", "max_mk_at")),
    "thermal-cycling": Definition(thermometer.thermal_cycling, ("max_mk",)),
    "anneal-stability": Definition(thermometer.anneal_stability, ("max_mk",)),
    "self-heating": Definition(thermometer.self_heating, ("max_mk",)),
    "points-measured": Definition(completeness.points_measured, ("water_before_and_after",)),
    "temperature-window": Definition(
        conditions.temperature_window,
        ("max_k", "max_k_at", "usual_current_ma", "max_cold_current_ma"),
    ),
    "references": Definition(conditions.references, ("min_count", "max_mk")),
    "check-point": Definition(conditions.check_point, ("max_mk",)),
    "plausibility": Definition(
        plausibility.plausibility,
        ("max_ratio_difference", "min_self_heating_mk", "min_compared_self_heating_mk"),
    ),
    "standards": Definition(conditions.standards),
    "ambient": Definition(
        conditions.ambient,
        ("min_temperature_c", "max_temperature_c", "min_humidity_percent", "max_humidity_percent"),
    ),
}
