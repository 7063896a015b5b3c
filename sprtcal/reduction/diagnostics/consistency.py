"""Whether the points agree with one another: residuals, overlapping subranges, and smoothness."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from sprtcal.its90 import reference_ratio, reference_slope
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES, TPW_K, Floats, delta_w
from sprtcal.reduction.diagnostics.ordinary import (
    CELL_SCATTER_MK,
    LEAST_LIMIT_MK,
    SIGMAS,
    scatter_mk,
    signed,
    water_gain,
)
from sprtcal.reduction.diagnostics.ratios import poorness, slope_ratio
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Finding, Moves, beyond, combined, within
from sprtcal.reduction.model import Calibration, Overlap, Point, Residual, ResidualLimit, SlopeRatio
from sprtcal.reduction.scale import CHECK, MK_PER_K, WATER, as_millikelvin, covers, wr
from sprtcal.reduction.uncertainty.non_uniqueness import between_subranges_mk
from sprtcal.reduction.uncertainty.sensitivity import Sensitivity, sensitivities
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_OVERLAP_STEPS = 40
_RATIO_BEND = 5e-5  # how far (W − 1)/(Wr − 1) may lie from the line between its neighbours
_CURVE_STEPS = 4  # from each point to the next
_ROUGH = 0.05  # a fit answers a large slip only about in proportion
_SAME_BY_DEFINITION = (7, 6)  # below aluminium


class Consistency:
    """The findings of one calibration. They name a point by its place in `points`."""

    def __init__(self, calibration: Calibration, trace: Trace) -> None:
        measurements = trace.measurements
        self.points = [point for point in calibration.points if point.point != WATER]
        self._moves = [trace.point(point, calibration) for point in self.points]
        self._poorness = poorness(self.points)
        self._fits = sensitivities(calibration)
        self._scatter_mk = [
            math.hypot(
                scatter_mk(measurements[point.measurements[0]]),
                CELL_SCATTER_MK * water_gain(point.actual_t90_k),
            )
            for point in self.points
        ]
        self._standard_mk = [
            max(usual_mk, point.standard_uncertainty_mk or 0.0)
            for usual_mk, point in zip(self._scatter_mk, self.points, strict=True)
        ]
        self._place_of = {
            visit: place for place, point in enumerate(self.points) for visit in point.measurements
        }

    def residuals(self) -> tuple[tuple[ResidualLimit, ...], list[Finding]]:
        """Test each residual of the certified fits, and otherwise of the widest that has one."""
        tested, findings, seen = [], [], set()
        for each in self._fits:
            for residual in each.fit.residuals:
                if each.fit.certified or residual.measurement not in seen:
                    seen.add(residual.measurement)
                    finding, limit_mk = self._residual_finding(each, residual)
                    findings.append(finding)
                    tested.append(
                        ResidualLimit(
                            point=residual.point,
                            subrange=each.subrange,
                            t90_k=residual.t90_k,
                            residual_mk=residual.residual_mk,
                            limit_mk=limit_mk,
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
            difference_mk = np.asarray(MK_PER_K * difference_wr / reference_slope(t90_k))
            overlap = Overlap(
                subrange=narrower.subrange,
                wider=wider.subrange,
                t90_k=tuple(t90_k.tolist()),
                difference_mk=tuple(difference_mk.tolist()),
            )
            overlaps.append(overlap)
            if len(narrower.points) > 1:
                findings.append(self._overlap_finding(overlap, narrower, wider, w))
        return tuple(overlaps), findings

    def slope_ratios(self) -> tuple[tuple[SlopeRatio, ...], list[Finding]]:
        """Test (W − 1)/(Wr − 1) at each fixed point against the line between its neighbours."""
        places = [place for place, point in enumerate(self.points) if point.point != CHECK]
        ratios = tuple(
            SlopeRatio(point=point.point, t90_k=point.actual_t90_k, ratio=slope_ratio(point))
            for point in (self.points[place] for place in places)
        )
        return ratios, [self._ratio_finding(places[i : i + 3]) for i in range(len(places) - 2)]

    def curve(self) -> Iterator[Moves]:
        """Yield how the certified curves move, at their points and between them."""
        for fit in (each for each in self._fits if each.fit.certified):
            known = [(p.actual_t90_k, p.measured_w - wr(p.actual_t90_k)) for p in fit.points]
            at_k, deviations = zip(*sorted([*known, (TPW_K, 0.0)]), strict=True)
            steps = np.linspace(0, len(known), len(known) * _CURVE_STEPS + 1)
            t90_k = np.interp(steps, range(len(at_k)), at_k)
            t90_k = t90_k[t90_k >= SUBRANGES[fit.subrange].low_k - 1]
            w = np.asarray(reference_ratio(t90_k)) + np.interp(t90_k, at_k, deviations)
            factors = fit.shifts_wr(w) / np.asarray(reference_slope(t90_k))[:, np.newaxis]
            moves = [self._moves[self._place_of[point.measurements[0]]] for point in fit.points]
            yield from (combined(zip(row, moves, strict=True)) for row in factors.tolist())

    def _finding(
        self,
        kind: str,
        subject: Message,
        size_mk: float,
        limit_mk: float,
        response: Mapping[int, float],
    ) -> Finding:
        """Only a residual is held as soon as it is warned of: the others bend with the platinum."""
        least_mk = limit_mk if kind == "residual" else 2 * limit_mk
        figures = {"value": signed(size_mk), "limit": decimals(limit_mk, 2)}
        return Finding(
            kind=kind,
            says=message(f"diagnostics.{kind}", subject=subject, **figures),
            size=size_mk,
            warns=within(limit_mk),
            holds=beyond("max_residual_mk", times=self._poorness, least=least_mk),
            moves=combined((factor, self._moves[place]) for place, factor in response.items()),
            rough=_ROUGH,
        )

    def _residual_finding(self, fit: Sensitivity, residual: Residual) -> tuple[Finding, float]:
        place = self._place_of[residual.measurement]
        point = self.points[place]
        curve = self._curve_response(fit, point.actual_t90_k, point.measured_w)
        response = _difference({place: 1.0}, curve)
        # The residual's own uncertainty allows for shared components; the points' cannot.
        own_mk = residual.standard_uncertainty_mk
        if own_mk is None:
            standard_mk = _propagated_mk(response, self._standard_mk)
        else:
            standard_mk = max(own_mk, _propagated_mk(response, self._scatter_mk))
        limit_mk = max(SIGMAS * standard_mk, LEAST_LIMIT_MK)
        subject = message("diagnostics.residual_at", point=_label(point), subrange=fit.subrange)
        finding = self._finding("residual", subject, residual.residual_mk, limit_mk, response)
        judged_by = ("check-point", None) if point.point == CHECK else None
        return replace(finding, judged_by=judged_by), limit_mk

    def _overlap_finding(
        self, overlap: Overlap, narrower: Sensitivity, wider: Sensitivity, w: Floats
    ) -> Finding:
        peak = int(np.argmax(np.abs(overlap.difference_mk)))
        t90_k, value_mk = overlap.t90_k[peak], overlap.difference_mk[peak]
        both = (wider, narrower)  # a point that reads high makes its own subrange read low
        response = _difference(*(self._curve_response(fit, t90_k, w[peak]) for fit in both))
        scale_mk = [between_subranges_mk(fit.subrange, np.array([t90_k]))[0] for fit in both]
        limit_mk = self._limit_mk(response, SIGMAS * math.hypot(*scale_mk))
        numbers = {"subrange": overlap.subrange, "wider": overlap.wider}
        subject = message("diagnostics.overlap_at", t90=decimals(t90_k, 0), **numbers)
        return self._finding("subrange-difference", subject, value_mk, limit_mk, response)

    def _ratio_finding(self, places: Sequence[int]) -> Finding:
        """Return the middle one of three points, less the line in Wr through the other two."""
        points = [self.points[place] for place in places]
        before, middle, after = x = np.array([wr(point.actual_t90_k) - 1 for point in points])
        share = (middle - before) / (after - before)
        weights = np.array([share - 1, 1, -share])
        mk_per_ratio = x * [as_millikelvin(1, point.actual_t90_k) for point in points]
        value_mk = float(mk_per_ratio[1] * weights @ [slope_ratio(point) for point in points])
        factors = mk_per_ratio[1] * weights / mk_per_ratio
        response = dict(zip(places, factors.tolist(), strict=True))
        limit_mk = self._limit_mk(response, _RATIO_BEND * mk_per_ratio[1])
        subject = message("diagnostics.ratio_at", point=points[1].point)
        return self._finding("ratio-not-smooth", subject, value_mk, limit_mk, response)

    def _curve_response(self, fit: Sensitivity, t90_k: float, w: float) -> dict[int, float]:
        """Return how far the curve moves there for 1 mK at each of its points."""
        places = [self._place_of[point.measurements[0]] for point in fit.points]
        return dict(zip(places, fit.at(t90_k, w).tolist(), strict=True))

    def _limit_mk(self, response: Mapping[int, float], thermometer_mk: float) -> float:
        """Combine what the measurements may do with what a sound thermometer may do."""
        measured_mk = SIGMAS * _propagated_mk(response, self._standard_mk)
        return max(math.hypot(measured_mk, thermometer_mk), LEAST_LIMIT_MK)


def _overlapping(fits: Sequence[Sensitivity]) -> Iterator[tuple[Sensitivity, Sensitivity, Floats]]:
    """Yield each fit with the widest on each side of the TPW, and temperatures that both cover."""
    for name in ("Hg", "Ga"):
        side = [fit for fit in fits if covers(fit.subrange, FIXED_POINTS[name].t90_k)]
        for narrower in side[1:]:
            both = (narrower.subrange, side[0].subrange)
            low_k = max(SUBRANGES[number].low_k for number in both)
            high_k = min(SUBRANGES[number].high_k for number in both)
            if both != _SAME_BY_DEFINITION:
                yield narrower, side[0], np.geomspace(low_k, high_k, _OVERLAP_STEPS + 1)


def _label(point: Point) -> str:
    """Return a point's name. A run may have many a `check`, so each gives its temperature."""
    return f"{CHECK} ({decimals(point.t90_k, 2)} K)" if point.point == CHECK else point.point


def _difference(one: Mapping[int, float], other: Mapping[int, float]) -> dict[int, float]:
    difference = defaultdict(float, one)
    for place, factor in other.items():
        difference[place] -= factor
    return dict(difference)


def _propagated_mk(response: Mapping[int, float], at_points_mk: Sequence[float]) -> float:
    return math.hypot(*(factor * at_points_mk[place] for place, factor in response.items()))
