"""A PRT's uncertainty against GTC, which is given only the measurement model."""

import math

import numpy as np
import pytest
from GTC import dof, la, reporting, uncertainty, ureal

from sprtcal import its90
from tests.reduction.prt.runs import BUDGET, IEC, compared, ohm, result, typed, warned
from tests.reduction.prt.test_fitting import ITS_90, secondary

FULL = BUDGET + "all,Readout,10 ppm,yes\nall,Noise,1,random\n100 °C,Stem,6,no\n"


def slope(t, of):
    return (of(t + 0.01) - of(t - 0.01)) / 0.02


def errors_k(celsius, of):
    """Return each point's error, as the rows of FULL make it."""
    reference, readout = ureal(0, 3e-3), ureal(0, 1e-5)
    baths = {t: ureal(0, 4e-3) + (ureal(0, 6e-3) if t == 100 else 0) for t in celsius}
    return [reference + readout * of(t) / slope(t, of) + baths[t] + ureal(0, 1e-3) for t in celsius]


def least_squares(rows, observed):
    design = la.uarray(rows)
    return la.solve(la.matmul(design.T, design), la.matmul(design.T, la.uarray(observed)))


def cvd_at(celsius, ohms):
    def terms(t):
        return [1.0, t / 100, (t / 100) ** 2, (t - 100) * t**3 * (t < 0) / 1e8]

    values = least_squares([terms(t) for t in celsius], ohms)
    return lambda t: sum(v * x for v, x in zip(values, terms(t), strict=True)) / slope(t, ohm)


def its90_at(celsius, ohms):
    w = [each / ohms[0] for each in ohms[1:]]
    delta = [x - its90.reference_ratio(t + 273.15) for x, t in zip(w, celsius[1:], strict=True)]
    a, b = least_squares([[x - 1, (x - 1) ** 2] for x in w], delta)

    def reading(t):
        x = secondary(t) / ohms[0]
        return (x - a * (x - 1) - b * (x - 1) ** 2) / its90.reference_slope(t + 273.15)

    return reading


@pytest.mark.parametrize(
    ("celsius", "run", "of", "fitted"),
    [
        ([-80, -40, 0, 50, 100, 150, 200], "", ohm, cvd_at),
        ([0.01, 50, 100, 200, 300, 400], ITS_90, secondary, its90_at),
    ],
)
def test_points_and_curve_agree_with_gtc(celsius, run, of, fitted):
    off_mk = [0, 5, -6, 4, -3, 2]
    found = result(typed(celsius, off_mk, run=run, more=FULL, of=of))
    exact = [of(t + mk / 1000) for t, mk in zip(celsius, [*off_mk, 0], strict=False)]
    freedom, errors = 3, errors_k(celsius, of)
    s_k = math.sqrt(sum(r.residual_mk**2 for r in found.curve.residuals) / freedom) / 1000

    def curve_from(own):
        return fitted(
            celsius, [r + e * slope(t, of) for r, e, t in zip(exact, own, celsius, strict=True)]
        )

    def agrees(expected, standard_mk, expanded_mk):
        k = reporting.k_factor(dof(expected), 95.45)
        assert standard_mk == pytest.approx(uncertainty(expected) * 1000, rel=0.001)
        assert expanded_mk == pytest.approx(k * uncertainty(expected) * 1000, rel=0.001)

    for point, error in zip(found.prt.points, errors, strict=True):
        agrees(
            error + ureal(0, s_k, freedom),
            point.standard_uncertainty_mk,
            point.expanded_uncertainty_mk,
        )
    measured, scattered = curve_from(errors), curve_from([ureal(0, s_k) for _ in celsius])
    for step in found.curve.uncertainty[::4]:
        t = step.t90_k - 273.15
        of_fit = ureal(0, math.hypot(s_k, uncertainty(scattered(t))), freedom)
        agrees(measured(t) + of_fit, step.standard_mk, step.expanded_mk)


def test_many_points_do_not_average_the_reference_down():
    more = "Uncertainty\nPoint,Component,Value (mK),Shared\nall,Reference,3,yes\n"
    found = result(typed(list(range(0, 200, 10)), more=more))
    np.testing.assert_allclose([s.expanded_mk for s in found.curve.uncertainty], 6, rtol=1e-4)


