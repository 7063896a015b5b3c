"""A PRT's measurements become points with their errors, and its repeats show how steady it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sprtcal.cvd import IEC_60751
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.calibrate.curve import CertifiedCurve, fitted_curve
from sprtcal.reduction.calibrate.water import resistance_on
from sprtcal.reduction.model import Measurement, PrtPoint, Reduction, Tolerance
from sprtcal.reduction.prt.fitting import SAME_POINT_K, repeats
from sprtcal.reduction.prt.tolerances import error_mk, limit_mk, rough_r0_ohm
from sprtcal.reduction.scale import MK_PER_K, wr_slope
from sprtcal.runs.model import Basis
from sprtcal.text.numbers import decimals


class Repeat(NamedTuple):
    """Several points at one temperature. `range_mk` is the largest minus the smallest."""

    t90_k: float
    range_mk: float

    @property
    def is_ice(self) -> bool:
        """Whether it is the ice point, the water point or a bath that stands for them."""
        return abs(self.t90_k - CELSIUS_K) <= SAME_POINT_K


def point_of(
    place: int,
    measurement: Measurement,
    basis: Basis,
    nominal_ohm: float,
    tolerance: Tolerance | None,
    curve: CertifiedCurve | None,
) -> PrtPoint:
    """Return the point of the measurement at `place`, as yet without its uncertainty."""
    t90_k, ohm = measurement.actual_t90_k, resistance_on(measurement, basis)
    if curve:
        ohm_per_k = float(curve.slope(np.array([t90_k]))[0]) * curve.base_ohm
    elif LOWEST_K <= t90_k <= HIGHEST_K:
        ohm_per_k = ohm * IEC_60751.slope(t90_k) / IEC_60751.resistance(t90_k)
    else:
        ohm_per_k = rough_r0_ohm([(t90_k, ohm)]) * wr_slope(t90_k)
    return PrtPoint(
        measurement=place,
        point=measurement.point,
        t90_k=t90_k,
        resistance_ohm=ohm,
        ohm_per_k=ohm_per_k,
        error_mk=error_mk(ohm, t90_k, nominal_ohm),
        tolerance_mk=limit_mk(tolerance, t90_k) if tolerance else None,
    )


def repeats_of(points: Sequence[PrtPoint]) -> list[Repeat]:
    """Return each temperature that was measured again, its points first brought to their mean."""
    found = []
    for group in repeats([point.t90_k for point in points]):
        if len(same := [points[place] for place in group]) > 1:
            t90_k = float(np.mean([point.t90_k for point in same]))
            ohms = [_moved(point, t90_k) for point in same]
            found.append(Repeat(t90_k, (max(ohms) - min(ohms)) / same[0].ohm_per_k * MK_PER_K))
    return found


def celsius_name(t90_k: float, places: int = 3) -> str:
    """Return a temperature as a point is named in messages and checks: `100.002 °C`."""
    return f"{decimals(t90_k - CELSIUS_K, places)} °C"


def round_temperatures_k(reduction: Reduction) -> list[float]:
    """Return the whole degree Celsius nearest to each distinct temperature, coldest first."""
    t90_k = [point.t90_k for point in reduction.prt.points] if reduction.prt else []
    nearest_c = (round(t90_k[group[0]] - CELSIUS_K) for group in repeats(t90_k))
    return [celsius + CELSIUS_K for celsius in dict.fromkeys(nearest_c)]


def resistance_near(reduction: Reduction, t90_k: float) -> tuple[float, float] | None:
    """Return R and dR/dT at a temperature: from the points within 1 K, or else from the curve."""
    points = reduction.prt.points if reduction.prt else ()
    if near := [point for point in points if abs(point.t90_k - t90_k) <= SAME_POINT_K]:
        return float(np.mean([_moved(point, t90_k) for point in near])), near[0].ohm_per_k
    if reduction.curve and reduction.curve.low_k <= t90_k <= reduction.curve.high_k:
        curve, at_k = fitted_curve(reduction.curve), np.array([t90_k])
        return float(curve.resistance(at_k)[0]), float(curve.slope(at_k)[0]) * curve.base_ohm
    return None


def _moved(point: PrtPoint, t90_k: float) -> float:
    return point.resistance_ohm + (t90_k - point.t90_k) * point.ohm_per_k
