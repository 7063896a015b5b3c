"""Each test holds the right value where another implementation of the scale went wrong."""

import pytest

from sprtcal.errors import ArgumentError
from sprtcal.its90 import Deviation, Thermometer, fit, reference_ratio
from sprtcal.its90._deviation import delta_w
from sprtcal.its90._subranges import SUBRANGES
from tests.its90.thermometers import PUBLISHED, ideal, typical

IDEAL = Thermometer(25, [ideal(SUBRANGES[7])])


@pytest.mark.parametrize(
    ("t90_k", "wr"),
    [
        pytest.param(273.15 - 38.8344, 0.84414211, id="Hg: the exponential, and A5"),
        pytest.param(302.9146, 1.11813889, id="Ga: every digit of C3"),
        pytest.param(1234.93, 4.28642053, id="Ag"),
    ],
)
def test_reference_ratios_that_have_been_mistyped(t90_k, wr):
    assert reference_ratio(t90_k) == pytest.approx(wr, abs=5e-9)


def test_the_inverse_has_converged_at_aluminium():
    assert IDEAL.temperature(84.400215) - 273.15 == pytest.approx(660.323, abs=2e-6)


def test_the_ice_point_is_not_taken_for_the_tpw():
    assert IDEAL.resistance(273.15) == pytest.approx(24.999003, abs=5e-7)
    assert IDEAL.temperature(24.999003) == pytest.approx(273.15, abs=5e-6)


def test_three_points_give_c():
    aluminium = fit(7, [505.078, 692.677, 933.473], [1.8927, 2.5687, 3.3756])
    assert aluminium.coefficients["c"] == pytest.approx(1.05008e-6, abs=5e-12)


def test_the_deviation_is_taken_at_w_and_not_at_wr():
    aluminium = Deviation(7, {"a": -1.6462789e-4, "b": -8.4598339e-6, "c": 1.8898584e-6})
    delta = aluminium.ratio(933.473) - reference_ratio(933.473)
    assert delta == pytest.approx(-4.13495e-4, abs=5e-10)


def test_a_pt100_has_its_published_resistance_at_minus_100_celsius():
    pt100 = Thermometer(PUBLISHED[4].r_tpw_ohm, [typical(4)])
    assert pt100.resistance(173.15) == pytest.approx(60.22480, abs=5e-6)


def test_the_d_term_is_absent_at_tin_and_starts_from_the_thermometers_own_aluminium_ratio():
    assert typical(6).temperature(1.89259628) == pytest.approx(505.078, abs=2e-6)
    assert typical(6).temperature(4.28556295) == pytest.approx(1234.93, abs=2e-6)


def test_subrange_2_needs_its_hydrogen_point():
    t90_k, w = PUBLISHED[1].columns(PUBLISHED[1].points)
    with pytest.raises(ArgumentError, match="e-H2, Ne, O2, Ar, Hg"):
        fit(2, t90_k[3:], w[3:])
    neon = fit(2, t90_k[[0, 3, 4, 5, 6]], w[[0, 3, 4, 5, 6]])
    assert neon.temperature(w[3:]) == pytest.approx(t90_k[3:], abs=1e-9)


def test_the_capsule_has_a_ratio_at_the_hydrogen_point():
    assert typical(1).ratio(13.8033) == pytest.approx(0.00135646, abs=5e-9)


def test_b_is_not_squared_with_its_term():
    zinc = Deviation(8, {"a": 0, "b": -6.639152e-5})
    assert delta_w(zinc, zinc.ratio(692.677)) == pytest.approx(-1.63e-4, abs=5e-7)
