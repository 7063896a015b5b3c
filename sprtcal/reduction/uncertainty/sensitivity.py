"""How an error at each calibration point moves a fit, at any temperature.

These are the interpolating functions f_i of CCT/08-19-rev2, appendix C, with the factors dWr/dW
kept, so that they hold near 14 K too.
"""

from collections.abc import Iterable

import numpy as np

from sprtcal.its90 import reference_slope
from sprtcal.its90._arrays import Floats
from sprtcal.its90._deviation import aluminium_ratio, delta_slope, term_matrix
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Calibration, Fit, Point


class Sensitivity:
    """The sensitivity coefficients of one monotonic fit."""

    def __init__(self, fit: Fit, calibration: Calibration) -> None:
        self.fit, self.subrange, self.deviation = fit, SUBRANGES[fit.subrange], fit.deviation()
        self.points = [point for point in calibration.points if point.point in fit.points]
        t90_k = np.array([point.actual_t90_k for point in self.points])
        w = np.array([point.measured_w for point in self.points])
        self.kelvin_per_w_at_points = self.kelvin_per_w(t90_k, w)
        self._coefficients_per_k = np.linalg.solve(self._terms(w), np.diag(reference_slope(t90_k)))

    def at(self, t90_k: Floats, w: Floats) -> Floats:
        """Return the shift of the curve per unit of error at each point, both as temperatures.

        There is a row for each temperature `t90_k`, where the thermometer's ratio is `w`.
        """
        shifts_wr = self._terms(w) @ self._coefficients_per_k
        return np.asarray(shifts_wr / np.reshape(reference_slope(t90_k), (-1, 1)))

    def kelvin_per_w(self, t90_k: Floats, w: Floats) -> Floats:
        """Return the thermometer's own dT/dW."""
        return np.asarray((1 - delta_slope(self.deviation, w)) / reference_slope(t90_k))

    def spans(self, t90_k: float) -> bool:
        """Return whether the subrange includes a temperature."""
        return self.subrange.low_k <= t90_k <= self.subrange.high_k

    def _terms(self, w: Floats) -> Floats:
        """Return ∂ΔW/∂(each coefficient). In subrange 6, a, b and c also move W(Al)."""
        terms = term_matrix(self.deviation, w)
        if not self.subrange.terms[-1].above_aluminium:
            return terms
        w_al = np.array([aluminium_ratio(self.deviation)])
        w_al_shifts = term_matrix(self.deviation, w_al) / (1 - delta_slope(self.deviation, w_al))
        by_w_al = -2 * self.fit.coefficients["d"] * np.maximum(w - w_al, 0)
        return np.asarray(terms + np.outer(by_w_al, w_al_shifts))


def sensitivities(calibration: Calibration) -> list[Sensitivity]:
    """Return those of each fit that can be used to convert, the widest subrange first."""
    usable = (Sensitivity(fit, calibration) for fit in calibration.fits if fit.monotonic)
    return sorted(usable, key=lambda each: each.subrange.low_k - each.subrange.high_k)


def kelvin_per_w_at(point: Point, fits: Iterable[Sensitivity]) -> float:
    """Return dT/dW from the first of `fits` that reaches the point, else the scale's dT/dWr."""
    for each in fits:
        if point.point in each.fit.points or each.spans(point.actual_t90_k):
            t90_k, w = np.array([point.actual_t90_k]), np.array([point.measured_w])
            return float(each.kelvin_per_w(t90_k, w)[0])
    return 1 / float(reference_slope(point.actual_t90_k))