def test_u_is_never_small_beside_a_large_residual():
    more = "Uncertainty\nPoint,Component,Value (mK)\nall,Bath,0.5\n"
    found = result(typed(list(range(0, 200, 5)), [0] * 20 + [32], more=more))
    largest_mk = max(abs(residual.residual_mk) for residual in found.curve.residuals)
    assert largest_mk > 30
    assert min(step.expanded_mk for step in found.curve.uncertainty) >= largest_mk
    assert min(point.expanded_uncertainty_mk for point in found.prt.points) >= largest_mk


def test_hysteresis_or_the_ice_points_range_counts_whichever_is_larger():
    def lines(off_mk):
        found = result(typed([0, 100, 200, 100, 0], off_mk, run="Curve,none", more=BUDGET))
        return {line.component: line.standard_mk for line in found.prt.points[2].budget}

    typed_rows = {"Reference": 3, "Bath": 4}
    assert lines([0, 0, 0, 12, 2]) == pytest.approx(typed_rows | {"Hysteresis": 12 / 3**0.5}, 1e-3)
    scale = ohm(200) / slope(200, ohm) * IEC[1]
    expected = typed_rows | {"Repeatability at 0 °C": 12 / 12**0.5 * scale}
    assert lines([0, 0, 0, 2, 12]) == pytest.approx(expected, 1e-3)


def test_no_budget_gives_no_u_and_a_partial_one_says_so():
    assert result(typed([0, 50, 100, 150], [3])).curve.uncertainty == ()
    more = "Uncertainty\nPoint,Component,Value (mK)\n50 °C,Bath,4\nGa,Cell,1\n"
    found = result(typed([0, 30, 50.3, 100], more=more))
    assert [bool(point.budget) for point in found.prt.points] == [False, False, True, False]
    assert found.curve.uncertainty == ()
    assert {"uncertainty-not-covered", "row-not-read"} <= warned(found)


@pytest.mark.parametrize(
    ("top", "shape_mk", "warns"), [(100, 0.6, False), (420, 28, True), (660, 87, True)]
)
def test_a_shape_error_beyond_u_warns_but_does_not_hold(top, shape_mk, warns):
    found = result(typed(np.linspace(0, top, 60).tolist(), of=secondary, more=BUDGET))
    assert found.curve.shape_error_mk == pytest.approx(shape_mk, rel=0.15)
    assert (found.verdict, "cvd-shape" in warned(found)) == ("pass", warns)


def test_a_large_u_covers_the_shape_error():
    found = result(typed([0, 100, 200, 300, 420], of=secondary, more=BUDGET.replace(",3,", ",30,")))
    assert "cvd-shape" not in warned(found)


@pytest.mark.parametrize(
    ("wide", "follows", "variance"),  # swings of −12, 0 and 12 mK have a mean of variance 48 mK²
    [(True, 1, 0), (True, 0, 48), (False, 0, 48), (False, 1, 96)],
)
def test_the_references_scatter_counts_unless_the_probe_shares_it(wide, follows, variance):
    rows = [("50 °C", 50 + swing, 50 + follows * swing) for swing in (-0.012, 0, 0.012)]
    (point,) = result(compared(rows, run="Curve,none", more=BUDGET, wide=wide)).prt.points
    assert point.standard_uncertainty_mk == pytest.approx(math.sqrt(25 + variance), rel=0.001)


@pytest.mark.parametrize(("apart_k", "expanded_mk"), [(0.018, 9), (0.001, 1)])
def test_u_reaches_what_each_reference_read(apart_k, expanded_mk):
    budget = "Uncertainty\nPoint,Component,Value (mK)\nall,Bath,0.5\n"
    rows = [("50 °C", 50, 50 + apart_k, 50)]
    found = result(compared(rows, run="Curve,none", more=budget, references=("R1", "R2")))
    assert found.prt.points[0].expanded_uncertainty_mk == pytest.approx(expanded_mk, rel=0.001)
