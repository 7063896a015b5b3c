"""The equation in both directions, against 40-digit arithmetic. `validate` has the tables."""

import mpmath
import numpy as np
import pytest

from sprtcal import OutOfRangeError, SprtcalError, cvd

CURVES = [
    cvd.IEC_60751,
    cvd.Curve(r0_ohm=100.01, a=3.91e-3, b=-5.9e-7, c=0.0),
    cvd.Curve(r0_ohm=100.0189, a=3.913e-3, b=-6.056e-7, c=1.372e-12),
    cvd.Curve(r0_ohm=1000.0, a=3.81e-3, b=-6.02e-7, c=-6e-12),
    cvd.Curve(r0_ohm=25.5, a=3.9e-3, b=0.0),
]


def exact_ohm(curve, t90_k):
    with mpmath.workdps(40):
        t = mpmath.mpf(t90_k) - mpmath.mpf("273.15")
        cold = curve.c * (t - 100) * t**3 if t < 0 else 0
        return curve.r0_ohm * (1 + curve.a * t + curve.b * t**2 + cold)


@pytest.mark.parametrize("curve", CURVES)
def test_both_directions_and_the_slope_are_exact(curve):
    t90_k = np.append(
        np.random.default_rng(1).uniform(73.15, 1123.15, 200), [73.15, 273.15, 1123.15]
    )
    ohm = [float(exact_ohm(curve, t)) for t in t90_k]
    slopes = [float(exact_ohm(curve, t + 0.001) - exact_ohm(curve, t - 0.001)) * 500 for t in t90_k]
    np.testing.assert_allclose(curve.resistance(t90_k), ohm, rtol=1e-13)
    np.testing.assert_allclose(curve.temperature(ohm), t90_k, rtol=0, atol=1e-9)
    np.testing.assert_allclose(curve.slope(t90_k), slopes, rtol=1e-8)


def test_a_wild_curve_is_inverted_as_far_as_it_rises_and_no_further():
    rng = np.random.default_rng(2)
    for _ in range(100):
        curve = cvd.Curve(100, 3.9e-3, rng.normal(0, 1e-5), rng.normal(0, 1e-9))
        t90_k = np.linspace(273.15, 73.15, 81)
        ohm = np.array([float(exact_ohm(curve, t)) for t in t90_k])
        rising = np.append(np.cumprod(np.diff(ohm) < 0), 0).astype(bool)
        found_k = curve.temperature(ohm[rising])
        np.testing.assert_allclose(found_k, t90_k[rising], rtol=0, atol=1e-7)
        if not rising[:-1].all():
            with pytest.raises(OutOfRangeError, match="rises"):
                curve.resistance(73.15)


def test_shapes_are_kept_and_nan_passes():
    assert type(cvd.IEC_60751.temperature(100)) is float
    found = cvd.IEC_60751.temperature([[100.0, np.nan], [60.25584, 138.5055]])
    np.testing.assert_allclose(found, [[273.15, np.nan], [173.15, 373.15]], rtol=0, atol=1e-9)
    assert np.isnan(cvd.IEC_60751.resistance(np.nan))
    assert cvd.IEC_60751.temperature([]).shape == (0,)


@pytest.mark.parametrize(
    ("method", "value"),
    [("resistance", 25), ("resistance", 1123.2), ("temperature", 18.5), ("temperature", np.inf)],
)
def test_a_value_outside_the_range_is_refused(method, value):
    with pytest.raises(OutOfRangeError, match="850 °C"):
        getattr(cvd.IEC_60751, method)(value)


def test_callendars_form_is_the_same_curve():
    found = cvd.Curve.from_alpha(100, alpha=0.00385055, delta=1.49978574, beta=0.10863383)
    assert (found.a, found.b, found.c) == pytest.approx((3.9083e-3, -5.775e-7, -4.183e-12), 1e-7, 0)


@pytest.mark.parametrize(
    "values", [(0, 4e-3, 0), (100, -4e-3, 0), (100, 4e-3, np.nan), ("x", 1, 0)]
)
def test_impossible_coefficients_are_refused(values):
    with pytest.raises(SprtcalError):
        cvd.Curve(*values)


@pytest.mark.parametrize(("coldest_c", "count"), [(-196, 4), (-5.01, 4), (-5, 3), (0, 3)])
def test_the_fit_solves_the_normal_equations(coldest_c, count):
    celsius = np.array([coldest_c, 0.01, 50, 100, 100.02, 232, 420])
    ohm = cvd.IEC_60751.resistance(celsius + 273.15) + np.random.default_rng(3).normal(0, 2e-3, 7)
    with mpmath.workdps(60):
        rows = [[1, t, t**2, (t - 100) * t**3 * (t < 0)][:count] for t in map(mpmath.mpf, celsius)]
        design = mpmath.matrix(rows)
        best = design * mpmath.lu_solve(design.T * design, design.T * mpmath.matrix(list(ohm)))
    curve = cvd.fit([*(celsius + 273.15), np.nan], [*ohm, 1.0])
    assert (curve.c != 0) == (count == 4)
    expected = [float(value) for value in best]
    np.testing.assert_allclose(curve.resistance(celsius + 273.15), expected, rtol=0, atol=4e-9)


@pytest.mark.parametrize(
    ("t90_k", "ohm", "words"),
    [
        ([273.15, 373.15, 373.16], [100, 138.5, 138.5], "needs 3 different"),
        ([233.15, 273.15, 373.15], [84, 100, 138.5], "needs 4 different"),
        ([], [], "found 0"),
        ([273.15, 373.15, 473.15], [100, 138.5], "one resistance for each"),
        ([0, 100, 200], [100, 138.5, 175.9], "add 273.15"),
        ([273.15, 373.15, 473.15], [175.9, 138.5, 100], "rises"),
    ],
)
def test_points_that_fix_no_curve_are_refused(t90_k, ohm, words):
    with pytest.raises(SprtcalError, match=words):
        cvd.fit(t90_k, ohm)
