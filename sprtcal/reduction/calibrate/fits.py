"""Every subrange that the points allow, which of them are certified, and their residuals."""

from collections.abc import Collection, Sequence

from sprtcal import its90
from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import SUBRANGES, TPW_K, is_monotonic
from sprtcal.reduction.model import Correction, Fit, Measurement, Point, Residual
from sprtcal.reduction.scale import AROUND_WATER, MK_PER_K, NITROGEN, covers, nominal_k, width_k


def points_for(subrange: int, measured: Collection[str]) -> tuple[str, ...]:
    """Return the points that a subrange needs; N2 stands in for an absent Ar."""
    stand_in = "Ar" not in measured and NITROGEN in measured
    return tuple(NITROGEN if p == "Ar" and stand_in else p for p in SUBRANGES[subrange].points)


def possible_subranges(measured: Collection[str]) -> list[int]:
    """Return the subranges whose points were all measured."""
    return [n for n in SUBRANGES if all(point in measured for point in points_for(n, measured))]


def widest_on_each_side(possible: Collection[int]) -> tuple[int, ...]:
    """Return the subranges certified by default. Hg to Ga counts as one below the water point."""
    below = [n for n in possible if SUBRANGES[n].high_k <= TPW_K or n == AROUND_WATER]
    above = [n for n in possible if n not in below]
    return tuple(max(side, key=width_k) for side in (below, above) if side)


def fit_subrange(
    subrange: int,
    points: Sequence[Point],
    corrections: Sequence[Correction],
    measurements: Sequence[Measurement],
    *,
    certified: bool,
) -> Fit:
    """Fit at the actual temperatures, and judge the fit by the other measurements inside it."""
    by_name = {point.point: point for point in points}
    names = points_for(subrange, by_name)
    ratios = [by_name[name].measured_w for name in names]
    deviation = its90.fit(subrange, [by_name[name].actual_t90_k for name in names], ratios)
    monotonic = is_monotonic(deviation, ratios)
    others = [c for c in corrections if c.point not in names] if monotonic else []
    residuals = (_residual(deviation, c, measurements[c.measurement]) for c in others)
    return Fit(
        subrange=subrange,
        certified=certified,
        coefficients=deviation.coefficients,
        points=names,
        monotonic=monotonic,
        residuals=tuple(filter(None, residuals)),
    )


def ratio_from_widest(fits: Collection[Fit], t90_k: float) -> float | None:
    """Return W at `t90_k` from the widest of `fits` that can give it."""
    for fit in sorted(fits, key=lambda fit: -width_k(fit.subrange)):
        try:
            if fit.monotonic:
                return float(fit.deviation().ratio(t90_k, extrapolate=True))
        except OutOfRangeError:  # subrange 2 may turn back below Ne, where it is not valid
            continue
    return None


def _residual(
    deviation: its90.Deviation, correction: Correction, measurement: Measurement
) -> Residual | None:
    t90_k, w = measurement.actual_t90_k, correction.measured_w
    if w is None or not covers(deviation.subrange, nominal_k(correction.point) or t90_k):
        return None
    try:
        indicated_k = float(deviation.temperature(w, extrapolate=True))
    except OutOfRangeError:  # off the curve altogether; `check-point` says so
        return None
    return Residual(
        point=correction.point,
        t90_k=t90_k,
        residual_mk=(indicated_k - t90_k) * MK_PER_K,
        measurement=correction.measurement,
    )
