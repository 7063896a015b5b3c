"""The defining fixed points in the range of the SPRT: ITS-90, Tables 1 and 2."""

from dataclasses import dataclass
from typing import Literal

from sprtcal.errors import OutOfRangeError
from sprtcal.text import message

TPW_K = 273.16
CELSIUS_K = 273.15
STANDARD_PRESSURE_PA = 101_325.0
FAR_FROM_WR = 0.04  # no platinum thermometer has a W this far from the reference function


@dataclass(frozen=True, slots=True)
class FixedPoint:
    """A fixed point, and how its temperature changes with depth in the liquid and with pressure."""

    name: str
    t90_k: float
    state: Literal["triple", "melting", "freezing", "vapour"]
    dt_dh_k_m: float | None
    dt_dp_k_pa: float | None


# The scale assigns no temperature to the two vapour points; theirs are JJG 350's nominal values.
FIXED_POINTS: dict[str, FixedPoint] = {
    point.name: point
    for point in (
        FixedPoint("e-H2", 13.8033, "triple", 0.25e-3, 34e-8),
        FixedPoint("17K", 17.0357, "vapour", None, None),
        FixedPoint("20.3K", 20.2711, "vapour", None, None),
        FixedPoint("Ne", 24.5561, "triple", 1.9e-3, 16e-8),
        FixedPoint("O2", 54.3584, "triple", 1.5e-3, 12e-8),
        FixedPoint("Ar", 83.8058, "triple", 3.3e-3, 25e-8),
        FixedPoint("Hg", 234.3156, "triple", 7.1e-3, 5.4e-8),
        FixedPoint("TPW", TPW_K, "triple", -0.73e-3, -7.5e-8),
        FixedPoint("Ga", 302.9146, "melting", -1.2e-3, -2.0e-8),
        FixedPoint("In", 429.7485, "freezing", 3.3e-3, 4.9e-8),
        FixedPoint("Sn", 505.078, "freezing", 2.2e-3, 3.3e-8),
        FixedPoint("Zn", 692.677, "freezing", 2.7e-3, 4.3e-8),
        FixedPoint("Al", 933.473, "freezing", 1.6e-3, 7.0e-8),
        FixedPoint("Ag", 1234.93, "freezing", 5.4e-3, 6.0e-8),
    )
}

# ITS-90 equations (11a) and (11b): a temperature in K, its pressure in Pa, and the slope in Pa/K.
_VAPOUR_LINES = {"17K": (17.035, 33_321.3, 13_320.0), "20.3K": (20.27, 101_292.0, 30_000.0)}
_VAPOUR_REACH_K = 0.01


def hydrogen_vapour_temperature(point: str, pressure_pa: float) -> float:
    """Return T90 at the point `17K` or `20.3K` from the vapour pressure of e-H2."""
    centre_k, centre_pa, slope_pa_k = _VAPOUR_LINES[point]
    reach_pa = _VAPOUR_REACH_K * slope_pa_k
    low_pa, high_pa = round(centre_pa - reach_pa, 1), round(centre_pa + reach_pa, 1)
    if not low_pa <= pressure_pa <= high_pa:
        found, low, high = (f"{pa / 1000:.10g}" for pa in (pressure_pa, low_pa, high_pa))
        raise OutOfRangeError(
            message("its90.vapour_pressure", point=point, value=found, low=low, high=high)
        )
    return centre_k + (pressure_pa - centre_pa) / slope_pa_k
