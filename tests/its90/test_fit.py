import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.its90 import fit, reference_ratio
from sprtcal.its90._deviation import is_monotonic
from sprtcal.its90._points import FIXED_POINTS
from tests.its90 import exact
from tests.its90.thermometers import typical

SN, ZN, AL, AG = 505.078, 692.677, 933.473, 1234.93


def test_a_thermometer_is_recovered_from_shuffled_points_off_their_nominal_values(subrange):
    truth, random = typical(subrange.number), np.random.default_rng(subrange.number)
    twin = exact.Thermometer(truth.subrange, truth.coefficients)
    nominal_k = np.array([FIXED_POINTS[name].t90_k for name in subrange.points])
    offsets_k = random.uniform(0, 0.2, nominal_k.size) * np.sign(273.16 - nominal_k)
    t90_k = random.permutation(nominal_k + offsets_k)
    fitted = fit(subrange.number, t90_k, [float(twin.ratio(t)) for t in t90_k])
    assert fitted.subrange == subrange.number
    assert fitted.coefficients == pytest.approx(truth.coefficients, rel=1e-6)
    everywhere_k = np.geomspace(subrange.low_k, subrange.high_k, 200)
    assert_allclose(fitted.temperature(truth.ratio(everywhere_k)), everywhere_k, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("number", "t90_k"),
    [
        pytest.param(4, [77.3, 234.3], id="nitrogen for argon"),
        pytest.param(1, [13.6, 17, 20.3, 24.5, 54.4, 77.3, 234], id="below e-H2"),
        pytest.param(8, [373.15, 573.15], id="comparison baths"),
        pytest.param(8, [SN, SN + 0.101], id="close but distinct"),
        pytest.param(6, [SN, ZN, AL - 1, 1236], id="above silver"),
        pytest.param(11, 302.9146, id="one point as a number"),
    ],
)
def test_the_curve_passes_through_points_that_stand_in_for_fixed_points(number, t90_k):
    w = 1 + (reference_ratio(t90_k) - 1) * 0.9998
    fitted = fit(number, t90_k, w)
    assert fitted.coefficients["a"] == pytest.approx(1 - 1 / 0.9998, rel=1e-6)
    assert_allclose(fitted.temperature(w, extrapolate=True), t90_k, rtol=0, atol=1e-9)


@pytest.mark.parametrize("offset_k", [-0.5, 0.0002, 0.5])
def test_silver_shares_a_b_and_c_with_subrange_7_wherever_aluminium_was_measured(offset_k):
    t90_k = [SN, ZN, AL + offset_k, AG]
    w = [1.8927, 2.5687, 3.3757 + 0.0032 * offset_k, 4.286]
    silver, aluminium = fit(6, t90_k, w).coefficients, fit(7, t90_k[:3], w[:3]).coefficients
    assert silver == aluminium | {"d": silver["d"]}
    assert float(exact.Thermometer(6, silver).temperature(w[3])) == pytest.approx(AG, abs=1e-9)


def test_a_bad_fit_is_returned_for_the_caller_to_judge():
    t90_k = [FIXED_POINTS[name].t90_k for name in list(FIXED_POINTS)[:7]]
    w = reference_ratio(t90_k) + 2e-4 * (1 - reference_ratio(t90_k))
    assert is_monotonic(fit(1, t90_k, w), w)
    w[1] += 0.001
    assert not is_monotonic(fit(1, t90_k, w), w)


@pytest.mark.parametrize(
    ("number", "t90_k", "w", "words"),
    [
        (12, [SN], [1.89], "no subrange 12"),
        (8, [SN], [1.89], "Sn, Zn, .* given: 1; .* given: 1"),
        (8, [SN, ZN], [1.89], "given: 2; .* given: 1"),
        (8, [273.16, SN, ZN], [1, 1.89, 2.57], "none for the TPW"),
        (8, [SN, np.nan], [1.89, 2.57], "t90_k must be a finite"),
        (8, [SN, ZN], [np.nan, 2.57], "w must be a finite"),
        (8, [SN, SN], [1.89, 1.8901], "same calibration point"),
        (8, [SN, SN + 0.099], [1.89, 1.8904], "505.078 K and 505.177 K are the same"),
        (8, [273.15, ZN], [0.99996, 2.57], "same calibration point"),
        (8, [SN, ZN], [2.57, 1.89], "2.57 at 505.078 K and 1.89 at 692.677 K"),
        (8, [SN, ZN], [1.89, 1.89], "must rise"),
        (11, [302.9146], [1], "must rise"),
        (4, [83.8058, 234.3156], [0.2159, 1.001], "must rise"),
    ],
)
def test_points_that_cannot_fix_the_curve_are_refused(number, t90_k, w, words):
    with pytest.raises(ArgumentError, match=words):
        fit(number, t90_k, w)


@pytest.mark.parametrize(
    ("number", "t90_k", "w", "words"),
    [
        (8, [231.928, 419.527], [1.89, 2.57], "outside 263.15 to 702.677.*add 273.15"),
        (4, [54.3584, 234.3156], [0.09, 0.84], "outside 73.8058 to 283.16"),
        (2, [12.9, 24.6, 54.4, 83.8, 234], [0.001, 0.008, 0.09, 0.2, 0.8], "outside 13 to"),
        (6, [SN, ZN, AL, 1237], [1.89, 2.57, 3.38, 4.29], "outside 263.15 to 1236"),
        (6, [429.7485, SN, ZN, AL], [1.61, 1.89, 2.57, 3.38], "outside 943.473 .*silver point"),
        (8, [SN, ZN], [48.26, 65.5], "w is 48.26.*divided by"),
        (4, [83.8058, 234.3156], [0, 0.84], "w is 0"),
    ],
)
def test_points_far_from_the_subrange_are_refused(number, t90_k, w, words):
    with pytest.raises(OutOfRangeError, match=words):
        fit(number, t90_k, w)
