"""Budgets and curves against GTC, against a Monte Carlo, and against the example's answer."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import GTC
import numpy as np
import pytest

from sprtcal import its90
from sprtcal.its90._subranges import SUBRANGES
from tests.reduction.uncertainty.measurement_model import POINTS, Model, gtc_draw, random_draws
from tests.reduction.uncertainty.runs import (
    CAPSULE,
    Row,
    Visit,
    capsule,
    fit_of,
    reduced,
    results_of,
    visits,
    with_water,
)

GTC_AGREEMENT = 1e-3
HOT = ("Ag", "Al", "Zn", "Sn", "In", "Ga")
COLD = capsule(*reversed(CAPSULE))
CELLS_MK = {"Ag": 4, "Al": 2, "Zn": 0.9, "Sn": 0.6, "In": 0.5, "Ga": 0.1, "Hg": 0.3, "Ar": 0.5}
CELLS_MK |= {"O2": 0.3, "Ne": 0.4, "20.3K": 0.7, "17K": 0.8, "e-H2": 0.3}

INDEPENDENT = (
    *(Row(point, f"{point} cell", size, k=2) for point, size in CELLS_MK.items()),
    Row("TPW", "Water cell", 0.12, freedom=12),
    Row("Sn", "Plateau", 0.3, freedom=4, random=True),
    Row("Ar", "Plateau", 0.3, freedom=2.5),
    Row("all", "Immersion", 0.15, distribution="rectangular"),
    Row("all", "Bridge", 0.4, "ppm", distribution="triangular"),
    Row("all", "Bridge zero", 2.0, "µΩ", freedom=8),
)
SHARED = (
    *INDEPENDENT,
    Row("all", "Standard resistor", 3.0, "ppm", shared=True),
    Row("TPW", "Isotopes", 0.15, shared=True, freedom=6),
    Row("all", "Depth gauge", 0.2, distribution="rectangular", shared=True),
    Row("all", "Bridge offset", 3.0, "µΩ", shared=True),
    Row("Sn", "Furnace", 0.4, shared=True),
    Row("Zn", "Furnace", 0.9, shared=True),
    Row("e-H2", "Cryostat", 0.4, shared=True),
    Row("Ne", "Cryostat", 6.0, "µΩ", shared=True),
)
BUDGETS = {"independent": INDEPENDENT, "shared": SHARED}


def noisy(sequence):
    return [replace(each, scatter=((8e-6, 6), (5e-6, 4))) for each in sequence]


RUNS = {  # the visits, and which water points divide them
    "a water point after each": (noisy(with_water(*HOT, *COLD)), "following"),
    "one water point for all": (visits(*HOT, *COLD, "TPW"), "following"),
    "first and last": (noisy(visits("TPW", *HOT, *COLD, "TPW")), "first-and-last"),
    "two plateaus": (with_water(*HOT, "Sn", *COLD), "following"),
}


@cache
def both(run, budget, basis="zero-power", draw=gtc_draw):
    sequence, pairing = RUNS[run]
    details = ["Procedure,JJG 350"] if pairing == "first-and-last" else []
    result = reduced(sequence, BUDGETS[budget], details)
    calibration = next(each for each in result.calibrations if each.basis == basis)
    model = Model(
        sequence, BUDGETS[budget], draw, zero_power=basis == "zero-power", pairing=pairing
    )
    return calibration, model


def in_mk(wr, t90_k):
    return wr / its90.reference_slope(t90_k) * 1e3


def assert_agrees(standard_mk, expanded_mk, expected):
    factor = 2 if math.isinf(expected.df) else GTC.reporting.k_factor(expected.df, 95.45)
    assert standard_mk == pytest.approx(expected.u, rel=GTC_AGREEMENT, abs=1e-5)
    assert expanded_mk == pytest.approx(factor * expected.u, rel=GTC_AGREEMENT, abs=2e-5)


CASES = [(run, budget, "zero-power") for run in RUNS for budget in BUDGETS] + [
    ("a water point after each", "shared", "at-current")
]


@pytest.mark.parametrize("case", CASES, ids=", ".join)
def test_each_point_budget_agrees_with_gtc(case):
    calibration, model = both(*case)
    curves = {subrange: model.curve(subrange) for subrange in (1, 6, 9, 11)}
    for name in (*HOT, *CAPSULE):
        point = calibration.point(name)
        curve = next(curves[subrange] for subrange in curves if name in POINTS[subrange])
        expected = in_mk(curve(GTC.value(model.point(name)[0])), point.actual_t90_k)
        assert_agrees(point.standard_uncertainty_mk, point.expanded_uncertainty_mk, expected)
        assert point.degrees_of_freedom == pytest.approx(expected.df, rel=5e-3)
        assert not point.raised_to_cmc


@pytest.mark.parametrize("case", [c for c in CASES if c[0] != "first and last"], ids=", ".join)
def test_the_water_points_budget_is_that_of_its_resistance(case):
    calibration, model = both(*case)
    water = calibration.point("TPW")
    assert_agrees(water.standard_uncertainty_mk, water.expanded_uncertainty_mk, model.water_mk())


@pytest.mark.parametrize("case", CASES, ids=", ".join)
def test_the_curve_of_every_subrange_agrees_with_gtc(case):
    calibration, model = both(*case)
    assert [fit.subrange for fit in calibration.fits] == list(range(1, 12))
    for fit in calibration.fits:
        curve, steps = model.curve(fit.subrange), fit.uncertainty[:: len(fit.uncertainty) // 12]
        ratios = fit.deviation().ratio([step.t90_k for step in steps]).tolist()
        for step, w in zip(steps, ratios, strict=True):
            if step.t90_k != 273.16:
                assert_agrees(step.standard_mk, step.expanded_mk, in_mk(curve(w), step.t90_k))


@pytest.mark.parametrize("case", CASES, ids=", ".join)
def test_a_residuals_uncertainty_agrees_with_gtc(case):
    calibration, model = both(*case)
    residuals = fit_of(calibration, 8).residuals
    assert {residual.point for residual in residuals} == {"Ga", "In"}
    for residual in residuals:
        w, wr = model.point(residual.point)
        expected = in_mk(model.curve(8)(w) - wr, residual.t90_k)
        assert residual.standard_uncertainty_mk == pytest.approx(expected.u, rel=GTC_AGREEMENT)


def test_the_d_term_follows_the_aluminium_ratio():
    """With d some 100 times the usual, holding W(Al) fixed would be 0.1 % out."""
    sequence = visits(Visit("Ag", error_mk=-1500), "Al", "Zn", "Sn", "TPW")
    budget = [Row("all", "Bridge", 0.1, "ppm"), Row("Al", "Cell", 2.0)]
    fit = fit_of(reduced(sequence, budget).calibrations[0], 6)
    curve = Model(sequence, budget, gtc_draw).curve(6)
    for step in fit.uncertainty[-40::4]:
        expected = in_mk(curve(fit.deviation().ratio(step.t90_k)), step.t90_k)
        assert step.standard_mk == pytest.approx(expected.u, rel=1e-5)


def test_the_aluminium_ratio_of_a_poor_thermometer_moves_along_its_own_slope():
    ratios = {"Ag": 4.25, "Al": 3.355, "Zn": 2.555, "Sn": 1.885}
    sequence = visits(*(Visit(name, typed_w=w) for name, w in ratios.items()), "TPW")
    budget = [Row("all", "Bridge", 0.1, "ppm"), Row("Al", "Cell", 2.0)]
    fit = fit_of(reduced(sequence, budget).calibrations[0], 6)
    curve = Model(sequence, budget, gtc_draw).curve(6)
    for step in fit.uncertainty[-40::4]:
        expected = in_mk(curve(fit.deviation().ratio(step.t90_k)), step.t90_k)
        assert step.standard_mk == pytest.approx(expected.u, rel=1e-5)


def test_nitrogen_carries_its_own_budget_in_the_place_of_argon():
    sequence = with_water("Hg", Visit("N2", typed_k=77.35))
    budget = [Row("all", "Bridge", 0.1), Row("N2", "Bath", 2.0), Row("Ar", "Cell", 50.0)]
    fit = fit_of(reduced(sequence, budget).calibrations[0], 4)
    model = Model(sequence, budget, gtc_draw)
    model.visits["Ar"] = model.visits["N2"]
    for step in fit.uncertainty[:-1:10]:
        expected = in_mk(model.curve(4)(fit.deviation().ratio(step.t90_k)), step.t90_k)
        assert_agrees(step.standard_mk, step.expanded_mk, expected)


MONTE_CARLO = random_draws(seed=1990, count=20_000)  # a standard deviation to 0.5 %


@pytest.mark.parametrize("budget", BUDGETS)
@pytest.mark.parametrize("subrange", [1, 4, 6, 8])
def test_a_monte_carlo_agrees_with_the_curve(subrange, budget):
    calibration, model = both("a water point after each", budget, draw=MONTE_CARLO)
    fit, curve = fit_of(calibration, subrange), model.curve(subrange)
    for step in [step for step in fit.uncertainty if abs(step.t90_k - 273.16) > 0.1][::6]:
        drawn_k = its90.reference_temperature(curve(fit.deviation().ratio(step.t90_k)))
        assert step.standard_mk == pytest.approx(1e3 * drawn_k.std(ddof=1), rel=0.03)


@pytest.mark.parametrize("subrange", range(1, 12))
def test_straight_lines_between_the_steps_are_good_to_three_parts_in_a_thousand(subrange):
    calibration, model = both("a water point after each", "shared")
    fit, curve = fit_of(calibration, subrange), model.curve(subrange)
    t90_k, standard_mk = np.array([(step.t90_k, step.standard_mk) for step in fit.uncertainty]).T
    assert (t90_k[0], t90_k[-1]) == (SUBRANGES[subrange].low_k, SUBRANGES[subrange].high_k)
    assert 50 < t90_k.size < 300
    assert (np.diff(t90_k) > 0).all()
    assert standard_mk[t90_k == 273.16].tolist() == [0]
    middles_k = (t90_k[1:] + t90_k[:-1]) / 2
    ratios = fit.deviation().ratio(middles_k).tolist()
    expected_mk = in_mk(np.array([curve(w).u for w in ratios]), middles_k)
    np.testing.assert_allclose(np.interp(middles_k, t90_k, standard_mk), expected_mk, rtol=3e-3)


def test_the_example_gives_its_expected_curve():
    """The simulated run's answer comes from a separate calculation, to four decimals."""
    expected_mk = {325.591: 0.354, 378.032: 0.6043, 430.473: 0.7531, 482.913: 0.8052}
    expected_mk |= {535.354: 0.7713, 587.795: 0.6796, 640.236: 0.6112}
    path = Path(__file__).parents[2] / "data" / "runs" / "uncertainty.csv"
    (result,) = results_of(path.read_text(encoding="utf-8-sig"))
    steps = fit_of(result.calibrations[0], 8).uncertainty
    t90_k, standard_mk = zip(*((step.t90_k, step.standard_mk) for step in steps), strict=True)
    found_mk = np.interp(list(expected_mk), t90_k, standard_mk)
    np.testing.assert_allclose(found_mk, list(expected_mk.values()), rtol=2e-3)
    assert all(step.expanded_mk == 2 * step.standard_mk for step in steps)
    assert result.warnings == ()
