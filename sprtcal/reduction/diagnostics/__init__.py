"""Diagnostics: the findings by which a run may show that one of its numbers is wrong."""

from collections.abc import Iterator
from dataclasses import replace

from sprtcal.reduction.diagnostics import (
    certificates,
    equipment,
    heating,
    ratios,
    water_drift,
    within_points,
)
from sprtcal.reduction.diagnostics.consistency import Consistency
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Evidence, Finding
from sprtcal.reduction.model import Diagnostics, Reduction
from sprtcal.reduction.scale import WATER

__all__ = ["diagnose"]

_IN_A_BATH_MK = 20.0  # by which the readings of a PRT's run may differ without remark


def diagnose(reduction: Reduction, trace: Trace, *, as_sprt: bool = True) -> Reduction:
    """Return `reduction` with its evidence. Where one cause shows twice, the first kind names it.

    Unless `as_sprt`, nothing is assumed of the thermometer, and only the lab's side is looked at.
    """
    compared = list(equipment.of_references(trace))
    shifts = list(water_drift.shifts(reduction, trace)) if as_sprt else []
    findings = [
        *trace.series.observed,
        *certificates.findings(trace),
        *reduction.evidence.findings,
        *equipment.of_entry(reduction, trace),
        *equipment.of_resistances(reduction, trace, [*compared, *shifts], as_sprt=as_sprt),
        *within_points.cell_corrections(trace),
        *(
            f
            for f in within_points.strays(trace, as_sprt=as_sprt)
            if as_sprt or abs(f.size) > _IN_A_BATH_MK
        ),
    ]
    evidence = Evidence(run_file=trace.run.details.at().file)
    if not (as_sprt and reduction.calibrations):
        findings += compared
        return replace(reduction, evidence=replace(evidence, findings=tuple(findings)))
    calibration = reduction.calibrations[0]
    places = [correction.measurement for correction in calibration.corrections]
    consistency = Consistency(calibration, trace)
    residuals, off_the_curve = consistency.residuals()
    overlaps, between_subranges = consistency.overlaps()
    slope_ratios, not_smooth = consistency.slope_ratios()
    findings += [
        *heating.findings(reduction, trace, places),
        *within_points.scatter(trace),
        *compared,
        *water_drift.drift(calibration, trace),
        *within_points.plateaus(calibration, trace),
        *within_points.windows(reduction, trace),
        *off_the_curve,
        *between_subranges,
        *not_smooth,
        *_of_ratios(reduction, trace),
        *shifts,
    ]
    points = {
        (each.basis, None if point.point == WATER else point.measurements[0]): trace.point(
            point, each
        )
        for each in reduction.calibrations
        for point in each.points
    }
    return replace(
        reduction,
        diagnostics=Diagnostics(
            slope_ratios=slope_ratios,
            overlaps=overlaps,
            residuals=residuals,
            self_heating=heating.heatings(trace, places),
        ),
        evidence=replace(
            evidence, findings=tuple(findings), points=points, curve=tuple(consistency.curve())
        ),
    )


def _of_ratios(reduction: Reduction, trace: Trace) -> Iterator[Finding]:
    """A slip at one current is larger at zero power, so that basis is looked at, leading or not."""
    for calibration in reduction.calibrations:
        if calibration is reduction.calibrations[0] or calibration.basis == "zero-power":
            yield from ratios.shape(calibration, trace)
    for calibration in reduction.calibrations:
        yield from ratios.distances_from_median(calibration, trace)
    yield from ratios.turning_curves(reduction)
