from decimal import Decimal

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.its90 import Deviation, Thermometer
from tests.its90.thermometers import typical

R_TPW_OHM = 25.5


def thermometer(*numbers):
    return Thermometer(r_tpw_ohm=R_TPW_OHM, deviations=[typical(number) for number in numbers])


@pytest.mark.parametrize(
    ("numbers", "t90_k", "chosen"),
    [
        ((4,), 83.8, 4),
        ((4,), 273.165, 4),
        ((4, 8), 100, 4),
        ((4, 8), 600, 8),
        ((4, 8), 273.155, 4),
        ((8, 4), 273.155, 8),
        ((4, 8), 273.16, 4),
        ((4, 8), 273.16001, 8),
        ((8, 4), 273.149, 4),
        ((5, 4, 8), 234.3156, 5),
        ((5, 4, 8), 233, 4),
        ((10, 8), 429.7485, 10),
        ((10, 8), 429.74851, 8),
        ((8, 10), 400, 8),
        ((5, 8, 4), 83.7959, 4),
        ((5, 8, 4), 692.6869, 8),
    ],
)
def test_the_first_listed_subrange_that_holds_a_value_converts_it(numbers, t90_k, chosen):
    sprt, resistance_ohm = thermometer(*numbers), R_TPW_OHM * typical(chosen).ratio(t90_k)
    assert sprt.resistance(t90_k) == pytest.approx(resistance_ohm, rel=1e-14, abs=0)
    assert sprt.temperature(resistance_ohm) == pytest.approx(t90_k, abs=1e-9)


@pytest.mark.parametrize(("t90_k", "chosen"), [(234.31559, 3), (302.91461, 8)])
def test_the_next_subrange_takes_over_right_at_the_end_of_the_first(t90_k, chosen):
    sprt, w = thermometer(5, 3, 8), typical(5).ratio(t90_k)
    assert sprt.resistance(t90_k) == R_TPW_OHM * typical(chosen).ratio(t90_k)
    assert sprt.temperature(R_TPW_OHM * w) == pytest.approx(
        typical(chosen).temperature(w), abs=1e-9
    )


def test_r_tpw_itself_belongs_to_the_first_listed():
    assert thermometer(4, 8).temperature(R_TPW_OHM) == pytest.approx(273.1600025, abs=5e-8)
    assert thermometer(8, 4).temperature(R_TPW_OHM) == pytest.approx(273.1600012, abs=5e-8)


def test_a_long_log_across_the_whole_scale_makes_the_round_trip():
    sprt = thermometer(1, 6)
    t90_k = np.random.default_rng(0).permutation(np.geomspace(13.7933, 1234.94, 40_000))
    assert_allclose(sprt.temperature(sprt.resistance(t90_k)), t90_k, rtol=0, atol=1e-9)


@pytest.mark.parametrize(("t90_k", "chosen"), [(77, 4), (83.7957, 4), (692.6871, 8), (1000, 8)])
def test_the_subrange_that_reaches_furthest_extrapolates_if_asked(t90_k, chosen):
    sprt = thermometer(5, 10, 8, 4)
    resistance_ohm = R_TPW_OHM * typical(chosen).ratio(t90_k, extrapolate=True)
    assert sprt.resistance(t90_k, extrapolate=True) == pytest.approx(resistance_ohm, rel=1e-14)
    assert sprt.temperature(resistance_ohm, extrapolate=True) == pytest.approx(t90_k, abs=1e-9)
    with pytest.raises(OutOfRangeError, match=r"t90_k is .*Subrange 4 .*Subrange 8"):
        sprt.resistance(t90_k)
    with pytest.raises(OutOfRangeError, match=r"resistance_ohm is .*Subrange 4 .*Subrange 8"):
        sprt.temperature(resistance_ohm)


def test_a_single_subrange_is_named_once():
    with pytest.raises(OutOfRangeError) as raised:
        thermometer(8).temperature(0)
    assert str(raised.value).count("Subrange 8") == 1


def test_a_resistance_beyond_a_turning_point_is_refused_even_when_extrapolating():
    with pytest.raises(OutOfRangeError, match="no unique answer"):
        thermometer(1, 8).temperature(0.0012 * R_TPW_OHM, extrapolate=True)


def test_no_other_subrange_stands_in_where_the_first_listed_turns_back():
    sprt = Thermometer(R_TPW_OHM, [Deviation(8, {"a": 0, "b": 0.5}), typical(7)])
    with pytest.raises(OutOfRangeError, match=r"subrange 8 .*no unique answer"):
        sprt.resistance(600)
    with pytest.raises(OutOfRangeError, match=r"subrange 8 .*no unique answer"):
        sprt.temperature(2.2 * R_TPW_OHM)


def test_nor_below_the_tpw_though_the_other_side_still_converts():
    bad = Deviation(3, {"a": 0, "b": -1, "c1": 0})  # Wr = W + (W − 1)² is least at W = 0.5
    sprt = Thermometer(1, [bad, typical(2), typical(8)])
    assert sprt.temperature(2) == typical(8).temperature(2)
    with pytest.raises(OutOfRangeError, match=r"subrange 3 .*no unique answer"):
        sprt.resistance(100)
    with pytest.raises(OutOfRangeError, match=r"subrange 3 .*no unique answer"):
        sprt.temperature(0.3)


def test_it_keeps_its_own_list_of_deviations():
    deviations = [typical(4)]
    sprt = Thermometer(0.25, deviations)
    deviations.append(typical(8))
    assert (sprt.r_tpw_ohm, sprt.deviations) == (0.25, (typical(4),))


@pytest.mark.parametrize("r_tpw_ohm", [0, -25.5, np.nan, np.inf, None, [25.5, 25.6]])
def test_r_tpw_must_be_one_positive_number(r_tpw_ohm):
    with pytest.raises(ArgumentError, match="must be"):
        Thermometer(r_tpw_ohm, [typical(8)])


@pytest.mark.parametrize("deviations", [[], None, typical(8), [typical(8), {"a": 0}]])
def test_deviations_must_be_a_list_of_deviations(deviations):
    with pytest.raises(ArgumentError, match="one or more deviation functions"):
        Thermometer(R_TPW_OHM, deviations)


def test_r_tpw_may_be_any_kind_of_number():
    sprt = Thermometer(r_tpw_ohm=Decimal("25.5"), deviations=[Deviation(11, {"a": 0})])
    assert sprt.resistance(302.9146) == pytest.approx(25.5 * 1.11813889, abs=2e-7)
