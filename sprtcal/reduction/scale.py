"""The scale for single numbers, of which a run asks for the same few many times."""

from functools import lru_cache

from sprtcal import its90
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES

WATER = "TPW"
CHECK = "check"
NITROGEN = "N2"
MK_PER_K = 1000.0
AROUND_WATER = 5  # the subrange from Hg to Ga


@lru_cache(maxsize=4096)
def wr(t90_k: float) -> float:
    """Return the reference ratio."""
    return float(its90.reference_ratio(t90_k))


@lru_cache(maxsize=4096)
def wr_slope(t90_k: float) -> float:
    """Return dWr/dT in 1/K."""
    return float(its90.reference_slope(t90_k))


def rough_t90_k(w: float) -> float:
    """Return where the reference function has this ratio, or else the end of the scale."""
    return float(its90.reference_temperature(min(max(w, wr(13.5)), wr(1235.0))))


def as_millikelvin(change_in_w: float, t90_k: float) -> float:
    """Return a small change in W as a change in temperature."""
    return change_in_w / wr_slope(t90_k) * MK_PER_K


def width_k(subrange: int) -> float:
    """Return how wide a subrange is."""
    return SUBRANGES[subrange].high_k - SUBRANGES[subrange].low_k


def covers(subrange: int, t90_k: float) -> bool:
    """Return whether a temperature lies in a subrange, its ends included."""
    return SUBRANGES[subrange].low_k <= t90_k <= SUBRANGES[subrange].high_k


def nominal_k(point: str) -> float | None:
    """Return the temperature at which a point is reported; `N2` and `check` have none."""
    return FIXED_POINTS[point].t90_k if point in FIXED_POINTS else None
