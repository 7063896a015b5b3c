"""Fill in a reduction's uncertainties: at each point, along each fit, and of each residual."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.model import Calibration, Fit, Point, Reduction, Residual
from sprtcal.reduction.scale import WATER
from sprtcal.reduction.uncertainty.along_curve import (
    error_matrix,
    least_expanded_mk,
    uncertainty_curve,
)
from sprtcal.reduction.uncertainty.at_points import with_budget
from sprtcal.reduction.uncertainty.error_sources import Budget, Error, ErrorSource
from sprtcal.reduction.uncertainty.gaps import budget_warnings
from sprtcal.reduction.uncertainty.ratio_errors import RatioErrors
from sprtcal.reduction.uncertainty.sensitivity import Sensitivity, kelvin_per_w_at, sensitivities
from sprtcal.runs.model import Component

_WATER_POINT = Point(point=WATER, t90_k=TPW_K, w=1.0, actual_t90_k=TPW_K, measured_w=1.0)


def evaluate(
    reduction: Reduction,
    budget: Sequence[Component],
    *,
    cmc_mk: Mapping[str, float],
    non_uniqueness: bool,
) -> Reduction:
    """Return `reduction` with the uncertainties that `budget` supports, and with no others.

    `cmc_mk` is the least expanded uncertainty to state, by point or for `"all"`.
    """
    stated = any(each.stated_uncertainty_mk is not None for each in reduction.measurements)
    if not reduction.calibrations or not (budget or stated):
        return reduction
    prepared = Budget(budget)
    calibrations = tuple(
        _Evaluation(reduction, prepared, cmc_mk, non_uniqueness).of(calibration)
        for calibration in reduction.calibrations
    )
    warnings = budget_warnings(calibrations[0], reduction.measurements, prepared)
    return replace(reduction, calibrations=calibrations, warnings=(*reduction.warnings, *warnings))


@dataclass(frozen=True, slots=True)
class _Evaluation:
    """What is the same on both bases."""

    reduction: Reduction
    budget: Budget
    cmc_mk: Mapping[str, float]
    non_uniqueness: bool

    def of(self, calibration: Calibration) -> Calibration:
        usable = sensitivities(calibration)
        ratios = RatioErrors(
            calibration,
            self.reduction.measurements,
            self.budget,
            kelvin_per_w_at(_WATER_POINT, usable),
        )
        points, errors = [], {}
        for point in calibration.points:
            kelvin_per_w = self._kelvin_per_w(point, calibration, usable)
            error = ratios.of_point(point, kelvin_per_w)
            errors_mk = error.in_mk(kelvin_per_w)
            if ratios.covers(point) and _has_type_b(errors_mk):
                errors[point.measurements] = error
                cmc_mk = least_expanded_mk(self.cmc_mk, point.point)
                own, inputs = ratios.entering_at(point), ratios.inputs_at(point)
                point = with_budget(point, errors_mk, own, cmc_mk, inputs)
            points.append(point)
        fits = {each.subrange: self._fit(each, errors, ratios) for each in usable}
        has_curves = any(fit.uncertainty for fit in fits.values())
        return replace(
            calibration,
            points=tuple(points),
            fits=tuple(fits.get(fit.subrange, fit) for fit in calibration.fits),
            includes_non_uniqueness=self.non_uniqueness and has_curves,
        )

    def _kelvin_per_w(
        self, point: Point, calibration: Calibration, usable: Sequence[Sensitivity]
    ) -> float:
        """Return dT/dW. A regulation may fix how ohms at the TPW are stated in kelvin."""
        ohm_per_kelvin = self.reduction.method.ohm_per_kelvin
        if point.point == WATER and ohm_per_kelvin:
            return calibration.r_tpw_ohm / ohm_per_kelvin
        return kelvin_per_w_at(point, usable)

    def _fit(
        self, sensitivity: Sensitivity, errors: Mapping[tuple[int, ...], Error], ratios: RatioErrors
    ) -> Fit:
        """Return the fit with its uncertainties. `errors` has each covered point, by its visits."""
        fit = sensitivity.fit
        if any(point.measurements not in errors for point in sensitivity.points):
            return fit
        errors_mk = [
            errors[p.measurements].in_mk(sensitivity.kelvin_per_w(p.actual_t90_k, p.measured_w))
            for p in sensitivity.points
        ]
        covered = {place for visits in errors for place in visits}
        residuals = tuple(
            _residual(each, sensitivity, errors_mk, ratios) if each.measurement in covered else each
            for each in fit.residuals
        )
        curve = uncertainty_curve(
            sensitivity, errors_mk, cmc_mk=self.cmc_mk, non_uniqueness=self.non_uniqueness
        )
        return replace(fit, uncertainty=curve, residuals=residuals)


def _has_type_b(errors_mk: Mapping[ErrorSource, float]) -> bool:
    """The scatter of a run's own readings is no budget, and neither is a column of zeros."""
    return any(error_mk for source, error_mk in errors_mk.items() if source.evaluation == "B")


def _residual(
    residual: Residual,
    sensitivity: Sensitivity,
    errors_mk: Sequence[Mapping[ErrorSource, float]],
    ratios: RatioErrors,
) -> Residual:
    """Return a residual with its uncertainty: the measurement's error, less the curve's there."""
    t90_k, w = residual.t90_k, ratios.measured_w(residual.measurement)
    own_mk = ratios.of_visit(residual.measurement).in_mk(sensitivity.kelvin_per_w(t90_k, w))
    rows_mk, _ = error_matrix([own_mk, *errors_mk])
    difference_mk = rows_mk[0] - sensitivity.at(t90_k, w) @ rows_mk[1:]
    return replace(residual, standard_uncertainty_mk=float(np.linalg.norm(difference_mk)))
