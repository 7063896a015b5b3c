"""The nominal curve and the tolerance classes of IEC 60751.

The limits are those that makers publish for the 2022 edition; the standard itself was not seen.
"""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sprtcal.cvd import IEC_60751
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.model import Tolerance
from sprtcal.reduction.scale import MK_PER_K, wr

_USUAL_OHM = (10, 20, 25, 50, 100, 200, 500, 1000, 2000)
_USUAL_RISE = 0.99  # of pure platinum's: between a Pt100 and a secondary standard
_AT_THE_END_K = 0.05 + 1e-9  # a bath set to the end of a range is never exactly there
_AS_NOMINAL_MK = 1500.0
# From the T90 that was read to the one that was meant, if the number was in this unit.
_MEANT_K: dict[str, Callable[[float], float]] = {
    "K": lambda t90_k: t90_k - CELSIUS_K,
    "°C": lambda t90_k: t90_k + CELSIUS_K,
    "°F": lambda t90_k: (t90_k - CELSIUS_K - 32) / 1.8 + CELSIUS_K,
}


class _Class(NamedTuple):
    at_zero_k: float
    per_kelvin: float
    wire_wound_c: tuple[float, float]
    film_c: tuple[float, float]


_CLASSES = {
    "AA": _Class(0.1, 0.0017, (-50, 250), (0, 150)),
    "A": _Class(0.15, 0.002, (-100, 450), (-30, 300)),
    "B": _Class(0.3, 0.005, (-196, 600), (-50, 500)),
    "C": _Class(0.6, 0.01, (-196, 600), (-50, 600)),
}


def class_tolerance(name: str, element: str) -> Tolerance:
    """Return a class's tolerance for a `wire-wound` or a `film` element."""
    found = _CLASSES[name]
    low_c, high_c = found.film_c if element == "film" else found.wire_wound_c
    return Tolerance(
        tolerance_class=name,
        element=element,
        at_zero_mk=found.at_zero_k * MK_PER_K,
        mk_per_kelvin=found.per_kelvin * MK_PER_K,
        low_k=low_c + CELSIUS_K,
        high_k=high_c + CELSIUS_K,
    )


def customers_tolerance(limit_k: float) -> Tolerance:
    """Return a fixed ± limit, which holds wherever the nominal curve does."""
    return Tolerance(at_zero_mk=limit_k * MK_PER_K, low_k=LOWEST_K, high_k=HIGHEST_K)


def limit_mk(tolerance: Tolerance, t90_k: float) -> float | None:
    """Return the ± limit at a temperature, or `None` outside the tolerance's own range."""
    if not tolerance.low_k - _AT_THE_END_K <= t90_k <= tolerance.high_k + _AT_THE_END_K:
        return None
    return tolerance.at_zero_mk + tolerance.mk_per_kelvin * abs(t90_k - CELSIUS_K)


def error_mk(resistance_ohm: float, t90_k: float, nominal_ohm: float) -> float | None:
    """Return what the nominal curve reads at a resistance, minus the true temperature."""
    if not LOWEST_K - _AT_THE_END_K <= t90_k <= HIGHEST_K + _AT_THE_END_K:
        return None
    try:
        as_pt100_ohm = resistance_ohm * IEC_60751.r0_ohm / nominal_ohm
        return float(IEC_60751.temperature(as_pt100_ohm, extrapolate=True) - t90_k) * MK_PER_K
    except OutOfRangeError:
        return None


def meant_unit(points: Sequence[tuple[float, float]]) -> str | None:
    """Return the unit in which these pairs of T90 and R would be a Pt100's, Pt500's or Pt1000's.

    That is `None` if they are one already, or would be in no unit.
    """

    def fits(meant_k: Callable[[float], float], nominal_ohm: float) -> bool:
        errors_mk = (error_mk(ohm, meant_k(t90_k), nominal_ohm) for t90_k, ohm in points)
        return all(mk is not None and abs(mk) <= _AS_NOMINAL_MK for mk in errors_mk)

    if any(fits(float, nominal_ohm) for nominal_ohm in _USUAL_OHM):
        return None
    found = (unit for unit, k in _MEANT_K.items() if any(fits(k, r0) for r0 in (100, 500, 1000)))
    return next(found, None)


def rough_r0_ohm(points: Iterable[tuple[float, float]]) -> float:
    """Return R0 to a per cent or so, from those pairs of T90 and R that are nearest to 0 °C."""
    nearest = sorted(points, key=lambda point: abs(point[0] - CELSIUS_K))[:3]
    return statistics.median(ohm / (1 + _USUAL_RISE * (wr(t90_k) - 1)) for t90_k, ohm in nearest)


def usual_nominal_ohm(r0_ohm: float) -> float:
    """Return the usual nominal resistance that is nearest to `r0_ohm`."""
    return float(min(_USUAL_OHM, key=lambda usual: abs(math.log(r0_ohm / usual))))
