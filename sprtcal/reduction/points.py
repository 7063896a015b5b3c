"""Visits become points: averaged in T and in W − Wr, and reported at the nominal temperature."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

from sprtcal.reduction.fits import ratio_from_widest
from sprtcal.reduction.model import Correction, Fit, Measurement, Point
from sprtcal.reduction.scale import CHECK, as_millikelvin, nominal_k, wr


def measured_points(
    corrections: Sequence[Correction], measurements: Sequence[Measurement]
) -> list[Point]:
    """Return one point for each name, and for each `check`, with W − Wr kept as measured."""
    ratios_by_point: dict[str | int, dict[int, float]] = {}
    for correction in corrections:
        if correction.measured_w is not None:
            key = correction.measurement if correction.point == CHECK else correction.point
            ratios_by_point.setdefault(key, {})[correction.measurement] = correction.measured_w
    return [_point(ratios, measurements) for ratios in ratios_by_point.values()]


def at_nominal(point: Point, fits: Sequence[Fit]) -> Point:
    """Take W at the nominal temperature from the widest fit that uses the point, if any does."""
    if point.t90_k == point.actual_t90_k:
        return point
    w = ratio_from_widest([fit for fit in fits if point.point in fit.points], point.t90_k)
    return point if w is None else replace(point, w=w)


def _point(ratios: dict[int, float], measurements: Sequence[Measurement]) -> Point:
    """`ratios` holds each visit's W, by the place of its measurement."""
    visits = [measurements[place] for place in ratios]
    actual_k = statistics.fmean(visit.actual_t90_k for visit in visits)
    deviations = [w - wr(measurements[place].actual_t90_k) for place, w in ratios.items()]
    deviation = statistics.fmean(deviations)
    t90_k = nominal_k(visits[0].point) or actual_k
    spread_mk = as_millikelvin(max(deviations) - min(deviations), actual_k)
    currents_ma = (visit.levels[0].current_ma for visit in visits)
    return Point(
        point=visits[0].point,
        t90_k=t90_k,
        w=wr(t90_k) + deviation,
        actual_t90_k=actual_k,
        measured_w=wr(actual_k) + deviation,
        current_ma=min((i for i in currents_ma if i is not None), default=None),
        measurements=tuple(ratios),
        spread_mk=spread_mk if len(visits) > 1 else None,
    )
