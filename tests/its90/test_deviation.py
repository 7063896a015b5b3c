import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import ArgumentError, ConvergenceError, OutOfRangeError
from sprtcal.its90 import Deviation, _curve, reference_ratio, reference_temperature
from sprtcal.its90._deviation import (
    aluminium_ratio,
    delta_slope,
    delta_w,
    is_monotonic,
    ratio_slope,
    term_matrix,
)
from tests.its90 import exact
from tests.its90.thermometers import ideal, typical

NANOKELVIN = 1e-9  # a thousandth of the 0.001 mK that the conversions promise


def exact_twin(deviation):
    return exact.Thermometer(deviation.subrange, deviation.coefficients)


def test_both_directions_agree_with_mpmath(subrange):
    deviation = typical(subrange.number)
    twin = exact_twin(deviation)
    t90_k = [*np.geomspace(subrange.low_k - 0.01, subrange.high_k + 0.01, 8), 273.155, 273.165]
    w = [float(twin.ratio(t)) for t in t90_k]
    assert_allclose(deviation.ratio(t90_k), w, rtol=0, atol=1e-12)
    assert_allclose(deviation.temperature(w), t90_k, rtol=0, atol=NANOKELVIN)


def test_the_round_trip_closes_over_the_whole_subrange(subrange):
    deviation = typical(subrange.number)
    t90_k = np.geomspace(subrange.low_k - 0.01, subrange.high_k + 0.01, 20_001)
    t90_k = np.append(t90_k, np.linspace(273.14, 273.17, 3001))
    assert is_monotonic(deviation)
    assert_allclose(deviation.temperature(deviation.ratio(t90_k)), t90_k, rtol=0, atol=NANOKELVIN)


def test_terms_and_slopes_agree_with_mpmath(subrange):
    deviation = typical(subrange.number)
    twin = exact_twin(deviation)
    t90_k = [subrange.low_k + 1, subrange.high_k - 1]
    w = deviation.ratio(t90_k)
    terms = [list(exact.terms(subrange.number, v, twin.w_aluminium).values()) for v in w]
    slopes = [(twin.ratio(t + 2**-14) - twin.ratio(t - 2**-14)) * 2**13 for t in t90_k]
    assert_allclose(term_matrix(deviation, w), np.array(terms, dtype=float), rtol=1e-11)
    assert_allclose(delta_w(deviation, w), [float(twin.delta(v)) for v in w], rtol=1e-10)
    expected = [float(exact.mp.diff(twin.delta, v)) for v in w]
    assert_allclose(delta_slope(deviation, w), expected, rtol=1e-9)
    assert_allclose(ratio_slope(deviation, t90_k), np.array(slopes, dtype=float), rtol=1e-8)


def test_the_slope_of_a_thermometer_extrapolates():
    assert ratio_slope(Deviation(11, {"a": 0.2}), 505.078) == pytest.approx(3.712721e-3 / 0.8)


@pytest.mark.parametrize("number", [6, 7])
def test_the_aluminium_ratio_is_the_thermometers_own(number):
    deviation = typical(number)
    expected = float(exact.Thermometer(7, deviation.coefficients).ratio(933.473))
    assert aluminium_ratio(deviation) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize(
    ("number", "t90_k"), [(4, 273.1600025), (5, 273.1600012), (8, 273.1600012)]
)
def test_a_ratio_of_one_is_inverted_by_the_subranges_own_function(number, t90_k):
    assert typical(number).temperature(1) == pytest.approx(t90_k, abs=5e-8)


