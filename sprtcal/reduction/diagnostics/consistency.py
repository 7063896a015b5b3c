"""Whether the points agree with one another: residuals, overlapping subranges, and smoothness."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sprtcal.its90 import reference_ratio, reference_slope
from sprtcal.its90._arrays import Floats
from sprtcal.its90._deviation import delta_w
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.reduction.diagnostics.limits import (
    CELL_SCATTER_MK,
    LEAST_LIMIT_MK,
    SIGMAS,
    scatter_mk,
    water_gain,
)
from sprtcal.reduction.diagnostics.suspects import Finding, Suspect
from sprtcal.reduction.model import (
    Calibration,
    Measurement,
    Overlap,
    Point,
    Residual,
    ResidualLimit,
    SlopeRatio,
)
from sprtcal.reduction.uncertainty.non_uniqueness import between_subranges_mk
from sprtcal.reduction.uncertainty.sensitivity import Sensitivity, sensitivities
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_OVERLAP_STEPS = 40
_RATIO_BEND = 5e-5  # how far (W − 1)/(Wr − 1) may lie from the line between its neighbours


class Consistency:
    """The findings of one calibration. Each vector has an entry for every point but the TPW."""

    def __init__(self, calibration: Calibration, measurements: Sequence[Measurement]) -> None:
        self._points = [point for point in calibration.points if point.point != "TPW"]
        self._fits = sensitivities(calibration)
        self._water_gains = np.array([water_gain(point.actual_t90_k) for point in self._points])
        own_mk = [scatter_mk(measurements[point.measurements[0]]) for point in self._points]
        self._scatter_mk = np.hypot(own_mk, CELL_SCATTER_MK * self._water_gains)
        budget_mk = [point.standard_uncertainty_mk or 0.0 for point in self._points]
        self._standard_mk = np.maximum(self._scatter_mk, budget_mk)
        self._index = {
            place: index for index, point in enumerate(self._points) for place in point.measurements
        }

    def suspects(self) -> list[Suspect]:
        """Return each point. An error in the water cell moves every W the other way."""
        alone = zip(self._points, np.eye(len(self._points)), strict=True)
        suspects = [Suspect(_label(point), errors_mk) for point, errors_mk in alone]
        return [*suspects, Suspect("TPW", -self._water_gains)]

    def residuals(self) -> tuple[tuple[ResidualLimit, ...], list[Finding]]:
        """Test each residual of the certified fits, and otherwise of the widest that has one."""
        tested, findings, seen = [], [], set()
        for each in self._fits:
            for residual in each.fit.residuals:
                if each.fit.certified or residual.measurement not in seen:
                    seen.add(residual.measurement)
                    findings.append(self._residual_finding(each, residual))
                    tested.append(
                        ResidualLimit(
                            point=residual.point,
                            subrange=each.fit.subrange,
                            t90_k=residual.t90_k,
                            residual_mk=residual.residual_mk,
                            limit_mk=findings[-1].limit_mk,
                        )
                    )
        return tuple(tested), findings

    def overlaps(self) -> tuple[tuple[Overlap, ...], list[Finding]]:
        """Compare each subrange with the widest on its side of the TPW.

        A subrange of one coefficient is shown but not tested: its straight line cannot follow a
        sound thermometer's curve, and its one point is a residual of the wider fit.
        """
        overlaps, findings = [], []
        for narrower, wider, t90_k in _overlapping(self._fits):
            w = np.asarray(wider.deviation.ratio(t90_k))
            difference_wr = delta_w(wider.deviation, w) - delta_w(narrower.deviation, w)
            overlap = Overlap(
                subrange=narrower.fit.subrange,
                wider=wider.fit.subrange,
                t90_k=tuple(t90_k.tolist()),
                difference_mk=tuple(
                    np.asarray(1e3 * difference_wr / reference_slope(t90_k)).tolist()
                ),
            )
            overlaps.append(overlap)
            if len(narrower.points) > 1:
                findings.append(self._overlap_finding(overlap, narrower, wider, w))
        return tuple(overlaps), findings

    def slope_ratios(self) -> tuple[tuple[SlopeRatio, ...], list[Finding]]:
        """Test (W − 1)/(Wr − 1) at each fixed point against the line between its neighbours."""
        fixed = [index for index, point in enumerate(self._points) if point.point != "check"]
        points = [self._points[index] for index in fixed]
        t90_k = np.array([point.actual_t90_k for point in points])
        x = np.asarray(reference_ratio(t90_k)) - 1
        ratios = (np.array([point.measured_w for point in points]) - 1) / x
        ratio_per_mk = reference_slope(t90_k) / x / 1e3
        findings = []
        for middle in range(1, len(points) - 1):
            three = slice(middle - 1, middle + 2)
            share = (x[middle] - x[middle - 1]) / (x[middle + 1] - x[middle - 1])
            weights_mk = np.array([share - 1, 1, -share]) / ratio_per_mk[middle]
            response = np.zeros(len(self._points))
            response[fixed[three]] = weights_mk * ratio_per_mk[three]
            limit_mk = self._limit_mk(response, _RATIO_BEND / abs(ratio_per_mk[middle]))
            subject = message("diagnostics.ratio_at", point=points[middle].point)
            value_mk = float(weights_mk @ ratios[three])
            findings.append(Finding("ratio-not-smooth", subject, value_mk, limit_mk, response))
        shown = tuple(
            SlopeRatio(point=point.point, t90_k=point.actual_t90_k, ratio=ratio)
            for point, ratio in zip(points, ratios.tolist(), strict=True)
        )
        return shown, findings

    def _residual_finding(self, fit: Sensitivity, residual: Residual) -> Finding:
        index = self._index[residual.measurement]
        point = self._points[index]
        response = -self._response(fit, point.actual_t90_k, point.measured_w)
        response[index] += 1
        # The residual's own uncertainty allows for shared components; the points' cannot.
        own_mk = residual.standard_uncertainty_mk
        at_points_mk = self._standard_mk if own_mk is None else self._scatter_mk
        standard_mk = max(float(np.linalg.norm(response * at_points_mk)), own_mk or 0.0)
        limit_mk = max(SIGMAS * standard_mk, LEAST_LIMIT_MK)
        subject = message("diagnostics.residual_at", point=_label(point), subrange=fit.fit.subrange)
        return Finding("residual", subject, residual.residual_mk, limit_mk, response)

    def _overlap_finding(
        self, overlap: Overlap, narrower: Sensitivity, wider: Sensitivity, w: Floats
    ) -> Finding:
        peak = int(np.argmax(np.abs(overlap.difference_mk)))
        t90_k, both = overlap.t90_k[peak], (overlap.subrange, overlap.wider)
        response = self._response(wider, t90_k, w[peak]) - self._response(narrower, t90_k, w[peak])
        scale_mk = math.hypot(*(between_subranges_mk(each, np.array([t90_k]))[0] for each in both))
        subject = message(
            "diagnostics.overlap_at", subrange=both[0], wider=both[1], t90=decimals(t90_k, 0)
        )
        limit_mk = self._limit_mk(response, SIGMAS * scale_mk)
        return Finding(
            "subrange-difference", subject, overlap.difference_mk[peak], limit_mk, response
        )

    def _response(self, fit: Sensitivity, t90_k: float, w: float) -> Floats:
        """Return how far the curve moves there for 1 mK at each point."""
        response = np.zeros(len(self._points))
        used = [self._index[point.measurements[0]] for point in fit.points]
        response[used] = fit.at(np.array([t90_k]), np.array([w]))[0]
        return response

    def _limit_mk(self, response: Floats, thermometer_mk: float) -> float:
        """Combine what the measurements may do with what a sound thermometer may do."""
        measured_mk = SIGMAS * float(np.linalg.norm(response * self._standard_mk))
        return max(math.hypot(measured_mk, thermometer_mk), LEAST_LIMIT_MK)


def _overlapping(fits: Sequence[Sensitivity]) -> Iterator[tuple[Sensitivity, Sensitivity, Floats]]:
    """Yield each fit with the widest on each side of the TPW, and temperatures that both cover."""
    sides = (FIXED_POINTS["Hg"].t90_k, FIXED_POINTS["Ga"].t90_k)
    for side in ([fit for fit in fits if fit.spans(t90_k)] for t90_k in sides):
        for narrower in side[1:]:
            low_k = max(narrower.subrange.low_k, side[0].subrange.low_k)
            high_k = min(narrower.subrange.high_k, side[0].subrange.high_k)
            if (narrower.fit.subrange, side[0].fit.subrange) != (7, 6):  # the same, by definition
                yield narrower, side[0], np.geomspace(low_k, high_k, _OVERLAP_STEPS + 1)


def _label(point: Point) -> str:
    return f"check ({decimals(point.t90_k, 2)} K)" if point.point == "check" else point.point
