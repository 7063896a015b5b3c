import math

import pytest

from sprtcal.errors import OutOfRangeError
from sprtcal.its90._points import FIXED_POINTS, STANDARD_PRESSURE_PA, hydrogen_vapour_temperature

# ITS-90, Tables 1 and 2: T90 in K, state, dT/dh in mK/m and dT/dp in 1e-8 K/Pa.
TABLE = {
    "e-H2": (13.8033, "triple", 0.25, 34),
    "Ne": (24.5561, "triple", 1.9, 16),
    "O2": (54.3584, "triple", 1.5, 12),
    "Ar": (83.8058, "triple", 3.3, 25),
    "Hg": (234.3156, "triple", 7.1, 5.4),
    "TPW": (273.16, "triple", -0.73, -7.5),
    "Ga": (302.9146, "melting", -1.2, -2.0),
    "In": (429.7485, "freezing", 3.3, 4.9),
    "Sn": (505.078, "freezing", 2.2, 3.3),
    "Zn": (692.677, "freezing", 2.7, 4.3),
    "Al": (933.473, "freezing", 1.6, 7.0),
    "Ag": (1234.93, "freezing", 5.4, 6.0),
}


@pytest.mark.parametrize("name", TABLE)
def test_a_fixed_point_has_the_published_values(name):
    point = FIXED_POINTS[name]
    t90_k, state, per_depth, per_pressure = TABLE[name]
    assert (point.name, point.t90_k, point.state) == (name, t90_k, state)
    assert point.dt_dh_k_m * 1e3 == pytest.approx(per_depth)
    assert point.dt_dp_k_pa * 1e8 == pytest.approx(per_pressure)


def test_the_vapour_points_stand_in_order_at_their_nominal_temperatures():
    assert list(FIXED_POINTS) == ["e-H2", "17K", "20.3K", *list(TABLE)[1:]]
    assert (FIXED_POINTS["17K"].t90_k, FIXED_POINTS["20.3K"].t90_k) == (17.0357, 20.2711)
    assert STANDARD_PRESSURE_PA == 101325


@pytest.mark.parametrize(
    ("point", "pressure_pa", "t90_k"),
    [
        ("17K", 33_188.1, 17.025),
        ("17K", 33_321.3, 17.035),
        ("17K", 33_454.5, 17.045),
        ("20.3K", 100_992, 20.26),
        ("20.3K", 101_325, 20.2711),
        ("20.3K", 101_592, 20.28),
    ],
)
def test_hydrogen_vapour_pressure_gives_its_temperature(point, pressure_pa, t90_k):
    assert hydrogen_vapour_temperature(point, pressure_pa) == pytest.approx(t90_k, abs=1e-12)


@pytest.mark.parametrize(
    ("point", "pressure_pa"),
    [("17K", 33_188.05), ("17K", 33_454.55), ("20.3K", 100_991.9), ("20.3K", math.nan)],
)
def test_a_pressure_outside_its_equation_is_refused(point, pressure_pa):
    with pytest.raises(OutOfRangeError, match=point):
        hydrogen_vapour_temperature(point, pressure_pa)


def test_a_refused_pressure_is_named_in_kilopascals_with_its_limits():
    with pytest.raises(OutOfRangeError, match=r"101.325 kPa, outside 33.1881 kPa to 33.4545 kPa"):
        hydrogen_vapour_temperature("17K", 101_325)