class TestRange:
    def test_over_a_hundredth_of_a_kelvin_outside_needs_extrapolate(self, subrange):
        deviation = typical(subrange.number)
        for t90_k in (subrange.low_k - 0.0100001, subrange.high_k + 0.0100001):
            w = deviation.ratio(t90_k, extrapolate=True)
            assert deviation.temperature(w, extrapolate=True) == pytest.approx(t90_k, abs=1e-9)
            reason = f"Subrange {subrange.number} covers {subrange.low_k} K to {subrange.high_k} K"
            with pytest.raises(OutOfRangeError, match=f"t90_k is .*{reason}"):
                deviation.ratio([273.16, t90_k])
            with pytest.raises(OutOfRangeError, match=f"w is .*{reason}"):
                deviation.temperature([1, w])

    def test_extrapolation_takes_the_reference_function_that_holds_there(self, subrange):
        deviation, t90_k = ideal(subrange), [13, 100, 273.129, 273.181, 600, 1236]
        wr = reference_ratio(t90_k)
        assert_allclose(deviation.ratio(t90_k, extrapolate=True), wr, rtol=1e-14)
        assert_allclose(deviation.temperature(wr, extrapolate=True), t90_k, rtol=0, atol=NANOKELVIN)

    @pytest.mark.parametrize("t90_k", [12.9999, 1236.0001, -np.inf])
    def test_extrapolation_ends_with_the_scale(self, t90_k):
        with pytest.raises(OutOfRangeError, match="Even an extrapolation"):
            typical(8).ratio(t90_k, extrapolate=True)

    @pytest.mark.parametrize("w", [0, -1, 4.4, np.inf])
    def test_no_ratio_off_the_scale_is_extrapolated(self, w):
        with pytest.raises(OutOfRangeError, match="Even an extrapolation"):
            typical(8).temperature(w, extrapolate=True)


class TestCurvesThatTurnBack:
    @pytest.mark.parametrize("extrapolate", [False, True])
    def test_a_low_ratio_of_the_capsule_does_not_pass_for_one_in_range(self, extrapolate):
        capsule, w = typical(1), 0.0012
        assert 13.8033 < reference_temperature(w - delta_w(capsule, w)) < 20
        with pytest.raises(OutOfRangeError):
            capsule.temperature(w, extrapolate=extrapolate)

    def test_the_capsule_converts_right_down_to_its_turning_point(self):
        capsule = typical(1)
        twin = exact_twin(capsule)
        turn = exact.mp.findroot(lambda w: exact.mp.diff(twin.delta, w) - 1, (0.0013, 0.00131))
        turn_k = float(twin.temperature(turn))
        t90_k = turn_k + np.geomspace(1e-9, 0.1, 100)
        w = capsule.ratio(t90_k, extrapolate=True)
        assert w.min() >= turn
        assert_allclose(capsule.temperature(w, extrapolate=True), t90_k, rtol=0, atol=NANOKELVIN)
        with pytest.raises(OutOfRangeError, match="no unique answer"):
            capsule.ratio(turn_k - 1e-8, extrapolate=True)

    def test_a_curve_that_turns_inside_its_subrange_converts_only_up_to_there(self):
        bad = Deviation(8, {"a": 0, "b": 0.5})  # Wr = W − (W − 1)²/2 peaks at 1.5, where W is 2
        assert not is_monotonic(bad)
        assert bad.ratio(reference_temperature(1.375)) == pytest.approx(1.5, abs=1e-10)
        assert bad.temperature(2 - 1e-8) == pytest.approx(reference_temperature(1.5), abs=1e-9)
        with pytest.raises(OutOfRangeError, match="no unique answer"):
            bad.temperature(2 + 1e-8)
        with pytest.raises(OutOfRangeError, match="no unique answer"):
            bad.ratio(reference_temperature(1.5) + 1e-8)

    def test_a_temperature_that_two_rising_stretches_reach_is_refused(self):
        # Wr = 1 + x − 3x²/4 + x³/6 rises to 1.4167 at x = 1, falls to 1.3333 at x = 2, then rises.
        wavy = Deviation(7, {"a": 0, "b": 3 / 4, "c": -1 / 6})
        assert not is_monotonic(wavy)
        assert wavy.ratio(reference_temperature(1.3333)) == pytest.approx(1.5, abs=1e-4)
        with pytest.raises(OutOfRangeError, match="no unique answer"):
            wavy.ratio(reference_temperature(1.3334))

    def test_so_is_one_that_is_reached_twice_below_the_tpw(self):
        # Wr = W + 0.15 L² + 0.03 L³ dips near W = 0.3, and has a crest near W = 0.04.
        wavy = Deviation(2, {"a": 0, "b": 0, "c1": 0, "c2": -0.15, "c3": -0.03})
        w = np.geomspace(0.009, 0.2, 10_000)
        crest = (w + 0.15 * np.log(w) ** 2 + 0.03 * np.log(w) ** 3).max()
        assert wavy.ratio(reference_temperature(crest + 1e-4)) > 0.4
        with pytest.raises(OutOfRangeError, match="no unique answer"):
            wavy.ratio(reference_temperature(crest - 1e-4))

    @pytest.mark.parametrize("a", [1, 2])
    def test_a_curve_that_does_not_rise_at_the_tpw_converts_nothing(self, a):
        bad = Deviation(10, {"a": a})
        assert not is_monotonic(bad)
        with pytest.raises(OutOfRangeError, match="no unique answer"):
            bad.temperature(1)

    def test_silver_has_no_d_term_if_the_curve_never_reaches_aluminium(self):
        bad = Deviation(6, {"a": 0, "b": 0.5, "c": 0, "d": 1})
        assert not is_monotonic(bad)
        assert delta_w(bad, 4) == 4.5

    def test_a_measured_point_beyond_the_turn_is_not_monotonic(self):
        assert is_monotonic(typical(1), [0.00131, 0.5])
        assert not is_monotonic(typical(1), [0.0013, 0.5])
        assert not is_monotonic(Deviation(11, {"a": 0}), [1.1, 6])

    @pytest.mark.filterwarnings("error")
    def test_wild_coefficients_give_a_closed_round_trip_or_a_refusal(self, subrange):
        random, closed = np.random.default_rng(subrange.number), 0
        for size in np.geomspace(1e-8, 10, 12):
            wild = Deviation(subrange.number, {n: random.normal(0, size) for n in subrange.names})
            for t90_k in np.geomspace(subrange.low_k, subrange.high_k, 5):
                try:
                    w = wild.ratio(t90_k)
                except OutOfRangeError:
                    assert not is_monotonic(wild)
                else:
                    assert wild.temperature(w) == pytest.approx(t90_k, abs=NANOKELVIN)
                    closed += 1
        assert closed > 10

    def test_a_solver_that_runs_out_of_steps_says_so(self, monkeypatch):
        monkeypatch.setattr(_curve, "_MOST_NEWTON_STEPS", 1)
        with pytest.raises(ConvergenceError, match="could not be solved"):
            typical(1).ratio(14)


