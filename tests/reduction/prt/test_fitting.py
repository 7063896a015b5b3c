"""A PRT's curve in both forms, against known thermometers and mpmath's least squares."""

import mpmath
import numpy as np
import pytest

from sprtcal import InputError, its90
from sprtcal.reduction.calibrate.curve import fitted_curve
from sprtcal.workflow.reduction import reduce_data
from tests.reduction.prt.runs import Lab, note, result, typed, warned

ITS_90 = "Curve,ITS-90"
BATHS = "0.002,100.01078\n20.001,107.80757\n30.002,111.68884\n50.0,119.41444\n80.001,130.91587\n"
BATHS = f"Serial: P102\nTemperature (°C),Resistance\n{BATHS}"
TO_ALUMINIUM = (
    "Serial: P103\nPoint,Resistance\nTPW,100\nSn,187.56366\nZn,253.88015\nAl,333.07389\nTPW,100\n"
)


def secondary(t):
    """A thermometer with W − Wr = a(W − 1), which every subrange can follow."""
    return 100 * (its90.reference_ratio(t + 273.15) + 0.02) / 1.02


def test_a_30_degree_bath_is_no_gallium_point():
    found = result(f"Procedure: PRT\n{BATHS}")
    assert (found.verdict, found.conformity, found.decision_rule) == ("pass", None, "none")
    assert {point.point for point in found.prt.points} == {"bath"}
    expected = {"r0_ohm": 100.01, "a": 3.91e-3, "b": -5.9e-7, "c": 0}
    assert found.curve.coefficients == pytest.approx(expected, rel=2e-5, abs=0)
    assert (found.curve.low_k, found.curve.high_k) == pytest.approx((273.152, 353.151))
    found_k = fitted_curve(found.curve).temperature(np.array([115.557155]))
    assert found_k == pytest.approx(313.15, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "expected", "tolerance"),
    [
        (
            "Temperature (°C),Resistance\n0.01,100\n200.05,177.360675\n420.02,257.012003\n",
            {"a8": -3e-4, "b8": -2e-5},
            2e-8,
        ),
        (TO_ALUMINIUM, {"a7": -0.0195, "b7": -2e-4, "c7": 1e-4}, 2e-7),  # by the digits typed
    ],
)
def test_an_its90_curve_is_recovered_and_an_exact_one_says_so(text, expected, tolerance):
    found = result(f"Procedure: PRT\nCurve: ITS-90\n{text}")
    assert found.curve.coefficients == pytest.approx(expected | {"r_tpw_ohm": 100}, abs=tolerance)
    assert found.verdict == "pass"
    assert "exact-fit" in warned(found)


def test_an_sprts_run_that_is_a_pt100s_suggests_the_procedure():
    assert "prt-procedure" in warned(reduce_data(BATHS.encode(), "run.csv", Lab()).results[0])
    for text in (TO_ALUMINIUM, "Point,Resistance\nTPW,100\n100 °C,138.5\n"):
        with pytest.raises(InputError, match="set Procedure to PRT"):
            result(text)


@pytest.mark.parametrize(
    ("celsius", "names"),
    [
        ([0.05, 15, 30.7], "a11"),
        ([0.05, 15, 30.8], "a10"),
        ([-0.08, 100, 200, 232.9], "a9 b9"),
        ([0, 100, 200, 233], "a8 b8"),
        ([0, 200, 400, 600, 800, 900], "a6 b6 c6 d"),
        ([-38, 0, 29], "a5 b5"),
        ([-38, 0, 29, 100], "a5 b5 a10"),
        ([-80, -40, 0, 100, 300], "a4 b4 a8 b8"),
        ([-196, -80, -40, 0], "a3 b3 c1"),
    ],
)
def test_the_narrowest_subrange_on_each_side_is_fitted(celsius, names):
    found = result(typed(celsius, run=ITS_90, of=secondary))
    assert list(found.curve.coefficients) == ["r_tpw_ohm", *names.split()]
    assert found.curve.coefficients["r_tpw_ohm"] == pytest.approx(100, abs=2e-6)  # 0.005 mK
    between = np.linspace(min(celsius), max(celsius), 30)
    found_k = fitted_curve(found.curve).temperature(secondary(between))
    np.testing.assert_allclose(found_k, between + 273.15, rtol=0, atol=1e-5)


def test_an_its90_fit_is_the_least_squares_solution_in_w_less_wr():
    celsius = [0.01, 60, 130, 200, 200.3, 300, 400]
    off_mk = [0, *np.random.default_rng(5).normal(0, 4, 6).tolist()]
    found = result(typed(celsius, off_mk, run=ITS_90, of=secondary))
    w = [point.resistance_ohm / found.prt.points[0].resistance_ohm for point in found.prt.points]
    with mpmath.workdps(40):
        design = mpmath.matrix([[x - 1, (x - 1) ** 2] for x in w])
        delta = mpmath.matrix(
            [x - its90.reference_ratio(t + 273.15) for x, t in zip(w, celsius, strict=True)]
        )
        a, b = map(float, mpmath.lu_solve(design.T * design, design.T * delta))
    read_k = its90.Deviation(8, {"a": a, "b": b}).temperature(w)
    expected_mk = (read_k - celsius - 273.15) * 1000
    assert [r.residual_mk for r in found.curve.residuals] == pytest.approx(expected_mk, abs=0.005)
    assert found.curve.degrees_of_freedom == 4


@pytest.mark.parametrize(
    ("celsius", "run", "words"),
    [
        ([0, 100, 100.9, 0], "", "3 different temperatures"),
        ([-20, 0, 100], "", "4 different temperatures"),
        ([0.12, 100, 200], ITS_90, "water point"),
        ([0, 200], ITS_90, "subrange 9"),
        ([0], ITS_90, "away from 0 °C"),
    ],
)
def test_too_few_temperatures_leave_the_run_incomplete(celsius, run, words):
    found = result(typed(celsius, run=run))
    assert (found.verdict, found.curve) == ("incomplete", None)
    assert words in note(found, "points-measured")


@pytest.mark.parametrize("run", ["Curve,none", "Subranges,none"])
def test_the_points_may_be_certified_alone(run):
    found = result(typed([0, 100], run=f"Class,A\n{run}"))
    assert (found.verdict, found.conformity, found.curve) == ("pass", "pass", None)


def test_repeats_give_hysteresis_and_the_ice_points_range():
    found = result(typed([0, 50, 100, 150, 50.4, 0.02], [0, 0, 0, 0, 9, 3]))
    assert found.prt.hysteresis_mk == pytest.approx(9, abs=0.05)
    assert found.prt.ice_point_range_mk == pytest.approx(3, abs=0.01)
    assert "exact-fit" not in warned(found)
