"""Diagnostics: warnings that a run may hold a mistake. They never change a verdict."""

from dataclasses import replace

from sprtcal.reduction.diagnostics.consistency import Consistency
from sprtcal.reduction.diagnostics.drift import drift_warnings, shift_warnings
from sprtcal.reduction.diagnostics.heating import heating_warnings, heatings
from sprtcal.reduction.diagnostics.suspects import finding_warnings
from sprtcal.reduction.model import Diagnostics, Reduction

__all__ = ["diagnose"]


def diagnose(reduction: Reduction) -> Reduction:
    """Return `reduction` with the diagnostics of its leading basis, and their warnings."""
    if not reduction.calibrations:
        return reduction
    calibration, measurements = reduction.calibrations[0], reduction.measurements
    visits = [measurements[each.measurement] for each in calibration.corrections]
    consistency = Consistency(calibration, measurements)
    residuals, residual_findings = consistency.residuals()
    overlaps, overlap_findings = consistency.overlaps()
    slope_ratios, ratio_findings = consistency.slope_ratios()
    findings = [*residual_findings, *overlap_findings, *ratio_findings]
    warnings = (
        *drift_warnings(calibration),
        *shift_warnings(reduction),
        *finding_warnings(findings, consistency.points),
        *heating_warnings(visits),
    )
    diagnostics = Diagnostics(
        slope_ratios=slope_ratios,
        overlaps=overlaps,
        residuals=residuals,
        self_heating=heatings(visits),
    )
    return replace(reduction, diagnostics=diagnostics, warnings=(*reduction.warnings, *warnings))