class TestRecord:
    def test_it_is_a_frozen_value(self):
        given = {"b": 1.1e-5, "a": -1.2e-4}
        low = Deviation(np.int64(4), given)
        given["a"] = low.coefficients["b"] = 1
        assert repr(low) == "Deviation(subrange=4, coefficients={'a': -0.00012, 'b': 1.1e-05})"
        assert {low} == {pickle.loads(pickle.dumps(low)), Deviation(4, low.coefficients)}
        assert low not in (Deviation(5, low.coefficients), Deviation(4, given))
        with pytest.raises(dataclasses.FrozenInstanceError):
            low.subrange = 5

    @pytest.mark.parametrize("number", [0, 12, 4.5, "4", None, [4]])
    def test_an_unknown_subrange_is_refused(self, number):
        with pytest.raises(ArgumentError, match="from 1 to 11"):
            Deviation(number, {"a": 0, "b": 0})

    @pytest.mark.parametrize(
        "coefficients", [{}, {"a": 0}, {"a": 0, "b": 0, "c": 0}, {"a4": 0, "b4": 0}, [0, 0]]
    )
    def test_missing_and_unknown_coefficients_are_refused(self, coefficients):
        with pytest.raises(ArgumentError, match="Subrange 4 takes the coefficients a, b,"):
            Deviation(4, coefficients)

    @pytest.mark.parametrize("value", [np.nan, np.inf, None, "x", [0, 0]])
    def test_a_coefficient_must_be_one_finite_number(self, value):
        with pytest.raises(ArgumentError, match="b must be"):
            Deviation(4, {"a": 0, "b": value})


def test_the_terms_of_a_table_of_ratios_lie_along_the_last_axis():
    terms = term_matrix(typical(8), [[1.5, 2.0, 2.5]])
    assert_allclose(terms, [[[0.5, 0.25], [1, 1], [1.5, 2.25]]], rtol=1e-15)
