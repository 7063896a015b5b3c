"""How an error at each calibration point moves a fit, at any temperature.

These are the interpolating functions f_i of CCT/08-19-rev2, appendix C, with the factors dWr/dW
kept, so that they hold near 14 K too.
"""

from collections.abc import Iterable

import numpy as np

from sprtcal._cached import cached_property
from sprtcal.its90.internal import SUBRANGES, Floats, aluminium_ratio, delta_slope, term_matrix
from sprtcal.reduction.model import Calibration, Fit, Point
from sprtcal.reduction.scale import covers, width_k, wr_slope


class Sensitivity:
    """The sensitivity coefficients of one monotonic fit. `points` are those it passes through."""

    def __init__(self, fit: Fit, calibration: Calibration) -> None:
        self.fit, self.subrange, self.deviation = fit, fit.subrange, fit.deviation()
        self.points = [point for point in calibration.points if point.point in fit.points]

    def shifts_wr(self, w: Floats) -> Floats:
        """Return how far Wr moves per kelvin at each point, with a row for each ratio in `w`."""
        return self._terms(w) @ self._coefficients_per_k

    def at(self, t90_k: float, w: float) -> Floats:
        """Return how many mK the curve moves, at one place on it, for 1 mK at each point."""
        return np.asarray(self.shifts_wr(np.array([w]))[0] / wr_slope(t90_k))

    def kelvin_per_w(self, t90_k: float, w: float) -> float:
        """Return the thermometer's own dT/dW."""
        return (1 - float(delta_slope(self.deviation, w))) / wr_slope(t90_k)

    @cached_property
    def _coefficients_per_k(self) -> Floats:
        """How far each coefficient moves per kelvin of error at each point."""
        w = np.array([point.measured_w for point in self.points])
        slopes = [wr_slope(point.actual_t90_k) for point in self.points]
        return np.asarray(np.linalg.solve(self._terms(w), np.diag(slopes)))

    def _terms(self, w: Floats) -> Floats:
        """Return ∂ΔW/∂(each coefficient). In subrange 6, a, b and c also move W(Al)."""
        terms = term_matrix(self.deviation, w)
        if not SUBRANGES[self.subrange].terms[-1].above_aluminium:
            return terms
        w_al, w_al_shifts = self._aluminium
        by_w_al = -2 * self.fit.coefficients["d"] * np.maximum(w - w_al, 0)
        return np.asarray(terms + np.outer(by_w_al, w_al_shifts))

    @cached_property
    def _aluminium(self) -> tuple[float, Floats]:
        """W(Al), and its derivative by each coefficient."""
        w = np.array([aluminium_ratio(self.deviation)])
        return w[0], term_matrix(self.deviation, w) / (1 - delta_slope(self.deviation, w))


def sensitivities(calibration: Calibration) -> list[Sensitivity]:
    """Return those of each fit that can be used to convert, the widest subrange first."""
    usable = (Sensitivity(fit, calibration) for fit in calibration.fits if fit.monotonic)
    return sorted(usable, key=lambda each: -width_k(each.subrange))


def kelvin_per_w_at(point: Point, fits: Iterable[Sensitivity]) -> float:
    """Return dT/dW from the first of `fits` that is valid at the point, else the scale's dT/dWr."""
    for each in fits:
        if covers(each.subrange, point.t90_k):
            return each.kelvin_per_w(point.actual_t90_k, point.measured_w)
    return 1 / wr_slope(point.actual_t90_k)
